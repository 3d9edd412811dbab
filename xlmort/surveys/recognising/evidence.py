"""A second look at each column: what its values say, where its heading says nothing or too much."""

import re
from typing import Any

import numpy as np

from .. import values
from ..dates import read_day
from ..opening.grids import SHEET
from ..opening.sheets import as_text
from ..units import length_unit
from ..words import mentions
from .draft import Draft
from .headers import Heading, evenly_stepped, is_numbering, is_year
from .numbering import numbers_things
from .vocabulary import LENGTH_ROLES, role

_OF_NUMBERS = ("count", "weight", "cpue", "total", "percent")
_OPEN_TO_DOUBT = ("", "id", "remark", "other", "length", "one sample", *_OF_NUMBERS)
_LATIN = r"[A-Z][a-z]{2,}[ _][a-z]{2,}(us|a|is|um|ae|i|[eo]s|er|ax|ex|pp?\.?)\b.*"


def by_values(draft: Draft) -> None:
    """Change what the headings suggest, where the values speak against it."""
    _suggest(draft, {each.column: _suggested(draft, each) for each in draft.header.headings if not each.chosen})
    if not (draft.header.across or draft.header.lists_fish or draft.header.is_life_history):
        _suggest(draft, dict.fromkeys(_no_lengths(draft), ""))
        _suggest(draft, dict.fromkeys(_numberings(draft), "id"))


def _suggest(draft: Draft, roles: dict[int, str]) -> None:
    headings = [each._replace(role=roles.get(each.column, each.role)) for each in draft.header.headings]
    draft.header = draft.header._replace(headings=headings)


def _suggested(draft: Draft, heading: Heading) -> str:
    cells = [cell for cell in heading.cells if not values.is_missing(cell)]
    if draft.table.grid.several_sheets and heading.text == SHEET:
        dated = all(read_day(cell, None).month for cell in cells)
        return "year" if all(map(is_year, cells)) else "month" if dated else "sample"
    if heading.role in ("species", "area", "sample") and _are_amounts(draft, heading, cells):
        return ""
    if not cells or heading.role not in _OPEN_TO_DOUBT:
        return heading.role
    if when := _as_time(draft, heading, cells):
        return when
    if heading.numeric or any(map(values.is_label, cells)):
        return "species" if heading.role == "id" and mentions(heading.text, "species") else heading.role
    if mentions(heading.text, "species"):
        return "species"
    if heading.role in ("", *_OF_NUMBERS):
        if np.mean([bool(re.fullmatch(_LATIN, as_text(cell))) for cell in cells]) > 0.6:
            return "species"
        return "id" if mentions(heading.text, "one_fish") and re.search(r"\d", as_text(cells[0])) else ""
    return heading.role


def _are_amounts(draft: Draft, heading: Heading, cells: list[Any]) -> bool:
    """Under "Stock" or "Boat" may stand numbers of fish, which unlike codes seldom repeat beside a list of classes."""
    if draft.header.is_life_history or not heading.numeric or len(set(cells)) <= max(4, 0.7 * len(cells)):
        return False
    keys = draft.header.having(*LENGTH_ROLES, "age")
    return not is_numbering(heading) and any(evenly_stepped(draft.table.peek(it.column)[:400]) for it in keys)


def _as_time(draft: Draft, heading: Heading, cells: list[Any]) -> str:
    """A long heading with a word for a date may be of something else, and so counts only if no other column does."""
    if len(cells) > 2 and all(map(is_year, cells)):
        named = mentions(heading.text, "year") and not draft.header.having("year", "date")
        named &= heading.role not in _OF_NUMBERS or len(set(cells)) < len(cells) or is_numbering(heading)
        return "year" if heading.role == "" or named else ""
    if heading.role == "" and all(re.match(r"\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4}", as_text(cell)) for cell in cells):
        return "date"
    if heading.role != "id" and mentions(heading.text, "date") and holds_dates(heading):
        return "remark" if draft.header.having("date", "month", "year") else "date"
    return ""


def holds_dates(heading: Heading) -> bool:
    cells = [cell for cell in heading.cells if not values.is_missing(cell)]
    return bool(cells) and all((day := read_day(cell, None)).year > 1950 and day.month for cell in cells)


def _no_lengths(draft: Draft) -> list[int]:
    """Of several columns headed as lengths, those that never vary, or do not follow the one that lists classes."""
    rivals = [
        each
        for each in draft.header.having(*LENGTH_ROLES, "passed over")
        if (each.chosen or role(each.text) in LENGTH_ROLES) and (each.numeric or values.is_label(each.cells[0]))
    ]
    if len(rivals) < 2:
        return []
    found = {each.column: draft.table.peek(each.column) for each in rivals}
    varied = [
        column for column, it in found.items() if np.fmax.reduce(it, initial=0) > np.fmin.reduce(it, initial=np.inf)
    ]
    listing = [it.column for it in rivals if it.column in varied and it.role != "class" and not _is_index(it)]
    classes = next((found[column] for column in listing if evenly_stepped(found[column][:400])), None)

    def follows(column: int) -> bool:
        if classes is None or (both := ~np.isnan(found[column] + classes)).sum() < 5:
            return True
        pair = found[column][both], classes[both]
        return all(map(np.ptp, pair)) and abs(np.corrcoef(*pair)[0, 1]) > 0.8

    doubtful = [each for each in rivals if varied and not each.chosen]
    return [it.column for it in doubtful if it.column not in varied or not (length_unit(it.text) or follows(it.column))]


def _is_index(heading: Heading) -> bool:
    return is_numbering(heading) and as_text(heading.cells[0]) in ("0", "1")


def _numberings(draft: Draft) -> list[int]:
    found = []
    for each in draft.header.having("count", ""):
        is_serial = draft.table.glance(each.column).hashes is not None
        if not each.chosen and each.numeric and (each.role or not is_serial) and numbers_things(draft, each):
            found.append(each.column)
            if each.role:
                text = f'"{each.text}" numbers the rows or the fish, and is no count of them.'
                draft.survey.note("numbering", f"{text} {draft.flag('count-column', each)} says otherwise.")
    return found
