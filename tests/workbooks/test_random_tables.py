"""Each template against its functions, on seeded random tables with plus groups, gaps and labels."""

import numpy as np
import pytest

from tests.workbooks.agreeing import agree, agree_fit, agree_on_ages, agree_on_lengths
from tests.workbooks.editing import TEMPLATES, edited, error_cells, recalculated
from xlmort import call

TABLES = 10


def pick(rng, *options):
    return options[rng.integers(len(options))]


def random_table(rng, start, width, classes, as_ranges):
    """Labels and catches in any order, with classes absent, blank rows, and open classes at either end."""
    lows = start + width * np.arange(classes)
    rise = 1 / (1 + np.exp(2 * (rng.uniform(0, classes / 4) - np.arange(classes))))
    expected = 10 ** rng.uniform(2, 3.5) * rise * np.exp(-rng.uniform(1.5, 8) * np.arange(classes) / classes)
    catch = rng.poisson(expected * rng.lognormal(0, pick(rng, 0, 0, 0.5), classes)) / pick(rng, 1, 1, 1, 7)
    catch[-1] += pick(rng, 1, 1, 3 * catch[-1])
    if as_ranges:
        short, dash = pick(rng, 0, 0.1), pick(rng, "-", " – ", " |- ")
        labels = [f"{low:g}{dash}{low + width - short:g}" for low in lows]
    else:
        labels = [pick(rng, *[float(low + width / 2)] * 5, f"{low + width / 2:g}") for low in lows]
    if rng.random() < 0.5:
        labels[-1] = pick(rng, "{:g}+", ">{:g}", "≥ {:g}").format(lows[-1] + pick(rng, 0, width / 2))
    if start > width and rng.random() < 0.3:
        labels[0] = f"<{lows[1]:g}"
    kept = [i for i in range(classes) if i < 3 or i == classes - 1 or (catch[i] and rng.random() < 0.9)]
    rows = [(labels[i], float(catch[i])) for i in kept] + [(None, None)] * pick(rng, 0, 2)
    return [list(column) for column in zip(*(rows[i] for i in rng.permutation(len(rows))), strict=True)]


def age_table(rng):
    width = pick(rng, 1, 1, 0.5)
    return random_table(rng, pick(rng, 1, 2, 3) - width / 2, width, rng.integers(6, 20), False)


def length_table(rng):
    width, classes = pick(rng, 1, 2, 5), rng.integers(9, 25)
    return *random_table(rng, 10, width, classes, rng.random() < 0.5), 10 + float(width * classes)


@pytest.fixture
def recomputed(bare_calc, tmp_path):
    def each(template, cases):
        paths = [edited(TEMPLATES / f"{template}.xlsx", tmp_path / f"{i}.xlsx", **it) for i, it in enumerate(cases)]
        for case, workbook in zip(cases, recalculated(bare_calc, *paths), strict=True):
            print(case)  # shown with a failure
            assert error_cells(workbook) == []
            yield workbook, *case.values()

    return each


def test_ages(recomputed):
    rng, cases = np.random.default_rng(21), []
    for _ in range(TABLES):
        limits = {"first": pick(rng, None, None, 3), "last": pick(rng, None, None, 6, 25)}
        cases.append(dict(zip(("pasted_class", "pasted_catch"), age_table(rng), strict=True)) | limits)
    for workbook, *table in recomputed("age-composition", cases):
        agree_on_ages(workbook, *table)


def test_lengths(recomputed):
    rng, cases = np.random.default_rng(22), []
    for lengths, catch, top in (length_table(rng) for _ in range(TABLES)):
        growth = {"Linf": top * rng.uniform(0.9, 1.6), "K_growth": 0.4}
        limits = {"first": pick(rng, None, None, 0.5 * top), "last": pick(rng, None, None, 0.85 * top)}
        cases.append({"pasted_class": lengths, "pasted_catch": catch} | growth | limits)
    for workbook, *table in recomputed("length-frequency", cases):
        agree_on_lengths(workbook, *table)


def test_srinath_alagaraja(recomputed):
    rng, cases = np.random.default_rng(23), []
    for lengths, catch, top in (length_table(rng) for _ in range(TABLES)):
        window = {"l_zero": round(10 + 0.3 * (top - 10)), "l_max": round(top * rng.uniform(0.75, 1)), "span": 2}
        growth = {"growth": pick(rng, "linear", "exponential"), "mean_typed": None}
        cases.append({"pasted_class": lengths, "pasted_catch": catch} | window | growth)
    for workbook, *arguments, _ in recomputed("srinath-alagaraja", cases):
        agree_fit(workbook, "Z_total", "SRINATH_ALAGARAJA_TABLE_Z", *arguments)


def test_cohorts(recomputed):
    rng, cases = np.random.default_rng(24), []
    names = "age_pasted_class", "age_pasted_catch", "length_pasted_class", "length_pasted_catch", "Linf"
    for _ in range(TABLES // 2):
        stock = {"K_growth": 0.3, "M": 0.3, "F_last": 0.8, "E_last": 0.5, "method": "vpa"}
        cases.append(dict(zip(names, (*age_table(rng), *length_table(rng)), strict=True)) | stock)
    for workbook, ages, by_age, *by_length, m, f, e, method in recomputed("cohorts-and-yield", cases):
        agree(workbook, "F_by_age", call("AGE_COHORT_F", ages, by_age, m, f, None, method))
        agree(workbook, "F_by_length", call("LENGTH_COHORT_F", *by_length, m, e, None, method))


def rates_with_blank_rows(seed):
    rng = np.random.default_rng(seed)
    rows = [((0.4 + x) * rng.lognormal(0, 0.1), x) for x in rng.uniform(0.2, 3, rng.integers(4, 30))]
    return list(zip(*(each for row in rows for each in [row, *[(None, None)] * (rng.random() < 0.2)]), strict=True))


def test_effort(recomputed):
    others = dict.fromkeys(("cpue_before", "cpue_after", "interval", "given_M"), ())
    cases = [{"Z_typed": z, "effort": f} | others for z, f in map(rates_with_blank_rows, range(3))]
    for workbook, z, effort, *_ in recomputed("effort-and-cpue", cases):
        agree_fit(workbook, "M_free", "EFFORT_M", z, effort, None)


def test_regional(recomputed):
    others = {"new_stock": [1.5], "x_2": (), "x_3": ()}
    cases = [{"measured": m, "x_1": x} | others for m, x in map(rates_with_blank_rows, range(3))]
    for workbook, m, x, new, *_ in recomputed("regional-equation", cases):
        agree_fit(workbook, "M_new", "REGIONAL_M", m, x, new, None)
