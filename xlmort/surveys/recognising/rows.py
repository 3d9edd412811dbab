"""Rows that are not data: totals, means, footnotes, repeated headings, and tables worked out from the one above."""

import re
from functools import partial
from typing import Any

import numpy as np

from ...estimators.validation import BoolArray, FloatArray
from .. import values
from ..errors import Question, SurveyError, listing
from ..opening.grids import Cells
from ..opening.sheets import as_text
from .draft import Draft
from .headers import Heading
from .vocabulary import LABEL_ROLES, LENGTH_ROLES, is_pooled, is_statistic, is_summary, role

_TAIL = 30
"""How many of the last rows may be statistics of those above."""
_MOST_BLOCKS = 50
_BELOW_ZERO, _NINES = r"-(1|9+)([.,][09]+)?", r"9{3,}([.,][09]+)?|99[.,]9+"


def set_aside(draft: Draft, keys: list[Heading], amounts: list[Heading], classes: bool = False) -> None:
    """Skip them. `keys` and `amounts` hold the data. Only in a table of `classes` do "All" and "Both" mark totals."""
    table = draft.table
    _refuse_overflow(draft)
    rows, labels = table.rows, _totals(draft, keys, classes)
    draft.totals = {int(rows[row]): label for row, label in labels.items()}
    totals = np.zeros(rows.size, dtype=bool)
    totals[list(labels)] = True
    data = [table[each.column] for each in keys + amounts]
    filled = np.any([~each.where(values.is_empty) for each in data], axis=0)
    valued = np.any([each.where(values.may_be_value) for each in data], axis=0)
    prose = np.any([each.where(_is_prose) for each in data], axis=0)
    past_the_end = np.arange(valued.size) > np.flatnonzero(valued & ~totals).max(initial=0)
    repeated = _repeated_headings(draft, keys, amounts)
    text = ~valued & filled & (prose | past_the_end) & ~totals & ~repeated
    blank = ~filled & ~totals
    if blank.any():  # a row with data only in other columns lacks a value, and must be reported
        others = [table.glance(each.column) for each in draft.header.headings]
        blank &= np.sum([~each.where(values.is_empty) for each in others], axis=0, dtype=np.int16) < 2
        blank &= ~np.any([each.where(values.may_be_value) for each in others], axis=0)
    text |= ~valued & filled & ~totals & ~repeated & np.append(repeated[1:], False)  # a second table's caption
    aside = totals | repeated | text | blank
    derived = _derived_blocks(draft, keys, amounts, aside) if classes else np.zeros_like(aside)
    left = np.ones_like(aside)
    for where, what in (
        (totals, "a total, a mean or the like"),
        (repeated, "repeated headings"),
        (text, "text, not data"),
        (blank, ""),
    ):
        draft.skip(where[left], what, warn=where.sum() > 3)
        left &= ~where
    reason = "a second table, worked out from the first. --range reads another part"
    draft.skip(derived[left], reason, warn=True, most=30)
    if not table.rows.size:
        raise SurveyError(f"there is no data under the headings in row {draft.reading.parts[0].range.top + 1}")


def _refuse_overflow(draft: Draft) -> None:
    """An unquoted decimal comma or thousands separator splits a number in two."""
    header = draft.header
    if header.sheet.delimiter and header.row >= 0 and not (draft.options.range or header.width or header.beside):
        width = len(header.sheet.head[header.row])
        rows = [(header.sheet.range.top + i + 1, row) for i, row in enumerate(header.sheet.head) if i > header.row]
        for line, row in rows + draft.table.grid.too_long:
            if any(map(values.is_numeric, row[width:])) and any(map(values.is_numeric, row[:width])):
                raise SurveyError(
                    f"row {line} has more cells ({listing(list(row))}) than there are headings; "
                    "if a number has a comma in it, put it in quotes or save the file with semicolons"
                )


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip()[:1].isalpha()


