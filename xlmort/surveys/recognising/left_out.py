"""Unused columns that may be more of the catch: another sample, or another class."""

import re

import numpy as np

from ..words import words
from .draft import Draft
from .headers import Heading, is_numbering, names
from .vocabulary import role


def warn_of_more_catch(draft: Draft) -> None:
    if classes := draft.having("class"):
        found = [each for each in _with_amounts(draft) if _may_be_a_class(each, classes)]
        what = "more classes", 'head each with its age or length, such as "9", or "9+" for a plus group'
    elif draft.reading.form == "rows" and (counts := draft.having("count")):
        found = [each for each in _with_amounts(draft) if _may_be_a_sample(draft, each, counts)]
        letters = ",".join(each.letter for each in sorted(counts + found))
        what = "more samples", f"add --count-column {letters}"
    else:
        return
    if found:
        draft.explained |= {each.column for each in found}
        text = f"The catch leaves out {names(found)}, which may be {what[0]}. If so, {what[1]}."
        draft.survey.warn("unused column", text)


def _with_amounts(draft: Draft) -> list[Heading]:
    found = []
    for each in draft.having("unused"):
        is_open = not each.chosen and each.role in ("", "one sample", "age n", "age", "plus group")
        if is_open and each.numeric and draft.table.glance(each.column).hashes is None and not is_numbering(each):
            amounts = np.nan_to_num(draft.table.peek(each.column))
            found += [each] * bool(amounts.any() and amounts.min() >= 0)
    return found


def _may_be_a_class(heading: Heading, classes: list[Heading]) -> bool:
    """It is named as they are, or stands among them or just after the last."""
    stems = [re.match(r"\D+(?=\d)", words(each.text)) for each in (heading, classes[0])]
    is_named_alike = bool(stems[0] and stems[1] and stems[0][0] == stems[1][0])
    return is_named_alike or classes[0].column < heading.column <= classes[-1].column + 1


def _may_be_a_sample(draft: Draft, heading: Heading, counts: list[Heading]) -> bool:
    """It is named as a sample, as the catch is; or has no heading, and is whole where the catch is."""
    if heading.text:
        return heading.role == "one sample" and all(role(each.text) == "one sample" for each in counts)
    return draft.table.has_fractions(heading.column) == draft.table.has_fractions(counts[0].column)
