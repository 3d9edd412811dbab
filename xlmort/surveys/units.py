"""Units, as headings and cells name them, and the way from each to the standard one."""

import re
from functools import lru_cache

from ..estimators.frequencies import CM_PER_UNIT as CM_PER_UNIT
from ..estimators.validation import FloatArray
from .words import any_of, is_one_of, mentions, words

PER_YEAR = {"months": 12, "weeks": 365.25 / 7, "days": 365.25}


@lru_cache(maxsize=4096)
def length_unit(text: str) -> str | None:
    """The unit that a heading or a label names."""
    units = {
        "cm": any_of("cm"),
        "mm": any_of("mm"),
        "in": f"{any_of('inch')}|in$",
        "m": f"(?<= )m$|{any_of('metre')}",
    }
    said = words(re.sub(r"""(?<=[\d(])["″]""", " inches", text))
    found = [unit for unit, pattern in units.items() if re.search(rf"(?<![a-z])({pattern})\b", said)]
    return found[0] if len(found) == 1 else None


def time_unit(text: str) -> str:
    """ "months", "weeks" or "days", if the text names one of them."""
    return next((unit for unit in PER_YEAR if mentions(text, f"in_{unit}")), "")


def unit_of(role: str, text: str) -> str:
    """The unit that some text gives to a column of this role; "" if it gives none, or the standard one."""
    said = set(words(text).split())
    if role in ("age", "tmax", "t50", "t0", "K", "M"):
        return time_unit(text)
    if role == "temperature":
        return "°F" if {"f", "fahrenheit"} & said else ""
    if role in ("length", "lower bound", "upper bound", "Linf"):
        return length_unit(text) or ""
    if role in ("catch weight", "sample weight") and {"g", "gr", "grams"} & said:
        return "g"
    return "kg" if "kg" in said else "percent" if "percent" in said else ""


def in_standard_unit(role: str, unit: str, values: FloatArray) -> FloatArray:
    """Years, grams, °C and fractions. Lengths stay as they are."""
    if unit in PER_YEAR:
        return values * PER_YEAR[unit] if role in ("K", "M") else values / PER_YEAR[unit]
    if unit == "°F":
        return (values - 32) / 1.8
    return values * {"kg": 1000, "percent": 0.01}.get(unit, 1)


def split_unit(text: str) -> tuple[str, str]:
    """A value and the unit typed after it, as in "24.5 cm"; or the text as it is, and ""."""
    if (last := re.fullmatch(r"(.*\d\s*[cm]m) (\w\w)", text.strip())) and is_one_of(last[2], "length"):
        text = last[1]  # as in "47 cm TL"
    found = re.fullmatch(r"""(.*\d)\s*(/?\s*[^\W\d]+\.?(?:-1|⁻¹)?|°\s*[CF]?|["″%])""", text.strip())
    if not found:
        return text, ""
    unit = found[2]
    known = length_unit(f"1 {unit}") or mentions(unit, "in_years") or time_unit(unit)
    return (found[1], unit) if known or unit[0] in '°"″%' or unit in ("g", "kg") else (text, "")


def typed_length_unit(cell: object) -> str | None:
    """The unit of length typed after the number in a cell."""
    unit = split_unit(cell)[1] if isinstance(cell, str) else ""
    return length_unit(f"1{' ' * unit[0].isalpha()}{unit}") if unit else None
