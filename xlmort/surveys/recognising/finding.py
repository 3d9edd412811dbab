"""Finding the table on a sheet: its row of headings, and what each column holds."""

import math
import re
from itertools import pairwise
from typing import Any

from ...notation import Unreadable
from .. import values
from ..opening.sheets import Row, Sheet, as_text, at
from ..survey import Options, SurveyError
from .headers import Header, Heading, find_column, is_numbering, is_year, names
from .vocabulary import LENGTH_ROLES, STOCK_ROLES, length_unit, names_ages, names_lengths, role, words

_KEY_ROLES = (*LENGTH_ROLES, "age", "effort", "z", "linf", "k", "tmax", "t50", "winf")
_FLAGS = {
    "length_column": "length",
    "age_column": "age",
    "count_column": "count",
    "effort_column": "effort",
    "z_column": "z",
}


def _filled(row: Row) -> list[Any]:
    return [cell for cell in row if not values.is_empty(cell)]


def _table_width(row: Row) -> int | None:
    """Where a remark such as "Linf, 42" starts beside the headings, if one does."""
    for i, (name, value) in enumerate(pairwise(row)):
        if i and role(as_text(name)) in STOCK_ROLES and _is_data(value):
            return i
    return None


def _role_among(texts: list[str], i: int) -> str:
    """Beside Tmin, Tmax is a temperature; after a length, "To" is not t0."""
    text = words(texts[i])
    if re.match(r"t ?max\b", text) and any(re.match(r"t ?min\b", words(other)) for other in texts):
        return "remark"
    if i and re.fullmatch(r"to( [cm]m)?", text) and role(texts[i - 1]) in ("lower", "length", "class"):
        return "upper"
    return role(texts[i])


