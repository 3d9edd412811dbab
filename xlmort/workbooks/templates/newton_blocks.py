"""The likeliest Z for the counts in a run of classes, by Newton's method. This follows `estimators.poisson`."""

from ..sheets.layout import Column, Sheet, Step, when
from .fit_blocks import FOUR, guess_za

NEWTON_STEPS = 14


def newton(
    sheet: Sheet, p: str, title: str, start: str, end: str, window: str, gate: str, catch: str = "@catch"
) -> None:
    """Defines `p`_catch, `p`_fish, `p`_origin, `p`_window, `p`_falls, and `p`_z, which is 0 where it does not fall."""
    sheet.gap()
    sheet.table(
        [
            when(f"{p}_in", f"{title}?", f"AND({gate},@i>={start},@i<={end})"),
            Column(f"{p}_catch", "Catch", f"IF(@{p}_in,{catch},0)", "0.0;;;@", equation=catch),
        ]
    )
    # A row outside the table has no width, and is given one so that its catch of zero is not divided by zero.
    z, odds = f"@{p}_guess", f"@{p}_odds"
    grown = f"EXP(1)^({z}*(p_width+(p_width=0))/2)"
    guess = f"IF(ROWNUMBER=1,{p}_first_guess,@{p}_guess[-1]+@{p}_score[-1]/@{p}_information[-1])"
    columns = [
        (f"{p}_guess", "Newton: Z", guess, "Z above+score/information"),
        (f"{p}_left", "Survival through the range", f"EXP(-{z}*{p}_window)", "EXP(-Z*window)"),
        (f"{p}_odds", "Its odds", f"@{p}_left/(1-@{p}_left)", "left/(1-left)"),
        (f"{p}_within", "From time in class", f"SUMPRODUCT({p}_catch,p_width/({grown}^2-1))", "Σ catch*w/(EXP(Z*w)-1)"),
        (f"{p}_score", "Score", f"@{p}_within-{p}_lived-{p}_fish*{p}_window*{odds}", "within-lived-fish*window*odds"),
        (
            f"{p}_curved",
            "From time in class",
            f"SUMPRODUCT({p}_catch,(p_width/({grown}-1/{grown}))^2)",
            "Σ catch*(w/2/SINH(Z*w/2))²",
        ),
        (
            f"{p}_information",
            "Information",
            f"@{p}_curved-{p}_fish*{p}_window^2*{odds}*(1+{odds})",
            "curved-fish*window²*odds*(1+odds)",
        ),
    ]
    working = [
        Column(name, heading, formula, "0.00000", 12, equation=words) for name, heading, formula, words in columns
    ]
    sheet.table(working, f"{p}_declines", NEWTON_STEPS)
    last, before = (f"INDEX({p}_guess,{NEWTON_STEPS - back})" for back in (0, 1))
    sheet.steps(
        title,
        [
            Step(f"{p}_enough", "Two classes or more have fish", f'COUNTIF({p}_catch,">0")>1', gate="TRUE"),
            Step(f"{p}_fish", "Fish in the range", f"SUM({p}_catch)"),
            Step(f"{p}_origin", "Time at its start", f"INDEX(p_entry,{start})", FOUR),
            Step(f"{p}_window", "Years that it spans", window, FOUR),
            Step(
                f"{p}_lived",
                "Years lived in it, up to each fish's class",
                f"SUMPRODUCT({p}_catch,p_entry-{p}_origin)",
                FOUR,
            ),
            Step(f"{p}_mean", "Mean time in it", f"({p}_lived+SUMPRODUCT({p}_catch,p_width)/2)/{p}_fish", FOUR),
            Step(f"{p}_ratio", "As a share of the span", f"{p}_mean/{p}_window", FOUR),
            Step(f"{p}_declines", "The catch declines", f"AND({p}_enough,{p}_ratio<0.4999999995)", gate="TRUE"),
            Step(
                f"{p}_first_guess", "A first guess at Z", f"{guess_za(f'{p}_ratio')}/{p}_window", FOUR, f"{p}_declines"
            ),
            Step(
                f"{p}_falls",
                "Newton's method has settled",
                f"IF({p}_declines,ABS({last}/{before}-1)<1E-7,FALSE)",
                gate="TRUE",
            ),
            Step(f"{p}_z", "Z", f'IF({p}_falls,{last},IF({p}_declines,"",0))', FOUR),
        ],
        f"{p}_enough",
    )


def share_of_class(p: str) -> str:
    return f"EXP({p}_z*({p}_origin-@p_entry))*(1-EXP(-{p}_z*@p_width))/(1-EXP(-{p}_z*{p}_window))"


def fitted_catch(sheet: Sheet, p: str) -> None:
    words = "fish*survival to the class*share that dies in it"
    sheet.table(
        [
            Column(
                f"{p}_fitted",
                "Fitted catch",
                f"{p}_fish*{share_of_class(p)}",
                "0.0",
                gate=f"AND({p}_falls,@{p}_in)",
                equation=words,
            ),
            Column(
                f"{p}_pearson",
                "Pearson term",
                f"(@{p}_catch-@{p}_fitted)^2/@{p}_fitted",
                gate=f"N(@{p}_fitted)>=1",
                equation="(catch-fitted)²/fitted",
            ),
        ]
    )
