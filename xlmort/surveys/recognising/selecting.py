"""What --by and --where mean for a table, and the dates of its samples."""

import re
from itertools import pairwise

import numpy as np

from ...notation import Unreadable, plain
from .. import grouping, values
from ..dates import Day, day_month_pairs, read_day
from ..decisions import LABELS, Filter, Split
from ..errors import Question, listing, quoted
from ..tables import is_same
from .draft import Draft
from .evidence import holds_dates
from .headers import Heading, find_column, names
from .vocabulary import LABEL_ROLES, role


def settle_labels(draft: Draft) -> None:
    """Give the columns of labels their roles, and settle the order of dates."""
    for heading in draft.having("unused"):
        if heading.role in LABEL_ROLES:
            draft.give(heading.role, heading)
            _carry_down(draft, heading)
    _settle_dates(draft)


def _carry_down(draft: Draft, heading: Heading) -> None:
    blank = draft.table.glance(heading.column).where(values.is_empty)
    starts = np.flatnonzero(~blank)
    done = heading.column in draft.reading.carried_down
    if not done and blank.mean() > 0.5 and starts.size > 1 and not blank[0] and np.diff(starts).min() > 1:
        draft.survey.note("carried down", f'"{heading.text}" is written once above each block, and was carried down.')
        draft.table.carry_down(heading.column)
        draft.decide(carried_down=(*draft.reading.carried_down, heading.column))


def _date_pairs(draft: Draft) -> list[tuple[int, int]]:
    cells = [cell for each in draft.having("date", "month") for cell in draft.table[each.column].present]
    return day_month_pairs([*cells, *(each.text for each in draft.header.headings)])


def _settle_dates(draft: Draft) -> None:
    pairs = _date_pairs(draft)
    shown = {"dmy" for first, _ in pairs if first > 12} | {"mdy" for _, second in pairs if second > 12}
    draft.decide(dates=draft.options.dates or (shown.pop() if len(shown) == 1 else None))


def date_samples(draft: Draft, columns: list[Heading]) -> None:
    """Date each column of a wide table. Dates that read both ways are taken to spread over the most months."""
    pairs = set(_date_pairs(draft))
    if draft.reading.dates is None and any(first != second for first, second in pairs):
        firsts, seconds = (len(set(each)) for each in zip(*pairs, strict=True))
        draft.decide(dates="mdy" if firsts > seconds else "dmy")
        if draft.reading.kind == "lengths" and len(pairs) > 1:
            first = "month" if firsts > seconds else "day"
            draft.survey.note("dates", f"Dates were read with the {first} first; --dates says otherwise.")
    days = [read_day(each.text, draft.reading.dates) for each in columns]
    if len(columns) < 2 or draft.header.across or sum(bool(day.month) for day in days) < 2:
        return
    if not any(day.year for day in days):  # months in a row start a new year when they start again
        years = np.cumsum([0, *(0 < b.month < a.month for a, b in pairwise(days))]).tolist()
        days = [day._replace(year=year) for day, year in zip(days, years, strict=True)]
    elif not all(day.year for day in days if day.month):
        return
    for heading, day in zip(columns, days, strict=True):
        draft.amend(heading.column, date=Day(*day) if day.month else None)


def _split(draft: Draft, wanted: str, flag: str) -> Split | None:
    header, meant = draft.header, role(wanted)
    heading = find_column(header.headings, wanted)
    if heading is None and meant in LABELS:
        same = sorted(draft.having(meant), key=lambda each: each.numeric)  # a name before its code
        if len(same) > 1 and any(draft.levels(each).max() < draft.levels(*same).max() for each in same):
            raise Question(f"--{flag} {wanted} could mean {names(same)}", "name one of them", [flag])
        if not same and meant in ("year", "month") and (dated := draft.having("date", "month")):
            _need_order(draft, meant)
            return Split((dated[0].column,), meant)
        if not same and meant in ("year", "month") and (dated := _unnamed_dates(draft)):
            cause = f"--{flag} {wanted} needs a column of dates, and {names(dated)} may be one"
            raise Question(cause, f"if so, add {draft.flag('role', dated[0], value='date')}", [dated[0].column])
        labels = draft.having("date") or draft.having("month", "year")
        labels = labels or (header.headings[:1] if header.across and header.headings[0].role != "across" else [])
        heading = same[0] if same else labels[0] if meant == "sample" and len(labels) == 1 else None
    if heading is None:
        return None
    if heading in draft.having("unused") and (flag == "by" or heading.role != "unit"):
        draft.give("sample", heading)
        _carry_down(draft, heading)
    return Split((heading.column,))


def _unnamed_dates(draft: Draft) -> list[Heading]:
    return [each for each in draft.having("unused") if each.role in ("", "id", "other") and holds_dates(each)]


