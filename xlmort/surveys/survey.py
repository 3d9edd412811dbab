"""What reading a file gives, what the user can say about it, and its limits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..estimators.validation import FloatArray
from ..findings import Finding
from .decisions import Kind, Measure, Reading
from .errors import (
    MOST_CLASSES,
    MOST_GROUPS,
    MOST_ROWS,
    MOST_SHEET_CELLS,
    MOST_UNPACKED,
    Question,
    SurveyError,
    listing,
)
from .units import CM_PER_UNIT

__all__ = [
    "CM_PER_UNIT",
    "MOST_CLASSES",
    "MOST_GROUPS",
    "MOST_ROWS",
    "MOST_SHEET_CELLS",
    "MOST_UNPACKED",
    "Frequency",
    "Group",
    "Measure",
    "Options",
    "Period",
    "Question",
    "Samples",
    "Survey",
    "SurveyError",
    "listing",
]


@dataclass(frozen=True)
class Options:
    """Each is a flag of `xlmort fill`, with the same name, and overrules a part of the reading."""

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
    range: str | None = None
    delimiter: str | None = None
    where: Sequence[str] = ()
    missing: Sequence[str] = ()
    raise_by: str | None = None
    role: Sequence[str] = ()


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


class Samples(NamedTuple):
    """A group's lengths by date. `counts` has a row for each of its classes, and a column for each of `times`."""

    times: FloatArray
    """In years, such as 2021.45."""
    counts: FloatArray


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
    stock: dict[str, Any] = field(default_factory=dict)
    """A life history, by the catalogue's names for its parts. L is in the file's unit."""
    periods: list[Period] = field(default_factory=list)
    problem: str = ""
    """Why nothing could be read for this group."""
    measured: float | None = None
    """The fish that were measured, where the catch is raised from them."""
    samples: Samples | None = None
    unequal: Frequency | None = None
    """The classes as read, where they were of unequal widths and had to be made even."""


@dataclass
class Survey:
    kind: Kind = "lengths"
    unit: str | None = None
    measure: Measure = "fish"
    groups: list[Group] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)
    """How the file was read."""
    warnings: list[Finding] = field(default_factory=list)
    """What was left out or looks wrong, and may change the result."""
    reading: Reading = field(default_factory=Reading)
    first_rows: Sequence[Mapping[int, Any]] = ()
    """Some rows of the table, by column, to show beside the reading."""

    def note(self, kind: str, text: str) -> None:
        self.notes += [Finding(kind, text)] * (text not in self.notes)

    def warn(self, kind: str, text: str) -> None:
        self.warnings += [Finding(kind, text)] * (text not in self.warnings)
