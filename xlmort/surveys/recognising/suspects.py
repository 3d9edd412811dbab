"""Columns that were not used, or were pooled over, and that could change the answer. Judged over the whole file."""

import re

import numpy as np

from ...notation import plain
from .. import values
from ..decisions import LABELS
from ..errors import listing
from ..opening.sheets import as_text
from .draft import Draft
from .headers import Heading, is_numbering, names
from .measures import TENFOLD, typical_lengths

_MOST_LEVELS = 300
_UNLIKE = 1.8
"""Groups whose typical lengths differ by this factor may be different species."""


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
    split = [each for each in draft.header.headings if any(each.column in it.columns for it in draft.reading.by)]
    for heading in draft.having(*LABELS):
        if heading in split or heading in exempt:
            continue
        if heading not in draft.having("species", "genus"):
            note_pooled(draft, heading)
        elif (text := _pooled(draft, heading)) and draft.levels(heading, *split).max() > draft.levels(*split).max():
            draft.survey.warn("pooled species", text)


def warn_of_unused(draft: Draft) -> None:
    lengths = draft.having("length", "lower bound")[:1]
    for heading in draft.having("unused", *LABELS):
        if heading.column in draft.explained or heading.chosen or draft.table.glance(heading.column).hashes is not None:
            continue
        is_label = heading in draft.having(*LABELS)
        looks = _as_unit(draft, heading, lengths) or (
            None if is_label else _as_numbers(draft, heading) if heading.numeric else _as_names(draft, heading, lengths)
        )
        if looks:
            used = "was pooled over" if is_label else "was not used"
            text = f"{names([heading])} {used}, but looks like {looks[0]}. If so, add {looks[1]}."
            draft.survey.warn("unused column", text[0].upper() + text[1:])


def _as_unit(draft: Draft, heading: Heading, lengths: list[Heading]) -> tuple[str, str] | None:
    split = any(heading.column in each.columns for each in draft.reading.by)
    if not lengths or split or draft.reading.codes or heading.role in ("species", "genus", "age", "weight", "other"):
        return None
    if not 2 <= len(draft.table.glance(heading.column).present) <= 6:
        return None
    middles = typical_lengths(draft, heading, lengths[0])
    tenfold = bool(middles) and max(middles.values()) >= TENFOLD * min(middles.values())
    if not tenfold and not (heading.role == "unit" and len(middles) > 1):
        return None
    what = "a unit: some of its rows have lengths about ten times the others'" if tenfold else "a unit"
    return what, draft.flag("role", heading, value="unit")


def _as_numbers(draft: Draft, heading: Heading) -> tuple[str, str] | None:
    found = draft.table.peek(heading.column)
    found = found[~np.isnan(found)]
    if not found.size or found.min() < 0 or is_numbering(heading, draft.table):
        return None
    distinct, single_fish = np.unique(found), draft.reading.form == "fish"
    count = "a count", draft.flag("count-column", heading)
    factor = "a raising factor", draft.flag("raise-by", heading)
    if heading.role in ("factor", "fraction"):
        return factor if (distinct != 1).any() else None
    if heading.role == "age" and draft.reading.kind == "lengths":
        return "ages, which give a surer Z than lengths do", f"--layout ages {draft.flag('age-column', heading)}"
    if heading.role == "count" or (single_fish and heading.role in ("total", "one sample")):
        return count if (distinct != 1).any() else None
    if heading.role not in ("", "one sample") or distinct.size < 2:
        return None
    few = distinct.size <= max(2, found.size / 4)
    if few and distinct[-1] == 1 and distinct[0] > 0:
        return "the fraction that was sampled", draft.flag("role", heading, value="sampled-fraction")
    if not (found % 1).any():
        return ("a count or a raising factor", f"{count[1]} or {factor[1]}") if few and distinct[0] >= 1 else count
    return factor if few and distinct[0] >= 1 else None


def _as_names(draft: Draft, heading: Heading, lengths: list[Heading]) -> tuple[str, str] | None:
    if heading.role not in ("", "id", "family") or not 2 <= len(draft.table[heading.column].present) <= _MOST_LEVELS:
        return None
    labels = _labels(draft, heading)
    if not 2 <= len(labels) <= draft.table.rows.size / 3:
        return None
    coded = all(re.fullmatch(r"[A-Z]{3}|[A-Z]{4} ?[A-Z]{3}", text) for text in labels)
    middles = typical_lengths(draft, heading, lengths[0]).values() if lengths else ()
    unlike = len(middles) > 1 and max(middles) >= _UNLIKE * min(middles)
    if coded or unlike or heading.role == "family":
        return f"species or stocks ({listing(labels, 4)})", draft.flag("by", heading)
    note_pooled(draft, heading)
    return None
