"""The natural-mortality workbook: one stock by every method, and many stocks by the main ones."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from ...functions.catalogue import CATALOGUE
from ...functions.definitions import literal
from ...functions.m_methods import METHODS, SECTIONS, Method
from ..sheets.layout import (
    ABOVE_ZERO,
    ANY_NUMBER,
    FRACTION,
    NOT_NEGATIVE,
    ROWS,
    TOP,
    Area,
    Book,
    Chart,
    Column,
    Formula,
    Input,
    Series,
    Sheet,
    Step,
)
from . import fit_blocks, recommended_blocks, results, stock_summary
from .results import Result, Source, cautions, closed_form, first_warning

Stock = tuple[str, Mapping[str, Any]]
"""A name, and a life history by the catalogue's names."""

_INPUTS = {
    "L": Input("Linf", "L∞, total length", None, "unit above"),
    "K": Input("K", "K", None, "per year"),
    "T": Input("temp", "Mean water temperature", None, "°C", ANY_NUMBER),
    "tmax": Input("tmax", "Maximum age", None, "years"),
    "t50": Input("age_mature", "Age at 50% maturity", None, "years"),
    "W": Input("Winf", "W∞, live weight", None, "g"),
    "GSI": Input("gonad_index", "Gonadosomatic index", None, "fraction", FRACTION),
    "t0": Input("t_zero", "t0 (empty: 0, where a method allows)", None, "years", ANY_NUMBER),
    "b": Input("exponent", "Exponent of weight on length (empty: 3)", None),
    "length": Input("at_length", "A length, for M at that length", None, "cm"),
    "weight": Input("at_weight", "A wet weight", None, "g"),
    "dry": Input("at_dry_weight", "A dry weight", None, "g"),
    "age": Input("at_age", "An age", None, "years", NOT_NEGATIVE),
    "kJ": Input("body_energy", "Maximum body mass of an invertebrate", None, "kJ"),
}
_CELLS = {name: each.name for name, each in _INPUTS.items()} | {"L": "Linf_cm"}
_IN_A_ROW = ("L", "K", "T", "tmax", "t50", "W", "GSI")
_MAIN = (
    *(
        "Pauly, length",
        "Pauly, weight",
        "Djabali, length",
        "Djabali, weight",
        "Srinath, form 2",
        "Xiao, fish",
        "Then, growth",
    ),
    *("Then, nonlinear", "Hamel–Cope", "Hoenig, fish", "Alagaraja, 1% survive", "Rikhter–Efanov", "Gunderson–Dygert"),
)
MAIN_METHODS = [next(method for method in METHODS if method.label == label) for label in _MAIN]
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
    book = Book("Natural mortality", rows_in_use=len(many) + 3)
    single = book.sheet("One stock", "Natural mortality of one stock", one[0], (40, 14, 11, 11, 17, 10, 11, 50))
    single.put(2, 0, source.columns, "note")
    _one_stock(single, one[1], unit)
    table = book.sheet("Many stocks", "Natural mortality of many stocks", source.subtitle, ())
    _many_stocks(table, many, source)
    compared = book.sheet(
        "Comparison",
        "The stocks compared",
        "From the Many stocks sheet. The columns on the right feed the charts.",
        (96,),
    )
    length = max(ROWS, len(many))
    compared.table([Column("measured_at", "Measured M", "@stock_M")], "COUNT(@stock_M,@picked)=2", length)
    compared.table([Column("growth_at", "K", "@stock_K")], "COUNT(@stock_K,@stock_recommended)=2", length)
    fit_blocks.points(compared, "measured", "measured_at", "picked", length)
    fit_blocks.points(compared, "growth", "growth_at", "stock_recommended", length)
    equal = fit_blocks.two_points(compared, "equal", ("0", "MAX(measured_at)"), "@x")._replace(label="equal")
    compared.chart(
        TOP,
        0,
        Chart(
            "Recommended M against K",
            "K (per year)",
            "M (per year)",
            [Series("stocks", "growth_px", "growth_py", "used")],
            size=(660, 320),
        ),
    )
    if any("M" in stock for _, stock in many):
        stocks = Series("stocks", "measured_px", "measured_py", "used")
        compared.chart(
            TOP + 17,
            0,
            Chart(
                "The chosen method against measured M",
                "Measured M (per year)",
                "Estimated M (per year)",
                [stocks, equal],
                size=(660, 320),
            ),
        )
    recommended_blocks.rules_sheet(book)
    results.notes_sheet(book, source, _HOW_TO)
    book.sheets.insert(3, book.sheets.pop(1))  # the chart data go after the sheets that people read
    if open_on_many:
        book.sheets.insert(0, book.sheets.pop(1))
    return book


