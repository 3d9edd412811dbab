"""The fits, on tables whose truth is known."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from xlmort.estimators import (
    age_composition,
    age_length_key,
    catch_curves,
    cohorts,
    effort,
    frequencies,
    gedamke_hoenig,
    growth,
    length_curves,
    mean_lengths,
    rates,
    regional,
    sensitivity,
    yield_per_recruit,
)
from xlmort.estimators.student import t_quantile

AGES = np.arange(1.0, 9)
AGE_FITS = [catch_curves.catch_curve, age_composition.chapman_robson, age_composition.heincke, age_composition.jackson]


def steady_lengths(z, width=0.25, linf=40, k=0.5):
    """The exact catch in each class of a stock in equilibrium."""
    bounds = np.arange(10, linf + width / 2, width)
    return bounds[:-1] + width / 2, -1e6 * np.diff((1 - bounds / linf) ** (z / k))


@pytest.mark.parametrize("fit", AGE_FITS)
def test_order_and_listed_zeros_do_not_matter(fit):
    ages, catch = [1, 2, 3, 4, 6, 7], [40, 300, 160, 70, 20, 8]
    expected = fit(ages, catch).results
    assert fit(ages[::-1], catch[::-1]).results == expected
    assert fit([0, *ages, 5, 8, 9], [0, *catch, 0, 0, 0]).results == expected


@pytest.mark.parametrize("fit", AGE_FITS)
def test_half_year_classes_double_the_rate(fit):
    catch = [40, 300, 160, 70, 41, 20, 8, 3]
    assert fit(AGES / 2, catch).value == pytest.approx(2 * fit(AGES, catch).value)


@pytest.mark.parametrize("method", ["regression", "weighted", "poisson"])
def test_exact_decay_cut_short_or_with_a_plus_group(method):
    catch = 1e4 * np.exp(-0.4 * AGES)
    assert catch_curves.catch_curve(AGES, catch, 1, 6, method).value == pytest.approx(0.4)
    catch[-1] /= 1 - math.exp(-0.4)
    fit = catch_curves.catch_curve(AGES, catch, method=method, plus_group=True)
    assert fit.value == pytest.approx(0.4)
    assert fit.steps["status"][-1] == "plus group"


@pytest.mark.parametrize("fit", AGE_FITS[1:])
def test_survival_methods_allow_for_a_plus_group(fit):
    catch = 1e4 * np.exp(-0.4 * AGES)
    catch[-1] /= 1 - math.exp(-0.4)
    assert fit(AGES, catch, plus_group=True).value == pytest.approx(0.4)


def test_jackson_interval_holds():
    rng, shares = np.random.default_rng(3), np.exp(-0.5 * AGES[:5])
    fits = [age_composition.jackson(AGES[:5], rng.multinomial(600, shares / shares.sum()), 1) for _ in range(800)]
    assert 0.93 < np.mean([fit["lower"] < 0.5 < fit["upper"] for fit in fits]) < 0.97


@pytest.mark.parametrize(
    ("ages", "catch", "message"),
    [
        ([1, 2, 3], [10, 20, 40], "does not fall"),
        ([1, 2, 3], [7, 7, 7], "does not fall"),
        ([1, 2], [10, 5], "3 usable points"),
        ([1, 2, 3], [0, 0, 0], "every catch is zero"),
        ([1, 2, 3], [9, -1, 2], "cannot be negative"),
        ([1, 2, 3], [9, 2], "equal length"),
    ],
)
def test_tables_that_give_no_z(ages, catch, message):
    with pytest.raises(ValueError, match=message):
        catch_curves.catch_curve(ages, catch, first=1)


def test_uneven_classes_are_refused_where_the_width_matters():
    ages = np.array([1, 1.7, 3.1, 4.0])
    assert catch_curves.catch_curve(ages, 100 * np.exp(-0.6 * ages), 1).value == pytest.approx(0.6)
    with pytest.raises(ValueError, match="evenly spaced"):
        length_curves.length_catch_curve([10, 12, 14, 17, 20], [90, 50, 30, 20, 5], 40, 0.5)


def test_the_automatic_range_drops_the_ragged_tail_but_not_a_gap_in_the_middle():
    fit = catch_curves.catch_curve(range(12), [5, 400, 300, 0, 120, 70, 30, 12, 0, 1, 0, 1])
    assert (fit["first"], fit["last"], fit["n"]) == (2, 7, 5)


@pytest.mark.parametrize(
    ("fit", "tolerance"),
    [
        (length_curves.length_catch_curve, 1e-4),
        (lambda *a: length_curves.length_catch_curve(*a, method="poisson"), 1e-9),
        (lambda *a: length_curves.length_catch_curve(*a, method="cumulative"), 1e-9),
        (mean_lengths.beverton_holt_table, 1e-3),
        (mean_lengths.ehrhardt_ault_table, 1e-3),
        (mean_lengths.ssentongo_larkin, 1e-3),
    ],
)
def test_length_methods_recover_a_steady_stock(fit, tolerance):
    assert fit(*steady_lengths(1.5), 40, 0.5).value == pytest.approx(1.5, rel=tolerance)


def test_powell_wetherall_recovers_a_steady_stock():
    fit = mean_lengths.powell_wetherall(*steady_lengths(1.5), 12, 35)
    assert (fit.value, fit["linf"]) == pytest.approx((3, 40), rel=3e-3)


def test_ssentongo_larkin_by_hand():
    y = -np.log(1 - np.array([15, 25]) / 40)
    expected = 0.5 * 4 / 5 / ((3 * y[0] + y[1]) / 4 + math.log(1 - 10 / 40))
    assert mean_lengths.ssentongo_larkin([15, 25], [3, 1], 40, 0.5, 15).value == pytest.approx(expected)


def test_classes_beyond_linf_are_marked_and_a_wrong_unit_is_refused():
    lengths, catch = steady_lengths(1.5, 2)
    fit = length_curves.length_catch_curve(lengths, catch, 36, 0.5, 11, 39)
    assert list(fit.steps["status"][-4:]) == ["used", "reaches L∞", "reaches L∞", "reaches L∞"]
    with pytest.raises(ValueError, match="same unit"):
        length_curves.length_catch_curve(lengths * 10, catch, 40, 0.5)


def test_sensitivity_moves_one_thing_at_a_time():
    table = sensitivity.sensitivity(*steady_lengths(1.5), 40, 0.5, 15, 30, m=0.6)
    z = dict(zip(table["change"], table["Z"], strict=True))
    assert (z["as given"], z["K 20% higher"], z["starts a class later"]) == pytest.approx((1.5, 1.8, 1.5), rel=1e-4)
    assert z["L∞ 10% lower"] < 1.3 < 1.7 < z["L∞ 10% higher"]
    assert table["E"][0] == pytest.approx(0.6, rel=1e-4)


def test_growth_fit_agrees_with_curve_fit():
    rng = np.random.default_rng(4)
    ages = rng.integers(1, 11, 300).astype(float)
    lengths = 50 * (1 - np.exp(-0.3 * (ages + 0.5))) + rng.normal(0, 2, 300)
    best, covariance = optimize.curve_fit(
        lambda t, a, k, t0: a * (1 - np.exp(-k * (t - t0))), ages, lengths, (50, 0.3, 0)
    )
    fit = growth.fit_growth(ages, lengths)
    assert [fit["linf"], fit["k"], fit["t0"]] == pytest.approx(best, rel=1e-5)
    assert [fit["se"], fit["k_se"], fit["t0_se"]] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    with pytest.raises(ValueError, match="level off"):
        growth.fit_growth(AGES, 5 * AGES**1.1)


def test_z_on_effort_free_forced_and_from_few_points():
    f, z = np.array([100, 180, 260, 390]), np.array([0.61, 0.74, 0.97, 1.18])
    line, fit = stats.linregress(f, z), effort.z_on_effort(z, f)
    assert [fit[n] for n in ("m", "se", "q", "q_se")] == pytest.approx(
        [line.intercept, line.intercept_stderr, line.slope, line.stderr]
    )
    assert effort.z_on_effort([0.5, 0.9], [100, 200], 0.3)["q"] == pytest.approx((20 + 120) / 50_000)
    assert effort.z_on_effort([0.5, 0.9], [100, 200], 0.3)["q_mean"] == pytest.approx(0.4 / 150)
    assert effort.z_on_effort(0.9, 200, 0.3)["q"] == pytest.approx(0.003)
    negative = effort.z_on_effort([0.1, 0.5, 0.9], [100, 200, 300])
    assert negative["intercept"] == pytest.approx(-0.3)
    with pytest.raises(ValueError, match="give M"):
        _ = negative.value


def test_limits_of_e_and_f_hold_and_the_probability_is_calibrated():
    rng = np.random.default_rng(5)
    z, m = rng.normal(1.4, 0.12, 2000), 0.6 * np.exp(rng.normal(0, 0.44, 2000))
    fits = [rates.exploitation(a, a - 0.235, a + 0.235, b, b / 2.369, b * 2.369) for a, b in zip(z, m, strict=True)]
    assert 0.93 < np.mean([fit["lower"] < 0.8 / 1.4 < fit["upper"] for fit in fits]) < 0.97
    assert 0.93 < np.mean([fit["f_lower"] < 0.8 < fit["f_upper"] for fit in fits]) < 0.97
    assert rates.exploitation(1.4, 1.165, 1.635, 0.6, 0.6 / 2.369, 0.6 * 2.369)["probability"] == pytest.approx(
        np.mean(m / z < 0.5), abs=0.025
    )
    with pytest.raises(ValueError, match="exceeds Z"):
        _ = rates.exploitation(0.5, 0.4, 0.6, 0.6, 0.3, 1.2).value


def test_vpa_recovers_a_simulated_cohort():
    f = np.array([0.1, 0.0, 0.6, 0.9, 0.5])
    numbers = 1000 * np.exp(-np.append(0, np.cumsum(f + 0.2)[:-1]))
    fit = cohorts.age_cohort(AGES[:5], numbers * f / (f + 0.2) * (1 - np.exp(-f - 0.2)), 0.2, 0.5, method="vpa")
    assert fit.steps["F"] == pytest.approx(f, abs=1e-10)
    assert fit["recruits"] == pytest.approx(1000)


def test_length_vpa_recovers_a_steady_f():
    fit = cohorts.length_cohort(*steady_lengths(1.5, 2), 40, 0.5, 0.6, terminal_e=0.6, method="vpa")
    assert fit.value == pytest.approx(0.9)


def test_fmax_is_the_top_of_the_curve_or_there_is_none():
    grid = np.linspace(0.01, 3, 30_000)
    best = grid[yield_per_recruit.per_recruit(grid, 0.6, 0.45, 1, 1).argmax()]
    assert yield_per_recruit.f_max(0.6, 0.45, 1) == pytest.approx(best, abs=1e-4)
    with pytest.raises(ValueError, match="keeps rising"):
        yield_per_recruit.f_max(0.6, 0.45, 5)


def test_gedamke_hoenig_refuses_too_few_years():
    with pytest.raises(ValueError, match="more than 4 years"):
        gedamke_hoenig.gedamke_hoenig([1, 2, 3, 4], [30, 29, 28, 27], [9] * 4, 50, 0.3, 20)


@pytest.mark.parametrize(
    ("form", "curve", "truth"),
    [
        ("power", lambda x, a, b: a * x**b, (2.2, 0.75)),
        ("linear", lambda x, a, b: a + b * x, (0.5, 1.5)),
        ("origin", lambda x, b: b * x, (1.7,)),
        ("xiao-age", lambda x, a, b, f: a / (x + b) - f, (4.8, 1, 0.05)),
        ("xiao-age-no-f", lambda x, a, b: a / (x + b), (4.8, 1)),
        ("xiao-age-no-beta", lambda x, a, f: a / x - f, (4.8, 0.05)),
        ("xiao-age-simple", lambda x, a: a / x, (4.8,)),
        ("xiao-growth", lambda x, b, f: b * x - f, (2.5, 0.1)),
    ],
)
def test_regional_forms_agree_with_curve_fit(form, curve, truth):
    x = np.linspace(1, 9, 30)
    m = curve(x, *truth) + np.random.default_rng(6).normal(0, 0.05, 30)
    best, covariance = optimize.curve_fit(curve, x, m, truth, ftol=1e-14, xtol=1e-14)
    fit = regional.fit_equation(m, x, form)
    names = [name.removesuffix("_se") for name in fit.results if name.endswith("_se")]
    assert [fit[name] for name in names] == pytest.approx(best, rel=1e-5)
    assert [fit[f"{name}_se"] for name in names] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    errors = m - curve(x, *best)
    assert (fit["mae"], fit["mape"]) == pytest.approx(
        (np.abs(errors).mean(), 100 * np.abs(errors / m).mean()), rel=1e-5
    )


def test_prediction_interval_is_the_textbook_one():
    x, m = np.array([1, 2, 3, 4, 5.0]), np.array([1.1, 1.9, 3.2, 3.9, 5.1])
    line = stats.linregress(x, m)
    s = math.sqrt(((m - line.intercept - line.slope * x) ** 2).sum() / 3)
    fit = regional.predict(m, x, 6, "linear")
    assert fit["upper"] == pytest.approx(line.intercept + 6 * line.slope + stats.t.ppf(0.975, 3) * s * math.sqrt(2.1))
    assert "outside" in fit.warnings[0]
    with pytest.raises(ValueError, match="repeats"):
        regional.fit_equation(m, np.column_stack([x, 2 * x]), "linear")


def test_xiao_tests_keep_a_real_beta_and_drop_an_absent_f():
    age = np.linspace(2, 40, 40)
    table = regional.xiao_tests(4.8 / (age + 3) + np.random.default_rng(7).normal(0, 0.004, 40), age)
    assert table["P"][0] > 0.05 > 1e-6 > table["P"][1]


def test_age_length_key_undoes_sampling_by_length():
    raised = age_length_key.raise_ages([10] * 90 + [20] * 10 + [30], [1] * 2 + [np.nan] * 88 + [1, 2] * 5 + [np.nan], 5)
    assert (raised.catch.tolist(), raised.borrowed) == ([95.5, 5.5], 1)


def test_binning_puts_a_boundary_in_the_class_above_and_picks_a_round_width():
    assert frequencies.bin_lengths([0.3, 0.6, 0.7], 0.1)[1].tolist() == [1, 0, 0, 1, 1]
    assert frequencies.suitable_width(np.arange(80.0, 421)) == 10
    assert frequencies.suitable_width(np.arange(8.0, 20)) == 1


@pytest.mark.parametrize("share", [0.6, 0.975, 0.9995])
def test_students_t_is_scipys(share):
    from scipy.special import stdtr

    degrees = [*range(1, 60), 399, 400, 401, 2.5]
    assert [stdtr(df, t_quantile(df, share)) for df in degrees] == pytest.approx([share] * len(degrees), abs=1e-9)
