"""The effort and CPUE workbook."""

from collections.abc import Sequence

from ...estimators.effort import TOO_VAGUE
from ...functions.definitions import literal
from ...surveys.survey import Period
from ..sheets.layout import ABOVE_ZERO, NOT_NEGATIVE, Book, Chart, Column, Input, Series, Sheet, Step
from . import fit_blocks, results
from .fit_blocks import FOUR
from .results import SUMMARY_WIDTHS, Result, Source, input_check, with_error

_SMALL = "0.000E+00"
_HOW_TO = (
    "On the Data sheet, give each period's effort with its Z; or with the earlier and later catch per unit "
    "effort of the "
    "same fish, from which Z = ln(CPUE1/CPUE2)/Δt.",
    "Z = M + q·f, so the line's intercept is M and its slope the catchability q. It needs a wide range of effort.",
    "If the intercept is below zero, or there are few points, type an M from elsewhere. The line is then forced "
    "through it.",
)


def effort_workbook(periods: Sequence[Period], m: float | None, source: Source) -> Book:
    book = Book("M and catchability from effort", rows_in_use=len(periods) + 5)
    summary = book.sheet("Summary", book.title, source.subtitle, SUMMARY_WIDTHS)
    summary.text(source.columns, "note")
    _data(
        book.sheet(
            "Data", "Data", "Type or paste in the yellow cells. Give Z, or the two catch rates.", (34, 10, 9, 2)
        ),
        periods,
        m,
    )
    working = book.sheet("Working", "Z on effort", "Z = M + q·f, by least squares.")
    working.steps("The table", [results.count_bad_rows()])
    x, y = Column("", "Effort, f", "@effort", "General"), Column("", "Z", "@Z_period")
    fit_blocks.straight_line(working, "line", "Free line", x, y, "AND(bad_rows=0,ISNUMBER(@Z_period))")
    working.steps(
        "Its intercept",
        [Step("M_se", "Standard error", "line_slope_se*SQRT(SUMSQ(line_x)/line_points)", FOUR)],
        "ISNUMBER(line_slope)",
    )
    working.table(
        [
            Column("above_M", "Z − given M", "@line_y-given_M"),
            Column("forced_residual", "Residual", "@above_M-forced_q*@line_x"),
        ],
        'AND(N(given_M)>0,@line_y<>"")',
    )
    forced = [
        Step("forced_q", "q = Σ f(Z − M)/Σ f²", "SUMPRODUCT(line_x,above_M)/SUMSQ(line_x)", _SMALL),
        Step("forced_se", "Standard error", "SQRT(SUMSQ(forced_residual)/(COUNT(above_M)-1)/SUMSQ(line_x))", _SMALL),
        Step("forced_t", "Student's t for 95%", "TINV(0.05,COUNT(above_M)-1)", FOUR),
        Step("mean_q", "q = (mean Z − M)/mean f", "SUM(above_M)/SUM(line_x)", _SMALL),
    ]
    working.steps("Through the given M", forced, "COUNT(above_M)>0")
    _summary(summary, source)

    plots = fit_blocks.chart_data(book)
    fit_blocks.points(plots, "period", "line_x", "line_y")
    line = fit_blocks.two_points(
        plots, "line", ("0", "MAX(line_x)"), "IF(ISNUMBER(forced_q),given_M+forced_q*@x,line_intercept+line_slope*@x)"
    )
    series = [Series("periods", "period_px", "period_py", "used"), line._replace(label="Z = M + q·f")]
    summary.chart(summary.row, 0, Chart("Z against effort", "Effort", "Z (per year)", series, size=(780, 400)))
    checks = [
        input_check("given_M"),
        results.BAD_ROWS,
        ("AND(bad_rows=0,COUNT(line_y)<3)", '"A free line needs three periods. With fewer, give M on the Data sheet."'),
        (
            "IF(ISNUMBER(line_slope),line_slope<=0,FALSE)",
            '"Z does not rise with effort, so the line gives neither M nor q."',
        ),
        (
            "IF(ISNUMBER(line_slope),line_intercept<=0,FALSE)",
            '"The intercept is below zero, and M cannot be. Give an M on the Data sheet, to refit through it."',
        ),
        (
            "AND(ISNUMBER(M_free),MIN(N(M_free_lower),N(q_free_lower))<=0)",
            literal(TOO_VAGUE),
        ),
    ]
    results.checks_sheet(book, checks)
    results.notes_sheet(book, source, _HOW_TO)
    return book


