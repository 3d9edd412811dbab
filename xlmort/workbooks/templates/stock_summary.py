"""What the age and length templates share: the inputs for M, and the summary of Z, M, F and E."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...assessment.estimates import ASSUMED, DISAGREE
from ...estimators.fit_ranges import RISING
from ...functions.catalogue import CATALOGUE
from ...functions.definitions import literal
from ...functions.m_methods import Method
from ...surveys.survey import CM_PER_UNIT, Frequency
from ..sheets.layout import ANY_NUMBER, NOT_NEGATIVE, Book, Chart, Formula, Input, Sheet, Step, one_of
from . import recommended_blocks
from .frequency_blocks import paste_area
from .recommended_blocks import CELLS
from .results import (
    SUMMARY_WIDTHS,
    Check,
    Result,
    Source,
    cautions,
    charts_in_pairs,
    closed_form,
    from_step,
    input_check,
    results,
    warnings,
)


class Settings(NamedTuple):
    """What is known besides the table. `stock` is by the catalogue's names, with L in `unit`, and M if it is given."""

    stock: Mapping[str, Any]
    unit: str | None = "cm"
    counted: bool = True
    first: float | None = None
    last: float | None = None


def in_cm(length: str) -> str:
    """A length in cm, and nothing while its unit is not chosen."""
    factor = (
        "".join(f'IF(unit="{unit}",{factor:g},' for unit, factor in CM_PER_UNIT.items()) + "0" + ")" * len(CM_PER_UNIT)
    )
    return f'IF(AND(ISNUMBER({length}),{factor}>0),{length}*{factor},"")'


def unit_input(unit: str | None) -> Input:
    return Input("unit", "Unit of length", unit, "", one_of(*CM_PER_UNIT))


def begin_book(
    title: str, kind: str, table: Frequency | None, settings: Settings, source: Source
) -> tuple[Book, Sheet]:
    """A book with its Data sheet, and the Summary sheet for `summary` to fill."""
    book = Book(title, rows_in_use=(table.values.size if table else 0) + 5)
    first = book.sheet("Summary", title, source.subtitle, SUMMARY_WIDTHS)
    first.text(source.columns, "note")
    data = book.sheet("Data", "Data", "Type or paste in the yellow cells. Everything else follows.", (40, 15, 10, 2))
    _stock_inputs(data, kind, settings)
    paste_area(data, kind, table)
    return book, first


def _stock_inputs(sheet: Sheet, kind: str, settings: Settings) -> None:
    stock, of_class = settings.stock, "years" if kind == "age" else "midpoint"
    sheet.inputs(
        "Growth",
        [
            unit_input(settings.unit),
            Input("Linf", "L∞", stock.get("L"), "that unit"),
            Input("K", "K", stock.get("K"), "per year"),
        ],
    )
    sheet.inputs(
        "Fit",
        [
            Input("first", f"First {kind} to use (empty: automatic)", settings.first, of_class, NOT_NEGATIVE),
            Input("last", f"Last {kind} to use (empty: automatic)", settings.last, of_class, NOT_NEGATIVE),
            Input(
                "counted",
                "The catch is counts of fish, not CPUE",
                "yes" if settings.counted else "no",
                "",
                one_of("yes", "no"),
            ),
        ],
    )
    sheet.inputs(
        "For M (all optional)",
        [
            Input("tmax", "Maximum age", stock.get("tmax"), "years"),
            *recommended_blocks.inputs(stock),
            Input("age_mature", "Age at 50% maturity", stock.get("t50"), "years"),
            Input("temp", "Mean water temperature", stock.get("T"), "°C", ANY_NUMBER),
            Input("own_M", "Your own M, in place of the recommended", stock.get("M"), "per year"),
        ],
    )


