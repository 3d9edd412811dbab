"""Tidy tables and slips that must not give a wrong number in silence. The truths are exact."""

import json

import numpy as np
import pytest

from xlmort import call
from xlmort.cli import main

SIX = list(range(1, 7))
CUT = [1000, 741, 549, 407, 301, 223]
LENGTHS, CATCH = list(range(9, 36, 2)), [3, 11, 38, 96, 151, 168, 149, 122, 93, 71, 45, 30, 15, 7]


def warnings(name, *cells):
    return " ".join(line for line in call("XLMORT_EXPLAIN", name, *cells).splitlines() if line.startswith("Warning"))


def exact_lengths(z, linf, k, top, width=2):
    bounds = np.arange(10, top + width / 2, width)
    return (bounds[:-1] + width / 2).tolist(), (-1e4 * np.diff((1 - bounds / linf) ** (z / k))).tolist()


@pytest.fixture
def fill(tmp_path, capsys):
    def run(rows, *flags):
        path = tmp_path / "survey.csv"
        path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
        assert main(["fill", str(path), "--json", *map(str, flags)]) == 0
        printed = json.loads(capsys.readouterr().out)
        return printed["groups"][0]["summary"], " ".join(printed["notes"])

    return run


@pytest.mark.parametrize(("z", "ages", "step"), [(0.3, 6, 1), (0.1, 15, 1), (0.7, 4, 1), (1.1, 7, 0.5), (0.5, 9, 1)])
def test_ages_cut_short(z, ages, step):
    age = (step * np.arange(1, ages + 1)).tolist()
    catch = (5000 * np.exp(-z * np.array(age))).tolist()
    for last in (None, age[-1]):
        assert call("CATCH_CURVE_Z", age, catch, None, last, "poisson") == pytest.approx(z)
    assert "The fit ends there" in warnings("CATCH_CURVE_Z", age, catch, None, None, "poisson")
    for name in ("CHAPMAN_ROBSON_Z", "HEINCKE_Z", "MEAN_AGE_TABLE_Z"):
        assert "still has fish" in warnings(name, age, catch)
    assert "still has fish" in warnings("CATCH_CURVE_Z", age, catch, None, None, "cumulative")
    assert warnings("CATCH_CURVE_Z", age, catch) == ""


def test_the_textbook_defaults_stay_on_a_table_cut_short():
    assert call("HEINCKE_Z", SIX, CUT, 1) == pytest.approx(-np.log(1 - 1000 / 3221))
    assert "still has fish" in warnings("HEINCKE_Z", SIX, [each / 3221 for each in CUT])


def test_a_given_last_is_the_end_however_few_fish_are_missing():
    assert call("CATCH_CURVE_Z", [1, 2, 3, 4], [8, 4, 2, 1], 1, 4, "poisson") == pytest.approx(np.log(2))
    assert "end the range earlier" in warnings("CATCH_CURVE_Z", SIX, CUT, None, 9, "poisson")


@pytest.mark.parametrize(("z", "linf", "k", "top"), [(0.5, 60, 0.3, 38), (1.4, 42, 0.45, 28), (0.3, 100, 0.1, 70)])
def test_lengths_cut_short(z, linf, k, top):
    grown = *exact_lengths(z, linf, k, top), linf, k
    assert call("LENGTH_CATCH_CURVE_Z", *grown, None, None, "poisson") == pytest.approx(z)
    for name in ("BEVERTON_HOLT_TABLE_Z", "SSENTONGO_LARKIN_Z"):
        assert "still has fish" in warnings(name, *grown)
    assert "still has fish" in warnings("POWELL_WETHERALL_ZK", *grown[:2])
    assert "still has fish" not in warnings("EHRHARDT_AULT_TABLE_Z", *grown)


def test_single_fish_cut_short():
    fish = 60 - 40 * np.linspace(1, 0.001, 500) ** (0.3 / 0.9)
    assert "Give La" in warnings("MEAN_LENGTH_Z", fish[fish < 38], 60, 0.3, 20)
    assert warnings("MEAN_LENGTH_Z", fish, 60, 0.3, 20) == ""


@pytest.mark.parametrize("z", [0.35, 0.5, 0.8])
def test_an_unmarked_plus_group_is_named_and_left_out(z):
    catch = 9000 * np.exp(-z * np.arange(6))
    catch[-1] /= 1 - np.exp(-z)
    assert call("CATCH_CURVE_Z", SIX, catch, None, None, "poisson") == pytest.approx(z)
    for method in ("poisson", "regression"):
        assert 'write "6+"' in warnings("CATCH_CURVE_Z", SIX, catch, None, None, method)


def test_fill_on_a_table_cut_short(fill):
    summary, notes = fill([("Age", "Catch"), *zip(SIX, CUT, strict=True)], "--tmax", 15)
    assert summary["Z"]["value"] == pytest.approx(0.3, abs=1e-3)
    assert "still has fish" in notes
    assert "Chapman–Robson take it" in notes
    assert "scatters" not in notes


@pytest.mark.parametrize("catch", [[400, 800, 240, 70, 45, 6, 30, 40, 20], [50, 72, 29, 5, 5, 1]])
def test_a_starved_range_gives_way_and_the_share_is_said(catch, fill):
    summary, notes = fill([("Age", "Catch"), *enumerate(catch, 1)])
    fit = dict(call("CATCH_CURVE_Z", list(range(1, len(catch) + 1)), catch, None, None, "poisson", "all"))
    assert fit["share"] == sum(catch[int(fit["first"]) - 1 :]) / sum(catch) > 0.25
    assert f"{fit['share']:.0%} of the fish" in notes
    assert 0 < summary["Z"]["lower"] < summary["Z"]["upper"] < 2 * summary["Z"]["value"]


