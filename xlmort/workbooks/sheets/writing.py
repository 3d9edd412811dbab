"""Turning a `Book` into an .xlsx file in which every formula has its value stored."""

import datetime
import io
import math
import re
from collections.abc import Callable, Iterator
from functools import cache
from html import escape
from itertools import chain, count, repeat
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_col_to_name, xl_range, xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import Worksheet

from ... import __version__
from ...functions.catalogue import CATALOGUE
from ...functions.cells import CellError
from ...functions.definitions import substitute
from ...functions.engine import from_engine, new_workbook
from . import styles
from .layout import Book, Chart, Formula, Run, Sheet

_IN_ROW = re.compile(r"@(\w+)(?:\[([+-]\d)\])?")
_SPELLED_OUT = {"K": "K_growth", "S": "S_capture"}
"""In Dutch, Polish or German Excel these letters stand for a column, as C does in English, and cannot be names."""
FORMAT_VERSION = 1
"""Stored in each workbook, so that a later xlmort can tell which layout it has."""


class _Calculated(NamedTuple):
    formula: str
    """As its XML element."""
    value: Any
    format: Any


class _Worksheet(Worksheet):  # type: ignore[misc]
    """Writes formula cells itself, which is why pyproject.toml caps XlsxWriter's version.

    XlsxWriter stores an empty text as no value at all, and spends most of its time searching each formula for
    functions newer than ours.
    """

    def store(self, row: int, column: int, cell: _Calculated) -> None:
        self.table[row][column] = cell

    def _get_range_data(self, first_row: int, column: int, last_row: int, _: int) -> list[Any]:
        """The values that a chart keeps for previews."""
        rows = range(first_row, last_row + 1)
        cells = [self.table[row].get(column) for row in rows]
        if any(isinstance(cell, _Calculated) for cell in cells):
            return [cell.value for cell in cells]
        return super()._get_range_data(first_row, column, last_row, column)

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        if type(cell) is not _Calculated:
            super()._write_cell(row, column, cell)
            return
        formula, value, look = cell
        if isinstance(value, CellError):
            kind, value = "e", value.code
        elif isinstance(value, bool):
            kind, value = "b", int(value)
        else:
            kind, value = ("str", escape(value, quote=False)) if isinstance(value, str) else ("n", value or 0)
        address = xl_rowcol_to_cell_fast(row, column)
        self.fh.write(f'<c r="{address}" s="{look._get_xf_index()}" t="{kind}">{formula}<v>{value}</v></c>')


def _formulas(book: Book, sheet: Sheet, run: Run, text: str) -> Iterator[str]:
    """A run's formula for each of its rows."""
    first_rows: list[int] = []

    def in_row(found: re.Match[str]) -> str:
        area = book.names[found[1]]
        first_rows.append(area.row + 1 + int(found[2] or 0))
        prefix = "" if area.sheet == sheet.name else f"{quote_sheetname(area.sheet)}!"
        return f"{prefix}${xl_col_to_name(area.column)}%d"

    pattern = _IN_ROW.sub(in_row, text.replace("%", "%%").replace("ROWNUMBER", f"(ROW()-{run.row})"))
    rows = (
        zip(*(range(first, first + run.length) for first in first_rows), strict=True)
        if first_rows
        else repeat((), run.length)
    )
    return (pattern % each for each in rows)


def _elements(book: Book, sheet: Sheet, run: Run, formula: str, number: int) -> Iterator[str]:
    """A run's formula in XML. One that is filled down is written once, and shared, as Excel itself would write it."""
    text = next(_formulas(book, sheet, run, escape(substitute(formula, _SPELLED_OUT), quote=False)))
    if run.length == 1:
        return iter([f"<f>{text}</f>"])
    area = xl_range(run.row, run.column, run.row + run.length - 1, run.column)
    return chain([f'<f t="shared" ref="{area}" si="{number}">{text}</f>'], repeat(f'<f t="shared" si="{number}"/>'))


def _calculate(book: Book) -> Any:
    """The book in the formula engine, which has no defined names, and so is given addresses."""
    engine = new_workbook(CATALOGUE)
    addresses = {name: area._replace(length=book.in_use(area.length)).address for name, area in book.names.items()}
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
                for row, formula in enumerate(_formulas(book, sheet, used, text), run.row + 1):
                    engine.set_formula(sheet.name, row, run.column + 1, f"={formula}")
    engine.evaluate_all()
    return engine


