"""A result as a formula, and the conditions for warnings about it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...functions.definitions import Caution, Equation, Function, substitute
from ..sheets.layout import Step, has


class Result(NamedTuple):
    name: str
    label: str
    formula: str
    """Gives a number, or a few words on why there is none."""
    function: str = ""
    arguments: str = ""
    lower: str = ""
    upper: str = ""
    number_format: str = "0.000"
    limits_need: str = ""
    """When there are limits, if that is not whenever there is a result."""
    mark: str = ""
    """A formula for a few words that stand in place of limits."""


class Source(NamedTuple):
    """Where a workbook's data came from."""

    subtitle: str
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    columns: str = ""
    """The role of each column of the file, to stand above the results."""
    example: bool = False
    """The data are a worked example, which makes way for the user's own."""


Check = tuple[str, str]
"""A condition, and a formula for the text to show while it holds."""
NORMAL_95 = "NORMSINV(0.975)"


def value_or(name: str, otherwise: str) -> str:
    return f'IF(ISNUMBER({name}),{name},"{otherwise}")'


def from_step(name: str, label: str, step: str, function: str, arguments: str) -> Result:
    return Result(name, label, value_or(step, "no value"), function, arguments)


def with_error(result: Result, se: str, reach: str = NORMAL_95, gate: str = "") -> Result:
    """A result with limits `reach` standard errors either side."""
    lower, upper = (f"{result.name}{sign}{reach}*{se}" for sign in "-+")
    return result._replace(lower=lower, upper=upper, limits_need=gate)


def rounded(name: str, digits: int = 2) -> str:
    """A number within a sentence. TEXT would need a format in the reader's own notation."""
    return f'"&ROUND({name},{digits})&"'


def with_limits(name: str, digits: int = 2) -> str:
    lower, upper = (rounded(f"{name}_{end}", digits) for end in ("lower", "upper"))
    return f"{rounded(name, digits)} (95% limits {lower} to {upper})"


def sentence(gate: str, text: str) -> str:
    return f'IF({gate},"{text}","")'.replace('&""', "")


def closed_form(function: Function, equation: Equation, needs: Sequence[str], cells: dict[str, str], blank: str) -> str:
    """A catalogue equation on cells: `blank` while an input is missing, and "no value" where the function has none."""
    used = [
        each
        for each in function.arguments
        if each.name in cells and substitute(equation.text, {each.name: "?"}) != equation.text
    ]
    value = equation.text
    for tests in (equation.requires, [substitute(each.limit, {"x": each.name}) for each in used if each.limit]):
        value = f'IF({all_of(tests)},{value},"no value")' if tests else value
    return substitute(f'IF({has(*needs)},{value},"{blank}")', cells)


def all_of(conditions: Sequence[str]) -> str:
    return f"AND({','.join(conditions)})" if conditions[1:] else conditions[0]


def cautions(these: Iterable[Caution], cells: dict[str, str]) -> list[Check]:
    """The catalogue's warnings as live checks, for those whose inputs the sheet has."""
    checks = []
    for caution in dict.fromkeys(these):
        if all(name in cells for name in caution.names):
            inputs = [cells[name] for name in caution.names]
            product = "*".join(inputs)
            outside = f"OR({product}<{max(caution.low, -1e9):.10g},{product}>{caution.high:.10g})"
            checks.append((f"IF({has(*inputs)},{outside},FALSE)", f'"{caution.text}"'))
    return checks


def input_check(*names: str) -> Check:
    """Validation does not stop a paste, and text in a number's place would pass for an empty cell."""
    listed = ",".join(f"typed_{name}" for name in names)
    return f"COUNTA({listed})>COUNT({listed})", '"An input is not a number. Retype it."'


def count_bad_rows(p: str = "") -> Step:
    """Rows of a paste area that have a problem, or that lie past its end."""
    return Step(f"{p}bad_rows", "Rows with a problem", f'SUMPRODUCT(--({p}problem<>""))+COUNTA({p}below_table)')


BAD_ROWS: Check = (
    "bad_rows>0",
    '"Some rows cannot be read, or run past the yellow rows: see the Problem column on the Data sheet."',
)
