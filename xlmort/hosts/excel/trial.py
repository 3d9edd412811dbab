"""Trying the add-in in an Excel of our own, through COM, for `doctor`.

xlwings is not used for this: when it quits, it ends every Excel that has no window, the user's among them.
"""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ...functions.cells import CellError
from .. import PYTHON_FLAGS
from .add_in import ADD_IN
from .values import from_excel

_AS_THE_USER_SET_IT = 2
"""msoAutomationSecurityByUI. Left alone, an Excel that a program starts runs every macro."""
DEFENDER = (
    "Python starts by itself, but not from Excel. On a managed computer the usual cause is Microsoft Defender's rule "
    '"Block all Office applications from creating child processes" (d4f940ab-401b-4efc-aadc-ad5f3c50688a). '
    f"Windows Security lists what it blocked under Protection history. Ask your IT staff to exempt {sys.executable}."
)


class Trial(NamedTuple):
    version: str
    entered: list[Any]
    """The results of formulas entered as a user enters them."""
    stored: list[Any]
    """The results of the same formulas in a file that xlmort wrote."""
    explanation: Any
    """Of PAULY_M, which gives the reason if Python did not start."""


def start_excel() -> Any:
    """Always a new process."""
    from win32com.client import DispatchEx

    return DispatchEx("Excel.Application")


@contextmanager
def _own_excel() -> Iterator[tuple[Any, list[Any]]]:
    """An Excel, and a list for the workbooks that we open in it."""
    excel, books = start_excel(), list[Any]()
    try:
        excel.AutomationSecurity = _AS_THE_USER_SET_IT
        excel.DisplayAlerts = False
        yield excel, books
    finally:
        for book in books:
            book.Close(False)
        excel.DisplayAlerts = True
        if excel.Workbooks.Count:  # Windows may hand this Excel a file that the user opened meanwhile
            excel.Visible = excel.UserControl = True
        else:
            excel.Quit()


def _column(sheet: Any, count: int) -> list[Any]:
    cells = [cell for (cell,) in from_excel(sheet.Range(f"A1:A{count}").Value)]
    return [cell.code if isinstance(cell, CellError) else cell for cell in cells]


def run(folder: Path, workbook: Path, formulas: Sequence[str]) -> Trial:
    """`workbook` has the formulas down column A, and the cells that they use."""
    with _own_excel() as (excel, books):
        excel.Workbooks.Open(str((folder / ADD_IN).resolve()))  # an Excel that a program starts does not load XLSTART
        books.append(excel.Workbooks.Open(str(workbook)))
        sheet = books[0].Worksheets(1)
        excel.CalculateFull()
        stored = _column(sheet, len(formulas))
        for row, formula in enumerate([*formulas, 'XLMORT_EXPLAIN("PAULY_M")'], 1):
            sheet.Range(f"A{row}").Formula = f"={formula}"
        excel.CalculateFull()
        *entered, explanation = _column(sheet, len(formulas) + 1)
        return Trial(f"{excel.Version}, build {excel.Build}, on {excel.OperatingSystem}", entered, stored, explanation)


def why_python_fails() -> str:
    """What Python says when it is started as the add-in starts it, or nothing if all is well."""
    code = "import xlwings.com_server, xlmort.hosts.udfs, xlmort.hosts.excel.desk"
    done = subprocess.run([sys.executable, *PYTHON_FLAGS, "-c", code], capture_output=True, timeout=120)
    said = " ".join(done.stderr.decode(errors="replace").strip().splitlines()[-3:])
    return said or f"it ended with the code {done.returncode}" if done.returncode else ""
