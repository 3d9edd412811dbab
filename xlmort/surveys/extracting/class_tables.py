"""Tables of catch by length class or age: in one column, wide, long, or across."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...estimators.validation import FloatArray
from ...notation import Label, Unreadable
from .. import values
from ..decisions import Column, Reading
from ..errors import SurveyError, quoted
from ..lengths import row_labels
from ..opening.sheets import as_text
from ..survey import Frequency, Group, Survey
from ..tables import Rows, Table
from ..units import CM_PER_UNIT
from .classes import PLUS_GROUP, Classes, are_unequal, even_classes, made_even
from .groups import Piece, begin_groups, dated_samples, frequency, pieces, sample_times
from .raising import Raising


def extract_classes(table: Table, reading: Reading, raising: Raising | None, survey: Survey) -> None:
    across, noun = reading.form == "across", reading.kind[:-1]
    columns = reading.having("class" if across else "count")
    keys = columns[:1] if across else reading.having("age") or reading.having("length", "lower bound", "upper bound")
    labels, codes = _heading_labels(table, columns) if across else row_labels(table, reading, keys)
    catch = _read_catch(table, reading, columns, survey)
    parts = pieces(table, reading, columns)
    if not across:
        unplaced = table[keys[0].column].where(values.is_missing) & catch.any(axis=1)
        cause = f"the row has a catch but no {noun}; to leave such rows out, add --where {keys[0].letter}!="
        table.fault(unplaced, keys[0].column, lambda _: cause)
        if not reading.standard:
            _fault_strays(table, reading, keys[0], np.array([it.low if it else np.nan for it in labels])[codes], parts)
    sound = np.unique(codes if across else codes[~table.faulty])
    sorter = _Sorter(labels, keys[0], reading, survey, [i for i in sound.tolist() if labels[i]])
    codes = codes[None, :] if across else codes[:, None]
    raised, measured = (catch * each for each in raising) if raising else (catch, catch)
    times = sample_times(table, reading, [] if across else columns) if noun == "length" else None
    widths = _coded_widths(table, reading)

    for group, piece in begin_groups(table, reading, [] if across else columns, parts):
        survey.groups.append(group)
        if group.problem:
            continue
        own, amounts = piece.of(codes).ravel(), piece.of(raised).ravel()
        try:
            width = None if widths is None else float(widths[piece.rows].max())
            grid, shares, plus_group = sorter.sort(own, amounts, width, group)
        except SurveyError as error:
            if len(parts) == 1:
                raise
            group.problem = str(error)
            continue
        found, kept = frequency(grid, np.bincount(own, amounts, len(labels)) @ shares, plus_group)
        group.lengths, group.ages = (found, None) if noun == "length" else (None, found)
        group.problem = "" if found else "no fish"
        group.measured = float(piece.of(measured).sum()) if raising else None
        if found and times is not None:
            dated = dated_samples(piece.of(times).ravel(), own, len(labels), amounts, piece.of(measured).ravel())
            group.samples = dated and dated._replace(counts=(shares.T @ dated.counts)[kept])


class _Sorter:
    """Gives each group even classes: those of the whole table, or its own where it is plainly in other steps."""

    def __init__(self, labels: list[Label | None], key: Column, reading: Reading, survey: Survey, sound: list[int]):
        self.labels, self.key, self.reading, self.survey, self.sound = labels, key, reading, survey, sound
        self.common: Classes | None = None
        if sound and not reading.standard:
            with suppress(SurveyError):  # each group is then tried alone
                self.common = even_classes(self._of(sound), key, reading)

    def _of(self, codes: Sequence[int]) -> list[Label]:
        return [label for i in codes if (label := self.labels[i])]

    def sort(
        self, codes: Rows, catch: FloatArray, width: float | None, group: Group
    ) -> tuple[FloatArray, FloatArray, bool]:
        """The classes, how each label is shared among them, and whether the last is a plus group."""
        own = [i for i in np.unique(codes).tolist() if self.labels[i]]
        if not catch.any():
            raise SurveyError("no fish")
        if self.common is None and self.reading.kind == "lengths" and are_unequal(self._of(own)):
            return self._uneven(own, np.bincount(codes, catch).astype(np.float64), group)
        classes, used = self.common, self.sound
        if classes is None or not set(own) <= set(used):
            classes, used = even_classes(self._of(own), self.key, self.reading, width), own
        elif 5 <= len(own) < len(used):
            with suppress(SurveyError):
                alone = even_classes(self._of(own), self.key, self.reading)
                if alone.width != classes.width and len(own) >= 0.6 * alone.grid.size:
                    classes, used = alone, own
        for note in classes.notes:
            self.survey.note(note.kind, note)
        if classes.plus_group:
            self.survey.warn("plus group", PLUS_GROUP.format(max(label.low for label in self._of(used))))
        shares = np.zeros((len(self.labels), classes.grid.size))
        shares[used, classes.places] = 1
        return classes.grid, shares, classes.plus_group

    def _uneven(self, own: list[int], catch: FloatArray, group: Group) -> tuple[FloatArray, FloatArray, bool]:
        own = [i for _, i in sorted(zip(self._of(own), own, strict=True))]
        labels, position = np.unique(self._of(own), axis=0, return_inverse=True)
        totals = np.bincount(position.ravel(), catch[own]).astype(np.float64)
        even = made_even([Label(*each) for each in labels.tolist()], totals)
        group.unequal = Frequency(even.midpoints, totals, even.plus_group)
        last = " The last became a plus group." * even.plus_group
        self.survey.warn(
            "unequal classes",
            f"The classes are not equally wide. For the fits, the wider were cut into classes "
            f"{even.grid[1] - even.grid[0]:g} wide, along a smooth curve.{last}",
        )
        shares = np.zeros((len(self.labels), even.grid.size))
        shares[own] = even.shares[position.ravel()]
        return even.grid, shares, even.plus_group


def _heading_labels(table: Table, columns: list[Column]) -> tuple[list[Label | None], Rows]:
    try:
        return [values.label(each.heading, table.decimal) for each in columns], np.arange(len(columns))
    except Unreadable as error:
        part = table.grid.parts[0]
        raise SurveyError(f"in the headings of row {part.range.top + part.heading_rows}, {error}") from None


def _read_catch(table: Table, reading: Reading, columns: list[Column], survey: Survey) -> FloatArray:
    catch = np.nan_to_num(np.column_stack([table.numbers(each.column) for each in columns]))
    for each in columns:
        unknown = table[each.column].where(values.is_not_available)
        if unknown.any() and (reading.form == "across" or not unknown.all()):
            survey.warn(
                "no count", f'"{each.heading}" is marked NA in {table.lines(unknown)}; no fish are counted there.'
            )
    empty = [each.heading for each, total in zip(columns, catch.sum(axis=0), strict=True) if not total]
    if empty and reading.form != "across":
        survey.note("no fish", f"There are no fish in {quoted(empty)}.")
    for each in reading.having("effort"):
        catch = np.nan_to_num(catch / table.numbers(each.column, "above zero")[:, None])
    return catch


def _coded_widths(table: Table, reading: Reading) -> FloatArray | None:
    """The width of each row's class, where a standard's codes give it."""
    if not (reading.standard and reading.having("unit")) or reading.kind != "lengths":
        return None
    unit = CM_PER_UNIT[reading.unit or "cm"]
    widths = {code.text: round((code.width or 0) * CM_PER_UNIT[code.unit] / unit, 9) for code in reading.codes}
    column = reading.having("unit")[0]
    cells = table.as_written(column.column)
    found = np.array([widths.get(as_text(cell).lower(), 0) for cell in cells.distinct])[cells.codes]
    table.fault(found == 0, column.column, lambda cell: f'"{as_text(cell)}" is not a length code of {reading.standard}')
    return found


def _fault_strays(table: Table, reading: Reading, key: Column, lows: FloatArray, parts: list[Piece]) -> None:
    """A year or a typo among a group's classes would stretch its table, or make every other class an empty one."""
    noun, far, between = reading.kind[:-1], np.zeros(lows.size, dtype=bool), np.zeros(lows.size, dtype=bool)
    known = np.isfinite(lows)
    distinct, uses = np.unique(lows[known], return_counts=True)
    for rows in {id(piece.rows): piece.rows for piece in parts}.values():
        own = np.unique(lows[rows][known[rows]])
        far[rows] = lows[rows] > values.before_a_leap(own if own.size > 3 else distinct)
        if own.size >= 8 and not reading.width:
            gaps, times = np.unique(np.diff(own).round(6), return_counts=True)
            step = gaps[times.argmax()]
            offsets = (own.round(6) % step).round(5) % step
            off = own[offsets != np.median(offsets)]
            if step > gaps[0] and times.max() > 0.6 * own.size and off.size == 1 and uses[distinct == off[0]] == 1:
                between[rows] = lows[rows] == off[0]
    mend = "correct it, or add the empty classes before it" + ", or split the species with --by" * bool(
        reading.having("species") and not reading.by
    )
    table.fault(far, key.column, lambda cell: f'"{as_text(cell)}" is far above the other {noun}s; {mend}')
    table.fault(between, key.column, lambda cell: f'"{as_text(cell)}" lies between the classes of the other {noun}s')
