"""How the names in a formula are written in the file, so that a cell reads as the textbook does: =LN(catch/dt).

A column's name stands for its cell in the same row, and all_ before it for the whole column. An input's name stays
with its yellow cells, and this_ before it is the cell in the same row.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import repeat

from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from .layout import Book, Formula, Run, Sheet

_IN_ROW = re.compile(r"@(\w+)(?:\[([+-]\d)\])?")
_NAME = re.compile(r'"[^"]*"|(?<![\w.$])(@?)([A-Za-z_]\w*)(?![\w(.$!])(\[[+-]\d\])?')
_SPELLED_OUT = {"K": "K_growth", "S": "S_capture"}
"""In Dutch, Polish or German Excel these letters stand for a column, as C does in English, and cannot be names."""


def renamed(formula: str, names: Mapping[str, str]) -> Formula:
    return Formula(_NAME.sub(lambda it: f"{it[1]}{names[it[2]]}{it[3] or ''}" if it[2] in names else it[0], formula))


def by_row(book: Book, sheet: Sheet, run: Run, text: str) -> Iterator[str]:
    """A run's formula for each of its rows, with an address for each cell of a row."""
    first_rows: list[int] = []

    def in_row(found: re.Match[str]) -> str:
        area = book.names[found[1]]
        first_rows.append(area.row + 1 + run.down + int(found[2] or 0))
        prefix = "" if area.sheet == sheet.name else f"{quote_sheetname(area.sheet)}!"
        return f"{prefix}${xl_col_to_name(area.column)}%d"

    pattern = _IN_ROW.sub(in_row, text.replace("%", "%%").replace("ROWNUMBER", f"(ROW()-{run.row - run.down})"))
    rows = (
        zip(*(range(first, first + run.length) for first in first_rows), strict=True)
        if first_rows
        else repeat((), run.length)
    )
    return (pattern % each for each in rows)


class Spelling:
    def __init__(self, book: Book) -> None:
        self.book = book
        texts = [run.content for sheet in book.sheets for run in sheet.runs if isinstance(run.content, Formula)]
        texts += [Formula(condition) for sheet in book.sheets for _, condition, _ in sheet.highlights]
        inputs = {
            (sheet.name, run.row, run.column) for sheet in book.sheets for run in sheet.runs if "input" in run.style
        }
        in_rows = sorted({name for name, _ in _IN_ROW.findall(" ".join(texts))})
        self.cells = {name: f"this_{name}" if book.names[name][:3] in inputs else name for name in in_rows}
        self.wholes = _SPELLED_OUT | {name: f"all_{name}" for name, cell in self.cells.items() if name == cell}

    def of(self, sheet: Sheet, run: Run) -> str:
        """The formula of a run's first cell. A cell in another row of the sheet has to be an address."""

        def spelled(found: re.Match[str]) -> str:
            at, name, moved = found.groups()
            if not at:
                return self.wholes.get(name, found[0])
            return self.cells[name] if not moved and self.book.names[name].row == run.row - run.down else found[0]

        return next(by_row(self.book, sheet, run, _NAME.sub(spelled, str(run.content))))

    def defined_names(self) -> Iterator[tuple[str, str]]:
        """In a file, a name with a row that is not fixed is given as it is seen from row 1."""
        for name, area in self.book.names.items():
            if not name.startswith("chart_of_"):
                yield self.wholes.get(name, name), area.address
            if name in self.cells:
                yield self.cells[name], f"{quote_sheetname(area.sheet)}!${xl_col_to_name(area.column)}1"
