"""A file, or rows of cells, opened as sheets."""

import datetime
import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import MOST_UNPACKED, SurveyError
from .grids import Grid
from .sheets import Part, Sheet, in_batches
from .spreadsheet_files import open_xls, open_zipped
from .text_files import open_text

Rows = Iterable[Iterable[Any]]


@dataclass
class Source:
    sheets: list[Sheet]
    encoding: str | None = None
    progress: Callable[[str], None] = lambda _: None
    _grids: dict[tuple[Part, ...], Grid] = field(default_factory=dict)

    def grid(self, parts: Sequence[Part]) -> Grid:
        """Loaded once, for recognising and extracting both."""
        if (key := tuple(parts)) not in self._grids:
            only = self.sheets[0] if len(self.sheets) == 1 else None
            sheets = {part.sheet: only for part in parts if only} or {sheet.name: sheet for sheet in self.sheets}
            if lacking := [part.sheet for part in parts if part.sheet not in sheets]:
                raise SurveyError(f'there is no sheet "{lacking[0]}"')
            self._grids[key] = Grid(sheets, key, self.progress)
        return self._grids[key]


def open_file(path: Path, encoding: str | None = None, delimiter: str | None = None) -> Source:
    try:
        if not path.is_file():
            raise SurveyError("this is a folder, not a file" if path.is_dir() else "there is no such file")
        if path.stat().st_size > 2 * MOST_UNPACKED:
            raise SurveyError(f"the file is larger than {2 * MOST_UNPACKED:,} bytes, the limit; split it")
        with path.open("rb") as file:
            start = file.read(8)
    except OSError as error:
        raise SurveyError(f"the file cannot be read ({error.strerror}); if it is open in Excel, close it") from None
    if start.startswith(b"PK\x03\x04"):
        return Source(open_zipped(path))
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return Source(open_xls(path))
    sheet, encoding = open_text(path, encoding, delimiter)
    return Source([sheet], encoding)


def _cell(value: Any) -> Any:
    if isinstance(value, str | bool | datetime.date):
        return value
    if isinstance(value, numbers.Real) or type(value).__name__ == "Decimal":
        return "" if math.isnan(value) else float(value)
    return "" if value is None else str(getattr(value, "code", value))  # an error cell is its code


def open_rows(rows: Rows, name: str = "cells") -> Source:
    """Cells as a spreadsheet program or a Python program holds them. None and NaN are empty."""
    try:
        cells = [[_cell(value) for value in ([row] if isinstance(row, str | float | int) else row)] for row in rows]
    except TypeError:
        raise SurveyError("a survey is the path of a file, or rows of cells") from None
    return Source([Sheet(name, lambda start: in_batches(iter(cells), start))])
