"""The workbook that Help opens. It needs no browser and no connection."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from ... import __version__
from ...functions.catalogue import SUBJECTS
from .listing import BUTTONS

_TOPICS = (
    (
        "Your survey",
        "A table with headings: lengths or ages with their counts, a row for each fish, life histories, or effort "
        "with Z. Hidden and filtered rows are read like any others.",
    ),
    (
        "The Reading sheet",
        "It shows how your survey was read, and takes L∞, K and the maximum age. Change its yellow cells, and choose "
        "Analyse again. If xlmort cannot tell how to read the survey, this sheet asks, in orange.",
    ),
    ("Keeping results", "A new workbook has no file until you save it. It holds a copy of the whole survey sheet."),
    (
        "Errors",
        "#VALUE! is the wrong kind of input, #NUM! an impossible value, and #N/A a missing one. Explain this cell "
        "gives the reason.",
    ),
)


def _table(workbook: Any, name: str, widths: dict[str, int], rows: Iterable[Sequence[str]]) -> None:
    sheet = workbook.add_worksheet(name)
    heading = workbook.add_format({"bold": True, "font_color": "white", "bg_color": "#1F4E66"})
    look = {"text_wrap": True, "valign": "top", "bottom": 1, "bottom_color": "#D9D9D9"}
    first, other = workbook.add_format(look | {"bold": True}), workbook.add_format(look)
    for column, (title, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width)
        sheet.write_string(0, column, title, heading)
    for row, texts in enumerate(rows, 1):
        lines = (
            sum(len(textwrap.wrap(line, width - 2)) for line in text.splitlines())
            for text, width in zip(texts, widths.values(), strict=True)
        )
        sheet.set_row(row, min(409, 15 * max(lines) + 6))
        for column, text in enumerate(texts):
            sheet.write_string(row, column, text, other if column else first)
    sheet.freeze_panes(1, 0)
    sheet.hide_gridlines(2)


def build() -> bytes:
    buffer = io.BytesIO()
    functions = (
        (each.signature, each.summary, "\n".join(f"{it.name}: {it.full_help}" for it in each.arguments), each.source)
        for functions in SUBJECTS.values()
        for each in functions
    )
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        topics = [*((button.label, button.tip) for button in BUTTONS), *_TOPICS]
        _table(workbook, "Help", {f"xlmort {__version__}": 22, "How to use it": 95}, topics)
        _table(workbook, "Functions", {"Function": 38, "What it gives": 40, "Arguments": 70, "Source": 32}, functions)
    return buffer.getvalue()
