import math

import mpmath
import numpy as np
import pytest

from tests.shared import PAPERS, column, rows
from xlmort.estimators import srinath_alagaraja as sa

TABLE = rows(PAPERS / "za-table.csv")


def exact_ratio(x):
    return 1 / x - 1 / mpmath.expm1(x)


def test_ratio_gives_the_exact_column():
    assert sa.za_ratio(column(TABLE, "za")) == pytest.approx(column(TABLE, "exact"), rel=1e-13, abs=0)


def test_the_printed_table_is_off_where_the_errata_say():
    legible = [row for row in TABLE if row["printed"]]
    off = np.rint(np.abs(sa.za_ratio(column(legible, "za")).round(4) - column(legible, "printed")) * 1e4)
    assert [row["za"] for row in TABLE if not row["printed"]] == ["8.99"]
    assert (np.count_nonzero(off == 0), np.count_nonzero(off == 1)) == (902, 92)
    assert column(legible, "za")[off > 1].tolist() == [0.55, 3.70, 8.14, 8.73, 8.91]


def test_solver_matches_mpmath_over_the_whole_range():
    ratios = np.concatenate(
        [np.geomspace(1e-6, 0.25, 300), np.linspace(0.015, 0.48, 500), 0.5 - np.geomspace(1e-9, 0.25, 300)]
    )
    with mpmath.workdps(60):
        guesses = (1 - 2 * ratios) * (3 - (1 - 2 * ratios) ** 2) / (ratios * (2 - 2 * ratios))
        exact = [
            float(mpmath.findroot(lambda x, r=r: exact_ratio(x) - r, (x, 1.01 * x)))
            for r, x in zip(ratios, guesses, strict=True)
        ]
    assert sa.solve_za(ratios) == pytest.approx(exact, rel=1e-12, abs=0)


def test_solver_keeps_the_shape_of_a_large_array():
    za = np.random.default_rng(1).uniform(0.01, 60, (250, 200))
    assert np.allclose(sa.solve_za(sa.za_ratio(za)), za, rtol=1e-10, atol=0)


@pytest.mark.parametrize("x", [1e-12, 1e-4, 0.0999, 0.1001, 0.1999, 0.2001, 5, 800, 1e9])
def test_ratio_and_its_slope_at_the_seams_and_extremes(x):
    with mpmath.workdps(80):
        assert sa.za_ratio(x) == pytest.approx(float(exact_ratio(mpmath.mpf(x))), rel=1e-13)
        assert sa.za_ratio_fall(x) == pytest.approx(-float(mpmath.diff(exact_ratio, mpmath.mpf(x))), rel=1e-11)


@pytest.mark.parametrize("ratio", [0, 0.5, 0.6, -1, math.nan])
def test_impossible_ratios(ratio):
    with pytest.raises(ValueError, match=r"between 0 and 0\.5"):
        sa.solve_za(ratio)


@pytest.mark.parametrize(
    ("inputs", "z"),
    [
        ((34.5, 85, 41.9, 7 / 12), 11.6079),
        ((34.5, 85, 47.4, 7 / 12), 5.9700),
        ((125, 265, 191, 1), 0.3435),
        ((102.5, 177.5, 136.7, 1), 0.5305),
    ],
)
def test_the_four_examples(inputs, z):
    assert sa.total_mortality(*inputs) == pytest.approx(z, abs=5e-5)


def test_the_means_that_would_give_the_printed_values():
    assert 34.5 + 50.5 * sa.za_ratio(6.3 * 7 / 12) == pytest.approx(46.93, abs=0.005)
    assert 102.5 + 75 * sa.za_ratio(0.577) == pytest.approx(136.41, abs=0.005)


@pytest.mark.parametrize("growth", ["linear", "exponential"])
def test_a_table_recovers_a_known_z_with_an_honest_interval(growth):
    rng, fits = np.random.default_rng(2), []
    age = (np.arange(200) + 0.5) / 100  # a = 2 years
    lengths = 10 + 10 * age if growth == "linear" else 10 * 3 ** (age / 2)
    for _ in range(400):
        catch = rng.multinomial(500, np.exp(-1.2 * age) / np.exp(-1.2 * age).sum())
        fits.append(sa.from_table(lengths, catch, 10, 30, 2, growth))
    assert np.mean([fit.value for fit in fits]) == pytest.approx(1.2, rel=0.01)
    assert 0.92 < np.mean([fit["lower"] < 1.2 < fit["upper"] for fit in fits]) < 0.98


def test_mean_age_bounded_and_not():
    z, first, last = 0.7, 2, 6
    mean = (first + 1 / z - (last + 1 / z) * math.exp(-z * (last - first))) / (1 - math.exp(-z * (last - first)))
    assert sa.mean_age_z(mean, first, last) == pytest.approx(z, rel=1e-12)
    assert sa.mean_age_z(3.25, 2) == 0.8


def test_table_for_any_range():
    assert sa.za_table()["Za"].tolist() == column(TABLE, "za").tolist()
    assert sa.za_table(0, 0.3, 0.1)["Za"].tolist() == [0, 0.1, 0.2, 0.3]
    with pytest.raises(ValueError, match="limited"):
        sa.za_table(0, 1e9, 0.01)
