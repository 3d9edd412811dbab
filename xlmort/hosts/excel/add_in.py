"""Excel for Windows: building xlmort.xlam from the installed xlwings, and putting it in XLSTART."""

import os
import re
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from pyopenvba import ExcelFile

from ...files import Problem, write_whole
from .. import MARK
from . import vba

NAME = "Excel"
ADD_IN = "xlmort.xlam"
MODULE = "xlmort_wrappers"


def default_folder() -> Path:
    if sys.platform != "win32":
        raise Problem(
            "the Excel add-in runs only on Windows. For a Mac or the web, `xlmort templates` makes a workbook of "
            "LAMBDA functions; to build the add-in here all the same, add --into FOLDER"
        )
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART")


def is_present() -> bool:
    """Whether this computer has an Excel that can run the add-in."""
    if sys.platform == "win32":
        import winreg

        try:
            winreg.OpenKey(winreg.HKEY_CLASSES_ROOT, "Excel.Application").Close()
        except OSError:
            return False
        return True
    return False


def _interpreter() -> str:
    """xlwings starts Python through a call that knows only the system's code page. A short path may fit it."""
    if sys.platform == "win32":
        import win32api

        for path in (sys.executable, win32api.GetShortPathName(sys.executable)):
            if path.encode("mbcs", "replace").decode("mbcs") == path:
                return str(path)
        raise Problem(f"Excel cannot start {sys.executable}; move xlmort to a folder such as C:\\xlmort")
    return sys.executable


def _link_to_python() -> str:
    xlwings = distribution("xlwings")
    libraries = [Path(str(xlwings.locate_file(file))) for file in xlwings.files or () if file.name.endswith(".dll")]
    folder = libraries[0].resolve().parent if libraries else Path(sys.prefix)
    return vba.workbook_module(_interpreter(), str(folder), xlwings.version)


def _sources() -> dict[str, str]:
    return {"ThisWorkbook": _link_to_python(), MODULE: vba.functions_module()}


def build() -> bytes:
    """xlwings' empty add-in, with our VBA in place of its own, which takes orders from the open workbook."""
    empty = Path(str(distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")))
    sources = {name: source.replace("\n", "\r\n") for name, source in _sources().items()}
    with tempfile.TemporaryDirectory() as folder, ExcelFile(empty) as add_in:
        project = add_in.vba_project()
        for name in add_in.module_names():
            if not re.fullmatch(r"ThisWorkbook|Sheet\d+", name):
                project.delete_module(name)
        project.add_module(MODULE, sources[MODULE])
        add_in.set_module("ThisWorkbook", sources["ThisWorkbook"])
        add_in.save(Path(folder, ADD_IN))
        return Path(folder, ADD_IN).read_bytes()


def _installed_sources(folder: Path) -> dict[str, str] | None:
    """The VBA of the add-in in `folder`, if there is one and it is ours."""
    try:
        with ExcelFile(folder / ADD_IN) as add_in:
            sources = {name: add_in.get_module(name).replace("\r\n", "\n") for name in ("ThisWorkbook", MODULE)}
    except Exception:  # missing, unreadable or someone else's: in each case not ours to touch
        return None
    return sources if MARK in sources[MODULE] else None


def is_installed(folder: Path) -> bool:
    return _installed_sources(folder) is not None


def is_current(folder: Path) -> bool:
    """Whether the add-in has today's functions, and points at this Python and its xlwings."""
    installed = _installed_sources(folder) or {}
    return all(source.strip() in installed.get(name, "") for name, source in _sources().items())


def install(folder: Path) -> list[Path]:
    path = folder / ADD_IN
    if path.exists() and not is_installed(folder):
        raise Problem(f"{path} was not made by xlmort; move it away first")
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(path, build())
    return [path]


def uninstall(folder: Path) -> list[Path]:
    if not is_installed(folder):
        return []
    try:
        (folder / ADD_IN).unlink()
    except PermissionError:
        raise Problem(f"cannot remove {folder / ADD_IN}: close Excel first") from None
    return [folder / ADD_IN]


def calculate(workbook: Path, folder: Path, cells: str) -> list[Any]:
    """Open a workbook in a new Excel with the add-in, and read one column of its first sheet."""
    import xlwings as xw

    with xw.App(visible=False) as app:
        app.books.open(str(folder / ADD_IN))  # an Excel that a program starts does not load XLSTART
        book = app.books.open(str(workbook))
        app.api.CalculateFull()
        return list(book.sheets[0].range(cells).options(err_to_str=True).value)
