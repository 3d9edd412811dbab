"""Files of single fish: a row for each, with a length, an age or both; or their lengths in a column for each sample."""

from typing import NamedTuple

import numpy as np

from ...estimators.age_length_key import raise_ages
from ...estimators.frequencies import class_positions
from ...estimators.validation import FloatArray, InputError
from .. import values
from ..decisions import Reading
from ..errors import MOST_CLASSES, MOST_ROWS, Question, SurveyError
from ..fish_classes import Board
from ..lengths import fish_lengths, row_labels
from ..opening.sheets import as_text
from ..survey import Group, Survey
from ..tables import Table
from .classes import PLUS_GROUP, class_values, even_grid
from .groups import begin_groups, dated_samples, frequency, pieces, sample_times
from .raising import Raising

OLD_AGE = 60
"""Up to this age, one fish far older than the rest is believed."""


class _Fish(NamedTuple):
    """Each has a value for each fish, or each row of like fish."""

    length: FloatArray
    age: FloatArray
    exact_age: FloatArray
    copies: FloatArray
    raised: FloatArray
    time: FloatArray | None


def extract_single_fish(table: Table, reading: Reading, raising: Raising | None, survey: Survey) -> None:
    columns, by_age = reading.having("length"), reading.kind == "ages"
    length, (age, plus_group) = fish_lengths(table, reading), _ages(table, reading, survey)
    copies = _copies(table, reading)
    parts = pieces(table, reading, columns)
    if not reading.keep_strays:
        _fault_giants(table, reading, length, [slice(None)] if reading.width else [each.rows for each in parts])
    if len(columns) < 2:
        skipped = np.isnan(length[:, 0]) & (np.isnan(age[:, 0]) | (not by_age)) & ~table.faulty
        if skipped.any():
            lacking = "no length or age" if by_age and columns else "no age" if by_age else "no length"
            text = f"{int(skipped.sum()):,} rows have {lacking}, and were skipped: {table.lines(skipped)}."
            text = text if skipped.sum() > 1 else f"1 row has {lacking}, and was skipped: {table.lines(skipped)}."
            survey.warn("skipped rows", text)
    sizes = length[length > 0]
    if reading.width and sizes.size and np.ptp(sizes) / reading.width >= MOST_CLASSES - 1:
        cause = f"--width {reading.width:g} gives more than {MOST_CLASSES} classes"
        raise Question(cause, "choose a larger one", ["width"])
    common = Board.of(sizes).classes(reading.width, reading.classes) if reading.width and sizes.size else None
    times = sample_times(table, reading, columns) if columns else None
    raised = copies * raising.to_catch if raising else copies

    groups = list(begin_groups(table, reading, columns, parts))
    in_class = (np.floor(age / reading.age_width + 1e-9) * reading.age_width).round(9) if reading.age_width else age
    sound = [in_class[piece.rows] for group, piece in groups if not group.problem and by_age]
    all_ages = np.unique(np.concatenate([[], *(each[~np.isnan(each)] for each in sound)]))
    for group, piece in groups:
        survey.groups.append(group)
        if group.problem:
            continue
        own = (piece.of(each).ravel() for each in (length, in_class, age, copies, raised))
        fish = _Fish(*own, time=None if times is None else piece.of(times).ravel())  # type: ignore[misc]
        try:
            width = _lengths(group, fish, common, reading)
            _ages_of(group, fish, width, all_ages, plus_group, survey)
        except (InputError, SurveyError) as error:
            group.problem = str(error)
        if not (group.problem or (group.ages if by_age else group.lengths)):
            group.problem = "no fish" if len(parts) > 1 else f"no fish has {'an age' if by_age else 'a length'}"
        if raising:
            group.measured = float(fish.copies[(fish.length > 0) | (by_age & ~np.isnan(fish.age))].sum())


def _ages(table: Table, reading: Reading, survey: Survey) -> tuple[FloatArray, bool]:
    """A column, or one NaN for every row; and whether the oldest age is a plus group."""
    if not reading.having("age"):
        return np.full((1, 1), np.nan), False
    (key,) = reading.having("age")
    labels, codes = row_labels(table, reading, [key])
    age, plus_group = np.full(len(labels), np.nan), False
    if known := [label for label in labels if label]:
        age[[label is not None for label in labels]], plus_group = class_values(known, key, reading)
    if plus_group:
        survey.warn("plus group", PLUS_GROUP.format(max(label.low for label in known)))

    def cause(cell: object) -> str:
        return f'"{as_text(cell)}" is far above the other ages; correct it, or {values.if_missing(cell, key.column)}'

    table.fault(age[codes] > max(values.before_a_leap(age), OLD_AGE), key.column, cause)
    return age[codes][:, None], plus_group


