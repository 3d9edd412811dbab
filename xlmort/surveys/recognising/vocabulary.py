"""What a heading or a label suggests. The words are in `surveys/words`; here is how they combine.

In a pattern, <length> is any word of that list, in any language. Symbols that all languages share stand here.
"""

import re
from functools import lru_cache

from ..words import fits, is_one_of, mentions, words

LABEL_ROLES = ("date", "year", "month", "day", "sex", "species", "genus", "area", "sample")
STOCK_ROLES = ("linf", "k", "temp", "tmax", "t50", "winf", "gsi", "t0", "m")
LENGTH_ROLES = ("mid", "lower", "upper", "length", "class")

_LABEL = f"<{' '.join(LABEL_ROLES)} name>"
_PER = r"( (1|obs\w*|<at in_years in_months>)\b.*)?"
_COUNT_AT = r"(\w\w )?<count>( <of>)? <at> .*"
_TOTAL = r"(grand |sub ?)?<total>\b"


def _has(lists: str) -> str:
    return rf".*\b<{lists}>\b.*"


def _bound(adjective: str, preposition: str) -> str:
    return rf"(.* )?<{adjective}>\b.*|((<length class>|cm|mm) )*<{preposition}>( <length>)?( (cm|mm))?"


def _label(lists: str) -> str:
    return rf"(?!<count>\b)(\w+ )?<{lists}>( \w+)?"


# The first that fits is the one.
_ROLES = (
    ("unit", r"(?!.*per unit|<species>$)(\w+ )?<unit>( <of> \w+| <length>| l ?inf)?"),
    ("remark", rf"{_has('remark')}|t ?(max|min) (deg )?o?[cf]"),
    ("remark", r"(<gear> <length>|<length> (<of> )?<gear>)( \w\w?)?"),
    ("factor", _has("raising_factor")),
    ("fraction", _has("sampled_fraction")),
    ("cohort", "<cohort>"),
    ("plus group", "(<age> )?<plus_group>( <age>)?"),
    ("linf", r"(vb |tl |fl )?(l ?(inf\w*|oo|00|8|infty|asym\w*)|<asymptotic> \w+|\w+ <asymptotic>)\b.*"),
    ("winf", r"([wp] ?(inf\w*|oo|00))\b.*"),
    ("tmax", r"(t ?max|a ?max|max\w* <age>|<age> max\w*|<longevity>)\b.*"),
    ("t50", r"([ta] ?m? ?50|tm|[ta] ?mat|<age>\b.*\b<maturity>|<maturity> <age>)\b.*"),
    ("t0", r"t ?(0|o|zero)\b.*"),
    ("k", rf"(vbg?f? )?k( vbg?f?)?{_PER}|<growth_rate>\b.*"),
    ("temp", r"t( (deg )?o?[cf])?|(<of_the_water> )*<temperature>\b.*"),
    ("gsi", r"<gsi>\b.*"),
    ("m", rf"m{_PER}|<natural_mortality>.*"),
    ("z", r"z( .*)?|<total_mortality>.*"),
    ("dt", r"(d|δ|delta) ?t\b.*"),
    ("derived", rf"<derived mean> (?!cpue|effort|ml\b).*|{_has('cumulative')}"),
    ("derived", r"(.+ )?<mean>\b(?! (cpue|effort|ml)\b).*|a?cum[nf]?|sd|std ?dev|cv"),
    ("cpue", _has("cpue")),
    ("effort", _has("effort")),
    ("percent", _has("percent")),
    ("species", r"(<id> )?(<of> )?<species>( <id>)?"),
    ("id", rf"{_has('id')}|(s|sl|sr|<one_fish sample area class>) (no|number|n|num)"),
    ("weight", rf"{_has('weight')}|w|<caught> t"),
    ("age n", r"(<age group>|a) ?\d+( \d+)?( plus| ?p)?( <in_years>)?|\d+( plus)? <in_years>"),
    ("age", "(<count> )?(<of> )?<rings>( <count>)?"),
    ("count", rf"{_COUNT_AT}|<count> <of> .*\b<length age>\b.*"),
    ("count", "<sample area species> <amount>"),
    ("lower", rf"(?!inf$)({_bound('lower', 'from')})"),
    ("upper", _bound("upper", "to")),
    ("age", _has("age")),
    ("mid", _has("midpoint")),
    ("length", rf"(?!sample size){_has('length')}|(l|cm|mm|l cm|l mm)"),
    ("class", _has("class")),
    ("total", rf"(?!<count>\b)({_TOTAL}|<pooled>\b).*|.* total|<annual>"),
    ("one sample", r".*\b(<months>|(19|20)\d\d|<sexes>)\b.*|<months> ?\d+|x?[\d ]+|[a-z]{1,2} ?\d+"),
    ("one sample", rf"{_LABEL}( ?\d+| [a-z])|<count> ?\d+"),
    *((role, _label(role)) for role in ("date", "year", "month", "sex", "genus", "family")),
    ("day", "<day>"),
    ("species", rf"{_label('species')}|(?!{_has('area sample other')}){_label('name')}"),
    *((role, _label(role)) for role in ("area", "sample")),
    ("other", _has("other")),
    ("count", rf"{_has('count')}|f|f[ia]"),
)


