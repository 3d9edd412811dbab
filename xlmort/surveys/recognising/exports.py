"""DATRAS and MEDITS files, whose columns and codes are known without guessing."""

import math

import numpy as np

from ...estimators.validation import BoolArray
from .. import grouping, standards, values
from ..decisions import Split
from ..errors import SurveyError, listing
from ..opening.sheets import as_text
from ..opening.sources import Source
from ..standards import HAUL_VALIDITY, SPECIES_VALIDITY
from ..tables import Table
from ..units import CM_PER_UNIT
from .asked import hint, with_asked_roles
from .draft import Draft
from .measures import warn_of_invertebrates
from .suspects import note_pooled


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
    hauls = Table(source.grid(draft.reading.hauls)) if draft.reading.hauls else None

    def coded(names: str, *codes: str) -> BoolArray:
        return np.isin(standards.of_haul(table, hauls, names), codes)

    for length in draft.header.having("length"):
        draft.skip(table[length.column].where(values.is_missing), "no fish were measured", most=12)
    draft.skip(coded(SPECIES_VALIDITY, "0"), "marked as invalid", True, 12)
    draft.skip(coded(HAUL_VALIDITY, "I") | coded("DataType", "-9"), "their haul is marked as invalid", True, 12)
    if table.grid.size and not table.rows.size:
        raise SurveyError("every record is marked as invalid, or has no length")
    if (partly := coded(SPECIES_VALIDITY, "2", "3") | coded(HAUL_VALIDITY, "P")).any():
        text = f"Records that DATRAS marks as partly valid or incomplete were used: {table.lines(partly, 12)}."
        draft.survey.warn("partly valid", text)
    has_hauls = draft.reading.standard == standards.DATRAS.name and not draft.header.having("age")
    if has_hauls and coded("DataType", "").any():
        draft.survey.warn(
            "no hauls",
            "Without each haul's HH record, an invalid haul cannot be left out, nor numbers for an hour's towing "
            "told from those of a haul. The exchange file has those records.",
        )


def review(draft: Draft, standard: standards.Standard) -> None:
    """What is worth saying of the rows that are left."""
    table = draft.table
    fields = {standards.field(table.grid.headings, name) for name in standard.labels.split()}
    for heading in draft.having("unused"):
        if heading.column in fields:
            note_pooled(draft, heading)
    named_by_code = any("code" in each.text.lower() for each in draft.having("species"))
    if named_by_code and len(set(standards.texts(table, "SpecCodeType SpeciesCodeType"))) > 1:
        draft.survey.warn(
            "two codes",
            "The species codes are of two kinds, so one species may be two groups. To join them, give --where for "
            "each of its codes, with --by year.",
        )
    _warn_of_coarse_lengths(draft)
    _warn_of_other_animals(draft)


def _warn_of_coarse_lengths(draft: Draft) -> None:
    """Some countries measure to the centimetre, and give the code for millimetres."""
    table, reading = draft.table, draft.reading
    if reading.form != "rows" or reading.kind != "lengths" or reading.width:
        return
    if not (draft.having("unit") and draft.having("length")):
        return
    lengths, finest = table.peek(draft.having("length")[0].column), reading.codes[0].text
    in_mm = table[draft.having("unit")[0].column].where(lambda cell: as_text(cell) == finest) & (lengths > 0)
    steps = {}
    for name, rows in grouping.group_rows(table, reading.by, reading.dates).items():
        if in_mm[rows].all() and (own := np.unique(lengths[rows]).astype(int)).size >= 5:
            steps[name] = math.gcd(10, *own.tolist())
    if coarse := [name for name, step in steps.items() if step >= 5]:
        step, whose = max(steps.values()), f" of {listing(coarse, 6)}" * bool(reading.by)
        draft.survey.warn(
            "classes",
            f"The lengths{whose} are coded as measured to 1 mm, but lie {step} mm apart, which leaves most classes "
            f"empty. If they were measured so, add --width {step / 10 / CM_PER_UNIT[reading.unit or 'cm']:g}.",
        )


def _warn_of_other_animals(draft: Draft) -> None:
    """MEDITS's categories B and C are crustaceans and cephalopods."""
    table = draft.table
    others = np.array([text[:1] in ("B", "C") for text in standards.texts(table, "FAUNISTIC_CATEGORY CATFAU")])
    if others.any():
        names, codes = grouping.names_of(
            table, Split(tuple(it.column for it in draft.having("genus", "species"))), None
        )
        warn_of_invertebrates(draft, f"The lengths of {listing([names[i] for i in np.unique(codes[others])], 6)} are")