def exploitation_sheet(book: Book) -> list[Check]:
    """`estimators.rates.exploitation` in formulas."""
    sheet = book.sheet("F and E", "F and E", "ln(M/Z) is taken as normal.", (44, 13, 30))
    sheet.steps(
        "Inputs",
        [
            Step("Linf_cm", "L∞ in cm", in_cm("Linf")),
            *recommended_blocks.STEPS,
        ],
    )
    sheet.steps(
        "Uncertainty",
        [
            Step(
                "M_low",
                "M's lower limit, or M if it has none",
                "IF(ISNUMBER(M_used_lower),M_used_lower,M_used)",
                "0.000",
            ),
            Step(
                "M_high",
                "M's upper limit, or M if it has none",
                "IF(ISNUMBER(M_used_upper),M_used_upper,M_used)",
                "0.000",
            ),
            Step("Z_sd", "SD of ln Z", "(Z_used_upper-Z_used)/(NORMSINV(0.975)*Z_used)", "0.000"),
            Step("M_sd", "SD of ln M", "LN(M_high/M_low)/(2*NORMSINV(0.975))", "0.000"),
            Step("ratio_sd", "SD of ln(M/Z)", "MAX(0.000000000001,SQRT(Z_sd^2+M_sd^2))", "0.000"),
        ],
        "COUNT(Z_used,M_used)=2",
    )
    recommended_blocks.rules_sheet(book)
    return [
        recommended_blocks.UNKNOWN_FAMILY,
        input_check("Linf", "K", "first", "last", "tmax", "age_mature", "temp", "own_M"),
        ("MIN(Linf,K,tmax,age_mature,own_M,1)<=0", '"L∞, K, the ages and M must be above 0."'),
        (
            'AND(ISNUMBER(Linf),Linf_cm="")',
            '"Choose the unit of length on the Data sheet: estimates of M that need L∞ in cm are waiting for it."',
        ),
        ("NOT(ISNUMBER(M_used))", '"M, F and E need a maximum age, K or your own M, on the Data sheet."'),
        (
            "IF(COUNT(Z_used,M_used)=2,M_used>Z_used,FALSE)",
            '"M exceeds Z: fishing is light, or one of the two is wrong."',
        ),
        (
            'AND(ISNUMBER(M_used),M_used_lower="")',
            '"This M has no interval, so the limits of F and E show only the error of Z."',
        ),
        *cautions(CATALOGUE["RECOMMENDED_M"].all_cautions, CELLS),
    ]


