"""What the age and length templates share: the inputs, and a first screen of Z, M, F and E beside the catch curve."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...assessment.estimates import DISAGREE
from ...estimators.fit_ranges import RISING
from ...functions.catalogue import CATALOGUE
from ...functions.definitions import literal
from ...functions.m_methods import Method
from ...surveys.survey import CM_PER_UNIT, Frequency
from ..sheets.layout import ANY_NUMBER, NOT_NEGATIVE, Chart, Column, Formula, Input, Series, Sheet, Step, has, one_of
from . import fit_blocks, recommended_blocks
from .frame import Frame
from .frequency_blocks import paste_area
from .recommended_blocks import CELLS
from .results import (
    NORMAL_95,
    Check,
    Result,
    Source,
    cautions,
    closed_form,
    from_step,
    input_check,
)

ENDS = ("", "_lower", "_upper")
_NUMBERS = ("Linf", "K", "tmax", "age_mature", "temp", "own_M")


class Settings(NamedTuple):
    """What is known besides the table. `stock` is by the catalogue's names, with L in `unit`, and M if it is given."""

    stock: Mapping[str, Any]
    unit: str | None = "cm"
    counted: bool = True
    first: float | None = None
    last: float | None = None


UNIT_IN_CM = Step(
    "unit_cm",
    "The unit, in cm",
    "".join(f'IF(unit="{unit}",{factor:g},' for unit, factor in CM_PER_UNIT.items()) + '""' + ")" * len(CM_PER_UNIT),
)
LINF_IN_CM = Step("Linf_cm", "L∞ in cm", "Linf*unit_cm", gate=has("Linf", "unit_cm"))


def unit_input(unit: str | None) -> Input:
    return Input("unit", "Unit of length", unit, "", one_of(*CM_PER_UNIT))


def stock_inputs(kind: str, settings: Settings) -> dict[str, list[Input]]:
    stock = settings.stock

    def limit(name: str, value: float | None) -> Input:
        now = Formula(f'IF({name}_fitted="","","now "&ROUND({name}_fitted,3))')
        return Input(name, f"{name.capitalize()} {kind} (empty: automatic)", value, now, NOT_NEGATIVE, setting=True)

    growth = [
        unit_input(settings.unit),
        Input("Linf", "L∞", stock.get("L"), "(same unit)"),
        Input("K", "K", stock.get("K"), "per year"),
    ]
    counted = Input(
        "counted",
        "Counts of fish, not CPUE?",
        None if settings.counted else "no",
        "empty: yes",
        one_of("yes", "no"),
        True,
    )
    return {
        "Growth" if kind == "length" else "Growth, only for M": growth,
        "Fit range": [limit("first", settings.first), limit("last", settings.last), counted],
        "For M (all optional)": [
            Input("tmax", "Maximum age", stock.get("tmax"), "years"),
            *recommended_blocks.inputs(stock),
            Input("age_mature", "Age at 50% maturity", stock.get("t50"), "years"),
            Input("temp", "Mean water temperature", stock.get("T"), "°C", ANY_NUMBER),
            Input("own_M", "Your own M, to use instead", stock.get("M"), "per year"),
        ],
    }


def begin(title: str, kind: str, table: Frequency | None, settings: Settings, source: Source) -> Frame:
    frame = Frame(title, source, (table.values.size if table else 0) + 5)
    frame.inputs(stock_inputs(kind, settings))
    paste_area(frame.sheet("Data", "Data", f"Paste {kind}s and their catch in the yellow cells.", ()), kind, table)
    frame.book.sheets[-1].widths[3] = 120
    return frame