def _formula(method: Method, cells: dict[str, str], blank: str) -> str:
    filled = dict(cells)
    for each in method.function.arguments:
        if each.kind == "number" and each.default is not None:
            default = literal(each.default)
            filled[each.name] = (
                f"IF(ISNUMBER({cells[each.name]}),{cells[each.name]},{default})" if each.name in cells else default
            )
    return closed_form(method.function, method.equation, method.needs, filled, blank)


def _arguments(method: Method, cells: Mapping[str, str]) -> str:
    chosen = {name: '""' if value is None else literal(value) for name, value in method.variant.items()}
    unneeded = {each.name for each in method.function.arguments if each.default is None} - set(method.needs)
    texts = [
        chosen.get(each.name, '""' if each.name in unneeded else cells.get(each.name, '""'))
        for each in method.function.arguments
    ]
    return re.sub(r'(,"")+$', "", ",".join(texts))


def _one_stock(sheet: Sheet, stock: Mapping[str, Any], unit: str | None) -> None:
    sheet.inputs(
        "What is known",
        [
            stock_summary.unit_input(unit),
            *(each._replace(value=stock.get(name)) for name, each in _INPUTS.items()),
            *recommended_blocks.inputs(stock),
        ],
    )
    steps = [
        Step("Linf_cm", "L∞ in cm", stock_summary.in_cm("Linf")),
        *recommended_blocks.STEPS,
    ]
    sheet.steps("Working", steps)
    ratio = Result(
        "M_over_K",
        "M/K, mostly 1.5 to 2.5",
        'IF(AND(ISNUMBER(M_recommended),N(K)>0),M_recommended/K,"needs K")',
        "M_K_RATIO",
        "M_recommended,K",
    )
    longevity = Result(
        "longevity", "Longevity from K, in years", 'IF(N(K)>0,-LN(1-0.95)/K,"needs K")', "PAULY_TMAX", "K"
    )
    results.results(sheet, "M, per year", [recommended_blocks.RESULT, ratio, longevity])
    checks = [
        results.input_check(*(each.name for each in _INPUTS.values())),
        (
            'AND(ISNUMBER(Linf),Linf_cm="")',
            '"Choose the unit of length: the methods that need L∞ in cm are waiting for it."',
        ),
        ('AND(ISNUMBER(M_recommended),log_sd="")', '"From the age at maturity alone, M has no calibrated interval."'),
        recommended_blocks.UNKNOWN_FAMILY,
        *cautions(CATALOGUE["RECOMMENDED_M"].all_cautions, _CELLS),
    ]
    sheet.line([Formula(recommended_blocks.ASSUMED_TMAX)], "note")
    sheet.line([Formula(first_warning(checks))], "warning")

    sheet.widths |= {8: 44}
    sheet.heading("Every method", "M", "Surviving to tmax", "M/K", "Add-in", "Check", "Your value", "", "")
    sheet.put(sheet.row - 1, 7, "Verdict on your value, or warning", "heading indented")
    sheet.put(sheet.row - 1, 8, "Equation", "heading left")
    sheet.heights[sheet.row - 1] = 32
    shown = []
    for title, methods in SECTIONS.items():
        sheet.line([title, *[None] * 8], "section")
        for method in methods:
            name = "M_" + "_".join(re.findall(r"[a-z0-9]+", method.label.lower()))
            sheet.put(sheet.row, 0, method.label, "label")
            sheet.put(sheet.row, 1, Formula(_formula(method, _CELLS, "needs inputs")), "result", "0.000", name)
            sheet.put(
                sheet.row, 2, Formula(f'IF(AND(ISNUMBER({name}),N(tmax)>0),EXP(-{name}*tmax),"")'), "limit", "0.00%"
            )
            sheet.put(sheet.row, 3, Formula(f'IF(AND(ISNUMBER({name}),N(K)>0),{name}/K,"")'), "limit", "0.00")
            warning = f'IF(ISNUMBER({name}),{first_warning(cautions(method.function.all_cautions, _CELLS))},"")'
            results.cross_check(
                sheet, 4, Result(name, "", "", method.name, _arguments(method, _CELLS)), warning, "wrapped remark"
            )
            text = method.equation.text
            sheet.put(sheet.row, 8, text if len(text) < 75 else "see the function reference", "equation")
            shown += [(method.label, name)] * (method.label in _MAIN)
            sheet.row += 1

    bars = sheet.book.sheet(
        "Chart data",
        "Chart data",
        "The main methods for the one stock. A method with no value is drawn as 0.",
        (30, 13, 40),
    )
    bars.heading("Method", "M")
    for label, name in reversed([("Recommended", "M_recommended"), *shown]):
        bars.put(bars.row, 0, label, "label")
        bars.put(bars.row, 1, Formula(f"N({name})"), "limit", "0.000")
        bars.row += 1
    for column, name in enumerate(("bar_method", "bar_M")):
        sheet.book.define(name, Area(bars.name, TOP + 1, column, len(shown) + 1))
    sheet.chart(
        TOP,
        4,
        Chart(
            "M by the main methods", "M (per year)", "", [Series("M", "bar_method", "bar_M", "bars")], "bar", (630, 385)
        ),
    )


