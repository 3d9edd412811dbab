"""What a button's workbook has beyond `fill`'s: the survey's cells, and advice worded for the Reading sheet.

With the cells inside it, Analyse again needs no path, and so no workbook can say which file is read.
"""

import copy
import datetime
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

from ..assessment.outcome import Assessment
from ..estimators.dated_samples import DAY_ZERO
from ..findings import Finding
from ..settings import for_the_sheet
from ..surveys.errors import Question, SurveyError
from ..surveys.opening.sheets import Row, at
from ..surveys.survey import Group, Survey
from . import reading_sheet
from .sheets.layout import Book, Run, Sheet

NAME = "Survey (copy)"
_FIRST_SURE_DAY = 61
"""Excel and Calc count the days alike only from March 1900."""
_LONGEST_TEXT = 32767

Remarked = TypeVar("Remarked", Survey, Assessment)


class Carried(NamedTuple):
    name: str
    """Where the cells came from, in words."""
    rows: Sequence[Row]
    """The whole sheet from A1, so that each cell keeps its address."""


def _group(group: Group) -> Group:
    twin = copy.copy(group)
    twin.problem = for_the_sheet(group.problem)
    return twin


def reworded(original: Remarked) -> Remarked:
    twin = copy.copy(original)
    twin.notes = [Finding(each.kind, for_the_sheet(each)) for each in original.notes]
    twin.warnings = [Finding(each.kind, for_the_sheet(each)) for each in original.warnings]
    if isinstance(twin, Survey):
        twin.groups = [_group(each) for each in twin.groups]
    else:
        twin.group = _group(twin.group)
        twin.rates = {symbol: rate._replace(basis=for_the_sheet(rate.basis)) for symbol, rate in twin.rates.items()}
    return twin


def reworded_error(error: SurveyError) -> SurveyError:
    text = for_the_sheet(str(error)).replace(" (on the Reading sheet)", "")
    twin = Question(text, "", error.about) if isinstance(error, Question) else SurveyError(text)
    twin.survey = error.survey and reworded(error.survey)
    return twin


def _stored(cell: Any) -> tuple[Any, str]:
    """A cell's value in a file, and its number format."""
    if isinstance(cell, datetime.date):
        moment = cell if isinstance(cell, datetime.datetime) else datetime.datetime.combine(cell, datetime.time())
        days = (moment - datetime.datetime.combine(DAY_ZERO, datetime.time())) / datetime.timedelta(1)
        if days >= _FIRST_SURE_DAY:
            return days, "yyyy-mm-dd hh:mm" if days % 1 else "yyyy-mm-dd"
    return cell if type(cell) in (float, int) else str(cell)[:_LONGEST_TEXT], ""


def _runs(rows: Sequence[Row], column: int) -> Iterator[Run]:
    row = 0
    for number_format, alike in groupby((_stored(at(each, column)) for each in rows), lambda cell: cell[1]):
        values = [value for value, _ in alike]
        yield Run(row, column, values, len(values), "cell", number_format)
        row += len(values)


def carry(book: Book, carried: Carried) -> None:
    """Add the survey's cells as the last sheet. Text stays text, and a formula's value is kept without it."""
    for sheet in book.sheets:
        if sheet.name.casefold() == NAME.casefold():
            book.rename(sheet.name, f"{NAME} group")
        elif sheet.name == reading_sheet.NAME:
            again = f'Change the yellow cells, and choose Analyse again, which reads the sheet "{NAME}".'
            sheet.put(1, 0, f"How {carried.name} was read. {again}", "note")
    width = max(map(len, carried.rows))
    sheet = Sheet(book, NAME, dict.fromkeys(range(width), 16), row=len(carried.rows))
    sheet.runs = [run for column in range(width) for run in _runs(carried.rows, column)]
    book.sheets.append(sheet)