@pytest.mark.parametrize(("l0", "lm"), [(12, 30), (13, 29), (12.6, 30), (14, 27.5)])
def test_srinath_alagaraja_with_limits_that_cut_classes(l0, lm):
    bounds = np.arange(12, 41, 2)  # growth of 10 a year
    table = (bounds[:-1] + 1).tolist(), (-1e5 * np.diff(np.exp(-1.4 * bounds / 10))).tolist()
    assert call("SRINATH_ALAGARAJA_TABLE_Z", *table, l0, lm, (lm - l0) / 10) == pytest.approx(
        1.4, rel=0.04
    )  # midpoints of wide classes
    assert ("cuts a class" in warnings("SRINATH_ALAGARAJA_TABLE_Z", *table, l0, lm, 1)) == ((l0, lm) != (12, 30))
    assert "still has fish" in warnings("SRINATH_ALAGARAJA_TABLE_Z", *table, l0, 60, 4.8)


@pytest.mark.parametrize("name", ["CATCH_CURVE_Z", "CHAPMAN_ROBSON_Z", "HEINCKE_Z", "JACKSON_Z", "CPUE_Z"])
def test_ages_and_catch_swapped(name):
    for catch in (CUT, [90, 400, 210, 95, 50, 11], [30.5, 14.2, 7.7, 3.1, 1.6, 0.9]):
        assert "swapped" in call(name, catch, SIX).reason
    assert "swapped" in call(name, ["Number", 6, 5, 4, 3, 2, 1], ["Age (years)", *SIX]).reason
    assert "swapped" in call("XLMORT_EXPLAIN", name, [14, 9, 5, 3, 2, 1], SIX)
    assert "swapped" not in call("XLMORT_EXPLAIN", name, [2, 3, 4, 5, 7], [5, 4, 3, 2, 1])


@pytest.mark.parametrize("name", ["LENGTH_CATCH_CURVE_Z", "BEVERTON_HOLT_TABLE_Z", "EHRHARDT_AULT_TABLE_Z"])
def test_t0_where_first_goes(name):
    assert "t0" in call(name, LENGTHS, CATCH, 42, 0.45, -0.3).reason
    assert "t0" in call("XLMORT_EXPLAIN", name, LENGTHS, CATCH, 42, 0.45, 0.2)
    assert "t0" not in warnings(name, LENGTHS, CATCH, 42, 0.45, 21)


def test_one_stray_length():
    fish = [20.4, 21.1, 21.9, 22.3, 23.8, 24.6, 26.2, 27.5, 30.1, 33.7]
    assert "238" in call("MEAN_LENGTH_Z", [*fish, 238], 42, 0.45, 20).reason
    assert "72" in warnings("MEAN_LENGTH_Z", [*fish * 9, 72], 42, 0.45, 20)
    table = [*LENGTHS, 239], [*CATCH, 1]
    assert "239" in call("BEVERTON_HOLT_TABLE_Z", *table, 42, 0.45).reason
    assert "239" in warnings("LENGTH_CATCH_CURVE_Z", *table, 42, 0.45)


@pytest.mark.parametrize("heading", ["Age (months)", "months", "Edad (meses)", "age_days"])
def test_ages_that_are_not_in_years(heading):
    assert "in years" in call("CATCH_CURVE_Z", [heading, *SIX], ["Catch", *CUT]).reason


def test_a_maximum_age_below_the_oldest_fish(fill):
    rows = [("Age", "Catch"), *((age, round(900 * 0.7**age)) for age in range(1, 19))]
    assert "fish aged 18" in fill(rows, "--tmax", 8)[1]
    assert "fish aged 18" not in fill(rows, "--tmax", 18)[1]


@pytest.mark.parametrize(
    "heading", ["Carapace length (cm)", "Mantle length (cm)", "CL (cm)", "Longitud del manto (cm)"]
)
def test_lengths_that_are_not_of_a_fish(heading, fill):
    assert "for fishes" in fill([(heading, "N"), *zip(LENGTHS, CATCH, strict=True)], "--linf", 42, "--k", 0.45)[1]


def test_m_from_too_few_efforts(fill):
    z, effort = [0.6, 1.3, 1.0], [100, 200, 300]
    assert "below zero" in warnings("EFFORT_M", z, effort)
    assert "below zero" in fill([("Effort", "Z"), *zip(effort, z, strict=True)])[1]


def test_a_flat_powell_wetherall_line(fill):
    lengths, catch = list(range(11, 90, 2)), [round(1e5 * 0.75**i) for i in range(40)]
    assert "nearly flat" in warnings("POWELL_WETHERALL_ZK", lengths, catch)
    assert "nearly flat" in fill([("Length", "N"), *zip(lengths, catch, strict=True)])[1]


def test_fill_takes_the_source_of_tmax_and_the_family(fill):
    rows, growth = [("Length (cm)", "N"), *zip(LENGTHS, CATCH, strict=True)], ("--linf", 42, "--k", 0.45)
    m = fill(rows, *growth, "--tmax", 9, "--tmax-source", "database")[0]["M"]
    assert m["upper"] == pytest.approx(0.6 * np.exp(1.959964 * 0.72))
    assert "Gobiidae" in fill(rows, *growth, "--family", "gobiidae")[0]["M"]["basis"]
    assert "unknown" in fill(rows, *growth, "--family", "Felidae")[1]
