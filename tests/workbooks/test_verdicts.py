"""The templates' verdict on a user's value, calculated by real LibreOffice with and without the add-in."""

import pytest

from tests.evidence.hand_workings import OTHER_STUDENTS, STUDENTS, plain_verdicts, workings
from tests.workbooks.editing import sheet_verdicts
from xlmort import call

BY_HAND = "agrees, allowing for hand rounding"
PAULY = ("PAULY_M", 30, 0.5, 27)
CASES = [
    (1.12, PAULY, "agrees"),
    ("1.12", PAULY, "agrees"),
    ("1,12", PAULY, "agrees"),
    (1.114, PAULY, BY_HAND),
    ("1.120", PAULY, BY_HAND),
    ("1,120", PAULY, BY_HAND),
    ("1.10", PAULY, "differs"),
    (-1.12, PAULY, "differs"),
    (0, PAULY, "differs"),
    (1, ("FISHING_F", 1.559, 1), "differs"),
    ("1.00", ("FISHING_F", 1.559, 1), "differs"),
    (0.6, ("FISHING_F", 1.559, 1), "differs"),
    (1, ("FISHING_F", 2.04, 1), "agrees"),
    (0.05, ("FISHING_F", 1.0455, 1), "differs"),
    (0.772, ("HAMEL_COPE_M", 7), "differs"),
    (0.345, ("SRINATH_ALAGARAJA_Z", 125, 265, 191, 1), BY_HAND),
    (0.04, ("SOLVE_ZA", 0.497), "differs"),
    ("x", PAULY, "no two numbers to compare"),
]


def kind(text):
    return BY_HAND if "hand rounding" in text else text.split()[0] if text.startswith(("agrees", "differs")) else text


@pytest.mark.parametrize("profile", ["calc", "bare_calc"])
def test_the_rules_are_the_same_with_and_without_the_add_in(profile, request, tmp_path):
    rows = [(mine, call(name, *rest), name, ",".join(map(str, rest))) for mine, (name, *rest), _ in CASES]
    found = sheet_verdicts(rows, request.getfixturevalue(profile), tmp_path)
    assert [kind(text) for text in found] == [expected for *_, expected in CASES]
    assert ("PAULY_M" in found[0]) == (profile == "calc")


def test_simulated_hand_workings_without_the_add_in(bare_calc, tmp_path):
    right, wrong = plain_verdicts(workings(STUDENTS | OTHER_STUDENTS, rounds=3, seed=4), bare_calc, tmp_path)
    assert sum(text.startswith("agrees") for text in right) >= 0.95 * len(right)
    assert {text.split()[0] for text in wrong} == {"differs"}
