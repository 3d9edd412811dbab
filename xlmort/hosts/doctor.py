"""Saying what is installed where, and trying it in the real program."""

import math
import platform
import sys
import tempfile
from collections.abc import Iterator, Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import xlsxwriter

from .. import __version__
from ..files import Problem, unused_name, write_whole
from . import pythons
from .calc import libreoffice
from .excel import add_in as excel
from .excel import trial

Finding = tuple[bool, str]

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
REPORT = "xlmort-doctor.txt"
_LIBRARIES = ("numpy", "scipy", "xlwings", "pywin32", "formualizer", "XlsxWriter", "pyOpenVBA")
_ADVICE = {
    "excel": "Close Excel, and install xlmort again. An Excel from the Microsoft Store cannot reach Python.",
    "libreoffice": "Close LibreOffice and run `xlmort install libreoffice`. A Snap or Flatpak LibreOffice cannot start "
    "another Python.",
}
_NOT_LOADED = (
    "the add-in's macros did not run, with your own macro settings. Under File > Options > Trust Center, keep XLSTART "
    "among the Trusted Locations, and do not disable add-ins or require them to be signed. If xlmort.xlam disappears, "
    "an antivirus program took it."
)


def _write_workbook(path: Path) -> None:
    with xlsxwriter.Workbook(path) as workbook:
        workbook.set_custom_property("xlmort format", 1)  # so that the add-in treats it as it does a template
        sheet = workbook.add_worksheet()
        sheet.write_column("C1", [1, 2, 3])
        sheet.write_column("D1", [400, 200, 100])
        for row, formula in enumerate(KNOWN):
            sheet.write_formula(row, 0, f"={formula}", None, "")  # no stored value, so it has to be computed


def _is_right(found: Any, known: float | str) -> bool:
    if isinstance(known, str) or not isinstance(found, int | float):
        return bool(found == known)
    return math.isclose(found, known, rel_tol=1e-9)


def _wrong(found: Sequence[Any]) -> list[str]:
    return [
        f"={formula} gave {'nothing' if value is None else value}, and should give {KNOWN[formula]}."
        for formula, value in zip(KNOWN, found, strict=True)
        if not _is_right(value, KNOWN[formula])
    ]


_ALL_RIGHT = f"all {len(KNOWN)} test formulas gave the right result."


def _try_libreoffice(workbook: Path, folder: Path) -> Iterator[Finding]:
    wrong = _wrong(libreoffice.calculate(workbook, folder, f"A1:A{len(KNOWN)}"))
    yield from ((False, each) for each in wrong)
    yield not wrong, _ADVICE["libreoffice"] if wrong else _ALL_RIGHT


def _try_excel(workbook: Path, folder: Path) -> Iterator[Finding]:
    found = trial.run(folder, workbook, list(KNOWN))
    yield True, f"version {found.version}."
    wrong = _wrong(found.entered)
    yield from ((False, each) for each in wrong)
    if found.explanation == "#NAME?":
        yield False, _NOT_LOADED
    elif str(found.explanation).startswith("Python did not answer"):
        yield False, f"the add-in said: {found.explanation}"
        reason = trial.why_python_fails()
        yield False, f"Python does not start: {reason}. {_ADVICE['excel']}" if reason else trial.DEFENDER
    elif wrong:
        yield False, _ADVICE["excel"]
    else:
        yield True, _ALL_RIGHT
        if stored := _wrong(found.stored):
            yield (
                True,
                (
                    f"note: formulas stored in a file did not work until they were entered again: {stored[0]} "
                    'If a template says "add-in not loaded", unprotect that sheet, and Replace All = with =.'
                ),
            )
        else:
            yield True, "the same formulas, stored in a file, gave the right result too."


def _examine(name: str, into: Path | None, asked_for: bool) -> Iterator[Finding]:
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
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            _write_workbook(workbook := Path(scratch, "xlmort-doctor.xlsx"))
            yield from (_try_excel if host is excel else _try_libreoffice)(workbook, folder)
    except Exception as error:  # whatever the other program does is a finding, not a crash
        yield False, f"it could not be tried: {error}. {_ADVICE[name]}"


def examine(only: str | None, into: Path | None) -> Iterator[Finding]:
    """Each finding, and whether it is in order."""
    yield True, f"xlmort {__version__}, in Python {sys.version.split()[0]} at {sys.executable}"
    if pythons.is_from_the_store():
        yield False, f"{pythons.STORE}."
    names = [only] if only else list(HOSTS)
    if into and not only:
        names = [name for name in names if HOSTS[name].is_installed(into)] or names
    for name in names:
        for in_order, finding in _examine(name, into, bool(only or into)):
            yield in_order, f"{HOSTS[name].NAME}: {finding}"


def _version(library: str) -> str:
    try:
        return f"{library} {version(library)}"
    except PackageNotFoundError:
        return f"no {library}"


def write_report(lines: Sequence[str]) -> Path:
    """A new file in the current folder, or if that is read-only, in the temporary one. It holds no survey data."""
    about = [platform.platform(), f"Python {sys.version}, from {sys.base_prefix}", ", ".join(map(_version, _LIBRARIES))]
    content = "\r\n".join(["Report of xlmort doctor", "", *about, "", *lines, ""]).encode(errors="replace")
    try:
        write_whole(path := unused_name(Path.cwd() / REPORT), content)
    except Problem:
        write_whole(path := unused_name(Path(tempfile.gettempdir(), REPORT)), content)
    return path
