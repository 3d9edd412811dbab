"""What a heading or a label suggests. The words are in `surveys/words`; here is how they combine."""

import re
from functools import lru_cache

from ..words import any_of, is_one_of, mentions, months, words

LABEL_ROLES = ("date", "year", "month", "day", "sex", "species", "genus", "area", "sample")
STOCK_ROLES = ("linf", "k", "temp", "tmax", "t50", "winf", "gsi", "t0", "m")
LENGTH_ROLES = ("mid", "lower", "upper", "length", "class")

_AGE, _LENGTH, _COUNT, _CLASS = map(any_of, ("age", "length", "count", "class"))
_MONTH, _LABEL = "|".join(months()), any_of(*LABEL_ROLES, "name")
_YEARS, _PER = any_of("in_years"), rf"( (1|obs\w*|{any_of('at', 'in_years', 'in_months')})\b.*)?"
_TOTAL = rf"(grand |sub ?)?{any_of('total')}\b"


def _has(*lists: str) -> str:
    return rf".*\b{any_of(*lists)}\b.*"


def _bound(adjective: str, preposition: str) -> str:
    return rf"(.* )?{any_of(adjective)}\b.*|(({_LENGTH}|{_CLASS}|cm|mm) )*{any_of(preposition)}( {_LENGTH})?( (cm|mm))?"


def _label(*lists: str) -> str:
    return rf"(?!{_COUNT}\b)(\w+ )?{any_of(*lists)}( \w+)?"


# The first that matches is the one. Symbols that are the same in every language stand here.
_ROLES = {
    "unit": rf"(\w+ )?{any_of('unit')}( {any_of('of')} \w+| {_LENGTH}| l ?inf)?(?<!per unit)",
    "remark": rf"{_has('remark')}|t ?(max|min) (deg )?o?[cf]",
    "factor": _has("raising_factor"),
    "fraction": _has("sampled_fraction"),
    "cohort": any_of("cohort"),
    "linf": rf"(vb |tl |fl )?(l ?(inf\w*|oo|00|8|infty|asym\w*)|{any_of('asymptotic')} \w+"
    rf"|\w+ {any_of('asymptotic')})\b.*",
    "winf": r"([wp] ?(inf\w*|oo|00))\b.*",
    "tmax": rf"(t ?max|a ?max|max\w* {_AGE}|{_AGE} max\w*|{any_of('longevity')})\b.*",
    "t50": rf"([ta] ?m? ?50|tm|[ta] ?mat|{_AGE}\b.*\b{any_of('maturity')}|{any_of('maturity')} {_AGE})\b.*",
    "t0": r"t ?(0|o|zero)\b.*",
    "k": rf"(vbg?f? )?k{_PER}|{any_of('growth_rate')}\b.*",
    "temp": rf"t( (deg )?o?[cf])?|({any_of('of_the_water')} )*{any_of('temperature')}\b.*",
    "gsi": rf"{any_of('gsi')}\b.*",
    "m": rf"m{_PER}|{any_of('natural_mortality')}.*",
    "z": rf"z( .*)?|{any_of('total_mortality')}.*",
    "dt": r"(d|δ|delta) ?t\b.*",
    "derived": rf"{any_of('derived', 'mean')} (?!cpue|effort|ml\b).*|{_has('cumulative')}|.+ {any_of('mean')}\b.*"
    rf"|{any_of('mean')}|a?cum[nf]?|sd|std ?dev|cv",
    "cpue": _has("cpue"),
    "effort": _has("effort"),
    "percent": _has("percent"),
    "species": rf"({any_of('id')} )?({any_of('of')} )?{any_of('species')}( {any_of('id')})?",
    "id": rf"{_has('id')}|(s|sl|sr|{any_of('one_fish', 'sample', 'area', 'class')}) (no|number|n|num)",
    "weight": rf"{_has('weight')}|w|{any_of('caught')} t",
    "age n": rf"({_AGE}|a|{any_of('group')}) ?\d+( \d+)?( plus)?( {_YEARS})?|\d+( plus)? {_YEARS}",
    "count": rf"(\w\w )?{_COUNT}( {any_of('of')})? {any_of('at')} .*"
    rf"|{_COUNT} {any_of('of')} .*\b({_LENGTH}|{_AGE})\b.*",
    "lower": rf"(?!inf$)({_bound('lower', 'from')})",
    "upper": _bound("upper", "to"),
    "age": _has("age"),
    "mid": _has("midpoint"),
    "length": rf"(?!sample size){_has('length')}|(l|cm|mm|l cm|l mm)",
    "class": _has("class"),
    "total": rf"(?!{_COUNT}\b)({_TOTAL}|{any_of('pooled')}\b).*|.* total|{any_of('annual')}",
    "one sample": rf".*\b({_MONTH}|(19|20)\d\d|{any_of('sexes')})\b.*|({_MONTH}) ?\d+|x?[\d ]+|[a-z]{{1,2}} ?\d+"
    rf"|{_LABEL}( ?\d+| [a-z])|{_COUNT} ?\d+",
    **{role: _label(role) for role in ("date", "year", "month", "sex", "genus", "family")},
    "day": any_of("day"),
    "species by name": _label("species", "name"),
    **{role: _label(role) for role in ("area", "sample")},
    "other": _has("other"),
    "count by word": rf"{_has('count')}|f|f[ia]",
}


