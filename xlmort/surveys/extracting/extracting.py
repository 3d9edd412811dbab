"""From an opened file and its `Reading` to the groups of a survey."""

import numpy as np

from .. import grouping
from ..decisions import Reading
from ..errors import SurveyError, quoted
from ..opening.sources import Source
from ..survey import Survey
from ..tables import Table
from . import year_classes
from .class_tables import extract_classes
from .effort_series import extract_effort_series
from .life_histories import extract_life_histories
from .raising import raising_of
from .single_fish import extract_single_fish


def extract(source: Source, reading: Reading, survey: Survey) -> None:
    """Fill `survey`. Raises `SurveyError` for a fault that stops every group."""
    survey.reading, survey.kind, survey.unit, survey.measure = reading, reading.kind, reading.unit, reading.counts
    table = _table(source, reading)
    if reading.kind == "stocks":
        extract_life_histories(table, reading, survey)
    elif reading.kind == "effort":
        extract_effort_series(table, reading, survey)
    else:
        read = extract_single_fish if reading.form == "fish" else extract_classes
        read(table, reading, raising_of(table, reading, source, survey), survey)
    if reading.by_cohort:
        year_classes.regroup(survey)
    if all(group.problem for group in survey.groups):
        problems = list(dict.fromkeys(group.problem for group in survey.groups))
        raise SurveyError("; ".join(problems[:5]) or "the table has no rows")


def _table(source: Source, reading: Reading) -> Table:
    table = Table(source.grid(reading.parts), reading.decimal)
    table.mark_missing(reading.missing)
    kept = np.ones(table.rows.size, dtype=bool)
    skipped = [row for skip in reading.skipped for row in skip.rows]
    if max(skipped, default=0) >= kept.size:
        raise SurveyError(
            f"the reading is of a longer table than this one, with {quoted(table.grid.headings.values())}"
        )
    kept[skipped] = False
    table.keep(kept)
    for column in reading.carried_down:
        table.carry_down(column)
    for where in reading.where:
        table.keep(grouping.passes(table, where, reading.dates))
    return table
