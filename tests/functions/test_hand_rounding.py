"""XLMORT_CHECK on right answers that were rounded on the way, and on wrong ones that rounding must not excuse."""

from math import exp, log
from statistics import linear_regression, mean

import numpy as np
import pytest

from tests.evidence import hand_workings
from tests.evidence.hand_workings import STUDENTS, TABLE
from tests.functions.test_checking import pauly
from xlmort import call
from xlmort.functions.calling import complete, read_inputs
from xlmort.functions.catalogue import CATALOGUE
from xlmort.functions.hands import Hand
from xlmort.functions.workings import working

BY_HAND = "allowing for hand rounding"
AGES, CATCH = [0, 1, 2, 3, 4, 5], [412, 260, 151, 77, 46, 19]
LENGTHS = ([21, 23, 25, 27, 29, 31, 33], [168, 149, 122, 93, 71, 45, 30])
NUMERIC = [each for each in CATALOGUE.values() if isinstance(call(each.name, *each.example), float)]


def check(*cells):
    return call("XLMORT_CHECK", *cells)


def test_simulated_right_workings_agree_and_no_value_a_tenth_off_does():
    results = list(hand_workings.judged(STUDENTS | hand_workings.OTHER_STUDENTS, rounds=2, seed=4))
    assert mean(verdict.startswith("agrees") for _, _, verdict, *_ in results) >= 0.95
    assert mean(" of: " in verdict for _, _, verdict, *_ in results) < 0.01
    assert [each for *_, below, above in results for each in (below, above) if not each.startswith("differs")] == []


@pytest.mark.parametrize("places", [3, 4, 9])
def test_answers_read_from_the_printed_table(places):
    ratios = [1 / za - 1 / (exp(za) - 1) for za in np.random.default_rng(places).uniform(0.25, 9.9, 200)]
    read = [min(TABLE, key=lambda entry: abs(entry[1] - round(ratio, places)))[0] for ratio in ratios]
    assert mean(verdict.startswith("agrees") for (verdict,) in check(read, "SOLVE_ZA", ratios)) >= 0.98


def test_paulys_m_with_three_decimal_logarithms_agrees_and_is_not_blamed_on_ln():
    rng = np.random.default_rng(2)
    for stock in np.round(rng.uniform([10, 0.1, 5], [150, 2, 30], (100, 3)), 2):
        for places in (2, 3, 4):
            mine = pauly(*stock, lambda x: round(np.log10(x), 3), lambda x: 10 ** round(x, 3))
            assert check(f"{mine:.{places}f}", "PAULY_M", *stock).startswith("agrees"), stock


def test_the_papers_own_answers():
    """Two of the four do not follow from their printed inputs."""
    assert BY_HAND in check(0.345, "SRINATH_ALAGARAJA_Z", 125, 265, 191, 1)
    assert check(11.6, "SRINATH_ALAGARAJA_Z", 34.5, 85, 41.9, 7 / 12).startswith("agrees")
    assert check(6.3, "SRINATH_ALAGARAJA_Z", 34.5, 85, 47.4, 7 / 12).startswith("differs")
    assert check(0.577, "SRINATH_ALAGARAJA_Z", 102.5, 177.5, 136.7, 1).startswith("differs")


@pytest.mark.parametrize(
    ("mine", "arguments"),
    [
        (-log(0.57), ("HEINCKE_Z", AGES, CATCH, 0)),
        (4.6 / 7, ("ALAGARAJA_M", 7)),
        (3 / 0.45, ("PAULY_TMAX", 0.45)),
        (0.45 * (42 - 25.3) / (25.3 - 20), ("BEVERTON_HOLT_Z", 42, 0.45, 25.337, 20)),
        (0.45 * (42 - 24.3) / (24.3 - 20), ("MEAN_LENGTH_Z", [21.2, 22.5, 29.1], 42, 0.45, 20)),
        ((6.02 - 2.94) / 5, ("CPUE_Z", AGES, CATCH, 0, 5)),
        (1 / (1.1 + 0.5), ("MEAN_AGE_TABLE_Z", AGES, CATCH, 0)),
    ],
)
def test_the_verdict_says_when_it_allows_for_rounding(mine, arguments):
    assert check(mine, *arguments).startswith(f"agrees with {arguments[0]} = {call(*arguments):.6g}, {BY_HAND}")


