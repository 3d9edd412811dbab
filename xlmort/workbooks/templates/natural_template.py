"""The natural-mortality workbook: one stock by every method, and many stocks by the main ones."""

import re
from collections.abc import Mapping, Sequence

from ...functions.catalogue import CATALOGUE
from ...functions.m_methods import SECTIONS
from ..sheets.layout import (
    ANY_NUMBER,
    FRACTION,
    NOT_NEGATIVE,
    TOP,
    Area,
    Book,
    Chart,
    Formula,
    Input,
    Run,
    Series,
    Sheet,
    Step,
    guarded,
    has,
)
from . import recommended_blocks, references, results, stock_summary
from .frame import Frame, Notes
from .many_stocks import MAIN_METHODS, ManyStocks, Stock, arguments_of, formula_of
from .results import Result, Source, cautions, rounded, sentence, with_limits

_INPUTS = {
    "L": Input("Linf", "L∞, total length", None, "(that unit)"),
    "K": Input("K", "K", None, "per year"),
    "T": Input("temp", "Mean water temperature", None, "°C", ANY_NUMBER),
    "tmax": Input("tmax", "Maximum age", None, "years"),
    "t50": Input("age_mature", "Age at 50% maturity", None, "years"),
    "W": Input("Winf", "W∞, live weight", None, "g"),
    "GSI": Input("gonad_index", "Gonadosomatic index", None, "(a fraction)", FRACTION),
    "t0": Input("t_zero", "t0 (empty: 0, if allowed)", None, "years", ANY_NUMBER),
    "b": Input("exponent", "Exponent of weight (empty: 3)", None),
    "length": Input("at_length", "A length", None, "cm"),
    "weight": Input("at_weight", "A wet weight", None, "g"),
    "dry": Input("at_dry_weight", "A dry weight", None, "g"),
    "age": Input("at_age", "An age", None, "years", NOT_NEGATIVE),
    "kJ": Input("body_energy", "An invertebrate's greatest mass", None, "kJ"),
}
_CELLS = {name: each.name for name, each in _INPUTS.items()} | {"L": "Linf_cm"}
_CHEN_WATANABE = (
    Step("late", "K × the years past the end of growth", "IF(t_zero<0,K*(at_age-t_zero)+LN(1-EXP(K*t_zero)),0)"),
    Step("growing", "The divisor while it grows", "1-EXP(-K*(at_age-t_zero))"),
    Step("ageing", "The divisor after that", "EXP(K*t_zero)+(1-EXP(K*t_zero))*late*(1-late/2)"),
    Step("divisor", "The one that applies", "IF(late>0,ageing,growing)"),
)
_IN_STEPS = {"CHEN_WATANABE_M": 'IF(N(divisor)>0,K/divisor,IF(COUNT(at_age,K,t_zero)=3,"no value","needs inputs"))'}
"""The equations that are too long for one cell."""
_BESIDE_M = (("EXP(-@each_M*tmax)", "tmax", "0.00%"), ("@each_M/K", "K", "0.00"))
_HOW_TO = (
    "One stock: type what you know. Each method gives M if it has its inputs, and warns outside the data behind it.",
    "Many stocks: paste one stock in each row. The unit of L∞, and the source of the maximum ages, are those "
    "chosen on the One stock sheet.",
    "The methods share their data and their errors, so their agreement proves little. Report the recommended M "
    "with its interval.",
)


