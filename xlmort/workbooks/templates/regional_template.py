"""The workbook that fits log10 M = a + Σ b·log10 x to a set of stocks."""

from collections.abc import Sequence
from itertools import combinations_with_replacement, pairwise

from ..sheets.layout import ABOVE_ZERO, Area, Book, Chart, Column, Formula, Input, Series, Sheet, Step
from . import fit_blocks, results
from .fit_blocks import FOUR
from .results import SUMMARY_WIDTHS, Result, Source, input_check, value_or, with_error

Row = tuple[str, float, float, float, float]
"""A stock's name, its M, and three predictors."""
_EACH = (1, 2, 3)
_FIT = 'measured,predictors,"loglinear"'
_HOW_TO = (
    "On the Data sheet, paste stocks whose M was measured directly, with one to three predictors, filled from "
    "the left.",
    "The fit is log10 M = a + b1·log10 x1 + b2·log10 x2 + b3·log10 x3, the form of Pauly's and Djabali's equations.",
    "The add-in's REGIONAL_FIT also fits power and linear forms, and Xiao's models.",
)


def regional_workbook(stocks: Sequence[Row], labels: Sequence[str], new_stock: Sequence[float], source: Source) -> Book:
    book = Book("A regional equation for M", rows_in_use=len(stocks) + 3)
    summary = book.sheet("Summary", book.title, source.subtitle, SUMMARY_WIDTHS)
    data = book.sheet(
        "Data",
        "Data",
        "Type or paste in the yellow cells. Leave a predictor's column empty to drop it.",
        (22, 10, 12, 2),
    )
    data.inputs("A new stock", [Input(f"new_{j}", f"x{j}", new_stock[j - 1], labels[j - 1]) for j in _EACH])
    names, m, *predictors = zip(*stocks, strict=True)
    numbers = "@measured,@x_1,@x_2,@x_3"
    problem = (
        f'IF(COUNTA({numbers})=0,"",IF(COUNTA({numbers})>COUNT({numbers}),"not a number",'
        f'IF(COUNT({numbers})<>terms+1,"a value is missing",IF(MIN({numbers})<=0,"not above 0",""))))'
    )
    data.table(
        [
            Column("stock", "Stock", names, "@", 44, style="input text"),
            Column("measured", "M (per year)", m, "General", rule=ABOVE_ZERO),
            *(Column(f"x_{j}", f"x{j}: {labels[j - 1]}", predictors[j - 1], "General", rule=ABOVE_ZERO) for j in _EACH),
            Column("problem", "Problem", f'IFERROR({problem},"an error value")', width=16, style="row warning"),
        ]
    )
    book.define("predictors", book.names["x_1"]._replace(width=3))
    book.define("new_stock", book.names["new_1"]._replace(length=3))
    book.watch_below("below_table", "measured", 4)
    _working(
        book.sheet(
            "Working",
            "Least squares on logarithms",
            "The normal equations, solved by cofactors. A dropped predictor has a sum of squares of 1.",
        )
    )
    _summary(summary, source)

    plots = fit_blocks.chart_data(book)
    plots.widths |= {0: 14, 1: 9, 2: 2}
    fit_blocks.points(plots, "stock", "fitted_M", "measured")
    equal = fit_blocks.two_points(plots, "equal", ("0", "MAX(fitted_M)"), "@x")._replace(label="equal")
    edges = [None, *(round(0.1 * i - 0.35, 2) for i in range(8)), None]
    top = plots.row
    plots.line(["Residual", "Stocks"], "heading")
    for low, high in pairwise(edges):
        label = f"below {high}" if low is None else f"from {low}" if high is None else f"{(low + high) / 2 + 0:.1f}"
        below = [
            f'COUNTIF(residual,"<"&{edge})' if edge else otherwise
            for edge, otherwise in ((high, "COUNT(residual)"), (low, "0"))
        ]
        plots.line([label.replace("-0.0", "0.0"), Formula("-".join(below))], "number")
    for column, name in enumerate(("residual_class", "residual_count")):
        book.define(name, Area(plots.name, top + 1, column, len(edges) - 1))
    series = [Series("stocks", "stock_px", "stock_py", "used"), equal]
    bars = [Series("stocks", "residual_class", "residual_count", "bars")]
    charts = [
        Chart("Measured against fitted M", "Fitted M (per year)", "Measured M (per year)", series),
        Chart("Residuals", "Residual of log10 M, in classes 0.1 wide", "Stocks", bars, "column"),
    ]
    results.charts_in_pairs(summary, charts)

    outside = ",".join(f"IF(terms>={j},OR(new_{j}<MIN(x_{j}),new_{j}>MAX(x_{j})),FALSE)" for j in _EACH)
    checks = [
        input_check("new_1", "new_2", "new_3"),
        results.BAD_ROWS,
        (
            "AND(bad_rows=0,NOT(ready))",
            '"Fill the predictors from the left, and give at least two stocks more than there are predictors."',
        ),
        ("AND(ready,NOT(solved))", '"A predictor is constant or repeats the others, or every M is the same."'),
        (
            "AND(solved,COUNT(new_stock)<>terms)",
            '"The new stock needs one value for each predictor in use, and no more."',
        ),
        (f"AND(ISNUMBER(M_new),OR({outside}))", '"The new stock lies outside the stocks fitted."'),
    ]
    results.checks_sheet(book, checks)
    results.notes_sheet(book, source, _HOW_TO)
    return book


