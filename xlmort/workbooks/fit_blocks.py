"""Fits in formulas: a straight line with its chart, and the Poisson catch curve."""

from ..estimators import fit_ranges
from .frequency_blocks import EDGE, WHOLE, position_from
from .layout import ROWS, TOP, Book, Chart, Column, Series, Sheet, Step
from .results import Result, with_error

FOUR = "0.0000"
NEWTON_STEPS = 14
_HIDE_ZERO = "0.000;-0.000;;@"


def straight_line(sheet: Sheet, p: str, title: str, x: Column, y: Column, used: str) -> None:
    """Least squares of one column on another, over the rows where `used` holds. Defines `p`_slope and the like."""
    sheet.table([x._replace(name=f"{p}_x"), y._replace(name=f"{p}_y")], used)
    pair = f"{p}_y,{p}_x"
    sheet.steps(
        title,
        [
            Step(f"{p}_points", "Points", f"COUNT({p}_y)"),
            Step(f"{p}_slope", "Slope", f"SLOPE({pair})", FOUR),
            Step(f"{p}_intercept", "Intercept", f"INTERCEPT({pair})", FOUR),
            Step(
                f"{p}_slope_se",
                "Standard error of the slope",
                f"SQRT(SUMSQ({p}_residual)/({p}_points-2)/DEVSQ({p}_x))",
                FOUR,
            ),
            Step(f"{p}_r_squared", "R²", f"1-SUMSQ({p}_residual)/DEVSQ({p}_y)", FOUR),
            Step(f"{p}_t", "Student's t for 95%", f"TINV(0.05,{p}_points-2)", FOUR),
        ],
        f"COUNT({p}_y)>=3",
    )
    sheet.table(
        [Column(f"{p}_residual", "Residual", f"@{p}_y-{p}_intercept-{p}_slope*@{p}_x")],
        f'AND(@{p}_y<>"",ISNUMBER({p}_slope))',
    )


def slope_result(name: str, label: str, p: str, factor: str, function: str, arguments: str) -> Result:
    """Z as a multiple of a line's slope."""
    z = f"{factor}*{p}_slope"
    formula = f'IF(ISNUMBER({p}_slope),IF({z}>0.000000000001,{z},"no decline"),"too few points")'
    return with_error(Result(name, label, formula, function, arguments), f"ABS({factor})*{p}_slope_se", f"{p}_t")


def points(sheet: Sheet, p: str, x: str, y: str, length: int = ROWS, otherwise: str = "") -> None:
    """Columns `p`_px and `p`_py for a chart. A row with no point repeats a neighbour's, and so adds nothing to it.

    If there is no point at all, the first of the series `otherwise` stands in.
    """
    columns = []
    for axis, name in (("x", x), ("y", y)):
        spare = f"INDEX({otherwise}_p{axis},1)" if otherwise else "0"
        first = f"IF(COUNT({x})*COUNT({y})=0,{spare},N(INDEX({name},MATCH(MIN({x}),{x},0))))"
        formula = f"IF(COUNT(@{x},@{y})=2,@{name},IF(ROWNUMBER>1,@{p}_p{axis}[-1],{first}))"
        columns.append(Column(f"{p}_p{axis}", f"{p} {axis}".replace("_", " "), formula))
    sheet.table(columns, length=length)


def chart_data(book: Book) -> Sheet:
    return book.sheet(
        "Chart data", "Chart data", "A row with no point repeats another, so that the charts need no error values.", ()
    )


def two_points(sheet: Sheet, p: str, xs: tuple[str, str], y: str) -> Series:
    """A straight line on a chart, between two values of x. In `y`, @x is the x."""
    sheet.table(
        [
            Column(f"{p}_lx", f"{p} line x".replace("_", " "), f"IFERROR(N(IF(ROWNUMBER=1,{xs[0]},{xs[1]})),0)"),
            Column(f"{p}_ly", f"{p} line y".replace("_", " "), f"IFERROR({y.replace('@x', f'@{p}_lx')},0)"),
        ],
        length=2,
    )
    return Series("fitted", f"{p}_lx", f"{p}_ly", "fit")


def line_chart(sheet: Sheet, p: str, titles: tuple[str, str, str], all_x: str, all_y: str) -> Chart:
    """A line from `straight_line`, with the points that it used and those that it left out."""
    points(sheet, p, f"{p}_x", f"{p}_y")
    sheet.table([Column(f"{p}_rest", "Left out", f'IF(AND(ISNUMBER(@{all_y}),@{p}_y=""),@{all_x},"")')])
    points(sheet, f"{p}_out", f"{p}_rest", all_y, otherwise=p)
    line = two_points(sheet, p, (f"MIN({p}_x)", f"MAX({p}_x)"), f"{p}_intercept+{p}_slope*@x")
    left_out = Series("left out", f"{p}_out_px", f"{p}_out_py", "unused")
    return Chart(*titles, [left_out, Series("used", f"{p}_px", f"{p}_py", "used"), line])


def guess_za(ratio: str) -> str:
    """A first guess at x in 1/x − 1/(eˣ − 1) = ratio, close enough for Newton's method."""
    return f"(1-2*{ratio})*(3-(1-2*{ratio})^2)/({ratio}*(2-2*{ratio}))"


