"""Reading the cells of a survey: numbers, class labels, and the marks for nothing."""

import datetime
import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from ..estimators.validation import FloatArray
from ..notation import DASHES, Ambiguous, Label, Unreadable, plain, read_label, read_number, readings
from .opening.sheets import NO_VALUE, as_text
from .units import split_unit, typed_length_unit
from .words import any_of, is_one_of

LEAP = 2.5
"""A few fish this many times as long as any other are taken for typos."""
_ROMAN = {
    numeral: age
    for age, numeral in enumerate(
        ["o", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv"]
    )
}


def is_empty(cell: Any) -> bool:
    return isinstance(cell, str) and (not (text := as_text(cell)) or text in DASHES)


def is_not_available(cell: Any) -> bool:
    if not isinstance(cell, str) or len(text := cell.strip()) > 12:
        return False
    return bool(re.fullmatch(r"\?+|\.", text)) or (text[:1].isalpha() and is_one_of(text, "not_available"))


def is_missing(cell: Any) -> bool:
    return is_empty(cell) or is_not_available(cell)


def is_fault(cell: Any) -> bool:
    """An error cell, in any language, or a formula with no stored value."""
    return isinstance(cell, str) and (
        cell == NO_VALUE or bool(re.fullmatch(r"#\S*[A-Z]\S*[!?AD]|Err:\d+", cell.strip()))
    )


def _refuse_what_is_not_text(cell: Any) -> None:
    if cell == NO_VALUE:
        raise Unreadable("a formula has no stored value; open the file in a spreadsheet program and save it again")
    if is_fault(cell):
        raise Unreadable(f"the cell holds the error {cell.strip()}")
    if isinstance(cell, datetime.date):
        raise Unreadable(
            f"the cell holds the date {as_text(cell)}; a spreadsheet may have made it from text like 10-12"
        )
    if not isinstance(cell, str):
        raise Unreadable(f'"{as_text(cell)}" is not a number')


def _is_number(cell: Any) -> bool:
    return type(cell) in (int, float) and math.isfinite(cell)


def number(cell: Any, decimal: str | None) -> float:
    if _is_number(cell):
        return float(cell)
    _refuse_what_is_not_text(cell)
    try:
        return read_number(as_text(cell), decimal)
    except Ambiguous as error:
        raise Ambiguous(f"{error}; add --decimal point or --decimal comma") from None


def share(cell: Any, decimal: str | None) -> float:
    """A number that may be written 1/4 or 25%."""
    text = as_text(cell)
    if found := re.fullmatch(r"(\d+) ?/ ?([1-9]\d*)", text):
        return int(found[1]) / int(found[2])
    return number(text.rstrip("% "), decimal) / 100 if text.endswith("%") else number(cell, decimal)


def peek_share(cell: Any) -> float:
    """The same, or NaN."""
    try:
        return share(cell, "point")
    except Unreadable:
        return math.nan


def at_least(lowest: str, found: float, cell: Any, column: int) -> float:
    """A cell's number, if it is not below "zero", or is "above zero"; or "any"."""
    if (found < 0 and lowest != "any") or (found == 0 and lowest == "above zero"):
        cause = f'"{as_text(cell)}" is {"negative" if found else "zero"}, which it cannot be'
        raise Unreadable(f"{cause}; {if_missing(cell, column)}")
    return found


def if_missing(cell: Any, column: int) -> str:
    """Advice, for a cell that holds a number."""
    return f"if it stands for a missing value, add --missing {xl_col_to_name(column)}={as_text(cell).replace(' ', '')}"


@lru_cache(maxsize=8192, typed=True)
def label(cell: Any, decimal: str | None) -> Label:
    """A length class or an age, which may be written "age 3" or "III"."""
    if _is_number(cell) or (isinstance(cell, str) and readings(cell)):
        return Label(*[number(cell, decimal)] * 2)
    _refuse_what_is_not_text(cell)
    text = plain(split_unit(cell)[0] if typed_length_unit(cell) else cell)
    text, is_age = re.subn(rf"^(?:{any_of('age', 'group')}|a)[ _.-]*(?=\d)", "", text)
    text = (re.sub(r"(?<=\d)[ _]?p$", "+", text) if is_age else text).replace("_", " ")
    if (age := _ROMAN.get(text.rstrip("+ "))) is not None:
        return Label(age, math.inf if text.endswith("+") else age)
    return read_label(text if text != plain(cell) else as_text(cell), decimal)


@lru_cache(maxsize=8192, typed=True)
def is_label(cell: Any) -> bool:
    try:
        label(cell, "point")
    except Unreadable:
        return False
    return True


def is_numeric(cell: Any) -> bool:
    return _is_number(cell) or (isinstance(cell, str) and bool(readings(cell.rstrip("% "))))


def decimal_mark(cells: Iterable[Any]) -> str | None:
    """The decimal mark that the numbers stored as text agree on, if any of them shows it."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            for part in re.split(r"\s*[-–—]\s*(?=\d)", cell.rstrip("% "), maxsplit=1):
                if len(found := readings(part)) == 1:
                    marks |= found.keys()
    return marks.pop() if len(marks) == 1 else None


def before_a_leap(classes: FloatArray) -> float:
    """The last of some ages or length classes before any that are far above the rest; infinity if none is."""
    found = np.unique(classes[np.isfinite(classes)])
    if found.size < 4:
        return math.inf
    steps = np.diff(found)
    leaps = found[:-1][steps > np.maximum(1.5 * found[:-1], 20 * np.median(steps))]
    return float(leaps[-1]) if leaps.size and leaps[-1] >= np.median(found) else math.inf


def last_gap(lengths: FloatArray, ratio: float) -> tuple[float, float] | None:
    """The two ends of the highest gap between lengths that is wider than a ratio."""
    if not lengths.size:
        return None
    some = np.append(lengths[:: 1 + lengths.size // 1000], [lengths.min(), lengths.max()])
    for distinct in map(np.unique, (some, lengths)):  # if some leave no gap, there is no need to sort them all
        if not (gaps := np.flatnonzero(distinct[1:] > ratio * distinct[:-1])).size:
            return None
    return float(distinct[gaps[-1]]), float(distinct[gaps[-1] + 1])


def largest_likely(lengths: FloatArray) -> float:
    """The longest of some single fish that is not taken for a typo; infinity if none is."""
    if not (gap := last_gap(lengths, LEAP)):
        return math.inf
    below, above = gap
    most = max(0.02 * lengths.size, min(2, lengths.size // 10) if above > 2 * LEAP * below else 0)
    return below if np.count_nonzero(lengths > below) <= most else math.inf


def may_be_value(cell: Any) -> bool:
    """A value, or a mistyped one."""
    if not isinstance(cell, str):
        return True
    return (
        is_label(cell)
        or is_fault(cell)
        or is_not_available(cell)
        or bool(re.fullmatch(r"\s*\S{0,5}\d\S{0,5}\s*", cell))
    )