def _need_order(draft: Draft, part: str) -> None:
    open_ended = [pair for pair in _date_pairs(draft) if pair[0] != pair[1]]
    if part == "month" and draft.reading.dates is None and open_ended:
        cause = "a date such as {}/{} reads day first or month first".format(*open_ended[0])
        raise Question(cause, "add --dates dmy or --dates mdy", ["dates"])


def _with_genus(draft: Draft, split: Split, always: bool = False) -> Split:
    """A species' epithet alone does not name it, where two genera share one."""
    genus, species = draft.having("genus")[:1], [it for it in draft.having("species") if (it.column,) == split.columns]
    if genus and species and (always or draft.levels(*genus, *species).max() > draft.levels(*species).max()):
        return Split((genus[0].column, *split.columns))
    return split


def settle_groups(draft: Draft, samples: list[Heading]) -> None:
    """`samples` are the columns of a wide table, if that is what it is."""
    headings, wanted = draft.header.headings, draft.options.by
    species = draft.having("species")[:1]
    if not wanted and draft.reading.standard and species and draft.levels(*draft.having("genus"), *species).any():
        wanted = draft.name(species[0])
        draft.survey.note("groups", "Each species is a group; --where picks one.")
    if not wanted:
        return
    by_cohort = role(wanted) == "cohort" and not find_column(headings, wanted)
    parts = ["year"] if by_cohort else [wanted] if find_column(headings, wanted) else wanted.split(",")
    by, by_column = [], ""
    for part in map(str.strip, parts):
        if split := _split(draft, part, "by"):
            by.append(split)
        elif len(samples) > 1 and role(part) in LABELS:
            by_column = "year" if role(part) == "year" else "each"
        else:
            raise Question(f'--by "{part}" names no column', f"the columns are {names(headings)}", ["by"])
    if not any((each.column,) in [split.columns for split in by] for each in draft.having("genus")):
        by = [_with_genus(draft, split, bool(draft.reading.standard)) for split in by]
    draft.decide(by=tuple(by), by_column=by_column, by_cohort=by_cohort)


def settle_filters(draft: Draft, samples: list[Heading]) -> list[Heading]:
    """Keep the rows that --where asks for. Returns the `samples` that are left, since it may pick among those too."""
    asked: dict[tuple[str, bool], list[str]] = {}
    for text in draft.options.where:
        if not (found := re.fullmatch(r"(.+?)\s*(!?)==?\s*(.*)", text.strip())):
            raise Question(f'--where "{text}" is not COLUMN=VALUE', "write it as in sex=F", ["where"])
        asked.setdefault((found[1], not found[2]), []).append(found[3])
    for (wanted, keep), texts in asked.items():
        if split := _split(draft, wanted, "where"):
            _keep_rows(draft, wanted, Filter(split, tuple(texts), keep))
        elif len(samples) > 1 and role(wanted) in LABELS:
            samples = _keep_samples(draft, samples, role(wanted), texts, keep)
        else:
            advice = f"the columns are {names(draft.header.headings)}"
            raise Question(f'--where "{wanted}" names no column', advice, ["where"])
    return samples


def _keep_rows(draft: Draft, wanted: str, where: Filter) -> None:
    table, order = draft.table, draft.reading.dates
    if (
        any(" " in value for value in where.values)
        and not grouping.passes(table, where._replace(keep=True), order).any()
    ):
        where = where._replace(split=_with_genus(draft, where.split, always=True))
    known, codes = grouping.names_of(table, where.split, order)
    present = [known[code] for code in np.unique(codes).tolist()]
    kept = grouping.passes(table, where, order)
    absent = [
        value for value in where.values if not any(is_same(name, value or grouping.NOT_GIVEN) for name in present)
    ]
    if absent or not kept.any():
        cause = f'no row has "{absent[0]}" for {wanted}' if absent else f"--where leaves no row with another {wanted}"
        raise Question(cause, f"the rows have {quoted(present, 30)}", ["where"])
    test = f"{wanted} is {'' if where.keep else 'not '}{' or '.join(where.values)}"
    draft.survey.note("filter", f"Only the {kept.sum():,} of {kept.size:,} rows where {test} were read.")
    draft.decide(where=(*draft.reading.where, where))
    table.keep(kept)


def _keep_samples(draft: Draft, samples: list[Heading], part: str, texts: list[str], keep: bool) -> list[Heading]:
    def matches(heading: Heading) -> bool:
        try:
            own = grouping.date_part(heading.text, part, draft.reading.dates) if part in ("year", "month") else ""
        except Unreadable:
            own = ""
        return any(plain(text) in (plain(heading.text), own) for text in texts)

    kept = [each for each in samples if matches(each) == keep]
    if not kept:
        raise Question(f"--where leaves no column with {listing(texts)}", f"they are {names(samples)}", ["where"])
    draft.explained |= {each.column for each in samples}
    draft.give("unused", *(each for each in samples if each not in kept))
    return kept
