"""The workbook for cohort analysis and yield per recruit."""

from collections.abc import Mapping

from ...surveys.survey import Frequency
from ..sheets.layout import (
    ANY_NUMBER,
    FRACTION,
    NOT_NEGATIVE,
    Book,
    Chart,
    Column,
    Input,
    Series,
    Sheet,
    Step,
    has,
    one_of,
    when,
)
from . import fit_blocks, frequency_blocks, references
from .fit_blocks import FOUR
from .frame import Frame, Notes
from .frequency_blocks import position_to
from .length_template import below_linf
from .results import Result, Source, from_step, input_check, rounded, sentence
from .yield_blocks import yield_sheet

_NEWTON_STEPS = 6
_STOCK = "M,K,capture_age,t_zero"
_HOW_TO = (
    "On the Data sheet, paste the whole catch of a year by length, or of one year class by age, or both. Either "
    "can be left empty.",
    "Numbers are worked backward from the last class, where F is your guess. Its effect fades toward the young "
    "classes.",
    "The approximate methods (Jones, Pope) take the catch in the middle of each class. VPA solves the catch "
    "equation itself.",
    "Yield per recruit is Beverton and Holt's, with knife-edge selection. It says nothing of recruitment overfishing.",
)


def cohort_workbook(lengths: Frequency, ages: Frequency, values: Mapping[str, float], source: Source) -> Book:
    frame = Frame("Cohort analysis and yield per recruit", source, max(lengths.values.size, ages.values.size) + 5)
    book = frame.book
    data = frame.sheet("Data", "Data", "Paste either table, or both, in the yellow cells.", ())
    inputs = {
        "The stock": [
            Input("M", "Natural mortality, M", None, "per year"),
            Input("Linf", "L∞", None, "(as lengths)"),
            Input("K", "K", None, "per year"),
            Input("t_zero", "t0 (empty: 0)", None, "years", ANY_NUMBER),
        ],
        "Cohort analysis": [
            Input("method", "Method", "vpa", "", one_of("approximate", "vpa"), True),
            Input("E_last", "F/Z in the last length class", None, "", FRACTION),
            Input("last_length", "That class (empty: automatic)", None, "midpoint"),
            Input("F_last", "F at the last age", None, "per year"),
        ],
        "Yield per recruit": [
            Input("Winf", "W∞", None, "g"),
            Input("capture_age", "Age at first capture", None, "years", NOT_NEGATIVE),
            Input("recruit_age", "Age at recruitment (empty: 0)", None, "years", NOT_NEGATIVE),
            Input("F_now", "Present F", None, "per year", NOT_NEGATIVE),
        ],
    }
    frame.inputs(
        {
            title: [each._replace(value=values.get(each.name, each.value)) for each in group]
            for title, group in inputs.items()
        }
    )
    checks = [input_check(*(each.name for group in inputs.values() for each in group if not each.setting))]
    for kind, table in (("length", lengths), ("age", ages)):
        frequency_blocks.paste_area(data, kind, table, f"{kind}_")
        _backward(book.sheet(f"By {kind}", f"Cohort analysis by {kind}", "From the last class backward."), kind)
    data.widths[6] = 70
    yield_sheet(
        book.sheet("Yield", "Yield per recruit", "Beverton and Holt. The reference points are found by halving.")
    )
    for kind in ("length", "age"):
        used = f"COUNTA(typed_{kind}_pasted_class,typed_{kind}_pasted_catch)>0"
        checks += [
            (f"AND({used},{condition})", text)
            for condition, text in frequency_blocks.ordered_table(book, kind, f"{kind}_")
        ]
    checks += [
        (
            "AND(length_table_ok,NOT(ISNUMBER(length_mean_F)))",
            '"The length analysis needs M, L∞, K, an F/Z between 0 and 1, and a last class that begins below L∞."',
        ),
        ("AND(age_table_ok,NOT(ISNUMBER(age_mean_F)))", '"The age analysis needs M and F at the last age."'),
        (
            "NOT(yield_ok)",
            '"Yield per recruit needs M, K, W∞, and an age at first capture not below t0 or the age at recruitment."',
        ),
        (
            'AND(method<>"vpa",MAX(length_M_dt,age_M_dt)>0.3)',
            '"M·Δt exceeds 0.3 in some classes, where the approximate method errs by over a few percent. Choose vpa."',
        ),
    ]
    frame.checks += checks
    _summary(frame)
    plots = fit_blocks.chart_data(book)
    charts = []
    for kind in ("length", "age"):
        series = fit_blocks.used_and_left_out(plots, f"{kind}_F", f"{kind}_class", f"{kind}_F", f"{kind}_averaged")
        series = [
            each._replace(label=label)
            for each, label in zip(series, ("left out of the mean", "in the mean F"), strict=True)
        ]
        charts.append(Chart(f"F at {kind}", kind.capitalize(), "F (per year)", series))
    for name, title in (("curve_yield", "Yield per recruit"), ("curve_biomass", "Biomass per recruit")):
        charts.append(Chart(title, "F (per year)", "g", [Series(title, "curve_F", name, "curve")]))
    against = '"&IF(F_now>F_tenth,"above","not above")&"'
    frame.end_screen(
        charts[0],
        [
            sentence(
                has("F_by_length"),
                f"By length, fishing takes fish that the gear catches well at a rate of {rounded('F_by_length')} per "
                f"year, where M is {rounded('M')}.",
            ),
            sentence(
                has("F_now", "F_tenth"),
                f"The present F is {against} F0.1, beyond which more fishing adds little yield for each recruit.",
            ),
            '"These figures have no limits. They rest on your M and your guess for the last class, so try others."',
        ],
    )
    frame.charts(charts[1:])
    how = '"&IF(method="vpa","virtual population analysis","cohort analysis")&"'
    methods = [
        sentence(
            has("F_by_length"),
            f"The catch at length was analysed by {how} (Jones 1984), with M {rounded('M')} and a last F/Z of "
            f"{rounded('E_last')}; the mean F was {rounded('F_by_length')} per year.",
        ),
        sentence(
            has("F_by_age"),
            f"The catch at age was analysed by {how} (Pope 1972), with M {rounded('M')} and a last F of "
            f"{rounded('F_last')}; the mean F was {rounded('F_by_age')} per year.",
        ),
        sentence(
            has("F_tenth"),
            f"Yield per recruit (Beverton & Holt 1957), with first capture at age {rounded('capture_age')}, gave an "
            f"F0.1 of {rounded('F_tenth')} per year.",
        ),
    ]
    return frame.finish(Notes(_HOW_TO, methods, (references.BEVERTON_HOLT, references.JONES, references.POPE)))


