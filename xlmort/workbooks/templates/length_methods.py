"""The further methods of the length-frequency workbook: cumulated catch, mean lengths and selection."""

from ...estimators.length_curves import IMPOSSIBLY_ABOVE_LINF
from ..sheets.layout import Book, Column, Sheet, Step
from . import fit_blocks, frequency_blocks
from .fit_blocks import FOUR
from .frequency_blocks import LAST_CLASS
from .results import Result, from_step, with_error
from .stock_summary import counts_only

GROWN = "pasted_class,pasted_catch,Linf,K"
HALVINGS = 50


def add_sheets(book: Book) -> list[Result]:
    summed = book.sheet(
        "Cumulative",
        "Cumulative catch curve",
        "Jones and van Zalinge: ln(ΣN) = a + (Z/K)·ln(L∞ − L), with L the lower bound.",
    )
    x, y = Column("", "ln(L∞ − L)", "LN(Linf-@size+step/2)"), Column("", "ln(catch from here up)", "LN(@cumulated)")
    fit_blocks.straight_line(summed, "summed", "Least squares", x, y, 'AND(@i<>"",@i>=start,@i<=N(stop))')
    return [
        *_mean_lengths(
            book.sheet("Mean length", "Z from the mean length", "L′ is the lower bound of the first class used.")
        ),
        *_powell_wetherall(
            book.sheet(
                "Powell-Wetherall", "Powell–Wetherall", "Mean length − L′ = a + b·L′. It needs neither L∞ nor K."
            )
        ),
        *_selection(
            book.sheet(
                "Selection",
                "Selection ogive",
                "The catch below the fit range, as a share of the catch curve carried backward.",
            )
        ),
    ]


def _mean(sheet: Sheet, p: str, title: str, column: Column, used: str, more: list[Step]) -> None:
    """A mean weighted by the catch, with its standard error."""
    sheet.table(
        [
            column._replace(name=f"{p}_value"),
            Column(f"{p}_catch", "Catch", "@catch", "General", 9),
            Column(f"{p}_square", "Squared deviation", f"(@{p}_value-{p}_mean)^2"),
        ],
        f'IF(AND(@i<>"",ISNUMBER(start)),AND(@i>=start,{used}),FALSE)',
    )
    sheet.gap()
    steps = [
        Step(f"{p}_fish", "Fish", f"SUM({p}_catch)"),
        Step(f"{p}_mean", "Mean", f"SUMPRODUCT({p}_value,{p}_catch)/{p}_fish", FOUR),
        Step(
            f"{p}_mean_se", "Its standard error", f"SQRT(SUMPRODUCT({p}_square,{p}_catch)/({p}_fish-1)/{p}_fish)", FOUR
        ),
    ]
    sheet.steps(title, steps + more, f"SUM({p}_catch)>1")


def _shortfall(z_over_k: str) -> str:
    return f"{z_over_k}/({z_over_k}+1)*(1-ea_top^({z_over_k}+1))/(1-ea_top^{z_over_k})"


def _mean_lengths(sheet: Sheet) -> list[Result]:
    sheet.steps("Range", [Step("L_prime", "L′", "MAX(0,INDEX(size,start)-step/2)")], "ISNUMBER(start)")
    length = Column("", "Length", "@size", "General", 9)
    beverton_holt = [
        Step(
            "bh_z",
            "Z = K(L∞ − mean)/(mean − L′)",
            f'IF(AND(bh_mean<Linf,MAX(size)<={IMPOSSIBLY_ABOVE_LINF:g}*Linf),K*(Linf-bh_mean)/(bh_mean-L_prime),"")',
            FOUR,
        ),
        Step("bh_se", "Standard error", "K*(Linf-L_prime)/(bh_mean-L_prime)^2*bh_mean_se", FOUR),
    ]
    _mean(sheet, "bh", "Beverton–Holt", length, "TRUE", beverton_holt)
    ssentongo_larkin = [
        Step("sl_excess", "Mean y − yc", "sl_mean+LN(1-(INDEX(size,start)-step/2)/Linf)", FOUR),
        Step("sl_z", "Z = K·n/(n + 1)/(mean y − yc)", "K*sl_fish/(sl_fish+1)/sl_excess", FOUR),
        Step("sl_se", "Standard error", "sl_z*sl_mean_se/sl_excess", FOUR),
    ]
    _mean(
        sheet,
        "sl",
        "Ssentongo–Larkin",
        Column("", "y = −ln(1 − L/L∞)", "-LN(1-@size/Linf)"),
        "@size<Linf",
        ssentongo_larkin,
    )
    rise = f"{_shortfall('(1.0001*ea_z/K)')}-{_shortfall('(0.9999*ea_z/K)')}"
    ehrhardt_ault = [
        Step("ea_top", "(L∞ − La)/(L∞ − L′)", "(Linf-INDEX(size,top)-step/2)/(Linf-L_prime)", FOUR),
        Step("ea_target", "(L∞ − mean)/(L∞ − L′)", "(Linf-ea_mean)/(Linf-L_prime)", FOUR),
        Step("ea_bound", "Z/K cannot exceed", "ea_target/(1-ea_target)", FOUR),
        Step("ea_z", "Z, by halving", f'IF(ea_target>(ea_top-1)/LN(ea_top),K*INDEX(ea_low,{HALVINGS}),"")', FOUR),
        Step("ea_se", "Standard error", f"0.0002*ea_z/({rise})/(Linf-L_prime)*ea_mean_se", FOUR),
    ]
    _mean(sheet, "ea", "Ehrhardt–Ault, up to the last class", length, "@i<=top", ehrhardt_ault)
    sheet.table(
        [
            Column("ea_trial", "Trial Z/K", "N(@ea_low[-1])+ea_bound/2^ROWNUMBER", "0.000000"),
            Column(
                "ea_low",
                "Z/K is at least",
                f"IF({_shortfall('@ea_trial')}<ea_target,@ea_trial,N(@ea_low[-1]))",
                "0.000000",
            ),
        ],
        "ISNUMBER(ea_bound)",
        HALVINGS,
    )

    def result(p: str, label: str, function: str, limits: str) -> Result:
        return with_error(
            from_step(f"Z_{p}", f"Z, {label}", f"{p}_z", function, f"{GROWN},{limits}"), f"{p}_se", gate='counted<>"no"'
        )

    return [
        result("bh", "Beverton–Holt", "BEVERTON_HOLT_TABLE_Z", "INDEX(size,start)"),
        result("ea", "Ehrhardt–Ault", "EHRHARDT_AULT_TABLE_Z", "first,last"),
        counts_only(result("sl", "Ssentongo–Larkin", "SSENTONGO_LARKIN_Z", "INDEX(size,start)")),
    ]


