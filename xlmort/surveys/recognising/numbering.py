"""Whole numbers that name things and do not count them. A heading such as "No." or "N° poisson" may mean either."""

import numpy as np

from ...estimators.validation import BoolArray, FloatArray
from .draft import Draft
from .headers import Heading
from .vocabulary import LABEL_ROLES, LENGTH_ROLES

_FEWEST_ROWS = 20


def numbers_things(draft: Draft, heading: Heading) -> bool:
    """Whether a column numbers hauls, the fish of each haul, or the rings of each fish."""
    found = draft.table.peek(heading.column)
    known = ~np.isnan(found)
    found = found[known]
    if found.size < _FEWEST_ROWS or not 0 < np.ptp(found) < found.size or (found % 1).any():
        return False
    places = found - found.min()
    uses = np.bincount(places.astype(np.intp))
    if np.mean(uses > 0) < 0.8:
        return False
    return (
        _in_sequence(places, uses)
        or _starts_again_in_each(draft, heading, known, places, uses)
        or _has_one_size_each(draft, heading, known, uses)
    )


def _in_sequence(places: FloatArray, uses: np.ndarray) -> bool:
    """As 1, 2, 3, 1, 2; or in blocks of like size, which counts that were sorted are not."""
    steps, reached = np.diff(places), places[1:]
    rises, falls, stays = reached[steps > 0], reached[steps < 0], reached[steps == 0]
    if rises.size < 4 or np.mean(steps[steps > 0] == 1) < 0.95 or np.sum(falls > 1) > 0.1 * falls.size:
        return False
    if np.count_nonzero(stays) <= 0.05 * rises.size:
        return bool(np.mean(rises > 1) >= 0.2)
    quarter = max(1, uses.size // 4)
    return bool(uses.size >= 5 and uses[:quarter].sum() <= 2.5 * uses[-quarter:].sum())


def _starts_again_in_each(
    draft: Draft, heading: Heading, known: BoolArray, places: FloatArray, uses: np.ndarray
) -> bool:
    """In any order of rows: each sample, or each fish, has every number once up to its last."""
    if (np.diff(uses) > 0.02 * uses[0]).any() or places.size < 1.5 * uses[0]:
        return False
    labels = draft.header.having(*LABEL_ROLES)
    others = [[each] for each in draft.header.having("", "id", "count") if each.column != heading.column]
    for owners in (labels, *others, *(labels + each for each in others if labels)):
        levels = draft.levels(*owners)[known]
        sizes = np.bincount(levels)
        if np.mean((np.bincount(levels, places) == sizes * (sizes - 1) / 2)[levels] & (places < sizes[levels])) > 0.9:
            return True
    return False


def _has_one_size_each(draft: Draft, heading: Heading, known: BoolArray, uses: np.ndarray) -> bool:
    """Many numbers, each always beside the same length, as a fish's is in each of its rows."""
    keys = (draft.header.having(*LENGTH_ROLES) or draft.header.having("age"))[:1]
    distinct = np.count_nonzero(uses)
    if not keys or not _FEWEST_ROWS <= distinct <= uses.sum() / 1.5:
        return False
    return bool(np.count_nonzero(np.bincount(draft.levels(heading, *keys)[known])) <= 1.05 * distinct)
