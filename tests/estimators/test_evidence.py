"""The claims of docs/choosing.md."""

import numpy as np
import pytest

from tests.evidence import calibration, simulation
from xlmort.estimators.recommended import BY_FAMILY, CALIBRATIONS, family_offsets, recommended_m


@pytest.mark.parametrize(
    ("candidate", "shipped", "worst"),
    list(zip(("tmax", "L∞ and K", "K", "L∞"), CALIBRATIONS, (0.45, 0.88, 0.90, 0.96), strict=True)),
)
def test_shipped_constants_are_the_calibrated_ones(candidate, shipped, worst):
    stocks = calibration.load()
    fit = calibration.calibrate(stocks, *calibration.CANDIDATES[candidate])
    assert fit["rmse"] <= worst
    assert 0.92 <= fit["held"] <= 0.98
    assert shipped.powers == pytest.approx(fit["powers"], abs=5e-4)
    assert (shipped.factor, shipped.log_sd) == pytest.approx((fit["factor"], fit["rmse"]), rel=0.006)
    ours = [recommended_m(**{name: stocks[name][i] for name in shipped.powers}) for i in range(215)]
    assert 0.92 <= np.mean([fit["lower"] < m < fit["upper"] for fit, m in zip(ours, stocks["m"], strict=True)]) <= 0.98


@pytest.mark.parametrize(("i", "worst"), [(0, 0.76), (1, 0.78), (2, 0.78)])
def test_shipped_family_offsets_are_the_calibrated_ones(i, worst):
    stocks, shipped = calibration.load(), BY_FAMILY[i]
    fit = calibration.calibrate_by_family(stocks, tuple(shipped.powers))
    assert fit["rmse"] <= worst
    assert 0.92 <= fit["held"] <= 0.98
    assert shipped.powers == pytest.approx(fit["powers"], abs=5e-4)
    assert (shipped.factor, shipped.log_sd) == pytest.approx((fit["factor"], fit["rmse"]), rel=0.007)
    assert {name: each[i] for name, each in family_offsets().items()} == pytest.approx(fit["offsets"], abs=6e-4)
    ours = recommended_m(**dict.fromkeys(shipped.powers, 1), family="Gobiidae")
    assert ours.value == pytest.approx(fit["factor"] * np.exp(fit["offsets"]["Gobiidae"]), rel=0.005)


def test_an_unknown_family_falls_back_and_says_so():
    fit = recommended_m(linf=42, k=0.45, family="Sparidea")
    assert fit.results == recommended_m(linf=42, k=0.45).results
    assert "Did you mean Sparidae?" in fit.basis
    assert [each.kind for each in fit.warnings] == ["unknown family"]


def test_a_looked_up_maximum_age_widens_the_interval_and_each_says_which_it_is():
    own, looked_up = recommended_m(10), recommended_m(10, source="database")
    assert own.value == looked_up.value == 0.54
    assert (own["upper"], looked_up["upper"]) == pytest.approx(0.54 * np.exp(1.959964 * np.array([0.44, 0.72])))
    assert ("stock's own, from aged fish" in own.basis, "was looked up" in looked_up.basis) == (True, True)


def test_maturity_alone_gives_no_interval_and_says_why():
    fit = recommended_m(t50=3)
    assert fit.value == pytest.approx(0.55)
    with pytest.raises(ValueError, match="no age at maturity"):
        fit["lower"]


@pytest.mark.parametrize("kind", ["ages", "lengths"])
def test_the_leading_method_holds_where_its_assumptions_do(kind):
    score = simulation.score(simulation.METHODS[kind]["Catch curve, poisson"], simulation.draw(kind, "Steady", 150))
    assert np.abs(score["bias"]).max() <= 0.05
    assert score["held"].min() >= 0.90


@pytest.mark.parametrize("kind", ["ages", "lengths"])
def test_the_leading_method_withstands_a_cut_and_seldom_cries_wolf(kind):
    for fault in ("Table cut short", "Unmarked plus group"):
        errors, held, kinds = zip(*simulation.warned(kind, simulation.draw(kind, fault, 20)), strict=True)
        assert abs(np.median(errors)) < 0.05
        assert np.mean(held) > 0.85
        assert np.mean([fault.lower().removeprefix("table ") in each for each in kinds]) > 0.6
    causes = {name for _, names in simulation.FAULTS.values() for name in names}
    steady = simulation.warned(kind, simulation.draw(kind, "Steady", 40))
    assert np.mean([bool(causes & kinds) for *_, kinds in steady]) < 0.06


def test_a_steady_trend_in_recruitment_leaves_no_trace_to_warn_of():
    rising, steady = (simulation.sample_ages(np.random.default_rng(1), z, 5000, trend=0.5 - z) for z in (0.25, 0.5))
    assert rising[1].tolist() == steady[1].tolist()
