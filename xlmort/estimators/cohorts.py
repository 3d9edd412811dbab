"""F at each age or length, worked backward from the oldest fish: cohort analysis and virtual population analysis."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .fit_ranges import length_range, position
from .frequencies import Classes, cumulated, tabulate
from .length_curves import aged_classes
from .results import Fit, Steps
from .roots import solve
from .validation import FloatArray, between, one_of, positive, require, single


def _approximate(survivors: float, catch: float, m_dt: float) -> float:
    """Numbers entering a class, with the whole catch taken half way through it (Pope 1972; Jones 1984)."""
    h = math.exp(m_dt / 2)
    return (survivors * h + catch) * h


def _exact(survivors: float, catch: float, m_dt: float) -> float:
    """Numbers entering a class, from the catch equation C/N2 = (F/Z)(e^(Z·Δt) − 1) (Gulland 1965)."""
    if catch == 0:
        return survivors * math.exp(m_dt)
    share = catch / survivors
    f_dt = solve(
        lambda f: f / (f + m_dt) * np.expm1(f + m_dt) - share,
        0.0,
        math.log1p(share) * 1.001,
        failure="the catch equation has no solution",
    )
    return survivors * math.exp(f_dt + m_dt)


def _backward(catch: FloatArray, m_dt: FloatArray, terminal_numbers: float, exact: bool) -> FloatArray:
    require(m_dt.sum() < 300, "M is too high for the time that these classes span")
    numbers = np.full(catch.size, terminal_numbers)
    for i in reversed(range(catch.size - 1)):
        numbers[i] = (_exact if exact else _approximate)(numbers[i + 1], catch[i], m_dt[i])
    return numbers


def _fit(name: str, classes: Classes, end: int, columns: dict[str, FloatArray]) -> Fit:
    """The headline is F from the largest catch upward, weighted by the mean numbers in each class."""
    peak = int(classes.catch[: end + 1].argmax())
    f = float(np.average(columns["F"][peak:], weights=columns["mean number"][peak:]))
    results = {"f": f, "fmax": columns["F"].max(), "recruits": columns["number entering"][0], "n": end + 1}
    beyond = "in the plus group" if name == "length" else "after the last age"
    margins = (0, classes.values.size - 1 - end)
    steps: Steps = {
        name: classes.values,
        "catch": classes.catch,
        **{heading: np.pad(column, margins, constant_values=np.nan) for heading, column in columns.items()},
        "status": classes.status(0, end, {beyond: np.arange(classes.values.size) > end}),
    }
    limits = {"first": classes.values[0], "last": classes.values[end]}
    return Fit("f", results | limits, lambda: steps, classes.warnings)


def age_cohort(
    ages: ArrayLike,
    catch: ArrayLike,
    m: float,
    terminal_f: float,
    last: float | None = None,
    method: str = "pope",
    plus_group: bool = False,
) -> Fit:
    """F (1/year) and numbers at each age of one year class, by Pope's cohort analysis or by "vpa"."""
    exact = one_of(method, {"pope": False, "vpa": True}, "method")
    m, terminal_f = single(positive(m, "M"), "M"), single(positive(terminal_f, "the terminal F"), "the terminal F")
    classes = tabulate(ages, catch, "age", plus_group)
    end = classes.values.size - 1 if last is None else position(classes, last, "last")
    caught, dt = classes.catch[: end + 1], classes.step
    require(caught[-1] > 0, "the last age must have a catch")
    terminal_z = terminal_f + m
    dying = -math.expm1(-terminal_z * dt) if classes.closed[end] else 1.0
    numbers = _backward(caught, np.full(caught.size, m * dt), caught[-1] / (terminal_f / terminal_z * dying), exact)
    f = np.append(np.maximum(np.log(numbers[:-1] / numbers[1:]) / dt - m, 0), terminal_f)
    deaths = np.append(-np.diff(numbers), numbers[-1] * dying)
    return _fit("age", classes, end, {"number entering": numbers, "F": f, "mean number": deaths / (f + m)})


def length_cohort(
    lengths: ArrayLike,
    catch: ArrayLike,
    linf: float,
    k: float,
    m: float,
    terminal_e: float = 0.5,
    last: float | None = None,
    method: str = "jones",
    a: float | None = None,
    b: float = 3.0,
    plus_group: bool = False,
) -> Fit:
    """F (1/year) and numbers at length in a steady stock, by Jones's cohort analysis or by "vpa".

    Class `last` takes in every larger fish, and has F/Z = `terminal_e`. By default it is the last class below
    90% of L∞, or the table's own plus group. With weight = a·Lᵇ, the steps also give biomass and yield.
    """
    exact = one_of(method, {"jones": False, "vpa": True}, "method")
    m = single(positive(m, "M"), "M")
    terminal_e = single(between(terminal_e, 0, 1, "the terminal F/Z"), "the terminal F/Z")
    aged = aged_classes(lengths, catch, linf, k, plus_group=plus_group)
    classes = aged.classes
    if last is not None:
        end = position(classes, last, "last")
    else:
        end = length_range(classes, classes.values[0], None, aged.linf)[1]
        end += classes.plus_group and end == classes.values.size - 2
    require(classes.lower_bounds[end] < aged.linf, "the last class must begin below L∞")
    caught = np.append(classes.catch[:end], cumulated(classes.catch)[end])
    numbers = _backward(caught, m * aged.dt[:end], caught[-1] / terminal_e, exact)
    deaths = -np.diff(numbers, append=0)
    mean_numbers = (deaths - caught) / m
    columns = {"number entering": numbers, "F": caught / mean_numbers, "F/Z": caught / deaths}
    columns["mean number"] = mean_numbers
    if a is not None:
        midpoints = np.append(classes.values[:end], (classes.lower_bounds[end] + aged.linf) / 2)
        weight = single(positive(a, "a"), "a") * midpoints ** single(positive(b, "b"), "b")
        columns |= {"mean weight": weight, "mean biomass": mean_numbers * weight, "yield": caught * weight}
    return _fit("length", classes, end, columns)
