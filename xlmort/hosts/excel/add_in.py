"""Excel for Windows: building xlmort.xlam for the installed xlwings, and putting it in XLSTART."""

import os
import sys
from importlib.metadata import distribution
from pathlib import Path

from pyopenvba import ExcelFile

from ...files import Problem, write_whole
from .. import MARK
from . import package, ribbon, vba

NAME = "Excel"
ADD_IN = "xlmort.xlam"
MODULE = "xlmort_wrappers"
RIBBON_MODULE = "xlmort_ribbon"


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
    return {"ThisWorkbook": _link_to_python(), MODULE: vba.functions_module(), RIBBON_MODULE: vba.ribbon_module()}


def build() -> bytes:
    return package.build(_sources(), ribbon.xml())


def _installed_sources(folder: Path) -> dict[str, str] | None:
    """The VBA of the add-in in `folder`, if there is one and it is ours."""
    try:
        with ExcelFile(folder / ADD_IN) as add_in:
            sources = {name: add_in.get_module(name).replace("\r\n", "\n") for name in add_in.module_names()}
    except Exception:  # missing, unreadable or someone else's: in each case not ours to touch
        return None
    return sources if MARK in sources.get(MODULE, "") else None


def is_installed(folder: Path) -> bool:
    return _installed_sources(folder) is not None


def is_current(folder: Path) -> bool:
    """Whether the add-in has today's functions and ribbon, and points at this Python and its xlwings."""
    installed = _installed_sources(folder) or {}
    same_code = all(source.strip() in installed.get(name, "") for name, source in _sources().items())
    return same_code and package.ribbon_of(folder / ADD_IN) == ribbon.xml()


def cautions(folder: Path) -> list[str]:
    """What may undo an installation."""
    return [] if is_present() else ["Excel for Windows was not found on this computer."]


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
