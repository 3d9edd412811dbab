"""DATRAS and MEDITS files, whose columns and codes are known without guessing."""

import numpy as np

from .. import grouping, standards, values
from ..decisions import Split
from ..errors import listing
from ..opening.sources import Source
from ..tables import Table
from .asked import hint, with_asked_roles
from .draft import Draft
from .measures import warn_of_invertebrates


def apply_standard(draft: Draft, standard: standards.Standard) -> None:
    """Give its fields their roles."""
    table, fields = draft.table, draft.table.grid.headings
    roles = {standards.field(fields, names): role for role, names in standard.roles.items()}
    headings = [
        each._replace(role=hint(roles[each.column]), chosen=roles[each.column] == "count")
        if each.column in roles
        else each._replace(role="passed over")
        for each in draft.header.headings
    ]
    draft.header = with_asked_roles(draft.header._replace(headings=headings), draft.options, False) or draft.header
    draft.give("unit", *draft.header.having("unit"))
    draft.decide(standard=standard.name, codes=standard.codes)
    draft.survey.note("layout", f"This is a {standard.name} file. Each length is the lower bound of its code's class.")
    table.mark_missing([(None, standard.missing)])
    if draft.header.having("age"):
        text = "DATRAS's aged fish are chosen by length, not at random, so Z from their ages alone runs low."
        draft.survey.warn("not random", text)


def skip_invalid(draft: Draft, source: Source) -> None:
    table = draft.table
    for length in draft.header.having("length"):
        draft.skip(table[length.column].where(values.is_missing), "no fish were measured", most=12)
    draft.skip(np.array(standards.texts(table, "SpecVal SpeciesValidity")) == "0", "marked as invalid", True, 12)
    if draft.reading.hauls:
        hauls = Table(source.grid(draft.reading.hauls))
        invalid = np.array(standards.of_haul(table, hauls, "HaulVal HaulValidity")) == "I"
        draft.skip(invalid, "their haul is marked as invalid", True, 12)


def warn_of_other_animals(draft: Draft) -> None:
    """MEDITS's categories B and C are crustaceans and cephalopods."""
    table = draft.table
    others = np.array([text[:1] in ("B", "C") for text in standards.texts(table, "FAUNISTIC_CATEGORY CATFAU")])
    if others.any():
        names, codes = grouping.names_of(
            table, Split(tuple(it.column for it in draft.having("genus", "species"))), None
        )
        warn_of_invertebrates(draft, f"The lengths of {listing([names[i] for i in np.unique(codes[others])], 6)} are")
