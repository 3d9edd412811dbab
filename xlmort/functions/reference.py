"""The catalogue as text: a short list, and the manual's reference page."""

from collections.abc import Iterator
from typing import Any

from .calling import call, complete, estimate, items, read_inputs
from .catalogue import SUBJECTS
from .definitions import Function, literal
from .explaining import shown

_INTRODUCTION = """# Function reference

Made by `xlmort functions --markdown`. [Using the functions](using-functions.md) has what is common to them all: ranges,
items, errors and fit ranges. Arguments in brackets are optional. Sources other than the [five papers](errata.md) are
cited as the [peers](peers.md) cite them; those papers were not read, and the formulas are checked against the peers."""


def plain_list() -> str:
    sections = (
        "\n".join([subject, *(f"  {each.signature}\n      {each.summary}" for each in functions)])
        for subject, functions in SUBJECTS.items()
    )
    return "\n\n".join(sections)


def _typed(value: Any) -> str:
    if not isinstance(value, list):
        return literal(value)
    return "{" + ";".join(",".join(map(literal, row if isinstance(row, list) else [row])) for row in value) + "}"


def _entry(function: Function) -> Iterator[str]:
    yield f"### {function.name}\n\n`{function.signature}`\n\n{function.summary} {function.method}".rstrip()
    if function.arguments:
        yield "\n".join(f"- `{argument.name}`: {argument.full_help}" for argument in function.arguments)
    if 0 < len(function.equations) <= 8:
        lines = []
        for equation in function.equations:
            when = ", ".join(
                f"no {name}" if it is None else f"{name} {literal(it)}" for name, it in equation.when.items()
            )
            lines.append(f"    {when}{': ' * bool(when)}{equation.text}")
        yield "Equation:\n\n" + "\n".join(lines)
    if function.returns == "fit":
        fit = estimate(function, read_inputs(function, complete(function, function.example)))
        yield f"Items: {', '.join(f'`{item}`' for item in dict.fromkeys([*items(fit), *fit.withheld]))}."
    example = f"`={function.name}({','.join(map(_typed, function.example))})`"
    result = shown(call(function.name, *function.example)).splitlines()[0].strip()
    yield f"Example: {example} gives {result.rstrip('.')}. Source: {function.source}."


def markdown() -> str:
    parts = [_INTRODUCTION]
    for subject, functions in SUBJECTS.items():
        parts += [f"## {subject}", ", ".join(f"[{each.name}](#{each.name.lower()})" for each in functions)]
        parts += [paragraph for function in functions for paragraph in _entry(function)]
    return "\n\n".join(parts)
