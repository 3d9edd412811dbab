"""Numbers and class labels as people type them. Shared by the worksheet functions and the survey reader."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

ERROR_CODES = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!")
DASHES = frozenset(["-", "--", "–", "—", "−"])
TOTAL = r"(grand |sub[- ]?)?(totals?|totaux|totales|totais|tot|sum|suma|soma|somme|σ)\b"
MEASURING_UNITS = (0.001, 0.01, 0.1, 0.5, 1)
"""What may lie between the end of one range and the start of the next, as in 10-11.9, 12-13.9."""
_NUMBER = r"\d+(?:[.,]\d+)?"
_UNIT = r"\s*(?:cm|mm|years?|yrs?|ans?|anos?)?\.?"


class Unreadable(ValueError):
    """Text that is not what its place calls for."""


class Ambiguous(Unreadable):
    """Text that reads as two different numbers."""


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Text without accents, capitals, invisible marks or spare spaces, for matching words."""
    letters = unicodedata.normalize("NFKD", text)
    return " ".join("".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).casefold().split())


def is_total(text: str) -> bool:
    """Whether a row or column with this label sums the others."""
    return bool(re.match(TOTAL, plain(text)))


@lru_cache(maxsize=8192)
def readings(text: str) -> Mapping[str, float]:
    """The number that `text` is with a decimal "point" and with a decimal "comma", where it is one."""
    if any(mark in text for mark in "⁰¹²³⁴⁵⁶⁷⁸⁹"):
        return {}  # a footnote mark, which `plain` would turn into a digit
    body = plain(text).replace("−", "-").lstrip("'")
    found = {}
    for mark, decimal, grouping in (("point", ".", ","), ("comma", ",", ".")):
        whole = rf"\d+|[1-9]\d{{0,2}}(?:[{grouping} '’]\d{{3}})+|[1-9]\d?(?:[{grouping}]\d\d)+[{grouping}]\d{{3}}"
        if re.fullmatch(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?", body):
            number = float(re.sub(f"[{grouping} '’]", "", body).replace(decimal, "."))
            if math.isfinite(number):
                found[mark] = number
    return found


def read_number(text: str, decimal: str | None = None) -> float:
    """A number stored as text. `decimal` ("point" or "comma") settles text such as 1,234 that reads both ways."""
    found = readings(text)
    values = set(found.values())
    if len(values) == 1:
        return values.pop()
    if not values:
        raise Unreadable(f'"{text}" is not a number')
    if decimal is None:
        raise Ambiguous(f'"{text}" could be {found["point"]:g} or {found["comma"]:g}')
    return found[decimal]


class Label(NamedTuple):
    """A class as labelled: 11 is (11, 11), "10-12" is (10, 12), "8+" is (8, inf) and "<10" is (-inf, 10)."""

    low: float
    high: float

    @property
    def is_range(self) -> bool:
        return -math.inf < self.low < self.high < math.inf

    @property
    def is_plus(self) -> bool:
        return self.high == math.inf


def read_label(text: str, decimal: str | None = None) -> Label:
    """An age or a length class from text."""
    if readings(text):
        number = read_number(text, decimal)
        return Label(number, number)
    body = plain(text)
    if found := re.fullmatch(
        rf"[\[\](]?\s*({_NUMBER}){_UNIT}\s*(?:[|├⊢]?[-–—−─]+|[;├⊢]|to|a|, )\s*<?\s*({_NUMBER}){_UNIT}\s*[\[\])]?", body
    ):
        low, high = (read_number(part, decimal) for part in found.groups())
        if low >= high:
            raise Unreadable(f'"{text}" does not run from a smaller number to a larger')
        return Label(low, high)
    if found := re.fullmatch(r"[\[(](\d+(?:\.\d+)?),(\d+(?:\.\d+)?)[\])]", body):
        return read_label("-".join(found.groups()), "point")
    more = r"\+|plus|(?:and|or|&) (?:over|above|older|more|up)|et plus|[yo] mas|(?:e|ou) mais"
    if found := re.fullmatch(rf"(?:>=?|≥)\s*({_NUMBER}){_UNIT}|({_NUMBER}){_UNIT}\s*(?:{more}){_UNIT}", body):
        return Label(read_number(found[1] or found[2], decimal), math.inf)
    if found := re.fullmatch(rf"(?:<=?|≤)\s*({_NUMBER}){_UNIT}", body):
        return Label(-math.inf, read_number(found[1], decimal))
    if not readings(body) and (found := re.fullmatch(rf"({_NUMBER}){_UNIT}", body)):
        return read_label(found[1], decimal)
    raise Unreadable(f'"{text}" is not a number or a class such as 10-12 or 8+')


def midpoints(labels: Sequence[Label]) -> tuple[list[float], bool]:
    """The value that stands for each class, and whether the largest is a plus group.

    Ranges may touch (10-12, 12-14) or leave a gap of one measuring unit (10-11.9, 12-13.9; 10-11, 12-13): both are
    classes two wide. Ages that are all written with a plus (0+, 1+, 2+) are ordinary age groups.
    """
    distinct = sorted(set(labels))
    if sum(label.is_plus for label in distinct) > 1 and all(label.is_plus for label in distinct[1:]):
        return [label.low for label in labels], False
    ranges = [label for label in distinct if label.is_range]
    points = [label.low for label in distinct if label.low == label.high]
    if ranges and points:
        raise Unreadable(f"ranges such as {ranges[0].low:g}-{ranges[0].high:g} are mixed with the number {points[0]:g}")
    width = _range_width(ranges) if ranges else _spacing(points)
    closed = [label.low + width / 2 for label in ranges] or points

    def value(label: Label) -> float:
        if label.is_range:
            return label.low + width / 2
        if label.low == label.high:
            return label.low
        if not closed:
            return label.low if label.is_plus else label.high
        # An open class takes the place next to the closed ones, or further off if classes are absent between.
        if label.is_plus:
            if label.low < closed[-1] - 1e-9:
                raise Unreadable(f"the plus group {label.low:g}+ is not the largest class")
            return closed[-1] + width * max(1, math.ceil((label.low - closed[-1]) / width - 0.25))
        return closed[0] - width * max(1, math.ceil((closed[0] - label.high) / width - 0.25))

    values = {label: round(value(label), 9) for label in distinct}
    return [values[label] for label in labels], any(label.is_plus for label in distinct)


def _spacing(points: list[float]) -> float:
    """The smallest gap; but ages 2, 4 and 7 are single years, with some absent."""
    gaps = [b - a for a, b in pairwise(points)]
    smallest = min(gaps, default=1.0)
    return 1.0 if not any(point % 1 for point in points) and any(gap % smallest for gap in gaps) else smallest


def _range_width(ranges: list[Label]) -> float:
    spans = {round(label.high - label.low, 9) for label in ranges}
    if len(spans) > 1:
        raise Unreadable(f"the classes are not equally wide: some span {min(spans):g} and some {max(spans):g}")
    span = spans.pop()
    spacing = min((round(b.low - a.low, 9) for a, b in pairwise(ranges)), default=span)
    if spacing < span:
        raise Unreadable("the classes overlap")
    gap = round(spacing - span, 9)
    return spacing if gap in MEASURING_UNITS and gap <= span else span