def _copies(table: Table, reading: Reading) -> FloatArray:
    for column in reading.having("count"):
        copies = np.nan_to_num(table.numbers(column.column))
        table.fault(copies % 1 > 0, column.column, lambda cell: f'"{cell}" is not a whole number of fish')
        if copies.sum() > MOST_ROWS:
            cause = f'"{column.heading}" adds up to more than {MOST_ROWS:,} fish'
            raise Question(cause, "add --layout ages or --layout lengths", ["layout"])
        return copies[:, None]
    return np.ones((1, 1))


def _fault_giants(table: Table, reading: Reading, length: FloatArray, sets: list[slice] | list[np.ndarray]) -> None:
    giants = np.zeros(length.shape, dtype=bool)
    for rows in sets:
        own = length[rows]
        giants[rows] = own > values.largest_likely(own[own > 0])
    for column, where in zip(reading.having("length"), giants.T, strict=False):

        def cause(cell: object, at: int = column.column) -> str:
            return (
                f'"{as_text(cell)}" is over {values.LEAP:g} times any smaller length; correct it, or give --width to '
                f"keep it, or {values.if_missing(cell, at)}"
            )

        table.fault(where, column.column, cause)
    length[giants] = np.nan


def _lengths(group: Group, fish: _Fish, common: tuple[float, float, float] | None, reading: Reading) -> float:
    """Put the fish in classes, and return their width."""
    measured = (fish.length > 0) & (fish.copies > 0)
    if not measured.any():
        return 0.0
    everyone = measured.all()
    length, copies, raised = (each if everyone else each[measured] for each in (fish.length, fish.copies, fish.raised))
    width, start, shift = common or Board.of(length).classes(None, reading.classes)
    places = class_positions(length + shift if shift else length, width, start)
    first = int(places.min())
    places -= first
    counts = np.bincount(places, raised).astype(np.float64)
    group.lengths, _ = frequency((start + (first + np.arange(counts.size) + 0.5) * width).round(9), counts, False)
    if fish.time is not None:
        group.samples = dated_samples(fish.time[measured], places, counts.size, raised, copies)
    return width


def _ages_of(group: Group, fish: _Fish, width: float, all_ages: FloatArray, plus_group: bool, survey: Survey) -> None:
    """`all_ages` are those of every group, and are none if Z is to come from the lengths."""
    aged = ~np.isnan(fish.age) & (fish.copies > 0)
    if not aged.any():
        return
    measured = (fish.length > 0) & (fish.copies > 0)
    exact = measured & aged & (fish.age < (all_ages[-1] if plus_group and all_ages.size else np.inf))
    if exact.any():
        copies = fish.copies[exact].astype(np.intp)
        group.aged_fish = np.repeat(fish.exact_age[exact], copies), np.repeat(fish.length[exact], copies)
    if not all_ages.size:
        return
    try:
        grid = even_grid(all_ages, "age", None, [])[0]
    except SurveyError:  # another group's ages may be at fault
        grid = even_grid(np.unique(fish.age[aged]), "age", None, [])[0]
    ages, catch = fish.age[aged], fish.raised[aged]
    if (measured & ~aged).any():
        keyed = raise_ages(fish.length[measured], fish.age[measured], width, fish.raised[measured])
        ages = np.append(keyed.ages, fish.age[aged & ~measured])
        catch = np.append(keyed.catch, fish.raised[aged & ~measured])
        if keyed.borrowed:
            survey.note(
                "age-length key",
                f"In group {group.name}, {keyed.borrowed:,} fish are in length classes with no aged fish, and took the "
                "ages of the nearest class.",
            )
    place = np.rint((ages - grid[0]) / (grid[1] - grid[0])).astype(np.intp)
    is_open = plus_group and grid[-1] == all_ages[-1]
    group.ages, _ = frequency(grid, np.bincount(place, catch, grid.size).astype(np.float64), is_open)
