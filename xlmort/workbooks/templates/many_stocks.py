"""The natural-mortality workbook's table of many stocks, each by the main methods."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...functions.catalogue import CATALOGUE
from ...functions.definitions import literal
from ...functions.m_methods import METHODS, Method
from ..sheets.layout import ABOVE_ZERO, ROWS, TOP, Area, Chart, Column, Formula, Rule, Series, Sheet, has
from . import cross_checks, fit_blocks, recommended_blocks
from .frame import Frame
from .results import NORMAL_95, cautions, closed_form

Stock = tuple[str, Mapping[str, Any]]
"""A name, and a life history by the catalogue's names."""

_MAIN = (
    *("Pauly, length", "Pauly, weight", "Djabali, length", "Djabali, weight", "Srinath, form 2", "Xiao, fish"),
    *("Then, growth", "Then, nonlinear", "Hamel–Cope", "Hoenig, fish", "Alagaraja, 1% survive", "Rikhter–Efanov"),
    "Gunderson–Dygert",
)
MAIN_METHODS = [next(method for method in METHODS if method.label == label) for label in _MAIN]
_HEADINGS = {
    **{"L": "L∞", "K": "K (per year)", "T": "Water (°C)", "tmax": "Max. age (years)", "t50": "Age mature (years)"},
    **{"W": "W∞ (g)", "GSI": "GSI", "M": "Measured M"},
}
_CELLS = {name: f"@stock_{name}" for name in _HEADINGS if name != "M"} | {"L": "@stock_cm"}


def formula_of(method: Method, cells: Mapping[str, str], blank: str) -> str:
    filled, equation = dict(cells), method.equation
    for each in method.function.arguments:
        if each.kind == "number" and each.default is not None:
            default, cell = literal(each.default), cells.get(each.name)
            filled[each.name] = (
                default if not cell else f"N({cell})" if default == "0" else f"IF(ISNUMBER({cell}),{cell},{default})"
            )
            if cell:
                equation = equation._replace(
                    requires=(*equation.requires, f'OR({each.name}_cell="",{has(f"{each.name}_cell")})')
                )
                filled[f"{each.name}_cell"] = cell
    return closed_form(method.function, equation, method.needs, filled, blank)


def arguments_of(method: Method, cells: Mapping[str, str]) -> list[str]:
    chosen = {name: '""' if value is None else literal(value) for name, value in method.variant.items()}
    unneeded = {each.name for each in method.function.arguments if each.default is None} - set(method.needs)
    texts = [
        chosen.get(each.name, '""' if each.name in unneeded else cells.get(each.name, '""'))
        for each in method.function.arguments
    ]
    while texts[-1] == '""':
        texts.pop()
    return texts