def _many_stocks(sheet: Sheet, stocks: Sequence[Stock], source: Source) -> None:
    methods = MAIN_METHODS
    cells = {name: f"@stock_{name}" for name in _IN_A_ROW} | {"L": "@stock_cm"}
    length = max(ROWS, len(stocks))
    sheet.text(source.columns, "note", 220)
    for text in source.warnings[:6]:
        sheet.text(text, "warning", 220)
    sheet.put(sheet.row, 0, "Method to cross-check, at the right of the table", "label")
    sheet.put(
        sheet.row,
        1,
        _MAIN[2] if all(13 <= each.get("T", 0) <= 19.5 for _, each in stocks) else _MAIN[0],
        "input text",
        name="chosen",
    )
    sheet.rules.append((Area(sheet.name, sheet.row, 1), {"validate": "list", "source": "=method_names"}))
    top = sheet.row + 2
    sheet.freeze = (top + 1, 1)

    headings = {
        "L": "L∞",
        "K": "K (per year)",
        "T": "Water (°C)",
        "tmax": "Max. age (years)",
        "t50": "Age mature (years)",
        "W": "W∞ (g)",
        "GSI": "GSI",
        "M": "Measured M",
    }
    inputs = [Column("stock_name", "Stock", [name for name, _ in stocks], "@", 50, style="input text")]
    for name, heading in headings.items():
        rule = _INPUTS[name].rule if name in _INPUTS else ABOVE_ZERO
        inputs.append(
            Column(
                f"stock_{name}",
                heading,
                [stock.get(name) for _, stock in stocks],
                "General",
                16 if name == "L" else 10,
                rule,
            )
        )
    families = [stock.get("family") for _, stock in stocks]
    inputs.append(Column("stock_family", "Family", families, "@", 16, style="input text"))
    m = recommended_blocks.m(cells, "@stock_rule", "@stock_row")
    estimates = [
        Column("stock_cm", "L∞ in cm", stock_summary.in_cm("@stock_L"), "General", 9),
        Column("stock_row", "Family's row", recommended_blocks.family_row("@stock_family"), "0", 9),
        Column("stock_rule", "Rule for M", recommended_blocks.rule(cells, "@stock_row"), "0", 7),
        Column("stock_sd", "SD of ln M", recommended_blocks.log_sd("@stock_rule"), "0.00", 8),
        Column("stock_recommended", "Recommended M", m, width=15, style="result"),
        *(
            Column(
                f"stock_{end}", heading, f'IFERROR(@stock_recommended*EXP({sign}NORMSINV(0.975)*@stock_sd),"")', width=8
            )
            for end, heading, sign in (("lower", "95% from", "-"), ("upper", "to", ""))
        ),
        *(Column(f"stock_method_{i}", method.label, _formula(method, cells, "")) for i, method in enumerate(methods)),
    ]
    numbers = ",".join(f"@stock_{name}" for name in headings)
    checks = [
        (f"COUNTA({numbers})>COUNT({numbers})", '"An input is not a number."'),
        ("MIN(@stock_L,@stock_K,@stock_tmax,@stock_t50,@stock_W,1)<=0", '"An input is zero or negative."'),
        ('AND(ISNUMBER(@stock_L),@stock_cm="")', '"Choose the unit of L∞ on the One stock sheet."'),
        ('AND(@stock_family<>"",@stock_row="")', recommended_blocks.UNKNOWN_FAMILY[1]),
        *cautions(CATALOGUE["PAULY_M"].all_cautions + CATALOGUE["RECOMMENDED_M"].all_cautions, cells),
    ]
    pick = "CHOOSE(MATCH(chosen,method_names,0),{})"
    calls = pick.format(",".join(f"{each.name}({_arguments(each, cells)})" for each in methods))
    diagnoses = pick.format(
        ",".join(f'XLMORT_CHECK(@stock_mine,"{each.name}",{_arguments(each, cells)})' for each in methods)
    )
    cross_check = [
        Column(
            "picked",
            "Chosen method",
            pick.format(",".join(f"@stock_method_{i}" for i in range(len(methods)))),
            style="result",
        ),
        Column("stock_add_in", "Add-in", results.add_in(calls, "@picked"), width=17, style="add-in"),
        Column("stock_check", "Check", results.agreement("@picked", "@stock_add_in"), width=9),
        Column("stock_mine", "Your value", [], "General"),
        Column(
            "stock_verdict",
            "Verdict, or warning",
            results.verdict("@stock_mine", "@picked", diagnoses, first_warning(checks)),
            width=58,
            style="remark",
        ),
    ]
    sheet.table(inputs + estimates + cross_check, length=length, top=top)
    sheet.book.watch_below("below_table", "stock_name", len(inputs))
    too_long = 'IF(COUNTA(below_table)>0,"The table runs past its yellow rows, and the rest have no estimates.","")'
    sheet.put(top - 1, 0, Formula(too_long), "warning")
    first_method = sheet.book.names["stock_method_0"]
    sheet.book.define("method_names", Area(sheet.name, top, first_method.column, 1, len(methods)))
    for i, method in enumerate(methods):
        area = sheet.book.names[f"stock_method_{i}"]
        own = {
            name: xl_rowcol_to_cell(area.row, sheet.book.names[cell[1:]].column, col_abs=True)
            for name, cell in cells.items()
        }
        if outside := [condition for condition, _ in cautions(method.function.cautions, own)]:
            sheet.highlights.append(
                (area, f"AND(ISNUMBER({xl_rowcol_to_cell(area.row, area.column)}),OR({','.join(outside)}))", "slight")
            )
    sheet.put(
        top - 2, first_method.column, "A shaded M comes from inputs outside the data behind that equation.", "note"
    )
