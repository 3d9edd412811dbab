"""Fish that have more than one row."""

import numpy as np

from ...estimators.validation import BoolArray
from .. import values
from ..decisions import LABELS
from ..words import is_one_of, mentions, words
from .draft import Draft
from .headers import Heading


def skip_repeated_fish(draft: Draft, keys: list[Heading]) -> None:
    """A fish that has a row for each ring of its otolith, or for each reader, is counted once."""
    places = [each for each in draft.having("area", "sample") if each not in draft.splitting]
    for heading in sorted(draft.having("unused"), key=lambda it: (it.role != "fish id", not _names_one_fish(it))):
        named = heading.role == "fish id" or _names_one_fish(heading)
        if heading.role == "fish id":
            draft.give("fish id", heading)
        may_name = heading.role == "id" or (heading.role == "" and not heading.has_decimals)
        if not (named or may_name) or not _has_repeats(draft, heading, 2 if named else 10):
            continue
        known = ~draft.table.glance(heading.column).where(values.is_missing)
        strict = [heading, *draft.having(*LABELS)]
        # A place may be the reader's and not the fish's, if the number fixes the length without it.
        loose = [each for each in strict if each not in places]
        is_loose = loose != strict and _is_alike(draft, loose, keys[0], known)
        is_loose = is_loose and draft.levels(*loose).max() < draft.levels(*strict).max()
        naming = loose if is_loose else strict
        fish = draft.levels(*naming)
        again = known.copy()
        again[np.unique(fish, return_index=True)[1]] = False
        if not again.any():
            continue
        ids, kinds = np.unique(fish[known]).size, np.unique(draft.levels(*keys)[known]).size
        alike = _is_alike(draft, naming, keys[0], known)
        advice = draft.flag("role", heading, value="fish-id")
        differ = named and alike and draft.levels(*draft.header.headings).max() + 1 > ids + again.sum() / 2
        if heading.role == "fish id" or (differ and not is_loose):  # rows alike in every cell may yet be different fish
            draft.give("fish id", heading)
            reason = f'"{heading.text}" shows that they repeat a fish, which is counted once'
            draft.skip(again, reason, warn=not heading.chosen, most=12)
            return
        if (named and (alike or ids > again.sum() / 4)) or (alike and ids > kinds and again.sum() > 0.1 * ids):
            draft.explained.add(heading.column)
            draft.survey.warn(
                "unused column",
                f'"{heading.text}" is the same in several rows, which were counted as different fish. If they are one '
                f"fish, add {advice}.",
            )


def _is_alike(draft: Draft, naming: list[Heading], key: Heading, known: BoolArray) -> bool:
    """Whether rows that are the same in some columns nearly always have one length, or one age."""
    fish, sized = (np.count_nonzero(np.bincount(draft.levels(*it)[known])) for it in (naming, [*naming, key]))
    return bool(sized - fish <= 0.05 * (known.sum() - fish))


def _names_one_fish(heading: Heading) -> bool:
    return is_one_of(heading.text, "one_fish") or (
        heading.role == "id" and (mentions(heading.text, "one_fish") or words(heading.text) == "id")
    )


def _has_repeats(draft: Draft, heading: Heading, fewest: int) -> bool:
    """Whether it has many values, as the names of fish do, and not one for each row."""
    ordered = np.sort(draft.table.glance(heading.column).identities)
    distinct = int(np.count_nonzero(ordered[1:] != ordered[:-1])) + 1
    return (heading.chosen or max(fewest, ordered.size / 60) <= distinct) and distinct < ordered.size
