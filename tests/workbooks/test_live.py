"""Other data typed into each template, recomputed by LibreOffice with nothing installed, against the estimators."""

import numpy as np
import pytest

from tests.evidence import simulation
from tests.workbooks.agreeing import agree, agree_fishing, agree_fit, agree_on_ages, agree_on_lengths
from tests.workbooks.editing import TEMPLATES, cells, edited, error_cells, recalculated, value, warnings
from xlmort import CellError, call
from xlmort.workbooks.templates.many_stocks import MAIN_METHODS
from xlmort.workbooks.templates.regression_blocks import FORMS


@pytest.fixture
def typed(bare_calc, tmp_path):
    def recomputed(template, **entries):
        (workbook,) = recalculated(
            bare_calc, edited(TEMPLATES / f"{template}.xlsx", tmp_path / "typed.xlsx", **entries)
        )
        assert error_cells(workbook) == []
        return workbook

    return recomputed


def shuffled_with_gaps(values, catch):
    order = [i for i in np.random.default_rng(0).permutation(len(values)) if catch[i]]
    return [float(values[i]) for i in order], [float(catch[i]) for i in order]


RNG = np.random.default_rng(10)
FINE = 10.05 + 0.1 * np.arange(300)
AGE_CASES = {
    "long and ragged": (*shuffled_with_gaps(*simulation.sample_ages(RNG, 0.15, 400)), None, None),
    "large": (*shuffled_with_gaps(*simulation.sample_ages(RNG, 0.9, 20_000)), None, None),
    "short": ([6, 7, 8], [90, 41, 15], None, None),
    "plus group": ([0, 1, 2, 3, 4, 5, 7, "8+"], [41, 188, 240, 131, 77, 36, 11, 19], None, None),
    "half years, range typed": ([0.5, 1, 1.5, 2, 2.5, 3, 3.5], [80, 300, 170, 99, 41, 30, 9], 1, 3),
    "repeated and sparse": ([2, 4, 7, 2, 9], [50, 44, 12, 40, 3], 2, None),
    "300 classes": (np.arange(300) / 10, RNG.poisson(900 * np.exp(-0.02 * np.arange(300))) + 1, None, None),
    "thin": (list(range(1, 10)), [400, 800, 240, 70, 45, 6, 30, 40, 20], None, None),
    "starved": (list(range(1, 7)), [50, 72, 29, 5, 5, 1], None, None),
    "cut short": (list(range(1, 7)), [1000, 741, 549, 407, 301, 223], None, None),
    "unmarked plus group": (list(range(1, 7)), [1000, 861, 741, 638, 549, 3391], None, None),
    "rising": ([1, 2, 3, 4], [5, 9, 20, 44], 1, None),
}
LENGTH_CASES = {
    "small": (*shuffled_with_gaps(*simulation.sample_lengths(RNG, 2.5, 250)), 42, None, None),
    "past Linf": (*shuffled_with_gaps(*simulation.sample_lengths(RNG, 0.8, 3000, linf_cv=0.1)), 40.3, None, None),
    "range typed": (*shuffled_with_gaps(*simulation.sample_lengths(RNG, 1.2, 1500)), 38, 19.5, 40),
    "300 classes": (FINE, RNG.poisson(400 * (1 - FINE / 45) ** 2 / (1 + np.exp(14 - FINE))) + 1, 45, None, None),
    "plus group": ([9, 15, 21, 27, 33, 39, "45+"], [180, 1440, 2520, 810, 390, 290, 300], 130, None, None),
    "wrong unit": ([110, 130, 150, 170], [90, 60, 30, 10], 42, None, None),
}


@pytest.mark.parametrize("case", AGE_CASES)
def test_ages(case, typed):
    ages, catch, first, last = table = AGE_CASES[case]
    workbook = typed("age-composition", pasted_class=ages, pasted_catch=catch, first=first, last=last, tmax=30)
    agree_on_ages(workbook, *table)
    agree_fishing(workbook, (30, None, None, None, None))
    plotted = cells(workbook, "lead_py") + cells(workbook, "lead_out_py")
    assert max(plotted) >= np.log(max(catch)) - 1e-9


@pytest.mark.parametrize("case", LENGTH_CASES)
def test_lengths(case, typed):
    lengths, catch, linf, first, last = LENGTH_CASES[case]
    entries = {
        "pasted_class": lengths,
        "pasted_catch": catch,
        "Linf": linf,
        "K_growth": 0.4,
        "first": first,
        "last": last,
    }
    workbook = typed("length-frequency", **entries, tmax=None, unit="mm")
    grown = lengths, catch, linf, 0.4
    agree_on_lengths(workbook, *grown, first, last)
    agree_fishing(workbook, (None, linf / 10, 0.4, None, None))
    table = call("SENSITIVITY_TABLE", *grown, first, last)
    if case == "wrong unit":
        assert "same unit" in warnings(workbook)
    else:
        for n, row in enumerate(table[1:]):
            agree(workbook, f"Z_case_{n}", row[5] or CellError("#NUM!"))


