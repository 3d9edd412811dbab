"""Which columns hold the catch, and reading them."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from ...estimators.validation import FloatArray
from ...notation import Unreadable, readings
from .. import values
from ..opening.sheets import as_text
from ..survey import Measure, Options, SurveyError, listing
from ..tables import Table
from .headers import Header, Heading, is_numbering, is_year, names
from .vocabulary import is_dated, is_scaled, is_sum, role, words

_MEASURES: dict[str, Measure] = {"total": "fish", "cpue": "rate", "percent": "rate", "weight": "weight"}
_SEXES = {"m", "f"}


def _pattern(key: Heading) -> tuple[bool, bool]:
    """Whether the rows rise (or fall), and whether by even steps. Single fish come in any order, and repeat."""
    labels = [values.label(cell, "point") for cell in key.cells if values.is_label(cell)]
    steps = [round(b.low - a.low, 6) for a, b in pairwise(labels)]
    in_order = max(sum(step > 0 for step in steps), sum(step < 0 for step in steps)) > 0.75 * len(steps)
    return in_order, max(Counter(filter(None, steps)).values(), default=0) > 0.6 * len(steps)


def _is_whole(heading: Heading) -> bool:
    return not any(re.search(r"[.,]", as_text(cell)) for cell in heading.cells)


def _holds_years(heading: Heading) -> bool:
    return heading.role != "count" and len(heading.cells) > 2 and all(map(is_year, heading.cells))


def count_columns(header: Header, key: Heading, options: Options) -> tuple[list[Heading], Measure]:
    """The columns to add together, and what they measure. There are none where each row is one fish."""
    if header.across:
        return header.having("across"), "fish"
    if chosen := [each for each in header.having("count") if each.chosen]:
        return chosen, _MEASURES.get(role(chosen[0].text), "fish")
    numeric = [each for each in header.headings if each.numeric and each.text and each.column != key.column]
    numeric = [each for each in numeric if not is_numbering(each) and not _holds_years(each)]

    def having(*roles: str) -> list[Heading]:
        return [each for each in numeric if each.role in roles]

    samples, counts, unknown = having("one sample"), having("count"), [each for each in having("") if each.cells]
    if len(sexes := [each for each in numeric if words(each.text) in _SEXES]) == 2:
        samples, counts = samples + sexes, [each for each in counts if each not in sexes]
    in_order, even = _pattern(key)
    is_table = in_order or len({as_text(cell) for cell in key.cells}) == len(key.cells)
    if options.layout == "fish":
        return [], "fish"
    if len(counts) > 1 and not samples:
        raise SurveyError(f"{names(counts)} all look like counts; name one, or several to add, with --count-column")
    if len(counts) == 1 and len(samples) < 2:
        if not is_table and len(set(counts[0].cells)) == len(counts[0].cells) > 20:
            raise _fish_or_classes(counts)
        return counts, "fish"
    if samples and role(key.text) == "one sample" and not even:
        raise SurveyError(
            f"{names([key, *samples])} seem each to list single fish; put them in one column, with the sample's name "
            "in the next, or add --layout fish to read the first alone"
        )
    if samples and (is_table or len(samples) > 1):
        if len({_is_whole(each) for each in samples + unknown}) > 1 and unknown:
            raise SurveyError(f"{names(unknown)} may or may not be samples; name those that are with --count-column")
        return sorted(samples + unknown, key=lambda each: each.column), "fish"
    evenly_rising = in_order and even
    if evenly_rising and len(set(map(_is_whole, unknown))) == 1 and not having("total", "cpue", "percent"):
        return unknown, "fish"
    for name, measure in _MEASURES.items():
        if having(name) and (name == "cpue" or even):
            if len(having(name)) > 1 and name in ("total", "weight"):
                raise SurveyError(f"{names(having(name))} could each be the catch; choose with --count-column")
            return having(name), measure
    if unknown and is_table and len(key.cells) > 3:
        raise _fish_or_classes(unknown)
    if len(key.cells) > 3 and evenly_rising:
        raise _fish_or_classes([each for each in header.headings if each.column != key.column])
    return [], "fish"


def _fish_or_classes(columns: list[Heading]) -> SurveyError:
    where = f"in {names(columns)}" if columns else "missing"
    return SurveyError(
        f"each row could be one fish, or a class with its count {where}; add --layout fish or --count-column"
    )


def _thousands(table: Table, columns: list[Heading]) -> str | None:
    """Among whole numbers of fish, 1,234 is a thousand and more. Returns the decimal mark that says so."""
    texts = [cell for each in columns for cell in table[each].cells if isinstance(cell, str)]
    marks = {"point" if "," in text else "comma" for text in texts if len(set(readings(text).values())) == 2}
    whole = any(text.strip().isdigit() and int(text) for text in texts)
    if len(marks) != 1 or not whole or (marks == {"comma"} and table.header.sheet.delimiter == ","):
        return None
    if table.decimal is None:
        table.survey.notes.append("Counts such as 1,234 or 1.234 were read as thousands; --decimal says otherwise.")
    return marks.pop()


def read_counts(
    table: Table, columns: list[Heading], measure: Measure, options: Options
) -> tuple[list[Heading], FloatArray]:
    """The sample columns, and their catch in each row. Settles what the survey measures."""
    survey = table.survey
    mark = _thousands(table, columns) if measure == "fish" else None
    catch = np.column_stack([table.numbers(each, decimal=mark) for each in columns])
    for heading in columns:
        unknown = table[heading].where(values.is_not_available)
        if unknown.any() and (table.header.across or not unknown.all()):
            survey.warnings.append(
                f'"{heading.text}" is marked NA in {table.lines(unknown)}; no fish are counted there.'
            )
    catch = np.nan_to_num(catch)
    if not table.header.across and len(columns) > 2 and not columns[0].chosen:
        sums = _sum_columns(columns, catch)
        survey.notes += [f'"{columns[i].text}" is the sum of other columns, and was not added.' for i in sums]
        columns, catch = [each for i, each in enumerate(columns) if i not in sums], np.delete(catch, sums, axis=1)
    if not table.faults:
        _check_totals(table, columns, catch, mark)
    empty = [each for each, total in zip(columns, catch.sum(axis=0), strict=True) if not total]
    if empty and not table.header.across:
        survey.notes.append(f"There are no fish in {names(empty)}.")

    texts = [each.text for each in columns] + table.header.titles[-1:] * bool(table.header.across)
    if table.header.across and measure == "fish":
        described = {role(as_text(cell)) for cell in [*table.header.headings[0].cells[:1], *table.header.titles]}
        measure = "weight" if "weight" in described else "rate" if described & {"cpue", "percent"} else measure
    if measure == "fish" and ((catch % 1).any() or any(map(is_scaled, texts))):
        measure = "rate"
    survey.measure = options.counts or measure
    return columns, catch


def _sum_columns(columns: list[Heading], catch: FloatArray) -> list[int]:
    """Subtotals of the columns just before them, such as a quarter's, and a total of all the rest."""
    sums: list[int] = []
    possible = [i for i, each in enumerate(columns) if catch[:, i].any() and not is_dated(each.text)]
    for i in possible:
        run = catch[:, max(sums, default=-1) + 1 : i]
        if run.any(axis=0).sum() > 1 and np.allclose(run.sum(axis=1), catch[:, i]):
            sums.append(i)
    rest = np.delete(catch, sums, axis=1).sum(axis=1)
    whole = [i for i in possible if i not in sums and np.allclose(2 * catch[:, i], rest)]
    return sorted(sums + whole * (len(whole) == 1))


