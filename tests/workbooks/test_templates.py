"""The templates as committed, and recomputed from scratch by real LibreOffice."""

import re

import pytest

from tests.shared import PAPERS, column, rows
from tests.workbooks.editing import (
    TEMPLATES,
    Saved,
    cells,
    differences,
    edited,
    error_cells,
    every_cell,
    recalculated,
    value,
)
from xlmort.cli import main
from xlmort.functions.catalogue import CATALOGUE
from xlmort.workbooks.templates import TEMPLATES as BUILDERS
from xlmort.workbooks.templates.cross_checks import NOT_LOADED

IN_EXCEL_2007 = """ABS AND AVERAGE CHOOSE COUNT COUNTA COUNTIF DEVSQ EXP FDIST IF INDEX INT INTERCEPT
    ISERROR ISNUMBER LEFT LEN LN LOG10 MATCH MAX MIN MOD N NORMSDIST NORMSINV NOT OR RIGHT ROUND ROW SLOPE SMALL SQRT
    SUM SUMIF SUMPRODUCT SUMSQ TINV VALUE FIND LARGE MID SUBSTITUTE TRIM ISTEXT"""
every_template = pytest.mark.parametrize("name", BUILDERS)


def test_the_committed_files_are_what_the_generator_makes(tmp_path):
    assert main(["templates", str(tmp_path)]) == 0
    made = sorted(path.relative_to(tmp_path) for path in tmp_path.rglob("*.xlsx"))
    assert made == sorted(path.relative_to(TEMPLATES) for path in TEMPLATES.rglob("*.xlsx"))
    for name in made:
        fresh, committed = Saved(tmp_path / name), Saved(TEMPLATES / name)
        assert differences(fresh, committed) == []
        assert (fresh.formulas, fresh.names) == (committed.formulas, committed.names)


@every_template
def test_only_old_functions_and_no_macro(name):
    workbook = Saved(TEMPLATES / name)
    calls = (re.findall(r"([A-Z][A-Z0-9_.]*)\(", re.sub(r'"[^"]*"', "", text)) for text in workbook.formulas)
    assert set().union(*calls) <= {*IN_EXCEL_2007.split(), *CATALOGUE}
    assert max(len(text) for formula in workbook.formulas for text in ["", *re.findall(r'"([^"]*)"', formula)]) <= 255
    assert not any("vba" in part.lower() for part in workbook.parts)
    assert any("charts/chart" in part for part in workbook.parts)


@every_template
def test_with_the_add_in_every_cell_is_as_stored_and_every_check_agrees(name, calc, tmp_path):
    (recomputed,) = recalculated(calc, edited(TEMPLATES / name, tmp_path / name))
    assert differences(Saved(TEMPLATES / name), recomputed) == []
    texts = [text for *_, text in every_cell(recomputed)]
    assert texts.count("agrees") >= 4
    assert not {"DIFFERS", NOT_LOADED} & set(texts)
    assert error_cells(recomputed) == []


@every_template
def test_without_the_add_in_only_its_own_cells_change(name, bare_calc, tmp_path):
    (recomputed,) = recalculated(bare_calc, edited(TEMPLATES / name, tmp_path / name))
    changed = differences(Saved(TEMPLATES / name), recomputed)
    assert {sheet for sheet, *_ in changed} == {"Cross-check"}
    assert [text for *_, text in every_cell(recomputed)].count(NOT_LOADED) == 1
    assert error_cells(recomputed) == []


def test_verdicts_with_and_without_the_add_in(calc, bare_calc, tmp_path):
    mine = {
        "Linf": 30,
        "K_growth": 0.5,
        "temp": 27,
        "my_M_pauly_length": 0.587,
        "my_M_xiao_fish": 0.64,
        "my_M_roff": "x",
    }
    path = edited(TEMPLATES / "natural-mortality.xlsx", tmp_path / "mine.xlsx", **mine)
    for profile, diagnosis in ((calc, "mm for cm"), (bare_calc, "differs by -0.5289")):
        (workbook,) = recalculated(profile, path)
        assert diagnosis in value(workbook, "verdict_M_pauly_length")
        assert value(workbook, "verdict_M_xiao_fish").startswith("agrees")
        assert value(workbook, "verdict_M_roff") == "no two numbers to compare"


def test_the_za_table_and_the_examples_are_the_papers():
    workbook = Saved(TEMPLATES / "srinath-alagaraja.xlsx")
    exact = [each for each in cells(workbook, "exact_table") if each is not None]
    assert exact == pytest.approx(column(rows(PAPERS / "za-table.csv"), "exact"), rel=1e-10)
    assert cells(workbook, "example_Z") == pytest.approx([11.6079, 5.97, 0.3435, 0.5305], abs=5e-5)


def test_the_regional_template_is_djabalis_refit():
    workbook = Saved(TEMPLATES / "regional-equation.xlsx")
    coefficients = [value(workbook, name) for name in ("a_constant", "b_1", "b_2", "b_3")]
    assert coefficients == pytest.approx([0.72326, -0.11485, 0.52441, -0.56867], abs=5e-6)
    assert cells(workbook, "residual_count") == [0, 3, 3, 10, 21, 13, 6, 0, 0]
