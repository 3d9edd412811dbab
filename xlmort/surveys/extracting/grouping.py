"""Splitting rows by --by."""

import datetime
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...notation import plain
from .. import values
from ..opening.sheets import as_text
from ..recognising.headers import Header, Heading, find_column, names
from ..recognising.vocabulary import LABEL_ROLES, MONTHS, role
from ..survey import MOST_GROUPS, Options, SurveyError, listing
from ..tables import Table

POOLED = "all"
NOT_GIVEN = "(not given)"
Split = tuple[Heading, str]
"""A column, and "year" or "month" if only that part of its dates counts."""


def splits(header: Header, options: Options, wide: bool = False) -> list[Split]:
    """The columns that --by names. There are none if, in a `wide` table, it means the columns of samples."""
    if not options.by:
        return []
    parts = [options.by] if find_column(header.headings, options.by) else options.by.split(",")
    found = [_split(header, part.strip()) for part in parts]
    if None not in found:
        return [each for each in found if each]
    if wide and role(options.by) in LABEL_ROLES:
        return []
    raise SurveyError(f'--by "{options.by}" names no column; the columns are {names(header.headings)}')


def _split(header: Header, wanted: str) -> Split | None:
    if heading := find_column(header.headings, wanted):
        return heading, ""
    meant = role(wanted)
    if meant not in LABEL_ROLES:
        return None
    if len(same := header.having(meant)) > 1:
        raise SurveyError(f"--by {wanted} could mean {names(same)}; name one of them")
    if same:
        return same[0], ""
    if meant in ("year", "month") and (dated := header.having("date", "month")):
        return dated[0], meant
    labels = header.having("date") or header.having("month", "year")
    labels = labels or (header.headings[:1] if header.across and header.headings[0].role != "across" else [])
    return (labels[0], "") if meant == "sample" and len(labels) == 1 else None


def check_count(groups: int) -> None:
    if groups > MOST_GROUPS:
        raise SurveyError(f"there are {groups:,} groups, and the limit is {MOST_GROUPS:,}; split the file")


def date_part(cells: list[Any], part: str, order: str | None) -> Callable[[Any], str]:
    """A way to get the year, or the year and month, from each of these dates."""
    numeric = r"(\d{1,2})[-/. ](\d{1,2})[-/. ](\d{4}|\d\d)\b.*"
    pairs = [(int(it[1]), int(it[2])) for cell in cells if (it := re.fullmatch(numeric, as_text(cell)))]
    if order is None:
        shown = {"dmy" for first, _ in pairs if first > 12} | {"mdy" for _, second in pairs if second > 12}
        order = shown.pop() if len(shown) == 1 else None
    if part == "month" and order is None and (open_ended := [pair for pair in pairs if pair[0] != pair[1]]):
        first, second = open_ended[0]
        raise SurveyError(
            f"a date such as {first}/{second} reads day first or month first; add --dates dmy or --dates mdy"
        )

    def read(cell: Any) -> str:
        if isinstance(cell, float) and 20_000 < cell < 80_000:  # a date whose format was lost
            cell = datetime.date(1899, 12, 30) + datetime.timedelta(int(cell))
        text = plain(as_text(cell))
        named = next((i for i, name in enumerate(MONTHS, 1) if re.search(rf"(?<![a-z])({name})(?![a-z])", text)), 0)
        if found := re.fullmatch(numeric, text):
            year, month = int(found[3]), int(found[1 if order == "mdy" else 2])
        elif found := re.match(r"((?:19|20)\d\d)(?:[-/.](\d\d?)\b|(\d\d)\d\d\b)", text):
            year, month = int(found[1]), int(found[2] or found[3])
        elif found := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
            year, month = int(found[2]), int(found[1])
        elif found := re.search(r"(?<!\d)((?:19|20)\d\d)(?!\d)", text) or (
            re.search(r"\D(\d\d)$", text) if named else None
        ):
            year, month = int(found[1]), named
        else:
            raise SurveyError(f'"{as_text(cell)}" is not a date with a year in it, so --by {part} cannot place it')
        year += 0 if year > 99 else 2000 if year < 60 else 1900
        if part == "month" and not 1 <= month <= 12:
            raise SurveyError(f'"{as_text(cell)}" has no month in it, so --by month cannot place it')
        return str(year) if part == "year" else f"{year}-{month:02}"

    return read


def _names(table: Table, split: Split, options: Options) -> tuple[list[str], NDArray[np.intp]]:
    """Spellings that differ only in case, accents or spaces are one group, named by the first."""
    column, part = table[split[0]], split[1]
    rows_each = np.bincount(column.codes, minlength=len(column.cells))
    check_count(int(np.count_nonzero(rows_each)) if not part else 0)
    read = date_part(column.cells, part, options.dates) if part else as_text
    table.fault(column.where(values.is_fault), column.heading, lambda cell: f"the cell holds the error {cell}")
    spellings: dict[str, str] = {}
    keys = []
    for cell, rows in zip(column.cells, rows_each.tolist(), strict=True):
        name = NOT_GIVEN if not rows or values.is_missing(cell) else read(cell)
        spellings.setdefault(plain(name), name)
        keys.append(plain(name))
    position = {key: i for i, key in enumerate(spellings)}
    codes = np.array([position[key] for key in keys])[column.codes]
    blank = column.where(values.is_empty)
    starts = np.flatnonzero(~blank)
    if blank.mean() > 0.5 and starts.size > 1 and not blank[0] and np.diff(starts).min() > 1:
        table.survey.notes.append(f'"{column.heading.text}" is written once above each block, and was carried down.')
        codes = codes[starts[np.cumsum(~blank) - 1]]
    return list(spellings.values()), codes


def group_rows(table: Table, by: list[Split], options: Options) -> dict[str, NDArray[np.intp]]:
    """The rows of each group, in the order that the groups first appear."""
    if not by:
        return {POOLED: np.arange(table.rows.size)}
    columns = [_names(table, split, options) for split in by]
    combined = np.ravel_multi_index([codes for _, codes in columns], [len(labels) for labels, _ in columns])
    order = np.argsort(combined, kind="stable")
    edges = np.flatnonzero(np.diff(combined[order])) + 1
    check_count(edges.size + 1)
    groups = sorted(np.split(order, edges), key=lambda rows: int(rows[0]))
    return {", ".join(labels[codes[rows[0]]] for labels, codes in columns): rows for rows in groups}


def note_pooling(table: Table, by: list[Split]) -> None:
    """Say which labels were pooled over. Pooling species is rarely meant."""
    for heading in table.header.having(*LABEL_ROLES):
        seen = {plain(as_text(cell)): as_text(cell) for cell in heading.cells if not values.is_missing(cell)}
        if len(seen) > 1 and all(heading.column != split.column for split, _ in by):
            remarks = table.survey.warnings if heading.role == "species" else table.survey.notes
            remarks.append(
                f'Rows were pooled over "{heading.text}" ({listing(list(seen.values()), 4)}); --by splits them.'
            )
