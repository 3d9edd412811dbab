"""What reading a file gives, what the user can say about it, and its limits."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..estimators.validation import FloatArray
from ..files import Problem

MOST_ROWS = 20_000_000
MOST_GROUPS = 5_000
MOST_CLASSES = 300
MOST_UNPACKED = 1_000_000_000
MOST_SHEET_CELLS = 30_000_000
CM_PER_UNIT = {"cm": 1.0, "mm": 0.1, "m": 100.0, "in": 2.54}

Measure = Literal["fish", "rate", "weight"]
"""Counts of fish sampled; something in proportion to them, such as CPUE or percentages; or weights."""


class SurveyError(Problem):
    """A fault in the file, or a choice that the user has to make."""


@dataclass(frozen=True)
class Options:
    """Each is a flag of `xlmort fill`, with the same name."""

    sheet: str | None = None
    by: str | None = None
    unit: str | None = None
    layout: str | None = None
    length_column: str | None = None
    age_column: str | None = None
    count_column: str | None = None
    effort_column: str | None = None
    z_column: str | None = None
    width: float | None = None
    classes: str | None = None
    counts: Measure | None = None
    decimal: str | None = None
    dates: str | None = None
    encoding: str | None = None
    progress: Callable[[str], None] = lambda _: None


class Frequency(NamedTuple):
    """Evenly spaced ages or class midpoints, in order, with the catch in each."""

    values: FloatArray
    counts: FloatArray
    plus_group: bool = False

    @property
    def labels(self) -> list[float | str]:
        """The values as a sheet holds them, with a plus after a plus group."""
        *values, last = self.values.tolist()
        return [*values, f"{last:.10g}+" if self.plus_group else last]


class Period(NamedTuple):
    """Effort with Z, or with the two catch rates that give it."""

    label: str
    effort: float
    z: float | None = None
    cpue1: float | None = None
    cpue2: float | None = None
    dt: float | None = None


@dataclass
class Group:
    name: str
    lengths: Frequency | None = None
    ages: Frequency | None = None
    aged_fish: tuple[FloatArray, FloatArray] | None = None
    """The ages and lengths of the fish that have both."""
    stock: dict[str, float] = field(default_factory=dict)
    """A life history, by the catalogue's names for its parts. L is in the file's unit."""
    periods: list[Period] = field(default_factory=list)
    problem: str = ""
    """Why nothing could be read for this group."""


@dataclass
class Survey:
    kind: Literal["lengths", "ages", "stocks", "effort"] = "lengths"
    unit: str | None = None
    measure: Measure = "fish"
    groups: list[Group] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """How the file was read."""
    warnings: list[str] = field(default_factory=list)
    """What was left out or looks wrong, and may change the result."""


def listing(items: list[str], most: int = 12, separator: str = ", ") -> str:
    """Items for a message, cut short with a count if there are many."""
    return separator.join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")
