"""Tables of Z, or of catch rates, against effort."""

from itertools import pairwise

import numpy as np

from ...estimators.validation import FloatArray
from .. import values
from ..opening.sheets import as_text
from ..recognising.headers import Header, Heading, names
from ..survey import MOST_CLASSES, Group, Options, Period, Survey, SurveyError
from ..tables import Table
from . import grouping


def _sources(header: Header) -> tuple[Heading, list[Heading]]:
    """The effort, and the columns from which Z comes: Z itself, two catch rates, one, or the catch."""
    efforts = header.having("effort") or [each for each in header.headings if each.text == "f"]
    if len(efforts) != 1:
        raise SurveyError(
            f"one column of effort is needed, among {names(header.headings)}; name it with --effort-column"
        )
    found = header.having("z") or header.having("cpue") or header.having("count")
    if not found or len(found) > (2 if found[0].role == "cpue" else 1):
        raise SurveyError(
            f"beside the effort, one column of Z or up to two of CPUE in numbers are needed, among "
            f"{names(header.headings)}; name Z with --z-column"
        )
    return efforts[0], found


def read_effort_series(header: Header, options: Options, survey: Survey) -> None:
    effort_column, sources = _sources(header)
    by = grouping.splits(header, options)
    labels, steps = header.having("year", "month", "date", "sample")[:1], header.having("dt")[:1]
    table = Table(
        header, [*labels, *steps, *(heading for heading, _ in by)], [effort_column, *sources], options, survey
    )
    unknown = np.any([table[each].where(values.is_missing) for each in [effort_column, *sources]], axis=0)
    if unknown.any():
        survey.warnings.append(f"Skipped {table.lines(unknown)}: a value is missing.")
        table.keep(~unknown)
    is_catch = sources[0].role == "count"
    effort = table.numbers(effort_column, "above zero" if is_catch else "zero")
    first, *second = (table.numbers(each, "above zero") / (effort if is_catch else 1) for each in sources)
    dt = np.nan_to_num(table.numbers(steps[0], "above zero"), nan=1) if steps else np.ones(effort.size)
    texts = [
        as_text(table[labels[0]].cell(row)) if labels else f"row {table.line(row)}"
        for row in range(min(effort.size, 10**6))
    ]

    survey.kind = "effort"
    survey.notes.append(f'Effort was read from "{effort_column.text}", and Z from {names(sources)}.')
    if second:
        survey.notes.append("Z is ln(first CPUE/second CPUE)/Δt, with Δt one year unless a column gives it.")
    elif sources[0].role != "z":
        survey.warnings.append(
            "Z was taken from the fall in CPUE from each year to the next, against the mean of the two efforts. "
            "That holds only if the CPUE follows the same fish, with no recruits."
        )
    for name, rows in grouping.group_rows(table, by, options).items():
        group = Group(name, problem=table.problem(rows))
        if rows.size > MOST_CLASSES:
            group.problem = f"there are {rows.size:,} periods, and the limit is {MOST_CLASSES}"
        elif not group.problem:
            if sources[0].role == "z":
                group.periods = [Period(texts[i], effort[i], first[i]) for i in rows]
            elif second:
                group.periods = [Period(texts[i], effort[i], None, first[i], second[0][i], dt[i]) for i in rows]
            else:
                group.periods = _successive([texts[i] for i in rows], effort[rows], first[rows])
            rising = [each.label for each in group.periods if each.cpue1 and each.cpue2 and each.cpue2 >= each.cpue1]
            if rising:
                group.problem = (
                    f"the CPUE does not fall in {', '.join(rising)}, so it does not follow one cohort, and gives no Z"
                )
        survey.groups.append(group)
    grouping.note_pooling(table, [*by, *((each, "") for each in labels)])


def _successive(labels: list[str], effort: FloatArray, cpue: FloatArray) -> list[Period]:
    if not all(label.isdigit() and len(label) == 4 for label in labels) or len(set(labels)) < len(labels):
        raise SurveyError("Z from one column of CPUE needs a column of years, each once; add --by, or a column of Z")
    order = sorted(range(len(labels)), key=labels.__getitem__)
    return [
        Period(
            f"{labels[a]}–{labels[b]}",
            (effort[a] + effort[b]) / 2,
            None,
            cpue[a],
            cpue[b],
            int(labels[b]) - int(labels[a]),
        )
        for a, b in pairwise(order)
    ]
