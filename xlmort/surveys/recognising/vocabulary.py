"""What a heading means, in English, French, Spanish and Portuguese."""

import re
from functools import lru_cache
from typing import Any

from ...notation import TOTAL, plain
from ..opening.sheets import as_text

MONTHS = (
    "jan(?:uary|v|vier|eiro)?|ene(?:ro)?",
    "feb(?:ruary|rero)?|fev(?:r|rier|ereiro)?",
    "mar(?:ch|s|zo|co)?",
    "apr(?:il)?|avr(?:il)?|abr(?:il)?",
    "may(?:o)?|mai(?:o)?",
    "jun(?:e|io|ho)?|juin",
    "jul(?:y|io|ho)?|juil(?:l|let)?",
    "aug(?:ust)?|aout|ago(?:sto)?",
    "sep(?:t|tember|tembre|tiembre)?|set(?:embro)?",
    "oct(?:ober|obre|ubre)?|out(?:ubro)?",
    "nov(?:ember|embre|iembre|embro)?",
    "dec(?:ember|embre)?|dic(?:iembre)?|dez(?:embro)?",
)
_MONTH = "|".join(MONTHS)
_AGE = "ages?|edad(?:es)?|idades?|agegroup|ageclass"
_LENGTH = (
    r"lengths?|len|lngt|lngtclass|sizes?|longueurs?|long|tailles?|longitud(?:es)?|tallas?|largo|comprimentos?|comp|compr"
    r"|tamanhos?|tl|fl|sl|ml|cl|lt|lf|ls|lst|lfl|ct|cw|dml|lengthclass|totallength|forklength|midlengths?"
)
_MID = (
    r"mid|midpoints?|midlengths?|middle|cent(?:re|er|ro|ral)|milieu|marca|(?:punto|ponto|point) (?:medio|median)|ml"
    r"|class mark"
)
_CLASS = "class(?:e|es)?|clases?|intervals?|intervalos?|intervalles?|bins?"
_COUNT = (
    r"catch(?:es)?|counts?|numbers?|nos?|n|nb|nr|num|ni|freq|frequenc(?:y|ies|e|es|ia|ias)|frec|frecuencias?|abundance"
    r"|abundancia|abondance|effectifs?|nombres?|numeros?|captur[ae]s?|prises?|individu(?:als|s|os)|ind|fish|poissons"
    r"|peces|peixes|ejemplares|exemplares|cantidad|quantidade|qty|quantity|specimens|caught"
    r"|cuenta|recuento|contagem"
)
_LABELS = {
    "date": "dates?|fechas?|data|datum",
    "year": "years?|yr|annees?|an|anos?|anio",
    "month": "months?|mois|mes(?:es)?",
    "sex": "sexe?|sexo|gender",
    "species": "species|spp?|especes?|especies?|taxon|stocks?|name|nom|nome|genus",
    "area": "areas?|zon[ae]s?|regions?|regiao|sites?|sitio|location|localidad|local|lieu|stations?|estacion|estacao"
    "|rivers?|lakes?|reservoir|port|puerto|porto|section",
    "sample": "samples?|echantillons?|muestras?|amostras?|survey|haul|trip|period[eo]?|quarter|trimestre|season|gear",
}
# The first that matches is the one.
_ROLES = {
    "remark": r".*\b(source|refs?|references?|notes?|remarks?|comments?|observ\w+|type|units?$|latitude|lat"
    r"|depth|mesh)\b.*|t ?(max|min) (deg )?o?[cf]",
    "cohort": r"year ?class|cohorte?|coorte",
    "linf": r"(vb |tl |fl )?(l ?(inf\w*|oo|00|8|infty|asym\w*)|(asymptotic|asintotica|assintotico) \w+"
    r"|\w+ (asymptotique|asintotica|assintotico|infinie?|infinit[oa]))\b.*",
    "winf": r"([wp] ?(inf\w*|oo|00))\b.*",
    "tmax": rf"(t ?max|a ?max|max\w* ({_AGE})|({_AGE}) max\w*|longevi\w+|life ?span|oldest age)\b.*",
    "t50": rf"([ta] ?m? ?50|tm|[ta] ?mat|({_AGE})\b.*\b(matur\w+|madur\w+)|maturity age)\b.*",
    "t0": r"t ?(0|o|zero)\b.*",
    "k": r"(vbg?f? )?k( (per|par|por|1|y|yr|years?|an|ano|month)\b.*)?|(growth|von bertalanffy) (coef\w*|rate"
    r"|constant|k)\b.*",
    "temp": r"t( (deg )?o?[cf])?|((mean|water|sea|annual) )*(temp\w*|sst)\b.*",
    "gsi": r"(gsi|igs|rgs)\b.*",
    "m": r"m( (per|par|por|1|y|yr|years?|an|ano|obs\w*)\b.*)?|natural mortality.*|mortali\w+ natur\w+.*",
    "z": r"z( .*)?|total mortality.*|mortali\w+ total\w*.*",
    "dt": r"(d|δ|delta) ?t\b.*",
    "derived": r"(ln|log\w*|a?cum|mean|average|avg|sd|se|cv|fitted|predicted)\b (?!cpue|effort|ml\b).*"
    r"|.*\b(cumul\w*|acumul\w*|moyenne|media)\b.*|a?cum(freq\w*|[nf])?|mean|average|avg|promedio|sd|std ?dev|cv",
    "cpue": r".*\b([cn]pue\d?|cpua|catch rate|density|densi[dt]\w+|index|indice|rendement|per (unit|hour|h|haul"
    r"|net|tow|km2?|ha))\b.*",
    "effort": r".*\b(effort|esfuerzo|esforco|boat days|fishing (days|hours))\b.*",
    "percent": r".*\b(percent\w*|pct|perc|pourcent\w*|porcent\w*|proport\w+|prop|relativ\w+|rel)\b.*",
    "id": r".*\b(id|ident\w*|tag|code|codigo|serial|indiv|row|record|ref)\b.*|(s|sl|sr|fish|specimen|sample|haul"
    r"|station|class) (no|number|n|num)",
    "weight": r".*\b(weights?|wt|tw|poids|pesos?|biomass\w*|biomasa|mass|masse|kg|g|tonnes?|tons?"
    r"|toneladas?)\b.*|w|(catch|captur[ae]s?) t",
    "age n": rf"({_AGE}|a|gr|group[eo]?|grupo) ?\d+( \d+)?( plus)?( (years?|yrs?|ans?|anos?))?"
    r"|\d+( plus)? (years?|yrs?|ans?|anos?)",
    "count": rf"({_COUNT})( (of|de|des|d))? (at|by|par|por|per|a l) .*"
    rf"|({_COUNT}) (of|de|des|d) .*\b({_LENGTH}|{_AGE})\b.*",
    "lower": rf"(?!inf$)(.* )?(lower|low|inf|inferieure?|inferior)\b.*|(({_LENGTH}|{_CLASS}|cm|mm) )*(from|de|desde"
    rf"|min|l1|start|debut)( ({_LENGTH}))?( (cm|mm))?",
    "upper": rf"(.* )?(upper|high|sup|superieure?|superior)\b.*|(({_LENGTH}|{_CLASS}|cm|mm) )*(to|hasta|ate|max|l2|end"
    rf"|fin)( ({_LENGTH}))?( (cm|mm))?",
    "age": rf".*\b({_AGE})\b.*",
    "mid": rf".*\b({_MID})\b.*",
    "length": rf"(?!sample size).*\b({_LENGTH})\b.*|(l|cm|mm|l cm|l mm)",
    "class": rf".*\b({_CLASS})\b.*",
    "total": rf"({TOTAL}|(all|pooled|combined|both|ensemble|tous|todos)\b).*|.* total|an?nu[ae]l",
    "one sample": rf".*\b({_MONTH}|(19|20)\d\d|(fe)?males?|femelles?|machos?|hembras?|femeas?|unsexed|juveniles?"
    r"|indet\w*)\b.*"
    rf"|({_MONTH}) ?\d+|x?[\d ]+|[a-z]{{1,2}} ?\d+|({'|'.join(_LABELS.values())})( ?\d+| [a-z])|({_COUNT}) ?\d+",
    **{role: rf"(?!({_COUNT})\b)(\w+ )?({words})( \w+)?" for role, words in _LABELS.items()},
    "catch": rf".*\b({_COUNT})\b.*|f|f[ia]",
}
LABEL_ROLES = tuple(_LABELS)
STOCK_ROLES = {
    "linf": "L",
    "k": "K",
    "temp": "T",
    "tmax": "tmax",
    "t50": "t50",
    "winf": "W",
    "gsi": "GSI",
    "t0": "t0",
    "m": "M",
}
"""The catalogue's name for each part of a life history."""
LENGTH_ROLES = ("mid", "lower", "upper", "length", "class")


