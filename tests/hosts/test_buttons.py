"""What the buttons share: a press, the calls in a formula, and advice in the Reading sheet's words."""

import ast
import re
import threading

import pytest

from tests.shared import ROOT
from xlmort.hosts.buttons import actions
from xlmort.hosts.buttons.formulas import calls_in
from xlmort.hosts.buttons.pressing import stepper
from xlmort.hosts.calc.desk import CalcDesk
from xlmort.settings import for_the_sheet


def test_a_long_run_says_that_it_is_working_and_a_crash_is_one_message(monkeypatch):
    released = threading.Event()

    def slow(_, desk):
        desk.progress("estimated 3 of 9 groups")
        released.wait(60)
        return 1 / 0

    monkeypatch.setattr(actions, "act", slow)
    step = stepper(CalcDesk)
    ticket, *first = step("start", "analyse")
    second = step(ticket, None)[1:]
    assert first[0] == second[0] == "working"
    assert first != second
    assert "estimated 3 of 9 groups" in second[1]
    released.set()
    while (reply := step(ticket, None))[1] == "working":
        pass
    assert reply[1] == "failed"
    assert reply[2].startswith("xlmort could not finish (ZeroDivisionError")


@pytest.mark.parametrize(
    ("formula", "calls"),
    [
        ("=SUM(1,2)", []),
        ('="PAULY_M(1,2,3)"', []),
        ("=MY_PAULY_M(1)", []),
        ("see PAULY_M(1)", []),
        ("=pauly_m(MAX(1,2), ,'a,b)'!C1)", [('"PAULY_M"', "MAX(1,2)", "", "'a,b)'!C1")]),
        ('=xlmort.xlam!THEN_M({1,2},"a,""b")', [('"THEN_M"', "{1,2}", '"a,""b"')]),
        ("=THEN_M(T[[#All],[age (y]])", [('"THEN_M"', "T[[#All],[age (y]]")]),
        ("=IFERROR(THEN_M(A1),THEN_M(A1))", [('"THEN_M"', "A1")]),
        ("=SOLVE_ZA(ZA_RATIO(2))", [('"ZA_RATIO"', "2"), ('"SOLVE_ZA"', "ZA_RATIO(2)")]),
        ("=XLMORT_CHECK(B1,A1,3)", [("A1", "3")]),
    ],
)
def test_calls_are_found_in_a_formula(formula, calls):
    assert [call.arguments for call in calls_in(formula, ",")] == calls


@pytest.mark.parametrize(
    ("flags", "cells"),
    [
        ("give --linf and --k.", "give “L∞” and “K” (on the Reading sheet)."),
        ("add --layout ages or --layout lengths", "set “Layout” = ages or “Layout” = lengths (on the Reading sheet)"),
        ("--width changes that.", "“Class width” changes that (on the Reading sheet)."),
        (
            "--by sample gives one; --by can split",
            "“Groups” = sample gives one; “Groups” can split (on the Reading sheet)",
        ),
        ('as in --count-column "No. of fish"', 'as in the role “count” for "No. of fish" (on the Reading sheet)'),
        ("add --role B=fish-id.", 'set the role “fish id” for "B" (on the Reading sheet).'),
        ("add --missing B=-9", "set “Codes for missing” = B=-9 (on the Reading sheet)"),
        ('the cell holds "--k", and 3--m', 'the cell holds "--k", and 3--m'),
    ],
)
def test_advice_names_cells_in_place_of_flags(flags, cells):
    assert for_the_sheet(flags) == cells


def test_no_message_about_a_survey_keeps_a_flag():
    texts = [
        node.value
        for package in ("surveys", "assessment")
        for path in (ROOT / "xlmort" / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and re.search(r"--[a-z]", node.value)
    ]
    assert len(texts) > 50
    assert [text for text in map(for_the_sheet, texts) if re.search(r"--(?!json)[a-z]", text)] == []