@pytest.mark.parametrize(
    ("ages", "catch", "words"),
    [
        ([1, 2, 3, 4], [90, "4O", 20, 9], "cannot be read"),
        ([1, 2, 3, 4], [90, -40, 20, 9], "cannot be read"),
        ([1, None, 3, 4, 5], [90, 40, 20, 9, 3], "cannot be read"),
        ([1, 2, 3.4, 4.4], [90, 40, 20, 9], "evenly spaced"),
        ([1, "2+", 3, 4], [90, 40, 20, 9], "Only the largest"),
        ([1, 2, 3, 400], [90, 40, 20, 9], "more than 300"),
        ([], [], "Paste at least two"),
    ],
)
def test_a_bad_table_gives_a_warning_and_no_number(ages, catch, words, typed):
    workbook = typed("age-composition", pasted_class=ages, pasted_catch=catch)
    assert words in warnings(workbook)
    assert all(isinstance(value(workbook, name), str) for name in ("Z_used", "Z_robson", "Z_heincke", "E_rate"))


def test_natural_mortality(typed):
    stocks = {
        "L": [400, 1200, None],
        "K": [0.3, 0.1, 0.9],
        "T": [15, None, 27],
        "tmax": [None, 40, None],
        "t50": [3, 30, None],
    }
    entries = {f"stock_{name}": values for name, values in stocks.items()} | {"stock_W": [], "stock_M": []}
    workbook = typed(
        "natural-mortality", **entries, unit="mm", Linf=1500, K_growth=0.04, temp=9, tmax=70, age_mature=25, t_zero=-1
    )
    table = call("ALL_M", 70, 150, 0.04, 9, 25, 740, 0.3, -1, None, 25, 156, 39, 2)
    shown = dict(row[:2] for row in workbook.rows["Every method"])
    assert {label: shown[label] for label, *_ in table[1:]} == {
        label: pytest.approx(m, rel=1e-8) if m else "no value" for label, m, *_ in table[1:]
    }
    for row in range(3):
        stock = {name: values[row] for name, values in stocks.items()} | {
            "L": stocks["L"][row] and stocks["L"][row] / 10
        }
        for i, method in enumerate(MAIN_METHODS):
            expected = call(method.name, *method.values(stock).values()) if method.applies(stock) else None
            found = cells(workbook, f"stock_method_{i}")[row]
            assert (
                found == pytest.approx(expected, rel=1e-8)
                if isinstance(expected, float)
                else found in (None, "", "no value")
            )
        inputs = [stock[name] for name in ("tmax", "L", "K", "T", "t50")]
        assert cells(workbook, "stock_upper")[row] == pytest.approx(call("RECOMMENDED_M", *inputs, "upper"), rel=1e-8)


@pytest.mark.parametrize(
    ("mean", "growth"),
    [(10.01, "linear"), (14, "exponential"), (19.99, "linear"), (25, "linear"), (None, "exponential")],
)
def test_srinath_alagaraja(mean, growth, typed):
    table = [9, 11, 13, 15, 19, 23, 29], [4, 90, 61, 40, 22, 9, 2]
    workbook = typed(
        "srinath-alagaraja",
        l_zero=10,
        l_max=30,
        span=2,
        mean_typed=mean,
        growth=growth,
        pasted_class=table[0],
        pasted_catch=table[1],
    )
    if mean:
        agree(workbook, "Z_total", call("SRINATH_ALAGARAJA_Z", 10, 30, mean, 2, growth))
    else:
        agree_fit(workbook, "Z_total", "SRINATH_ALAGARAJA_TABLE_Z", *table, 10, 30, 2, growth)


@pytest.mark.parametrize("z", [[0.6, 0.9, 1.0, 1.4], [0.1, 0.5, 0.95, 1.3], [0.9]])
def test_effort(z, typed):
    effort = [100, 200, 300, 400][: len(z)]
    workbook = typed(
        "effort-and-cpue", effort=effort, Z_typed=z, cpue_before=[], cpue_after=[], interval=[], given_M=0.3
    )
    agree(workbook, "M_free", call("EFFORT_M", z, effort))
    agree(workbook, "q_few", call("EFFORT_M", z, effort, 0.3, "q_mean"))
    agree(workbook, "q_forced_upper", call("EFFORT_M", z, effort, 0.3, "q_upper"))
    if z[0] == 0.6:
        agree_fit(workbook, "M_free", "EFFORT_M", z, effort, None)
    assert ("intercept is below zero" in warnings(workbook)) == (z[0] == 0.1)