def _last_class(sheet: Sheet, kind: str) -> None:
    p = f"{kind}_"
    if kind == "age":
        sheet.steps(
            "Range", [Step(f"{p}end", "Last class, by number", f"{p}classes")], f"AND({p}table_ok,N(M)>0,N(F_last)>0)"
        )
        return
    sound = f"AND({p}table_ok,N(M)>0,N(K)>0,N(Linf)>0,N(E_last)>0,N(E_last)<1,NOT(ISTEXT(typed_last_length)))"
    typed = f"MIN({p}classes,{position_to('last_length', '0.01', p)})"
    steps = [
        Step(f"{p}ready", "The inputs make sense", sound, gate="TRUE"),
        *below_linf(p),
        Step(
            f"{p}automatic", "Or a plus group just above it", f"{p}well_below+IF({p}well_below={p}classes-1,{p}plus,0)"
        ),
        Step(f"{p}asked", "The class asked for", f'IF(last_length="",{p}automatic,{typed})'),
        Step(f"{p}possible", "It begins below L∞", f"AND({p}asked>=1,{p}smallest+({p}asked-1.5)*{p}step<Linf)"),
        Step(f"{p}end", "Last class, by number", f"{p}asked", gate=f"{p}possible=TRUE"),
    ]
    sheet.steps("Range", steps, f"{p}ready")


