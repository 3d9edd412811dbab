"""The further methods of the length-frequency workbook: cumulated catch, mean lengths and selection."""

from ...estimators.length_curves import IMPOSSIBLY_ABOVE_LINF
from ..sheets.layout import Book, Column, Sheet, Step, has, when
from . import fit_blocks, frequency_blocks, za_blocks
from .fit_blocks import FOUR
from .frequency_blocks import in_range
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
    fit_blocks.straight_line(summed, "summed", "Least squares", x, y, in_range())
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
    sheet.table([when(f"{p}_used", f"{title}?", f"AND(ISNUMBER(start),@i>=start,{used})")])
    sheet.table(
        [
            column._replace(name=f"{p}_value"),
            Column(
                f"{p}_square", "Squared deviation", f"(@{p}_value-{p}_mean)^2", gate=has(f"@{p}_value", f"{p}_mean")
            ),
        ],
        f"@{p}_used",
    )
    sheet.gap()
    steps = [
        Step(f"{p}_fish", "Fish", f"SUMPRODUCT({p}_used,catch)", gate="TRUE"),
        Step(f"{p}_mean", "Mean", f"SUMPRODUCT({p}_value,catch)/{p}_fish", FOUR),
        Step(f"{p}_variance", "Variance", f"SUMPRODUCT({p}_square,catch)/({p}_fish-1)", FOUR),
        Step(f"{p}_mean_se", "Standard error of the mean", f"SQRT({p}_variance/{p}_fish)", FOUR),
    ]
    sheet.steps(title, steps + more, f"{p}_fish>1")


def _shortfall(x: str) -> str:
    return f"{x}/({x}+1)*(1-EXP(({x}+1)*ea_log))/(1-EXP({x}*ea_log))"


def _mean_lengths(sheet: Sheet) -> list[Result]:
    sheet.steps("Range", [Step("L_prime", "L′", "MAX(0,INDEX(size,start)-step/2)")], "ISNUMBER(start)")
    length = Column("", "Length", "@size", "General", 9)
    sound = f"AND(bh_fish>1,bh_mean>L_prime,bh_mean<Linf,MAX(size)<={IMPOSSIBLY_ABOVE_LINF:g}*N(Linf))"
    beverton_holt = [
        Step("bh_ok", "The mean lies between L′ and L∞", sound, gate="TRUE"),
        Step("bh_z", "Z = K(L∞ − mean)/(mean − L′)", "K*(Linf-bh_mean)/(bh_mean-L_prime)", FOUR, "bh_ok"),
        Step("bh_se", "Standard error", "K*(Linf-L_prime)/(bh_mean-L_prime)^2*bh_mean_se", FOUR, "bh_ok"),
    ]
    _mean(sheet, "bh", "Beverton–Holt", length, "@listed", beverton_holt)
    ssentongo_larkin = [
        Step("sl_excess", "Mean y − yc", "sl_mean+LN(1-(INDEX(size,start)-step/2)/Linf)", FOUR),
        Step("sl_z", "Z = K·n/(n + 1)/(mean y − yc)", "K*sl_fish/(sl_fish+1)/sl_excess", FOUR),
        Step("sl_se", "Standard error", "sl_z*sl_mean_se/sl_excess", FOUR),
    ]
    y = Column("", "y = −ln(1 − L/L∞)", "-LN(1-@size/Linf)")
    _mean(sheet, "sl", "Ssentongo–Larkin", y, "@size<Linf", ssentongo_larkin)
    solves = "IF(ea_fish>1,AND(ea_target<1,ea_target>(EXP(ea_log)-1)/ea_log),FALSE)"
    ehrhardt_ault = [
        Step("L_top", "La, where the last class ends", "INDEX(size,top)+step/2"),
        Step("ea_log", "ln((L∞ − La)/(L∞ − L′))", "LN((Linf-L_top)/(Linf-L_prime))", FOUR),
        Step("ea_target", "(L∞ − mean)/(L∞ − L′)", "(Linf-ea_mean)/(Linf-L_prime)", FOUR),
        Step("ea_ok", "There is a solution", solves, gate="TRUE"),
        Step("ea_bound", "Z/K cannot exceed", "ea_target/(1-ea_target)", FOUR, "ea_ok"),
        Step("ea_z", "Z, by halving", f"K*INDEX(ea_low,{HALVINGS})", FOUR, "ea_ok"),
        Step("ea_more", "A little more Z/K", "1.0001*ea_z/K", FOUR, "ea_ok"),
        Step("ea_less", "A little less", "0.9999*ea_z/K", FOUR, "ea_ok"),
        Step("ea_rise", "What that changes", f"{_shortfall('ea_more')}-{_shortfall('ea_less')}", "0.0E+00", "ea_ok"),
        Step("ea_se", "Standard error", "0.0002*ea_z/ea_rise/(Linf-L_prime)*ea_mean_se", FOUR, "ea_ok"),
    ]
    _mean(sheet, "ea", "Ehrhardt–Ault", length, "@usable", ehrhardt_ault)
    sheet.table(
        [
            Column("ea_trial", "Trial Z/K", "N(@ea_low[-1])+ea_bound/2^ROWNUMBER", "0.000000"),
            Column(
                "ea_gives",
                "What it gives",
                _shortfall("@ea_trial"),
                "0.000000",
                equation="(L∞-mean)/(L∞-L′), at that Z/K",
            ),
            Column("ea_low", "Z/K is at least", "IF(@ea_gives<ea_target,@ea_trial,N(@ea_low[-1]))", "0.000000"),
        ],
        "ea_ok",
        HALVINGS,
    )
    sheet.steps(
        "Srinath–Alagaraja, from L′ to La",
        [
            Step("sa_span", "a, the time to grow from one to the other", "-ea_log/K", FOUR),
            Step("ratio", "(mean − L′)/(La − L′)", "(ea_mean-L_prime)/(L_top-L_prime)", FOUR),
        ],
        "ea_fish>1",
    )
    sheet.gap()
    za_blocks.solve_for_za(sheet)
    steps = [
        Step("sa_z", "Z", "Za_found/sa_span", FOUR),
        Step("sa_se", "Standard error", "ea_mean_se/(L_top-L_prime)/Za_fall/sa_span", FOUR),
    ]
    sheet.steps("Its Z", steps, "Za_ok")

    def result(p: str, label: str, function: str, arguments: str) -> Result:
        found = from_step(f"Z_{p}", f"Z, {label}", f"{p}_z", function, arguments)
        return with_error(found, f"{p}_se", gate=f'AND(counted<>"no",ISNUMBER(Z_{p}))')

    return [
        result("bh", "Beverton–Holt", "BEVERTON_HOLT_TABLE_Z", f"{GROWN},INDEX(size,start)"),
        result("ea", "Ehrhardt–Ault", "EHRHARDT_AULT_TABLE_Z", f"{GROWN},first,last"),
        counts_only(result("sl", "Ssentongo–Larkin", "SSENTONGO_LARKIN_Z", f"{GROWN},INDEX(size,start)")),
        result(
            "sa",
            "Srinath–Alagaraja (runs low)",
            "SRINATH_ALAGARAJA_TABLE_Z",
            "pasted_class,pasted_catch,L_prime,L_top,sa_span",
        ),
    ]


