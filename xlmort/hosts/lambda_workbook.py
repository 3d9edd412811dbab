"""The workbook that carries the LAMBDA functions, with an example of each."""

import datetime
import io
import re
import zipfile
from xml.sax.saxutils import quoteattr

import xlsxwriter

from ..functions.calling import call
from ..functions.definitions import literal
from .lambdas import FUNCTIONS, HELPERS, definition

FILE = "lambda/xlmort-lambda.xlsx"
_HOW_TO = (
    "These functions are stored in this workbook, and need no add-in. They need Microsoft 365, Excel 2024 or Excel on "
    "the web.",
    "Work in a copy of this file, or copy this sheet into your own workbook (right-click its tab, Move or Copy).",
    "Do not use them on a computer that has the xlmort add-in: the names are the same. Fits are in the templates.",
)


def build() -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": "xlmort LAMBDA functions", "created": datetime.datetime(2026, 1, 1)})
        for name, formula in (HELPERS | {function.name: definition(function) for function in FUNCTIONS}).items():
            workbook.define_name(name, f"={formula}")
        sheet = workbook.add_worksheet("xlmort")
        wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
        number = workbook.add_format({"num_format": "0.0000", "valign": "top", "align": "center"})
        heading = workbook.add_format({"bold": True, "font_color": "white", "bg_color": "#1F4E66"})
        for column, width in enumerate((46, 52, 46, 11, 44)):
            sheet.set_column(column, column, width, wrapped)
        sheet.write_string(0, 0, "xlmort without an add-in", workbook.add_format({"bold": True, "font_size": 16}))
        sheet.write_column(1, 0, _HOW_TO, workbook.add_format())
        sheet.write_row(5, 0, ("Function", "What it gives", "Example", "Result", "Source"), heading)
        for row, function in enumerate(FUNCTIONS, 6):
            example = f"={function.name}({','.join(map(literal, function.example))})"
            texts = {0: function.signature, 1: function.summary, 2: example, 4: function.source}
            for column, text in texts.items():
                sheet.write_string(row, column, text)
            sheet.set_row(row, 15 * max(-(-len(text) // 44) for text in texts.values()))
            sheet.write_dynamic_array_formula(row, 3, row, 3, example, number, call(function.name, *function.example))
        sheet.freeze_panes(6, 0)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
    return _with_help(buffer)


def _with_help(buffer: io.BytesIO) -> bytes:
    """XlsxWriter cannot give a name its comment, which Excel shows as the function's tip."""
    tips = {function.name: f"{function.summary} {function.signature}"[:255] for function in FUNCTIONS}
    tips |= dict.fromkeys(HELPERS, "Reads an argument for the other xlmort functions.")
    result = io.BytesIO()
    with zipfile.ZipFile(buffer) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        for entry in source.infolist():
            content = source.read(entry)
            if entry.filename == "xl/workbook.xml":
                named = re.compile(r'<definedName name="(\w+)"')
                content = named.sub(lambda it: f"{it[0]} comment={quoteattr(tips[it[1]])}", content.decode()).encode()
            target.writestr(entry, content)
    return result.getvalue()