def _header_at(sheet: Sheet, row: int, texts: list[str]) -> Header:
    below = sheet.head[row + 1 :]
    texts = (texts + [""] * (max(map(len, below), default=0) - len(texts)))[: _table_width(texts)]
    columns = [(i, text, _filled([at(each, i) for each in below])) for i, text in enumerate(texts)]
    headings = [Heading(i, text, _role_among(texts, i), cells) for i, text, cells in columns if text or cells]
    titles = [" ".join(map(as_text, _filled(each))) for each in sheet.head[: max(row, 0)] if _filled(each)]
    return Header(sheet, row, headings, titles)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows of headings as one. A merged cell above stands for each column that it spans."""
    joined, spanning = [], ""
    for i in range(max(len(upper), len(lower))):
        top, bottom = at(upper, i), at(lower, i)
        spanning = top or (spanning if role(bottom) in ("one sample", "count", "percent", "m", "upper", "") else "")
        joined.append(f"{spanning} {bottom}".strip() if bottom else top)
    return joined


def _candidate(sheet: Sheet, row: int) -> Header:
    head = sheet.head
    texts = [as_text(cell) for cell in head[row]]
    if row + 1 < len(head) and (following := _filled(head[row + 1])):
        keys = [at(head[row + 1], i) for i, text in enumerate(texts) if role(text) in _KEY_ROLES]
        subheadings = keys and all(
            values.is_empty(key) or role(as_text(key)) == "lower" or (length_unit(str(key)) and len(words(key)) < 3)
            for key in keys
        )
        if subheadings and len(_filled(head[row])) > 1 and not any(map(_is_data, following)):
            return _header_at(sheet, row + 1, _joined(texts, [as_text(cell) for cell in head[row + 1]]))
    named = [text for text in texts if text]
    if row and len(set(named)) < len(named) and len(_filled(head[row - 1])) > 1:
        texts = _joined([as_text(cell) for cell in head[row - 1]], texts)
    return _header_at(sheet, row, texts)


def _is_data(cell: Any) -> bool:
    return values.is_numeric(cell) and not is_year(cell)


def _holds_data(heading: Heading) -> bool:
    """Under a title the next cell is a heading; under a heading it is a value, or a typo of one."""
    cells = [cell for cell in heading.cells if not values.is_missing(cell) and role(as_text(cell)) != "weight"][:30]
    good = [values.is_label(cell) or values.is_fault(cell) or not isinstance(cell, str) for cell in cells]
    return (
        bool(cells) and 2 * sum(good) >= len(good) and (good[0] or not role(as_text(cells[0])) or cells[0][0].isdigit())
    )


def _across(header: Header, options: Options) -> Header | None:
    """The header, marked, if its headings are a run of ages or length classes."""
    run = [each for each in header.headings if values.is_label(each.text) and not is_year(each.text)]
    labels = [values.label(each.text, "point") for each in run]
    worded = any(each.role == "age n" for each in run)
    in_order = labels in (sorted(labels), sorted(labels, reverse=True)) or worded or any(it.is_range for it in labels)
    if len(set(labels)) < max(3, len(labels)) or not in_order or not any(each.cells and each.numeric for each in run):
        return None
    above = header.sheet.head[header.row - 1] if header.row else []
    if all(values.is_numeric(at(above, each.column)) for each in run) and not worded:
        return None  # a row of data that happens to be in order
    others = [each for each in header.headings if each not in run]
    keys = [each for each in others if each.role in _KEY_ROLES and each.role != "effort"]
    if not worded and any(_holds_data(each) and not all(map(is_year, each.cells[:3])) for each in keys):
        return None  # lengths or ages down the side, and numbered samples across
    context = " ".join(each.text for each in keys) or " ".join(header.titles)
    by_age, by_length = worded or names_ages(context), names_lengths(context) or any(it.is_range for it in labels)
    if options.layout in ("ages", "lengths"):
        kind = options.layout[:-1]
    elif worded or by_age != by_length:
        kind = "age" if by_age else "length"
    elif any(each.role in ("year", "sample", "date", "area", "month") for each in others):
        raise SurveyError(f"the headings {names(run)} could be ages or lengths; add --layout ages or --layout lengths")
    else:
        return None
    titles = [*header.titles, *(each.text for each in keys)]
    headings = [each._replace(role="across") if each in run else each for each in header.headings]
    return header._replace(headings=headings, across=kind, titles=titles)


def _own_table(headings: list[Heading], key: Heading) -> list[Heading]:
    """Of tables side by side, each with the same first heading, the one that `key` starts."""
    starts = [each.column for each in headings if each.text == key.text]
    start = key.column if key.column > starts[0] else 0
    end = min((column for column in starts if column > key.column), default=math.inf)
    return [each for each in headings if start <= each.column < end]


def _with_flags(header: Header, options: Options) -> Header | None:
    """The header with the roles that flags give, or None if it lacks a column that they name."""
    headings = header.headings
    for flag, given in _FLAGS.items():
        if wanted := getattr(options, flag):
            parts = [wanted] if find_column(headings, wanted) else [part.strip() for part in wanted.split(",")]
            found = [find_column(headings, part) for part in parts]
            if None in found:
                return None
            if given in ("length", "age") and (key := found[0]) and key.text:
                headings = _own_table(headings, key)
            rivals = LENGTH_ROLES if given == "length" else (given,)
            headings = [
                each._replace(role=each.role if each.role in rivals else given, chosen=True)
                if each in found
                else each._replace(role="remark" if each.role in rivals else each.role)
                for each in headings
            ]
    return header._replace(headings=headings)


def _may_be_headings(row: Row) -> bool:
    """Headings hold no values, apart from years and a run of classes or sample numbers. "Linf, 42" is a remark."""
    found = [
        as_text(cell) for cell in row if values.is_label(cell) and not is_year(cell) and not as_text(cell)[0].isalpha()
    ]
    return len(set(found)) == len(found) != 1


def _is_title(header: Header) -> bool:
    """One cell of text above several columns of numbers."""
    unheaded = [each for each in header.headings if not each.text and each.numeric and not is_numbering(each)]
    return sum(bool(each.text) for each in header.headings) == 1 and bool(unheaded)


def _has_headings(rows: list[Row]) -> bool:
    """Whether another row of headings comes before any values do, which makes the row above them a title."""
    for row in rows:
        roles = [role(as_text(cell)) for cell in _filled(row)]
        if _may_be_headings(row) and any(each in (*_KEY_ROLES, "age n") for each in roles):
            return len(roles) > 1 or len(words(_filled(row)[0])) > 4
        if any(map(values.is_label, row)):
            return False
    return False


def first_unreadable(sheet: Sheet) -> str:
    """Where a heading for lengths or ages has text under it that is neither, that cell and why."""
    for row, (line, following) in enumerate(pairwise(sheet.head[:60])):
        for column, text in enumerate(map(as_text, line)):
            cell = at(following, column)
            if role(text) in (*LENGTH_ROLES, "age") and re.match(r"\W*\d", as_text(cell)):
                try:
                    values.label(cell, "point")
                except Unreadable as error:
                    return f"{sheet.place(row + 1, column, text)}: {error}"
    return ""


def find_header(sheet: Sheet, options: Options) -> Header | None:
    """The first row that names a column of lengths, ages, effort or growth, and has such values under it."""
    rows = [i for i, row in enumerate(sheet.head) if _filled(row)][:60]
    for row in rows:
        width = _table_width(sheet.head[row])
        line = sheet.head[row][:width]
        cells = _filled(line)
        unheaded = all(map(values.is_label, cells)) and (options.length_column or options.age_column)
        header = _with_flags(_header_at(sheet, row - 1, []) if unheaded else _candidate(sheet, row), options)
        if header is None:
            continue
        if not unheaded and (across := _across(header, options)):
            return across
        keys = header.having(*_KEY_ROLES)
        keys = [each for each in keys if each.chosen] or keys
        below = [sheet.head[i][:width] for i in rows if i > header.row]
        headed = _may_be_headings(line) and not _is_title(header) and not _has_headings(below)
        if (unheaded or headed) and any(map(_holds_data, keys)):
            return header
    return None
