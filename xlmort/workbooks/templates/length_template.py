"""The length-frequency workbook."""

from ...assessment.estimates import ASSUMED
from ...assessment.outcome import Assessment
from ...estimators.fit_ranges import NEAR_LINF
from ...estimators.length_curves import FAR_ABOVE_LINF
from ...estimators.mean_lengths import FURTHEST_LINF, HIGHEST_ZK
from ...functions.m_methods import Method
from ...surveys.survey import Frequency
from ..sheets.layout import Book, Chart, Column, Formula, Series, Sheet, Step, when
from . import (
    fit_blocks,
    frequency_blocks,
    length_methods,
    poisson_blocks,
    references,
    stock_sentences,
    stock_summary,
    stored_model,
)
from .frame import Notes
from .frequency_blocks import EDGE, in_range, position_to
from .growth_sheet import growth_sheets
from .length_methods import GROWN
from .results import Check, Result, Source, rounded, sentence
from .sensitivity_blocks import sensitivity_sheets
from .stock_summary import Settings

_TABLE = f"{GROWN},first,last"
_HOW_TO = (
    "On the Data sheet, paste class midpoints and their catch, in any order. An absent class is a zero catch. On the "
    "Summary, choose the unit and type L∞ and K.",
    "Leave the first and last length empty for the automatic range, or type them while you look at the curve.",
    "The catch curves and mean lengths take it that recruitment and Z have been steady, that the sample spans a year, "
    "and that L∞ and K are right. Their intervals do not include that error: the Sensitivity sheet shows what it "
    "would do.",
    "Srinath and Alagaraja's method takes growth as a straight line over the range, and the time that it takes from "
    "the growth curve. Since growth slows, its Z runs low, by K or more.",
    "With no L∞ and K, or for an interval that allows for varying recruitment, use Analyse in the add-in. It fits the "
    "length model, which is too much for formulas.",
)
_CHECKS: list[Check] = [
    (
        "AND(ISNUMBER(pw_slope),NOT(ISNUMBER(pw_ratio)))",
        '"Powell–Wetherall has no value: its line does not fall over its range."',
    ),
    (
        f"OR(N(pw_ratio)>{HIGHEST_ZK},N(pw_Linf)>{FURTHEST_LINF}*MAX(size))",
        '"Powell–Wetherall\'s line is nearly flat. Do not use its Z/K or its L∞."',
    ),
    (
        "AND(N(first)>0,first<N(smallest)/2)",
        '"The first length to use is far below every length: was t0 typed there? It is not needed."',
    ),
    (f"IF(grown,MAX(size)>{FAR_ABOVE_LINF}*Linf,FALSE)", '"The largest length is far above L∞. Is it a typo?"'),
    ("AND(ready,NOT(grown))", '"The catch curve needs L∞ and K."'),
    ("AND(grown,N(top)<1)", '"Every class lies near or above L∞. Are they in the same unit?"'),
    ("IF(grown,MAX(size)+step/2<Linf/2,FALSE)", '"No fish reaches half of L∞. Check that both are in the same unit."'),
    (
        "N(over_Linf)>0.02*SUM(catch)",
        'ROUND(100*over_Linf/SUM(catch),0)&"% of the fish are longer than L∞, which may be too low."',
    ),
    ("N(plus)=1", '"The plus group is counted at its first midpoint in the mean lengths, so those methods run high."'),
]


def length_workbook(
    table: Frequency | None, settings: Settings, source: Source, fitted: Assessment | None = None
) -> Book:
    """With a length model in `fitted`, its results are stored, and lead for as long as the inputs are as they were."""
    frame = stock_summary.begin("Mortality from length frequencies", "length", table, settings, source)
    book = frame.book
    frame.checks += frequency_blocks.ordered_table(book, "length")
    _catch_curve(
        book.sheet(
            "Catch curve",
            "Length-converted catch curve",
            "ln(N/Δt) = a − Z·t, with t the relative age at the midpoint.",
        )
    )
    empty_time = [
        Step("p_to_go", "From the last class up to L∞", "Linf-INDEX(size,top)-step/2"),
        Step(
            "p_onward",
            "Of that, whole classes well below L∞",
            f"step*INT((p_to_go-{1 - NEAR_LINF:.3g}*Linf)/step+{EDGE})",
        ),
        Step(
            "p_after",
            "Years to grow through them",
            'IF(AND(last="",plus=0),LN(p_to_go/(p_to_go-p_onward))/K,0)',
            fit_blocks.FOUR,
        ),
    ]
    entry = "LN((Linf-smallest+step/2)/@to_go)/K"
    frame.checks += poisson_blocks.poisson_sheets(book, "length", "@has_dt", entry, "@dt", empty_time)
    others = length_methods.add_sheets(book)
    plots = fit_blocks.chart_data(book)
    axes = "Relative age (years)", "ln(catch/Δt)"
    chart = stock_summary.leading_chart(
        plots, ("Length-converted catch curve", *axes), "age", "ln_rate", "LN(@p_fitted/@dt)"
    )

    curve = "a length-converted catch curve (Pauly 1984)"
    growth = f"Growth was taken as L∞ {rounded('Linf')} and K {rounded('K', 3)} per year."
    if fitted and fitted.model and table:
        stored_model.store(frame, fitted, table, settings)
        growth_sheets(book, fitted.model, fitted.group.name, settings.unit)
        remarks = stock_sentences.remarks(stored_model.remark(fitted))
        methods = [*stored_model.methods(fitted.model), sentence("AND(grown,NOT(growth_estimated))", growth)]
        methods += stock_sentences.methods(curve, "the lengths", "AND(ISNUMBER(Z_live),NOT(model_holds))")
    else:
        stock_summary.headline("Mortality, per year", frame)
        remarks = stock_sentences.remarks(ASSUMED["lengths"])
        methods = [sentence("grown", growth), *stock_sentences.methods(curve, "the lengths")]
    provided = ", or more widely if recruitment varies or L∞ and K are not exact"
    if "model_holds" in book.names:
        provided = f'"&IF(model_holds,"","{provided}")&"'
    stock_summary.live_rates(frame, "LENGTH_CATCH_CURVE_Z", _TABLE)
    frame.checks += _CHECKS
    if fitted and fitted.model and table:
        frame.checks = stored_model.checks(frame.checks)
    ageless = sentence(
        "N(below_Linf)*(N(below_Linf)<N(classes)-N(plus))",
        "Classes that reach L∞ have no age, and are left out of the catch curves.",
    )
    frame.end_screen(chart, stock_sentences.meaning(provided), [Formula(ageless), *remarks])
    frame.charts(_more_charts(plots, axes))
    frame.results("Every method, live", [*_curves(), *others])
    stock_summary.natural_mortality(frame, Method("Srinath", "SRINATH_M"), Method("Djabali", "DJABALI_M"))
    sensitivity_sheets(frame)
    cited = (
        *[references.FOURNIER] * bool(fitted and fitted.model),
        references.MILLAR,
        references.PAULY,
        *references.OF_M,
    )
    return frame.finish(Notes(_HOW_TO, methods, cited))


