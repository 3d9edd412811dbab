"""A straight line in formulas, and the columns that charts are drawn from."""

from ..sheets.layout import ROWS, Book, Chart, Column, Series, Sheet, Step
from .results import Result, with_error

FOUR = "0.0000"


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
