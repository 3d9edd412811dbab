"""The columns of a fit, read from ranges as people select them: with headings, totals, blanks and class labels."""

import datetime
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..estimators.dated_samples import DAY_ZERO
from ..findings import Finding
from ..notation import DASHES, Label, Unreadable, is_total, midpoints, plain, read_label, readings
from .cells import Block, Refused, block, filled_rows, is_blank, number, pass_on_error
from .definitions import Argument

_HEADING = re.compile(r"\b(age|edad|idade|len|long|compr|tail|tall|size|class|clas|mid|[tfsm]l\b|l[tf]?\b|year|an)")
_DERIVED = re.compile(r"(ln|log\d*|a?cum(ul\w*)?)\b")
_BOUND = re.compile(r"\b(lower|upper|(lim\w*|borne)\W+(inf|sup)\w*)\b")
_CLASS_WORD = re.compile(r"\b(ages?|edad|idade|eta|umur|yas|lengths?|longueur|taille|talla|comprimento|[tf]l)\b")
_CATCH_WORD = re.compile(r"\b(catch|captur\w+|counts?|numbers?|n[bor]?|fre[qc]\w*|effectifs?|cpue|fish|abundanc\w+)\b")
_NOT_YEARS = re.compile(r"\b(months?|mo|mois|mes(es|i)?|bulan|weeks?|semaines?|semanas?|days?|jours?|dias?|giorni)\b")
_NOT_MEASURED = {"na", "n/a", "nd", "?", *DASHES}
_CATCHES = ("counts", "samples")
Row = list[Sequence[Any]]
"""For each argument, its cells in one row of the table."""


class Columns(NamedTuple):
    values: list[Any]
    plus_group: bool
    notes: list[Finding]
    """Rows left out, and why."""


def _lines(area: Block, across: bool) -> list[Sequence[Any]]:
    """A block as one list of cells for each row of the table, without the blank ones at its end."""
    if across:
        return [area.cells[i :: area.columns] for i in range(area.columns)]
    return [area.cells[i * area.columns : (i + 1) * area.columns] for i in range(filled_rows(area))]


def _rows(arguments: Sequence[Argument], ranges: Sequence[Any]) -> tuple[list[Row], str]:
    blocks = [block(value, argument.name) for argument, value in zip(arguments, ranges, strict=True)]
    for argument, area in zip(arguments, blocks, strict=True):
        if len(area.cells) == 1:
            pass_on_error(area.cells[0], argument.name)
    if len(blocks) == 1:
        return [[[cell]] for cell in blocks[0].cells[: filled_rows(blocks[0]) * blocks[0].columns]], "cell"
    key_across = blocks[0].rows == 1 and blocks[0].columns > 1
    tables, sizes = [], []
    for argument, area in zip(arguments, blocks, strict=True):
        wide = min(area.rows, area.columns) > 1
        if wide and argument.kind not in (*_CATCHES, "matrix"):
            raise Refused("#VALUE!", f"{argument.name} must be one column or one row")
        across = key_across if wide or area.rows == 1 == area.columns else area.rows == 1
        across &= not (argument.kind == "matrix" and len(blocks[0].cells) == 1)
        tables.append(_lines(area, across))
        sizes.append((area.columns, area.rows) if across else (area.rows, area.columns))
    count = max(map(len, tables))
    if any(length < count for length, _ in sizes):
        found = ", ".join(f"{arg.name} has {length}" for arg, (length, _) in zip(arguments, sizes, strict=True))
        raise Refused("#VALUE!", f"the ranges must be equally long; {found}")
    padded = [lines + [[None] * width] * (count - len(lines)) for lines, (_, width) in zip(tables, sizes, strict=True)]
    return [list(row) for row in zip(*padded, strict=True)], "column" if key_across else "row"


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip()[:1].isalpha()


