"""What each button does. An action returns the text to show, if any, or raises a `Problem`."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from ...analysis import Unsettled, analyse
from ...files import Problem
from ...settings import for_the_sheet
from ...surveys.errors import Question
from ...surveys.opening.sheets import Range, Row
from ...surveys.opening.sources import open_rows
from ...workbooks import reading_sheet, survey_copy
from ...workbooks.templates import TEMPLATES
from ...workbooks.writing import render
from . import help_workbook
from .desk import Desk, Place
from .formulas import calls_in
from .listing import TEMPLATE_FILES

_MOST_CALLS = 3


def act(button: str, desk: Desk) -> str:
    if button in TEMPLATE_FILES:
        file = TEMPLATE_FILES[button]
        desk.open(file.removesuffix(".xlsx"), render(TEMPLATES[file](), desk.progress))
        return ""
    actions = {"analyse": _analyse, "again": _again, "explain": _explain, "help": _help}
    if button not in actions:
        raise Problem("this button belongs to another version of xlmort; install the add-in again")
    return actions[button](desk) or ""


def _filled(desk: Desk, sheet: str) -> list[Row]:
    """A sheet's cells, without the empty rows and columns that formatting adds at its end."""
    desk.progress(f"reading {sheet}")
    (opened,) = open_rows(desk.cells(sheet)).sheets
    rows = [list(row) for batch in opened.batches(0) for row in batch.rows]
    for row in rows:
        while row and row[-1] == "":
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    if not rows:
        raise Problem(f'the sheet "{sheet}" is empty')
    return list(rows)


def _selected(place: Place, rows: Sequence[Row]) -> Range | None:
    """The selection, unless it is the whole sheet, or is one row, which cannot be a table with headings."""
    if place.areas > 1:
        raise Problem("several separate blocks are selected; select one block, or one cell for the whole sheet")
    height, width = len(rows), max(map(len, rows))
    area = Range(place.top, place.left, min(place.top + place.rows, height), min(place.left + place.columns, width))
    if place.rows < 2 or area == Range(0, 0, height, width):
        return None
    if not any(cell != "" for row in rows[area.top : area.bottom] for cell in row[area.left : area.right]):
        raise Problem(
            "the selected cells are empty; select the table with its headings, or one cell for the whole sheet"
        )
    return area


def _analyse(desk: Desk) -> None:
    place = desk.place()
    if place.sheet in (reading_sheet.NAME, survey_copy.NAME) and _is_result(place):
        _rerun(desk, place)
        return
    rows = _filled(desk, place.sheet)
    area = _selected(place, rows)
    name = f'{f"the selection {area} on " if area else ""}sheet "{place.sheet}" of {place.book}'
    _show(desk, survey_copy.Carried(name, rows), place.sheet, range=area and str(area))


def _is_result(place: Place) -> bool:
    return {reading_sheet.NAME, survey_copy.NAME} <= set(place.sheets)


def _again(desk: Desk) -> None:
    place = desk.place()
    if not _is_result(place):
        raise Problem(
            f'Analyse again needs a workbook that Analyse opened, with its sheets "{reading_sheet.NAME}" and '
            f'"{survey_copy.NAME}". Go to that workbook, or go to your survey and choose Analyse'
        )
    _rerun(desk, place)


def _rerun(desk: Desk, place: Place) -> None:
    reading, rows = _filled(desk, reading_sheet.NAME), _filled(desk, survey_copy.NAME)
    _show(desk, survey_copy.Carried(f"the survey copied in {place.book}", rows), survey_copy.NAME, reading=reading)


def _show(desk: Desk, carried: survey_copy.Carried, sheet: str, **settings: Any) -> None:
    desk.progress("analysing")
    try:
        result = analyse(open_rows(carried.rows, sheet), progress=desk.progress, **settings)
    except Unsettled as error:
        if not isinstance(error.cause, Question) and for_the_sheet(str(error)) == str(error):
            raise  # nothing on the Reading sheet would mend it
        desk.open("xlmort question", error.workbook(carried))
    else:
        desk.progress("making the workbook")
        desk.open("xlmort results", result.workbook(carried))


def _explain(desk: Desk) -> str:
    place = desk.place()
    cell = xl_rowcol_to_cell(place.row, place.column)
    calls = calls_in(place.formula, desk.separator)
    if not calls:
        return (
            f"{cell} has no xlmort function in it. Choose a cell with one, such as =PAULY_M(…). In a template, "
            "those are under Add-in on the Cross-check sheet; the other cells show their working as plain formulas."
        )
    texts = [desk.explanation(call, place).replace(" \n", "\n") for call in calls[:_MOST_CALLS]]
    more = [f"The cell has {len(calls) - _MOST_CALLS} more."] * (len(calls) > _MOST_CALLS)
    return "\n\n".join([f"{cell} shows {place.shown[:200] or 'nothing'}", *texts, *more])


def _help(desk: Desk) -> None:
    desk.open("xlmort help", help_workbook.build())