def _totals(draft: Draft, keys: list[Heading], classes: bool) -> dict[int, str]:
    header, found = draft.header, {}

    def mark(cells: Cells, where: BoolArray) -> None:
        found.update({row: cells.cell(row) for row in np.flatnonzero(where).tolist()})

    for heading in header.headings:
        if heading is header.headings[0] or heading.role in LABEL_ROLES:
            cells = draft.table.glance(heading.column)
            pooled = classes and _has_parts(cells)
            where = cells.where(lambda cell: _is_word(cell) and (is_summary(cell) or (pooled and is_pooled(cell))))  # noqa: B023
            mark(cells, where & ~where.all())  # a word on every row is a name
    for key in keys:
        cells = draft.table[key.column]
        mark(cells, cells.where(partial(_describes, key.role in (*LENGTH_ROLES, "age") and not header.across)))
    return found if header.across else found | _statistics(draft)  # across, a row "N" is the catch


def _has_parts(cells: Cells) -> bool:
    """Where every class is labelled "All" or "Both", that is a name and not a total."""
    uses = zip(map(str, cells.distinct), np.bincount(cells.codes).tolist(), strict=False)
    names = [text for text, n in uses if n > 1 or len(text.split()) < 3]  # which leaves out footnotes
    return not all(values.is_empty(text) or is_pooled(text) or is_summary(text) for text in names)


def _describes(holds_classes: bool, cell: Any) -> bool:
    """Whether a word in the place of a length or an age labels a row of totals, means, weights or raising factors."""
    return _is_word(cell) and (
        is_summary(cell) or (holds_classes and (is_pooled(cell) or role(cell) in ("weight", "factor")))
    )


def _statistics(draft: Draft) -> dict[int, str]:
    """The closing rows of n, mean, maximum and so on. A label that other rows share is data: a sex or a station."""
    columns, found = [draft.table.glance(each.column) for each in draft.header.headings], {}
    for row in reversed(range(draft.table.rows.size)[-_TAIL:]):
        labelled = next((cells for cells in columns if _is_word(cells.cell(row))), None)
        if (
            labelled
            and is_statistic(labelled.cell(row))
            and np.count_nonzero(labelled.codes == labelled.codes[row]) == 1
        ):
            found[row] = labelled.cell(row)
        elif any(values.is_label(cells.cell(row)) for cells in columns):
            break
    return found


def _repeated_headings(draft: Draft, keys: list[Heading], amounts: list[Heading]) -> BoolArray:
    table = draft.table
    if not all(key.text for key in keys):
        return np.zeros(table.rows.size, dtype=bool)
    repeated = np.all([table[key.column].where(lambda cell: as_text(cell) == key.text) for key in keys], axis=0)  # noqa: B023
    for row in np.flatnonzero(repeated).tolist():
        if any(as_text(table[each.column].cell(row)) != each.text for each in amounts):
            first = draft.reading.parts[0]
            above = first.range._replace(bottom=first.range.top + first.heading_rows + row)
            advice = f"to read the first, add --range {above}" if len(draft.reading.parts) == 1 else "move it away"
            raise Question(f"a second table starts at row {table.line(row)}", advice, ["range"])
    return repeated


def _is_prose(cell: Any) -> bool:
    return (
        isinstance(cell, str) and bool(re.search(r"^\s*[*†#(]|\w:|\w \w.* \w", cell)) and not values.may_be_value(cell)
    )


def _derived_blocks(draft: Draft, keys: list[Heading], amounts: list[Heading], aside: BoolArray) -> BoolArray:
    """Runs of rows that list the first run's classes again, as its shares, its running sum, or the sum of the runs."""
    derived, block = np.zeros_like(aside), np.cumsum(aside)
    blocks = np.unique(block[~aside])
    if not 1 < blocks.size <= _MOST_BLOCKS or draft.table.grid.several_sheets:
        return derived
    place = draft.levels(*keys, *draft.header.having(*LABEL_ROLES))
    catch = np.nan_to_num(np.column_stack([draft.table.peek(each.column) for each in amounts]))
    earlier: list[FloatArray] = []
    first = place[(block == blocks[0]) & ~aside]
    for number in blocks:
        rows = (block == number) & ~aside
        summed = np.zeros((place.max() + 1, len(amounts)))
        np.add.at(summed, place[rows], catch[rows])
        again = earlier and rows.sum() > 2 * (not draft.header.across) and np.isin(first, place[rows]).mean() > 0.8
        if again and _follows(summed[first], earlier):
            derived |= rows
        else:
            earlier.append(summed[first])
    return derived