def _is_heading(row: Row) -> bool:
    """Words in every filled cell; or a word for age or length beside anything, since samples are headed by dates."""
    filled = [cell for cells in row for cell in cells if not is_blank(cell)]
    key = row[0][0]
    return all(map(_is_word, filled)) or (_is_word(key) and bool(_HEADING.search(plain(key))))


def _check_headings(arguments: Sequence[Argument], row: Row) -> None:
    """Headings show when a range starts a row too low, or takes in a column that it should not."""
    _check_order(arguments, row)
    for argument, cells in zip(arguments, row, strict=True):
        numbers = [cell for cell in cells if type(cell) in (int, float)]
        is_numbering = len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1))
        if not (is_numbering or all(1900 <= cell <= 2100 or 20_000 < cell < 60_000 for cell in numbers)):  # or dates
            cause = f'{argument.name} has the number {numbers[0]:g} beside the heading "{row[0][0]}"'
            raise Refused("#VALUE!", f"{cause}; the ranges must start in the same row")
        for heading in (cell for cell in cells if isinstance(cell, str)):
            text = plain(heading)
            mixed = len(cells) > 1 and (is_total(text) or "%" in text)
            if argument.kind in _CATCHES and (mixed or _DERIVED.match(text)):
                raise Refused("#VALUE!", f'{argument.name} takes in "{heading}"; select only the catch itself')
            if argument.kind == "classes" and "age" not in argument.name and _BOUND.search(text):
                raise Refused("#VALUE!", f'{argument.name} is headed "{heading}"; give the class midpoints')
            if argument.name == "ages" and (unit := _NOT_YEARS.search(text.replace("_", " "))):
                cause = f'ages is headed "{heading}", and rates are per year; give the ages in years, not {unit[0]}'
                raise Refused("#VALUE!", cause)


def _check_order(arguments: Sequence[Argument], row: Row) -> None:
    """Refuses a catch in the place of the classes."""
    texts: dict[str, str] = {argument.kind: str(cells[0]) for argument, cells in zip(arguments, row, strict=True)}
    if {"classes", "counts"} <= texts.keys():
        first, second = (plain(texts[kind]).replace("_", " ") for kind in ("classes", "counts"))
        if _CATCH_WORD.search(first) and _CLASS_WORD.search(second) and not _CATCH_WORD.search(second):
            classes, counts = (each.name for each in arguments if each.kind in ("classes", "counts"))
            cause = f'{classes} is headed "{texts["classes"]}", and {counts} "{texts["counts"]}"'
            raise Refused("#VALUE!", f"{cause}; the two are swapped")


def _check_overlap(arguments: Sequence[Argument], rows: list[Row]) -> None:
    for position, argument in enumerate(arguments):
        width = len(rows[0][position])
        is_wide = position and argument.kind in _CATCHES and width > 1 and len(rows) > 2
        if is_wide and any(all(row[position][j] == row[0][0] for row in rows) for j in range(width)):
            raise Refused("#VALUE!", f"{argument.name} takes in {arguments[0].name}; select only the catch itself")


def _label(cell: Any, name: str) -> Label:
    pass_on_error(cell, name)
    if isinstance(cell, str) and not is_blank(cell) and not readings(cell):
        try:
            return read_label(cell)
        except Unreadable as error:
            raise Refused("#VALUE!", f"in {name}, {error}") from None
    value = number(cell, name)
    return Label(value, value)


def _count(cell: Any, name: str) -> float:
    count = 0.0 if is_blank(cell) or (isinstance(cell, str) and cell.strip() in DASHES) else number(cell, name)
    if count < 0:
        raise Refused("#NUM!", f"{name} cannot be negative; it is {count:g}")
    return count


def _value(cells: Sequence[Any], argument: Argument) -> Any:
    if argument.kind == "classes":
        return _label(cells[0], argument.name)
    if argument.kind == "counts":
        return sum(_count(cell, argument.name) for cell in cells)
    if argument.kind == "samples":
        return [_count(cell, argument.name) for cell in cells]
    numbers = [number(cell, argument.name) for cell in cells]
    return numbers if argument.kind == "matrix" else numbers[0]


