"""The buttons' requests, as Excel's VBA answers them. Installed add-ins call `step` here, through xlwings."""

from collections.abc import Sequence
from typing import Any

import xlwings as xw

from ...files import Problem
from ...functions.calling import call as call_function
from ..buttons.desk import Desk, Place
from ..buttons.formulas import Call
from ..buttons.pressing import stepper
from .values import as_shown, from_excel

_LONGEST_EXPRESSION = 255


class ExcelDesk(Desk):
    separator = ","

    def cells(self, sheet: str) -> Sequence[Sequence[Any]]:
        values = from_excel(self.ask("cells", sheet))
        return [list(map(as_shown, row)) for row in (values if isinstance(values, list) else [[values]])]

    def explanation(self, call: Call, place: Place) -> str:
        """Excel works each argument out, on the active sheet."""
        if any(len(text) > _LONGEST_EXPRESSION for text in call.arguments):
            raise Problem("an argument is too long for Excel to work out apart; put it in a cell of its own")
        values = [from_excel(self.ask("evaluate", text)) if text else None for text in call.arguments]
        found = call_function("XLMORT_EXPLAIN", *values)
        if isinstance(found, list):
            top, left = map(int, self.ask("corner", ""))
            found = found[min(place.row - top, len(found) - 1)][min(place.column - left, len(found[0]) - 1)]
        return str(found)

    def open(self, title: str, workbook: bytes) -> None:
        path = self.folder / f"{title}.xlsx"
        path.write_bytes(workbook)
        self.ask("open", str(path))


_step = stepper(ExcelDesk)


def step(ticket: str, answer: Any) -> list[Any]:
    return _step(ticket, answer)


step.__annotations__ = {}  # xlwings would take type hints for converters
xw.func(xw.arg("answer", "raw")(step))
