"""The workbooks that `xlmort fill` writes."""

import openpyxl
import pytest

from tests.calc import recompute
from tests.shared import PAPERS, ROOT, shared
from tests.surveys.saving import fill, text_file
from tests.workbooks.editing import cells, differences, edited, error_cells, every_cell, value
from xlmort import __version__
from xlmort.workbooks.filling import sheet_name

FILES = ROOT / "tests/surveys/files"
CASES = {
    "goatfish": ("reference/peers/data/goatfish_manila_bay.csv", "--linf 23.1 --k 0.59"),
    "rock bass": ("reference/peers/data/rock_bass_cayuga.csv", "--tmax 13"),
    "raised": ("surveys/public/rockbass_age_subsample.csv", "--unit mm"),
    "no growth": ("surveys/public/ruffe_one_row_per_fish.csv", "--unit mm"),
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
    stored = openpyxl.load_workbook(output, data_only=True)
    (recomputed,) = recompute(calc, edited(output, tmp_path / "stripped.xlsx"))
    assert differences(stored, recomputed) == error_cells(recomputed) == []
    assert "DIFFERS" not in {text for *_, text in every_cell(recomputed)}
    assert stored.active.title == "Summary"
    assert __version__ in stored["Notes"]["A2"].value
    names = {"q": "q_forced"} if case == "effort" else {"Z": "Z_used", "M": "M_used", "F": "F_fishing", "E": "E_rate"}
    for symbol, name in names.items():
        for end, printed in group["summary"].get(symbol, {"value": None}).items():
            if end in ("value", "lower", "upper"):
                shown = value(stored, name if end == "value" else f"{name}_{end}")
                assert not isinstance(shown, float) if printed is None else shown == pytest.approx(printed, rel=1e-8)


def test_djabalis_stocks(tmp_path):
    groups = fill(PAPERS / "djabali-56-stocks.csv", ["-o", str(tmp_path / "out.xlsx")])["groups"]
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert workbook.active.title == "Many stocks"
    assert [cell.value for cell in cells(workbook, "picked")[:56]] == pytest.approx(
        [g["estimates"]["DJABALI_M"] for g in groups]
    )


def test_names_stay_text_and_become_valid_sheet_names(tmp_path):
    names = ["=1+1", "a/b:c", "a?b*c", "'" + "x" * 40, "Summary", "<r>x</r>", "bad\x07"]
    rows = [["site", "age", "n"], *([name, age, 800 // 2**age] for name in names for age in range(5))]
    fill(text_file(tmp_path / "=sites.csv", rows), ["--by", "site", "-o", str(tmp_path / "out.xlsx")])
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert workbook.sheetnames[-7:-2] == ["=1+1", "a-b-c", "a-b-c (2)", "x" * 31, "Summary (2)"]
    named = [cell for sheet in workbook for row in sheet.iter_rows(max_col=1) for cell in row if cell.value == "=1+1"]
    assert [cell.data_type for cell in named] == ["s"] * 3
    assert sheet_name("HISTORY", {"history"}) == "HISTORY (2)"