def natural_workbook(
    one: Stock, many: Sequence[Stock], unit: str | None, source: Source, open_on_many: bool = False
) -> Book:
    about = one[0] if source.example else f"{source.subtitle} {one[0]}"
    frame = Frame("Natural mortality of one stock", source._replace(subtitle=about), len(many) + 3, "One stock")
    book = frame.book
    inputs = [each._replace(value=one[1].get(name)) for name, each in _INPUTS.items()]
    frame.inputs(
        {
            "What is known": [
                stock_summary.unit_input(unit),
                *inputs[:4],
                *recommended_blocks.inputs(one[1]),
                *inputs[4:],
            ]
        }
    )
    frame.source = source
    stocks = ManyStocks(frame, many, {name: each.rule for name, each in _INPUTS.items()})
    frame.source = source._replace(subtitle=about, notes=[*[source.subtitle] * source.example, *source.notes])
    working = book.sheet("Working", "The recommended M for the one stock", "By the best rule that the inputs allow.")
    working.steps("Working", [stock_summary.UNIT_IN_CM, stock_summary.LINF_IN_CM, *recommended_blocks.STEPS])
    working.steps(
        "Chen–Watanabe, at an age",
        _CHEN_WATANABE,
        "IF(COUNT(at_age,K,t_zero)=3,AND(K>0,at_age>=0,at_age>t_zero),FALSE)",
    )
    recommended_blocks.rules_sheet(book)

    ratio = 'IF(AND(ISNUMBER(M_recommended),N(K)>0),M_recommended/K,"needs K")'
    longevity = Result(
        "longevity", "Longevity from K, in years", 'IF(N(K)>0,-LN(1-0.95)/K,"needs K")', "PAULY_TMAX", "K"
    )
    rows = [
        recommended_blocks.RESULT,
        Result("M_over_K", "M/K, mostly 1.5 to 2.5", ratio, "M_K_RATIO", "M_recommended,K"),
        longevity,
    ]
    frame.results("M, per year", rows)
    names = _every_method(
        frame,
        frame.sheet("Every method", "M of the one stock, by every method", "", (32, 13, 10, 7, 48, 62)),
    )
    known, calibrated = has("M_recommended"), has("log_sd")
    died = [rounded(f"100*(1-EXP(-M_recommended{end}))", 0) for end in stock_summary.ENDS]
    frame.end_screen(
        _bars(book, names),
        [
            sentence(known, f"With no fishing, about {died[0]}% of these fish would die in a year."),
            sentence(
                calibrated,
                f"It could be {died[1]}% to {died[2]}%, since this M is predicted from other stocks, and not measured.",
            ),
        ],
        [Formula(recommended_blocks.ASSUMED_TMAX)],
    )
    frame.checks += [
        results.input_check(*(each.name for each in _INPUTS.values())),
        (
            'AND(ISNUMBER(Linf),Linf_cm="")',
            '"Choose the unit of length: the methods that need L∞ in cm are waiting for it."',
        ),
        ('AND(ISNUMBER(M_recommended),log_sd="")', '"From the age at maturity alone, M has no calibrated interval."'),
        recommended_blocks.UNKNOWN_FAMILY,
        *cautions(CATALOGUE["RECOMMENDED_M"].all_cautions, _CELLS),
    ]
    stocks.cross_check(frame.cross_check())
    methods = [
        sentence(known, f'Natural mortality was estimated "&{recommended_blocks.METHOD}&".'),
        sentence(calibrated, f"M was {with_limits('M_recommended')} per year."),
        sentence(f'AND({known},log_sd="")', f"M was {rounded('M_recommended')} per year."),
    ]
    frame.finish(Notes(_HOW_TO, methods, references.OF_M))
    if open_on_many:
        book.sheets.insert(0, book.sheets.pop(1))
    return book


def _every_method(frame: Frame, sheet: Sheet) -> dict[str, str]:
    """Returns the name of each method's cell, by its label."""
    ranges = frame.book.sheet(
        "Ranges", "Inputs outside the data behind an equation", "A row is empty while all is well.", (120,)
    )
    numbered: dict[results.Check, str] = {}
    names = {}
    sheet.heights[sheet.row] = 32
    sheet.heading("Method", "M", "Surviving to tmax", "M/K")
    for column, heading in ((4, "Warning"), (5, "Equation")):
        sheet.put(sheet.row - 1, column, heading, "heading indented")
    sheet.freeze = (TOP + 1, 0)
    for title, methods in SECTIONS.items():
        sheet.line([title, *[None] * 5], "section")
        for method in methods:
            name = names[method.label] = "M_" + "_".join(re.findall(r"[a-z0-9]+", method.label.lower()))
            sheet.put(sheet.row, 0, method.label, "label")
            sheet.put(
                sheet.row,
                1,
                Formula(_IN_STEPS.get(method.name) or formula_of(method, _CELLS, "needs inputs")),
                "result",
                "0.000",
                name,
            )
            for column, (formula, needs, look) in enumerate(_BESIDE_M, 2):
                beside = guarded(formula, f"AND({has('@each_M')},N({needs})>0)")
                sheet.runs.append(Run(sheet.row, column, beside, 1, "limit", look, sheet.row - TOP - 1))
            own = cautions(method.function.all_cautions, _CELLS)
            for check in (check for check in own if check not in numbered):
                numbered[check] = f"outside_{len(numbered) + 1}"
                ranges.put(ranges.row, 0, guarded(f'{check[1]}&" "', check[0]), "label", name=numbered[check])
                ranges.row += 1
            if own:
                sheet.put(
                    sheet.row, 4, guarded("&".join(numbered[check] for check in own), has(name)), "wrapped remark"
                )
            sheet.put(
                sheet.row,
                5,
                "see the sheet Working" if method.name in _IN_STEPS else method.equation.text,
                "wrapped remark",
            )
            frame.crossed.append(
                Result(name, f"M, {method.label}", "", method.name, ",".join(arguments_of(method, _CELLS)))
            )
            sheet.row += 1
    frame.book.define("each_M", Area(sheet.name, TOP + 1, 1, sheet.row - TOP - 1))
    return names


def _bars(book: Book, names: Mapping[str, str]) -> Chart:
    bars = book.sheet(
        "Chart data",
        "Chart data",
        "The main methods for the one stock. A method with no value is drawn as 0.",
        (30, 13, 40),
    )
    bars.heading("Method", "M")
    shown = [("Recommended", "M_recommended"), *((each.label, names[each.label]) for each in MAIN_METHODS)]
    for label, name in reversed(shown):
        bars.put(bars.row, 0, label, "label")
        bars.put(bars.row, 1, Formula(f"N({name})"), "limit", "0.000")
        bars.row += 1
    for column, name in enumerate(("bar_method", "bar_M")):
        book.define(name, Area(bars.name, TOP + 1, column, len(shown)))
    return Chart("M by the main methods", "M (per year)", "", [Series("M", "bar_method", "bar_M", "bars")], "bar")