def _not_measured(cell: Any) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and plain(cell) in _NOT_MEASURED)


def read_columns(arguments: Sequence[Argument], ranges: Sequence[Any]) -> Columns:
    """The ranges of one table, as lists of numbers. A bad cell is refused by its place in the range."""
    rows, noun = _rows(arguments, ranges)
    numbered = [(i, row) for i, row in enumerate(rows, 1) if not all(is_blank(c) for cells in row for c in cells)]
    while len(numbered) > 1 and _is_heading(numbered[0][1]):
        _check_headings(arguments, numbered.pop(0)[1])
    if not numbered:
        raise Refused("#N/A", f"{arguments[0].name} is blank")
    for position, argument in enumerate(arguments):
        used = [j for j in range(len(rows[0][position])) if not all(is_blank(r[position][j]) for _, r in numbered)]
        if not used:
            raise Refused("#N/A", f"{argument.name} is blank")
        for _, row in numbered if argument.kind != "samples" else ():  # an empty sample keeps its place by its date
            row[position] = [row[position][j] for j in used]

    _check_overlap(arguments, [row for _, row in numbered])
    notes, unmeasured, table = [], [], []
    for i, row in numbered:
        key = row[0][0]
        if isinstance(key, str) and is_total(key):
            notes.append(f"{noun.capitalize()} {i} is a total, and was left out.")
        elif any(arg.kind == "gappy" and _not_measured(cells[0]) for arg, cells in zip(arguments, row, strict=True)):
            unmeasured.append(i)
        else:
            try:
                table.append([_value(cells, argument) for argument, cells in zip(arguments, row, strict=True)])
            except Refused as refusal:
                raise Refused(refusal.error.code, f"{noun} {i}: {refusal.error.reason}") from None
    if unmeasured:
        notes.append(f"{len(unmeasured)} {noun}s lack a value, and were left out; the first is {noun} {unmeasured[0]}.")

    values: list[Any] = [[row[position] for row in table] for position in range(len(arguments))]
    plus_group = False
    for position, argument in enumerate(arguments):
        if argument.kind == "classes":
            try:
                values[position], plus_group = midpoints(values[position])
            except Unreadable as error:
                raise Refused("#VALUE!", f"in {argument.name}, {error}") from None
    return Columns(values, plus_group, [Finding("skipped rows", text) for text in notes])


def _date(cell: Any, name: str) -> float:
    """A day number or a year. Of dates as text only the ISO form is taken, since 3/4/2021 may be either of two."""
    if isinstance(cell, str) and re.fullmatch(r"\d{4}-\d\d(-\d\d)?", text := cell.strip()):
        try:
            cell = datetime.date.fromisoformat(f"{text}-15"[:10])
        except ValueError:
            raise Refused("#VALUE!", f'in {name}, "{text}" is not a date') from None
    if isinstance(cell, datetime.date):
        return cell.toordinal() - DAY_ZERO.toordinal()
    if isinstance(cell, str) and not is_blank(cell) and not readings(cell):
        pass_on_error(cell, name)
        raise Refused("#VALUE!", f'in {name}, "{cell}" is text; enter it as a date, or write it as 2021-06-15')
    return math.nan if is_blank(cell) else number(cell, name)


def read_dates(cells: Any, argument: Argument) -> list[float] | None:
    """One for each sample, with NaN where it is blank."""
    area = block(cells, argument.name)
    if all(map(is_blank, area.cells)):
        if argument.required:
            raise Refused("#N/A", f"{argument.name} is blank")
        return None
    if min(area.rows, area.columns) > 1:
        raise Refused("#VALUE!", f"{argument.name} must be one row or one column")
    return [_date(cell, argument.name) for cell in area.cells]
