"""Turning a `Book` into an .xlsx file in which every formula has its value stored."""

import datetime
import io
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from html import escape
from itertools import chain, count, repeat
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name, xl_range
from xlsxwriter.worksheet import Worksheet

from ... import __version__
from ...functions.catalogue import CATALOGUE
from ...functions.cells import CellError
from ...functions.definitions import substitute
from ...functions.engine import from_engine, new_workbook
from . import styles
from .layout import Book, Chart, Formula, Run, Sheet
from .spelling import Spelling, by_row

_PAGE_WIDTH, _PAGE_ROWS = 230, 100
"""What one printed page takes, and can still be read."""
FORMAT_VERSION = 1
"""Stored in each workbook, so that a later xlmort can tell which layout it has."""


class _Worksheet(Worksheet):  # type: ignore[misc]
    """Takes formula cells as finished XML, which is why pyproject.toml caps XlsxWriter's version.

    XlsxWriter stores an empty text as no value at all, and spends most of its time searching each formula for
    functions newer than ours.
    """

    def __init__(self) -> None:
        super().__init__()
        self.calculated: dict[int, dict[int, Any]] = defaultdict(dict)
        self.heights: dict[int, float] = {}

    def store(self, run: Run, formula: str, number: int, values: Sequence[Any], look: Any) -> None:
        """A formula that is filled down is written once, and shared, as Excel would. The last value repeats."""
        end = run.row + run.length
        for corner in (run.row, end - 1):  # so that the sheet knows its extent
            self.write_number(corner, run.column, 0, look)
        start, style, rows = f'<c r="{xl_col_to_name(run.column)}', f'" s="{look._get_xf_index()}" ', self.table
        formula, copy = f"{escape(formula, quote=False)}</f>", f'<f t="shared" si="{number}"/>'
        area = xl_range(run.row, run.column, end - 1, run.column)
        first = f'<f t="shared" ref="{area}" si="{number}">{formula}' if run.length > 1 else f"<f>{formula}"
        for row, value in enumerate(values, run.row):
            rows[row][run.column] = f"{start}{row + 1}{style}{_stored(value, copy if row > run.row else first)}"
        rest = style + _stored(values[-1], copy)
        for row in range(run.row + len(values), end):
            rows[row][run.column] = f"{start}{row + 1}{rest}"
        self.calculated[run.column].update(enumerate(values, run.row))

    def _get_range_data(self, first_row: int, column: int, last_row: int, _: int) -> list[Any]:
        """The values that a chart keeps for previews, without the rows that only repeat."""
        if first_row in self.calculated[column]:
            values = (value for row, value in self.calculated[column].items() if first_row <= row <= last_row)
            return ["" if isinstance(value, CellError) else value for value in values]
        return super()._get_range_data(first_row, column, last_row, column)

    def _write_rows(self) -> None:
        for row in sorted(self.table.keys() | self.heights.keys()):
            height = f' ht="{self.heights[row]:g}" customHeight="1"' if row in self.heights else ""
            self.fh.write(f'<row r="{row + 1}"{height}>')
            cells = self.table[row]
            try:
                self.fh.write("".join(map(cells.get, sorted(cells))))
            except TypeError:  # some are values, which XlsxWriter writes
                for column, cell in sorted(cells.items()):
                    self.fh.write(cell) if type(cell) is str else self._write_cell(row, column, cell)
            self.fh.write("</row>")


def _stored(value: Any, formula: str) -> str:
    if isinstance(value, CellError):
        kind, value = "e", value.code
    elif isinstance(value, bool):
        kind, value = "b", int(value)
    else:
        kind, value = ("str", escape(value, quote=False)) if isinstance(value, str) else ("n", value or 0)
    return f't="{kind}">{formula}<v>{value}</v></c>'


def calculate(book: Book) -> Any:
    """The book in the formula engine, which has no defined names, and so is given addresses."""
    engine = new_workbook(CATALOGUE)
    addresses = {
        name: area._replace(length=book.in_use(area.length) + 100 * name.startswith("cells_of_")).address
        for name, area in book.names.items()
    }
    named = {area.sheet for name, area in book.names.items() if not name.startswith("chart_of_")}
    sheets = [
        sheet
        for sheet in book.sheets
        if sheet.name in named or any(isinstance(run.content, Formula) for run in sheet.runs)
    ]
    for sheet in sheets:
        engine.add_sheet(sheet.name)
    for sheet in sheets:
        for run in sheet.runs:
            if not isinstance(run.content, Formula):
                for row, value in enumerate(run.content, run.row + 1):
                    if _plain(value) is not None:
                        engine.set_value(sheet.name, row, run.column + 1, _plain(value))
    for sheet in sheets:
        for run in sheet.runs:
            if isinstance(run.content, Formula):
                text, used = substitute(run.content, addresses), run._replace(length=book.in_use(run.length))
                for row, formula in enumerate(by_row(book, sheet, used, text), run.row + 1):
                    engine.set_formula(sheet.name, row, run.column + 1, f"={formula}")
    engine.evaluate_all()
    return engine


def _plain(value: Any) -> str | float | None:
    if value is None or isinstance(value, str):
        return value or None
    return float(value) if math.isfinite(value) else None