def live_rates(frame: Frame, function: str, table: str) -> None:
    """Z from the catch curve, and with `Z_used` the rest of `estimators.rates.exploitation`, in formulas."""
    sheet = frame.book.sheet("F and E", "M, F and E", "ln(M/Z) is taken as normal.", (44, 16, 30))
    sheet.steps("The recommended M", [UNIT_IN_CM, LINF_IN_CM, *recommended_blocks.STEPS])
    poisson, three = "ISNUMBER(Z_poisson)", "0.000"
    sheet.steps(
        "Z from the catch curve: Poisson, or else regression",
        [
            Step("by_poisson", "The Poisson curve leads", poisson),
            *(
                Step(f"Z_live{end}", label, f"IF(by_poisson,Z_poisson{end},Z_regression{end})", three)
                for end, label in zip(ENDS, ("Z", "Its lower limit", "Its upper limit"), strict=True)
            ),
        ],
    )
    sheet.steps(
        "What it rests on",
        [
            Step("first_fitted", "First class fitted", "INDEX(size,IF(by_poisson,p_start,start))"),
            Step("last_fitted", "Last class fitted", "INDEX(size,IF(by_poisson,p_end,stop))"),
            Step("fish_fitted", "Their catch", "IF(by_poisson,p_fish,SUMPRODUCT(line_used,catch))"),
        ],
        has("Z_live"),
    )
    sheet.steps(
        "M: your own, or else the recommended",
        [
            Step("M_live", "M", "IF(N(own_M)>0,own_M,M_recommended)", three),
            *(
                Step(f"M_live{end}", f"Its {end[1:]} limit", f"M_recommended{end}", three, "N(own_M)<=0")
                for end in ENDS[1:]
            ),
            Step("M_low", "The lower, or M if it has none", 'IF(M_live_lower="",M_live,M_live_lower)', three),
            Step("M_high", "The upper, or M if it has none", 'IF(M_live_upper="",M_live,M_live_upper)', three),
            Step("both_known", "There is a Z and an M", has("Z_used", "M_live")),
        ],
    )
    steps = [
        ("Z_sd", "SD of ln Z", f"(Z_used_upper-Z_used)/({NORMAL_95}*Z_used)"),
        ("M_sd", "SD of ln M", f"LN(M_high/M_low)/(2*{NORMAL_95})"),
        ("ratio_sd", "SD of ln(M/Z)", "MAX(1E-12,SQRT(Z_sd^2+M_sd^2))"),
        ("F_down", "From F down to its limit", "SQRT((Z_used-Z_used_lower)^2+(M_high-M_live)^2)"),
        ("F_up", "From F up to its limit", "SQRT((Z_used_upper-Z_used)^2+(M_live-M_low)^2)"),
        ("F_live_lower", "F's lower limit", "MAX(0,Z_used-M_live-F_down)"),
        ("F_live_upper", "F's upper limit", "MAX(0,Z_used-M_live+F_up)"),
        ("E_live_lower", "E's lower limit", f"MAX(0,1-M_live/Z_used*EXP({NORMAL_95}*ratio_sd))"),
        ("E_live_upper", "E's upper limit", f"MAX(0,1-M_live/Z_used/EXP({NORMAL_95}*ratio_sd))"),
    ]
    sheet.steps("Uncertainty", [Step(*each, three) for each in steps], "both_known")
    known = 'IF(both_known,{},"needs Z and M")'
    sheet.steps(
        "F and E",
        [
            Step("F_live", "F = Z − M", known.format('IF(M_live>Z_used,"M exceeds Z",Z_used-M_live)'), three),
            Step("E_live", "E = F/Z", "IF(ISNUMBER(F_live),F_live/Z_used,F_live)", three),
            Step(
                "P_live",
                "Probability that E exceeds 0.5",
                known.format("NORMSDIST(-LN(2*M_live/Z_used)/ratio_sd)"),
                "0%",
            ),
        ],
    )
    limits = "Z_used,Z_used_lower,Z_used_upper,M_live,M_low,M_high"
    frame.crossed += [
        Result(
            "Z_live", "Z, from the leading catch curve", "", function, f'{table},IF(by_poisson,"poisson","regression")'
        ),
        Result("F_live", "F = Z − M", "", "FISHING_F", "Z_used,M_live"),
        Result("E_live", "E = F/Z", "", "EXPLOITATION_E", "Z_used,M_live"),
        *[Result("P_live", "Probability that E exceeds 0.5", "", "EXPLOITATION_INTERVAL_E", f'{limits},"probability"')]
        * ("Z_stored" not in frame.book.names),
    ]
    recommended_blocks.rules_sheet(frame.book)
    frame.checks += [*_M_CHECKS, *_RANGE_CHECKS]


def headline(title: str, frame: Frame, choose: str = "{}_live{}", holds: str = "") -> None:
    """`choose` gives the formula for a symbol, an end, and the condition under which a stored value leads."""
    rows = []
    for name, label in (
        ("Z_used", "Total, Z"),
        ("M_used", "Natural, M"),
        ("F_fishing", "Fishing, F = Z − M"),
        ("E_rate", "Exploitation rate, E = F/Z"),
    ):
        value, lower, upper = (
            choose.format(name[0], end, "model_holds" if name == "Z_used" else holds) for end in ENDS
        )
        rows.append(Result(name, label, value, lower=lower, upper=upper, limits_need="TRUE"))
    rows.append(
        Result("P_overfished", "Probability that E exceeds 0.5", choose.format("P", "", holds), number_format="0%")
    )
    frame.results(title, rows)


