"""The buttons' requests, as Calc's Basic answers them."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ...files import Problem
from ..buttons.desk import Desk, Place
from ..buttons.formulas import Call
from ..buttons.pressing import stepper


class CalcDesk(Desk):
    separator = ";"

    @cached_property
    def _copy(self) -> Path:
        """The open workbook as it stands. Unlike the cells' values, a file tells a date from a number."""
        path = self.folder / "copy.ods"
        self.ask("copy", path.as_uri())
        return path

    def cells(self, sheet: str) -> Sequence[Sequence[Any]]:
        from ...surveys.opening.sources import open_file

        found = next((each for each in open_file(self._copy).sheets if each.name == sheet), None)
        if found is None:
            raise Problem(f'the sheet "{sheet}" could not be read')
        return [row for batch in found.batches(0) for row in batch.rows]

    def explanation(self, call: Call, place: Place) -> str:
        """Calc works the arguments out, in the same cell of a hidden copy."""
        formula = f"=XLMORT_EXPLAIN({self.separator.join(call.arguments)})"
        sheet = place.sheets.index(place.sheet)
        text = self.ask("evaluate", self._copy.as_uri(), formula, sheet, place.column, place.row)
        if text is None:
            raise Problem("this cell cannot be explained while its sheet is protected by a password")
        if text.startswith(("#", "Err:")):
            return f"One of the function's inputs is the error {text}. Mend that cell first."
        return str(text)

    def open(self, title: str, workbook: bytes) -> None:
        path = self.folder / f"{title}.xlsx"
        path.write_bytes(workbook)
        self.ask("open", path.as_uri())


step = stepper(CalcDesk)
