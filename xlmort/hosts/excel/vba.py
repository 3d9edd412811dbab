"""The VBA of xlmort.xlam."""

import unicodedata
from importlib.resources import files
from itertools import groupby
from string import Template

from ...functions.catalogue import CATALOGUE
from ...functions.definitions import Function, literal
from .. import MARK, PYTHON_FLAGS

CATEGORY = "xlmort"
CALLBACK = "XlmortPress"
ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#SPILL!": 2045,
    "#CALC!": 2050,
}


def text(value: str) -> str:
    """A VBA expression for any text. The source is kept in ASCII, since its code page is the user's."""
    parts = []
    for is_plain, run in groupby(value, lambda character: " " <= character <= "~"):
        joined = "".join(run)
        parts += (
            [literal(joined)]
            if is_plain
            else [f"ChrW({unit})" for unit in memoryview(joined.encode("utf-16-le")).cast("H")]
        )
    return " & ".join(parts) or '""'


def _in_ascii(words: str) -> str:
    """For an attribute, which must be a plain literal."""
    spelled = words.translate(str.maketrans({"∞": "inf", "−": "-", "–": "-", "·": "*", "×": "x", "°": " ", "ᵇ": "^b"}))
    return "".join(
        each if each.isascii() else unicodedata.name(each).split()[-1].lower()
        for each in unicodedata.normalize("NFKD", spelled)
        if not unicodedata.combining(each)
    )


def _wrapper(function: Function) -> str:
    names = [argument.name for argument in function.arguments]
    if function.repeats_last:
        *names, rest = names
        parameters = [*names, f"ParamArray {rest}()"]
        body = f"Dim more: more = {rest}\n    {function.name} = ThisWorkbook.CallPython({{}}, more)"
    else:
        parameters = [f"Optional {name}" for name in names]  # so that a missing one is #N/A, as on every host
        body = f"{function.name} = ThisWorkbook.CallPython({{}}, Array())"
    body = body.format(f'"{function.name}", Array({", ".join(names)})')
    described = f"Attribute {function.name}.VB_Description = {literal(_in_ascii(function.summary))}"
    return f"Public Function {function.name}({', '.join(parameters)})\n{described}\n    {body}\nEnd Function\n"


def functions_module() -> str:
    """The only functions in a standard module, and so all that a cell can call."""
    return f"' {MARK}\nOption Explicit\n\n" + "\n".join(map(_wrapper, CATALOGUE.values()))


def ribbon_module() -> str:
    """The ribbon's callback, which has to be in a standard module."""
    return (
        f"' {MARK}\nOption Explicit\nOption Private Module\n\n"
        f"Public Sub {CALLBACK}(control As IRibbonControl)\n    ThisWorkbook.Press control.Tag\nEnd Sub\n"
    )


def _source(file: str) -> str:
    return files(__package__).joinpath(file).read_text(encoding="ascii")


def _help(function: Function) -> str:
    arguments = ", _\n        ".join(text(argument.full_help) for argument in function.arguments)
    call = f'Describe "{function.name}", {text(function.summary)}, Array({arguments})'
    return f"Private Sub Help_{function.name}()\n    {call}\nEnd Sub\n"


def _names() -> list[str]:
    """Statements that list the functions, a few to a line, since VBA limits the length of a statement."""
    names = list(CATALOGUE)
    return [f'    known = known & "{" ".join(names[i : i + 8])} "' for i in range(0, len(names), 8)]


def workbook_module(python: str, library_folder: str, version: str) -> str:
    """The link to Python. Its paths are fixed here, and no setting is read from any workbook or file."""
    return Template(_source("ThisWorkbook.cls")).substitute(
        buttons=_source("buttons.vba"),
        opening=Template(_source("opening.vba")).substitute(names="\n".join(_names())),
        mark=MARK,
        version=version,
        python=text(python),
        flags=" ".join(PYTHON_FLAGS),
        library_folder=text(library_folder),
        category=CATEGORY,
        error_cases="\n".join(
            f'        Case "{code}": AsCell = CVErr({number})' for code, number in ERROR_NUMBERS.items()
        ),
        help_calls="\n".join(f"    Help_{name}" for name in CATALOGUE),
        help_procedures="\n".join(map(_help, CATALOGUE.values())),
    )
