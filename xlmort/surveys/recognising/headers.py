"""A table's row of headings, each with what its column holds."""

import re
from itertools import pairwise
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from .. import values
from ..opening.sheets import Sheet, as_text
from ..survey import listing
from .vocabulary import LENGTH_ROLES, STOCK_ROLES, words


class Heading(NamedTuple):
    column: int
    text: str
    role: str
    cells: list[Any]
    """The first cells under it that hold something."""
    chosen: bool = False
    """Whether a flag named it."""

    @property
    def numeric(self) -> bool:
        """Whether it holds numbers. A few typos do not make it a column of text."""
        known = [values.is_numeric(cell) or values.is_fault(cell) for cell in self.cells if not values.is_missing(cell)]
        return 2 * sum(known) >= len(known)


class Header(NamedTuple):
    sheet: Sheet
    row: int
    """The index of its last row; -1 if there is none."""
    headings: list[Heading]
    titles: list[str]
    across: str = ""
    """ "age" or "length" where the headings are themselves the classes, which then have the role "across"."""

    def having(self, *roles: str) -> list[Heading]:
        return [heading for heading in self.headings if heading.role in roles]

    @property
    def is_life_history(self) -> bool:
        parts = {heading.role for heading in self.having(*STOCK_ROLES)} - {"temp", "m", "t0", "gsi"}
        keys = self.having(*LENGTH_ROLES, "age", "effort", "across")
        return len(parts) > bool(keys) and not (keys and self.having("count", "across"))


def names(headings: list[Heading]) -> str:
    return listing([f'"{each.text}"' if each.text else f"column {xl_col_to_name(each.column)}" for each in headings])


def find_column(headings: list[Heading], wanted: str) -> Heading | None:
    """By its heading in any letter case, or by its letter."""
    for same in (str.strip, words):
        if found := [heading for heading in headings if heading.text and same(heading.text) == same(wanted)]:
            return found[0]
    if re.fullmatch(r"[A-Z]{1,2}", wanted):
        return next((each for each in headings if each.column == xl_cell_to_rowcol(f"{wanted}1")[1]), None)
    return None


def is_year(cell: Any) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d", as_text(cell)))


def is_numbering(heading: Heading) -> bool:
    """Whether a column counts the rows, as one headed "No." may."""
    numbers = [int(text) for cell in heading.cells if (text := as_text(cell)).isdecimal()]
    return len(numbers) > 3 and sum(b == a + 1 for a, b in pairwise(numbers)) > 0.8 * (len(numbers) - 1)
