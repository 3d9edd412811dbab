"""Length-converted catch curves, and the selection ogive that follows from them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..findings import Finding
from . import growth
from .catch_curves import NOT_INDEPENDENT, line_results, log_or_nan
from .endings import Timeline, if_closed, if_complete
from .fit_ranges import EDGE, NEAR_LINF, POISSON_LENGTH_PAST_PEAK, before_ragged_tail, length_range, starts_too_early
from .frequencies import Classes, cumulated, not_counts, tabulate
from .lines import fit_line
from .poisson_curves import Limb, poisson_curve
from .results import Fit, Steps, Warnings
from .validation import BoolArray, FloatArray, ImpossibleValue, finite, one_of, positive, single

FAR_ABOVE_LINF, IMPOSSIBLY_ABOVE_LINF = 1.5, 2.0
"""A fish this many times L∞ is doubted, or is kept out of a mean length."""


class AgedClasses(NamedTuple):
    """Length classes with the growth curve that turns them into ages."""

    classes: Classes
    linf: float
    k: float
    t0: float

    @property
    def finite(self) -> BoolArray:
        """The classes that a fish grows out of."""
        return self.classes.closed & (self.classes.upper_bounds < self.linf - EDGE * self.classes.step)

    def age(self, length: FloatArray) -> FloatArray:
        return self.t0 - log_or_nan(1 - length / self.linf) / self.k

    @property
    def dt(self) -> FloatArray:
        """The time to grow through each class."""
        return np.where(self.finite, self.age(self.classes.upper_bounds) - self.age(self.classes.lower_bounds), np.nan)

    @property
    def left_out(self) -> dict[str, BoolArray]:
        return {"reaches L∞": ~self.finite, "plus group": ~self.classes.closed}

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.classes, self.age(self.classes.lower_bounds), self.dt, "length")

    @property
    def warnings(self) -> Warnings:
        classes = self.classes
        if classes.upper_bounds[-1] < self.linf / 2:
            text = "No fish reaches half of L∞. Check that both are in the same unit."
            return (*classes.warnings, Finding("short of linf", text))
        found = above_linf(classes.values, classes.catch, self.linf)
        return tuple({each.kind: each for each in classes.warnings + found}.values())

    def range_warnings(self, first: float | None, start: int, end: int) -> Warnings:
        return self.warnings + starts_too_early(self.timeline, first, start, end)


def above_linf(lengths: FloatArray, fish: FloatArray, linf: float) -> Warnings:
    """Warnings for many fish above L∞, and for any far above it."""
    beyond, largest = fish[lengths > linf].sum() / fish.sum(), lengths.max()
    many = Finding("above linf", f"{beyond:.0%} of the fish are longer than L∞, which may be too low.")
    far = Finding("stray length", f"The length {largest:g} is far above L∞ = {linf:g}. Is it a typo?")
    return (*[many] * bool(beyond > 0.02), *[far] * bool(largest > FAR_ABOVE_LINF * linf))


def aged_classes(
    lengths: ArrayLike, catch: ArrayLike, linf: float, k: float, t0: float = 0.0, plus_group: bool = False
) -> AgedClasses:
    linf, k = single(positive(linf, "L∞"), "L∞"), single(positive(k, "K"), "K")
    return AgedClasses(tabulate(lengths, catch, "length", plus_group), linf, k, single(finite(t0, "t0"), "t0"))


def length_catch_curve(
    lengths: ArrayLike,
    catch: ArrayLike,
    linf: float,
    k: float,
    first: float | None = None,
    last: float | None = None,
    method: str = "regression",
    t0: float = 0.0,
    plus_group: bool = False,
) -> Fit:
    """Z (1/year) from a length-frequency table and a growth curve. `t0` moves the intercept alone.

    "regression" is Pauly's ln(N/Δt) = a − Z·t, with t at the class midpoint. "poisson" is maximum likelihood on the
    counts. "cumulative" is Jones & van Zalinge's ln(ΣN) = a + (Z/K)·ln(L∞ − L), with L the class's lower bound.
    """
    fit = one_of(method, {"regression": _regression, "poisson": _poisson, "cumulative": _cumulative}, "method")
    aged = aged_classes(lengths, catch, linf, k, t0, plus_group)
    return fit(aged, *length_range(aged.classes, first, last, aged.linf), first, last)


def _regression(aged: AgedClasses, start: int, end: int, first: float | None, last: float | None) -> Fit:
    classes = aged.classes
    end = before_ragged_tail(classes, start, end) if last is None else end
    age, dt = aged.age(classes.values), aged.dt
    y = log_or_nan(classes.catch / dt)
    used = classes.span(start, end) & (classes.catch > 0)
    line = fit_line(age[used], y[used])
    steps: Steps = {
        "length": classes.values,
        "catch": classes.catch,
        "age": age,
        "Δt": dt,
        "ln(catch/Δt)": y,
        "fitted": np.where(used, line.at(age), np.nan),
        "status": classes.status(start, end, {"no fish": classes.catch == 0, **aged.left_out}),
    }

    def warnings() -> Warnings:
        return aged.range_warnings(first, start, end) + if_closed(aged.timeline, start, end)

    return Fit("z", line_results(line, -1, classes, used), lambda: steps, warnings)


def _cumulative(aged: AgedClasses, start: int, end: int, first: float | None, last: float | None) -> Fit:
    classes = aged.classes
    end = before_ragged_tail(classes, start, end) if last is None else end
    x, y = log_or_nan(aged.linf - classes.lower_bounds), np.log(cumulated(classes.catch))
    used = classes.span(start, end)
    line = fit_line(x[used], y[used])
    steps: Steps = {
        "length": classes.values,
        "catch": classes.catch,
        "ln(L∞ − L)": x,
        "ln(cumulated catch)": y,
        "fitted": np.where(used, line.at(x), np.nan),
        "status": classes.status(start, end, aged.left_out),
    }

    def warnings() -> Warnings:
        return (*aged.range_warnings(first, start, end), *if_complete(aged.timeline, start), NOT_INDEPENDENT)

    return Fit("z", line_results(line, aged.k, classes, used), lambda: steps, warnings)


def _poisson(aged: AgedClasses, near: int, end: int, first: float | None, last: float | None) -> Fit:
    classes, timeline = aged.classes, aged.timeline
    top = edge = classes.upper_bounds[end]
    if last is None and not classes.plus_group:
        # The empty classes between the largest fish and the neighbourhood of L∞ are evidence too.
        top += classes.step * math.floor((NEAR_LINF * aged.linf - edge) / classes.step + EDGE)
    late = length_range(classes, first, last, aged.linf, far=POISSON_LENGTH_PAST_PEAK)[0]
    limb = Limb(near, late, end, empty_time=float(np.ptp(aged.age(np.array([edge, top])))))
    curve = poisson_curve(timeline, limb, first is None, last is None)
    steps: Steps = {
        "length": classes.values,
        "catch": classes.catch,
        "age at lower bound": timeline.entry,
        "Δt": timeline.dt,
        "fitted catch": curve.catch,
        "status": classes.status(curve.start, curve.end, aged.left_out),
    }

    def warnings() -> Warnings:
        return aged.range_warnings(first, near, end) + curve.warnings() + not_counts(classes.catch)

    return Fit("z", curve.results, lambda: steps, warnings)


def selection_ogive(
    lengths: ArrayLike,
    catch: ArrayLike,
    linf: float,
    k: float,
    first: float | None = None,
    last: float | None = None,
    t0: float = 0.0,
    plus_group: bool = False,
) -> Fit:
    """The lengths at which the gear keeps 50%, 75% and 95% of the fish (Pauly 1984).

    Below the fit range, the share kept is the catch over what the catch curve, carried backward, predicts. The line
    ln(1/share − 1) = a − b·t goes through the shares between 0 and 1.
    """
    curve = length_catch_curve(lengths, catch, linf, k, first, last, t0=t0, plus_group=plus_group)
    aged = aged_classes(lengths, catch, linf, k, t0, plus_group)
    classes, age = aged.classes, aged.age(aged.classes.values)
    below = classes.values < curve["first"]
    share = np.full(below.size, np.nan)
    share[below] = (classes.catch / aged.dt)[below] * np.exp(curve.value * age[below] - curve["intercept"])
    used = (share > 0) & (share < 1)
    if used.sum() < 3:
        raise ImpossibleValue("the ogive needs three partly selected classes below the fit range")
    logit = log_or_nan(np.divide(1 - share, share, out=np.full(below.size, np.nan), where=used))
    line = fit_line(age[used], logit[used])
    if line.slope >= 0:
        raise ImpossibleValue("the share of fish kept does not rise with length")
    ages = {p: (line.intercept + math.log(p / (100 - p))) / -line.slope for p in (50, 75, 95)}
    results = {f"l{p}": float(growth.length_at(t, aged.linf, aged.k, aged.t0)) for p, t in ages.items()}
    results |= {f"t{p}": t for p, t in ages.items()} | {"r2": line.r2, "n": line.n}
    steps: Steps = {
        "length": classes.values,
        "catch": classes.catch,
        "age": age,
        "share kept": share,
        "ln(1/share − 1)": logit,
        "status": np.where(used, "used", np.where(below, "share is not between 0 and 1", "fully selected")),
    }
    return Fit("l50", results, lambda: steps, lambda: curve.warnings)
