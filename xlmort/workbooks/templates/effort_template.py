"""The effort and CPUE workbook."""

from collections.abc import Sequence

from ...estimators.effort import TOO_VAGUE
from ...functions.definitions import literal
from ...surveys.survey import Period
from ..sheets.layout import ABOVE_ZERO, NOT_NEGATIVE, ROWS, Book, Chart, Column, Input, Series, Sheet, Step, has
from . import cross_checks, fit_blocks, references, results
from .fit_blocks import FOUR
from .frame import Frame, Notes
from .results import Result, Source, input_check, rounded, sentence, with_error, with_limits

_SMALL = "0.00E+00"
_HOW_TO = (
    "On the Data sheet, give each period's effort with its Z; or with the earlier and later catch per unit "
    "effort of the "
    "same fish, from which Z = ln(CPUE1/CPUE2)/Δt.",
    "Z = M + q·f, so the line's intercept is M and its slope the catchability q. It needs a wide range of effort.",
    "If the intercept is below zero, or there are few points, type an M from elsewhere. The line is then forced "
    "through it.",
)


def effort_workbook(periods: Sequence[Period], m: float | None, source: Source) -> Book:
    frame = Frame("M and catchability from effort", source, len(periods) + 5)
    book = frame.book
    frame.inputs({"Optional": [Input("given_M", "An M to force the line through", m, "per year")]})
    _data(frame.sheet("Data", "Data", "Paste in the yellow cells. Give Z, or the two catch rates.", ()), periods)
    _working(book.sheet("Working", "Z on effort", "Z = M + q·f, by least squares."))
    _summary(frame)

    plots = fit_blocks.chart_data(book)
    fit_blocks.points(plots, "period", "line_x", "line_y")
    line = "IF(forced,given_M+forced_q*@x,line_intercept+line_slope*@x)"
    series = [
        Series("periods, all fitted", "period_px", "period_py", "used"),
        fit_blocks.two_points(plots, "line", ("0", "MAX(line_x)"), line, "OR(forced,line_fits)")._replace(
            label="Z = M + q·f"
        ),
    ]
    free = has("M_free")
    frame.end_screen(
        Chart("Z against effort", "Effort", "Z (per year)", series),
        [
            sentence(free, f"With no fishing, the line puts mortality at {with_limits('M_free')} per year."),
            sentence(
                has("q_best"), f"At the mean effort, fishing adds {rounded('q_best*AVERAGE(line_x)')} per year to it."
            ),
            sentence(
                free, "That M lies beyond the efforts that were seen, so it is only as sure as the line is straight."
            ),
        ],
    )
    frame.checks += [
        input_check("given_M"),
        results.BAD_ROWS,
        (
            "AND(bad_rows=0,NOT(line_fits))",
            '"A free line needs three periods that differ in effort. With fewer, give an M."',
        ),
        ("AND(line_fits,line_slope<=0)", '"Z does not rise with effort, so the line gives neither M nor q."'),
        (
            "AND(line_fits,line_intercept<=0)",
            '"The intercept is below zero, and M cannot be. Give an M, to refit through it."',
        ),
        ("AND(ISNUMBER(M_free),MIN(N(M_free_lower),N(q_free_lower))<=0)", literal(TOO_VAGUE)),
    ]
    _cross_check(frame.cross_check())
    methods = [
        sentence(
            "line_fits",
            'Total mortality was regressed on fishing effort over "&line_points&" periods, as Z = M + q·f (Paloheimo '
            "1961).",
        ),
        sentence(free, f"The intercept gave M = {with_limits('M_free')} per year."),
        sentence(has("q_free"), f"The slope gave a catchability of {with_limits('q_free', 7)}."),
        sentence(
            has("q_forced"), f"With M fixed at {rounded('given_M')}, the catchability was {rounded('q_forced', 7)}."
        ),
    ]
    return frame.finish(Notes(_HOW_TO, methods, [references.PALOHEIMO]))


