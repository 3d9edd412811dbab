"""The age-composition workbook."""

from ...assessment.estimates import ASSUMED
from ...surveys.survey import Frequency
from ..sheets.layout import Book, Column, Sheet, Step, has, when
from . import fit_blocks, frequency_blocks, poisson_blocks, references, stock_sentences, stock_summary
from .fit_blocks import FOUR
from .frame import Notes
from .frequency_blocks import EDGE, WHOLE, in_range
from .results import Result, Source, from_step, with_error
from .stock_summary import Settings, counts_only

_TABLE = "pasted_class,pasted_catch,first,last"
_HOW_TO = (
    "On the Data sheet, paste ages and their catch, in any order. An absent age is a zero catch. Type a plus "
    'group as "8+".',
    "Leave the first and last age empty for the automatic range, or type them after looking at the chart.",
    "Every method takes it that recruitment and Z have been steady, and that fish from the first age on are "
    "equally caught.",
)


def age_workbook(table: Frequency | None, settings: Settings, source: Source) -> Book:
    frame = stock_summary.begin("Mortality from age composition", "age", table, settings, source)
    book = frame.book
    frame.checks += frequency_blocks.ordered_table(book, "age")

    curve = book.sheet("Catch curve", "Catch curve", "ln N = a − Z·t, over the descending limb.")
    curve.table([Column("age", "Age", "@size", "General", gate="@listed"), when("has_fish", "Fish?", "N(@catch)>0")])
    curve.table([Column("ln_catch", "ln(catch)", "LN(@catch)")], "@has_fish")
    frequency_blocks.typed_range(curve)
    frequency_blocks.fit_range(curve, "age", "MIN(classes-plus,last_class)", "@catch", "ready")
    age = Column("", "Age used", "@age", "General")
    fit_blocks.straight_line(
        curve, "line", "Least squares", age, Column("", "ln(catch) used", "@ln_catch"), in_range("", "@has_fish")
    )
    variants = book.sheet(
        "Other curves", "Weighted and cumulative catch curves", "Over the same ages as the regression."
    )
    summed = Column("", "ln(catch from here up)", "LN(@cumulated)")
    fit_blocks.straight_line(variants, "summed", "Cumulative", age, summed, in_range())
    _weighted(variants)

    empty_time = [
        Step("p_onward", "Years that might follow", 'IF(last="",2*MAX(size),MAX(0,MIN(2*MAX(size),last-MAX(size))))'),
        Step("p_after", "In whole classes", f"IF(top=classes,step*INT(p_onward/step+{EDGE}),0)"),
    ]
    frame.checks += poisson_blocks.poisson_sheets(book, "age", "@listed", "(@i-1)*step", "step", empty_time)
    _survival(
        book.sheet("Survival", "Heincke, Jackson and Chapman–Robson", "Ages are counted from 0 at the first age used.")
    )
    stock_summary.live_rates(frame, "CATCH_CURVE_Z", _TABLE)

    plots, axes = fit_blocks.chart_data(book), ("Age (years)", "ln(catch)")
    stock_summary.headline("Mortality, per year", frame)
    frame.end_screen(
        stock_summary.leading_chart(plots, ("Catch curve", *axes), "age", "ln_catch", "LN(@p_fitted)"),
        stock_sentences.meaning(),
        stock_sentences.remarks(ASSUMED["ages"]),
    )
    frame.charts([fit_blocks.line_chart(plots, "line", ("By regression", *axes), "age", "ln_catch")])
    frame.results("Every method", _methods())
    stock_summary.natural_mortality(frame)
    frame.checks += [
        (
            "AND(ranged,last_class<classes)",
            '"The range leaves out older fish, so Heincke and Chapman–Robson run high."',
        ),
        (
            "AND(N(tmax)>0,N(tmax)<MAX(size))",
            '"The table has fish older than the maximum age, so M runs high. Raise the maximum age."',
        ),
    ]
    methods = stock_sentences.methods("a catch curve (Ricker 1975)", "ages")
    return frame.finish(Notes(_HOW_TO, methods, (references.MILLAR, references.RICKER, *references.OF_M)))


def _weighted(sheet: Sheet) -> None:
    sheet.gap()
    weight = "MAX(0,line_intercept+line_slope*@line_x)"
    sheet.table(
        [
            Column("weight", "Weight: the fitted ln(catch)", weight, gate=has("@line_residual")),
            Column("weighted_dx", "Age less its mean", "@line_x-weighted_mean_x"),
            Column("weighted_dy", "ln(catch) less its mean", "@line_y-weighted_mean_y"),
            Column("weighted_residual", "Residual", "@weighted_dy-weighted_slope*@weighted_dx"),
        ],
        "AND(weighted_fits,@line_used)",
    )
    squares = "SUMPRODUCT(weight,weighted_residual,weighted_residual)"
    sheet.steps(
        "Weighted",
        [
            Step("weighted_points", "Points with a weight", 'COUNTIF(weight,">0")', gate="TRUE"),
            Step("weighted_fits", "They give a line", "weighted_points>=3", gate="TRUE"),
            Step("weighted_mean_x", "Mean age", "SUMPRODUCT(weight,line_x)/SUM(weight)", FOUR),
            Step("weighted_mean_y", "Mean ln(catch)", "SUMPRODUCT(weight,line_y)/SUM(weight)", FOUR),
            Step("weighted_spread", "Sum of squares of age", "SUMPRODUCT(weight,weighted_dx,weighted_dx)", FOUR),
            Step("weighted_slope", "Slope", "SUMPRODUCT(weight,weighted_dx,weighted_dy)/weighted_spread", FOUR),
            Step("weighted_variance", "Residual variance", f"{squares}/(weighted_points-2)", FOUR),
            Step("weighted_slope_se", "Standard error of the slope", "SQRT(weighted_variance/weighted_spread)", FOUR),
            Step("weighted_t", "Student's t for 95%", "TINV(0.05,weighted_points-2)", FOUR),
        ],
        "weighted_fits",
    )


