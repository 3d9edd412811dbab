"""A `Reading`: all that was decided about a file, as one plain value. Recognising proposes it; extracting obeys it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from xlsxwriter.utility import xl_col_to_name

from .dates import Day
from .opening.sheets import Part

Measure = Literal["fish", "rate", "weight"]
"""Counts of fish sampled; something in proportion to them, such as CPUE or percentages; or weights."""
Kind = Literal["lengths", "ages", "stocks", "effort"]

LABELS = ("date", "year", "month", "day", "sex", "species", "genus", "area", "sample")
LIFE_HISTORY = {
    "Linf": "L",
    "K": "K",
    "temperature": "T",
    "tmax": "tmax",
    "t50": "t50",
    "Winf": "W",
    "GSI": "GSI",
    "t0": "t0",
    "M": "M",
}
"""The catalogue's name for each part of a life history."""
ROLES = (
    *("length", "lower bound", "upper bound", "age", "count", "class", "total", "unit", "fish id"),
    *("raising factor", "sampled fraction", "catch weight", "sample weight"),
    *LABELS,
    *("effort", "Z", "CPUE", "interval"),
    *LIFE_HISTORY,
    *("family", "unused", "ignore"),
)
"""A "class" column is one class of a table across. "ignore" is "unused" on the user's word, and so has no warning."""


class Column(NamedTuple):
    column: int
    """Counted from 0."""
    heading: str
    role: str = "unused"
    unit: str = ""
    """Of its numbers, where the heading gives one: "mm", "months", "kg"."""
    date: Day | None = None
    """Of the sample in it. A year under 100 counts from the first sample's."""
    asked: bool = False
    """Whether the user gave it its role."""

    @property
    def letter(self) -> str:
        return xl_col_to_name(self.column)


class Skip(NamedTuple):
    """Rows that are not data, counted from 0 under the headings."""

    rows: tuple[int, ...]
    reason: str


class Split(NamedTuple):
    """The name that a row has in some columns, or only the "year" or "month" of its date."""

    columns: tuple[int, ...]
    part: str = ""


class Filter(NamedTuple):
    split: Split
    values: tuple[str, ...]
    keep: bool = True


class Code(NamedTuple):
    """What a cell in the column of units stands for. `width` is that of its classes, in the same unit."""

    text: str
    unit: str
    width: float | None = None


@dataclass(frozen=True)
class Reading:
    parts: tuple[Part, ...] = ()
    """The sheets and ranges that hold the table."""
    columns: tuple[Column, ...] = ()
    kind: Kind = "lengths"
    form: Literal["rows", "across", "fish"] = "rows"
    """A row for each class, stock or period; a column for each class; or single fish."""
    standard: str = ""
    """ "DATRAS" or "MEDITS"."""
    hauls: tuple[Part, ...] = ()
    """DATRAS's HH records."""
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dates: str | None = None
    skipped: tuple[Skip, ...] = ()
    missing: tuple[tuple[int | None, str], ...] = ()
    """Each code for a missing value, with its column, or None for every column."""
    carried_down: tuple[int, ...] = ()
    """Columns whose label is written once above each block."""
    where: tuple[Filter, ...] = ()
    by: tuple[Split, ...] = ()
    by_column: str = ""
    """Where each column is a sample: "each" or "year", to make groups of them."""
    by_cohort: bool = False
    unit: str | None = None
    """Of the lengths, once they are extracted."""
    codes: tuple[Code, ...] = ()
    classes: str | None = None
    """Which point of its class a length is. For single fish, None is the unit below."""
    width: float | None = None
    """None leaves each group the classes that suit it."""
    age_width: float | None = None
    """In years, where the ages of single fish are to be put in classes."""
    keep_strays: bool = False
    """Whether a fish far longer than all the others is taken as it is, and not for a typo."""
    counts: Measure = "fish"
    raising_rows: tuple[int, ...] = ()
    """In a wide table, the row of raising factors, or those of the catch's weight and of the sample's."""

    def having(self, *roles: str) -> list[Column]:
        return [each for each in self.columns if each.role in roles]

    def heading(self, column: int) -> str:
        return next(each.heading for each in self.columns if each.column == column)
