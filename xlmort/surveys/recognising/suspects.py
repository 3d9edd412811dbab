"""Columns that were not used, or were pooled over, and that could change the answer. Judged over the whole file."""

import re

import numpy as np

from ...notation import plain
from .. import values
from ..decisions import LABELS
from ..errors import listing
from ..opening.grids import SHEET
from ..opening.sheets import as_text
from ..words import mentions
from .draft import Draft
from .evidence import holds_dates
from .headers import Heading, is_numbering, names
from .measures import TENFOLD, typical_lengths
from .vocabulary import LABEL_ROLES, is_plain_measure

Look = tuple[str, str]
"""What a column looks like, and the flag that would use it so."""
_FEW_LEVELS, _MOST_LEVELS = 6, 300
_SOMEWHAT_UNLIKE, _UNLIKE = 1.15, 1.6
"""Mean sizes that differ by these factors may be of different stocks: among a few labels, and among many."""


def _labels(draft: Draft, heading: Heading) -> list[str]:
    cells = draft.table.glance(heading.column).present
    return list({plain(as_text(cell)): as_text(cell) for cell in cells if not values.is_missing(cell)}.values())


def _pooled(draft: Draft, heading: Heading) -> str:
    """In words, that rows with different labels in this column were pooled; "" if they all have one."""
    if len(seen := _labels(draft, heading)) < 2:
        return ""
    return f'Rows were pooled over "{heading.text}" ({listing(seen, 4)}); {draft.flag("by", heading)} splits them.'


def note_pooled(draft: Draft, heading: Heading) -> None:
    if text := _pooled(draft, heading):
        draft.survey.note("pooled", text)


def note_pooling(draft: Draft, exempt: list[Heading]) -> None:
    """Say which labels were pooled over. Pooling species is rarely meant."""
    split = draft.splitting
    for heading in draft.having(*LABELS):
        if heading in split or heading in exempt:
            continue
        if heading not in draft.having("species", "genus"):
            note_pooled(draft, heading)
        elif (text := _pooled(draft, heading)) and not draft.is_fixed_by(heading, split):
            draft.survey.warn("pooled species", text)


def warn_of_fixed_length(draft: Draft) -> None:
    """A length that is the same all through each sample is the sample's: a transect's, or a mean."""
    lengths, samples = draft.having("length"), draft.having("date", "area", "sample")
    if len(lengths) != 1 or lengths[0].chosen or is_plain_measure(lengths[0].text) or not samples:
        return
    if draft.is_fixed_by(lengths[0], samples) and draft.levels(*samples).max() < draft.table.rows.size / 4:
        text = f"{names(lengths)} was taken for the length of the fish, but is the same all through each sample."
        draft.survey.warn("guessed column", f"{text} If that is wrong, name another with --length-column.")


def warn_of_unused(draft: Draft) -> None:
    for heading in draft.having("unused", *LABELS):
        if heading.column in draft.explained or heading.chosen or draft.table.glance(heading.column).hashes is not None:
            continue
        is_label = heading in draft.having(*LABELS)
        if unit := _as_unit(draft, heading):
            looks = [unit]
        else:
            amount = (
                None if is_label else _as_numbers(draft, heading) if heading.numeric else _as_shares(draft, heading)
            )
            looks = [each for each in (amount, _as_names(draft, heading)) if each]
        if looks:
            what, advice = (", or ".join(each) for each in zip(*looks, strict=True))
            text = f"{names([heading])} {'was pooled over' if is_label else 'was not used'}, but looks like {what}."
            draft.survey.warn("unused column", f"{text[0].upper()}{text[1:]} If so, add {advice}.")