def _powell_wetherall(sheet: Sheet) -> list[Result]:
    sheet.table(
        [
            Column("cutoff", "L′", "@size-step/2", "General", 9),
            Column("length_sum", "Σ length × catch from here up", "@size*@catch+N(@length_sum[+1])", "0.0", 13),
            Column("excess", "Mean length − L′", "@length_sum/@cumulated-@cutoff"),
        ],
        "@listed",
    )
    frequency_blocks.fit_range(
        sheet, "length", "MIN(classes-plus,last_class)", "@catch", "ready", "pw_", "MIN(pw_top,classes-1)"
    )
    x, y = Column("", "L′ used", "@cutoff", "General"), Column("", "Mean − L′ used", "@excess")
    fit_blocks.straight_line(sheet, "pw", "Least squares", x, y, in_range("pw_"))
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
    sheet.table([when("rising", "Below the range?", "AND(ISNUMBER(Z_regression),@has_dt,@age<MIN(line_x))")])
    fitted = "1/(1+EXP(ogive_intercept+ogive_slope*@age))"
    sheet.table(
        [
            Column("ogive_length", "Length", "@size", "General"),
            Column("kept", "Share kept", "@catch/@dt/EXP(line_intercept+line_slope*@age)"),
            Column("kept_fitted", "Fitted share", fitted, gate="AND(ogive_fits,@rising)"),
        ],
        "@rising",
    )
    x, y = Column("", "Age used", "@age"), Column("", "ln(1/share − 1)", "LN(1/@kept-1)")
    fit_blocks.straight_line(sheet, "ogive", "Least squares", x, y, "AND(N(@kept)>0,N(@kept)<1)")
    shares = (50, 75, 95)
    ages = [
        Step(f"age_kept_{share}", f"Age at L{share}", f"-(ogive_intercept+LN({share}/{100 - share}))/ogive_slope", FOUR)
        for share in shares
    ]
    sheet.steps("Ages", ages, "N(ogive_slope)<0")
    lengths = [Step(f"kept_{share}", f"L{share}", f"Linf*(1-EXP(-K*age_kept_{share}))", FOUR) for share in shares]
    sheet.steps("Lengths", lengths, "N(age_kept_50)>0")
    return [
        from_step(
            f"L_{share}",
            f"L{share}: the gear keeps {share}%",
            f"kept_{share}",
            "SELECTION_L50",
            f'{GROWN},first,last,"","l{share}"',
        )._replace(number_format="0.0")
        for share in shares
    ]
