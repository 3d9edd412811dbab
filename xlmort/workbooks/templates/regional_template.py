"""The workbook that fits an equation for M to a set of stocks, in any of REGIONAL_FIT's forms."""

from collections.abc import Sequence
from itertools import pairwise

from ..sheets.layout import ABOVE_ZERO, Area, Book, Chart, Column, Formula, Input, Series, Sheet, has, one_of
from . import fit_blocks, references, regression_blocks, results
from .fit_blocks import FOUR
from .frame import Frame, Notes
from .regression_blocks import FORMS
from .results import Result, Source, input_check, rounded, sentence, with_error, with_limits
from .round_blocks import EACH

Row = tuple[str, float, float, float, float]
"""A stock's name, its M, and three predictors."""
_HOW_TO = (
    "On the Data sheet, paste stocks whose M was measured directly, with one to three predictors, filled from the "
    "left.",
    "On the Summary, choose the form. Pauly's and Djabali's equations are loglinear, and Srinath's are power, linear "
    "and origin. Xiao's take one predictor: the maximum age, or K. The Forms sheet has each equation.",
    "For the forms with no constant, and Xiao's with the maximum age, R² and F compare the fit with zero, as the "
    "papers do. They cannot be set against the others.",
)


def regional_workbook(stocks: Sequence[Row], labels: Sequence[str], new_stock: Sequence[float], source: Source) -> Book:
    source = source._replace(subtitle=f"{source.subtitle} The predictors are {', '.join(labels)}.")
    frame = Frame("A regional equation for M", source, len(stocks) + 3)
    book = frame.book
    form = Input("form", "Form (empty: loglinear)", None, "", one_of(*FORMS), setting=True)
    new = [Input(f"new_{j}", f"x{j}", new_stock[j - 1], "") for j in EACH]
    frame.inputs({"The equation": [form], "A new stock": new})
    _data(
        frame.sheet("Data", "Data", "Paste in the yellow cells. Leave a predictor's column empty to drop it.", ()),
        stocks,
    )
    book.span("predictors", "x_1", width=3)
    book.span("new_stock", "new_1", length=3)
    regression_blocks.add_sheets(book)
    _results(frame)

    plots = fit_blocks.chart_data(book)
    fit_blocks.points(plots, "stock", "fitted_M", "measured")
    equal = fit_blocks.two_points(plots, "equal", ("0", "MAX(fitted_M)"), "@x")._replace(label="equal")
    series = [Series("stocks, all fitted", "stock_px", "stock_py", "used"), equal]
    frame.end_screen(
        Chart("Measured against fitted M", "Fitted M (per year)", "Measured M (per year)", series),
        [
            sentence(
                "solved",
                'The equation is "&form_equation&". For these stocks it misses the measured M by '
                f"{rounded('mean_percent_error', 0)}% on average.",
            ),
            sentence(
                has("M_new"),
                f"For the new stock it gives an M of {with_limits('M_new')} per year, if that stock is like these.",
            ),
        ],
    )
    frame.charts([_residuals(plots)])
    frame.results("More of the fit", _statistics()[2:])

    outside = ",".join(f"AND(terms>={j},OR(new_{j}<MIN(x_{j}),new_{j}>MAX(x_{j})))" for j in EACH)
    frame.checks += [
        input_check("new_1", "new_2", "new_3"),
        results.BAD_ROWS,
        ('form_row=""', '"Choose the form from its list."'),
        ("terms>most_terms", '"Xiao\'s forms take one predictor. Clear x2 and x3 on the Data sheet."'),
        (
            "AND(bad_rows=0,NOT(ready))",
            '"Fill the predictors from the left, and give more stocks than there are coefficients."',
        ),
        ("AND(ready,NOT(settled))", '"This form does not settle on these stocks. Try a simpler one."'),
        ("AND(settled,NOT(solved))", '"A predictor is constant or repeats the others, or every M is the same."'),
        (
            "AND(solved,NOT(new_ok))",
            '"The new stock needs one value for each predictor in use, and no more; above 0, unless the form is '
            'linear."',
        ),
        ("AND(new_ok,NOT(ISNUMBER(M_new)))", '"The equation gives no M above 0 for the new stock."'),
        (f"AND(new_ok,OR({outside}))", '"The new stock lies outside the stocks fitted."'),
    ]
    methods = [
        sentence(
            "solved",
            'The equation "&form_equation&" was fitted by least squares to "&stocks&" stocks with a measured M, as '
            "in Djabali et al. (1993) and Xiao (2001).",
        ),
        sentence(
            "solved", f"R² was {rounded('R_squared')}, and the mean absolute error of M was {rounded('mean_error')}."
        ),
        sentence(has("M_new"), f"It predicted M = {with_limits('M_new')} per year for the stock studied."),
    ]
    return frame.finish(Notes(_HOW_TO, methods, (references.DJABALI, references.XIAO)))


