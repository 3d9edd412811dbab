"""A table's row of headings, each with what its column holds."""

import re
from collections import Counter
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from ...estimators.validation import FloatArray
from .. import values
from ..errors import listing
from ..opening.sheets import Sheet, as_text
from ..tables import Table
from ..words import words
from .vocabulary import LENGTH_ROLES, STOCK_ROLES


class Heading(NamedTuple):
    column: int
    text: str
    role: str
    cells: list[Any]
    """The first cells under it that hold something."""
    chosen: bool = False
    """Whether a flag named it."""

    @property
    def letter(self) -> str:
        return xl_col_to_name(self.column)

    @property
    def numeric(self) -> bool:
        """Whether it holds numbers. A few typos do not make it a column of text."""
        return _mostly_numbers(tuple(self.cells))

    @property
    def has_decimals(self) -> bool:
        """Whether its first cells are measurements, and so are no names or codes."""
        return self.numeric and any(values.peek_share(cell) % 1 > 0 for cell in self.cells[:20])


@lru_cache(maxsize=256)
def _mostly_numbers(cells: tuple[Any, ...]) -> bool:
    known = [values.is_numeric(cell) or values.is_fault(cell) for cell in cells if not values.is_missing(cell)]
    return 2 * sum(known) >= len(known)


class Header(NamedTuple):
    sheet: Sheet
    row: int
    """The index of its last row; -1 if there is none."""
    headings: list[Heading]
    titles: list[str]
    across: str = ""
    """ "age" or "length" where the headings are themselves the classes, which then have the role "across"."""
    rows: int = 1
    """How many rows the headings take."""
    width: int | None = None
    """The first column of remarks beside the table."""
    beside: bool = False
    """Whether numbers that are no part of the table stand beside it."""
    lists_fish: bool = False
    """Whether each column is a sample, and each cell the length of one fish."""

    def having(self, *roles: str) -> list[Heading]:
        return [heading for heading in self.headings if heading.role in roles]

    @property
    def is_life_history(self) -> bool:
        parts = {heading.role for heading in self.having(*STOCK_ROLES)} - {"temp", "m", "t0", "gsi"}
        keys = self.having(*LENGTH_ROLES, "age", "effort", "across")
        return len(parts) > bool(keys) and not (keys and self.having("count", "across"))


def names(headings: list[Heading], most: int = 12) -> str:
    return listing([f'"{each.text}"' if each.text else f"column {each.letter}" for each in headings], most)


def find_column(headings: list[Heading], wanted: str) -> Heading | None:
    """By its heading in any letter case, or by its letter."""
    for same in (str.strip, words):
        if found := [heading for heading in headings if heading.text and same(heading.text) == same(wanted)]:
            return found[0]
    if re.fullmatch(r"[A-Z]{1,3}", wanted):
        return next((each for each in headings if each.column == xl_cell_to_rowcol(f"{wanted}1")[1]), None)
    return None


def evenly_stepped(numbers: FloatArray) -> bool:
    """Whether most of the numbers are one same step from the last, as classes in order are."""
    steps = np.diff(numbers[~np.isnan(numbers)]).round(6).tolist()
    return len(steps) > 3 and max(Counter(filter(None, steps)).values(), default=0) > 0.6 * len(steps)


def is_year(cell: Any) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d", as_text(cell)))


def is_numbering(heading: Heading, table: Table | None = None) -> bool:
    """Whether a column counts the rows, as one headed "No." may: in their order, or in a long `table`, in any."""
    if table and table.rows.size > 20 and table.glance(heading.column).hashes is None:
        found = np.sort(table.peek(heading.column))
        if np.mean(np.diff(found) == 1) > 0.9:
            return True
    numbers = [int(text) for cell in heading.cells if (text := as_text(cell)).isdecimal()]
    return len(numbers) > 3 and sum(b == a + 1 for a, b in pairwise(numbers)) > 0.8 * (len(numbers) - 1)
