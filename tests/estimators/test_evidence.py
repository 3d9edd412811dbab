"""The claims of docs/choosing.md."""

import numpy as np
import pytest

from tests.evidence import calibration, simulation
from xlmort.estimators.recommended import CALIBRATIONS, recommended_m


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
