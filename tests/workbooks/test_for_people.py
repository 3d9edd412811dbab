"""The templates as a person meets them: an example that makes way, formulas that can be read, and one first screen."""

import re
import statistics
import subprocess

import pytest

from tests.shared import ROOT
from tests.workbooks.editing import (
    TEMPLATES,
    Saved,
    differences,
    edited,
    error_cells,
    every_cell,
    example,
    recalculated,
    value,
    warnings,
)
from xlmort import call
from xlmort.workbooks.sheets.layout import Formula
from xlmort.workbooks.templates import TEMPLATES as BUILDERS

every_template = pytest.mark.parametrize("name", BUILDERS)
AGES = [1, 2, 3, 4, 5, 6], [300, 520, 190, 75, 26, 10]
LENGTHS = [10, 12, 14, 16, 18, 20, 22], [40, 210, 180, 110, 60, 24, 8]
STOCKS = [0.3, 0.5, 0.6, 1.1, 1.3], [0.2, 0.3, 0.45, 0.7, 0.9]
EFFORT = [0.7, 0.9, 1.2, 1.3], [10, 20, 30, 40]


def pasted(table, p=""):
    return dict(zip((f"{p}pasted_class", f"{p}pasted_catch"), table, strict=True))


OTHER_STOCKS = {
    "age-composition.xlsx": (pasted(AGES), "Z_regression", ("CATCH_CURVE_Z", *AGES), "M_used"),
    "length-frequency.xlsx": (
        pasted(LENGTHS) | {"Linf": 26, "K_growth": 0.8},
        "M_used",
        ("RECOMMENDED_M", None, None, 0.8),
        "M_pauly",
    ),
    "srinath-alagaraja.xlsx": (
        pasted(LENGTHS) | {"l_zero": 13, "l_max": 23, "span": 1},
        "Z_total",
        ("SRINATH_ALAGARAJA_TABLE_Z", *LENGTHS, 13, 23, 1),
        "mean_typed_used",
    ),
    "effort-and-cpue.xlsx": ({"Z_typed": EFFORT[0], "effort": EFFORT[1]}, "M_free", ("EFFORT_M", *EFFORT), "q_forced"),
    "regional-equation.xlsx": (
        {"measured": STOCKS[0], "x_1": STOCKS[1]},
        "R_squared",
        ("REGIONAL_FIT", *STOCKS),
        "M_new",
    ),
    "cohorts-and-yield.xlsx": (
        pasted(AGES, "age_") | {"M": 0.2, "F_last": 0.5},
        "F_by_age",
        ("AGE_COHORT_F", *AGES, 0.2, 0.5, None, "vpa"),
        "F_by_length",
    ),
    "natural-mortality.xlsx": (
        {"K_growth": 0.8, "stock_K": [0.3]},
        "M_recommended",
        ("RECOMMENDED_M", None, None, 0.8),
        "M_hamel_cope",
    ),
}
"""What is entered; a result with the call that gives it; and a result that only the example's inputs would give."""


@every_template
def test_no_value_of_the_example_reaches_another_stock(name, bare_calc, tmp_path):
    entries, result, formula, lacking = OTHER_STOCKS[name]
    held = example(Saved(TEMPLATES / name))
    others = {
        f"example_{'K' if key == 'K_growth' else key}": [
            each and (each * 2 if isinstance(each, float) else "other") for each in values
        ]
        for key, values in held.items()
    }
    paths = (
        edited(TEMPLATES / name, tmp_path / f"{i}.xlsx", False, **entries, **more)
        for i, more in enumerate(({}, others))
    )
    workbook, with_another_example = recalculated(bare_calc, *paths)
    assert {sheet for sheet, *_ in differences(workbook, with_another_example)} == {"Example"}
    assert value(workbook, result) == pytest.approx(call(*formula), rel=1e-8)
    assert not isinstance(value(workbook, lacking), float)
    assert error_cells(workbook) == []
    said = {
        sheet for sheet, _, text in every_cell(workbook) if re.search("Simulated|e\\.g\\.|56 Mediterranean", str(text))
    }
    assert said == {"Example"}


@every_template
def test_a_template_opens_on_its_example_with_its_yellow_cells_empty(name):
    workbook = Saved(TEMPLATES / name)
    assert value(workbook, "example_shown") is True
    assert isinstance(value(workbook, OTHER_STOCKS[name][1]), float)
    assert "example" in workbook.at(next(iter(workbook.rows)), 2, 1)
    assert len(value(workbook, "methods_paragraph")) > 150
    assert warnings(workbook) == ""