def _as_unit(draft: Draft, heading: Heading) -> Look | None:
    lengths = draft.having("length", "lower bound")
    if not lengths or heading in draft.splitting or draft.reading.codes:
        return None
    if heading.role in ("species", "genus", "family", "sex", "age", "weight", "other", "remark"):
        return None
    if not 2 <= len(draft.table.glance(heading.column).present) <= 6:
        return None
    middles = typical_lengths(draft, heading, lengths[0])
    tenfold = bool(middles) and max(middles.values()) >= TENFOLD * min(middles.values())
    if not tenfold and not (heading.role == "unit" and len(middles) > 1):
        return None
    what = "a unit: some of its rows have lengths about ten times the others'" if tenfold else "a unit"
    return what, draft.flag("role", heading, value="unit")


def _as_date(draft: Draft, heading: Heading) -> Look:
    return "a date", draft.flag("role", heading, value="date")


def _as_fraction(draft: Draft, heading: Heading) -> Look:
    return "the fraction that was sampled", draft.flag("role", heading, value="sampled-fraction")


def _as_ages(draft: Draft, heading: Heading) -> Look:
    return "ages, which give a surer Z than lengths do", f"--layout ages {draft.flag('age-column', heading)}"


def _grows_with_length(draft: Draft, heading: Heading) -> bool:
    """As a fish's age or weight does, and a count does not."""
    if not (lengths := draft.having("length", "lower bound")):
        return False
    pair = np.array([draft.table.peek(each.column) for each in (heading, lengths[0])])
    pair = pair[:, ~np.isnan(pair).any(axis=0)]
    return bool(pair.shape[1] >= 15 and np.ptp(pair, axis=1).all() and np.corrcoef(pair)[0, 1] > 0.7)


def _as_shares(draft: Draft, heading: Heading) -> Look | None:
    """Text such as 1/4."""
    cells = [cell for cell in heading.cells if not values.is_missing(cell)]
    shares = [values.peek_share(cell) for cell in cells]
    return _as_fraction(draft, heading) if cells and all(0 < it <= 1 for it in shares) and min(shares) < 1 else None


def _as_numbers(draft: Draft, heading: Heading) -> Look | None:
    found = draft.table.peek(heading.column)
    found = found[~np.isnan(found)]
    if not found.any() or found.min() < 0 or is_numbering(heading, draft.table):
        return None
    distinct, single_fish = np.unique(found), draft.reading.form == "fish"
    count = "a count", draft.flag("count-column", heading)
    factor = "a raising factor", draft.flag("raise-by", heading)
    if heading.role in ("factor", "fraction"):
        return None if (distinct == 1).all() else _as_fraction(draft, heading) if distinct[-1] <= 1 else factor
    if heading.role == "age" and draft.reading.kind == "lengths":
        return _as_ages(draft, heading)
    if heading.role == "plus group" and draft.reading.kind == "ages" and distinct[0] > 1:
        return "the age of a plus group, which would make Z too low", f"--last {distinct[0] - 1:g}"
    if heading.role == "count" or (single_fish and heading.role in ("total", "one sample")):
        return count if distinct.size > 1 or (distinct[0] != 1 and not single_fish) else None
    few = distinct.size <= max(2, found.size / 4)
    if heading.role in ("", "one sample") and _grows_with_length(draft, heading):
        is_aged = few and distinct[-1] <= 60 and not (found % 1).any() and not draft.having("age")
        return _as_ages(draft, heading) if is_aged else None
    if heading.role in ("", "percent") and mentions(heading.text, "sampled") and few:
        whole = 100 if mentions(heading.text, "percent") else 1
        if 0 < distinct[0] < whole and distinct[-1] <= whole:
            return _as_fraction(draft, heading)
    if heading.role not in ("", "one sample") or distinct.size < 2 or (single_fish and distinct.tolist() == [0, 1]):
        return None
    species = draft.having("species", "genus")
    if species and draft.is_fixed_by(heading, species):
        return None  # a figure of the species, such as its trophic level
    if holds_dates(heading):
        return None if draft.having("date", "year") else _as_date(draft, heading)
    if few and distinct[-1] == 1 and distinct[0] > 0:
        return _as_fraction(draft, heading)
    if not (found % 1).any():
        return ("a count or a raising factor", f"{count[1]} or {factor[1]}") if few and distinct[0] >= 1 else count
    return factor if few and distinct[0] >= 1 else None


