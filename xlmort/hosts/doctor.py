"""Saying what is installed where, and trying it in the real program."""

import math
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import xlsxwriter

from .. import __version__
from .calc import libreoffice
from .excel import add_in as excel

HOSTS = {"excel": excel, "libreoffice": libreoffice}
KNOWN: dict[str, float | str] = {
    "PAULY_M(1,1,1)": 10**-0.0066,
    "SOLVE_ZA(1-1/(EXP(1)-1))": 1.0,
    "CATCH_CURVE_Z(C1:C3,D1:D3)": math.log(2),
    "SUM(HAMEL_COPE_M(C1:C3))": 9.9,
    "PAULY_M(30,-1,27)": "#NUM!",
    'PAULY_M("x",1,27)': "#VALUE!",
    "PAULY_M(E1,1,27)": "#N/A",
    "IF(ISERROR(PAULY_M(30,-1,27)),1,0)": 1.0,
}
_ADVICE = {
    "excel": "Close Excel and run `xlmort install excel`. If that does not help, allow macros from the XLSTART folder "
    "under File > Options > Trust Center > Trusted Locations. An Excel from the Microsoft Store cannot reach Python.",
    "libreoffice": "Close LibreOffice and run `xlmort install libreoffice`. On Debian and Ubuntu, also install the "
    "package libreoffice-script-provider-python. A Snap or Flatpak LibreOffice cannot start another Python.",
}


def _trial(host: ModuleType, folder: Path) -> list[Any]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "xlmort-doctor.xlsx")
        with xlsxwriter.Workbook(path) as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_column("C1", [1, 2, 3])
            sheet.write_column("D1", [400, 200, 100])
            for row, formula in enumerate(KNOWN):
                sheet.write_formula(row, 0, f"={formula}", None, "")  # no stored value, so it has to be computed
        return list(host.calculate(path, folder, f"A1:A{len(KNOWN)}"))


def _is_right(found: Any, known: float | str) -> bool:
    if isinstance(known, str) or not isinstance(found, int | float):
        return bool(found == known)
    return math.isclose(found, known, rel_tol=1e-9)


def _examine(name: str, into: Path | None, asked_for: bool) -> Iterator[tuple[bool, str]]:
    host = HOSTS[name]
    if into is None and not host.is_present():
        yield not asked_for, "not found on this computer."
        return
    folder = into or host.default_folder()
    command = f"`xlmort install {name}{' --into ...' * bool(into)}`"
    if not host.is_installed(folder):
        yield not asked_for, f"xlmort is not installed in {folder}. To install it, run {command}."
        return
    yield True, f"xlmort is installed in {folder}."
    if not host.is_current(folder):
        yield False, f"it is incomplete, or was made by another version or another Python. Run {command}."
    if not host.is_present():
        yield True, "the program is not on this computer, so no formula was tried."
        return
    try:
        found = _trial(host, folder)
    except Exception as error:  # whatever the other program does is a finding, not a crash
        yield False, f"it could not be tried: {error}. {_ADVICE[name]}"
        return
    wrong = [(f, it) for f, it in zip(KNOWN, found, strict=True) if not _is_right(it, KNOWN[f])]
    for formula, value in wrong:
        yield False, f"={formula} gave {'nothing' if value is None else value}, and should give {KNOWN[formula]}."
    yield not wrong, _ADVICE[name] if wrong else f"all {len(KNOWN)} test formulas gave the right result."


def examine(only: str | None, into: Path | None) -> Iterator[tuple[bool, str]]:
    """Each finding, and whether it is in order."""
    yield True, f"xlmort {__version__}, in Python {sys.version.split()[0]} at {sys.executable}"
    names = [only] if only else list(HOSTS)
    if into and not only:
        names = [name for name in names if HOSTS[name].is_installed(into)] or names
    for name in names:
        for in_order, finding in _examine(name, into, bool(only or into)):
            yield in_order, f"{HOSTS[name].NAME}: {finding}"
