"""Length samples with their dates: a row for each length and a column for each date."""

import datetime
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .frequencies import Classes, tabulate
from .validation import FloatArray, ImpossibleValue, MissingInput, WrongKind, non_negative

DAY_ZERO = datetime.date(1899, 12, 30)
"""The day from which spreadsheets count."""

MOST_DATES, MOST_IN_A_YEAR = 72, 30
_DAY_NUMBERS_FROM, _YEARS_FROM = 3000, 1800
P = ParamSpec("P")
T = TypeVar("T")


class Dated(NamedTuple):
    classes: Classes
    """Of all the samples together."""
    counts: FloatArray
    """A row for each sample that has fish, in order of date, and a column for each class."""
    times: FloatArray


def in_years(dates: ArrayLike) -> FloatArray:
    """Dates as years with a fraction. They may be that already, or a spreadsheet's day numbers, dates, or ISO text.

    >>> in_years(["2023-01-01", "2024-07-02"]).tolist(), in_years([45475]).tolist()
    ([2023.0, 2024.5], [2024.5])
    """
    given = np.atleast_1d(np.asarray(dates)).ravel()
    if given.dtype.kind in "iuf":
        numbers = given.astype(np.float64)
        known = numbers[~np.isnan(numbers)]
        if not known.size or (known < _DAY_NUMBERS_FROM).all():
            if known.size > 1 and not (known % 1).any() and known.min() < _YEARS_FROM:
                raise WrongKind("the dates look like months or sample numbers; give dates, or years such as 2021.45")
            return numbers
        if known.min() < _DAY_NUMBERS_FROM or known.max() > 110_000:
            raise ImpossibleValue("the dates must be all dates, or all years such as 2021.45")
        days = np.datetime64(DAY_ZERO) + np.nan_to_num(numbers).astype(np.int64)
        return np.where(np.isnan(numbers), np.nan, in_years(days))
    try:
        days = given.astype("datetime64[D]")
    except (TypeError, ValueError):
        raise WrongKind("the dates must be dates, text such as 2021-06-15, or years such as 2021.45") from None
    year = days.astype("datetime64[Y]")
    years: FloatArray = 1970 + year.astype(np.int64) + (days - year) / ((year + 1).astype(days.dtype) - year)
    return years


def as_day_numbers(years: FloatArray) -> FloatArray:
    """Years with a fraction as a spreadsheet's dates, to within a day."""
    return (36526 + (years - 2000) * 365.25).round(2)


def dated(lengths: ArrayLike, catch: ArrayLike, dates: ArrayLike | None, plus_group: bool = False) -> Dated:
    """With no `dates`, the columns are added into one sample."""
    lengths, catch = non_negative(lengths, "each length"), non_negative(catch, "each catch")
    if catch.ndim not in (1, 2):
        raise WrongKind("catch must have a row for each length and a column for each date")
    catch = catch if catch.ndim == 2 else catch[:, None]
    classes = tabulate(lengths, catch.sum(axis=1), "length", plus_group)
    if dates is None:
        return Dated(classes, classes.catch[None], np.zeros(1))
    times, caught = in_years(dates), catch.sum(axis=0) > 0
    if times.size != caught.size:
        raise WrongKind(f"each column of the catch needs its date; there are {caught.size} and {times.size}")
    if (lacking := caught & ~np.isfinite(times)).any():
        raise MissingInput(f"sample {lacking.argmax() + 1} has fish but no date")
    order = np.flatnonzero(caught)[times[caught].argsort(kind="stable")]
    counts = np.zeros((classes.values.size, order.size))
    np.add.at(
        counts,
        np.rint((lengths - classes.values[0]) / classes.step).astype(int).clip(0, len(counts) - 1),
        catch[:, order],
    )
    return Dated(classes, counts.T, times[order])


def by_period(table: Dated) -> Dated:
    """Samples of one day are pooled; and where they are many, those of a month or more."""
    caught = table.counts.sum(axis=1) > 0
    times, counts = table.times[caught], table.counts[caught]
    for a_year in (366, 12, 6, 4, 2, *(0.5 ** np.arange(20))):
        periods, period = np.unique(np.floor(times * a_year + 1e-6), return_inverse=True)
        if periods.size <= min(MOST_DATES, MOST_IN_A_YEAR * (1 + np.ptp(times) // 1)):
            break
    pooled = np.zeros((periods.size, counts.shape[1]))
    np.add.at(pooled, period, counts)
    return Dated(table.classes, pooled, np.bincount(period, times * counts.sum(axis=1)) / pooled.sum(axis=1))


class _Call:
    """Arguments that compare by their values. A callable, which only reports progress, makes no difference."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self.arguments, self.options = arguments, options
        self.key = self._frozen((arguments, tuple(sorted(options.items()))))

    def _frozen(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(self._frozen, value))
        return (value.shape, value.tobytes()) if isinstance(value, np.ndarray) else None if callable(value) else value

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Call) and self.key == other.key


def remembered(fit: Callable[P, T]) -> Callable[P, T]:
    """A slow fit that is made once for the same numbers, since each item of it is asked for by a cell of its own."""
    once = lru_cache(maxsize=32)(lambda call: fit(*call.arguments, **call.options))

    @wraps(fit)
    def recall(*arguments: P.args, **options: P.kwargs) -> T:
        outcome: T = once(_Call(*arguments, **options))
        return outcome

    return recall
