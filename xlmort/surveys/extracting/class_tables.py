"""Tables of catch by length class or age: in one column, wide, long, or across."""

import numpy as np

from ...estimators.validation import FloatArray
from ...notation import Label, Unreadable
from .. import values
from ..opening.sheets import as_text
from ..recognising.counts import read_counts
from ..recognising.headers import Header, Heading, names
from ..recognising.vocabulary import LABEL_ROLES, role
from ..survey import Group, Measure, Options, Survey, SurveyError
from ..tables import Table
from . import classes, grouping


def read_class_table(
    header: Header,
    kind: str,
    keys: list[Heading],
    columns: list[Heading],
    measure: Measure,
    options: Options,
    survey: Survey,
) -> None:
    """`keys` hold each row's class, and `columns` its catch. In a table across, the columns are the classes."""
    wide = not header.across and len(columns) > 1
    by = grouping.splits(header, options, wide)
    by_column = bool(options.by) and not by
    efforts = header.having("effort")[:1] if kind == "age" and measure == "fish" and not (wide or header.across) else []
    others = [*header.having("total", "count"), *efforts, *(heading for heading, _ in by)]
    table = Table(header, [*columns, *others], keys or header.headings[:1], options, survey, classes=True)
    if header.across:
        _drop_derived_rows(table)
        heading, labels, codes = " ".join(header.titles[-1:]), _heading_labels(table, columns), np.arange(len(columns))
    else:
        _drop_unlabelled_total(table, keys[0], columns)
        _refuse_strays(table, keys[0], columns, kind)
        heading, (labels, codes) = keys[0].text, classes.row_labels(table, keys)
    columns, catch = read_counts(table, columns, measure, options)
    if keys:
        unplaced = table[keys[0]].where(values.is_missing) & catch.any(axis=1)
        table.fault(unplaced, keys[0], lambda _: f"the row has a catch but no {kind}")
    rows_of = grouping.group_rows(table, by, options)
    if not options.by and (problem := table.problem(np.arange(table.rows.size))):
        raise SurveyError(problem)
    if efforts:
        catch = _per_effort(table, efforts[0], catch, codes, list(rows_of.values()))

    known = [label for label in labels if label]
    points, plus_group = classes.class_values(known, kind, heading, keys[0].role if keys else "", options, survey)
    grid, positions = classes.even_grid(points, kind, options, survey)
    place = np.zeros(len(labels), dtype=np.intp)
    place[[label is not None for label in labels]] = positions
    place = place[codes]

    samples = _samples(columns, options) if by_column else {"": list(range(len(columns)))}
    for name, rows in rows_of.items():
        for sample, chosen in samples.items():
            part = catch[rows[:, None], chosen]
            where, amounts = (place, part.sum(axis=0)) if header.across else (place[rows], part.sum(axis=1))
            others = [each for i, each in enumerate(columns) if i not in chosen] if table.faults else []
            found = classes.frequency(grid, np.bincount(where, amounts, grid.size).astype(np.float64), plus_group)
            problem = table.problem(rows, others) or ("" if found else "no fish")
            found = None if problem else found
            lengths, ages = (found, None) if kind == "length" else (None, found)
            survey.groups.append(Group(sample or name, lengths, ages, problem=problem))

    survey.kind = "lengths" if kind == "length" else "ages"
    source = f"{names(columns)} across" if header.across else f"{names(keys)}, and the catch from {names(columns)}"
    survey.notes.append(f"{kind.capitalize()}s were read from {source}.")
    if not by_column and (wide or (header.across and not by and table.rows.size > 1)):
        survey.notes.append("The samples were pooled; --by sample gives a result for each.")
    if not header.across:
        grouping.note_pooling(table, by)
        if not header.having(*LABEL_ROLES) and np.unique(codes).size < codes.size:
            survey.warnings.append(f"Some {kind}s are in more than one row, and those rows were added together.")
    used = {each.column for each in [*keys, *columns, *efforts, *header.having(*LABEL_ROLES)]}
    if unused := [each for each in header.headings if each.column not in used and not header.across]:
        survey.notes.append(f"Not used: {names(unused)}.")


