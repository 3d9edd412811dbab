"""Tables of Z, or of catch rates, against effort."""

from itertools import pairwise

import numpy as np

from ...estimators.validation import FloatArray
from .. import grouping
from ..decisions import Reading
from ..errors import MOST_CLASSES, SurveyError
from ..opening.sheets import as_text
from ..survey import Group, Period, Survey
from ..tables import Table


def extract_effort_series(table: Table, reading: Reading, survey: Survey) -> None:
    sources, steps = reading.having("Z", "CPUE", "count"), reading.having("interval")
    labels, is_catch = reading.having("year", "month", "date", "sample")[:1], sources[0].role == "count"
    effort = table.numbers(reading.having("effort")[0].column, "above zero" if is_catch else "zero")
    first, *second = (table.numbers(each.column, "above zero") / (effort if is_catch else 1) for each in sources)
    dt = np.nan_to_num(table.numbers(steps[0].column, "above zero"), nan=1) if steps else np.ones(effort.size)
    for name, rows in grouping.group_rows(table, reading.by, reading.dates).items():
        group = Group(name, problem=table.problem(rows))
        survey.groups.append(group)
        if rows.size > MOST_CLASSES:
            group.problem = f"there are {rows.size:,} periods, and the limit is {MOST_CLASSES}"
        if group.problem:
            continue
        texts = {i: as_text(table[labels[0].column].cell(i)) if labels else f"row {table.line(i)}" for i in rows}
        if sources[0].role == "Z":
            group.periods = [Period(texts[i], effort[i], first[i]) for i in rows]
        elif second:
            group.periods = [Period(texts[i], effort[i], None, first[i], second[0][i], dt[i]) for i in rows]
        else:
            group.periods = _successive(list(texts.values()), effort[rows], first[rows])
        if rising := [each.label for each in group.periods if each.cpue1 and each.cpue2 and each.cpue2 >= each.cpue1]:
            group.problem = (
                f"the CPUE does not fall in {', '.join(rising)}, so it does not follow one cohort, and gives no Z"
            )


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