def _data(sheet: Sheet, periods: Sequence[Period]) -> None:
    numbers = "@typed_effort,@typed_Z_typed,@typed_cpue_before,@typed_cpue_after,@typed_interval"
    labels, effort, z, before, after, dt = zip(*periods, strict=True) if periods else [()] * 6
    problem = (
        'IF(@cells_filled=0,"",IF(@cells_filled>@cells_read,"not a number",IF(@effort="","no effort",'
        'IF(@least<0,"negative",IF(@Z_period="","no Z",IF(@Z_period<=0,"Z is not above 0",""))))))'
    )
    sheet.table(
        [
            Column("period", "Period", labels, "@", 12, style="input text"),
            Column("effort", "Effort, f", effort, "General", 10, NOT_NEGATIVE),
            Column("Z_typed", "Z (per year)", z, "General", 9, ABOVE_ZERO),
            Column("cpue_before", "Earlier CPUE", before, "General", 9, ABOVE_ZERO),
            Column("cpue_after", "Later CPUE", after, "General", 9, ABOVE_ZERO),
            Column("interval", "Δt (years; empty: 1)", dt, "General", 10, ABOVE_ZERO),
            Column("problem", "Problem", problem, width=16, style="row warning"),
        ]
    )
    sheet.widths[7] = 90
    sheet.book.watch_below("below_table", "effort", 5)
    rates = sheet.book.sheet(
        "Periods", "Each period's Z and F", "Z = ln(CPUE1/CPUE2)/Δt, where it is not given.", (), "reference"
    )
    catch_rates = f"AND({has('@cpue_before', '@cpue_after')},MIN(@cpue_before,@cpue_after)>0,N(@years)>0)"
    grey = "add-in"
    rates.table(
        [
            Column("period_name", "Period", '@period&""', "General", 14),
            Column("Z_period", "Z used", "IF(ISNUMBER(@Z_typed),@Z_typed,@Z_cpue)", style="result"),
            Column("F_period", "F = q·f", "q_best*@effort", gate=has("q_best", "@effort")),
            Column("Z_cpue", "Z from CPUE", "LN(@cpue_before/@cpue_after)/@years", gate="@has_rates"),
            Column("has_rates", "It has catch rates", f"IF({catch_rates},1,0)", '"yes";;', style=grey),
            Column("years", "Δt", 'IF(@interval="",1,@interval)', "General", style=grey, gate='@cpue_before<>""'),
            Column("cells_filled", "Cells filled", f"COUNTA({numbers})", "0;;", style=grey),
            Column("cells_read", "Numbers", f"COUNT({numbers})", "0;;", style=grey),
            Column("least", "The least", f"MIN({numbers})", "General", style=grey, gate="@cells_read>0"),
        ]
    )


def _working(sheet: Sheet) -> None:
    sheet.steps("The table", [results.count_bad_rows()])
    x, y = Column("", "Effort, f", "@effort", "General"), Column("", "Z", "@Z_period")
    fit_blocks.straight_line(sheet, "line", "Free line", x, y, "AND(bad_rows=0,ISNUMBER(@Z_period))")
    error = Step("M_se", "Standard error", "line_slope_se*SQRT(SUMSQ(line_x)/line_points)", FOUR)
    sheet.steps("Its intercept", [error], "line_fits")
    sheet.table(
        [
            Column("above_M", "Z − given M", "@line_y-given_M"),
            Column("forced_residual", "Residual", "@above_M-forced_q*@line_x"),
        ],
        "AND(forced,@line_used)",
    )
    spread = "AND(forced,line_points>1)"
    forced = [
        Step("forced", "There is an M, and some effort", "AND(N(given_M)>0,SUM(line_x)>0)", gate="TRUE"),
        Step("forced_q", "q = Σ f(Z − M)/Σ f²", "SUMPRODUCT(line_x,above_M)/SUMSQ(line_x)", _SMALL),
        Step(
            "forced_se", "Standard error", "SQRT(SUMSQ(forced_residual)/(line_points-1)/SUMSQ(line_x))", _SMALL, spread
        ),
        Step("forced_t", "Student's t for 95%", "TINV(0.05,line_points-1)", FOUR, spread),
        Step("mean_q", "q = (mean Z − M)/mean f", "SUM(above_M)/SUM(line_x)", _SMALL),
        Step("q_best", "The q that gives F", "IF(ISNUMBER(q_forced),q_forced,q_free)", _SMALL, "TRUE"),
    ]
    sheet.steps("Through the given M", forced, "forced")


def _cross_check(sheet: Sheet) -> None:
    arguments = "@cpue_before,@cpue_after,@interval"
    calls = f"PALOHEIMO_Z({arguments})", f'XLMORT_CHECK(@period_mine,"PALOHEIMO_Z",{arguments})'
    result = 'IF(N(@Z_cpue)>0,@Z_cpue,"")'
    columns = cross_checks.compared("period_", result, *calls, cross_checks.by_hand("period_", "PALOHEIMO_Z"))
    names = Column("", "Each period's Z from its catch rates", "@period_name", style="label")
    cross_checks.add_table(sheet, "period_", [names, *columns], ROWS, sheet.row)


def _summary(frame: Frame) -> None:
    free = 'IF(line_fits,IF(line_slope<=0,"no rise",IF(line_intercept<=0,"intercept < 0",{})),"too few points")'
    forced = 'IF(ISNUMBER({0}),IF({0}<0,"Z below M",{0}),"needs an M")'

    def fit(name: str, label: str, formula: str, rest: str, look: str = _SMALL) -> Result:
        return Result(name, label, formula, "EFFORT_M", f"line_y,line_x{rest}", number_format=look)

    frame.results(
        "Free line",
        [
            with_error(
                fit("M_free", "M, the intercept (per year)", free.format("line_intercept"), "", "0.000"),
                "M_se",
                "line_t",
            ),
            with_error(
                fit("q_free", "Catchability q, the slope", free.format("line_slope"), ',"","q"'),
                "line_slope_se",
                "line_t",
            ),
            fit("R_squared", "R²", results.value_or("line_r_squared", "no value"), ',"","r2"', "0.000"),
        ],
    )
    frame.results(
        "With the given M",
        [
            with_error(
                fit("q_forced", "q, from the line through M", forced.format("forced_q"), ',given_M,"q"'),
                "forced_se",
                "forced_t",
                has("q_forced", "forced_t"),
            ),
            fit("q_few", "q, from the means of few points", forced.format("mean_q"), ',given_M,"q_mean"'),
        ],
    )