def _chart(workbook: Any, book: Book, chart: Chart) -> Any:
    made = workbook.add_chart({"type": chart.kind})
    # LibreOffice draws the first series on top, and Excel the last. So one that must be seen is drawn twice.
    twice = [each for each in chart.series if each.on_top]
    for series in (*twice, *chart.series):
        options: dict[str, Any] = {
            "name": series.label,
            "categories": f"={book.names[series.x].address}",
            "values": f"={book.names[series.y].address}",
        }
        if series.errors:
            up, down = (f"={book.names[name].address}" for name in series.errors)
            options["y_error_bars"] = {"type": "custom", "plus_values": up, "minus_values": down}
        look = styles.SERIES[series.look]
        thick = {"line": look["line"] | {"width": series.thickness}} if series.thickness else {}
        made.add_series(options | look | thick)
    font = {"size": 9, "bold": False, "color": styles.GREY}
    axis = {"name_font": font | {"size": 10}, "num_font": font, "line": {"color": styles.GREY}, "label_position": "low"}
    grid = {"visible": True, "line": {"color": styles.RULE}}
    made.set_title({"name": chart.title, "name_font": {"size": 11, "color": styles.INK}})
    axis |= {"num_format": "General", "crossing": "min"}
    made.set_x_axis(
        axis | {"name": chart.x_title, "major_gridlines": grid | {"visible": chart.kind == "bar"}} | dict(chart.x_axis)
    )
    made.set_y_axis(
        axis
        | {"name": chart.y_title, "max": chart.y_max, "major_gridlines": grid | {"visible": chart.kind != "bar"}}
        | dict(chart.y_axis)
    )
    labelled = sum(bool(each.label) for each in chart.series)
    legend = {"position": "bottom", "font": font, "delete_series": list(range(len(twice)))}
    made.set_legend(legend if labelled > 1 else {"none": True})
    made.set_chartarea({"border": {"color": styles.RULE}})
    made.set_size({"width": chart.size[0], "height": chart.size[1]})
    return made


def _write_cells(spelling: Spelling, sheet: Sheet, target: _Worksheet, engine: Any, style: Any) -> None:
    shared = count()
    for run in sheet.runs:
        look, column = style(run.style, run.number_format), run.column
        if isinstance(run.content, Formula):
            rows = range(run.row + 1, run.row + 1 + spelling.book.in_use(run.length))
            values = [from_engine(engine.get_value(sheet.name, row, column + 1)) for row in rows]
            target.store(run, spelling.of(sheet, run), next(shared) if run.length > 1 else 0, values, look)
            continue
        for row, value in zip(
            range(run.row, run.row + run.length), chain(map(_plain, run.content), repeat(None)), strict=False
        ):
            if value is None:
                target.write_blank(row, column, None, look)
            elif isinstance(value, str):
                target.write_string(row, column, value + " " * value.endswith("</r>"), look)  # else taken for markup
            else:
                target.write_number(row, column, value, look)


def _lay_out(workbook: Any, spelling: Spelling, sheet: Sheet, target: Any, highlight: Any) -> None:
    for column, width in sheet.widths.items():
        target.set_column(column, column, width)
    target.heights = {0: 24} | sheet.heights
    for row, height in target.heights.items():
        target.set_row(row, height)
    for area, rule in sheet.rules:
        target.data_validation(area.row, area.column, area.row + area.length - 1, area.column, dict(rule))
    for area, condition, name in sheet.highlights:
        condition = spelling.of(sheet, Run(area.row, area.column, Formula(condition), 1, ""))
        corner = area.row + area.length - 1, area.column + area.width - 1
        target.conditional_format(
            area.row, area.column, *corner, {"type": "formula", "criteria": f"={condition}", "format": highlight(name)}
        )
    for row, column, chart in sheet.charts:
        target.insert_chart(
            row,
            column,
            _chart(workbook, spelling.book, chart),
            {"x_offset": 2, "y_offset": 4, "description": chart.title},
        )
    if any(sheet.freeze):
        target.freeze_panes(*sheet.freeze)
    if any(isinstance(run.content, Formula) for run in sheet.runs):
        target.protect("", dict.fromkeys(["objects", "format_cells", "format_columns", "format_rows"], True))
    target.set_tab_color(styles.TABS[sheet.tab])
    target.hide_gridlines(2)
    _for_printing(sheet, target)


def _for_printing(sheet: Sheet, target: Any) -> None:
    """A short sheet is kept to one page down, so that no chart is cut."""
    last_row, last_column = max(sheet.row, sheet.last_printed_row), min(max(sheet.widths), sheet.printed_columns)
    across = sum(width for column, width in sheet.widths.items() if column <= last_column)
    pages, is_short = math.ceil(across / _PAGE_WIDTH), last_row < _PAGE_ROWS
    if across / pages > (3 * last_row if is_short else 150):
        target.set_landscape()
    target.set_paper(9)
    target.set_margins(0.5, 0.5, 0.5, 0.7)
    target.fit_to_pages(pages, int(is_short))
    target.print_area(0, 0, last_row, last_column)
    target.set_footer("&L&8xlmort: &A&R&8&P of &N")


def render(book: Book, progress: Callable[[str], None] = lambda _: None) -> bytes:
    """The same book always gives the same bytes."""
    engine, spelling, buffer = calculate(book), Spelling(book), io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        made = {
            "title": book.title,
            "comments": f"Made by xlmort {__version__}",
            "created": datetime.datetime(2026, 1, 1),
        }
        workbook.set_properties(made)
        workbook.set_custom_property("xlmort format", FORMAT_VERSION)

        @cache
        def style(name: str, number_format: str) -> Any:
            return workbook.add_format(styles.CELLS[name] | {"num_format": number_format or "General"})

        highlight = cache(lambda name: workbook.add_format(styles.HIGHLIGHTS[name]))
        for number, sheet in enumerate(book.sheets, 1):
            progress(f"writing sheet {number:,} of {len(book.sheets):,}")
            target = workbook.add_worksheet(sheet.name, _Worksheet)
            _write_cells(spelling, sheet, target, engine, style)
            _lay_out(workbook, spelling, sheet, target, highlight)
        for name, address in spelling.defined_names():
            workbook.define_name(name, f"={address}")
    return buffer.getvalue()
