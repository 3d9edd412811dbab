"""The LibreOffice Basic modules: the link to Python, the menu's steps, and a bare name for each function."""

from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from string import Template
from xml.sax.saxutils import escape

from ...functions.catalogue import CATALOGUE
from ...functions.definitions import COLUMNS, Function
from .. import MARK
from . import server, wire

MODULES = LINK, MENU, FORMULAS, FITS = "xlmort_link", "xlmort_menu", "xlmort", "xlmort_fits"
_MOST_ARGUMENTS = max(len(function.arguments) for function in CATALOGUE.values())


def _takes_columns(function: Function) -> bool:
    return function.repeats_last or any(argument.kind in COLUMNS for argument in function.arguments)


def _wrapper(function: Function) -> str:
    # Basic drops surplus arguments without a word, so there is one spare, for the server to refuse.
    count = len(function.arguments) + (_MOST_ARGUMENTS if function.repeats_last else 1)
    sender = "XlmortFit" if _takes_columns(function) else "XlmortFormula"
    names = [f"a{i}" for i in range(1, count + 1)]
    lines = [f"Function {function.name}({', '.join(f'Optional {name}' for name in names)})", "    Dim result"]
    for given in range(count, -1, -1):
        test = f"{'ElseIf' if given < count else 'If'} Not IsMissing(a{given}) Then" if given else "Else"
        request = ", ".join([f'"{function.name}"', *names[:given]])
        lines += [f"    {test}", f"        Call {sender}(Array({request}), result)"]
    return "\n".join([*lines, "    End If", f"    {function.name} = result", "End Function", ""])


def _wrappers(functions: Iterable[Function], *options: str) -> str:
    return "\n".join([f"REM {MARK}", *options, "Option Explicit", "", *map(_wrapper, functions)])


def _filled(file: str, **values: object) -> str:
    return Template(files(__package__).joinpath(file).read_text(encoding="ascii")).substitute(values, mark=MARK)


def sources(python: Path) -> dict[str, str]:
    """Each module's source, by its name."""
    kinds = {name: getattr(wire, name) for name in ("BLANK", "NUMBER", "TEXT", "LIST", "TABLE", "ERROR", "SHORT")}
    return {
        LINK: _filled("link.bas", python=python.as_uri(), arguments=" ".join(server.COMMAND), **kinds),
        MENU: _filled("menu.bas"),
        FORMULAS: _wrappers(each for each in CATALOGUE.values() if not _takes_columns(each)),
        # With this option Calc hands over a range itself. Without, it first copies each cell, a million for A:A.
        # A range costs more than a single cell does, which is why the formulas that are filled down go without.
        FITS: _wrappers(filter(_takes_columns, CATALOGUE.values()), "Option VBASupport 1"),
    }


def stored(name: str, source: str) -> str:
    """A module as LibreOffice keeps it."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "module.dtd">\n'
        f'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{name}" '
        f'script:language="StarBasic">{escape(source)}</script:module>\n'
    )
