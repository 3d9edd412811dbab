"""`estimators.sensitivity` in formulas."""

from ...estimators.sensitivity import CHANGES
from ..sheets.layout import Column, Formula, guarded, has, when
from .frame import Frame
from .frequency_blocks import EDGE, WHOLE, position_to
from .results import Result


def sensitivity_sheets(frame: Frame) -> None:
    """Z is in proportion to K, so a change of K needs no columns of its own."""
    book = frame.book
    sheet = book.sheet(
        "Sensitivity", "How Z, M and E move", "The regression, with one thing changed at a time.", (), "reference"
    )
    working = book.sheet("Other cases", "The catch curve with each change", "For the Sensitivity sheet.", ())
    gate, lines = "ISNUMBER(Z_regression)", []
    for n, (change, (linf_factor, _, *moves)) in enumerate(CHANGES.items()):
        lines.append(f"case_{n}" if linf_factor != 1 or any(moves) else "line")
        if lines[-1] != "line":
            linf, inside = f"Linf_case_{n}", f"AND({gate},@has_fish,@i>=from_case_{n},@i<=to_case_{n})"
            dt = f"LN(({linf}-@size+step/2)/({linf}-@size-step/2))/K"
            same = linf_factor == 1
            working.table(
                [when(f"case_{n}_used", f"{change}?", inside, "it has fish, and is in the range")._replace(width=11)]
            )
            working.table(
                [
                    *[Column(f"case_{n}_x", "Age", f"-LN(1-@size/{linf})/K")] * (not same),
                    Column(
                        f"case_{n}_y",
                        "ln(catch/Δt)",
                        "@ln_rate" if same else f"LN(@catch/({dt}))",
                        width=12,
                        equation="LN(catch/dt)",
                    ),
                ],
                f"@case_{n}_used",
            )

    factors = zip(
        ("linf_factor", "k_factor", "first_move", "last_move"),
        ("L∞ times", "K times", "First moves", "Last moves"),
        zip(*CHANGES.values(), strict=True),
        strict=True,
    )
    slopes = [
        guarded(f"SLOPE({p}_y,{f'{p}_x' if f'{p}_x' in book.names else 'age'})", f"COUNT({p}_y)>=3") for p in lines
    ]
    z = 'IF(@case_slope="","too few points",IF(@case_slope<0,-@k_factor*@case_slope,"no decline"))'
    growth = "@linf_factor^INDEX(rule_linf,M_rule)*@k_factor^INDEX(rule_k,M_rule)"
    below_linf = position_to("@case_Linf-step/2", f"-{EDGE}")
    grey = "add-in"
    sheet.table(
        [
            Column("", "Change", list(CHANGES), "@", 24, style="label"),
            Column("case_Linf", "L∞", "Linf*@linf_factor", "General", 9, style="limit"),
            Column("case_K", "K", "K*@k_factor", "General", 9, style="limit"),
            Column("case_first", "First", "smallest+(@case_from-1)*step", "General", 9, style="limit"),
            Column("case_last", "Last", "smallest+(@case_end-1)*step", "General", 9, style="limit"),
            Column("case_Z", "Z", z, width=14, style="result"),
            Column("case_M", "M", f'IF(OR(N(own_M)>0,M_rule=""),M_live,M_live*{growth})', width=15, style="limit"),
            Column(
                "case_E",
                "E",
                'IF(@case_M>@case_Z,"M exceeds Z",1-@case_M/@case_Z)',
                width=12,
                style="limit",
                gate=has("@case_Z", "@case_M"),
            ),
            *(Column(name, heading, values, "General", 8, style=grey) for name, heading, values in factors),
            Column("case_from", "First class", "MATCH(MIN(line_x),line_x,0)+@first_move", WHOLE, 8, style=grey),
            Column("case_end", "Last class", "MATCH(MAX(line_x),line_x,0)+@last_move", WHOLE, 8, style=grey),
            Column(
                "case_to", "Or the last below L∞", f"MIN(@case_end,classes-plus,{below_linf})", WHOLE, 10, style=grey
            ),
            Column("case_slope", "Slope", [Formula(each) for each in slopes], width=9, style=grey),
        ],
        gate,
        len(CHANGES),
    )
    for n, change in enumerate(CHANGES):
        for name in ("Linf", "K", "first", "last", "Z", "from", "to"):
            area = book.names[f"case_{name}"]
            book.define(f"{name}_case_{n}", area._replace(row=area.row + n, length=1))
        arguments = ",".join(
            ["pasted_class,pasted_catch", *(f"{name}_case_{n}" for name in ("Linf", "K", "first", "last"))]
        )
        frame.crossed += [Result(f"Z_case_{n}", f"Z, regression: {change}", "", "LENGTH_CATCH_CURVE_Z", arguments)] * (
            n > 0
        )
    sheet.row += len(CHANGES) + 2
    sheet.text(
        "M moves with L∞ and K only where it comes from them: a maximum age, or your own M, holds it still.", "note"
    )
