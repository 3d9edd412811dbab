"""The workbook for cohort analysis and yield per recruit."""

from collections.abc import Mapping

from ...estimators.yield_per_recruit import HIGHEST_F_OVER_M
from ...surveys.survey import Frequency
from ..sheets.layout import ANY_NUMBER, FRACTION, NOT_NEGATIVE, Book, Chart, Column, Input, Series, Sheet, Step, one_of
from . import fit_blocks, frequency_blocks, results
from .fit_blocks import FOUR
from .frequency_blocks import position_to
from .length_methods import HALVINGS
from .length_template import usable_top
from .results import SUMMARY_WIDTHS, Result, Source, from_step, input_check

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
    book = Book("Cohort analysis and yield per recruit", rows_in_use=max(lengths.values.size, ages.values.size) + 5)
    summary = book.sheet("Summary", book.title, source.subtitle, SUMMARY_WIDTHS)
    data = book.sheet("Data", "Data", "Type or paste in the yellow cells. Everything else follows.", (44, 12, 10, 2))
    inputs = {
        "The stock": [
            Input("M", "Natural mortality, M", None, "per year"),
            Input("Linf", "L∞", None, "as lengths"),
            Input("K", "K", None, "per year"),
            Input("t_zero", "t0 (empty: 0)", None, "years", ANY_NUMBER),
        ],
        "Cohort analysis": [
            Input("method", "Method", "vpa", "", one_of("approximate", "vpa")),
            Input("E_last", "F/Z in the last length class", None, "", FRACTION),
            Input("last_length", "Class that takes all larger fish (empty: automatic)", None, "midpoint"),
            Input("F_last", "F at the last age", None, "per year"),
        ],
        "Yield per recruit": [
            Input("Winf", "W∞", None, "g"),
            Input("capture_age", "Age at first capture", None, "years", NOT_NEGATIVE),
            Input("recruit_age", "Age at recruitment (empty: 0)", None, "years", NOT_NEGATIVE),
            Input("F_now", "Present F", None, "per year", NOT_NEGATIVE),
        ],
    }
    for title, group in inputs.items():
        data.inputs(title, [each._replace(value=values.get(each.name, each.value)) for each in group])
    checks = [input_check(*(each.name for group in inputs.values() for each in group if each.name != "method"))]
    for kind, table in (("length", lengths), ("age", ages)):
        frequency_blocks.paste_area(data, kind, table, f"{kind}_")
        _backward(book.sheet(f"By {kind}", f"Cohort analysis by {kind}", "From the last class backward."), kind)
    _yield(book.sheet("Yield", "Yield per recruit", "Beverton and Holt. The reference points are found by halving."))
    for kind in ("length", "age"):
        ordered = book.sheet(
            f"{kind.capitalize()} table", f"The {kind} table in order", "An absent class has a catch of zero."
        )
        found = frequency_blocks.ordered_table(ordered, kind, f"{kind}_")
        checks += [
            (f"AND(COUNTA({kind}_pasted_class,{kind}_pasted_catch)>0,{condition})", text) for condition, text in found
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
    _summary(summary, source)
    plots = fit_blocks.chart_data(book)
    charts = []
    for kind in ("length", "age"):
        fit_blocks.points(plots, f"{kind}_F", f"{kind}_class", f"{kind}_F")
        series = [Series("F", f"{kind}_F_px", f"{kind}_F_py", "used")]
        charts.append(Chart(f"F at {kind}", kind.capitalize(), "F (per year)", series))
    for name, title in (("curve_yield", "Yield per recruit"), ("curve_biomass", "Biomass per recruit")):
        charts.append(Chart(title, "F (per year)", "g", [Series(title, "curve_F", name, "curve")]))
    results.charts_in_pairs(summary, charts)
    results.checks_sheet(book, checks)
    results.notes_sheet(book, source, _HOW_TO)
    return book


def _backward(sheet: Sheet, kind: str) -> None:
    """`estimators.cohorts` in formulas."""
    p = f"{kind}_"
    if kind == "length":
        automatic = usable_top('""', p=p)
        end = (
            f'IF(last_length="",{automatic}+IF({automatic}={p}classes-1,{p}plus,0),'
            f"{position_to('last_length', '0.01', p)})"
        )
        gate = f"AND({p}table_ok,N(M)>0,N(K)>0,N(Linf)>0,N(E_last)>0,N(E_last)<1)"
        end = f'IF(AND({end}>=1,{p}smallest+({end}-1.5)*{p}step<Linf),{end},"")'
        dt = f"LN((Linf-@{p}size+{p}step/2)/(Linf-@{p}size-{p}step/2))/K"
        entering, dying = f"@{p}caught/E_last", "1"
    else:
        end, gate, dt = f"{p}classes", f"AND({p}table_ok,N(M)>0,N(F_last)>0)", f"{p}step"
        dying = f"IF({p}plus=1,1,1-EXP(-(F_last+M)*{p}step))"
        entering = f"@{p}caught/(F_last/(F_last+M)*{dying})"
    sheet.steps("Range", [Step(f"{p}end", "Last class, by number", end)], gate)
    inside, before_end, is_last = (
        f'AND(@{p}i<>"",N(@{p}i)<=N({p}end))',
        f'AND(@{p}i<>"",N(@{p}i)<N({p}end))',
        f"@{p}i={p}end",
    )
    deaths = f"IF({is_last},@{p}N*{dying},@{p}N-@{p}N[+1])"
    if kind == "length":
        f, mean_number = f"@{p}caught/@{p}mean_N", f"({deaths}-@{p}caught)/M"
    else:
        f, mean_number = f"IF({is_last},F_last,@{p}F_dt/{p}step)", f"{deaths}/(@{p}F+M)"
    sheet.table(
        [
            Column(f"{p}class", kind.capitalize(), f"@{p}size", "General", 9),
            Column(f"{p}caught", "Catch", f"IF({is_last},@{p}cumulated,@{p}catch)", "General"),
            Column(
                f"{p}N", "Number entering", f"IF({is_last},{entering},@{p}N[+1]*EXP(@{p}F_dt+@{p}M_dt))", "#,##0", 13
            ),
            Column(f"{p}mean_N", "Mean number", mean_number, "#,##0", 13),
            Column(f"{p}F", "F", f, style="result"),
            Column(f"{p}weighted_N", "Mean number, from the peak", f'IF(@{p}i>={p}peak,@{p}mean_N,"")', "#,##0", 13),
        ],
        inside,
    )
    m, share = f"@{p}M_dt", f"@{p}share"
    columns = [
        Column(f"{p}M_dt", "M·Δt", f"M*{dt}"),
        Column(f"{p}share", "Catch over survivors", f"@{p}caught/@{p}N[+1]"),
        Column(f"{p}x_0", "F·Δt, approx.", f"LN(1+{share}*EXP(-{m}/2))"),
    ]
    for i in range(1, _NEWTON_STEPS + 1):
        x, z = f"@{p}x_{i - 1}", f"(@{p}x_{i - 1}+{m})"
        columns.append(
            Column(
                f"{p}x_{i}",
                f"VPA step {i}",
                f"{x}-({x}*(EXP({z})-1)-{share}*{z})/({m}/{z}*(EXP({z})-1)+{x}*EXP({z}))",
                width=8,
            )
        )
    sheet.table(
        [*columns, Column(f"{p}F_dt", "F·Δt used", f'IF(method="vpa",@{p}x_{_NEWTON_STEPS},@{p}x_0)')], before_end
    )
    sheet.table([Column(f"{p}own_catch", "Own catch", f"@{p}catch", "General")], inside)
    steps = [
        Step(f"{p}peak", "Class of the largest catch", f"MATCH(MAX({p}own_catch),{p}own_catch,0)"),
        Step(
            f"{p}mean_F",
            "Mean F from there, weighted by numbers",
            f"SUMPRODUCT({p}F,{p}weighted_N)/SUM({p}weighted_N)",
            FOUR,
        ),
    ]
    sheet.steps("Mean F", steps, f"ISNUMBER({p}end)")


def _biomass(z: str, power: str = "") -> str:
    terms = (f"1/({z}){power}", f"-3*S/({z}+K){power}", f"+3*S^2/({z}+2*K){power}", f"-S^3/({z}+3*K){power}")
    return f"({''.join(terms)})"


def _yield(sheet: Sheet) -> None:
    sound = "AND(N(M)>0,N(K)>0,N(Winf)>0,ISNUMBER(capture_age),N(capture_age)>=MAX(N(t_zero),N(recruit_age)))"
    sheet.steps("Inputs", [Step("yield_ok", "The inputs make sense", sound)])
    steps = [
        Step("S", "S = e^(−K(tc − t0))", "EXP(-K*(capture_age-t_zero))", FOUR),
        Step("scale", "W∞ × survival from recruitment to capture", "Winf*EXP(-M*(capture_age-recruit_age))", FOUR),
        Step("unfished", "Unfished biomass, in units of that", _biomass("M"), FOUR),
        Step("F_limit", "Highest F searched", f"{HIGHEST_F_OVER_M}*M"),
    ]
    sheet.steps("Constants", steps, "yield_ok")
    sheet.table(
        [
            Column("curve_F", "F", "(ROWNUMBER-1)/40*MAX(4*N(M),1.5*N(F_now))"),
            Column("curve_biomass", "Biomass per recruit", f"IFERROR(scale*{_biomass('@curve_F+M')},0)"),
            Column("curve_yield", "Yield per recruit", "@curve_F*@curve_biomass"),
        ],
        length=41,
    )
    slope = f"({_biomass('{0}+M')}-{{0}}*{_biomass('{0}+M', '^2')})/unfished"
    targets = {
        "max": ("Fmax", f"{slope}>0"),
        "tenth": ("F0.1", f"{slope}>0.1"),
        "half": ("F0.5", f"{_biomass('{0}+M')}/unfished>0.5"),
    }
    points = []
    for name, (label, too_low) in targets.items():
        sheet.gap()
        trial = Column(f"{name}_trial", f"{label}: trial", f"N(@{name}_low[-1])+F_limit/2^ROWNUMBER", "0.00000")
        low = Column(
            f"{name}_low",
            "It is at least",
            f"IF({too_low.format(f'@{name}_trial')},@{name}_trial,N(@{name}_low[-1]))",
            "0.00000",
        )
        sheet.table([trial, low], "yield_ok", HALVINGS)
        points.append(
            Step(f"{name}_F", label, f'IF({too_low.format("F_limit")},"",INDEX({name}_low,{HALVINGS}))', FOUR)
        )
    now = Step(
        "yield_now",
        "Yield per recruit at the present F",
        f'IF(AND(ISNUMBER(F_now),F_now>=0),F_now*scale*{_biomass("F_now+M")},"")',
        FOUR,
    )
    sheet.steps("Reference points", [*points, now], "yield_ok")


def _summary(sheet: Sheet, source: Source) -> None:
    by_length = 'length_pasted_class,length_pasted_catch,Linf,K,M,E_last,last_length,IF(method="vpa","vpa","jones")'
    by_age = 'age_pasted_class,age_pasted_catch,M,F_last,"",IF(method="vpa","vpa","pope")'

    def recruits(kind: str, function: str, arguments: str) -> Result:
        label = f"Number entering the first {kind}"
        return from_step(f"recruits_{kind}", label, f"INDEX({kind}_N,1)", function, f'{arguments},"recruits"')._replace(
            number_format="#,##0"
        )

    cohorts = [
        from_step("F_by_length", "Mean F, by length", "length_mean_F", "LENGTH_COHORT_F", by_length),
        recruits("length", "LENGTH_COHORT_F", f'{by_length},"",""'),
        from_step("F_by_age", "Mean F, by age", "age_mean_F", "AGE_COHORT_F", by_age),
        recruits("age", "AGE_COHORT_F", by_age),
    ]
    results.results(sheet, "Cohort analysis", cohorts)
    yields = [
        from_step(
            "yield_present",
            "Yield per recruit at the present F (g)",
            "yield_now",
            "BEVERTON_HOLT_YPR",
            "F_now,M,K,Winf,capture_age,recruit_age,t_zero",
        ),
        from_step("F_max", "Fmax, of the highest yield", "max_F", "BEVERTON_HOLT_FMAX", _STOCK),
        from_step("F_tenth", "F0.1", "tenth_F", "BEVERTON_HOLT_F01", _STOCK),
        from_step("F_half", "F that halves the biomass", "half_F", "BEVERTON_HOLT_F05", _STOCK),
    ]
    results.results(sheet, "Yield per recruit", yields)
    results.warnings(sheet, source)