def _curves() -> list[Result]:
    def curve(name: str, p: str, factor: str) -> Result:
        result = fit_blocks.slope_result(
            f"Z_{name}", f"Z, catch curve: {name}", p, factor, "LENGTH_CATCH_CURVE_Z", f'{_TABLE},"{name}"'
        )
        return result._replace(formula=f'IF(grown,{result.formula},IF(ready,"needs L∞, K","no table"))')

    return [
        stock_summary.poisson_result("LENGTH_CATCH_CURVE_Z", _TABLE),
        curve("regression", "line", "-1"),
        curve("cumulative", "summed", "K")._replace(lower="", upper=""),
    ]


def _more_charts(plots: Sheet, axes: tuple[str, str]) -> list[Chart]:
    plots.table([Column("lead_length", "Length, if fitted", "@size", "General")], '@lead_x<>""')
    by_length = fit_blocks.used_and_left_out(plots, "caught", "size", "catch", "lead_length")
    plots.table([Column("ogive_at", "Length, if in the ogive", "@size", "General")], "AND(ogive_fits,@ogive_used)")
    ogive = fit_blocks.used_and_left_out(plots, "ogive", "size", "kept", "ogive_at")
    fit_blocks.points(plots, "logistic", "ogive_at", "kept_fitted")
    return [
        Chart("The catch by length", "Length", "Catch", by_length),
        fit_blocks.line_chart(plots, "line", ("Catch curve, by regression", *axes), "age", "ln_rate"),
        fit_blocks.line_chart(plots, "pw", ("Powell–Wetherall", "L′", "Mean length − L′"), "cutoff", "excess"),
        Chart(
            "Selection by the gear",
            "Length",
            "Share kept",
            [*ogive, Series("curve", "logistic_px", "logistic_py", "fit")],
        ),
    ]


def below_linf(p: str = "") -> list[Step]:
    """The last class that ends below L∞, and the last that ends well below it."""
    return [
        Step(
            f"{p}below_Linf",
            "Last class below L∞",
            f"MIN({p}classes-{p}plus,{position_to(f'Linf-{p}step/2', f'-{EDGE}', p)})",
        ),
        Step(
            f"{p}well_below",
            "Last well below it",
            f"MIN({p}below_Linf,{position_to(f'{NEAR_LINF}*Linf-{p}step/2', EDGE, p)})",
        ),
    ]


def _catch_curve(sheet: Sheet) -> None:
    frequency_blocks.typed_range(sheet)
    steps = [
        Step("grown", "There is a table, with L∞ and K", "AND(ready,N(Linf)>0,N(K)>0)", gate="TRUE"),
        *below_linf(),
        Step("over_Linf", "Fish above L∞", "SUMPRODUCT(catch,1-has_age)"),
    ]
    sheet.steps("Growth", steps, "grown")
    sheet.table(
        [
            Column("curve_length", "Length", "@size", "General", 9, gate="@listed"),
            when("has_age", "Below L∞?", "AND(grown,@size<Linf)"),
            Column("age", "Age, t", "-LN(1-@size/Linf)/K", gate="@has_age"),
            when("has_dt", "Ends below L∞?", "AND(grown,@i<=below_Linf)"),
            Column("to_go", "From its start to L∞", "Linf-@size+step/2", "General", gate="@has_dt"),
            Column("dt", "Δt", "LN(@to_go/(@to_go-step))/K", gate="@has_dt"),
            when("has_fish", "With fish?", "AND(@has_dt,N(@catch)>0)"),
            Column("ln_rate", "ln(catch/Δt)", "LN(@catch/@dt)", width=12, gate="@has_fish"),
        ]
    )
    frequency_blocks.fit_range(
        sheet, "length", 'IF(last="",well_below,MIN(below_Linf,last_class))', "@catch/@dt", "grown"
    )
    x, y = Column("", "Age used", "@age"), Column("", "ln(catch/Δt) used", "@ln_rate", width=12)
    fit_blocks.straight_line(sheet, "line", "Least squares", x, y, in_range("", "@has_fish"))
