"""XLMORT_CHECK. Each slip is made here in plain arithmetic, as a student would make it."""

from math import exp, log, log10

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.evidence.false_diagnoses import rate
from xlmort import CellError, call

STOCKS = [(30, 0.5, 27), (18.7, 1.3, 22), (112, 0.13, 14), (54.2, 0.31, 18.5)]


def pauly(size, k, t, logarithm=log10, antilog=lambda x: 10**x):
    return antilog(-0.0066 - 0.279 * logarithm(size) + 0.6543 * logarithm(k) + 0.4634 * logarithm(t))


def za(ratio):
    return brentq(lambda x: 1 / x - 1 / (exp(x) - 1) - ratio, 0.01, 100)


def slips(size, k, t):
    """The value with its slip, the words that name it, and the call."""
    p, tmax, ratio, weight = ("PAULY_M", size, k, t), 3 / k, 0.2 + k / 6, 0.01 * size**3
    window = ("SRINATH_ALAGARAJA_Z", 10, 10 + size, 10 + ratio * size, 0.4)
    lengths = np.round(size / 20) * np.arange(5.0, 14)
    catch, width = np.array([300, 220, 170, 110, 80, 41, 30, 12, 5]), lengths[1] - lengths[0]
    table, mean = (lengths, catch, size, k, lengths[0]), lengths @ catch / catch.sum()
    return [
        (pauly(10 * size, k, t), "mm for cm", p),
        (pauly(size, k, t, log, exp), "ln in place of log10, throughout", p),
        (pauly(size, k, t, log), "antilog still in base 10", p),
        (pauly(size, k, t, antilog=exp), "antilog taken with exp", p),
        (pauly(size, k / 12, t), "months for years in K", p),
        (pauly(k, size, t), "L and K swapped", p),
        (pauly(size, k, t), "schooling factor 0.8 missed", (*p, True)),
        (pauly(size, 0.8 * k, t), "put on K", (*p, True)),
        (
            10 ** (-0.2107 - 0.0824 * log10(weight) + 0.6757 * log10(k) + 0.4687 * log10(t)),
            "0.4687",
            ("PAULY_W_M", weight, k, t),
        ),
        (
            10 ** (0.736 - 0.114 * log10(size) + 0.522 * log10(k) + 0.583 * log10(t)),
            "a plus",
            ("DJABALI_M", size, k, t),
        ),
        (
            10 ** (0.549 - 0.023 * log10(weight) + 0.558 * log10(k) + 0.509 * log10(t)),
            "a plus",
            ("DJABALI_W_M", weight, k, t),
        ),
        (2 / tmax, "log10 in place of ln", ("ALAGARAJA_M", tmax)),
        (10 ** (1.46 - 1.01 * log(tmax)), "antilog taken in base 10", ("HOENIG_M", tmax)),
        (4.899 * (12 * tmax) ** -0.916, "months for years in tmax", ("THEN_M", tmax)),
        (2.9977 / k, "2.9977", ("PAULY_TMAX", k)),
        (-2.9957323 / k, "sign", ("PAULY_TMAX", k)),
        (log(size / 5) / 3, "1/3", ("CUSHING_Z", size, 5, 2, 4)),
        (log(size / 5), "Δt", ("PALOHEIMO_Z", size, 5, 0.5)),
        (za(ratio), "Za not divided by a", window),
        (brentq(lambda x: (1 - exp(-x)) / x - ratio, 0.01, 100) / 0.4, "equations 4 and 5", window),
        (k * (size - 0.7 * size) / (0.2 * size - 1), "midpoint", ("BEVERTON_HOLT_Z", size, k, 0.7 * size, 0.5 * size)),
        (k * 0.3 / 0.5, "denominator", ("BEVERTON_HOLT_Z", size, k, 0.7 * size, 0.5 * size)),
        (k * (size - mean) / (mean - lengths[0]), "midpoint", ("BEVERTON_HOLT_TABLE_Z", *table)),
        (
            -np.polyfit(-np.log(1 - lengths / size) / k, np.log(catch), 1)[0],
            "no division by Δt",
            ("LENGTH_CATCH_CURVE_Z", *table),
        ),
        (-np.polyfit(lengths / width, np.log10(catch), 1)[0], "log10", ("CATCH_CURVE_Z", lengths / width, catch, 5)),
        (k / -log(1 - 2**-3 / size), "−b", ("XIAO_MASS_Z", 4, 2, 3, size, k)),
        (abs(np.corrcoef(lengths, catch)[0, 1]), "R in place", ("REGIONAL_FIT", catch, lengths, "linear")),
    ]


@pytest.mark.parametrize("stock", STOCKS)
def test_slips_are_named(stock):
    for value, words, call_args in slips(*stock):
        verdict = call("XLMORT_CHECK", float(f"{value:.5g}"), *call_args)
        assert verdict.startswith("differs"), (words, verdict)
        assert words in verdict.partition("comes of:")[2] + verdict.partition("come of:")[2], (words, verdict)


def test_the_printed_form_gives_the_value_in_the_errata():
    assert "equations 4 and 5" in call("XLMORT_CHECK", 1.75, "SRINATH_ALAGARAJA_Z", 125, 265, 191, 1)


@pytest.mark.parametrize(
    ("mine", "word"),
    [
        (1.1, "agrees"),
        (1.12, "agrees"),
        ("1,12", "agrees"),
        ("1.120", "agrees"),
        ("1,120", "agrees"),
        ("1.10", "differs"),
        (1.15, "differs"),
        (1.1358, "differs"),
        (0, "differs"),
    ],
)
def test_agreement_is_within_the_rounding_given(mine, word):
    assert call("XLMORT_CHECK", mine, "PAULY_M", 30, 0.5, 27).startswith(word)


def test_a_plain_difference_is_measured_and_not_diagnosed():
    assert call("XLMORT_CHECK", 0.594, "HAMEL_COPE_M", 10) == "differs by +0.054 (+10.0%) from HAMEL_COPE_M = 0.54."


def test_ranges_and_errors():
    verdicts = call("XLMORT_CHECK", [0.54, 0.3, None, 1], "HAMEL_COPE_M", [10, 5, 5, -1])
    assert [v.code if isinstance(v, CellError) else v.split()[0] for (v,) in verdicts] == [
        "agrees",
        "differs",
        "#N/A",
        "#NUM!",
    ]


def test_random_wrong_values_rarely_get_a_diagnosis():
    assert rate(digits=3, rounds=6)[0] < 0.04
