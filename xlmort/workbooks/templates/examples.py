"""The seven templates: each workbook, run on an example."""

import csv
from collections.abc import Callable, Sequence
from importlib.resources import files

import numpy as np

from ...surveys.survey import Frequency, Period
from ..sheets.layout import Book
from .age_template import age_workbook
from .cohort_template import cohort_workbook
from .effort_template import effort_workbook
from .length_template import length_workbook
from .natural_template import natural_workbook
from .regional_template import regional_workbook
from .results import Source
from .stock_summary import Settings
from .za_template import za_workbook

_DJABALI = "The 56 Mediterranean stocks of Djabali, Mehailia, Koudil & Brahmi (1993), Table 1."
_DJABALI_NOTE = (
    "Some of their lengths are fork or standard lengths, and stock 37's W∞ repeats stock 38's; all stand as printed."
)
_STOCK = {"L": 42, "K": 0.45, "T": 27, "tmax": 9}
_PAPER_EXAMPLES = [
    ("Bagrus docmac, Kavirondo Gulf (cm)", 34.5, 85, 41.9, 7 / 12, 11.6),
    ("Bagrus docmac, Emin Pasha Gulf (cm)", 34.5, 85, 47.4, 7 / 12, 6.3),
    ("Pangasius pangasius (mm; a = 27 fortnights)", 125, 265, 191, 1, 0.345),
    ("Sardinella longiceps (mm)", 102.5, 177.5, 136.7, 1, 0.577),
]


def _example(subtitle: str, notes: Sequence[str] = ()) -> Source:
    return Source(subtitle, notes, example=True)


def _rows(name: str) -> list[dict[str, str]]:
    return list(
        csv.DictReader(files("xlmort.workbooks").joinpath("data", name).read_text(encoding="utf-8").splitlines())
    )


def _frequency(name: str, scale: float = 1) -> Frequency:
    values, counts = np.array([list(map(float, row.values())) for row in _rows(name)]).T
    return Frequency(values, counts * scale)


def _djabali() -> list[tuple[str, dict[str, float]]]:
    names = {"L": "linf_cm", "K": "k_per_year", "T": "temp_c", "W": "winf_g", "M": "m_per_year"}
    return [
        (
            ", ".join(filter(None, [row["species"], row["sex"], row["area"]])),
            {name: float(row[heading]) for name, heading in names.items()},
        )
        for row in _rows("djabali-56-stocks.csv")
    ]


def _natural() -> Book:
    invented = _STOCK | {"t50": 1.8, "W": 740, "GSI": 0.3, "t0": -0.2, "length": 25, "weight": 156, "dry": 39, "age": 2}
    return natural_workbook(
        ("Simulated example: an invented tropical fish.", invented),
        _djabali(),
        "cm",
        _example(_DJABALI, [_DJABALI_NOTE]),
    )


def _srinath_alagaraja() -> Book:
    printed = {round(100 * float(row["za"])): float(row["printed"]) for row in _rows("za-table.csv") if row["printed"]}
    source = _example(
        "Simulated example, with growth of 10 cm a year and a true Z of 1.4.",
        ["The examples and Table 2 are Srinath and Alagaraja's."],
    )
    return za_workbook(_PAPER_EXAMPLES, printed, _frequency("simulated-linear-growth.csv"), (12, 30, 1.8), source)


def _ages() -> Book:
    return age_workbook(
        _frequency("simulated-ages.csv"), Settings({"tmax": 18}), _example("Simulated example, with a true Z of 0.7.")
    )


def _lengths() -> Book:
    return length_workbook(
        _frequency("simulated-lengths.csv"), Settings(_STOCK), _example("Simulated example, with a true Z of 1.4.")
    )


def _effort() -> Book:
    periods = [
        Period(row["year"], float(row["effort"]), None, float(row["cpue1"]), float(row["cpue2"]))
        for row in _rows("simulated-effort.csv")
    ]
    return effort_workbook(periods, 0.5, _example("Simulated example, with a true M of 0.5 and q of 0.002."))


def _regional() -> Book:
    stocks = [(name, stock["M"], stock["L"], stock["K"], stock["T"]) for name, stock in _djabali()]
    return regional_workbook(stocks, ("L∞ (cm)", "K", "T (°C)"), (30, 0.3, 17), _example(_DJABALI, [_DJABALI_NOTE]))


def _cohorts() -> Book:
    values = {
        "M": 0.6,
        "Linf": 42,
        "K": 0.45,
        "E_last": 0.57,
        "F_last": 0.8,
        "Winf": 740,
        "capture_age": 1,
        "F_now": 0.8,
    }
    source = _example("Simulated example, with a true M of 0.6, and an F of 0.8 once fish are fully selected.")
    return cohort_workbook(_frequency("simulated-lengths.csv", 100), _frequency("simulated-cohort.csv"), values, source)


TEMPLATES: dict[str, Callable[[], Book]] = {
    "natural-mortality.xlsx": _natural,
    "srinath-alagaraja.xlsx": _srinath_alagaraja,
    "age-composition.xlsx": _ages,
    "length-frequency.xlsx": _lengths,
    "effort-and-cpue.xlsx": _effort,
    "regional-equation.xlsx": _regional,
    "cohorts-and-yield.xlsx": _cohorts,
}
