"""Fits the constants of RECOMMENDED_M and scores it, leaving out one family at a time.

Run with `python -m tests.evidence.calibration`. It needs ../shared/reference/stocks/then_2015.csv (Then et al. 2015).
With `--offsets` it prints xlmort/estimators/family-offsets.csv.
"""

import sys

import numpy as np
from scipy.optimize import minimize_scalar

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
    stocks["species"] = np.array([f"{row['genus']} {row['species']}" for row in table])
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


BY_FAMILY = {"L∞ and K": ("linf", "k"), "K": ("k",), "L∞": ("linf",)}


def mixed_model(x, y, family):
    """The fixed coefficients, and each family's shrunken offset, by restricted maximum likelihood."""
    names, position = np.unique(family, return_inverse=True)
    member, size = np.eye(names.size)[position], np.bincount(position)

    def fit(ratio):  # of the variance between families to that within them
        shrink = ratio / (1 + ratio * size)
        weighted = x - member @ (shrink[:, None] * (member.T @ x))
        coefficients = np.linalg.solve(weighted.T @ x, weighted.T @ y)
        residuals = y - x @ coefficients
        offsets = shrink * (member.T @ residuals)
        squares = residuals @ (residuals - member @ offsets)
        misfit = (y.size - x.shape[1]) * np.log(squares) + np.log1p(ratio * size).sum()
        return misfit + np.linalg.slogdet(weighted.T @ x)[1], coefficients, dict(zip(names, offsets, strict=True))

    return fit(minimize_scalar(lambda ratio: fit(ratio)[0], bounds=(0, 10), method="bounded").x)[1:]


def calibrate_by_family(stocks, predictors):
    """As `calibrate`, but on species that were left out. One whose family is then unknown takes the general rule."""
    family, y = stocks["family"], np.log(stocks["m"])
    x = np.column_stack([np.ones(y.size), *(np.log(stocks[name]) for name in predictors)])
    general = left_out_errors(x, y, stocks["species"])
    errors = general.copy()
    for name in set(stocks["species"]):
        out = stocks["species"] == name
        coefficients, offsets = mixed_model(x[~out], y[~out], family[~out])
        if family[out][0] in offsets:
            errors[out] = y[out] - x[out] @ coefficients - offsets[family[out][0]]
    (intercept, *powers), offsets = mixed_model(x, y, family)
    rmse = np.sqrt(np.mean(errors**2))
    return {
        "factor": np.exp(intercept),
        "powers": dict(zip(predictors, powers, strict=True)),
        "offsets": offsets,
        "rmse": rmse,
        "general": np.sqrt(np.mean(general**2)),
        "held": np.mean(np.abs(errors) <= Z95 * rmse),
    }


def main():
    stocks = load()
    by_family = {name: calibrate_by_family(stocks, predictors) for name, predictors in BY_FAMILY.items()}
    if "--offsets" in sys.argv:
        print("family,linf_and_k,k,linf")
        for family in sorted(set(stocks["family"])):
            print(family, *(f"{fit['offsets'][family]:.3f}" for fit in by_family.values()), sep=",")
        return
    print("| Inputs | RMSE of ln M | With the family | 95% interval holds |\n| --- | --- | --- | --- |")
    for name, fit in by_family.items():
        print(f"| {name} | {fit['general']:.3f} | {fit['rmse']:.3f} | {fit['held']:.1%} |")
    print()
    print("| Inputs | Fitted M | RMSE of ln M | 95% interval holds |\n| --- | --- | --- | --- |")
    for name, candidate in CANDIDATES.items():
        fit = calibrate(stocks, *candidate)
        terms = " ".join(f"{each}^{power:.3g}" for each, power in fit["powers"].items())
        print(f"| {name} | `{fit['factor']:.2f} {terms}` | {fit['rmse']:.3f} | {fit['held']:.1%} |")


if __name__ == "__main__":
    main()