def _plain(value: Any) -> str | float | None:
    if value is None or isinstance(value, str):
        return value or None
    return float(value) if math.isfinite(value) else None


def _chart(workbook: Any, book: Book, chart: Chart) -> Any:
    made = workbook.add_chart({"type": chart.kind})
    for series in chart.series:
        options = {
            "name": series.label,
            "categories": f"={book.names[series.x].address}",
            "values": f"={book.names[series.y].address}",
        }
        if series.errors:
            up, down = (f"={book.names[name].address}" for name in series.errors)
            options["y_error_bars"] = {"type": "custom", "plus_values": up, "minus_values": down}  # type: ignore[assignment]
        made.add_series(options | styles.SERIES[series.look])
    font = {"size": 9, "bold": False, "color": styles.GREY}
    axis = {"name_font": font | {"size": 10}, "num_font": font, "line": {"color": styles.GREY}, "label_position": "low"}
    grid = {"visible": True, "line": {"color": styles.RULE}}
    made.set_title({"name": chart.title, "name_font": {"size": 11, "color": styles.INK}})
    axis |= {"num_format": "General", "crossing": "min"}
    made.set_x_axis(axis | {"name": chart.x_title, "major_gridlines": grid | {"visible": chart.kind == "bar"}})
    made.set_y_axis(
        axis | {"name": chart.y_title, "max": chart.y_max, "major_gridlines": grid | {"visible": chart.kind != "bar"}}
    )
    made.set_legend({"position": "bottom", "font": font} if len(chart.series) > 1 else {"none": True})
    made.set_chartarea({"border": {"color": styles.RULE}})
    made.set_size({"width": chart.size[0], "height": chart.size[1]})
    return made


def _write_cells(book: Book, sheet: Sheet, target: Any, engine: Any, style: Any) -> None:
    shared = count()
    for run in sheet.runs:
        look, column = style(run.style, run.number_format), run.column
        if isinstance(run.content, Formula):
            rows = range(run.row + 1, run.row + 1 + book.in_use(run.length))
            values = [from_engine(engine.get_value(sheet.name, row, column + 1)) for row in rows]
            values += values[-1:] * (run.length - len(values))
            formulas = _elements(book, sheet, run, run.content, next(shared) if run.length > 1 else 0)
            for corner in (run.row, run.row + run.length - 1):  # so that the sheet knows its extent
                target.write_number(corner, column, 0, look)
            for row, (formula, value) in enumerate(zip(formulas, values, strict=False), run.row):
                target.store(row, column, _Calculated(formula, value, look))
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


def _lay_out(workbook: Any, book: Book, sheet: Sheet, target: Any, highlight: Any) -> None:
    for column, width in sheet.widths.items():
        target.set_column(column, column, width)
    for row, height in ({0: 24} | sheet.heights).items():
        target.set_row(row, height)
    for area, rule in sheet.rules:
        target.data_validation(area.row, area.column, area.row + area.length - 1, area.column, dict(rule))
    for area, condition, name in sheet.highlights:
        corner = area.row + area.length - 1, area.column + area.width - 1
        target.conditional_format(
            area.row, area.column, *corner, {"type": "formula", "criteria": f"={condition}", "format": highlight(name)}
        )
    for row, column, chart in sheet.charts:
        target.insert_chart(
            row, column, _chart(workbook, book, chart), {"x_offset": 2, "y_offset": 4, "description": chart.title}
        )
    if any(sheet.freeze):
        target.freeze_panes(*sheet.freeze)
    target.hide_gridlines(2)
    target.set_paper(9)
    if sum(sheet.widths.values()) > 150:
        target.set_landscape()
    target.set_margins(0.5, 0.5, 0.5, 0.7)
    target.fit_to_pages(1, 0)
    target.print_area(0, 0, max(sheet.row, sheet.last_printed_row), min(max(sheet.widths), sheet.printed_columns))
    target.set_footer("&L&8xlmort: &A&R&8&P of &N")


def render(book: Book, progress: Callable[[str], None] = lambda _: None) -> bytes:
    """The same book always gives the same bytes."""
    engine, buffer = _calculate(book), io.BytesIO()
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
            _write_cells(book, sheet, target, engine, style)
            _lay_out(workbook, book, sheet, target, highlight)
        for name, area in book.names.items():
            if not name.startswith("chart_of_"):
                workbook.define_name(_SPELLED_OUT.get(name, name), f"={area.address}")
    return buffer.getvalue()
