"""The workbooks that `xlmort fill` writes."""

import io

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from tests.shared import PAPERS, ROOT, shared
from tests.surveys.saving import fill, text_file
from tests.workbooks.editing import (
    Saved,
    cells,
    differences,
    edited,
    error_cells,
    every_cell,
    recalculated,
    value,
    warnings,
)
from xlmort import __version__, analyse, call
from xlmort.workbooks.filling import sheet_name

FILES = ROOT / "tests/surveys/files"
CASES = {
    "goatfish": ("reference/peers/data/goatfish_manila_bay.csv", "--linf 23.1 --k 0.59"),
    "rock bass": ("reference/peers/data/rock_bass_cayuga.csv", "--tmax 13"),
    "raised": ("surveys/public/rockbass_age_subsample.csv", "--unit mm"),
    "no growth": ("surveys/public/ruffe_one_row_per_fish.csv", "--unit mm"),
    "monthly": (ROOT / "examples/simulated-monthly.csv", "--tmax 5"),
    "plus group": (FILES / "ages_across_plus_group.csv", "--tmax 4"),
    "own M": (FILES / "clean.csv", "--linf 42 --k 0.45 --m 0.6 --first 21 --counts rate"),
    "weights": (FILES / "clean.csv", "--linf 42 --k 0.45 --counts weight"),
    "groups": (FILES / "one_row_per_fish_mm.csv", "--linf 420 --k 0.45 --by sex"),
    "effort": (PAPERS / "simulated-effort.csv", "--m 0.4"),
}


@pytest.mark.parametrize("case", CASES)
def test_the_workbook_shows_what_was_printed_and_recomputes_to_it(case, calc, tmp_path):
    path, flags = CASES[case]
    output = tmp_path / "out.xlsx"
    group = fill(shared(path) if isinstance(path, str) else path, [*flags.split(), "-o", str(output)])["groups"][0]
    stored = Saved(output)
    (recomputed,) = recalculated(calc, edited(output, tmp_path / "stripped.xlsx"))
    assert differences(stored, recomputed) == error_cells(recomputed) == []
    assert "DIFFERS" not in {text for *_, text in every_cell(recomputed)}
    assert next(iter(stored.rows)) == "Summary"
    assert __version__ in stored.at("Notes", 2, 1)
    names = {"q": "q_forced"} if case == "effort" else {"Z": "Z_used", "M": "M_used", "F": "F_fishing", "E": "E_rate"}
    for symbol, name in names.items():
        for end, printed in group["summary"].get(symbol, {"value": None}).items():
            if end in ("value", "lower", "upper"):
                shown = value(stored, name if end == "value" else f"{name}_{end}")
                assert not isinstance(shown, float) if printed is None else shown == pytest.approx(printed, rel=1e-8)


def test_djabalis_stocks(tmp_path):
    groups = fill(PAPERS / "djabali-56-stocks.csv", ["-o", str(tmp_path / "out.xlsx")])["groups"]
    workbook = Saved(tmp_path / "out.xlsx")
    assert next(iter(workbook.rows)) == "Many stocks"
    assert cells(workbook, "picked")[:56] == pytest.approx([g["estimates"]["DJABALI_M"] for g in groups])


def test_names_stay_text_and_become_valid_sheet_names(tmp_path):
    names = ["=1+1", "a/b:c", "a?b*c", "'" + "x" * 40, "Summary", "<r>x</r>", "bad\x07"]
    rows = [["site", "age", "n"], *([name, age, 800 // 2**age] for name in names for age in range(5))]
    fill(text_file(tmp_path / "=sites.csv", rows), ["--by", "site", "-o", str(tmp_path / "out.xlsx")])
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert workbook.sheetnames[-7:-2] == ["=1+1", "a-b-c", "a-b-c (2)", "x" * 31, "Summary (2)"]
    named = [cell for sheet in workbook for row in sheet.iter_rows(max_col=1) for cell in row if cell.value == "=1+1"]
    assert [cell.data_type for cell in named] == ["s"] * 3
    assert sheet_name("HISTORY", {"history"}) == "HISTORY (2)"


@pytest.fixture(scope="module")
def monthly(tmp_path_factory):
    path = tmp_path_factory.mktemp("monthly") / "out.xlsx"
    return path, fill(ROOT / "examples/simulated-monthly.csv", ["-o", str(path)])["groups"][0]["summary"]


def test_estimated_growth_flows_into_the_live_curve_and_can_be_typed_over(monthly, bare_calc, tmp_path):
    path, summary = monthly
    stored = Saved(path)
    table, growth = (
        (cells(stored, "pasted_class"), cells(stored, "pasted_catch")),
        (value(stored, "Linf"), value(stored, "K_growth")),
    )
    assert growth == pytest.approx((summary["Linf"]["value"], summary["K"]["value"]), rel=1e-3)
    assert value(stored, "Z_live") == pytest.approx(
        call("LENGTH_CATCH_CURVE_Z", *table, *growth, None, None, "poisson")
    )
    assert "stored" in stored.at("Summary", 5, 1)
    assert "12 dated samples" in value(stored, "methods_paragraph")
    changes = {"Linf": 33}, {"tmax": 5}, {"first": 17.5}, {"pasted_catch": [9, *table[1][1:]]}
    grown, aged, ranged, changed = recalculated(
        bare_calc, *(edited(path, tmp_path / f"{i}.xlsx", **it) for i, it in enumerate(changes))
    )

    assert value(grown, "Z_used") == pytest.approx(
        call("LENGTH_CATCH_CURVE_Z", *table, 33, growth[1], None, None, "poisson")
    )
    assert grown.at("Summary", 5, 1) == changed.at("Summary", 5, 1) == "From the catch curve (live)"
    assert "length model" not in value(grown, "methods_paragraph")
    assert "no row of the first is left" in warnings(changed)
    z = summary["Z"]["value"]
    assert [value(aged, name) for name in ("Z_used", "M_used", "F_fishing")] == pytest.approx([z, 1.08, z - 1.08])
    assert (value(ranged, "Z_used"), value(ranged, "first_fitted")) == (pytest.approx(z), 17.5)


def test_the_growth_curves_run_through_the_true_modes(monthly):
    """The example's fish were born at 0.3 of each year, with L∞ 30 and K 0.7."""
    rows = Saved(monthly[0]).rows["Growth data"]
    points = [row[:2] for row in rows[4:] if row[0] != "" and 8 < row[1] < 24]
    years, lengths = np.array(points).T
    ages = (2000 + (years - 36526) / 365.25 - 0.3) % 1 + np.arange(4)[:, None]
    assert len(points) > 50
    assert np.abs(30 * (1 - np.exp(-0.7 * ages)) - lengths).min(axis=0).max() < 0.6


def test_every_dated_set_gets_an_answer_and_its_picture():
    for path in sorted(shared("reference/lengths/dated").glob("[a-r]*")):
        result = analyse(path)
        assert result.groups[0].summary.keys() >= {"Z", "M", "F", "E", "Linf", "K"}
        assert (result.groups[0].support == "clear") != any("other species" in text for text in result.warnings)
        assert "Growth" in CalamineWorkbook.from_filelike(io.BytesIO(result.workbook())).sheet_names