def leading_chart(sheet: Sheet, titles: tuple[str, str, str], x: str, y: str, fitted: str) -> Chart:
    """The curve that gives the live Z. `fitted` is the Poisson curve's `y`."""
    used = f"IF(by_poisson,{has('@p_fitted', f'@{y}')},@line_used)"
    line = f"IF(by_poisson,{fitted},line_intercept+line_slope*@{x})"
    sheet.table(
        [
            Column("lead_x", "Fitted by the leading curve", f"@{x}", gate=used),
            Column(
                "lead_y",
                "Its line",
                line,
                gate="AND(ISNUMBER(@lead_x),OR(by_poisson,line_fits))",
                equation="the fitted value",
            ),
            Column("lead_at", "Where it has one", "@lead_x", gate='@lead_y<>""'),
        ]
    )
    series = fit_blocks.used_and_left_out(sheet, "lead", x, y, "lead_x")
    fit_blocks.points(sheet, "lead_line", "lead_at", "lead_y", otherwise="lead")
    return Chart(*titles, [*series, Series("curve", "lead_line_px", "lead_line_py", "fit")])


def natural_mortality(frame: Frame, *more: Method) -> None:
    """Beside each M from temperature, whether that is within its stocks' range."""
    rows = [recommended_blocks.RESULT]
    for each in (
        Method("Pauly", "PAULY_M"),
        *more,
        Method("Then, growth", "THEN_GROWTH_M"),
        Method("Then, maximum age", "THEN_M"),
    ):
        needs = ", ".join(each.needs).replace("L", "L∞")
        formula = closed_form(each.function, each.equation, each.needs, CELLS, f"needs {needs}")
        label, mark = f"M, {each.label}", ""
        for warmth in (it for it in each.function.cautions if it.names == ("T",) and it.high < 100):
            label += f" ({warmth.low:g} to {warmth.high:g} °C)"
            within = f"AND(temp>={warmth.low:g},temp<={warmth.high:g})"
            mark = f'IF(ISNUMBER(temp),IF({within},"T is in range","T is out of range"),"T is not given")'
        rows.append(
            Result(
                f"M_{each.name.lower()[:-2]}",
                label,
                formula,
                each.name,
                ",".join(CELLS[name] for name in each.needs),
                mark=mark,
            )
        )
    frame.results("Natural mortality", rows)


def counts_only(result: Result) -> Result:
    return result._replace(formula=f'IF(counted="no","needs counts",{result.formula})')


def poisson_result(function: str, table: str) -> Result:
    result = from_step("Z_poisson", "Z, catch curve: Poisson", "p_z", function, f'{table},"poisson"')
    return counts_only(result._replace(lower="MAX(0,Z_poisson-p_reach)", upper="Z_poisson+p_reach"))


_M_CHECKS: Sequence[Check] = [
    recommended_blocks.UNKNOWN_FAMILY,
    input_check(*_NUMBERS),
    ("AND(table_ok,NOT(ready))", '"The first and last class to fit must be numbers, 0 or more."'),
    ("MIN(Linf,K,tmax,age_mature,own_M,1)<=0", '"L∞, K, the ages and M must be above 0."'),
    (
        'AND(ISNUMBER(Linf),Linf_cm="")',
        '"Choose the unit of length: estimates of M that need L∞ in cm are waiting for it."',
    ),
    ("NOT(ISNUMBER(M_live))", '"M, F and E need a maximum age, K or your own M."'),
    ("AND(both_known,M_live>Z_used)", '"M exceeds Z: fishing is light, or one of the two is wrong."'),
    (
        'AND(ISNUMBER(M_live),M_live_lower="")',
        '"This M has no interval, so the limits of F and E show only the error of Z."',
    ),
    *cautions(CATALOGUE["RECOMMENDED_M"].all_cautions, CELLS),
]
_RANGE_CHECKS: Sequence[Check] = [
    ("AND(ISNUMBER(top),NOT(ranged))", '"The fit range is empty. Check its first and last class."'),
    (
        f'IF(AND(first<>"",ranged),AND(start<peak,INDEX(height,start)<{RISING}*INDEX(height,peak)),FALSE)',
        '"The range starts before the peak, where the gear still misses fish, so Z runs low."',
    ),
    ("IF(COUNT(Z_poisson,Z_regression)=2,ABS(LN(Z_poisson/Z_regression))>LN(1.25),FALSE)", literal(DISAGREE)),
    ('counted="no"', '"The catch is not counts of fish, so methods and intervals that need counts are left out."'),
]
