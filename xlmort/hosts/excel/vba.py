"""The VBA of xlmort.xlam."""

from importlib.resources import files
from itertools import groupby
from string import Template

from ...functions.catalogue import CATALOGUE
from ...functions.definitions import Function, literal
from .. import MARK, PYTHON_FLAGS

CATEGORY = "xlmort"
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
    return f"Public Function {function.name}({', '.join(parameters)})\n    {body}\nEnd Function\n"


def functions_module() -> str:
    """The only standard module, and so all that a cell can call."""
    return f"' {MARK}\nOption Explicit\n\n" + "\n".join(map(_wrapper, CATALOGUE.values()))


def _help(function: Function) -> str:
    arguments = ", _\n        ".join(text(argument.full_help) for argument in function.arguments)
    call = f'Describe "{function.name}", {text(function.summary)}, Array({arguments})'
    return f"Private Sub Help_{function.name}()\n    {call}\nEnd Sub\n"


def workbook_module(python: str, library_folder: str, version: str) -> str:
    """The link to Python. Its paths are fixed here, and no setting is read from any workbook or file."""
    template = Template(files(__package__).joinpath("ThisWorkbook.cls").read_text(encoding="ascii"))
    return template.substitute(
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