def _follows(table: FloatArray, earlier: list[FloatArray]) -> bool:
    first = earlier[0]
    shares = [100 * first / np.maximum(first.sum(axis=axis, keepdims=True), 1e-9) for axis in (0, 1, None)]
    worked_out = [
        first.cumsum(axis=0),
        first[::-1].cumsum(axis=0)[::-1],
        *[np.sum(earlier, axis=0)] * (len(earlier) > 1),
    ]
    if np.array_equal(table, first):
        return False
    is_fraction = bool((table % 1).any() and not (first % 1).any())
    return is_fraction or any(np.allclose(table, each, atol=0.51) for each in shares + worked_out)


def skip_other_rows(draft: Draft, keys: list[Heading], columns: list[Heading], kind: str) -> None:
    """In a table of classes: a total with no label, and a far class with no catch; or across, rows of percentages."""
    table = draft.table
    if draft.header.across:
        first = draft.header.headings[0]
        kinds = ("percent", "derived", "weight", "cpue", "length")
        derived = table[first.column].where(lambda cell: role(str(cell)) in kinds)
        if first.role != "across" and not derived.all():
            draft.skip(derived, "not counts of fish")
        return
    key, last = table[keys[0].column], table.rows.size - 1
    if last > 1 and values.is_empty(key.cell(last)):
        catch = np.nan_to_num([table.peek(each.column) for each in columns])
        if catch[:, last].any() and np.allclose(2 * catch[:, last], catch.sum(axis=1)):
            draft.skip(np.arange(last + 1) == last, "it is the sum of the rows above")
    empty = np.all([table[each.column].where(values.is_empty) for each in columns], axis=0)
    if empty.any():
        lows = table.peek(keys[0].column)
        far = empty & (lows > values.before_a_leap(lows))
        draft.skip(far, f"far above the other {kind}s, with no catch", warn=True)


def mark_missing_codes(draft: Draft, keys: list[Heading], counts: list[Heading]) -> None:
    """No fish has a length or an age of −9 or −999, and few far larger than the rest are all just 999 long."""
    for key in keys:
        codes = [text for text in map(as_text, draft.table[key.column].present) if re.fullmatch(_BELOW_ZERO, text)]
        nines, where = _nines(draft, key, 1.5)
        if codes := list(dict.fromkeys(codes + [nines] * bool(where.sum() > 2))):
            marked = draft.table[key.column].where(lambda cell: as_text(cell) in codes)  # noqa: B023
            draft.survey.warn(
                "missing code",
                f'{listing(codes)} in "{key.text}" was taken for a missing value, in {draft.table.lines(marked, 12)}. '
                f"--missing {codes[0]} says so outright.",
            )
            draft.table.mark_missing((key.column, code) for code in codes)
    for each in counts:
        nines, where = _nines(draft, each, 5)
        if where.any():
            advice = values.if_missing(nines, each.column)
            text = f'{nines} in "{each.text}" was counted as fish, in {draft.table.lines(where, 12)}; {advice}.'
            draft.survey.warn("missing code", text)
    draft.decide(missing=tuple(draft.table.missing))


def _nines(draft: Draft, heading: Heading, leap: float) -> tuple[str, BoolArray]:
    """A cell such as 999, if it is `leap` times any other in its column, and the rows that have it."""
    cells, nines = draft.table[heading.column], ""
    if any(re.fullmatch(_NINES, as_text(cell)) for cell in cells.distinct):
        found = np.nan_to_num(draft.table.peek(heading.column))
        top = as_text(cells.cell(int(found.argmax())))
        if re.fullmatch(_NINES, top) and found.max() >= leap * found[found < found.max()].max(initial=0) > 0:
            nines = top
    return nines, cells.where(lambda cell: bool(nines) and as_text(cell) == nines)


def skip_unmeasured(draft: Draft, key: Heading, counts: list[Heading], kind: str) -> None:
    """In a table of classes, fish that were counted, and whose length or age is marked as not known."""
    table = draft.table
    unknown = table[key.column].where(values.is_not_available)
    if unknown.any() and not unknown.all():
        fish = np.nansum([table.peek(each.column)[unknown] for each in counts])
        draft.skip(unknown, f"they have no {kind}, and hold {fish:,.10g} fish", warn=bool(fish), most=12)
