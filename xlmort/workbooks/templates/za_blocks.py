"""Srinath and Alagaraja's equation solved in formulas. This follows `estimators.srinath_alagaraja`."""

from ..sheets.layout import Column, Sheet, Step
from .fit_blocks import guess_za

NEWTON_STEPS = 4


def ratio_of(x: str) -> str:
    return f"1/{x}-1/(EXP({x})-1)"


def fall(x: str) -> str:
    return f"(1/{x}^2-EXP(-{x})/(1-EXP(-{x}))^2)"


def solve_for_za(sheet: Sheet) -> None:
    """From `ratio`, defines `Za_ok`, `Za_found` and `Za_fall`.

    At either end the iteration loses its digits, and the answer is known without it.
    """
    six, ten = "0.000000", "0.0000000000"
    at_an_end = "IF(ratio<0.002,1/ratio,6*(1-2*ratio)+3.6*(1-2*ratio)^3)"
    sheet.steps(
        "Solving for Z·a",
        [
            Step("Za_ok", "The ratio lies between 0 and 0.5", "AND(N(ratio)>0,N(ratio)<0.5)", gate="TRUE"),
            Step("Za_iterated", "It is not at either end", "AND(N(ratio)>=0.002,N(ratio)<=0.499)", gate="TRUE"),
            Step("Za_guess", "A first guess", guess_za("ratio"), six),
            Step("Za_found", "Z·a", f"IF(Za_iterated,INDEX(trial,{NEWTON_STEPS + 2}),{at_an_end})", six),
            Step("Za_fall", "How fast the curve falls there", f"IF(Za_found<0.001,1/12,{fall('Za_found')})", six),
        ],
        "Za_ok",
    )
    sheet.table(
        [
            Column(
                "trial",
                "x, step by step",
                "IF(ROWNUMBER=1,Za_guess,@trial[-1]+@miss[-1]/@fall[-1])",
                ten,
                15,
                equation="x above+miss/fall",
            ),
            Column("trial_ratio", "1/x − 1/(eˣ − 1)", ratio_of("@trial"), ten, 16),
            Column("miss", "Less the observed ratio", "@trial_ratio-ratio", ten, 15),
            Column("fall", "How fast the curve falls", fall("@trial")[1:-1], six, 15),
        ],
        "Za_iterated",
        NEWTON_STEPS + 2,
    )
