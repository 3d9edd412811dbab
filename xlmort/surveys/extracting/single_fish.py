"""Files with one row for each fish: a length, an age, or both."""

import numpy as np

from ...estimators.age_length_key import raise_ages
from ...estimators.frequencies import bin_lengths, suitable_width
from ...estimators.validation import FloatArray, InputError
from .. import values
from ..recognising.headers import Header, Heading, names
from ..survey import MOST_CLASSES, MOST_ROWS, Frequency, Group, Options, Survey, SurveyError
from ..tables import Table
from . import classes, grouping

FEWEST_AGED = 30
"""With fewer aged fish than this, and lengths to fall back on, the ages are not used."""
_LEAP = 2.5


def read_single_fish(
    header: Header, lengths: list[Heading], ages: list[Heading], copies: list[Heading], options: Options, survey: Survey
) -> None:
    """`copies`, if there is such a column, says how many fish share a row's age and length."""
    by = grouping.splits(header, options)
    table = Table(header, [*copies, *(heading for heading, _ in by)], lengths + ages, options, survey)
    nothing = np.full(table.rows.size, np.nan)
    length = _lengths(table, lengths, options) if lengths else nothing
    age, plus_group = _ages(table, ages[0], options) if ages else (nothing, False)
    repeats = _repeats(table, copies[0]) if copies else None
    rows_of = grouping.group_rows(table, by, options)
    if not by and (problem := table.problem(rows_of[grouping.POOLED])):
        raise SurveyError(problem)

    measured, aged = ~np.isnan(length), ~np.isnan(age)
    weights = np.ones(length.size, np.int8) if repeats is None else repeats
    n_aged, n_unaged = int(weights[aged].sum()), int(weights[measured & ~aged].sum())
    by_age = (
        n_aged >= FEWEST_AGED or not n_unaged if options.layout not in ("ages", "lengths") else options.layout == "ages"
    )
    if not (aged if by_age else measured).any():
        raise SurveyError(f"no fish has {'an age' if by_age else 'a length'}")
    survey.kind = "ages" if by_age else "lengths"
    survey.notes.append(f"Each row is one fish, read from {names(lengths + ages + copies)}.")
    skipped = ~(measured | (aged & by_age))
    if skipped.any():
        lacking = "no length or age" if by_age and lengths else "no age" if by_age else "no length"
        survey.warnings.append(f"{int(skipped.sum()):,} rows have {lacking}, and were skipped: {table.lines(skipped)}.")
    if ages and not by_age:
        survey.notes.append(
            f"Only {n_aged:,} of {n_aged + n_unaged:,} fish have an age, so the lengths were used."
            if n_unaged
            else "The ages were used only for growth."
        )
    elif by_age and n_unaged:
        survey.warnings.append(
            f"The {n_aged:,} aged fish are a subsample of {n_aged + n_unaged:,}, and were raised to it through an "
            "age-length key. The intervals do not allow for the key's own error, and may be too narrow."
        )

    width, start = _class_width(length[measured], options, survey) if measured.any() else (0.0, 0.0)
    age_grid = classes.even_grid(np.unique(age[aged]), "age", options, survey)[0] if by_age else np.empty(0)
    for name, rows in rows_of.items():
        group = Group(name, problem=table.problem(rows))
        fish = rows if repeats is None else np.repeat(rows, repeats[rows])
        try:
            if not group.problem:
                _fill(group, length[fish], age[fish], (width, start), age_grid, plus_group, survey)
        except InputError as error:
            group.problem = str(error)
        survey.groups.append(group)
    grouping.note_pooling(table, by)