@every_template
def test_formulas_are_short_and_hide_no_error(name):
    formulas = Saved(TEMPLATES / name).formulas
    assert max(map(len, formulas)) <= 400
    assert statistics.median(map(len, formulas)) <= 65
    assert not [text for text in formulas if "IFERROR" in text]


def test_the_textbook_is_in_the_cell():
    workbook = Saved(TEMPLATES / "length-frequency.xlsx")
    assert '=IF(has_fish,LN(catch/dt),"")' in workbook.formulas
    sheet, ((row, column), *_) = workbook.places("ln_rate")
    assert workbook.at(sheet, row - 2, column) == "ln_rate = LN(catch / dt)"


@every_template
def test_the_working_has_its_equations_and_is_protected(name):
    book, saved = BUILDERS[name](), Saved(TEMPLATES / name)
    for sheet in book.sheets:
        formulas = [run for run in sheet.runs if isinstance(run.content, Formula)]
        protection = re.search(r"<sheetProtection[^>]*>", saved.xml[sheet.name])
        assert bool(protection) == bool(formulas)
        assert not protection or "password" not in protection[0]
        for run in (run for run in formulas if run.length > 1 and sheet.tab == "working"):
            assert " = " in saved.at(sheet.name, run.row - 1, run.column + 1)
    tabs = [sheet.tab for sheet in book.sheets]
    assert tabs.count("user") in (3, 4)
    assert set(tabs[: tabs.count("user")]) == {"user"}


@pytest.mark.parametrize("name", ["age-composition.xlsx", "length-frequency.xlsx"])
def test_the_inputs_the_curve_and_the_rates_share_the_first_screen(name):
    book = BUILDERS[name]()
    first = book.sheets[0]
    for each in ("Linf", "K", "first", "last", "own_M", "Z_used", "M_used", "F_fishing", "E_rate"):
        assert (book.names[each].sheet, book.names[each].row < 20) == (first.name, True)
    row, column, chart = first.charts[0]
    assert 20 * row + chart.size[1] < 480
    assert sum(7 * first.widths[i] + 5 for i in range(column)) + chart.size[0] < 1260
    assert {"used", "unused"} <= {series.look for series in chart.series}


def test_an_unexpected_error_shows_and_the_summary_says_where(bare_calc, tmp_path):
    (workbook,) = recalculated(
        bare_calc, edited(TEMPLATES / "length-frequency.xlsx", tmp_path / "a.xlsx", dt=[None] * 300)
    )
    assert "Catch curve" in {sheet for sheet, _ in error_cells(workbook)}
    assert any(
        "on the sheet Catch curve gives an error" in str(text)
        for sheet, _, text in every_cell(workbook)
        if sheet == "Summary"
    )


def test_the_papers_are_in_the_length_workbook():
    workbook = Saved(TEMPLATES / "length-frequency.xlsx")
    table = [
        [each for each in example(workbook)[name] if each is not None] for name in ("pasted_class", "pasted_catch")
    ]
    l0, lm = value(workbook, "L_prime"), value(workbook, "L_top")
    a = call("VON_BERTALANFFY_AGE", lm, 42, 0.45) - call("VON_BERTALANFFY_AGE", l0, 42, 0.45)
    assert value(workbook, "Z_sa") == pytest.approx(call("SRINATH_ALAGARAJA_TABLE_Z", *table, l0, lm, a))
    marks = {row[0]: row[1:3] for row in workbook.rows["Summary"]}
    assert marks["M, Srinath (26 to 28 °C)"] == [pytest.approx(2.165 * 0.45**0.758), "T is in range"]
    assert marks["M, Djabali (13 to 19.5 °C)"][1] == "T is out of range"


RELEASES = {1: "09a2c8d"}


@pytest.mark.parametrize("commit", RELEASES.values())
def test_released_workbooks_still_calculate_and_agree_with_the_add_in(commit, calc, tmp_path, monkeypatch):
    monkeypatch.setenv("SC_NO_THREADED_CALCULATION", "1")  # Calc 7.4's threads can crash on the first length workbook
    for name in BUILDERS:
        try:
            saved = subprocess.run(
                ["git", "show", f"{commit}:templates/{name}"], cwd=ROOT, capture_output=True, check=True
            )
        except (OSError, subprocess.CalledProcessError):
            pytest.skip("the git history is not here")
        (tmp_path / name).write_bytes(saved.stdout)
    paths = [edited(tmp_path / name, tmp_path / f"stripped-{name}") for name in BUILDERS]
    for name, workbook in zip(BUILDERS, recalculated(calc, *paths), strict=True):
        assert differences(Saved(tmp_path / name), workbook) == error_cells(workbook) == []
        assert [text for *_, text in every_cell(workbook)].count("agrees") >= 4
