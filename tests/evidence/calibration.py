"""Fits the constants of RECOMMENDED_M and scores it, leaving out one family at a time.

Run with `python -m tests.evidence.calibration`. It needs ../shared/reference/stocks/then_2015.csv (Then et al. 2015).
"""

import numpy as np

from tests.shared import column, rows, shared
from xlmort.estimators.results import Z95

# name: (predictors whose power is fitted, whether M is taken as proportional to 1/tmax)
CANDIDATES = {
    "tmax": ((), True),
    "tmax, L∞ and K": (("tmax", "linf", "k"), False),
    "L∞ and K": (("linf", "k"), False),
    "L∞, K and temperature": (("linf", "k", "temp"), False),
    "K": (("k",), False),
    "L∞": (("linf",), False),
}


def load():
    """The 215 stocks that have every input."""
    table = rows(shared("reference/stocks/then_2015.csv"))
    names = {"m": "M", "tmax": "tmax", "linf": "Linf_mm", "k": "K", "temp": "temp_C"}
    stocks = {name: column(table, heading) for name, heading in names.items()}
    stocks["linf"] /= 10
    whole = np.isfinite(sum(stocks.values()))
    stocks["family"] = np.array([row["family"] for row in table])
    return {name: values[whole] for name, values in stocks.items()}


def left_out_errors(x, y, family):
    errors = np.empty(y.size)
    for name in set(family):
        out = family == name
        errors[out] = y[out] - x[out] @ np.linalg.lstsq(x[~out], y[~out], rcond=None)[0]
    return errors


def calibrate(stocks, predictors, inverse_tmax):
    """The factor and powers on all stocks; and the error and coverage on families that neither fit nor interval saw."""
    family = stocks["family"]
    x = np.column_stack([np.ones(family.size), *(np.log(stocks[name]) for name in predictors)])
    y = np.log(stocks["m"]) + inverse_tmax * np.log(stocks["tmax"])
    errors = left_out_errors(x, y, family)
    covered = np.empty(y.size, dtype=bool)
    for name in set(family):
        out = family == name
        sd = np.sqrt(np.mean(left_out_errors(x[~out], y[~out], family[~out]) ** 2))
        covered[out] = np.abs(errors[out]) <= Z95 * sd
    intercept, *powers = np.linalg.lstsq(x, y, rcond=None)[0]
    powers = {"tmax": -1} if inverse_tmax else dict(zip(predictors, powers, strict=True))
    return {"factor": np.exp(intercept), "powers": powers, "rmse": np.sqrt(np.mean(errors**2)), "held": covered.mean()}


def main():
    stocks = load()
    print("| Inputs | Fitted M | RMSE of ln M | 95% interval holds |\n| --- | --- | --- | --- |")
    for name, candidate in CANDIDATES.items():
        fit = calibrate(stocks, *candidate)
        terms = " ".join(f"{each}^{power:.3g}" for each, power in fit["powers"].items())
        print(f"| {name} | `{fit['factor']:.2f} {terms}` | {fit['rmse']:.3f} | {fit['held']:.1%} |")


if __name__ == "__main__":
    main()
