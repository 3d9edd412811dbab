"""The fields and codes of two standard exports: ICES's DATRAS, and the TC table of MEDITS.

DATRAS has renamed its fields, so each is known by its older name and its newer ones.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ..estimators.validation import BoolArray, FloatArray
from .decisions import Code
from .opening.sheets import as_text
from .tables import Table


class Standard(NamedTuple):
    name: str
    unit: str
    """In which its lengths are given to the user."""
    codes: tuple[Code, ...]
    """Each length is the lower bound of a class of the code's width."""
    missing: str
    roles: Mapping[str, str]
    """The fields that have each role. Of a role's fields, the first that a file has takes it."""
    labels: str
    """Other fields whose values are not usually pooled."""


DATRAS = Standard(
    "DATRAS",
    "cm",
    (Code(".", "mm", 1), Code("0", "mm", 5), Code("1", "cm", 1), Code("2", "cm", 2), Code("5", "cm", 5)),
    "-9",
    {
        "length": "LngtClass LngtClas LengthClass",
        "unit": "LngtCode LengthCode",
        "count": "HLNoAtLngt NumberAtLength CANoAtLngt NoAtALK",
        "age": "Age AgeRings IndividualAge",
        "species": "ScientificName_WoRMS Valid_Aphia ValidAphiaID SpecCode SpeciesCode",
        "raising factor": "SubFactor SubsamplingFactor",
        "year": "Year",
        "sex": "Sex SpeciesSex IndividualSex",
        "area": "Country",
        "sample": "HaulNo HaulNumber",
    },
    "Survey Quarter Gear",
)
MEDITS = Standard(
    "MEDITS",
    "mm",
    (Code("m", "mm", 1), Code("0", "mm", 5), Code("1", "mm", 10)),
    "-1",
    {
        "length": "LENGTH_CLASS CLALON",
        "unit": "LENGTH_CLASSES_CODE CODLON",
        "count": "NUMBER_OF_INDIVIDUALS_IN_THE_LENGTH_CLASS_AND_MATURITY_STAGE NBLON",
        "genus": "GENUS GENRE",
        "species": "SPECIES ESP",
        "catch weight": "WEIGHT_OF_THE_FRACTION PFRAC",
        "sample weight": "WEIGHT_OF_THE_SAMPLE_MEASURED PECHAN",
        "year": "YEAR AN",
        "month": "MONTH MOIS",
        "day": "DAY JOUR",
        "sex": "SEX SEXE",
        "area": "AREA",
        "sample": "HAUL_NUMBER NOTRAI",
    },
    "COUNTRY PAYS",
)
BY_NAME = {each.name: each for each in (DATRAS, MEDITS)}
RECORD_TYPE = "RecordType RecordHeader"
_HAUL = ("Year", "Quarter", "Country", "Ship Platform", "Gear", "StNo StationName", "HaulNo HaulNumber")
SPECIES_VALIDITY, HAUL_VALIDITY = "SpecVal SpeciesValidity", "HaulVal HaulValidity"
_CATEGORY = (DATRAS.roles["sex"], "CatIdentifier SpeciesCategory", "DevStage DevelopmentStage", SPECIES_VALIDITY)
_BATCH = ("Survey", *_HAUL, DATRAS.roles["species"], *_CATEGORY)


def field(headings: Mapping[int, str], names: str) -> int | None:
    """The column of the first of these names that is a heading."""
    columns = {text.strip().lower(): column for column, text in headings.items()}
    return next((columns[name] for name in names.lower().split() if name in columns), None)


def standard_of(headings: Iterable[str]) -> Standard | None:
    numbered = dict(enumerate(headings))
    for each in BY_NAME.values():
        if None not in (field(numbered, each.roles[role]) for role in ("length", "unit", "count")):
            return each
    return None


def texts(table: Table, names: str) -> list[str]:
    """A field of each row; empty texts if the table lacks it."""
    if (column := field(table.grid.headings, names)) is None:
        return [""] * table.rows.size
    cells = table.as_written(column)
    shown = [as_text(cell) for cell in cells.distinct]
    return [shown[code] for code in cells.codes.tolist()]


def of_haul(table: Table, hauls: Table | None, names: str) -> list[str]:
    """A field of each row's haul: from its HH record, or from the row, if the two were joined. "" if there is none."""
    if hauls is None or field(table.grid.headings, names) is not None:
        return texts(table, names)
    shared = [key for key in _HAUL if None not in (field(each.grid.headings, key) for each in (table, hauls))]
    rows, known = (zip(*(texts(each, key) for key in shared), strict=True) for each in (table, hauls))
    found = dict(zip(known, texts(hauls, names), strict=True)) if shared else {}
    return [found.get(key, "") for key in rows] or [""] * table.rows.size


def _above_zero(numbers: list[str]) -> FloatArray:
    return np.array(
        [float(text) if text.replace(".", "", 1).isdecimal() and float(text) else np.nan for text in numbers]
    )


def per_hour(table: Table, hauls: Table | None) -> tuple[BoolArray, FloatArray]:
    """The rows of DATRAS's data type C, whose numbers are raised to an hour's towing; and the hours of each haul."""
    hours = _above_zero(of_haul(table, hauls, "HaulDur HaulDuration")) / 60
    return np.array(of_haul(table, hauls, "DataType")) == "C", hours


class Batches(NamedTuple):
    """For each row of DATRAS's HL records, figures of its batch: one species, sex and size category of one haul."""

    listed: FloatArray
    """The sum of its numbers at length."""
    measured: FloatArray
    total: FloatArray
    """These two are as the file gives them, and NaN if it does not, or gives each row its own."""

    @property
    def share_measured(self) -> FloatArray:
        """Under 1 where the numbers came already raised."""
        share = self.measured / self.listed
        return np.where(share < 0.99, share, 1)


def batches(table: Table) -> Batches:
    """A batch is taken whole, though some of its rows may be out of use."""
    whole = Table(table.grid)
    keys: dict[tuple[str, ...], int] = {}
    rows = zip(*(texts(whole, names) for names in _BATCH), strict=True)
    batch = np.array([keys.setdefault(key, len(keys)) for key in rows], dtype=np.intp)
    first = np.unique(batch, return_index=True)[1]

    def stated(names: str) -> FloatArray:
        found = _above_zero(texts(whole, names))
        return np.where(np.bincount(batch, found != found[first][batch])[batch], np.nan, found)[table.rows]

    listed = np.bincount(batch, np.nan_to_num(_above_zero(texts(whole, DATRAS.roles["count"]))))[batch[table.rows]]
    return Batches(np.where(listed, listed, np.nan), stated("NoMeas SubsampledNumber"), stated("TotalNo TotalNumber"))