@lru_cache(maxsize=4096)
def role(heading: str) -> str:
    """What a column with this heading holds, or "" if that is not known. Of a form's long path, the end counts."""
    text = words(re.split(r"\s[>›»]\s|::", heading)[-1])
    if len(text) > 90 or not text:
        return ""
    return next((name.split(" by ")[0] for name, pattern in _ROLES.items() if re.fullmatch(pattern, text)), "")


def title_unit(title: str) -> str | None:
    """The unit in a title, only where it directly follows a word for length: a mesh size says nothing of the fish."""
    units = rf"(?P<cm>cm)|(?P<mm>mm)|(?P<in>{any_of('inch')})"
    found = re.search(rf"(?<!mesh )\b{_LENGTH}(?: {any_of('in')})? (?:{units})\b", words(title))
    return found.lastgroup if found else None


def names_lengths(title: str) -> bool:
    return mentions(title, "length", "cm", "mm")


def is_scaled(heading: str) -> bool:
    """Whether numbers are raised, or in thousands or millions, and so are not a sample's own counts."""
    return mentions(heading, "scaled") or bool(re.search(r"\bx? ?1?000s?\b", words(heading)))


def is_dated(heading: str) -> bool:
    """Whether a heading is a month or a date. A year alone may head the total of its months."""
    return bool(re.search(rf"\b({_MONTH})\b|\d+ \d+ \d+", words(heading)))


def is_plain_sample(heading: str) -> bool:
    """Whether a heading says outright that it is a sample: a date, a year or a sex, and not only a code such as S1."""
    return is_dated(heading) or mentions(heading, "sexes") or bool(re.search(r"\b(19|20)\d\d\b", heading))


def is_sum(text: str) -> bool:
    return bool(re.fullmatch(rf"{_TOTAL}.*|.* total", words(text)))


def is_summary(text: str) -> bool:
    """Whether a row with this label sums or averages the others. "Media Luna" is a place."""
    means = rf"{any_of('mean')}( ({_LENGTH}|{_AGE}|{any_of('weight')}))?|median|sd|std ?dev"
    return is_sum(text) or bool(re.fullmatch(means, words(text)))


def is_pooled(text: str) -> bool:
    """Whether a class with this label is other groups' classes added up. Of one fish or one stock, it is a name."""
    sex = rf"(m|f|{any_of('sexes')})"
    what = rf"{_LABEL}e?s?|{any_of('one_fish', 'pooled')}|{_LENGTH}|{_AGE}"
    return bool(re.fullmatch(rf"{any_of('pooled')}( ({what}))?|{sex} plus {sex}", words(text)))


def is_statistic(text: str) -> bool:
    """Whether this is one of the labels that people type under a column."""
    bare = re.sub(r" (cm|mm)$", "", words(text))
    return (
        is_summary(text) or is_one_of(bare, "statistic", "pooled") or bool(re.fullmatch(rf"{any_of('mean')} \w+", bare))
    )