def test_regional(bare_calc, tmp_path):
    cases = [("loglinear", 8, 1), ("loglinear", 300, 3), *((form, 40, min(2, FORMS[form].most)) for form in FORMS)]
    fits, paths = [], []
    for i, (form, stocks, terms) in enumerate(cases):
        x = np.exp(np.random.default_rng(11).normal(0, [0.1, 0.5, 0.5, 0.5], (stocks, 4)))
        m, new = x[:, 0] * (2 / (x[:, 1] + 0.4) if "age" in form else x[:, 1]), [1.1, 0.9, 1.3][:terms]
        entries = {f"x_{j}": x[:, j] for j in range(1, terms + 1)} | {"measured": m, "new_stock": new, "form": form}
        paths.append(edited(TEMPLATES / "regional-equation.xlsx", tmp_path / f"{i}.xlsx", False, **entries))
        fits.append((m, x[:, 1 : terms + 1], new, form))
    for workbook, (m, predictors, new, form) in zip(recalculated(bare_calc, *paths), fits, strict=True):
        assert error_cells(workbook) == []
        expected = {row[0]: row[1] for row in call("REGIONAL_FIT", m, predictors, form, "all")}
        shown = {value(workbook, f"item_{j}"): name for j, name in enumerate(("a_constant", "b_1", "b_2", "b_3"))}
        for item in (item.removesuffix("_se") for item in expected if item.endswith("_se")):
            for end in ("", "_lower", "_upper"):
                agree(workbook, shown[item] + end, expected[item + end])
        statistics = {"F_statistic": "f", "Durbin_Watson": "dw", "mean_percent_error": "mape", "R_squared": "r2"}
        for name, item in statistics.items():
            agree(workbook, name, expected[item])
        agree_fit(workbook, "M_new", "REGIONAL_M", m, predictors, new, form)


@pytest.mark.parametrize(
    ("method", "case", "capture_age"),
    [("vpa", "300 classes", 0.7), ("approximate", "plus group", 9), ("vpa", "plus group", 2)],
)
def test_cohorts(method, case, capture_age, typed):
    (ages, by_age, *_), (lengths, by_length, linf, *_) = AGE_CASES[case], LENGTH_CASES[case]
    tables = {
        "age_pasted_class": ages,
        "age_pasted_catch": by_age,
        "length_pasted_class": lengths,
        "length_pasted_catch": by_length,
    }
    workbook = typed(
        "cohorts-and-yield",
        **tables,
        method=method,
        M=0.3,
        Linf=linf,
        K_growth=0.2,
        t_zero=-0.1,
        capture_age=capture_age,
    )
    exact = "vpa" if method == "vpa" else None
    for name, item in (("F_by_{}", "f"), ("recruits_{}", "recruits")):
        agree(workbook, name.format("age"), call("AGE_COHORT_F", ages, by_age, 0.3, 0.8, None, exact, item))
        agree(
            workbook,
            name.format("length"),
            call("LENGTH_COHORT_F", lengths, by_length, linf, 0.2, 0.3, 0.57, None, exact, None, None, item),
        )
    for name, point in (("F_max", "FMAX"), ("F_tenth", "F01"), ("F_half", "F05")):
        agree(workbook, name, call(f"BEVERTON_HOLT_{point}", 0.3, 0.2, capture_age, -0.1))


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"pasted_class": range(1, 7), "pasted_catch": [1000, 741, 549, 407, 301, 223]}, "still has fish"),
        ({"pasted_class": range(1, 7), "pasted_catch": [1000, 741, 549, 407, 301, 860]}, "like a plus group"),
        ({"pasted_class": [90, 41, 20, 9, 3], "pasted_catch": range(1, 6)}, "swapped"),
        ({"pasted_class": range(1, 9), "pasted_catch": [900, 800, 640, 430, 240, 100, 30, 4], "first": 1}, "domed"),
        ({"pasted_class": range(1, 7), "pasted_catch": [400, 200, 99, 48, 9, 1], "tmax": 4}, "older than the maximum"),
    ],
)
def test_slips_with_ages_are_named(entries, words, typed):
    assert words in warnings(typed("age-composition", **entries))


def test_slips_with_lengths_are_named(typed):
    lengths, catch = [*range(9, 35, 2), 239], [3, 11, 38, 96, 151, 168, 149, 122, 93, 71, 45, 30, 15, 1]
    workbook = typed("length-frequency", pasted_class=lengths, pasted_catch=catch, first=0.2, Linf=42, K_growth=0.45)
    assert all(words in warnings(workbook) for words in ("t0", "far above L∞", "before the peak"))
    assert value(workbook, "Z_bh") == "no value"


def test_a_plus_group_at_a_class_bound_leaves_the_width_alone(typed):
    bounds = np.arange(8, 36, 2)
    catch = -1e4 * np.diff((1 - bounds / 42) ** (1.7 / 0.45), append=0)
    lengths = [*range(9, 35, 2), "34+"]
    workbook = typed("length-frequency", pasted_class=lengths, pasted_catch=catch, Linf=42, K_growth=0.45)
    assert value(workbook, "Z_used") == pytest.approx(1.7)


@pytest.mark.parametrize(
    ("tmax", "source", "family"), [(9, "database", None), (None, None, " sparidae"), (None, None, "Felidae")]
)
def test_the_source_of_tmax_and_the_family(tmax, source, family, typed):
    workbook = typed("length-frequency", Linf=42, K_growth=0.45, tmax=tmax, tmax_source=source, family=family)
    for end in ("", "lower", "upper"):
        expected = call("RECOMMENDED_M", tmax, 42, 0.45, None, None, end, family, source)
        agree(workbook, f"M_used_{end}".rstrip("_"), expected)
    assert ("family is not on" in warnings(workbook)) == (family == "Felidae")
