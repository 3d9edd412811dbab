"""The recommended M in formulas. This follows `estimators.recommended`, whose constants stand on a sheet of rules."""

from collections.abc import Mapping
from typing import Any

from ...estimators.recommended import BY_FAMILY, CALIBRATIONS, LOOKED_UP, TMAX_SOURCES, family_offsets
from ..sheets.layout import Book, Column, Input, Step, one_of
from .results import Check, Result

CELLS = {"tmax": "tmax", "L": "Linf_cm", "K": "K", "T": "temp", "t50": "age_mature"}
"""The defined name of each of the catalogue's inputs."""
_RULES = (CALIBRATIONS[0], LOOKED_UP, *CALIBRATIONS[1:], *BY_FAMILY)
_NAMES = (
    *("The stock's own maximum age", "A looked-up maximum age", "L∞ and K", "K", "L∞"),
    *("L∞ and K, in a family", "K, in a family", "L∞, in a family"),
)
UNKNOWN_FAMILY: Check = (
    'AND(family<>"",family_row="")',
    '"This family is not on the Rules for M sheet, so M is that of fishes in general."',
)
ASSUMED_TMAX = (
    'IF(N(M_rule)=1,"The maximum age is taken as this stock\'s own. If it was looked up, say so beside it.",'
    'IF(N(M_rule)=2,"The maximum age was looked up for the species, so M has the wider interval.",""))'
)


def inputs(stock: Mapping[str, Any]) -> list[Input]:
    return [
        Input("tmax_source", "The maximum age is from", stock.get("source"), "", one_of(*TMAX_SOURCES)),
        Input("family", "Family, such as Sparidae", stock.get("family"), "", None),
    ]


def rules_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Rules for M",
        "The rules behind the recommended M",
        "M = factor × e^offset × each input to its power. Fitted to the stocks of Then et al. (2015).",
        (),
    )
    powers = {name: [rule.powers.get(name, 0) for rule in _RULES] for name in ("tmax", "linf", "k")}
    sheet.table(
        [
            Column("", "From", _NAMES, "@", 28, style="label"),
            Column("rule_factor", "Factor", [rule.factor for rule in _RULES], "General", style="limit"),
            *(
                Column(f"rule_{name}", f"Power of {label}", powers[name], "General", style="limit")
                for name, label in (("tmax", "tmax"), ("linf", "L∞"), ("k", "K"))
            ),
            Column("rule_sd", "SD of ln M", [rule.log_sd for rule in _RULES], "General", style="limit"),
        ],
        length=len(_RULES),
    )
    sheet.gap()
    families = family_offsets()
    offsets = [
        Column(f"offset_{i}", f"Offset: {name}", [each[i] for each in families.values()], style="limit")
        for i, name in enumerate(_NAMES[2:5])
    ]
    sheet.table([Column("families", "Family", list(families), "@", 20, style="label"), *offsets], length=len(families))
    book.define("offsets", book.names["offset_0"]._replace(width=3))


def family_row(family: str) -> str:
    return f'IF(ISNUMBER(MATCH(TRIM({family}),families,0)),MATCH(TRIM({family}),families,0),"")'


def rule(cells: Mapping[str, str], row: str) -> str:
    """The number of the best rule that the inputs allow. `row` is the family's."""
    tmax, linf, k = (f"N({cells[name]})>0" for name in ("tmax", "L", "K"))
    growth = f'IF({k},IF({linf},3,4),5)+IF({row}="",0,3)'
    return f'IF({tmax},IF(tmax_source="database",2,1),IF(OR({linf},{k}),{growth},""))'


def m(cells: Mapping[str, str], number: str, row: str, otherwise: str = "") -> str:
    """M by rule `number`, or from the age at maturity if no rule applies."""
    inputs = {"tmax": cells["tmax"], "linf": cells["L"], "k": cells["K"]}
    product = "*".join(f"IF(N({cell})>0,{cell},1)^INDEX(rule_{name},{number})" for name, cell in inputs.items())
    offset = f"IF({number}>5,EXP(INDEX(offsets,{row},{number}-5)),1)"
    maturity = f'IF(N({cells["t50"]})>0,1.65/{cells["t50"]},"{otherwise}")'
    return f'IF({number}="",{maturity},INDEX(rule_factor,{number})*{offset}*{product})'


def log_sd(number: str) -> str:
    return f'IF({number}="","",INDEX(rule_sd,{number}))'


STEPS = [
    Step("family_row", "The family's row in the rules for M", family_row("family")),
    Step("M_rule", "The rule for the recommended M", rule(CELLS, "family_row")),
    Step("log_sd", "SD of its logarithm", log_sd("M_rule")),
]
RESULT = Result(
    "M_recommended",
    "M, recommended",
    m(CELLS, "M_rule", "family_row", "needs tmax or K"),
    "RECOMMENDED_M",
    f'{",".join(CELLS.values())},"",family,tmax_source',
    *(f"M_recommended*EXP({sign}NORMSINV(0.975)*log_sd)" for sign in ("-", "")),
)
