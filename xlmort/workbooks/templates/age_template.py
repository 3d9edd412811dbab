"""The age-composition workbook."""

from ...surveys.survey import Frequency
from ..sheets.layout import Book, Column, Sheet, Step
from . import fit_blocks, frequency_blocks, poisson_blocks, stock_summary
from .fit_blocks import FOUR
from .frequency_blocks import EDGE, LAST_CLASS, WHOLE
from .results import Result, Source, checks_sheet, from_step, notes_sheet, with_error
from .stock_summary import Settings, counts_only

_TABLE = "pasted_class,pasted_catch,first,last"
_COUNTED = 'counted<>"no"'
_HOW_TO = (
    "On the Data sheet, paste ages and their catch, in any order. An absent age is a zero catch. Type a plus "
    'group as "8+".',
    "Leave the first and last age empty for the automatic range, or type them after looking at the chart.",
    "Every method takes it that recruitment and Z have been steady, and that fish from the first age on are "
    "equally caught.",
)


def age_workbook(table: Frequency | None, settings: Settings, source: Source) -> Book:
    book, summary = stock_summary.begin_book("Mortality from age composition", "age", table, settings, source)
    checks = frequency_blocks.ordered_table(
        book.sheet("Table", "The table in order", "An absent age has a catch of zero."), "age"
    )

    curve = book.sheet("Catch curve", "Catch curve", "ln N = a − Z·t, over the descending limb.")
    curve.table(
        [Column("curve_age", "Age", "@size", "General"), Column("ln_catch", "ln(catch)", "LN(@catch)")], '@i<>""'
    )
    frequency_blocks.fit_range(curve, "age", f"MIN(classes-plus,{LAST_CLASS})", "@catch", "table_ok")
    in_range = 'AND(@i<>"",@i>=start,@i<=N(stop))'
    age = Column("", "Age used", "@size", "General")
    fit_blocks.straight_line(
        curve, "line", "Least squares", age, Column("", "ln(catch) used", "LN(@catch)"), f"AND({in_range},N(@catch)>0)"
    )
    variants = book.sheet(
        "Other curves", "Weighted and cumulative catch curves", "Over the same ages as the regression."
    )
    fit_blocks.straight_line(
        variants, "summed", "Cumulative", age, Column("", "ln(catch from here up)", "LN(@cumulated)"), in_range
    )
    _weighted(variants)

    onward = 'IF(last="",2*MAX(size),MAX(0,MIN(2*MAX(size),last-MAX(size))))'
    empty_time = f"IF(top=classes,step*INT({onward}/step+{EDGE}),0)"
    checks += poisson_blocks.poisson_sheets(book, "age", "(@i-1)*step", "step", empty_time)
    _survival(
        book.sheet("Survival", "Heincke, Jackson and Chapman–Robson", "Ages are counted from 0 at the first age used.")
    )
    checks += stock_summary.exploitation_sheet(book)

    plots = fit_blocks.chart_data(book)
    charts = [
        fit_blocks.line_chart(
            plots, "line", ("Catch curve, by regression", "Age (years)", "ln(catch)"), "size", "ln_catch"
        ),
        poisson_blocks.poisson_chart(plots, "Age (years)"),
    ]
    stock_summary.summary(summary, source, "CATCH_CURVE_Z", _TABLE, _methods(), charts)
    cut_short = (
        "IF(ISNUMBER(oldest),oldest<classes,FALSE)",
        '"The range leaves out older fish, so Heincke and Chapman–Robson run high."',
    )
    outlived = (
        "AND(N(tmax)>0,N(tmax)<MAX(size))",
        '"The table has fish older than the maximum age, so M runs high. Raise the maximum age."',
    )
    checks_sheet(book, [*checks, *stock_summary.RANGE_CHECKS, cut_short, outlived])
    notes_sheet(book, source, _HOW_TO)
    return book


def _weighted(sheet: Sheet) -> None:
    sheet.gap()
    sheet.table(
        [
            Column("weight", "Weight: the fitted ln(catch)", "MAX(0,line_intercept+line_slope*@line_x)"),
            Column("weighted_dx", "Age less its mean", "@line_x-weighted_mean_x"),
            Column("weighted_dy", "ln(catch) less its mean", "@line_y-weighted_mean_y"),
            Column("weighted_residual", "Residual", "@weighted_dy-weighted_slope*@weighted_dx"),
        ],
        "ISNUMBER(@line_residual)",
    )
    spread = "SUMPRODUCT(weight,weighted_dx,weighted_dx)"
    error = f"SQRT(SUMPRODUCT(weight,weighted_residual,weighted_residual)/(weighted_points-2)/{spread})"
    sheet.steps(
        "Weighted",
        [
            Step("weighted_points", "Points with a weight", 'COUNTIF(weight,">0")'),
            Step("weighted_mean_x", "Mean age", "SUMPRODUCT(weight,line_x)/SUM(weight)", FOUR),
            Step("weighted_mean_y", "Mean ln(catch)", "SUMPRODUCT(weight,line_y)/SUM(weight)", FOUR),
            Step("weighted_slope", "Slope", f"SUMPRODUCT(weight,weighted_dx,weighted_dy)/{spread}", FOUR),
            Step("weighted_slope_se", "Standard error of the slope", error, FOUR),
            Step("weighted_t", "Student's t for 95%", "TINV(0.05,weighted_points-2)", FOUR),
        ],
        'COUNTIF(weight,">0")>=3',
    )


