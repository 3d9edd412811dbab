"""A workbook as a description: sheets of inputs, steps, tables and charts, joined by names.

A formula uses names, which become the workbook's defined names. A table's column name stands for its whole range;
`@name` is its cell in the same row, `@name[-1]` and `@name[+1]` those above and below, and `ROWNUMBER` counts from 1.
`typed_name` is an input's own yellow cell, even where an example stands in for it.
"""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from ...functions.catalogue import CATALOGUE

ROWS = 300
"""The length of a long table."""
TOP = 3
"""The first row under a sheet's title, counted from 0."""


_HEADING_OVER = dict.fromkeys(["input text", "label"], "heading left") | dict.fromkeys(
    ["remark", "row warning"], "heading indented"
)


class Formula(str):
    """Only this is ever written as a formula. Any other text stays text, whatever it begins with."""


class Run(NamedTuple):
    """Cells down one column: values, or one formula repeated."""

    row: int
    column: int
    content: Formula | Sequence[Any]
    length: int
    style: str
    number_format: str = ""
    down: int = 0
    """How far down its table the run starts."""


class Area(NamedTuple):
    sheet: str
    row: int
    column: int
    length: int = 1
    width: int = 1

    @property
    def address(self) -> str:
        corners = [(self.column, self.row + 1), (self.column + self.width - 1, self.row + self.length)]
        cells = dict.fromkeys(f"${xl_col_to_name(column)}${row}" for column, row in corners)
        return f"{quote_sheetname(self.sheet)}!{':'.join(cells)}"


Rule = dict[str, Any]
"""XlsxWriter's description of what a cell may hold."""
ABOVE_ZERO: Rule = {"validate": "decimal", "criteria": ">", "value": 0, "error_message": "Type a number above 0."}
NOT_NEGATIVE: Rule = {"validate": "decimal", "criteria": ">=", "value": 0, "error_message": "Type a number, 0 or more."}
ANY_NUMBER: Rule = {"validate": "decimal", "criteria": ">", "value": -273, "error_message": "Type a number."}
FRACTION: Rule = {
    "validate": "decimal",
    "criteria": "between",
    "minimum": 0,
    "maximum": 1,
    "error_message": "Type a fraction.",
}


def one_of(*options: str) -> Rule:
    return {"validate": "list", "source": list(options)}


class Input(NamedTuple):
    name: str
    label: str
    value: Any
    unit: str = ""
    rule: Rule | None = ABOVE_ZERO
    setting: bool = False
    """It says how to calculate, and is no datum. So it holds for the example too."""


class Step(NamedTuple):
    name: str
    label: str
    formula: str
    number_format: str = "General"
    gate: str = ""
    """In place of its block's."""


class Column(NamedTuple):
    """A formula for every row, or a value or a `Formula` for each."""

    name: str
    heading: str
    content: str | Sequence[Any]
    number_format: str = "0.000"
    width: float = 11
    rule: Rule | None = None
    style: str = ""
    gate: str = ""
    """In place of its table's."""
    equation: str = ""
    """What stands above it, where the formula itself would not do."""
    setting: bool = False


class Entry(NamedTuple):
    """Yellow cells that hold a datum."""

    name: str
    label: str
    sheet: "Sheet"
    run: int


class Series(NamedTuple):
    label: str
    x: str
    y: str
    look: str
    """One of the looks in `styles.SERIES`."""
    errors: tuple[str, str] | None = None
    """The names of the distances up and down to the limits."""
    on_top: bool = False
    thickness: float = 0
    """Of its line, in points, where that is not the look's own."""


class Chart(NamedTuple):
    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    kind: str = "scatter"
    size: tuple[int, int] = (500, 300)
    y_max: float | None = None
    """LibreOffice leaves error bars out when it scales an axis."""
    x_axis: Mapping[str, Any] = {}
    y_axis: Mapping[str, Any] = {}
    """More of XlsxWriter's options."""


def guarded(formula: str, gate: str) -> Formula:
    """A step that stays empty until `gate` holds. Past that, an error shows."""
    return Formula(f'IF({gate},{formula},"")' if gate not in ("", "TRUE") else formula)


