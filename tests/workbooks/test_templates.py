"""The templates as committed, and recomputed from scratch by real LibreOffice."""

import re
import zipfile

import openpyxl
import pytest

from tests.calc import recompute
from tests.shared import PAPERS, column, rows
from tests.workbooks.editing import TEMPLATES, cells, differences, edited, error_cells, every_cell, value
from xlmort.cli import main
from xlmort.functions.catalogue import CATALOGUE
from xlmort.workbooks.templates import TEMPLATES as BUILDERS
from xlmort.workbooks.templates.results import NOT_LOADED

IN_EXCEL_2007 = """ABS AND AVERAGE CHOOSE COUNT COUNTA COUNTIF DEVSQ ERROR.TYPE EXP FDIST IF IFERROR INDEX INT INTERCEPT
    ISERROR ISNUMBER LEFT LEN LN LOG10 MATCH MAX MIN MOD N NORMSDIST NORMSINV NOT OR RIGHT ROUND ROW SLOPE SMALL SQRT
    SUM SUMIF SUMPRODUCT SUMSQ TINV VALUE FIND LARGE MID NA SUBSTITUTE TRIM"""
every_template = pytest.mark.parametrize("name", BUILDERS)


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_committed_files_are_what_the_generator_makes(tmp_path):
    assert main(["templates", str(tmp_path)]) == 0
    made = sorted(path.relative_to(tmp_path) for path in tmp_path.rglob("*.xlsx"))
    assert made == sorted(path.relative_to(TEMPLATES) for path in TEMPLATES.rglob("*.xlsx"))
    for name in made:
        for values in (False, True):
            fresh, committed = (
                openpyxl.load_workbook(folder / name, data_only=values) for folder in (tmp_path, TEMPLATES)
            )
            assert differences(fresh, committed) == differences(committed, fresh) == []
        assert parts(tmp_path / name)["xl/workbook.xml"] == parts(TEMPLATES / name)["xl/workbook.xml"]


@every_template
def test_only_old_functions_and_no_macro(name):
    formulas = [text for *_, text in every_cell(openpyxl.load_workbook(TEMPLATES / name)) if str(text).startswith("=")]
    used = {
        found for text in set(formulas) for found in re.findall(r"([A-Z][A-Z0-9_.]*)\(", re.sub(r'"[^"]*"', "", text))
    }
    assert used <= {*IN_EXCEL_2007.split(), *CATALOGUE}
    assert max(map(len, formulas)) < 8192
    assert max(len(text) for formula in formulas for text in ["", *re.findall(r'"([^"]*)"', formula)]) <= 255
    assert not any("vba" in part.lower() for part in parts(TEMPLATES / name))
    assert any("charts/chart" in part for part in parts(TEMPLATES / name))


@every_template
def test_with_the_add_in_every_cell_is_as_stored_and_every_check_agrees(name, calc, tmp_path):
    (recomputed,) = recompute(calc, edited(TEMPLATES / name, tmp_path / name))
    assert differences(openpyxl.load_workbook(TEMPLATES / name, data_only=True), recomputed) == []
    texts = [text for *_, text in every_cell(recomputed)]
    assert texts.count("agrees") >= 4
    assert not {"DIFFERS", NOT_LOADED} & set(texts)
    assert error_cells(recomputed) == []


@every_template
def test_without_the_add_in_only_its_own_cells_change(name, bare_calc, tmp_path):
    (recomputed,) = recompute(bare_calc, edited(TEMPLATES / name, tmp_path / name))
    changed = differences(openpyxl.load_workbook(TEMPLATES / name, data_only=True), recomputed)
    assert {now for *_, before, now in changed if before != "agrees"} == {NOT_LOADED}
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
        (workbook,) = recompute(profile, path)
        assert diagnosis in value(workbook, "verdict_M_pauly_length")
        assert value(workbook, "verdict_M_xiao_fish").startswith("agrees")
        assert value(workbook, "verdict_M_roff") == "no two numbers to compare"


def test_the_za_table_and_the_examples_are_the_papers():
    workbook = openpyxl.load_workbook(TEMPLATES / "srinath-alagaraja.xlsx", data_only=True)
    exact = [cell.value for cell in cells(workbook, "exact_table") if cell.value is not None]
    assert exact == pytest.approx(column(rows(PAPERS / "za-table.csv"), "exact"), rel=1e-10)
    assert [cell.value for cell in cells(workbook, "example_Z")] == pytest.approx(
        [11.6079, 5.97, 0.3435, 0.5305], abs=5e-5
    )


def test_the_regional_template_is_djabalis_refit():
    workbook = openpyxl.load_workbook(TEMPLATES / "regional-equation.xlsx", data_only=True)
    coefficients = [value(workbook, name) for name in ("a_constant", "b_1", "b_2", "b_3")]
    assert coefficients == pytest.approx([0.72326, -0.11485, 0.52441, -0.56867], abs=5e-6)
    assert [cell.value for cell in cells(workbook, "residual_count")] == [0, 3, 3, 10, 21, 13, 6, 0, 0]