def _survival(sheet: Sheet) -> None:
    sheet.steps("Range", [Step("oldest", "Last class used", LAST_CLASS)], "ISNUMBER(start)")
    sheet.table(
        [
            Column("survival_age", "Age", "@size", "General"),
            Column("coded", "x", "@i-start", WHOLE),
            Column("numbers", "N", "@catch", "General"),
            Column("coded_numbers", "x·N", "@coded*@numbers", "General"),
            Column(
                "expected", "Expected N", "fish*S_robson^@coded*IF(AND(open_ended=1,@i=oldest),1,1-S_robson)", "0.0"
            ),
            Column("chi_square", "χ² term", "(@numbers-@expected)^2/@expected"),
        ],
        'AND(@i<>"",@i>=start,@i<=N(oldest))',
    )
    ready, between = "COUNT(numbers)>1", 'IF(AND({0}>0,{0}<1),{0},"")'
    sheet.steps(
        "Sums",
        [
            Step("fish", "n = ΣN", "SUM(numbers)"),
            Step("age_sum", "T = Σ x·N", "SUM(coded_numbers)"),
            Step("youngest_N", "N0", "INDEX(catch,start)"),
            Step("open_ended", "The range ends in a plus group (1 = yes)", "IF(oldest=classes,plus,0)"),
            Step("closed_N", "ΣN without a plus group", "fish-open_ended*INDEX(catch,oldest)"),
            Step("oldest_N", "Nk, the last before a plus group", "INDEX(catch,top)"),
        ],
        ready,
    )
    sheet.steps(
        "Heincke",
        [
            Step("S_heincke", "S = 1 − N0/ΣN", between.format("(1-youngest_N/fish)"), FOUR),
            Step("heincke_rate", "Z", "-LN(S_heincke)/step", FOUR),
            Step("heincke_se", "Standard error", "SQRT((1-S_heincke)/(fish*S_heincke))/step", FOUR),
        ],
        ready,
    )
    sheet.steps(
        "Jackson",
        [
            Step(
                "S_jackson",
                "S = (ΣN − N0)/(ΣN − Nk)",
                between.format("(closed_N-youngest_N)/(closed_N-oldest_N)"),
                FOUR,
            ),
            Step("jackson_rate", "Z", "-LN(S_jackson)/step", FOUR),
            Step(
                "jackson_se",
                "Standard error",
                "SQRT((youngest_N+oldest_N)/(closed_N-youngest_N)/(closed_N-oldest_N))/step",
                FOUR,
            ),
        ],
        ready,
    )
    variance = "IF(open_ended=1,S_robson*(1-S_robson)^2/known,S_robson*(S_robson-(age_sum-1)/(fish+age_sum-2)))"
    bias = "IF(open_ended=1,0,(fish-1)*(fish-2)/(fish*(age_sum+1)*(fish+age_sum-1)))"
    sheet.steps(
        "Chapman–Robson",
        [
            Step(
                "S_robson",
                "S = T/(n + T − 1)",
                between.format("age_sum/(age_sum+IF(open_ended=1,closed_N,fish-1))"),
                FOUR,
            ),
            Step(
                "known", "Fish expected to have a known age", "fish*IF(open_ended=1,1-S_robson^(oldest-start),1)", "0.0"
            ),
            Step("robson_rate", "Z", "-LN(S_robson)/step", FOUR),
            Step("robson_se", "Standard error", f"SQRT({variance})/S_robson/step", FOUR),
            Step("corrected_rate", "Z corrected for bias", f"robson_rate-{bias}/step", FOUR),
            Step("scatter", "Dispersion", "SUM(chi_square)/(COUNT(numbers)-1)", FOUR),
            Step(
                "corrected_se",
                "Standard error with dispersion",
                "(1-S_robson)*SQRT(scatter/(known*S_robson))/step",
                FOUR,
            ),
        ],
        "AND(COUNT(numbers)>1,SUM(numbers)>1)",
    )


def _methods() -> list[Result]:
    def curve(name: str, p: str) -> Result:
        return fit_blocks.slope_result(
            f"Z_{name}", f"Z, catch curve: {name}", p, "-1", "CATCH_CURVE_Z", f'{_TABLE},"{name}"'
        )

    def survival(step: str, label: str, function: str, arguments: str = _TABLE) -> Result:
        return with_error(
            from_step(f"Z_{step}", f"Z, {label}", f"{step}_rate", function, arguments), f"{step}_se", gate=_COUNTED
        )

    return [
        stock_summary.poisson_result("CATCH_CURVE_Z", _TABLE),
        curve("regression", "line"),
        counts_only(curve("weighted", "weighted")),
        curve("cumulative", "summed")._replace(lower="", upper=""),
        counts_only(survival("robson", "Chapman–Robson", "CHAPMAN_ROBSON_Z")),
        counts_only(survival("corrected", "Chapman–Robson, corrected", "CHAPMAN_ROBSON_Z", f'{_TABLE},"corrected"')),
        survival("heincke", "Heincke", "HEINCKE_Z"),
        survival("jackson", "Jackson", "JACKSON_Z"),
        Result(
            "S_annual",
            "Annual survival, from the headline Z",
            'IFERROR(EXP(-Z_used),"no value")',
            "SURVIVAL_S",
            "Z_used",
            "EXP(-Z_used_upper)",
            "MIN(1,EXP(-Z_used_lower))",
        ),
    ]