def _pair(prefix: str, i: int, j: int) -> str:
    return f"{prefix}_{min(i, j)}_{max(i, j)}"


def _working(sheet: Sheet) -> None:
    in_order = "AND(COUNT(x_1)>0,COUNT(x_1)>=COUNT(x_2),COUNT(x_2)>=COUNT(x_3))"
    sheet.steps(
        "The table",
        [
            Step("terms", "Predictors in use", "+".join(f"MIN(1,COUNTA(x_{j}))" for j in _EACH)),
            results.count_bad_rows(),
            Step("stocks", "Stocks", "COUNT(measured)"),
            Step("ready", "There is enough to fit", f"AND(bad_rows=0,stocks>terms+1,{in_order})"),
        ],
    )
    has_stock = "AND(ready,ISNUMBER(@measured))"
    sheet.table(
        [
            Column("log_0", "log10 M", "LOG10(@measured)", width=9),
            *(Column(f"log_{j}", f"log10 x{j}", f"IF(terms>={j},LOG10(@x_{j}),0)", width=9) for j in _EACH),
        ],
        has_stock,
    )
    sheet.table(
        [
            Column(f"dev_{j}", "Less its mean: " + (f"x{j}" if j else "M"), f"@log_{j}-mean_{j}", width=9)
            for j in (0, *_EACH)
        ],
        has_stock,
    )
    pairs = list(combinations_with_replacement((0, *_EACH), 2))
    sheet.steps(
        "Means of the logarithms",
        [Step(f"mean_{j}", f"x{j}" if j else "M", f"AVERAGE(log_{j})", FOUR) for j in (0, *_EACH)],
        "ready",
    )
    sums = [
        Step(
            _pair("S", i, j),
            f"S({i or 'M'}, {j or 'M'})",
            f"SUMPRODUCT(dev_{i},dev_{j})" + f"+IF(terms<{j},1,0)" * (i == j > 0),
            FOUR,
        )
        for i, j in pairs
    ]
    sheet.steps("Sums of products", sums, "ready")

    def cofactor(i: int, j: int) -> str:
        (a, b), (c, d) = ((n % 3 + 1, (n + 1) % 3 + 1) for n in (i, j))
        return f"{_pair('S', a, c)}*{_pair('S', b, d)}-{_pair('S', a, d)}*{_pair('S', b, c)}"

    cofactors = [Step(_pair("cofactor", i, j), f"C({i}, {j})", cofactor(i, j), FOUR) for i, j in pairs if i]
    determinant = "+".join(f"S_1_{j}*cofactor_1_{j}" for j in _EACH)
    sheet.steps("Cofactors", [*cofactors, Step("determinant", "Determinant", determinant, FOUR)], "ready")
    sound = "AND(MIN(S_0_0,S_1_1,S_2_2,S_3_3)>1E-20,determinant>1E-12*S_1_1*S_2_2*S_3_3)"
    sheet.steps("Solution", [Step("solved", "The predictors can be told apart", f"IF(ready,{sound},FALSE)")])

    def leverage(terms: Sequence[str]) -> str:
        return (
            "1/stocks+("
            + "+".join(f"{2 - (i == j)}*{terms[i - 1]}*{terms[j - 1]}*{_pair('cofactor', i, j)}" for i, j in pairs if i)
            + ")/determinant"
        )

    slopes = [
        Step(
            f"slope_{i}",
            f"b{i}",
            f"({'+'.join(_pair('cofactor', i, j) + f'*S_0_{j}' for j in _EACH)})/determinant",
            FOUR,
        )
        for i in _EACH
    ]
    sheet.steps(
        "Coefficients and errors",
        [
            *slopes,
            Step("constant", "a", "mean_0" + "".join(f"-slope_{j}*mean_{j}" for j in _EACH), FOUR),
            Step("freedom", "Degrees of freedom", "stocks-terms-1"),
            Step("variance", "Residual variance", "SUMSQ(residual)/freedom", "0.000000"),
            Step("t_value", "Student's t for 95%", "TINV(0.05,freedom)", FOUR),
            Step(
                "constant_se", "Standard error of a", f"SQRT(variance*({leverage([f'mean_{j}' for j in _EACH])}))", FOUR
            ),
            *(
                Step(
                    f"slope_se_{j}",
                    f"Standard error of b{j}",
                    f'IF(terms<{j},"",SQRT(variance*cofactor_{j}_{j}/determinant))',
                    FOUR,
                )
                for j in _EACH
            ),
        ],
        "solved",
    )
    sheet.steps(
        "The new stock",
        [
            *(
                Step(f"new_dev_{j}", f"log10 x{j}, less its mean", f"IF(terms>={j},LOG10(new_{j})-mean_{j},0)", FOUR)
                for j in _EACH
            ),
            Step("new_log", "log10 M", "mean_0" + "".join(f"+slope_{j}*new_dev_{j}" for j in _EACH), FOUR),
            Step(
                "new_se",
                "Standard error of a prediction",
                f"SQRT(variance*(1+{leverage([f'new_dev_{j}' for j in _EACH])}))",
                FOUR,
            ),
        ],
        "AND(solved,COUNT(new_stock)=terms)",
    )
    sheet.table(
        [
            Column("residual", "Residual", "@dev_0" + "".join(f"-slope_{j}*@dev_{j}" for j in _EACH), width=9),
            Column("fitted_M", "Fitted M", "@measured/10^@residual", width=9),
            Column("error", "Absolute error", "ABS(@measured-@fitted_M)", width=9),
            Column("error_share", "As a share of M", "@error/@measured", width=9),
            Column("change", "Change of residual", 'IF(ISNUMBER(@carried[-1]),@residual-@carried[-1],"")', width=9),
        ],
        "AND(solved,ISNUMBER(@measured))",
    )
    sheet.table(
        [
            Column(
                "carried",
                "Latest residual",
                'IF(ISNUMBER(@residual),@residual,IF(ROWNUMBER>1,@carried[-1],""))',
                width=9,
            )
        ]
    )


