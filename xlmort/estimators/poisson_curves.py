"""The Poisson catch curve on a table: where it starts and ends, and what its shape gives away."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from ..findings import Finding
from . import endings
from .endings import Ending, Timeline
from .fit_ranges import earlier_start
from .lines import fit_line
from .poisson import PoissonCurve, fit_poisson
from .student import t_quantile
from .validation import FloatArray, ImpossibleValue

VAGUE, STARVED = 0.5, 0.75
"""A fit is called vague, and its range starved, if its 95% interval reaches further than this share of Z either way."""
NARROWER = 0.75
"""An earlier range takes the place of a starved one if its interval, as a share of Z, is at most this part as wide."""
THIN, MUCH_SCATTER = 0.1, 3
"""A range with under this share of the fish, and over this dispersion, always gives way to an earlier one."""
BEND, BEND_BY_CHANCE = 2.17, 0.03
"""The standard errors by which a curve must bend to be called bent, and how often chance bends it so far."""
FEW_FISH = Finding("few fish", "Fewer than 50 fish are in the fit range, so Z is poorly known.")
SCATTERED = Finding(
    "scatter", "The catch scatters more than chance allows. Recruitment, Z or selection may not be steady."
)
WIDE = Finding("wide", "Z is poorly known: its interval reaches over half of it either way.")
STEEPENS = Finding(
    "steepens",
    "The curve steepens toward the old fish. The gear may miss them (domed selection), so that Z runs high; or it "
    "misses the youngest that were fitted; or recruitment has changed.",
)
FLATTENS = Finding(
    "flattens",
    "The curve flattens toward the old fish. Errors in their ages would do that, so that Z runs low; so would a rise "
    "in Z, or a change in recruitment.",
)


class Limb(NamedTuple):
    """The classes that may be fitted, by position, and the empty stretch that follows them."""

    near: int
    """Where the textbook methods start."""
    start: int
    end: int
    empty_classes: int = 0
    empty_time: float = 0.0
    """Classes with no fish are evidence too. They are given as a number of classes, or as the time that they span."""


class Fitted(NamedTuple):
    results: dict[str, float]
    catch: FloatArray
    """The fitted catch of each class; NaN outside the range."""
    start: int
    end: int
    warnings: Callable[[], tuple[Finding, ...]]


def poisson_curve(timeline: Timeline, limb: Limb, choose_start: bool, choose_end: bool) -> Fitted:
    """Fit a limb. Where the user did not set them, the data decide whether it starts earlier and how it ends."""
    classes = timeline.classes
    reaches_end = limb.end == classes.values.size - 1
    how = endings.ending(timeline, limb.near) if reaches_end else "runs out"
    if choose_end and how != "runs out":
        limb = Limb(limb.near, limb.start, limb.end - (how == "unmarked plus group"))
    starts = [limb.start, earlier_start(timeline, limb.near, limb.start, limb.end)] if choose_start else [limb.start]
    start, curve = _unstarved(timeline, limb, starts)
    catch = classes.catch[start : limb.end + 1]
    fitted = np.full(classes.values.size, np.nan)
    fitted[start : limb.end + 1] = curve.fitted[: catch.size]
    results = {
        "z": curve.z,
        "se": curve.se,
        "lower": max(0.0, curve.z - curve.reach),
        "upper": curve.z + curve.reach,
        "n": catch.size,
        "df": curve.df,
        "fish": catch.sum(),
        "dispersion": curve.dispersion,
        "first": classes.values[start],
        "last": classes.values[limb.end],
        "share": catch.sum() / classes.catch.sum(),
    }

    def warnings() -> tuple[Finding, ...]:
        return (
            *endings.finding(timeline, _worth_saying(how, limb, choose_end), _consequence(how, choose_end)),
            *_bend(timeline, limb),
            *[FEW_FISH] * bool(catch.sum() < 50),
            *[WIDE] * bool(catch.sum() >= 50 and curve.reach > VAGUE * curve.z),
            *[SCATTERED] * (curve.dispersion > MUCH_SCATTER),
        )

    return Fitted(results, fitted, start, limb.end, warnings)


def _worth_saying(how: Ending, limb: Limb, choose_end: bool) -> Ending:
    """A user who ends the range where the table ends knows that it is cut short."""
    return "runs out" if how == "cut short" and not choose_end and not limb.empty_classes else how


def _consequence(how: Ending, choose_end: bool) -> str:
    if choose_end:
        return "The fit ends there." if how == "cut short" else "It was left out of the fit."
    return "The range that you gave takes its catch as it stands, so Z is off; end the range earlier."


def _fit_from(start: int, timeline: Timeline, limb: Limb) -> PoissonCurve:
    if start > limb.end:
        raise ImpossibleValue("the fit range must hold fish in at least two classes")
    entry, dt, catch = timeline.part(start, limb.end)
    entry = np.append(entry, entry[-1] + dt[-1] * np.arange(1, limb.empty_classes + 1))
    dt, catch = np.append(dt, np.full(limb.empty_classes, dt[-1])), np.append(catch, np.zeros(limb.empty_classes))
    return fit_poisson(entry, dt, catch, float(entry[-1] + dt[-1] + limb.empty_time))


def _unstarved(timeline: Timeline, limb: Limb, starts: list[int]) -> tuple[int, PoissonCurve]:
    """The fit from the first start; or from the second, if the first is starved and the second does better."""
    fit = partial(_fit_from, timeline=timeline, limb=limb)
    late, early = starts[0], starts[-1]
    try:
        curve = fit(late)
    except ImpossibleValue:
        return early, fit(early)
    thin = (
        curve.dispersion > MUCH_SCATTER and timeline.part(late, limb.end)[2].sum() < THIN * timeline.classes.catch.sum()
    )
    if early < late and (thin or curve.reach > STARVED * curve.z):
        with suppress(ImpossibleValue):
            other = fit(early)
            if thin or other.reach / other.z <= NARROWER * curve.reach / curve.z:
                return early, other
    return late, curve


def _bend(timeline: Timeline, limb: Limb) -> tuple[Finding, ...]:
    """The score test for a term in age² over the whole limb, against the scatter that is left once it may bend."""
    entry, dt, catch = timeline.part(limb.near, limb.end)
    try:
        age, fitted = entry + dt / 2, _fit_from(limb.near, timeline, limb).fitted[: catch.size]
    except ImpossibleValue:
        return ()
    judged = fitted >= 1
    age, catch, fitted, df = age[judged], catch[judged], fitted[judged], int(judged.sum()) - 3
    if df < 1:
        return ()
    square = age**2 - fit_line(age, age**2, fitted).at(age)
    score = float((catch - fitted) @ square / np.sqrt(fitted @ square**2))
    excess = max(0.0, (float(((catch - fitted) ** 2 / fitted).sum()) - score**2) / df - 1)
    if score**2 <= BEND**2 + excess * t_quantile(float(df), 1 - BEND_BY_CHANCE / 2) ** 2:
        return ()
    return (STEEPENS if score < 0 else FLATTENS,)
