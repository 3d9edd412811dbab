"""What Z, M, F and E mean for the stock, and how they were found, as formulas for sentences."""

from ...assessment.wording import LIKELY, VERDICTS
from ...functions.definitions import literal
from ..sheets.layout import Formula, has
from . import recommended_blocks
from .results import rounded, sentence, with_limits
from .stock_summary import ENDS


def meaning(provided: str = ", if recruitment has been steady") -> list[str]:
    died = [rounded(f"MIN(99,100*(1-EXP(-Z_used{end})))", 0) for end in ENDS]
    likely, unknown, unlikely = map(literal, VERDICTS)
    verdict = f"IF(P_overfished>={LIKELY},{likely},IF(P_overfished>{1 - LIKELY:.2g},{unknown},{unlikely}))"
    return [
        sentence(
            has("Z_used"),
            "Of the fish that the gear catches well, about {}% die in a year; it could be {}% to {}%{}.".format(
                *died, provided
            ),
        ),
        f'IF(ISNUMBER(P_overfished),{verdict},"")',
        sentence(
            "both_known",
            f"Fishing causes {rounded('100*E_rate_lower', 0)}% to {rounded('100*E_rate_upper', 0)}% of the deaths. "
            "Most of that doubt is from "
            '"&IF(M_sd>Z_sd,"M, which is only predicted from other stocks.","Z.")&"',
        ),
    ]


def remarks(assumed: str) -> list[str]:
    share = f"The catch curve rests on {rounded('100*fish_fitted/SUM(catch)', 0)}% of the catch. "
    return [
        Formula(
            sentence(has("Z_live"), f'{share}It is fitted by "&IF(by_poisson,"Poisson likelihood.","regression.")&"')
        ),
        Formula(f'IF(N(own_M)>0,"",{recommended_blocks.ASSUMED_TMAX})'),
        assumed,
        "The Notes sheet has a paragraph of methods, with its references, to copy into a report.",
    ]


def methods(curve: str, unit: str, gate: str = "ISNUMBER(Z_live)") -> list[str]:
    how = '"&IF(by_poisson,"Poisson likelihood (Millar 2015)","least squares")&"'
    span = f"{unit} {rounded('first_fitted', 3)} to {rounded('last_fitted', 3)}"
    return [
        sentence(gate, f"Total mortality was estimated from {curve}, fitted by {how} to {span}."),
        sentence(has("Z_used"), f"Z was {with_limits('Z_used')} per year."),
        sentence(
            "AND(N(own_M)<=0,ISNUMBER(M_used))", f'Natural mortality was estimated "&{recommended_blocks.METHOD}&".'
        ),
        sentence(has("M_used"), f'M was "&IF(N(own_M)>0,"taken as ","")&"{rounded("M_used")} per year.'),
        sentence(has("F_fishing"), f"Fishing mortality, F = Z − M, was {with_limits('F_fishing')} per year."),
        sentence(has("E_rate"), f"The exploitation rate, E = F/Z, was {with_limits('E_rate')}."),
    ]