def _heading_labels(table: Table, columns: list[Heading]) -> list[Label | None]:
    try:
        return [values.label(each.text, table.decimal) for each in columns]
    except Unreadable as error:
        raise SurveyError(f"in the headings of row {table.header.row + 1}, {error}") from None


def _drop_derived_rows(table: Table) -> None:
    """Under the classes of a table across, a row of percentages or mean weights is no sample."""
    first = table.header.headings[0]
    derived = table[first].where(lambda cell: role(str(cell)) in ("percent", "derived", "weight", "cpue", "length"))
    if first.role != "across" and derived.any() and not derived.all():
        table.survey.notes.append(f"Skipped {table.lines(derived)}: not counts of fish.")
        table.keep(~derived)


def _drop_unlabelled_total(table: Table, key: Heading, columns: list[Heading]) -> None:
    last = table.rows.size - 1
    if last > 1 and values.is_empty(table[key].cell(last)):
        catch = np.nan_to_num([table.numbers(each, decimal="point") for each in columns])
        table.faults = []
        if catch[:, last].any() and np.allclose(2 * catch[:, last], catch.sum(axis=1)):
            table.survey.notes.append(f"Skipped row {table.line(last)}: it is the sum of the rows above.")
            table.keep(np.arange(last + 1) < last)


def _refuse_strays(table: Table, key: Heading, columns: list[Heading], kind: str) -> None:
    """A year or a typo among the classes would stretch the table, and coarsen all of it."""
    mark = table.decimal or "point"
    found = sorted(
        {values.label(cell, mark).low for cell in table[key].cells if values.is_numeric(cell) and values.is_label(cell)}
    )
    if len(found) < 4:
        return
    steps = np.diff(found)
    far = 20 * np.median(steps)
    leaps = [low for low, step in zip(found, steps, strict=False) if step > max(1.5 * low, far)]
    if not leaps or leaps[-1] < np.median(found):
        return
    stray = table[key].where(lambda cell: values.is_label(cell) and values.label(cell, mark).low > leaps[-1])
    empty = np.all([table[each].where(values.is_empty) for each in columns], axis=0)
    if (stray & empty).any():
        table.survey.warnings.append(
            f"Skipped {table.lines(stray & empty)}: far above the other {kind}s, with no catch."
        )
        table.keep(~(stray & empty))
    if (stray := stray[~(stray & empty)]).any():
        row = int(stray.argmax())
        raise SurveyError(
            f'{table.place(row, key)}: "{as_text(table[key].cell(row))}" is far above the other {kind}s; '
            "correct it, or add the empty classes before it"
        )


def _per_effort(
    table: Table, heading: Heading, catch: FloatArray, codes: np.ndarray, groups: list[np.ndarray]
) -> FloatArray:
    """A cohort caught with a different effort at each age decays in its catch rate, not in its catch."""
    effort = table.numbers(heading, "above zero")
    if any(np.unique(codes[rows]).size < rows.size for rows in groups) or np.isnan(effort).any() or not np.ptp(effort):
        table.survey.notes.append(f'The catch was not divided by "{heading.text}".')
        return catch
    table.survey.notes.append(f'The catch at each age was divided by "{heading.text}".')
    table.survey.measure = "rate"
    return catch / effort[:, None]


def _samples(columns: list[Heading], options: Options) -> dict[str, list[int]]:
    """The columns of each group of a wide table: one each, or those of one year."""
    texts = [each.text for each in columns]
    if role(options.by or "") == "year":
        texts = list(map(grouping.date_part(list(texts), "year", options.dates), texts))
    elif len(set(texts)) < len(texts):
        texts = [f"{each.text} (column {each.column + 1})" for each in columns]
    grouping.check_count(len(set(texts)))
    samples: dict[str, list[int]] = {}
    for i, text in enumerate(texts):
        samples.setdefault(text, []).append(i)
    return samples