def _own_words(heading: str) -> str:
    """Of a form's long path, the end counts."""
    return words(re.split(r"\s[>›»]\s|::", heading)[-1])


@lru_cache(maxsize=4096)
def role(heading: str) -> str:
    """What a column with this heading holds, or "" if that is not known."""
    text = _own_words(heading)
    if len(text) > 90 or not text:
        return ""
    return "one sample" if text.isdecimal() else next((name for name, pattern in _ROLES if fits(pattern, text)), "")


def is_plain_count(heading: str) -> bool:
    """Whether a heading counts fish in so many words. "Number of spots" has a word that is not known."""
    known = "count amount of at total length age class sampled one_fish scaled caught sample"
    said = _own_words(heading)
    unknown = [word for word in said.split() if len(word) > 2 and not is_one_of(word, *known.split())]
    return not unknown or fits(_COUNT_AT, said)


def is_plain_measure(heading: str) -> bool:
    """Whether a heading says "length" or "age" and little else."""
    return fits("(?!<not_of_a_fish>)(<total> )?<length age>( <total>)?( [cm]m)?", _own_words(heading))


def title_unit(title: str) -> str | None:
    """The unit in a title, only where it directly follows a word for length: a mesh size says nothing of the fish."""
    units = {"cm": "cm", "mm": "mm", "in": "<inch>"}
    said = words(title)
    return next((it for it in units if fits(rf".*(?<!mesh )\b<length>( <in>)? {units[it]}\b.*", said)), None)


def names_lengths(title: str) -> bool:
    return mentions(title, "length", "cm", "mm")


def is_scaled(heading: str) -> bool:
    """Whether numbers are raised, or in thousands or millions, and so are not a sample's own counts."""
    return fits(r".*\b(<scaled>|x? ?1?000s?)\b.*", words(heading))


def is_dated(heading: str) -> bool:
    """Whether a heading is a month or a date. A year alone may head the total of its months."""
    return fits(r".*(\b<months>(?![a-z])|\d+ \d+ \d+).*", words(heading))


def is_plain_sample(heading: str) -> bool:
    """Whether a heading says outright that it is a sample: a date, a year or a sex, and not only a code such as S1."""
    return is_dated(heading) or fits(r".*(\b<sexes>\b|(?<!\d)((19|20)\d\d|[34]\d{4})(?!\d)).*", words(heading))


def is_sum(text: str) -> bool:
    return fits(rf"{_TOTAL}.*|.* total", words(text))


def is_summary(text: str) -> bool:
    """Whether a row with this label sums or averages the others. "Media Luna" is a place."""
    return is_sum(text) or fits(r"<mean>( <length age weight>)?|median|sd|std ?dev", words(text))


def is_pooled(text: str) -> bool:
    """Whether a class with this label is other groups' classes added up. Of one fish or one stock, it is a name."""
    what = f"{_LABEL}e?s?|<one_fish pooled length age>"
    return fits(rf"<pooled>( ({what}))?|(m|f|<sexes>) plus (m|f|<sexes>)", words(text))


def is_statistic(text: str) -> bool:
    """Whether this is one of the labels that people type under a column."""
    bare = re.sub(r" (cm|mm)$", "", words(text))
    return is_summary(text) or is_one_of(bare, "statistic", "pooled") or fits(r"<mean> \w+", bare)
