"""Each entry of Calc's menu, in real LibreOffice, on a survey that was typed in and never saved."""

import openpyxl
import pytest

from tests.calc import drive, typing
from tests.hosts.surveys import LENGTHS, filled, numbers, texts
from tests.shared import ROOT
from xlmort.functions.catalogue import CATALOGUE
from xlmort.hosts.buttons.listing import BUTTONS, TEMPLATE_FILES


def assert_same(found, expected):
    found, expected = numbers(found), numbers(expected)
    assert list(found) == list(expected)
    assert sum(map(len, expected.values())) > 10
    for sheet in expected:
        assert found[sheet] == pytest.approx(expected[sheet], rel=1e-8, abs=1e-10), sheet


def test_analyse_and_analyse_again_equal_fill(calc, tmp_path):
    steps = """survey = Current
        Keep("before")
        survey.setModified(False)
        Click("Analyse")
        Keep("first")
        OnReading("L∞", 1, 0, 42)
        OnReading("K", 1, 0, 0.45)
        Click("Analyse again")
        Keep("second")
        Current = survey
        Note(survey.isModified())
        Keep("after")"""
    assert drive(calc, tmp_path, typing(LENGTHS) + steps) == ["False"]
    assert_same(tmp_path / "first.xlsx", filled(tmp_path, LENGTHS))
    assert_same(tmp_path / "second.xlsx", filled(tmp_path, LENGTHS, "--linf", "42", "--k", "0.45"))
    before, after = (list(openpyxl.load_workbook(tmp_path / f"{it}.xlsx").active.values) for it in ("before", "after"))
    assert before == after == list(map(tuple, LENGTHS))


def test_a_selection_with_a_question_and_then_groups_by_date(calc, tmp_path):
    rows = [["date", "Kolom", "Zzz"], *([day, *row] for day in ("2021-06-01", "2022-06-01") for row in LENGTHS[1:])]
    steps = f"""Cells("A2:A99").NumberFormat = 84 REM as 2021-06-01
        Cells("C60").Value = 5000
        Pick("A1:C{len(rows)}")
        Click("Analyse")
        Note(Join(Current.Sheets.ElementNames, "/"))
        OnReading("Role", 0, 2, "length")
        OnReading("Role", 0, 3, "count")
        OnReading("Groups", 0, 1, "year")
        Click("Analyse again")
        Keep("answered")"""
    assert drive(calc, tmp_path, typing(rows) + steps) == ["Reading/Survey (copy)"]
    flags = "--length-column", "B", "--count-column", "C", "--by", "year"
    assert_same(tmp_path / "answered.xlsx", filled(tmp_path, rows, *flags))
    assert {"2021", "2022"} <= set(numbers(tmp_path / "answered.xlsx"))


def test_explain_this_cell_and_plain_failures(calc, tmp_path):
    rows = [["age", "catch"], [1, 400], [2, 200], [3, 100], [4, "5o"]]
    steps = """Cells("E1").Formula = "=2*HAMEL_COPE_M(A2+9)"
        Cells("E2").Formula = "=PAULY_M(30;-A2;27)"
        Cells("E3").Formula = "=CATCH_CURVE_Z(A2:A4;B2:B4;1)"
        Cells("E4").Formula = "=THEN_M(1/0)"
        Cells("E5:E6").ArrayFormula = "=HAMEL_COPE_M(A2:A3)"
        Current.setModified(False)
        For Each address In Array("E1", "E2", "E3", "E4", "E6", "A1")
            Pick(address)
            Click("Explain this cell")
        Next
        Click("Analyse again")
        Pick("A1:B5")
        Click("Analyse")
        Note(Current.isModified() & Cells("E1").Formula & UBound(Split(OpenBooks(), "||")))"""
    expected = [
        "E1 shows 1.08\n\nHAMEL_COPE_M = 0.54.",
        "PAULY_M gives #NUM! because K must be above 0",
        "CATCH_CURVE_Z = 0.693147.",
        "inputs is the error #DIV/0!",
        "HAMEL_COPE_M = 2.7.",
        "A1 has no xlmort function",
        "needs a workbook that Analyse opened",
        'heet "Sheet1", cell B5',
        "False=2*HAMEL_COPE_M(A2+9)0",
    ]
    notes = drive(calc, tmp_path, typing(rows) + steps)
    assert [note for words, note in zip(expected, notes, strict=True) if words not in note] == []


def test_every_template_and_help(calc, tmp_path):
    (menu,) = (button for button in BUTTONS if button.choices)
    steps = [f'Click("{menu.label} > {it.label}")\nNote(Join(Current.Sheets.ElementNames, "/"))' for it in menu.choices]
    notes = drive(calc, tmp_path, "\n".join([*steps, 'Click("Help")', 'Keep("help")']))
    files = [ROOT / "templates" / TEMPLATE_FILES[each.name] for each in menu.choices]
    assert notes == ["/".join(openpyxl.load_workbook(file, read_only=True).sheetnames) for file in files]
    assert all(button.label in texts(tmp_path / "help.xlsx", "Help") for button in BUTTONS)
    assert all(f"{name}(" in texts(tmp_path / "help.xlsx", "Functions") for name in CATALOGUE)


def test_a_cell_cannot_press_a_button_or_reach_the_link(calc, tmp_path):
    calls = 'XlmortPress(""help"")', "XlmortStart()", "XlmortAsk(1;2;3)", f'XlmortRemove(""{tmp_path.as_uri()}/mine"")'
    (tmp_path / "mine").touch()
    steps = "".join(f'Cells("A1").Formula = "={call}"\nNote(Cells("A1").String)\n' for call in calls)
    assert drive(calc, tmp_path, steps) == ["#NAME?"] * len(calls)
    assert (tmp_path / "mine").exists()


def test_formulas_follow_edits_anywhere_in_a_whole_column(calc, tmp_path):
    steps = """Cells("E1").Formula = "=CATCH_CURVE_Z(A:A;B:B;1;;;""n"")"
        Note(Cells("E1").String)
        Cells("A20000").Value = 4
        Cells("B20000").Value = 50
        Note(Cells("E1").String)
        Cells("A3:A20000").Rows.IsVisible = False
        Current.calculateAll()
        Note(Cells("E1").String)
        Cells("B3").Formula = "=1/0"
        Note(Cells("E1").String)"""
    rows = [["age", "catch"], [1, 400], [2, 200], [3, 100]]
    assert drive(calc, tmp_path, typing(rows) + steps) == ["3", "4", "4", "#DIV/0!"]


def test_a_python_that_stops_during_a_press_gives_one_message(calc, tmp_path):
    steps = """XlmortAsk(1, Array("start", "help"), reply)
        XlmortLink.close()
        XlmortAsk(1, Array(CStr(reply(0, 0)), Empty), reply)
        Note(reply(0, 1) & ": " & reply(0, 2))"""
    assert drive(calc, tmp_path, steps) == [
        "failed: Python stopped before it had finished. Your workbook was not changed."
    ]