def _backward(sheet: Sheet, kind: str) -> None:
    """`estimators.cohorts` in formulas."""
    p = f"{kind}_"
    _last_class(sheet, kind)
    earlier, number, caught = f"@{p}earlier", f"@{p}N", f"@{p}caught"
    if kind == "length":
        dt = f"LN((Linf-@{p}size+{p}step/2)/(Linf-@{p}size-{p}step/2))/K"
        entering, dying = f"{caught}/E_last", number
        f, mean_number = f"{caught}/@{p}mean_N", f"(@{p}deaths-{caught})/M"
    else:
        last = Step("age_dying", "Share of it that dies", f"IF({p}plus=1,1,1-EXP(-(F_last+M)*{p}step))", FOUR)
        sheet.steps("The last age", [last], has(f"{p}end"))
        dt, entering, dying = f"{p}step", f"{caught}*(F_last+M)/F_last/age_dying", f"{number}*age_dying"
        f, mean_number = f"IF({earlier},@{p}F_dt/{p}step,F_last)", f"@{p}deaths/(@{p}F+M)"
    sheet.table(
        [
            when(f"{p}in", "Used?", f"AND(@{p}listed,@{p}i<=N({p}end))"),
            when(f"{p}earlier", "Before the last?", f"AND(@{p}in,@{p}i<{p}end)"),
        ]
    )
    back = f"IF({earlier},{number}[+1]*EXP(@{p}F_dt+@{p}M_dt),{entering})"
    sheet.table(
        [
            Column(f"{p}class", kind.capitalize(), f"@{p}size", "General", 9),
            Column(f"{p}own_catch", "Own catch", f"@{p}catch", "General"),
            Column(
                f"{p}caught",
                "Catch",
                f"IF({earlier},@{p}catch,@{p}cumulated)",
                "General",
                equation="in the last class, all from there up",
            ),
            Column(f"{p}N", "Number entering", back, "#,##0", 13, equation="N below*EXP(F·Δt+M·Δt)"),
            Column(
                f"{p}deaths",
                "Deaths",
                f"IF({earlier},{number}-{number}[+1],{dying})",
                "#,##0",
                13,
                equation="N-N below",
            ),
            Column(f"{p}mean_N", "Mean number", mean_number, "#,##0", 13),
            Column(f"{p}F", "F", f, style="result"),
            Column(f"{p}averaged", "From the peak on", f"@{p}class", "General", gate=f"AND(@{p}in,@{p}i>={p}peak)"),
            Column(f"{p}weighted_N", "Its mean number", f"@{p}mean_N", "#,##0", 13, gate=f'@{p}averaged<>""'),
        ],
        f"@{p}in",
    )
    m, share = f"@{p}M_dt", f"@{p}share"
    columns = [
        Column(f"{p}M_dt", "M·Δt", f"M*{dt}", equation="M*Δt"),
        Column(f"{p}share", "Catch over survivors", f"{caught}/{number}[+1]"),
        Column(f"{p}x_0", "F·Δt, approx.", f"LN(1+{share}*EXP(-{m}/2))"),
    ]
    for i in range(1, _NEWTON_STEPS + 1):
        x, z = f"@{p}x_{i - 1}", f"@{p}z_{i}"
        step = f"{x}-({x}*(EXP({z})-1)-{share}*{z})/({m}/{z}*(EXP({z})-1)+{x}*EXP({z}))"
        columns += [
            Column(z[1:], "Z·Δt", f"{x}+{m}", width=9),
            Column(f"{p}x_{i}", f"VPA step {i}", step, width=9, equation="a Newton step on the catch equation"),
        ]
    sheet.table([*columns, Column(f"{p}F_dt", "F·Δt used", f'IF(method="vpa",@{p}x_{_NEWTON_STEPS},@{p}x_0)')], earlier)
    steps = [
        Step(f"{p}peak", "Class of the largest catch", f"MATCH(MAX({p}own_catch),{p}own_catch,0)"),
        Step(
            f"{p}mean_F",
            "Mean F from there, weighted by numbers",
            f"SUMPRODUCT({p}F,{p}weighted_N)/SUM({p}weighted_N)",
            FOUR,
        ),
        Step(f"{p}recruits", "Number entering the first class", f"INDEX({p}N,1)", "#,##0"),
    ]
    sheet.steps("Mean F", steps, has(f"{p}end"))


def _summary(frame: Frame) -> None:
    by_length = 'length_pasted_class,length_pasted_catch,Linf,K,M,E_last,last_length,IF(method="vpa","vpa","jones")'
    by_age = 'age_pasted_class,age_pasted_catch,M,F_last,"",IF(method="vpa","vpa","pope")'

    def recruits(kind: str, function: str, arguments: str) -> Result:
        label = f"Number entering the first {kind}"
        return from_step(f"recruits_{kind}", label, f"{kind}_recruits", function, f'{arguments},"recruits"')._replace(
            number_format="#,##0"
        )

    cohorts = [
        from_step("F_by_length", "Mean F, by length", "length_mean_F", "LENGTH_COHORT_F", by_length),
        recruits("length", "LENGTH_COHORT_F", f'{by_length},"",""'),
        from_step("F_by_age", "Mean F, by age", "age_mean_F", "AGE_COHORT_F", by_age),
        recruits("age", "AGE_COHORT_F", by_age),
    ]
    frame.results("Cohort analysis", cohorts)
    yields = [
        from_step(
            "yield_present",
            "At the present F (g)",
            "yield_now",
            "BEVERTON_HOLT_YPR",
            "F_now,M,K,Winf,capture_age,recruit_age,t_zero",
        ),
        from_step("F_max", "Fmax, of the highest yield", "max_F", "BEVERTON_HOLT_FMAX", _STOCK),
        from_step("F_tenth", "F0.1", "tenth_F", "BEVERTON_HOLT_F01", _STOCK),
        from_step("F_half", "F that halves the biomass", "half_F", "BEVERTON_HOLT_F05", _STOCK),
    ]
    frame.results("Yield per recruit", yields)