def _summary(sheet: Sheet, source: Source) -> None:
    def fit(name: str, label: str, formula: str, item: str, look: str = FOUR) -> Result:
        return Result(
            name,
            label,
            f'IFERROR(IF(solved,{formula},"no value"),"no value")',
            "REGIONAL_FIT",
            f'{_FIT},"{item}"',
            number_format=look,
        )

    slopes = [
        with_error(
            fit(f"b_{j}", f"b{j}, of log10 x{j}", f'IF(terms<{j},"not used",slope_{j})', f"b{j}"),
            f"slope_se_{j}",
            "t_value",
        )
        for j in _EACH
    ]
    results.results(
        sheet,
        "log10 M = a + Σ b·log10 x",
        [with_error(fit("a_constant", "a", "constant", "a"), "constant_se", "t_value"), *slopes],
    )
    results.results(
        sheet,
        "How well it fits",
        [
            fit("R_squared", "R²", "1-SUMSQ(residual)/S_0_0", "r2"),
            fit("F_statistic", "F", "(S_0_0-SUMSQ(residual))/terms/variance", "f", "0.00"),
            fit("P_value", "P", "FDIST(F_statistic,terms,freedom)", "p", "0.0E+00"),
            fit("mean_error", "Mean absolute error of M", "AVERAGE(error)", "mae"),
            fit("mean_percent_error", "Mean absolute percentage error", "100*AVERAGE(error_share)", "mape", "0.0"),
            fit("Durbin_Watson", "Durbin–Watson", "SUMSQ(change)/SUMSQ(residual)", "dw", "0.000"),
        ],
    )
    limits = (f"10^(new_log{sign}t_value*new_se)" for sign in "-+")
    predicted = Result(
        "M_new",
        "M, with its prediction interval",
        value_or("10^new_log", "no value"),
        "REGIONAL_M",
        "measured,predictors,new_stock",
        *limits,
    )
    results.results(sheet, "The new stock", [predicted])
    results.warnings(sheet, source)