def has(*names: str) -> str:
    """A gate: each of these is a number."""
    return f"COUNT({','.join(names)})={len(names)}" if names[1:] else f"ISNUMBER({names[0]})"


def when(name: str, heading: str, condition: str, equation: str = "") -> Column:
    """A condition in a column of its own, which other columns take as their gate."""
    return Column(name, heading, f"IF({condition},1,0)", '"yes";;', 9, gate="TRUE", equation=equation or condition)


def in_words(formula: str) -> str:
    """A formula as it is written above its column."""
    changes = {"@": "", "[-1]": " above", "[+1]": " below", "ROWNUMBER": "row", '<>""': " is filled", '""': "nothing"}
    for old, new in changes.items():
        formula = formula.replace(old, new)
    signs = {"*": " × ", "-": " − ", ",": ", ", "<=": " ≤ ", ">=": " ≥ ", "<>": " ≠ "}
    return re.sub(r"<=|>=|<>|(?<=[\w)])[-+*/=<>]|,", lambda sign: signs.get(sign[0], f" {sign[0]} "), formula)


Tab = Literal["user", "reference", "working", "group"]
"""What a sheet is for, which gives its tab's colour and place."""


@dataclass
class Sheet:
    book: "Book"
    name: str
    widths: dict[int, float]
    tab: Tab = "working"
    row: int = TOP
    """Where the next block of inputs, steps or text goes."""
    runs: list[Run] = field(default_factory=list)
    rules: list[tuple[Area, Rule]] = field(default_factory=list)
    highlights: list[tuple[Area, str, str]] = field(default_factory=list)
    """An area, a condition in terms of its first cell, and a style."""
    charts: list[tuple[int, int, Chart]] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)
    freeze: tuple[int, int] = (0, 0)
    last_printed_row: int = 0
    printed_columns: int = 1000

    def put(
        self, row: int, column: int, value: Any, style: str = "cell", number_format: str = "", name: str = ""
    ) -> None:
        self.runs.append(Run(row, column, value if isinstance(value, Formula) else [value], 1, style, number_format))
        self.book.define(name, Area(self.name, row, column))

    def put_column(self, column: int, values: Sequence[Any], style: str, number_format: str = "") -> None:
        self.runs.append(Run(self.row, column, values, len(values), style, number_format))

    def line(self, values: Iterable[Any], style: str = "cell") -> None:
        for column, value in enumerate(values):
            self.put(self.row, column, value, style)
        self.row += 1

    def heading(self, *labels: str) -> None:
        self.row += self.row > TOP
        for column, label in enumerate(labels):
            self.put(self.row, column, label, "heading" if column else "heading left")
        self.row += 1

    def text(self, text: str, style: str = "text", width: int = 135) -> None:
        for part in textwrap.wrap(text, width, subsequent_indent="    "):
            self.line([part], style)

    def inputs(self, title: str, inputs: Iterable[Input], row: int, left: int) -> int:
        """Labels, yellow cells and units from that place down. Returns the next row."""
        for i, text in enumerate((title, "", "")):
            self.put(row, left + i, text, "section")
        for each in inputs:
            row += 1
            self.put(row, left, each.label, "label")
            if not each.setting:
                self.book.entries.append(Entry(each.name, each.label, self, len(self.runs)))
            self.put(row, left + 1, each.value, "input", name=each.name)
            self.put(row, left + 2, each.unit, "unit")
            if each.rule:
                self.rules.append((Area(self.name, row, left + 1), each.rule))
        return row + 1

    def steps(self, title: str, steps: Iterable[Step], gate: str = "") -> None:
        """Each with its label, and the name by which other formulas know it."""
        self.heading(title, "")
        self.widths[2] = max(self.widths[2], 16)
        for step in steps:
            self.put(self.row, 2, step.name, "unit")
            self.put(self.row, 0, step.label, "label")
            self.put(self.row, 1, guarded(step.formula, step.gate or gate), "number", step.number_format, step.name)
            self.row += 1

    def table(
        self, columns: Iterable[Column], gate: str = "", length: int = ROWS, left: int | None = None, top: int = TOP
    ) -> None:
        """Columns side by side, by default to the right of whatever the sheet has so far."""
        left = max(self.widths, default=-1) + 1 if left is None else left
        for i, column in enumerate(columns, left):
            self.widths[i] = max(column.width, self.widths.get(i, 0))
            self._wrapped(top, i, column.heading, _HEADING_OVER.get(column.style, "heading"), 1, 15)
            area, look = Area(self.name, top + 1, i, length), column.number_format
            if isinstance(column.content, str):
                formula = guarded(column.content, column.gate or gate)
                self.runs.append(Run(top + 1, i, formula, length, column.style or "number", look))
                if self.tab == "working":
                    self._wrapped(
                        top - 1,
                        i,
                        f"{column.name} = {in_words(column.equation or column.content)}",
                        "equation",
                        1.35,
                        10.5,
                    )
            elif any(isinstance(each, Formula) for each in column.content):
                for down, each in enumerate(column.content):
                    content = each if isinstance(each, Formula) else [each]
                    self.runs.append(Run(top + 1 + down, i, content, 1, column.style or "number", look, down))
            else:
                if (column.style or "input").startswith("input") and not column.setting:
                    self.book.entries.append(Entry(column.name, column.heading, self, len(self.runs)))
                self.runs.append(Run(top + 1, i, column.content, length, column.style or "input", look))
            self.book.define(column.name, area)
            if column.rule:
                self.rules.append((area, column.rule))
        if top == TOP and length > 40:
            self.freeze = (TOP + 1, self.freeze[1])
        self.last_printed_row = max(self.last_printed_row, top + self.book.in_use(length))

    def _wrapped(self, row: int, column: int, text: str, style: str, letters: float, points: float) -> None:
        """A cell whose row grows to hold it. `letters` of its type fit in one unit of width."""
        lines = len(textwrap.wrap(text, int(self.widths[column] * letters) - 1))
        self.heights[row] = max(self.heights.get(row, 15), points * lines + 3)
        self.put(row, column, text, style)

    def gap(self) -> None:
        self.widths[max(self.widths, default=-1) + 1] = 2

    def chart(self, row: int, column: int, chart: Chart) -> None:
        self.charts.append((row, column, chart))
        self.last_printed_row = max(self.last_printed_row, row + chart.size[1] // 20 + 1)


@dataclass
class Book:
    title: str
    rows_in_use: int = 0
    """The rows of data and a few more. Past them a long table only repeats itself, so is not calculated or printed."""
    sheets: list[Sheet] = field(default_factory=list)
    names: dict[str, Area] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    spans: dict[str, str] = field(default_factory=dict)
    """Each name for several inputs side by side, with the first of them."""
    _taken: set[str] = field(default_factory=lambda: set(map(str.lower, CATALOGUE)))

    def sheet(
        self, name: str, title: str, subtitle: str, widths: Sequence[float] = (44, 13, 2), tab: Tab = "working"
    ) -> Sheet:
        sheet = Sheet(self, name, dict(enumerate(widths)), tab)
        sheet.put(0, 0, title, "title")
        sheet.put(1, 0, subtitle, "note")
        self.sheets.append(sheet)
        return sheet

    def in_use(self, length: int) -> int:
        return min(length, self.rows_in_use) if length >= ROWS else length

    def watch_below(self, name: str, first_column: str, width: int) -> None:
        """Names the cells under a paste area, so that a table that is too long is noticed."""
        area = self.names[first_column]
        self.define(name, Area(area.sheet, area.row + area.length, area.column, ROWS, width))

    def span(self, name: str, first: str, **extent: int) -> None:
        self.spans[name] = first
        self.define(name, self.names[first]._replace(**extent))  # type: ignore[arg-type]

    def rename(self, old: str, new: str) -> None:
        next(sheet for sheet in self.sheets if sheet.name == old).name = new
        self.names = {
            name: area._replace(sheet=new) if area.sheet == old else area for name, area in self.names.items()
        }

    def define(self, name: str, area: Area) -> None:
        """A name that begins with chart_of_ serves only the charts, and is not written to the file."""
        if not name:
            return
        if name.lower() in self._taken or re.fullmatch(r"[A-Za-z]{1,3}\d+|[RrCc]\d*|[Rr]\d*[Cc]\d*", name):
            raise ValueError(f"{name} is taken, or is a cell address")
        self.names[name] = area
        self._taken.add(name.lower())
