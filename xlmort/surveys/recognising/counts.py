"""Which columns hold the catch, judged by their values as well as their headings; and what it measures."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from ...estimators.validation import FloatArray
from .. import values
from ..decisions import Measure
from ..errors import Question, listing
from ..opening.sheets import as_text
from ..standards import DATRAS
from ..words import words
from .draft import Draft
from .headers import Heading, is_numbering, is_year, names
from .vocabulary import LABEL_ROLES, is_dated, is_plain_count, is_plain_sample, is_scaled, is_sum, role

_MEASURES: dict[str, Measure] = {"total": "fish", "cpue": "rate", "percent": "rate", "weight": "weight"}
_SEXES = {"m", "f"}


class _Classes:
    """What the column of lengths or ages shows: whether it lists classes, or single fish."""

    def __init__(self, draft: Draft, key: Heading) -> None:
        self.draft, self.key = draft, key
        lows = draft.table.peek(key.column)
        self.known = ~np.isnan(lows)
        self.distinct, self.position = np.unique(lows[self.known], return_inverse=True)
        self.size = self.position.size
        steps = [round(b - a, 6) for a, b in pairwise(lows[self.known][:400].tolist())]
        in_order = max(sum(step > 0 for step in steps), sum(step < 0 for step in steps)) > 0.75 * len(steps)
        gaps = np.diff(self.distinct).round(6).tolist()
        once_each = self.size == self.distinct.size or self._once_in_each_sample()
        self.is_table = in_order or once_each
        self.even = _mostly_alike(steps) or (once_each and len(gaps) > 2 and _mostly_alike(gaps))

    def _once_in_each_sample(self) -> bool:
        labels = self.draft.header.having(*LABEL_ROLES)
        if not labels or self.size > 200_000:
            return False
        samples = self.draft.levels(*labels)[self.known]
        is_dense = self.size >= 0.5 * np.unique(samples).size * self.distinct.size
        return bool(is_dense and np.unique(samples * self.distinct.size + self.position).size == self.size)

    def numbers(self, heading: Heading) -> FloatArray:
        return np.nan_to_num(self.draft.table.peek(heading.column)[self.known])

    def by_class(self, *headings: Heading) -> FloatArray:
        return np.bincount(self.position, np.sum([self.numbers(each) for each in headings], axis=0)).astype(np.float64)

    def shaped_like_a_catch(self, *headings: Heading) -> bool:
        """Never negative, smooth from class to class, and low at the end."""
        catch = self.by_class(*headings)
        if catch.size < 3 or catch.min() < 0 or catch[-max(1, catch.size // 4) :].mean() >= 0.6 * catch.max():
            return False
        deviations = np.sqrt(catch) - np.sqrt(catch).mean()
        return bool(catch.size < 7 or deviations[1:] @ deviations[:-1] > 0.4 * deviations @ deviations)

    def may_name_fish(self, heading: Heading) -> bool:
        """Counts repeat, are mostly the smallest, and dwindle among the largest fish. The numbers of fish do not."""
        numbers = self.numbers(heading)
        if len(set(heading.cells)) == len(heading.cells) > 20:
            return True
        if (numbers % 1).any() or np.unique(numbers).size < 20 or np.mean(numbers <= numbers.min() + 1) > 0.15:
            return False
        return bool(np.median(numbers[self.position >= 0.75 * self.position.max()]) >= 0.6 * np.median(numbers))

    def belongs_to_the_sample(self, heading: Heading) -> bool:
        """Whether a number is that of a whole haul, such as its weight, written again beside each length."""
        numbers = self.numbers(heading)
        if self.size < 10 or np.median(numbers) <= 2:
            return False
        if np.mean(numbers[1:] == numbers[:-1]) > 0.8 and np.mean(self.position[1:] == self.position[:-1]) < 0.8:
            return True
        samples = self.draft.levels(*self.draft.header.having(*LABEL_ROLES, "id"))[self.known]
        first = np.zeros(samples.max() + 1)
        first[samples] = numbers
        return bool(self.size >= 4 * np.unique(samples).size and (first[samples] == numbers).all())


def _mostly_alike(steps: list[float]) -> bool:
    return max(Counter(filter(None, steps)).values(), default=0) > 0.6 * len(steps)


def _is_whole(heading: Heading) -> bool:
    return not any(re.search(r"[.,]0*[1-9]", as_text(cell)) for cell in heading.cells)


def _holds_years(heading: Heading) -> bool:
    return heading.role != "count" and len(heading.cells) > 2 and all(map(is_year, heading.cells))


def _samples(headings: list[Heading]) -> list[Heading]:
    """Those named by a date or a sex; or else the largest set named alike, such as S1 and S2."""
    if plain := [each for each in headings if is_plain_sample(each.text)]:
        return plain
    stems = [re.sub(r"\d+| [a-z]$", "", words(each.text)).strip() for each in headings]
    return [each for each, stem in zip(headings, stems, strict=True) if stem == max(stems, key=stems.count)]


def count_columns(draft: Draft, key: Heading) -> tuple[list[Heading], Measure]:
    """The columns to add together, and what they measure. There are none where each row is one fish."""
    header = draft.header
    if header.across:
        return header.having("across"), "fish"
    if chosen := [each for each in header.having("count") if each.chosen]:
        return chosen, _MEASURES.get(role(chosen[0].text), "fish")
    numeric = [each for each in header.headings if each.numeric and each.text and each.column != key.column]
    numeric = [each for each in numeric if not (each.chosen or is_numbering(each, draft.table) or _holds_years(each))]
    if draft.options.layout == "fish":
        return [], "fish"

    def having(*roles: str) -> list[Heading]:
        return [each for each in numeric if each.role in roles]

    samples, counts = _samples(having("one sample")), having("count")
    unknown = [each for each in having("", "one sample") if each.cells and each not in samples]
    if len(sexes := [each for each in numeric if words(each.text) in _SEXES]) == 2:
        samples, counts = samples + sexes, [each for each in counts if each not in sexes]
    if not (samples or counts or unknown or having(*_MEASURES)) and draft.table.rows.size > 2000:
        return [], "fish"
    classes = _Classes(draft, key)
    of_hauls = [each for each in counts if classes.belongs_to_the_sample(each)]
    counts = [each for each in counts if each not in of_hauls]
    counts = [each for each in counts if len(counts) == 1 or classes.numbers(each).any()]
    if len(samples) < 2 and not any(is_plain_sample(each.text) for each in samples):
        samples, unknown = [], unknown + samples
    if len(counts) == 1 and (len(samples) < 2 or not _could_be_their_total(classes, counts[0], samples)):
        if not (classes.is_table and classes.even):
            _doubt(draft, classes, counts[0])
        return counts, "fish"
    if len(counts) > 1 and not samples:
        counts += having("total")
        advice = f"name one, as in {draft.flag('count-column', counts[-1])}, or several to add"
        advice += "" if classes.is_table else "; or if each row is one fish, add --layout fish"
        raise Question(f"{names(counts)} all look like counts", advice, [each.column for each in counts])
    if samples and (classes.is_table or len(samples) > 1):
        return _with_unnamed_samples(draft, classes, samples, unknown), "fish"
    return _by_values(draft, classes, unknown, {name: having(name) for name in _MEASURES}, of_hauls)


def _doubt(draft: Draft, classes: _Classes, count: Heading) -> None:
    """The rows do not list classes, so each may be one fish, and the count its number, or that of its spots."""
    blank = classes.known & draft.table[count.column].where(values.is_empty)
    numbers, may_name_fish = classes.numbers(count), not classes.is_table and classes.may_name_fish(count)
    is_patchy = numbers.mean() > 2 * np.median(numbers) if numbers.size else False  # as catches are
    if blank.sum() > 0.5 * classes.size or (may_name_fish and not is_patchy):
        raise _fish_or_classes(draft, [count])
    if blank.any():
        text = f'"{count.text}" is blank in {draft.table.lines(blank, 12)}, which counted as no fish.'
    elif may_name_fish or (not is_plain_count(count.text) and (numbers != 1).any()):
        text = f'"{count.text}" was taken for the number of fish in each row.'
    else:
        return
    draft.survey.warn("guessed column", f"{text} If each row is one fish, add --layout fish.")


def are_copies(draft: Draft, lengths: list[Heading], counts: list[Heading]) -> bool:
    """Whether counts that are mostly 1 stand beside lengths that lie on no coarse grid, and so are of single fish."""
    if len(lengths) != 1 or len(counts) != 1 or draft.options.width or draft.reading.standard:
        return False
    length, count = (draft.table.peek(each.column) for each in (*lengths, *counts))
    distinct = np.unique(length[length > 0])
    if distinct.size < 15 or np.mean(count == 1) < 0.6 or np.nan_to_num(count % 1).any():
        return False
    places = (distinct - distinct[0]) / np.diff(distinct).min()
    return bool(places[-1] > 1000 or np.mean(np.abs(places - places.round()) > 0.01) > 0.5)


def _could_be_their_total(classes: _Classes, count: Heading, samples: list[Heading]) -> bool:
    """A total may be stale; but one that has nothing to do with some columns named by codes is the catch itself."""
    total = np.sum([classes.numbers(each) for each in samples], axis=0)
    return bool(np.mean(np.isclose(total, classes.numbers(count))) > 0.5 or any(is_dated(it.text) for it in samples))


def _with_unnamed_samples(
    draft: Draft, classes: _Classes, samples: list[Heading], unknown: list[Heading]
) -> list[Heading]:
    """A column with an unknown heading joins the samples only if its numbers are like theirs, and is warned of."""
    others = classes.by_class(*samples)

    def is_alike(heading: Heading) -> bool:
        own = classes.by_class(heading)
        if _is_whole(heading) != all(map(_is_whole, samples)) or own.min() < 0 or not (np.ptp(own) and np.ptp(others)):
            return False
        return samples[0].column < heading.column < samples[-1].column or np.corrcoef(own, others)[0, 1] > 0.6

    alike = [each for each in unknown if is_alike(each)]
    doubtful = alike + [each for each in samples if not is_plain_sample(each.text) and role(each.text) == "one sample"]
    doubtful = [each for each in doubtful if each in alike or not classes.shaped_like_a_catch(each)]
    if doubtful:
        _warn_of_guess(draft, doubtful)
    return sorted(samples + alike, key=lambda each: each.column)


def _warn_of_guess(draft: Draft, columns: list[Heading]) -> None:
    draft.survey.warn(
        "guessed column",
        f"{names(columns)} {'were' if columns[1:] else 'was'} taken for numbers of fish, by the values alone"
        f"{', and pooled' * bool(columns[1:])}. If that is wrong, name the catch with --count-column.",
    )


def _by_values(
    draft: Draft, classes: _Classes, unknown: list[Heading], others: dict[str, list[Heading]], of_hauls: list[Heading]
) -> tuple[list[Heading], Measure]:
    """No heading says "count"."""
    lists_classes = classes.is_table and classes.even
    possible = [each for each in unknown if not classes.belongs_to_the_sample(each)] if lists_classes else []
    whole = [each for each in possible if _is_whole(each)]
    possible = [each for each in whole or possible if np.diff(classes.by_class(each)).min(initial=0) < 0]
    if possible and not (others["total"] or others["cpue"] or others["percent"]):
        shaped = [each for each in possible if classes.shaped_like_a_catch(each)]
        if shaped := possible if 2 * len(shaped) >= len(possible) else shaped:
            _warn_of_guess(draft, shaped)
            return shaped, "fish"
    for name, measure in _MEASURES.items():
        columns = [each for each in others[name] if not classes.belongs_to_the_sample(each)]
        if columns and (name == "cpue" or classes.even):
            if len(columns) > 1 and name in ("total", "weight"):
                advice = f"choose one, as in {draft.flag('count-column', columns[0])}"
                raise Question(f"{names(columns)} could each be the catch", advice, [it.column for it in columns])
            return columns, measure
    if classes.size > 3 and (lists_classes or (classes.is_table and (unknown or of_hauls))):
        rest = [each for each in draft.header.headings if each.column != classes.key.column]
        rest = [each for each in rest if each.role not in LABEL_ROLES and not each.chosen]
        raise _fish_or_classes(draft, possible or unknown or of_hauls or rest)
    return [], "fish"


def _fish_or_classes(draft: Draft, columns: list[Heading]) -> Question:
    where = f"in {names(columns)}" if columns else "missing"
    numeric = [each for each in columns if each.numeric]
    advice = f"add --layout fish or {draft.flag('count-column', numeric[0]) if numeric else '--count-column'}"
    cause = f"each row could be one fish, or a class with its count {where}"
    return Question(cause, advice, ["layout", *(each.column for each in numeric)])


def without_sums(draft: Draft, columns: list[Heading]) -> list[Heading]:
    """The columns less any that sums the others. Totals that were typed are checked against the rest."""
    catch = np.nan_to_num(np.column_stack([draft.table.peek(each.column) for each in columns]))
    sums = (
        _sum_columns(columns, catch) if not draft.header.across and len(columns) > 2 and not columns[0].chosen else []
    )
    for i in sums:
        draft.give("total", columns[i])
        draft.survey.note("total", f'"{columns[i].text}" is the sum of other columns, and was not added.')
    columns, catch = [each for i, each in enumerate(columns) if i not in sums], np.delete(catch, sums, axis=1)
    cells = [cell for each in columns for cell in draft.table[each.column].present]
    if all(values.is_numeric(cell) or values.is_missing(cell) for cell in cells):
        _check_total_columns(draft, columns, catch)
        _check_total_rows(draft, columns, catch)
    return columns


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


def _check_total_columns(draft: Draft, columns: list[Heading], catch: FloatArray) -> None:
    """A total that was typed once and not kept up to date is a sign that something else changed."""
    places, previous = np.array([each.column for each in columns]), -1
    for heading in draft.header.having("total", "count"):
        if heading not in columns and len(columns) > 1:
            draft.give("total", heading)
            stated = draft.table.peek(heading.column)
            subtotal = catch[:, (previous < places) & (places < heading.column)].sum(axis=1)
            misses = np.abs(stated - np.array([catch.sum(axis=1), subtotal])) > 0.005 * (1 + 0.01 * stated)
            previous = heading.column
            if (stale := min(misses, key=np.count_nonzero)).any():
                draft.survey.warn(
                    "stale total",
                    f'The total column "{heading.text}" does not match the samples in {draft.table.lines(stale)}. '
                    f"The samples were used: {names(columns)}.",
                )


def _check_total_rows(draft: Draft, columns: list[Heading], catch: FloatArray) -> None:
    table = draft.table
    closing = [
        at for at, label in draft.totals.items() if at > table.rows[-1] and is_sum(label) and role(label) != "weight"
    ]
    if not closing:
        return
    start = max((row for row in draft.totals if row < table.rows[-1]), default=-1)
    sums = np.array([catch.sum(axis=0), catch[table.rows > start].sum(axis=0)])
    stated = np.array([[table.peek_at(row, each.column) for each in columns] for row in closing])
    stale = ~np.isclose(stated[:, None], sums, rtol=1e-4).any(axis=(0, 1)) & ~np.isnan(stated).all(axis=0)
    if stale.any():
        wrong = listing([f'"{each.text}"' for each, bad in zip(columns, stale, strict=True) if bad])
        draft.survey.warn(
            "stale total",
            f"The total in row {table.grid.line(max(closing))} does not match the rows above it for {wrong}. "
            "The rows were used.",
        )


def settle_measure(draft: Draft, columns: list[Heading], measure: Measure) -> None:
    header = draft.header
    texts = [each.text for each in columns] + header.titles[-1:] * bool(header.across)
    if header.across and measure == "fish":
        described = {role(as_text(cell)) for cell in [*header.headings[0].cells[:1], *header.titles]}
        measure = "weight" if "weight" in described else "rate" if described & {"cpue", "percent"} else measure
    is_datras = draft.reading.standard == DATRAS.name  # whose rows say how many fish were measured
    fractional = any(draft.table.has_fractions(each.column) for each in columns)
    if measure == "fish" and not is_datras and (fractional or any(map(is_scaled, texts))):
        measure = "rate"
    draft.decide(counts=draft.options.counts or measure)
