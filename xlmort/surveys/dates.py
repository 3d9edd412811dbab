"""Dates as people type them."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from ..estimators.dated_samples import DAY_ZERO
from ..notation import plain
from .opening.sheets import as_text
from .words import months

_NUMERIC = r"(\d{1,2})[-/. ](\d{1,2})[-/. ](\d{4}|\d\d)\b.*"


class Day(NamedTuple):
    """0 stands for a part that is not given."""

    year: int = 0
    month: int = 0
    day: int = 0

    @property
    def in_years(self) -> float:
        """As a year and its fraction. A month with no day counts from its middle."""
        start = datetime.date(self.year, 1, 1)
        elapsed = (datetime.date(self.year, self.month, 1) - start).days + (self.day or 15) - 1
        return self.year + elapsed / (start.replace(self.year + 1) - start).days


def day_month_pairs(cells: Iterable[Any]) -> list[tuple[int, int]]:
    """The first two numbers of each date such as 1/6/2021."""
    return [(int(it[1]), int(it[2])) for cell in cells if (it := re.fullmatch(_NUMERIC, as_text(cell)))]


@lru_cache(maxsize=8192)
def read_day(cell: Any, order: str | None) -> Day:
    """As much of a date as a cell gives. `order` is "dmy" or "mdy"."""
    text = plain(as_text(cell)).replace("ı", "i")
    if re.fullmatch(r"[2-7]\d{4}([.,]\d*)?", text):  # a spreadsheet's day number, whose format was lost
        text = str(DAY_ZERO + datetime.timedelta(int(text[:5])))
    named = next((i for i, name in enumerate(months(), 1) if re.search(rf"(?<![a-z]){name}(?![a-z])", text)), 0)
    if found := re.fullmatch(_NUMERIC, text):
        parts = (found[3], found[1], found[2]) if order == "mdy" else (found[3], found[2], found[1])
    elif found := re.match(r"x?((?:19|20)\d\d)(?:[-/._](\d\d?)(?:[-/._](\d\d?))?(?!\d)|(\d\d)(\d\d)?\b)", text):
        parts = found[1], found[2] or found[4], found[3] or found[5]
    elif found := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        parts = found[2], found[1], "0"
    else:
        year = re.search(r"(?<!\d)((?:19|20)\d\d)(?!\d)", text) or (re.search(r"\D(\d\d)$", text) if named else None)
        day = re.search(r"(?<!\d)(\d\d?)(?!\d)", text[: year.start(1)] if year else text) if named else None
        parts = year[1] if year else "", str(named), day[1] if day else "0"
    y, m, d = (int(part or 0) for part in parts)
    y += 0 if y > 99 or not parts[0] else 2000 if y < 60 else 1900
    return Day(y, m, d if d <= 31 else 0) if 1 <= m <= 12 else Day(y)


def read_month(cell: Any, order: str | None) -> Day:
    """A cell of a column of months, which may be numbered from 1 to 12."""
    text = as_text(cell)
    return Day(0, int(text)) if text.isdecimal() and 1 <= int(text) <= 12 else read_day(cell, order)
