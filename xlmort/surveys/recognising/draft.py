"""A `Reading` while it is being worked out."""

from dataclasses import replace
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from ...estimators.validation import BoolArray
from ..decisions import Column, Reading, Skip
from ..errors import is_safe_to_type, typed
from ..survey import Options, Survey
from ..tables import Table
from ..units import unit_of
from .headers import Header, Heading, find_column


class Draft:
    """The reading so far is `survey.reading`. `table` has the rows that are still in use."""

    def __init__(self, header: Header, table: Table, options: Options, survey: Survey) -> None:
        self.header, self.table, self.options, self.survey = header, table, options, survey
        self.totals: dict[int, str] = {}
        """The label of each row that sums or describes the others, by its place in the grid."""
        self.explained: set[int] = set()
        """Unused columns that need no further warning."""
        self.decide(
            columns=tuple(
                Column(h.column, h.text, "ignore" if h.role == "ignore" else "unused", asked=h.chosen)
                for h in header.headings
            )
        )

    @property
    def reading(self) -> Reading:
        return self.survey.reading

    def decide(self, **parts: Any) -> None:
        self.survey.reading = replace(self.reading, **parts)

    def amend(self, column: int, **parts: Any) -> None:
        self.decide(columns=tuple(it._replace(**parts) if it.column == column else it for it in self.reading.columns))

    def give(self, role: str, *headings: Heading) -> None:
        for each in headings:
            self.amend(each.column, role=role, unit="" if role == "unused" else unit_of(role, each.text))

    def having(self, *roles: str) -> list[Heading]:
        """The columns that have been given one of these roles."""
        given = {each.column for each in self.reading.having(*roles)}
        return [each for each in self.header.headings if each.column in given]

    @property
    def splitting(self) -> list[Heading]:
        """The columns whose labels part the rows into groups."""
        columns = {column for each in self.reading.by for column in each.columns}
        return [each for each in self.header.headings if each.column in columns]

    def skip(self, where: BoolArray, reason: str, warn: bool = False, most: int = 200) -> None:
        """Leave rows out, and say so unless they are empty."""
        if where.any():
            if reason:
                say = self.survey.warn if warn else self.survey.note
                say("skipped rows", f"Skipped {self.table.lines(where, most)}: {reason}.")
            self.decide(skipped=(*self.reading.skipped, Skip(tuple(self.table.rows[where].tolist()), reason)))
            self.table.keep(~where)

    def levels(self, *headings: Heading) -> np.ndarray:
        """For each row, a number from 0 up that is the same where these columns are."""
        levels = np.zeros(self.table.rows.size, np.int64)
        for each in headings:
            own = _ranks(self.table.glance(each.column).identities)
            levels = _ranks(levels * (own.max(initial=0) + 1) + own)
        return levels

    def is_fixed_by(self, heading: Heading, others: list[Heading]) -> bool:
        """Whether rows that are the same in the other columns are always the same in this one."""
        return bool(self.levels(heading, *others).max() == self.levels(*others).max())

    def name(self, heading: Heading) -> str:
        """How a flag can name a column: by its heading if that is safe and its own, or else by its letter."""
        own = is_safe_to_type(heading.text) and find_column(self.header.headings, heading.text) == heading
        return heading.text if own and len(heading.text) < 40 else xl_col_to_name(heading.column)

    def flag(self, flag: str, *headings: Heading, value: str = "", separator: str = ",") -> str:
        """Advice that can be typed as it stands."""
        return f"--{flag} {typed(separator.join(map(self.name, headings)) + (value and f'={value}'))}"


def _ranks(numbers: np.ndarray) -> np.ndarray:
    """Each number's place among the distinct ones. Small numbers need no sorting."""
    if numbers.max(initial=0) > 4 * numbers.size:
        return np.unique(numbers, return_inverse=True)[1]
    return (np.cumsum(np.bincount(numbers.astype(np.intp, copy=False)) > 0) - 1)[numbers]