def _check_totals(table: Table, columns: list[Heading], catch: FloatArray, mark: str | None) -> None:
    """A total that was typed once and not kept up to date is a sign that something else changed."""

    def number(cell: object) -> float:
        try:
            return values.number(cell, table.decimal or mark or "point")
        except Unreadable:
            return np.nan

    places, previous = np.array([each.column for each in columns]), -1
    for heading in table.header.having("total", "count"):
        if heading.column in table.columns and heading not in columns and len(columns) > 1:
            stated = np.array([number(cell) for cell in table[heading].cells])[table[heading].codes]
            subtotal = catch[:, (previous < places) & (places < heading.column)].sum(axis=1)
            misses = np.abs(stated - np.array([catch.sum(axis=1), subtotal])) > 0.005 * (1 + 0.01 * stated)
            previous = heading.column
            if (stale := min(misses, key=np.count_nonzero)).any():
                table.survey.warnings.append(
                    f'The total column "{heading.text}" does not match the samples in {table.lines(stale)}. '
                    "The samples were used."
                )
    closing = {
        at: row
        for at, row in table.totals.items()
        if at > table.rows[-1] and is_sum(row.label) and role(row.label) != "weight"
    }
    if closing:
        start = max((row for row in table.totals if row < table.rows[-1]), default=-1)
        sums = np.array([catch.sum(axis=0), catch[table.rows > start].sum(axis=0)])
        stated = np.array([[number(row.cells[each.column]) for each in columns] for row in closing.values()])
        stale = ~np.isclose(stated[:, None], sums, rtol=1e-4).any(axis=(0, 1)) & ~np.isnan(stated).all(axis=0)
        if stale.any():
            wrong = listing([f'"{each.text}"' for each, bad in zip(columns, stale, strict=True) if bad])
            line = max(closing) + table.header.row + 2
            table.survey.warnings.append(
                f"The total in row {line} does not match the rows above it for {wrong}. The rows were used."
            )
