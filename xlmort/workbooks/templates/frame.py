"""What every template has: a first screen of results, inputs and a chart; live warnings; cross-checks; and notes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, get_args

from ... import __version__
from ...functions.catalogue import CATALOGUE
from ..sheets.example import settle_inputs
from ..sheets.layout import TOP, Area, Book, Chart, Formula, Input, Sheet, Tab, guarded, has
from .cross_checks import cross_check_sheet
from .results import Check, Result, Source

WIDTHS = (30, 12, 9, 8, 1, 27, 10, 14, 1, 56)
"""Results, inputs and a chart side by side, on a screen 1,366 pixels wide."""
INPUTS, CHART = 5, 9
WARNING_LINES = 6
_CHART_ROWS, _LINE = 15, 195
_COMMON = (
    "The first tabs are for you (green), then come some for reference (blue), and then the working (grey).",
    "Type only in the yellow cells, and paste with Paste Special > Values. The rest is protected against slips, with "
    "no password: Unprotect Sheet opens it. Before you paste a second table, clear the first with the Delete key.",
    "In the working, each column has its name and equation above it. In a formula, a column's name stands for its cell "
    "in the same row, and all_ before the name for the whole column.",
    "Results are plain formulas and need nothing installed. On the Cross-check sheet, each stands beside the same "
    "figure from the xlmort add-in. Type a value there that you worked out by hand. The verdict says whether it "
    "agrees, to the digits typed or allowing for hand rounding, and never across more than 5%. With the add-in, it "
    "names the likely slip.",
    "Long tables print only as far as the data that the workbook was made with; change the print area for more.",
)


class Notes(NamedTuple):
    how_to: Sequence[str]
    methods: Sequence[str]
    """A formula for each sentence of a paragraph of methods."""
    references: Sequence[str]


class Frame:
    def __init__(self, title: str, source: Source, rows_in_use: int, name: str = "Summary") -> None:
        self.book, self.source = Book(title, rows_in_use), source
        self.checks: list[Check] = []
        self.crossed: list[Result] = []
        self.front = self.sheet(name, title, "", WIDTHS)
        self.front.text(source.columns, "note", _LINE)
        self._top = self._below_inputs = self._below_charts = self.front.row

    def sheet(self, name: str, title: str, advice: str, widths: Sequence[float]) -> Sheet:
        """A sheet for the user, which says under its title whose data it shows."""
        subtitle: str = advice or self.source.subtitle
        if self.source.example:
            shown = "The example makes way as soon as you enter anything of your own."
            about = (
                "The yellow cells are empty, and the example's data are on the Example sheet." if advice else subtitle
            )
            subtitle = Formula(f'IF(example_shown,"{about} {shown}","{advice or "Your own data."}")')
        sheet = self.book.sheet(name, title, subtitle, widths, "user")
        sheet.highlights += [(Area(name, 1, 0), "example_shown", "example")] * self.source.example
        return sheet

    def inputs(self, groups: Mapping[str, Iterable[Input]]) -> None:
        for title, group in groups.items():
            self._below_inputs = self.front.inputs(title, group, self._below_inputs, INPUTS)

    def results(self, title: str, rows: Iterable[Result]) -> None:
        sheet = self.front
        sheet.row += sheet.row > self._top
        sheet.put(sheet.row, 0, title, "heading left")
        for column, heading in enumerate(("Result", "95% from", "to"), 1):
            sheet.put(sheet.row, column, heading, "heading")
        sheet.row += 1
        for result in rows:
            sheet.put(sheet.row, 0, result.label, "label")
            sheet.put(sheet.row, 1, Formula(result.formula), "result", result.number_format, result.name)
            for column, (end, limit) in enumerate((("lower", result.lower), ("upper", result.upper)), 2):
                if limit:
                    shown = guarded(limit, result.limits_need or has(result.name))
                    sheet.put(sheet.row, column, shown, "limit", result.number_format, f"{result.name}_{end}")
                elif column == 2 or not result.mark:
                    sheet.put(sheet.row, column, Formula(result.mark) if result.mark else None, "mark")
            self.crossed += [result] * bool(result.function)
            sheet.row += 1

    def end_screen(self, chart: Chart, meaning: Iterable[str], remarks: Iterable[str] = ()) -> None:
        """The main chart; then, across the sheet, a formula for each sentence on the results, and the warnings."""
        sheet = self.front
        rows = max(sheet.row, self._below_inputs, self._top + _CHART_ROWS) - self._top
        sheet.chart(self._top, CHART, chart._replace(size=(394, 20 * rows - 8)))
        sheet.row = self._top + rows
        for text in meaning:
            sheet.line([Formula(text)])
        sheet.line(["Warnings", *[""] * (len(WIDTHS) - 1)], "section")
        count = f"MAX(warning_number)+{len(self.source.warnings)}".removesuffix("+0")
        sheet.put(
            2, 0, Formula(f'IF({count}=0,"","Warnings: "&({count})&". Read them under the results.")'), "question"
        )
        for text in self.source.warnings:
            sheet.text(text, "warning", _LINE)
        sheet.highlights.append((Area(sheet.name, sheet.row, 0), f'A{sheet.row + 1}="None."', "good"))
        for i in range(1, WARNING_LINES + 1):
            otherwise = '"None."' if i == 1 and not self.source.warnings else '""'
            shown = f"IF(MAX(warning_number)>={i},INDEX(warning_text,MATCH({i},warning_number,0)),{otherwise})"
            more = f'IF(MAX(warning_number)>{i},"There are more on the Checks sheet.",{shown})'
            sheet.line([Formula(more if i == WARNING_LINES else shown)], "warning")
        for text in remarks:
            sheet.line([text], "note") if isinstance(text, Formula) else sheet.text(text, "note", _LINE)
        self._below_charts = sheet.row + 1

    def charts(self, charts: Sequence[Chart]) -> None:
        """Two abreast, under the inputs and the main chart."""
        for i, chart in enumerate(charts):
            column, width = ((INPUTS, 374), (CHART, 394))[i % 2]
            self.front.chart(self._below_charts + i // 2 * _CHART_ROWS, column, chart._replace(size=(width, 292)))

    def cross_check(self) -> Sheet:
        return cross_check_sheet(self.book, self.crossed)

    def finish(self, notes: Notes) -> Book:
        book = self.book
        if "add_in_loaded" not in book.names:
            self.cross_check()
        _notes_sheet(book, self.source, notes)
        scanned = [sheet for sheet in book.sheets[1:] if sheet.name not in ("Notes", "Wording")]
        _checks_sheet(book, [*_errors(book, scanned), *self.checks])
        settle_inputs(book, " ".join([self.source.subtitle, *self.source.notes]) if self.source.example else None)
        _contents(book)
        in_order(book)
        return book


def _contents(book: Book) -> None:
    """A tab that parts the working from the rest, since LibreOffice drops the colour of a protected sheet's tab."""
    working = [sheet for sheet in book.sheets if sheet.tab == "working"]
    sheet = book.sheet(
        "The working →", "The working", "The sheets from here on calculate. There is nothing to type on them.", (24, 80)
    )
    book.sheets.insert(1, book.sheets.pop())
    sheet.line(["Sheet", "What it does"], "heading left")
    for each in working:
        sheet.line([each.name, each.runs[0].content[0]], "label")