def words(heading: Any) -> str:
    """A heading as plain lower-case words."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", as_text(heading))
    text = re.sub(r"^l ?\?(?= |$)", "linf", plain(text))  # L∞, saved in a code page that lacks the sign
    for sign, word in {"∞": "inf", "%": " percent ", "+": " plus ", "#": " n ", "♂": " male ", "♀": " female "}.items():
        text = text.replace(sign, word)
    return " ".join(re.sub(r"[\W_]+", " ", text).split())


@lru_cache(maxsize=4096)
def role(heading: str) -> str:
    """What a column with this heading holds, or "" if that is not known."""
    text = words(heading)
    if len(text) > 90 or not text:
        return ""
    found = next((name for name, pattern in _ROLES.items() if re.fullmatch(pattern, text)), "")
    return "count" if found == "catch" else found


def length_unit(text: str) -> str | None:
    """The unit that a heading or a label names."""
    units = {"cm": r"cms?|centim\w+", "mm": r"mm|mill?im\w+", "in": r"inch(es)?|in$", "m": r"(?<= )m$|met(er|re|ro)s"}
    found = [unit for unit, pattern in units.items() if re.search(rf"(?<![a-z])({pattern})\b", words(text))]
    return found[0] if len(found) == 1 else None


def is_of_invertebrates(text: str) -> bool:
    parts = r"carapa\w+|caparazon|ce(f|ph)alot\w+|mant(le|eau|o)|shell|coquille|concha|cl|cw|dml"
    return bool(re.search(rf"\b({parts})\b", words(text)))


def title_unit(title: str) -> str | None:
    """The unit in a title, only where it directly follows a word for length: a mesh size says nothing of the fish."""
    found = re.search(rf"(?<!mesh )\b(?:{_LENGTH})(?: (?:in|en|em))? (cm|mm)\b", words(title))
    return found[1] if found else None


def names_ages(title: str) -> bool:
    return bool(re.search(rf"\b({_AGE})\b", words(title)))


def names_lengths(title: str) -> bool:
    return bool(re.search(rf"\b({_LENGTH}|cm|mm)\b", words(title)))


def per_year(heading: str) -> float:
    """How many of a heading's unit of time make a year."""
    units = {"months?|mois|mes(es)?": 12, "weeks?|semaines?|semanas?": 365.25 / 7, "days?|jours?|dias?": 365.25}
    return next((n for pattern, n in units.items() if re.search(rf"\b({pattern})\b", words(heading))), 1)


