"""How a table ends: where the fish run out, cut short while it still has fish, or in a plus group with no plus."""

import math
from typing import Literal, NamedTuple

import numpy as np

from ..findings import Finding
from .frequencies import Classes
from .poisson import expected_catch, likeliest_z, log_likelihood, scatter
from .validation import FloatArray

EVIDENCE = 4.0
"""The gain in log-likelihood that shows a table to be cut short. It is about the number of fish that are missing."""
MATTERS = 1.005
"""A cut that moves Z by less than this factor is let be."""
FOREVER = 40
"""So many times the mean age past the last class, no fish is left."""
PLUS_ERRORS = 2.0
"""The standard deviations by which a class must stand above the curve to pass for a plus group."""
FISH_IN_SHARES = 100
"""Catches that are not whole numbers are judged as if they came from at least this many fish."""

Ending = Literal["runs out", "cut short", "unmarked plus group"]


class Timeline(NamedTuple):
    """Classes, with the age at which a fish enters each and the time that it spends there."""

    classes: Classes
    entry: FloatArray
    dt: FloatArray
    noun: str
    """ "age" or "length"."""

    @classmethod
    def of_ages(cls, classes: Classes) -> "Timeline":
        return cls(classes, classes.values - classes.values[0], np.full(classes.values.size, classes.step), "age")

    def part(self, start: int, end: int) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Time at entry counted from class `start`, time in class, and catch, up to class `end`."""
        used = slice(start, end + 1)
        return self.entry[used] - self.entry[start], self.dt[used], self.classes.catch[used]


def ending(timeline: Timeline, start: int) -> Ending:
    """Whether the decline from class `start` on is likelier to have been cut off than to have run out of fish."""
    classes = timeline.classes
    entry, dt, catch = timeline.part(start, classes.values.size - 1)
    if classes.plus_group or np.isnan(dt).any() or np.count_nonzero(catch) < 2:
        return "runs out"
    if (catch % 1).any():
        catch = catch * max(1, FISH_IN_SHARES / classes.catch.sum())
    closed = float(entry[-1] + dt[-1])
    endless = closed + FOREVER * float((entry + dt / 2) @ catch / catch.sum())
    z_closed, z_endless = likeliest_z(entry, dt, catch, closed), likeliest_z(entry, dt, catch, endless)
    gain = log_likelihood(entry, dt, catch, closed, z_closed) - log_likelihood(entry, dt, catch, endless, z_endless)
    if z_closed and (dispersion := scatter(catch, expected_catch(entry, dt, catch, closed, z_closed))[0]) > 1:
        gain *= math.log(dispersion) / (dispersion - 1)  # fish that come in clumps leave more classes empty
    if gain < EVIDENCE or z_endless < MATTERS * z_closed:
        return "runs out"
    return "unmarked plus group" if _holds_the_rest(entry, dt, catch) else "cut short"


def _holds_the_rest(entry: FloatArray, dt: FloatArray, catch: FloatArray) -> bool:
    """Whether the last catch is nearer to that of all older fish than to its own, by the curve through the others."""
    others = entry[:-1], dt[:-1], catch[:-1], float(entry[-1])
    if np.count_nonzero(catch[:-1]) < 2 or not (z := likeliest_z(*others)):
        return False
    rest = catch[:-1].sum() / math.expm1(min(z * entry[-1], 700))
    own = rest * -math.expm1(-z * dt[-1])
    dispersion = scatter(catch[:-1], expected_catch(*others, z))[0]
    return bool(catch[-1] > max(math.sqrt(own * rest), own + PLUS_ERRORS * math.sqrt(own * dispersion)))


def finding(timeline: Timeline, how: Ending, consequence: str) -> tuple[Finding, ...]:
    """The warning for an ending, if it needs one. `consequence` says what it did to the method in hand."""
    last, noun = timeline.classes.values[-1], timeline.noun
    if how == "unmarked plus group":
        text = f'The last {noun}, {last:g}, has so many fish that it looks like a plus group; if so, write "{last:g}+".'
    elif how == "cut short":
        causes = "the gear misses older fish" if noun == "age" else "the gear misses larger fish, or L∞ is too high"
        text = f"The table stops at {noun} {last:g} while it still has fish: it was cut short, or {causes}."
    else:
        return ()
    return (Finding(how, f"{text} {consequence}"),)


def if_complete(timeline: Timeline, start: int) -> tuple[Finding, ...]:
    """The warning for a method that takes it that the table holds every older fish."""
    how = ending(timeline, start)
    return finding(timeline, how, "This method takes it that there are no older fish, so Z runs high.")


def if_closed(timeline: Timeline, start: int, end: int) -> tuple[Finding, ...]:
    """The warning for a method that needs no older fish, but takes class `end` to hold only its own."""
    if end < timeline.classes.values.size - 1 or ending(timeline, start) != "unmarked plus group":
        return ()
    return finding(timeline, "unmarked plus group", "It was fitted as an ordinary class, so Z runs low.")