class ManyStocks:
    def __init__(self, frame: Frame, stocks: Sequence[Stock], rules: Mapping[str, Rule | None]) -> None:
        self.book, self.stocks, self.length, source = frame.book, stocks, max(ROWS, len(stocks)), frame.source
        sheet = frame.sheet(
            "Many stocks", "Natural mortality of many stocks", "Paste one stock in each row." * source.example, ()
        )
        sheet.text(source.columns, "note", 195)
        for text in source.warnings[:6]:
            sheet.text(text, "warning", 195)
        self.top = top = sheet.row + (sheet.row > TOP)
        inputs = [
            Column(
                "stock_name",
                "Stock",
                [name for name, _ in stocks],
                "@",
                22 if source.example else 40,
                style="input text",
            )
        ]
        for name, heading in _HEADINGS.items():
            values = [stock.get(name) for _, stock in stocks]
            inputs.append(
                Column(
                    f"stock_{name}", heading, values, "General", 10 if name == "M" else 8, rules.get(name, ABOVE_ZERO)
                )
            )
        inputs.append(
            Column("stock_family", "Family", [stock.get("family") for _, stock in stocks], "@", 12, style="input text")
        )
        limits = (("lower", "95% from", "-"), ("upper", "to", ""))
        estimates = [
            Column(
                "stock_recommended",
                "Recommended M",
                recommended_blocks.m(_CELLS, p="@stock_"),
                width=15,
                style="result",
            ),
            *(
                Column(
                    f"stock_{end}",
                    heading,
                    f"@stock_recommended*EXP({sign}{NORMAL_95}*@stock_log_sd)",
                    width=8,
                    gate=has("@stock_log_sd"),
                )
                for end, heading, sign in limits
            ),
            *(
                Column(f"stock_method_{i}", method.label, formula_of(method, _CELLS, ""))
                for i, method in enumerate(MAIN_METHODS)
            ),
            Column("stock_warning", "Warning", self._working(), width=70, style="row warning"),
        ]
        shown = Column("stock_shown", "Results for", '@stock_name&""', "General", 30, style="remark")
        estimates.insert(0 if source.example else len(estimates), shown)
        sheet.table(inputs + estimates, length=self.length, top=top)
        sheet.freeze = (top + 1, 1)
        self.book.watch_below("below_table", "stock_name", len(inputs))
        too_long = (
            'IF(COUNTA(below_table)>0,"The table runs past its yellow rows, and the rest have no estimates. ","")'
        )
        flagged = 'IF(SUMPRODUCT(--(stock_warning<>""))>0,"Some stocks have a warning, at the right.","")'
        sheet.put(top - 1, 0, Formula(f"{too_long}&{flagged}"), "warning")
        first = self.book.names["stock_method_0"]
        self.book.define("method_names", Area(sheet.name, top, first.column, 1, len(MAIN_METHODS)))
        for i, method in enumerate(MAIN_METHODS):
            if outside := [condition for condition, _ in cautions(method.function.cautions, _CELLS)]:
                shaded = f"AND(ISNUMBER(@stock_method_{i}),OR({','.join(outside)}))"
                sheet.highlights.append((self.book.names[f"stock_method_{i}"], shaded, "slight"))
        sheet.put(top - 1, first.column, "A shaded M comes from inputs outside the data behind that equation.", "note")
        self._comparison()

    def _working(self) -> str:
        """Returns a formula for each stock's warnings."""
        sheet = self.book.sheet(
            "Stocks, working", "The recommended M of each stock, and its warnings", "Row for row with Many stocks.", ()
        )
        steps = recommended_blocks.working(_CELLS, "@stock_family", "@stock_")
        numbers = ",".join(f"@typed_stock_{name}" for name in _HEADINGS)
        checks = [
            (f"COUNTA({numbers})>COUNT({numbers})", '"An input is not a number."'),
            ("MIN(@stock_L,@stock_K,@stock_tmax,@stock_t50,@stock_W,1)<=0", '"An input is zero or negative."'),
            ('AND(ISNUMBER(@stock_L),@stock_cm="")', '"Choose the unit of L∞ on the One stock sheet."'),
            ('AND(@stock_family<>"",@stock_family_row="")', recommended_blocks.UNKNOWN_FAMILY[1]),
            *cautions(CATALOGUE["PAULY_M"].all_cautions + CATALOGUE["RECOMMENDED_M"].all_cautions, _CELLS),
        ]
        sheet.table(
            [
                Column("stock_cm", "L∞ in cm", "@stock_L*unit_cm", "General", gate=has("@stock_L", "unit_cm")),
                *(
                    Column(
                        each.name,
                        each.label,
                        each.formula,
                        each.number_format,
                        13,
                        gate=each.gate,
                        equation="as on the sheet Working",
                    )
                    for each in steps
                ),
                *(
                    Column(
                        f"fault_{i}",
                        f"Warning {i}",
                        f'{text[:-1]} "',
                        "General",
                        gate=condition,
                        equation="its text, while it holds",
                    )
                    for i, (condition, text) in enumerate(checks, 1)
                ),
            ],
            length=self.length,
            top=self.top,
        )
        return "&".join(f"@fault_{i}" for i in range(1, len(checks) + 1))

    def _comparison(self) -> None:
        sheet = self.book.sheet(
            "Comparison",
            "The stocks compared",
            "From the Many stocks sheet. The method is chosen on Cross-check.",
            (80, 80),
            "reference",
        )
        plots = self.book.sheet(
            "Stocks, charts", "Chart data for the Comparison", "A row with no point repeats another.", (22, 10, 2)
        )
        for p, heading, x, y in (
            ("measured", "Measured M", "stock_M", "picked"),
            ("growth", "K", "stock_K", "stock_recommended"),
        ):
            if y == "picked":
                pick = ",".join(f"@stock_method_{i}" for i in range(len(MAIN_METHODS)))
                plots.table(
                    [Column(y, "By the chosen method", f"CHOOSE(method_number,{pick})", equation="its M")],
                    "",
                    self.length,
                    top=self.top,
                )
            plots.table([Column(f"{p}_at", heading, f"@{x}")], has(f"@{x}", f"@{y}"), self.length, top=self.top)
            fit_blocks.points(plots, p, f"{p}_at", y, self.length, top=self.top)
        equal = fit_blocks.two_points(plots, "equal", ("0", "MAX(measured_at)"), "@x")._replace(label="equal")
        stocks = Series("stocks", "growth_px", "growth_py", "used")
        sheet.chart(TOP, 0, Chart("Recommended M against K", "K (per year)", "M (per year)", [stocks], size=(555, 360)))
        series = [Series("stocks", "measured_px", "measured_py", "used"), equal]
        sheet.chart(
            TOP,
            1,
            Chart(
                "The chosen method against measured M",
                "Measured M (per year)",
                "Estimated M (per year)",
                series,
                size=(555, 360),
            ),
        )

    def cross_check(self, sheet: Sheet) -> None:
        """One method for every stock. Its inputs are gathered first, which keeps each call short."""
        mediterranean = all(13 <= each.get("T", 0) <= 19.5 for _, each in self.stocks)
        sheet.put(sheet.row, 0, "The method to cross-check for many stocks", "label")
        sheet.put(sheet.row, 1, _MAIN[2 * mediterranean], "input text", name="chosen")
        sheet.rules.append((self.book.names["chosen"], {"validate": "list", "source": "=method_names"}))
        number = "MATCH(chosen,method_names,0)"
        sheet.put(sheet.row, 6, Formula(f"IF(ISNUMBER({number}),{number},1)"), "add-in", name="method_number")
        functions = ",".join(f'"{each.name}"' for each in MAIN_METHODS)
        sheet.put(sheet.row, 7, Formula(f"CHOOSE(method_number,{functions})"), "note", name="method_function")
        arguments = [arguments_of(each, _CELLS) for each in MAIN_METHODS]
        slots = ["@one", "@two", "@three"]
        gathered = [
            Column(
                slot[1:],
                f"Input {i + 1}",
                f"CHOOSE(method_number,{','.join([*each, *['0'] * 2][i] for each in arguments)})",
                "General",
                style="add-in",
                gate='@picked<>""',
            )
            for i, slot in enumerate(slots)
        ]
        calls = ",".join(
            f"{method.name}({','.join(slots[: len(each)])})"
            for method, each in zip(MAIN_METHODS, arguments, strict=True)
        )
        checks = ",".join(f"XLMORT_CHECK(@stock_mine,method_function,{','.join(slots[:n])})" for n in (1, 2, 3))
        count = f"CHOOSE(method_number,{','.join(str(len(each)) for each in arguments)})"
        rounding = cross_checks.by_hand("stock_", *(each.name for each in MAIN_METHODS))
        columns = cross_checks.compared(
            "stock_", "@picked", f"CHOOSE(method_number,{calls})", f"CHOOSE({count},{checks})", rounding
        )
        names = Column("", "Each stock, by that method", "@stock_shown", style="label")
        cross_checks.add_table(sheet, "stock_", [names, *columns, *gathered], self.length, sheet.row + 1)
