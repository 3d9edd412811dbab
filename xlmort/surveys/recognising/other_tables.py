"""Tables with a stock in each row, and tables of Z or catch rates against effort."""

import re
from collections import Counter

import numpy as np

from .. import values
from ..errors import Question
from ..words import is_one_of
from . import measures, rows, selecting, suspects
from .asked import role_for
from .draft import Draft
from .headers import names
from .vocabulary import STOCK_ROLES


def recognise_life_histories(draft: Draft, use_family: bool) -> None:
    header, survey = draft.header, draft.survey
    draft.decide(kind="stocks")
    parts = [each for each in header.having(*STOCK_ROLES) if each.numeric or re.search(r"\d", str(each.cells))]
    for role, times in Counter(each.role for each in parts).items():
        if len(same := [each for each in parts if each.role == role]) == times > 1:
            advice = f"choose one, as in {draft.flag('role', same[0], value=role_for(same[0]))}"
            raise Question(f"{names(same)} hold the same thing", advice, [each.column for each in same])
    if not parts:
        cause = f"none of {names(header.headings)} is L∞, K, a maximum age or an age at maturity"
        raise Question(cause, "name them, as in --role B=Linf", ["role"])
    for each in parts:
        draft.give(role_for(each), each)
    rows.set_aside(draft, parts, [])
    headed_only = np.all([draft.table[each.column].where(values.is_empty) for each in parts], axis=0)
    draft.skip(headed_only, "no life-history values", warn=True)
    measures.settle_decimal(draft, parts, [])
    selecting.settle_labels(draft)
    if not draft.having("species", "genus", "sex", "area"):
        draft.give("species", *[each for each in draft.having("unused", "sample") if not each.numeric][:1])
    selecting.settle_filters(draft, [])
    selecting.settle_groups(draft, [])
    measures.settle_unit(draft, draft.having("Linf"))
    for family in header.having("family")[:1]:
        if family.chosen or use_family:
            draft.give("family", family)
        else:
            survey.note(
                "family", f"To sharpen M from growth by the family, add {draft.flag('role', family, value='family')}."
            )
    survey.note("layout", f"Each row is one stock, read from {names(parts)}.")
    for column in draft.reading.columns:
        if column.unit and column.role != "Linf":
            survey.note("unit", f'"{column.heading}" was converted to years, grams, °C or a fraction.')
    for each in draft.having("unused"):
        cells = draft.table.glance(each.column).present
        if len(cells) > 1 and (each.role == "unit" or any(is_one_of(str(cell), "cm", "mm") for cell in cells)):
            advice = f"write cm or mm in it, or add {draft.flag('role', each, value='unit')}"
            survey.warn("unused column", f'"{each.text}" was not used, but looks like a unit. If so, {advice}.')


def recognise_effort(draft: Draft) -> None:
    header, survey = draft.header, draft.survey
    draft.decide(kind="effort")
    efforts = header.having("effort") or [each for each in header.headings if each.text == "f"]
    if len(efforts) != 1:
        cause = f"one column of effort is needed, among {names(header.headings)}"
        raise Question(cause, "name it with --effort-column", ["role"])
    sources = header.having("z") or header.having("cpue") or [it for it in header.having("count") if it not in efforts]
    if not sources or len(sources) > (2 if sources[0].role == "cpue" else 1):
        cause = f"one column of Z, or up to two of CPUE in numbers, are needed too, among {names(header.headings)}"
        raise Question(cause, "name Z with --z-column", ["role"])
    steps = header.having("dt")[:1]
    draft.give("effort", *efforts)
    for each in sources + steps:
        draft.give(role_for(each), each)
    rows.set_aside(draft, efforts + sources, steps)
    measures.settle_decimal(draft, efforts + sources + steps, [])
    selecting.settle_labels(draft)
    selecting.settle_filters(draft, [])
    selecting.settle_groups(draft, [])
    unknown = np.any([draft.table[each.column].where(values.is_missing) for each in efforts + sources], axis=0)
    draft.skip(unknown, "a value is missing", warn=True)
    survey.note("layout", f'Effort was read from "{efforts[0].text}", and Z from {names(sources)}.')
    if len(sources) == 2:
        survey.note("layout", "Z is ln(first CPUE/second CPUE)/Δt, with Δt one year unless a column gives it.")
    elif sources[0].role != "z":
        survey.warn(
            "one cohort",
            "Z was taken from the fall in CPUE from each year to the next, against the mean of the two efforts. "
            "That holds only if the CPUE follows the same fish, with no recruits.",
        )
    suspects.note_pooling(draft, draft.having("year", "month", "date", "sample")[:1])