def _survival(sheet: Sheet) -> None:
    sheet.table([when("counts", "Used?", "AND(ISNUMBER(start),@i>=start,@i<=last_class)")])
    expected = "fish*S_robson^@coded*IF(AND(open_ended=1,@i=last_class),1,1-S_robson)"
    sheet.table(
        [
            Column("survival_age", "Age", "@age", "General"),
            Column("coded", "x", "@i-start", WHOLE),
            Column("numbers", "N", "@catch", "General"),
            Column("coded_numbers", "x·N", "@coded*@numbers", "General"),
            Column("expected", "Expected N", expected, "0.0", gate="AND(robson_ok,@counts)", equation="n*S^x*(1-S)"),
            Column("chi_square", "χ² term", "(@numbers-@expected)^2/@expected", gate="N(@expected)>0"),
        ],
        "@counts",
    )
    sheet.steps(
        "Sums",
        [
            Step("summable", "Two ages or more, with fish", "AND(COUNT(numbers)>1,SUM(numbers)>0)", gate="TRUE"),
            Step("fish", "n = ΣN", "SUM(numbers)"),
            Step("age_sum", "T = Σ x·N", "SUM(coded_numbers)"),
            Step("youngest_N", "N0", "INDEX(catch,start)"),
            Step("open_ended", "The range ends in a plus group (1 = yes)", "IF(last_class=classes,plus,0)"),
            Step("closed_N", "ΣN without a plus group", "fish-open_ended*INDEX(catch,last_class)"),
            Step("oldest_N", "Nk, the last before a plus group", "INDEX(catch,top)"),
            Step("later_N", "That ΣN − N0", "closed_N-youngest_N"),
            Step("earlier_N", "That ΣN − Nk", "closed_N-oldest_N"),
        ],
        "summable",
    )

    def method(title: str, p: str, label: str, survival: str, gate: str, more: list[Step]) -> None:
        steps = [
            Step(f"S_{p}", label, survival, FOUR, gate),
            Step(f"{p}_ok", "It lies between 0 and 1", f"AND(N(S_{p})>0,N(S_{p})<1)", gate="TRUE"),
            Step(f"{p}_rate", "Z = −ln S", f"-LN(S_{p})/step", FOUR),
        ]
        sheet.steps(title, steps + more, f"{p}_ok")

    error = Step("heincke_se", "Standard error", "SQRT((1-S_heincke)/(fish*S_heincke))/step", FOUR)
    method("Heincke", "heincke", "S = 1 − N0/ΣN", "1-youngest_N/fish", "summable", [error])
    error = Step("jackson_se", "Standard error", "SQRT((youngest_N+oldest_N)/later_N/earlier_N)/step", FOUR)
    method("Jackson", "jackson", "S = (ΣN − N0)/(ΣN − Nk)", "later_N/earlier_N", "N(earlier_N)>0", [error])
    closed = "S_robson*(S_robson-(age_sum-1)/(fish+age_sum-2))"
    bias = "IF(open_ended=1,0,(fish-1)*(fish-2)/(fish*(age_sum+1)*(fish+age_sum-1)))"
    more = [
        Step(
            "known", "Fish expected to have a known age", "fish*IF(open_ended=1,1-S_robson^(last_class-start),1)", "0.0"
        ),
        Step("robson_variance", "Variance of S", f"IF(open_ended=1,S_robson*(1-S_robson)^2/known,{closed})", "0.0E+00"),
        Step("robson_se", "Standard error", "SQRT(MAX(0,robson_variance))/S_robson/step", FOUR),
        Step("robson_bias", "Its bias", bias, FOUR),
        Step("corrected_rate", "Z corrected for that", "robson_rate-robson_bias/step", FOUR),
        Step("scatter", "Dispersion", "SUM(chi_square)/(COUNT(numbers)-1)", FOUR),
        Step(
            "corrected_se", "Standard error with dispersion", "(1-S_robson)*SQRT(scatter/(known*S_robson))/step", FOUR
        ),
    ]
    survival = "age_sum/(age_sum+IF(open_ended=1,closed_N,fish-1))"
    method("Chapman–Robson", "robson", "S = T/(n + T − 1)", survival, "N(fish)>1", more)


def _methods() -> list[Result]:
    def curve(name: str, p: str) -> Result:
        return fit_blocks.slope_result(
            f"Z_{name}", f"Z, catch curve: {name}", p, "-1", "CATCH_CURVE_Z", f'{_TABLE},"{name}"'
        )

    def survival(step: str, label: str, function: str, arguments: str = _TABLE) -> Result:
        return with_error(
            from_step(f"Z_{step}", f"Z, {label}", f"{step}_rate", function, arguments),
            f"{step}_se",
            gate=f'AND(counted<>"no",{step.replace("corrected", "robson")}_ok)',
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
            "Annual survival, from Z",
            'IF(ISNUMBER(Z_used),EXP(-Z_used),"no value")',
            "SURVIVAL_S",
            "Z_used",
            "EXP(-Z_used_upper)",
            "MIN(1,EXP(-Z_used_lower))",
        ),
    ]