def summary(
    sheet: Sheet, source: Source, function: str, arguments: str, methods: Sequence[Result], charts: Sequence[Chart]
) -> None:
    """The headline, from the Poisson curve or else the regression; then warnings, charts and methods."""

    def lead(end: str) -> str:
        return f"IF(ISNUMBER(Z_poisson),Z_poisson{end},Z_regression{end})"

    method = 'IF(ISNUMBER(Z_poisson),"poisson","regression")'
    both = "Z_used,Z_used_lower,Z_used_upper,M_used,M_low,M_high"
    ready = 'IF(COUNT(Z_used,M_used)<2,"needs Z and M",{})'
    fished = ready.format('IF(M_used>Z_used,"M exceeds Z",{})')
    own = "IF(N(own_M)>0,{},M_recommended{})"
    results(
        sheet,
        "Mortality, per year",
        [
            Result("Z_used", "Total, Z", lead(""), function, f"{arguments},{method}", lead("_lower"), lead("_upper")),
            Result(
                "M_used",
                "Natural, M",
                own.format("own_M", ""),
                lower=own.format('""', "_lower"),
                upper=own.format('""', "_upper"),
            ),
            Result(
                "F_fishing",
                "Fishing, F = Z − M",
                fished.format("Z_used-M_used"),
                "FISHING_F",
                "Z_used,M_used",
                "MAX(0,Z_used-M_used-SQRT((Z_used-Z_used_lower)^2+(M_high-M_used)^2))",
                "MAX(0,Z_used-M_used+SQRT((Z_used_upper-Z_used)^2+(M_used-M_low)^2))",
            ),
            Result(
                "E_rate",
                "Exploitation rate, E = F/Z",
                fished.format("1-M_used/Z_used"),
                "EXPLOITATION_E",
                "Z_used,M_used",
                *(f"MAX(0,1-M_used/Z_used*EXP({sign}NORMSINV(0.975)*ratio_sd))" for sign in ("", "-")),
            ),
            Result(
                "P_overfished",
                "Probability that E exceeds 0.5",
                ready.format("NORMSDIST(-LN(2*M_used/Z_used)/ratio_sd)"),
                "EXPLOITATION_INTERVAL_E",
                f'{both},"probability"',
                number_format="0%",
            ),
        ],
    )
    sheet.text(
        "Z is from the Poisson curve for counts of fish, else from the regression. M is the recommended one, or "
        "your own.",
        "note",
    )
    used = '"Classes fitted: "&{}&" by the Poisson curve; "&{}&" by the regression."'
    span = 'IF(ISNUMBER({}),ROUND(INDEX(size,{}),3)&" to "&ROUND(INDEX(size,{}),3),"none")'
    spans = span.format("Z_poisson", "p_start", "p_end"), span.format("Z_regression", "start", "stop")
    sheet.line([Formula(used.format(*spans))], "note")
    fish = 'IF(ISNUMBER(Z_poisson),p_fish,SUMIF(line_y,">-1E+300",catch))'
    share = f'"Z rests on "&ROUND(100*{fish}/SUM(catch),0)&"% of the catch. "'
    sheet.line(
        [Formula(f'IF(ISNUMBER(Z_used),{share},"")&IF(N(own_M)>0,"",{recommended_blocks.ASSUMED_TMAX})')], "note"
    )
    sheet.text(ASSUMED["ages" if function == "CATCH_CURVE_Z" else "lengths"], "note")
    sheet.text("Change the data and the fit range on the Data sheet. The Notes sheet says how.", "note")
    warnings(sheet, source)
    charts_in_pairs(sheet, charts)
    sheet.row -= 1
    results(sheet, "Every method", methods)
    natural = [recommended_blocks.RESULT]
    for each in (
        Method("Pauly", "PAULY_M"),
        Method("Then, growth", "THEN_GROWTH_M"),
        Method("Then, maximum age", "THEN_M"),
    ):
        formula = closed_form(each.function, each.equation, each.needs, CELLS, f"needs {', '.join(each.needs)}")
        natural.append(
            Result(
                f"M_{each.name.lower()[:-2]}",
                f"M, {each.label}",
                formula,
                each.name,
                ",".join(CELLS[name] for name in each.needs),
            )
        )
    results(sheet, "Natural mortality", natural)


def counts_only(result: Result) -> Result:
    return result._replace(formula=f'IF(counted="no","needs counts",{result.formula})')


def poisson_result(function: str, table: str) -> Result:
    result = from_step("Z_poisson", "Z, catch curve: Poisson", "p_z", function, f'{table},"poisson"')
    return counts_only(result._replace(lower="MAX(0,Z_poisson-p_reach)", upper="Z_poisson+p_reach"))


RANGE_CHECKS: list[Check] = [
    (
        "IF(COUNT(start,top)=2,start>top,FALSE)",
        '"The fit range is empty. Check the first and last class on the Data sheet."',
    ),
    (
        f'IF(AND(first<>"",COUNT(start,peak)=2),AND(start<peak,INDEX(height,start)<{RISING}*INDEX(height,peak)),FALSE)',
        '"The range starts before the peak, where the gear still misses fish, so Z runs low."',
    ),
    (
        "IF(COUNT(Z_poisson,Z_regression)=2,ABS(LN(Z_poisson/Z_regression))>LN(1.25),FALSE)",
        literal(DISAGREE),
    ),
    ('counted="no"', '"The catch is not counts of fish, so methods and intervals that need counts are left out."'),
]
