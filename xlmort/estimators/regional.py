"""Fitting one's own equation for M to a set of stocks, as Pauly, Djabali, Srinath and Xiao did."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from .results import Fit, Steps, interval, t95
from .validation import FloatArray, ImpossibleValue, WrongKind, finite, non_negative, one_of, positive, require

MOST_PREDICTORS = 6
_POLISHING = 20
Curve = Callable[[FloatArray, FloatArray], FloatArray]


class Model(NamedTuple):
    curve: Curve
    """The response, from the coefficients and a table of predictors. It must accept complex coefficients."""
    names: tuple[str, ...]
    """The coefficients; "b" stands for one per predictor."""
    centred: bool = True
    """Whether R² and F compare the fit with the mean. If not, they compare it with zero, as the papers do."""
    on_logs: bool = False


MODELS = {
    "loglinear": Model(lambda p, x: p[0] + np.log10(x) @ p[1:], ("a", "b"), on_logs=True),
    "power": Model(lambda p, x: p[0] * np.exp(np.log(x) @ p[1:]), ("a", "b")),
    "linear": Model(lambda p, x: p[0] + x @ p[1:], ("a", "b")),
    "origin": Model(lambda p, x: x @ p, ("b",), centred=False),
    "xiao-age": Model(lambda p, x: p[0] / (x[:, 0] + p[1]) - p[2], ("alpha", "beta", "fishing"), centred=False),
    "xiao-age-no-f": Model(lambda p, x: p[0] / (x[:, 0] + p[1]), ("alpha", "beta"), centred=False),
    "xiao-age-no-beta": Model(lambda p, x: p[0] / x[:, 0] - p[1], ("alpha", "fishing"), centred=False),
    "xiao-age-simple": Model(lambda p, x: p[0] / x[:, 0], ("alpha",), centred=False),
    "xiao-growth": Model(lambda p, x: p[0] * x[:, 0] - p[1], ("b", "fishing")),
    "xiao-growth-no-f": Model(lambda p, x: p[0] * x[:, 0], ("b",), centred=False),
}
SUBMODELS = {
    "age": [
        ("xiao-age-no-f", "xiao-age"),
        ("xiao-age-no-beta", "xiao-age"),
        ("xiao-age-simple", "xiao-age-no-f"),
        ("xiao-age-simple", "xiao-age-no-beta"),
    ],
    "growth": [("xiao-growth-no-f", "xiao-growth")],
}


def _predictors(x: ArrayLike, form: str) -> FloatArray:
    check = finite if form in ("linear", "origin") else positive
    return check(x, "each predictor")


def _gradient(curve: Curve, p: FloatArray, x: FloatArray) -> FloatArray:
    """Derivatives by the complex step, which are exact to rounding."""
    return np.column_stack([np.imag(curve(p + 1e-30j * move, x)) / 1e-30 for move in np.eye(p.size)])


def _coefficients(form: str, x: FloatArray, y: FloatArray, count: int) -> FloatArray:
    curve = MODELS[form].curve
    if form == "power":
        start = _coefficients("loglinear", x, np.log10(y), count)
        start[0] = 10 ** start[0]
    elif form in ("xiao-age", "xiao-age-no-f"):
        start = np.append(_coefficients("xiao-age-simple", x, y, 1), np.zeros(count - 1))
    else:
        return np.linalg.lstsq(_gradient(curve, np.zeros(count), x), y, rcond=None)[0].astype(np.float64)

    from scipy.optimize import least_squares

    found = least_squares(
        lambda p: curve(p, x) - y, start, lambda p: _gradient(curve, p, x), method="lm", xtol=1e-14, ftol=1e-14
    )
    if not found.success or (form != "power" and found.x[1] <= -x.min()):
        raise ImpossibleValue(f"the {form} model does not settle on these stocks; try a simpler one")
    # The search stops when the sum of squares does, which leaves the coefficients with half of their digits.
    p = found.x
    for _ in range(_POLISHING):
        p = p + np.linalg.lstsq(_gradient(curve, p, x), y - curve(p, x), rcond=None)[0]
    return np.asarray(p if np.allclose(p, found.x, 1e-3, 1e-6) else found.x)


class Regression(NamedTuple):
    model: Model
    m: FloatArray
    x: FloatArray
    y: FloatArray
    names: list[str]
    coefficients: FloatArray
    covariance: FloatArray
    residuals: FloatArray
    df: int

    @property
    def rss(self) -> float:
        return float(self.residuals @ self.residuals)

    def as_m(self, y: FloatArray) -> FloatArray:
        return 10**y if self.model.on_logs else y


def _regress(m: ArrayLike, predictors: ArrayLike, form: str) -> Regression:
    model = one_of(form, MODELS, "form")
    m, x = positive(m, "each M"), _predictors(predictors, form)
    x = x[:, None] if x.ndim == 1 else x
    if m.ndim != 1 or x.ndim != 2 or len(x) != m.size:
        raise WrongKind("the predictors must have one row for each M")
    most = 1 if form.startswith("xiao") else MOST_PREDICTORS
    if not 1 <= x.shape[1] <= most:
        raise WrongKind(f"the {form} form takes at most {most} columns of predictors; there are {x.shape[1]}")
    slopes = [f"b{i + 1}" for i in range(x.shape[1])]
    names = [each for name in model.names for each in (slopes if name == "b" else [name])]
    df = m.size - len(names)
    require(df > 0, f"{len(names)} coefficients need more than {len(names)} stocks")
    require(np.ptp(m) > 0, "every stock has the same M")
    y = np.log10(m) if model.on_logs else m
    p = _coefficients(form, x, y, len(names))
    gradient = _gradient(model.curve, p, x)
    scale = np.linalg.norm(gradient, axis=0)
    if not scale.all() or np.linalg.cond(gradient / scale) > 1e9:
        raise ImpossibleValue("a predictor is constant or repeats the others, so the coefficients cannot be told apart")
    residuals = y - model.curve(p, x)
    inverse = np.linalg.pinv(gradient / scale) / scale[:, None]
    return Regression(model, m, x, y, names, p, inverse @ inverse.T * (residuals @ residuals) / df, residuals, df)


def fit_equation(m: ArrayLike, predictors: ArrayLike, form: str = "loglinear") -> Fit:
    """Least squares of M on one row of predictors per stock. The headline is R².

    "loglinear": log10 M = a + Σ b·log10 x. "power": M = a·Π x^b, fitted on M itself. "linear": M = a + Σ b·x.
    "origin": the same without a. "xiao-age": M = α/(T + β) − F. "xiao-growth": M = b1·K − F, with b1 = 1/γ.
    R², F, Durbin–Watson and the residuals are on the scale of the fit; MAE and MAPE (%) are always on M.
    """
    from scipy.special import fdtrc

    fit = _regress(m, predictors, form)
    total = float(((fit.y - fit.y.mean() * fit.model.centred) ** 2).sum())
    explained_df = len(fit.names) - fit.model.centred
    fitted = fit.as_m(fit.y - fit.residuals)
    results: dict[str, float] = {}
    for name, value, variance in zip(fit.names, fit.coefficients, np.diag(fit.covariance), strict=True):
        results |= {name: value, **interval(value, math.sqrt(variance), fit.df, f"{name}_")}
    results |= {"r2": 1 - fit.rss / total, "n": fit.m.size, "df": fit.df, "rss": fit.rss}
    results |= {"sd": math.sqrt(fit.rss / fit.df), "mae": np.abs(fit.m - fitted).mean()}
    results["mape"] = 100 * np.abs(1 - fitted / fit.m).mean()
    withheld = dict.fromkeys(["f", "p", "dw"], "the fit is exact, so there are no residuals to test")
    if fit.rss > 1e-24 * total:
        f = max(total - fit.rss, 0) / explained_df / (fit.rss / fit.df)
        results |= {"f": f, "p": fdtrc(explained_df, fit.df, f), "dw": (np.diff(fit.residuals) ** 2).sum() / fit.rss}
        withheld = {}
    steps: Steps = {"M": fit.m, "fitted M": fitted, "residual": fit.residuals, "status": ["used"] * fit.m.size}
    text = "This R² is measured from zero, not from the mean, and cannot be compared with a centred one."
    return Fit("r2", results, lambda: steps, () if fit.model.centred else (Finding("uncentred", text),), withheld)


def predict(m: ArrayLike, predictors: ArrayLike, stock: ArrayLike, form: str = "loglinear") -> Fit:
    """M of a new stock from the fitted equation, with its 95% prediction interval. "se" is on the scale of the fit."""
    fit = _regress(m, predictors, form)
    new = _predictors(stock, form).reshape(1, -1)
    if new.size != fit.x.shape[1]:
        raise WrongKind(f"the new stock needs {fit.x.shape[1]} predictors; it has {new.size}")
    y = fit.model.curve(fit.coefficients, new)[0]
    gradient = _gradient(fit.model.curve, fit.coefficients, new)[0]
    se = math.sqrt(fit.rss / fit.df + gradient @ fit.covariance @ gradient)
    lower, value, upper = fit.as_m(y + t95(fit.df) * se * np.array([-1, 0, 1]))
    positive(value, "the predicted M")
    low, high = fit.x.min(axis=0), fit.x.max(axis=0)
    outside = (new[0] < low) | (new[0] > high)
    warnings = tuple(
        Finding("implausible", f"Predictor {i + 1} lies outside the stocks fitted.") for i in np.flatnonzero(outside)
    )
    steps: Steps = {"predictor": np.arange(1, new.size + 1), "new stock": new[0], "lowest": low, "highest": high}
    return Fit("m", {"m": value, "se": se, "lower": lower, "upper": upper, "n": fit.m.size}, lambda: steps, warnings)


def extra_sum_of_squares(rss1: ArrayLike, df1: ArrayLike, rss2: ArrayLike, df2: ArrayLike) -> FloatArray:
    """F for a submodel (1) against the fuller model (2), from their residual sums of squares and degrees of freedom.

    >>> print(round(extra_sum_of_squares(0.0018290, 18, 0.0017325, 17), 3))
    0.947
    """
    rss1, rss2, df1, df2 = positive(rss1, "RSS1"), positive(rss2, "RSS2"), positive(df1, "df1"), positive(df2, "df2")
    require(df1 > df2, "the submodel comes first, so df1 must be above df2", df1)
    return non_negative(rss1 - rss2, "RSS1 − RSS2") / (df1 - df2) / (rss2 / df2)


def extra_sum_of_squares_p(rss1: ArrayLike, df1: ArrayLike, rss2: ArrayLike, df2: ArrayLike) -> FloatArray:
    """The P value of that F. A large P says that the submodel is enough."""
    from scipy.special import fdtrc

    f = extra_sum_of_squares(rss1, df1, rss2, df2)
    return fdtrc(np.subtract(df1, df2), df2, f)


def xiao_tests(m: ArrayLike, predictor: ArrayLike, model: str = "age") -> Steps:
    """Each submodel of one of Xiao's two models, tested against the model that has one coefficient more."""
    rows = []
    for simple, full in one_of(model, SUBMODELS, "model"):
        less, more = _regress(m, predictor, simple), _regress(m, predictor, full)
        sums = max(less.rss, more.rss), less.df, more.rss, more.df
        rows.append((simple, full, *sums, extra_sum_of_squares(*sums), extra_sum_of_squares_p(*sums)))
    headings = ["submodel", "against", "submodel RSS", "submodel df", "RSS", "df", "F", "P"]
    return dict(zip(headings, zip(*rows, strict=True), strict=True))
