"""A straight line in formulas, and the columns that charts are drawn from."""

from ..sheets.layout import ROWS, TOP, Book, Chart, Column, Series, Sheet, Step, has, when
from .results import Result, with_error

FOUR = "0.0000"


def straight_line(sheet: Sheet, p: str, title: str, x: Column, y: Column, used: str) -> None:
    """Least squares of one column on another, over the rows where `used` holds. Defines `p`_slope and the like."""
    sheet.table([when(f"{p}_used", "Used?", used)])
    sheet.table([x._replace(name=f"{p}_x"), y._replace(name=f"{p}_y")], f"@{p}_used")
    pair, n = f"{p}_y,{p}_x", f"{p}_points"
    sheet.steps(
        title,
        [Step(n, "Points", f"COUNT({p}_y)"), Step(f"{p}_fits", "They give a line", f"IF({n}<3,FALSE,DEVSQ({p}_x)>0)")],
    )
    sheet.steps(
        "Its coefficients",
        [
            Step(f"{p}_slope", "Slope", f"SLOPE({pair})", FOUR),
            Step(f"{p}_intercept", "Intercept", f"INTERCEPT({pair})", FOUR),
            Step(f"{p}_variance", "Residual variance", f"SUMSQ({p}_residual)/({n}-2)", FOUR),
            Step(f"{p}_slope_se", "Standard error of the slope", f"SQRT({p}_variance/DEVSQ({p}_x))", FOUR),
            Step(f"{p}_spread", "Sum of squares of y", f"DEVSQ({p}_y)", FOUR),
            Step(f"{p}_r_squared", "R²", f"1-SUMSQ({p}_residual)/{p}_spread", FOUR, f"N({p}_spread)>0"),
            Step(f"{p}_t", "Student's t for 95%", f"TINV(0.05,{n}-2)", FOUR),
        ],
        f"{p}_fits",
    )
    residual = f"@{p}_y-{p}_intercept-{p}_slope*@{p}_x"
    sheet.table([Column(f"{p}_residual", "Residual", residual, equation="y-a-b*x")], f"AND({p}_fits,@{p}_used)")


def slope_result(name: str, label: str, p: str, factor: str, function: str, arguments: str) -> Result:
    """Z as a multiple of a line's slope."""
    z = f"{factor}*{p}_slope".replace("-1*", "-")
    formula = f'IF({p}_fits,IF({z}>1E-12,{z},"no decline"),"too few points")'
    error = f"{factor}*{p}_slope_se".replace("-1*", "")
    return with_error(Result(name, label, formula, function, arguments), error, f"{p}_t")


def points(sheet: Sheet, p: str, x: str, y: str, length: int = ROWS, otherwise: str = "", top: int = TOP) -> None:
    """Columns `p`_px and `p`_py for a chart, from the rows where `x` is a number. Another row repeats the one above.

    If there is no point at all, the first of the series `otherwise` stands in.
    """
    title = p.replace("_", " ")
    steps = [Step(f"{p}_first", "Row of a point", f"MATCH(MIN({x}),{x},0)", gate=f"COUNT({x})>0")]
    columns = []
    for axis, name in (("x", x), ("y", y)):
        spare = f"{otherwise}_first_{axis}" if otherwise else "0"
        steps.append(Step(f"{p}_first_{axis}", f"Its {axis}", f'IF({p}_first="",{spare},INDEX({name},{p}_first))'))
        formula = f"IF(ISNUMBER(@{x}),@{name},IF(ROWNUMBER>1,@{p}_p{axis}[-1],{p}_first_{axis}))"
        columns.append(Column(f"{p}_p{axis}", f"{title} {axis}", formula, equation=f"{name}, or the one above"))
    sheet.steps(title.capitalize(), steps)
    sheet.table(columns, length=length, top=top)


def chart_data(book: Book) -> Sheet:
    subtitle = "A row with no point repeats another, so that the charts need no error values."
    return book.sheet("Chart data", "Chart data", subtitle, (22, 10, 2))


def two_points(sheet: Sheet, p: str, xs: tuple[str, str], y: str, gate: str = "TRUE") -> Series:
    """A straight line on a chart, between two values of x, or at 0 until `gate` holds. In `y`, @x is the x."""
    title, y = p.replace("_", " "), y.replace("@x", f"@{p}_lx")
    sheet.table(
        [
            Column(f"{p}_lx", f"{title} line x", f"IF(ROWNUMBER=1,{xs[0]},{xs[1]})", equation="the line's two ends"),
            Column(f"{p}_ly", f"{title} line y", y if gate == "TRUE" else f"IF({gate},{y},0)", equation=y),
        ],
        length=2,
    )
    return Series("fitted", f"{p}_lx", f"{p}_ly", "fit")


def used_and_left_out(sheet: Sheet, p: str, x: str, y: str, used_x: str) -> list[Series]:
    """The rows that have a `y`, parted by whether they have a `used_x`."""
    points(sheet, p, used_x, y)
    sheet.table([Column(f"{p}_rest", "Left out", f"@{x}")], f'AND({has(f"@{y}")},@{used_x}="")')
    points(sheet, f"{p}_out", f"{p}_rest", y, otherwise=p)
    return [
        Series("left out", f"{p}_out_px", f"{p}_out_py", "unused"),
        Series("fitted points", f"{p}_px", f"{p}_py", "used", on_top=True),
    ]


def line_chart(sheet: Sheet, p: str, titles: tuple[str, str, str], all_x: str, all_y: str) -> Chart:
    """A line from `straight_line`, with the points that it used and those that it left out."""
    series = used_and_left_out(sheet, p, all_x, all_y, f"{p}_x")
    line = two_points(sheet, p, (f"MIN({p}_x)", f"MAX({p}_x)"), f"{p}_intercept+{p}_slope*@x", f"{p}_fits")
    return Chart(*titles, [*series, line._replace(label="line")])


def guess_za(ratio: str) -> str:
    """A first guess at x in 1/x − 1/(eˣ − 1) = ratio, close enough for Newton's method."""
    return f"(1-2*{ratio})*(3-(1-2*{ratio})^2)/({ratio}*(2-2*{ratio}))"