def _lengths(table: Table, keys: list[Heading], options: Options) -> FloatArray:
    key = keys[0]
    if len(keys) > 1 or any(
        values.is_label(cell) and not values.is_numeric(cell) and values.label(cell, "point").is_range
        for cell in key.cells
    ):
        raise SurveyError(f"{names(keys)} holds classes, but no column holds their counts; name it with --count-column")
    labels, codes = classes.row_labels(table, keys)
    usable = [label.low if label and label.low == label.high > 0 else np.nan for label in labels]
    length = np.array(usable)[codes]
    unusable = np.array([label is not None for label in labels])[codes] & np.isnan(length)
    table.fault(
        unusable, key, lambda cell: f'"{cell}" is not the length of a fish; leave the cell empty if it is unknown'
    )
    distinct = np.array(sorted({each for each in usable if each > 0}))
    leaps = np.flatnonzero(distinct[1:] > _LEAP * distinct[:-1])
    if leaps.size and not options.width:
        giants = length > distinct[leaps[-1]]
        if giants.mean() <= 0.02:
            cause = f"is over {_LEAP:g} times any smaller length; correct it, or give --width to keep it"
            table.fault(giants, key, lambda cell: f'"{cell}" {cause}')
            length[giants] = np.nan
    return length


def _ages(table: Table, key: Heading, options: Options) -> tuple[FloatArray, bool]:
    labels, codes = classes.row_labels(table, [key])
    age = np.full(len(labels), np.nan)
    known = [label for label in labels if label]
    plus_group = False
    if known:
        age[[label is not None for label in labels]], plus_group = classes.class_values(
            known, "age", key.text, "age", options, table.survey
        )
    return age[codes], plus_group


def _repeats(table: Table, heading: Heading) -> np.ndarray:
    copies = np.nan_to_num(table.numbers(heading))
    table.fault(copies % 1 > 0, heading, lambda cell: f'"{cell}" is not a whole number of fish')
    if copies.sum() > MOST_ROWS:
        raise SurveyError(
            f'"{heading.text}" adds up to more than {MOST_ROWS:,} fish; choose --layout ages or --layout lengths'
        )
    return copies.astype(np.intp)


def _class_width(lengths: FloatArray, options: Options, survey: Survey) -> tuple[float, float]:
    """The class width and a class boundary, the same for every group."""
    width = options.width or suitable_width(lengths)
    if np.ptp(lengths) / width >= MOST_CLASSES - 1:
        raise SurveyError(f"--width {width:g} gives more than {MOST_CLASSES} classes; choose a larger one")
    unit = f" {survey.unit}" if survey.unit else ""
    note = f"The lengths were grouped into classes {width:g}{unit} wide; --width changes that."
    precision = float(np.diff(np.unique(lengths)).min(initial=width).round(9))
    if options.classes is None and precision >= width / 2:
        note += " Each was taken as measured to the unit below; if to the nearest unit, add --classes mid."
    survey.notes.append(note)
    return width, {"mid": -precision / 2, "upper": precision / 2}.get(options.classes or "", 0.0)


def _fill(
    group: Group,
    length: FloatArray,
    age: FloatArray,
    bins: tuple[float, float],
    age_grid: FloatArray,
    plus_group: bool,
    survey: Survey,
) -> None:
    measured, aged = ~np.isnan(length), ~np.isnan(age)
    width, start = bins
    if measured.any():
        group.lengths = Frequency(*bin_lengths(length[measured], width, start))
    exact = measured & aged & (age < (age_grid[-1] if plus_group and age_grid.size else np.inf))
    if exact.any():
        group.aged_fish = age[exact], length[exact]
    if age_grid.size:
        ages, catch = age[aged], np.ones(int(aged.sum()))
        if (measured & ~aged).any():
            raised = raise_ages(length[measured], age[measured], width)
            lengthless = age[aged & ~measured]
            ages, catch = np.append(raised.ages, lengthless), np.append(raised.catch, np.ones(lengthless.size))
            if raised.borrowed:
                survey.notes.append(
                    f"In group {group.name}, {raised.borrowed:,} fish are in length classes with no aged fish, "
                    "and took "
                    "the ages of the nearest class."
                )
        place = np.rint((ages - age_grid[0]) / (age_grid[1] - age_grid[0])).astype(np.intp)
        group.ages = classes.frequency(
            age_grid, np.bincount(place, catch, age_grid.size).astype(np.float64), plus_group
        )
    if (group.ages if age_grid.size else group.lengths) is None:
        group.problem = "no fish"