def _as_names(draft: Draft, heading: Heading) -> Look | None:
    """Labels under a heading that does not explain them, whose fish differ, or which come one block after another."""
    is_sheet = draft.table.grid.several_sheets and heading.text == SHEET and heading.role == "sample"
    is_open = heading.role in ("", "id", "family") and heading in draft.having("unused")
    is_open &= bool(heading.role) or not heading.has_decimals
    if not (is_open or is_sheet) or heading in draft.splitting:
        return None
    if len(draft.table[heading.column].present) > (_FEW_LEVELS if heading.numeric else _MOST_LEVELS):
        return None
    labels = _labels(draft, heading)
    if not 2 <= len(labels) <= draft.table.rows.size / 3:
        return None
    if all(re.fullmatch(r"\d\d?([/.-])\d\d?\1\d\d", text) for text in labels):
        return None if draft.having("date") else _as_date(draft, heading)
    looks = f"species or stocks ({listing(labels, 4)})", draft.flag("by", heading)
    if heading.role == "id" and mentions(heading.text, *LABEL_ROLES):  # the code of a haul or a station
        is_open, ratio = False, _UNLIKE
    else:
        ratio = _SOMEWHAT_UNLIKE if len(labels) <= _FEW_LEVELS else _UNLIKE
    if _size_ratio(draft, heading) >= ratio:
        return looks
    if heading.numeric:
        return None
    coded = all(re.fullmatch(r"[A-Z]{3}|[A-Z]{4} ?[A-Z]{3}", text) for text in labels)
    named = mentions(heading.text, "one_fish") or all(mentions(text, "species") for text in labels)
    in_blocks = int(np.count_nonzero(np.diff(draft.table[heading.column].codes))) < len(labels) <= _FEW_LEVELS
    in_blocks &= not all(re.fullmatch(r"\w?\w\d+", text) for text in labels)  # as the codes of stations do
    if heading.role == "family" or coded or (is_open and (named or in_blocks)):
        return looks
    note_pooled(draft, heading)
    return None


def _size_ratio(draft: Draft, heading: Heading) -> float:
    """The largest mean size of a label's fish over the smallest; or 1, if chance could have made the difference."""
    table, levels = draft.table, draft.levels(heading)
    if classes := draft.having("class"):
        sizes = np.array([[values.label(each.text, "point").low for each in classes]])
        fish = np.column_stack([table.peek(each.column) for each in classes])
    else:
        keys, counts = draft.having("length", "lower bound") or draft.having("age")[:1], draft.having("count")
        sizes = np.column_stack([table.peek(each.column) for each in keys])
        fish = np.nansum([table.peek(each.column) for each in counts], axis=0)[:, None] if counts else np.ones((1, 1))
    sizes = sizes + (draft.reading.kind == "ages" and not draft.having("length"))  # age 0 has a size too
    fish = np.where(np.isfinite(sizes) & (fish > 0) & ~table[heading.column].where(values.is_missing)[:, None], fish, 0)
    sizes = np.where(np.isfinite(sizes), sizes, 0)
    n, total, squares = (np.bincount(levels, (fish * sizes**power).sum(axis=1)) for power in range(3))
    n, total, squares = (each[n >= 5] for each in (n, total, squares))
    if n.size < 2 or total.min() <= 0:
        return 1
    means, variance = total / n, (squares - total**2 / n).sum() / n.sum()
    small, large = means.argmin(), means.argmax()
    is_clear = (means[large] - means[small]) ** 2 > 16 * variance * (1 / n[small] + 1 / n[large])
    return float(means[large] / means[small]) if is_clear else 1
