"""The recommended M in formulas. This follows `estimators.recommended`, whose constants stand on a sheet of rules."""

from collections.abc import Mapping
from typing import Any

from ...estimators.recommended import BY_FAMILY, CALIBRATIONS, LOOKED_UP, TMAX_SOURCES, family_offsets
from ..sheets.layout import Book, Column, Input, Step, has, one_of
from .fit_blocks import FOUR
from .results import NORMAL_95, Check, Result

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
        Input("tmax_source", "That age is from", stock.get("source"), "", one_of(*TMAX_SOURCES)),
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


def working(cells: Mapping[str, str], family: str, p: str = "") -> list[Step]:
    """The steps to `M_by_rule`. In a table, the prefix `p` begins with @."""
    tmax, linf, k = (f"N({cells[name]})>0" for name in ("tmax", "L", "K"))
    found, row, rule = f"MATCH(TRIM({family}),families,0)", f"{p}family_row", f"{p}M_rule"
    inputs = {"tmax": (cells["tmax"], "maximum age"), "linf": (cells["L"], "L∞"), "k": (cells["K"], "K")}
    ruled = f'{rule}<>""'
    sound = [f'OR({cells[name]}="",N({cells[name]})>0)' for name in ("tmax", "L", "K", "t50")]
    sound.append(f'OR({cells["T"]}="",{has(cells["T"])})')
    steps = [
        Step(f"{p}M_ok", "Each input is possible", f"AND({','.join(sound)})"),
        Step(row, "The family's row in the rules", found, gate=has(found)),
        Step(
            f"{p}growth_rule",
            "The rule from growth",
            f'IF({k},IF({linf},3,4),5)+IF({row}="",0,3)',
            gate=f"OR({linf},{k})",
        ),
        Step(rule, "The rule for M", f'IF({tmax},IF(tmax_source="database",2,1),{p}growth_rule)', gate=f"{p}M_ok"),
        Step(f"{p}offset", "The family's offset", f"IF({rule}>5,INDEX(offsets,{row},{rule}-5),0)", FOUR, ruled),
        *(
            Step(
                f"{p}by_{name}",
                f"{label} to its power",
                f"IF(N({cell})>0,{cell}^INDEX(rule_{name},{rule}),1)",
                FOUR,
                ruled,
            )
            for name, (cell, label) in inputs.items()
        ),
        Step(
            f"{p}M_by_rule",
            "M by that rule",
            f"INDEX(rule_factor,{rule})*EXP({p}offset)*{p}by_tmax*{p}by_linf*{p}by_k",
            FOUR,
            ruled,
        ),
        Step(f"{p}log_sd", "SD of its logarithm", f"INDEX(rule_sd,{rule})", gate=ruled),
    ]
    return [step._replace(name=step.name.lstrip("@")) for step in steps]


def m(cells: Mapping[str, str], otherwise: str = "", p: str = "") -> str:
    """M by the rule, or from the age at maturity if no rule applies."""
    return f'IF({p}M_rule<>"",{p}M_by_rule,IF(AND({p}M_ok,N({cells["t50"]})>0),1.65/{cells["t50"]},"{otherwise}"))'


STEPS = working(CELLS, "family")
RESULT = Result(
    "M_recommended",
    "M, recommended",
    m(CELLS, "needs tmax or K"),
    "RECOMMENDED_M",
    f'{",".join(CELLS.values())},"",family,tmax_source',
    f"M_recommended/EXP({NORMAL_95}*log_sd)",
    f"M_recommended*EXP({NORMAL_95}*log_sd)",
    limits_need=has("log_sd"),
)
METHOD = (
    'IF(M_rule="","as 1.65 over the age at maturity (Jensen 1996)",IF(M_rule<3,"as 5.40 over the maximum age (Hamel & '
    'Cope 2022)","from growth, by a regression on the stocks of Then et al. (2015)"))'
)
"""How the recommended M was estimated, for the paragraph of methods."""