def is_scaled(heading: str) -> bool:
    """Whether numbers are in thousands or millions, and so are not a sample's own counts."""
    return bool(
        re.search(r"\b(x? ?1?000s?|thousands?|millions?|milliers?|miles|mill?ones|milhares|raised)\b", words(heading))
    )


def is_dated(heading: str) -> bool:
    """Whether a heading is a month or a date. A year alone may head the total of its months."""
    return bool(re.search(rf"\b({_MONTH})\b|\d+ \d+ \d+", words(heading)))


def is_sum(text: str) -> bool:
    return bool(re.fullmatch(rf"{TOTAL}.*|.* total", words(text)))


def is_summary(text: str) -> bool:
    """Whether a row with this label sums or averages the others. "Media Luna" is a place."""
    means = rf"(mean|average|moyenne|media|promedio)( ({_LENGTH}|{_AGE}|weight))?|median|sd|std ?dev"
    return is_sum(text) or bool(re.fullmatch(means, words(text)))


def is_pooled(text: str) -> bool:
    """Whether a class with this label is other groups' classes added up. Of one fish or one stock, it is a name."""
    sexes = r"(m|f|males?|females?) plus (m|f|males?|females?)"
    what = "|".join([*(f"(?:{each})e?s?" for each in _LABELS.values()), "fish", "data", "combined", _LENGTH, _AGE])
    pooled = "all|both|ambos|combined|pooled|ensemble|tous|todos"
    return bool(re.fullmatch(rf"({pooled})( ({what}))?|{sexes}", words(text)))


def is_statistic(text: str) -> bool:
    """Whether this is one of the labels that people type under a column."""
    names = (
        r"n|count|number|nombre|numero|effectif|cuenta|contagem|sample size|all|m(in|ax)(imum|imo|ima)?|range|rango"
        r"|mod[ae]|median[ae]?|var(ian\w+)?|cv|se|(std?|standard) ?(dev|err)\w*|ecart type|desv\w*( \w+)?"
        r"|(mean|average|moyenne|media|promedio)( \w+)?"
    )
    return is_summary(text) or bool(re.fullmatch(rf"({names})( (cm|mm))?", words(text)))