def _powell_wetherall(sheet: Sheet) -> list[Result]:
    sheet.table(
        [
            Column("cutoff", "L′", "@size-step/2", "General", 9),
            Column("length_sum", "Σ length × catch from here up", "@size*@catch+N(@length_sum[+1])", "0.0", 13),
            Column("excess", "Mean length − L′", "@length_sum/@cumulated-@cutoff"),
        ],
        '@i<>""',
    )
    frequency_blocks.fit_range(
        sheet, "length", f"MIN(classes-plus,{LAST_CLASS})", "@catch", "table_ok", "pw_", "MIN(pw_top,classes-1)"
    )
    x, y = Column("", "L′ used", "@cutoff", "General"), Column("", "Mean − L′ used", "@excess")
    fit_blocks.straight_line(sheet, "pw", "Least squares", x, y, 'AND(@i<>"",@i>=pw_start,@i<=N(pw_stop))')
    sheet.steps(
        "Estimates",
        [
            Step("pw_ratio", "Z/K = −(1 + b)/b", "-(1+pw_slope)/pw_slope", FOUR),
            Step("pw_Linf", "L∞ = −a/b", "-pw_intercept/pw_slope", FOUR),
        ],
        "AND(N(pw_slope)<0,N(pw_slope)>-1)",
    )
    arguments = "pasted_class,pasted_catch,first,last"
    return [
        from_step("Z_over_K", "Z/K, Powell–Wetherall", "pw_ratio", "POWELL_WETHERALL_ZK", arguments),
        from_step(
            "Linf_estimated", "L∞, Powell–Wetherall", "pw_Linf", "POWELL_WETHERALL_ZK", f'{arguments},"linf"'
        )._replace(number_format="0.0"),
    ]


def _selection(sheet: Sheet) -> list[Result]:
    sheet.table(
        [
            Column("ogive_length", "Length", "@size", "General"),
            Column("kept", "Share kept", "@catch/@delta_t/EXP(line_intercept+line_slope*@age)"),
            Column("kept_fitted", "Fitted share", "1/(1+EXP(ogive_intercept+ogive_slope*@age))"),
        ],
        'AND(ISNUMBER(Z_regression),@age<>"",N(@age)<MIN(line_x))',
    )
    x, y = Column("", "Age used", "@age"), Column("", "ln(1/share − 1)", "LN(1/@kept-1)")
    fit_blocks.straight_line(sheet, "ogive", "Least squares", x, y, "AND(N(@kept)>0,N(@kept)<1)")
    ages = {share: f"MAX(0,-(ogive_intercept+LN({share}/{100 - share}))/ogive_slope)" for share in (50, 75, 95)}
    steps = [
        Step(f"kept_{share}", f"L{share}", f'IF({ages[50]}>0,Linf*(1-EXP(-K*{age})),"")', FOUR)
        for share, age in ages.items()
    ]
    sheet.steps("Lengths", steps, "N(ogive_slope)<0")
    return [
        from_step(
            f"L_{share}",
            f"L{share}: the gear keeps {share}%",
            f"kept_{share}",
            "SELECTION_L50",
            f'{GROWN},first,last,"","l{share}"',
        )._replace(number_format="0.0")
        for share in ages
    ]