def _data(sheet: Sheet, stocks: Sequence[Row]) -> None:
    names, m, *predictors = zip(*stocks, strict=True)
    problem = (
        'IF(@cells_filled=0,"",IF(@cells_filled>@cells_read,"not a number",IF(@cells_read<>terms+1,"a value is '
        'missing",IF(OR(@measured<=0,AND(needs_positive,MIN(@x_1,@x_2,@x_3)<=0)),"not above 0",""))))'
    )
    sheet.table(
        [
            Column("stock", "Stock", names, "@", 44, style="input text"),
            Column("measured", "M (per year)", m, "General", rule=ABOVE_ZERO),
            *(Column(f"x_{j}", f"Predictor x{j}", predictors[j - 1], "General") for j in EACH),
            Column("problem", "Problem", problem, width=18, style="row warning"),
        ]
    )
    sheet.widths[6] = 60
    sheet.book.watch_below("below_table", "measured", 4)


def _residuals(plots: Sheet) -> Chart:
    plots.table([Column("log_ratio", "log10(measured/fitted)", "LOG10(@measured/@fitted_M)")], "N(@fitted_M)>0")
    edges = [None, *(round(0.1 * i - 0.35, 2) for i in range(8)), None]
    plots.heading("log10(measured/fitted)", "Stocks")
    top = plots.row
    for low, high in pairwise(edges):
        label = f"below {high}" if low is None else f"from {low}" if high is None else f"{(low + high) / 2 + 0:.1f}"
        below = [
            f'COUNTIF(log_ratio,"<"&{edge})' if edge else otherwise
            for edge, otherwise in ((high, "COUNT(log_ratio)"), (low, "0"))
        ]
        plots.line([label.replace("-0.0", "0.0"), Formula("-".join(below))], "number")
    for column, name in enumerate(("residual_class", "residual_count")):
        plots.book.define(name, Area(plots.name, top, column, len(edges) - 1))
    bars = [Series("stocks", "residual_class", "residual_count", "bars")]
    return Chart("How far the stocks lie from it", "log10(measured/fitted M)", "Stocks", bars, "column")


def _of_fit(name: str, label: str, formula: str, item: str, look: str = FOUR, gate: str = "solved") -> Result:
    return Result(
        name,
        label,
        f'IF({gate},{formula},"no value")',
        "REGIONAL_FIT",
        f"measured,predictors,form,{item}",
        number_format=look,
    )


def _statistics() -> list[Result]:
    return [
        _of_fit("R_squared", "R²", "1-rss/total_squares", '"r2"'),
        _of_fit("mean_percent_error", "Mean absolute percentage error", "100*AVERAGE(error_share)", '"mape"', "0.0"),
        _of_fit("mean_error", "Mean absolute error of M", "AVERAGE(error)", '"mae"'),
        _of_fit("F_statistic", "F", "MAX(0,total_squares-rss)/explained/variance", '"f"', "0.00", "inexact"),
        _of_fit("P_value", "P", "FDIST(F_statistic,explained,freedom)", '"p"', "0.0E+00", "inexact"),
        _of_fit("Durbin_Watson", "Durbin–Watson", "SUMSQ(change)/rss", '"dw"', "0.000", "inexact"),
    ]


def _results(frame: Frame) -> None:
    rows = []
    for j, name in enumerate(("a_constant", "b_1", "b_2", "b_3")):
        label = Formula(f'IF(item_{j}="","–",item_{j})')
        result = _of_fit(name, label, f'IF(item_{j}="","not used",coefficient_{j})', f"item_{j}")
        rows.append(with_error(result, f"coefficient_se_{j}", "t_value"))
    frame.results("Coefficients", rows)
    frame.results("How well it fits", _statistics()[:2])
    limits = (f"IF(on_logs,10^new_{end},new_{end})" for end in ("lower", "upper"))
    predicted = Result(
        "M_new",
        "M, with its prediction interval",
        'IF(N(new_M)>0,new_M,"no value")',
        "REGIONAL_M",
        "measured,predictors,new_stock,form",
        *limits,
    )
    frame.results("The new stock", [predicted])
