"""The names that rows have in some columns, and the groups and filters that follow from them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..estimators.validation import BoolArray
from ..notation import Unreadable, plain
from . import values
from .dates import read_day
from .decisions import Filter, Split
from .errors import MOST_GROUPS, SurveyError
from .opening.sheets import as_text
from .tables import Rows, Table, is_same

POOLED = "all"
NOT_GIVEN = "(not given)"


def check_count(groups: int) -> None:
    if groups > MOST_GROUPS:
        raise SurveyError(f"there are {groups:,} groups, and the limit is {MOST_GROUPS:,}; split the file")


def date_part(cell: Any, part: str, order: str | None) -> str:
    """The "year" of a date, or its "month" as 2021-06."""
    day = read_day(cell, order)
    if not day.year:
        raise Unreadable(f'"{as_text(cell)}" is not a date with a year in it, so --by {part} cannot place it')
    if part == "month" and not day.month:
        raise Unreadable(f'"{as_text(cell)}" has no month in it, so --by month cannot place it')
    return str(day.year) if part == "year" else f"{day.year}-{day.month:02}"


def _combined(named: Sequence[tuple[list[str], Rows]], separator: str) -> tuple[list[str], Rows]:
    names, codes = named[0]
    for more, others in named[1:]:
        pairs, codes = np.unique(codes.astype(np.int64) * len(more) + others, return_inverse=True)
        names = [names[pair // len(more)] + separator + more[pair % len(more)] for pair in pairs.tolist()]
    return names, codes


def names_of(table: Table, split: Split, order: str | None) -> tuple[list[str], Rows]:
    """The names, and each row's. Spellings that differ only in case, accents or spaces are one, named by the first."""

    def read(cell: Any) -> str:
        if values.is_fault(cell):
            raise Unreadable(f"the cell holds the error {cell}")
        return date_part(cell, split.part, order) if split.part else as_text(cell)

    named = []
    for column in split.columns:
        in_use = np.bincount(table[column].codes, minlength=len(table[column].distinct)) > 0
        texts = [(used and text) or NOT_GIVEN for text, used in zip(table.parse(column, read), in_use, strict=True)]
        spellings: dict[str, tuple[int, str]] = {}
        places = [spellings.setdefault(plain(text), (len(spellings), text))[0] for text in texts]
        named.append(([text for _, text in spellings.values()], np.array(places, np.intp)[table[column].codes]))
    return _combined(named, " ")


def group_rows(table: Table, by: Sequence[Split], order: str | None) -> dict[str, Rows]:
    """The rows of each group, in the order that the groups first appear."""
    if not by:
        return {POOLED: np.arange(table.rows.size)}
    names, codes = _combined([names_of(table, split, order) for split in by], ", ")
    rows = np.argsort(codes, kind="stable")
    edges = np.flatnonzero(np.diff(codes[rows])) + 1
    check_count(edges.size + 1)
    return {names[codes[each[0]]]: each for each in sorted(np.split(rows, edges), key=lambda each: int(each[0]))}


def passes(table: Table, where: Filter, order: str | None) -> BoolArray:
    names, codes = names_of(table, where.split, order)
    matches = np.array([any(is_same(name, value or NOT_GIVEN) for value in where.values) for name in names])
    return matches[codes] == where.keep