def in_order(book: Book) -> None:
    book.sheets.sort(key=lambda sheet: get_args(Tab).index(sheet.tab))


def _errors(book: Book, sheets: Sequence[Sheet]) -> Iterable[Check]:
    for number, sheet in enumerate(sheets):
        if runs := [run for run in sheet.runs if isinstance(run.content, Formula)]:
            rows, columns = max(run.row + run.length for run in runs), max(run.column for run in runs) + 1
            book.define(f"cells_of_{number}", Area(sheet.name, TOP, 0, rows - TOP, columns))
            text = f'"A formula on the sheet {sheet.name} gives an error. Look there before you use any result."'
            yield f"SUMPRODUCT(--ISERROR(cells_of_{number}))>0", text


def _checks_sheet(book: Book, checks: Sequence[Check]) -> None:
    sheet = book.sheet("Checks", "Checks", "One row for each thing that can go wrong.", (9, 9, 125))
    sheet.line(["Wrong?", "Number", "Warning"], "heading left")
    top = sheet.row
    for row, (condition, text) in enumerate(checks, top + 1):
        number = f'IF(ISERROR(A{row}),"",IF(A{row},COUNT(B${top}:B{row - 1})+1,""))'
        sheet.line([Formula(condition), Formula(number), guarded(text, f'B{row}<>""')], "label")
    # A check that fails itself must not pass for one that found nothing.
    row = sheet.row + 1
    failed = f"SUMPRODUCT(--ISERROR(A{top + 1}:A{row - 1}))>0"
    text = '"A check on the Checks sheet gives an error. Look at the inputs."'
    sheet.line([Formula(failed), guarded(f"COUNT(B${top}:B{row - 1})+1", f"A{row}"), guarded(text, f"A{row}")], "label")
    for column, name in enumerate(("warning_number", "warning_text"), 1):
        book.define(name, Area(sheet.name, top, column, len(checks) + 1))


def _notes_sheet(book: Book, source: Source, notes: Notes) -> None:
    formulas = " ".join(run.content for sheet in book.sheets for run in sheet.runs if isinstance(run.content, Formula))
    functions = CATALOGUE.keys() & re.findall(r"(\w+)\(", formulas)
    wording = book.sheet("Wording", "The paragraph of methods", "Sentence by sentence, for the Notes sheet.", (170,))
    parts = [f"methods_{i}" for i in range(len(notes.methods))]
    for name, formula in zip(parts, notes.methods, strict=True):
        wording.heights[wording.row] = 32
        wording.put(wording.row, 0, Formula(formula), "paragraph", name=name)
        wording.row += 1

    sheet = book.sheet("Notes", "Notes", f"Made by xlmort {__version__}.", (120,), "reference")
    sheet.heading("Methods, to copy into a report")
    sheet.heights[sheet.row] = 12 * len(parts) + 15
    paragraph = 'TRIM({}&" The calculations were made with xlmort {}.")'.format('&" "&'.join(parts), __version__)
    sheet.put(sheet.row, 0, Formula(paragraph), "paragraph", name="methods_paragraph")
    sheet.row += 1
    sheet.heading("References: take those that the paragraph cites")
    for reference in sorted(notes.references):
        sheet.heights[sheet.row] = 15 * (1 + len(reference) // 125)
        sheet.line([reference], "paragraph")
    sections = {
        "The data": [] if source.example else [source.subtitle, *source.notes, *source.warnings],
        "How to use this workbook": [*notes.how_to, *_COMMON],
        "Sources of the functions": sorted(
            {f"{name}: {CATALOGUE[name].source}." for name in functions if CATALOGUE[name].source != "xlmort"}
        ),
    }
    for title, texts in sections.items():
        if texts:
            sheet.heading(title)
        for text in texts:
            sheet.text(text, width=120)