def test_a_value_right_to_its_digits_needs_no_allowance_and_one_step_has_none():
    assert check(0.77, "HAMEL_COPE_M", 7) == "agrees with HAMEL_COPE_M = 0.771429."
    assert check(0.772, "HAMEL_COPE_M", 7).startswith("differs")


@pytest.mark.parametrize(
    ("mine", "right", "word"),
    [
        *((mine, 0.559, "differs") for mine in (1, 1.0, "1", "1.00", 0.6)),
        (2, 2.11, "differs"),
        (2, 2.09, "agrees"),
        (0.05, 0.0455, "differs"),
        (0.05, 0.0549, "differs"),
        (0.05, 0.051, "agrees"),
        (0.12, 0.109, "differs"),
        (0.12, 0.116, "agrees"),
        ("0.00", 0.004, "differs"),
        ("1.120", 1.12, "agrees"),
        ("1,120", 1.12, "agrees"),
        ("1.120", 1120.3, "agrees"),
        ("1,120", 1120.3, "agrees"),
        ("1.120", 1.123, "differs"),
    ],
)
def test_few_digits_and_text(mine, right, word):
    assert check(mine, "FISHING_F", right + 1, 1).startswith(word)


@pytest.mark.parametrize("function", NUMERIC, ids=lambda function: function.name)
def test_no_function_agrees_with_a_value_a_tenth_off(function):
    right = call(function.name, *function.example)
    for mine in (float(f"{right * 0.9:.2g}"), right * 1.1):
        assert check(mine, function.name, *function.example).startswith("differs")


@pytest.mark.parametrize(
    ("mine", "arguments"),
    [(-log(0.96), ("HEINCKE_Z", [0, 1, 2], [45, 500, 455], 0)), (0.04, ("SOLVE_ZA", 0.497))],
)
def test_rounding_that_loses_a_tenth_is_explained_but_does_not_agree(mine, arguments):
    verdict = check(round(mine, 4), *arguments)
    assert verdict.startswith("differs")
    assert verdict.endswith("keep more digits.")


@pytest.mark.parametrize("function", NUMERIC, ids=lambda function: function.name)
def test_a_working_without_rounding_is_the_function(function):
    work = working(function, read_inputs(function, complete(function, function.example)))
    assert work or function.returns == "fit"
    assert work is None or work(Hand({})) == pytest.approx(call(function.name, *function.example), rel=1e-9)


def slope(first, places=9):
    return linear_regression(AGES[first:], [round(log(n), places) for n in CATCH[first:]]).slope


@pytest.mark.parametrize(
    ("mine", "words", "arguments"),
    [
        (slope(1), "slope's sign", ("CATCH_CURVE_Z", AGES, CATCH)),
        (slope(1, places=2), "slope's sign", ("CATCH_CURVE_Z", AGES, CATCH)),
        (log(1 - 412 / 965), "logarithm's sign", ("HEINCKE_Z", AGES, CATCH, 0)),
        (log(83 / 320) / 2, "logarithm's sign", ("CUSHING_Z", 320, 83, 2, 4)),
        (-log(1 - 412 / 965), "first age, 0 in place of 1", ("HEINCKE_Z", AGES, CATCH)),
        (-log(0.57), "first age, 0 in place of 1", ("HEINCKE_Z", AGES, CATCH)),
        (-log(553 / 946), "first age, 0 in place of 1", ("JACKSON_Z", AGES, CATCH)),
        (-log(1072 / (965 + 1072 - 1)), "first age, 0 in place of 1", ("CHAPMAN_ROBSON_Z", AGES, CATCH)),
        (-slope(0), "first age, 0 in place of 1", ("CATCH_CURVE_Z", AGES, CATCH)),
        (-slope(3), "first age, 3 in place of 2", ("CATCH_CURVE_Z", AGES, CATCH, 2)),
        (
            0.45 * (42 - (middle := np.average(LENGTHS[0], weights=LENGTHS[1]))) / (middle - 20),
            "first length, 21 in place of 25",
            ("BEVERTON_HOLT_TABLE_Z", *LENGTHS, 42, 0.45, 25),
        ),
    ],
)
def test_a_sign_left_as_it_is_and_another_first_class(mine, words, arguments):
    verdict = check(round(mine, 4), *arguments)
    assert verdict.startswith("differs")
    assert words in verdict.partition("comes of:")[2]