def _data(sheet: Sheet, periods: Sequence[Period], m: float | None) -> None:
    sheet.inputs("Optional", [Input("given_M", "An M to force the line through", m, "per year")])
    numbers = "@effort,@Z_typed,@cpue_before,@cpue_after,@interval"
    from_cpue = 'IF(COUNT(@cpue_before,@cpue_after)=2,LN(@cpue_before/@cpue_after)/IF(@interval="",1,@interval),"")'
    problem = (
        f'IF(COUNTA({numbers})=0,"",IF(COUNTA({numbers})>COUNT({numbers}),"not a number",IF(COUNT(@effort)=0,'
        '"no effort",'
        f'IF(MIN({numbers})<0,"negative",IF(@Z_period="","no Z",IF(@Z_period<=0,"Z is not above 0",""))))))'
    )
    call, diagnosis = (
        "PALOHEIMO_Z(@cpue_before,@cpue_after,@interval)",
        'XLMORT_CHECK(@my_Z,"PALOHEIMO_Z",@cpue_before,@cpue_after,@interval)',
    )
    labels, effort, z, before, after, dt = zip(*periods, strict=True) if periods else [()] * 6
    sheet.table(
        [
            Column("period", "Period", labels, "@", 12, style="input text"),
            Column("effort", "Effort, f", effort, "General", 10, NOT_NEGATIVE),
            Column("Z_typed", "Z (per year)", z, "General", 9, ABOVE_ZERO),
            Column("cpue_before", "Earlier CPUE", before, "General", 9, ABOVE_ZERO),
            Column("cpue_after", "Later CPUE", after, "General", 9, ABOVE_ZERO),
            Column("interval", "Δt (years; empty: 1)", dt, "General", 10, ABOVE_ZERO),
            Column(
                "Z_period",
                "Z used",
                f'IFERROR(IF(ISNUMBER(@Z_typed),@Z_typed,{from_cpue}),"")',
                width=9,
                style="result",
            ),
            Column(
                "F_period",
                "F = q·f",
                'IFERROR(IF(ISNUMBER(@Z_period),IF(ISNUMBER(q_forced),q_forced,q_free)*@effort,""),"")',
                width=9,
            ),
            Column("problem", "Problem", f'IFERROR({problem},"an error value")', width=14, style="row warning"),
            Column(
                "Z_add_in",
                "Add-in's Z from CPUE",
                f'IF(OR(ISNUMBER(@Z_typed),@problem<>""),"",{results.add_in(call, "@Z_period")})',
                width=17,
                style="add-in",
            ),
            Column("Z_check", "Check", results.agreement("@Z_period", "@Z_add_in"), width=9),
            Column("my_Z", "Your Z", [], "General", 9),
            Column("Z_verdict", "Verdict", results.verdict("@my_Z", "@Z_period", diagnosis), width=24, style="remark"),
        ]
    )
    sheet.book.watch_below("below_table", "effort", 5)


def _summary(sheet: Sheet, source: Source) -> None:
    free = (
        'IF(ISNUMBER(line_slope),IF(line_slope<=0,"no rise",IF(line_intercept<=0,"intercept < 0",{})),"too few points")'
    )
    forced = 'IF(ISNUMBER({0}),IF({0}<0,"Z below M",{0}),"needs an M")'

    def fit(name: str, label: str, formula: str, rest: str, look: str = _SMALL) -> Result:
        return Result(name, label, formula, "EFFORT_M", f"line_y,line_x{rest}", number_format=look)

    results.results(
        sheet,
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
    results.results(
        sheet,
        "With the given M",
        [
            with_error(
                fit("q_forced", "q, from the line forced through M", forced.format("forced_q"), ',given_M,"q"'),
                "forced_se",
                "forced_t",
            ),
            fit("q_few", "q, from the means of few points", forced.format("mean_q"), ',given_M,"q_mean"'),
        ],
    )
    results.warnings(sheet, source)