def poisson_sheet(book: Book, kind: str, entry: str, width: str, window: str) -> None:
    """`estimators.poisson` in formulas. `entry` is the time from the first class to a row's, and `width` its length."""
    sheet = book.sheet("Poisson", "Poisson catch curve", "Maximum likelihood on the counts, by Newton's method.")
    if kind == "age":
        far = f"peak+{fit_ranges.POISSON_AGES_PAST_PEAK}"
    else:
        far = position_from(f"{fit_ranges.POISSON_LENGTH_PAST_PEAK}*INDEX(size,peak)", EDGE)
    later = f"MAX(peak,MIN(MAX(near+0,MIN({far},SUM(enough))),latest+0))"
    sheet.steps(
        "Fit range, by class number",
        [
            Step(
                "p_start",
                "First class: later, while enough are left",
                f'IF(first="",{later},start)',
            ),
            Step("p_fish", "Fish in the range", "SUM(p_catch)"),
            Step("p_window", "Years that the range spans", window, FOUR),
            Step(
                "p_ratio",
                "Mean time in the range, as a share of it",
                "SUMPRODUCT(p_catch,p_entry+p_width/2)/p_fish/p_window",
                FOUR,
            ),
        ],
        "ISNUMBER(start)",
    )
    sheet.table([Column("p_size", kind.capitalize(), "@size", "General")], '@i<>""')
    fish_left = f"@cumulated-IF(top<classes,INDEX(cumulated,top+1),0)>={fit_ranges.FISH_TO_KEEP}"
    classes_left = f"MAX(nth)-N(@nth[-1])>={fit_ranges.CLASSES_TO_KEEP}"
    sheet.table(
        [Column("enough", "Enough left", f"IF(AND({fish_left},{classes_left}),1,0)", WHOLE)],
        '@nth<>""',
    )
    inside = 'IF(AND(@nth<>"",ISNUMBER(p_start)),@i>=p_start,FALSE)'
    sheet.table(
        [
            Column("p_catch", "Catch used", f"IF({inside},@catch,0)", "General;;;@"),
            Column("p_entry", "Time at entry", f"IF({inside},{entry},0)", _HIDE_ZERO),
            Column("p_width", "Time in class", f"IF({inside},{width},0)", _HIDE_ZERO),
        ]
    )
    fitted = "p_fish*EXP(-p_z*@p_entry)*(1-EXP(-p_z*@p_width))/(1-EXP(-p_z*p_window))"
    sheet.table([Column("p_fitted", "Fitted catch", fitted, "0.0")], "AND(@p_width>0,ISNUMBER(p_z))")
    sheet.table([Column("p_pearson", "Pearson term", "(@p_catch-@p_fitted)^2/@p_fitted")], "N(@p_fitted)>=1")
    sheet.gap()

    # A row outside the range has no width, and is given one so that its catch of zero is not divided by zero.
    q, whole = "EXP(1)^(-@p_guess*(p_width+(p_width=0)))", "EXP(-@p_guess*p_window)"
    start = f"{guess_za('p_ratio')}/p_window"
    sheet.table(
        [
            Column(
                "p_guess",
                "Newton: Z",
                f"IF(ROWNUMBER=1,{start},@p_guess[-1]+@p_score[-1]/@p_information[-1])",
                "0.000000",
            ),
            Column(
                "p_score",
                "Score",
                f"SUMPRODUCT(p_catch,p_width*{q}/(1-{q})-p_entry)-p_fish*p_window*{whole}/(1-{whole})",
                "0.000000",
                13,
            ),
            Column(
                "p_information",
                "Information",
                f"SUMPRODUCT(p_catch,p_width^2*{q}/(1-{q})^2)-p_fish*p_window^2*{whole}/(1-{whole})^2",
                "0.0",
                13,
            ),
        ],
        'IF(ISNUMBER(p_ratio),AND(p_ratio<0.4999999995,COUNTIF(p_catch,">0")>1),FALSE)',
        NEWTON_STEPS,
    )
    last = f"INDEX(p_guess,{NEWTON_STEPS})"
    sheet.steps(
        "Estimate", [Step("p_z", "Z", last, FOUR)], f"ABS({last}-INDEX(p_guess,{NEWTON_STEPS - 1}))<0.0000001*{last}"
    )
    empty_classes = empty_fish = "0"
    if kind == "age":
        judged = "MIN(ROUND(p_window/step,0),INT(LN(MAX(p_fitted))/(p_z*step))+1)"
        empty_classes = f"MAX(0,{judged}-COUNT(p_fitted))"
        empty_fish = "MIN(p_fitted)*EXP(-p_z*step)*(1-EXP(-p_z*step*p_empty))/(1-EXP(-p_z*step))"
    sheet.steps(
        "Its error",
        [
            Step("p_empty", "Older empty classes where a fish was due", empty_classes),
            Step("p_df", "Degrees of freedom", "COUNT(p_pearson)+p_empty-2"),
            Step(
                "p_dispersion",
                "Dispersion, at least 1",
                f"IF(p_df>0,MAX(1,(SUM(p_pearson)+{empty_fish})/p_df),1)",
                FOUR,
            ),
            Step("p_se", "Standard error", f"SQRT(p_dispersion/INDEX(p_information,{NEWTON_STEPS}))", FOUR),
            Step("p_excess", "Excess dispersion × t²", "IF(p_df>0,(p_dispersion-1)*TINV(0.05,p_df)^2,0)", FOUR),
            Step("p_reach", "Half of the 95% interval", "p_se*SQRT((NORMSINV(0.975)^2+p_excess)/p_dispersion)", FOUR),
        ],
        "ISNUMBER(p_z)",
    )
    sheet.freeze = (TOP + 1, 0)


def poisson_chart(sheet: Sheet, x_title: str) -> Chart:
    points(sheet, "caught", "size", "catch")
    sheet.table([Column("p_fitted_at", "Where fitted", "@size")], "ISNUMBER(@p_fitted)")
    points(sheet, "expected", "p_fitted_at", "p_fitted")
    series = [Series("catch", "caught_px", "caught_py", "used"), Series("fitted", "expected_px", "expected_py", "fit")]
    return Chart("Catch, and the Poisson curve", x_title, "Catch", series)
