"""What a catalogue entry holds. Every host, the help, the templates and the reference page are made from these."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

Choice = str | int | bool
Value = float | Choice | None
Kind = Literal[
    "number", "choice", "classes", "counts", "samples", "data", "gappy", "matrix", "row", "dates", "item", "text", "any"
]
"""One number, or one of a list. Columns of a table: class labels, catches (blank is zero), the same with each
column kept apart, numbers, numbers whose blank rows are left out, or several columns. Apart from the table: a row of
numbers, or the date of each sample. A fit's item. A name. Anything, as is."""
COLUMNS: tuple[Kind, ...] = ("classes", "counts", "samples", "data", "gappy", "matrix")


class Caution(NamedTuple):
    """A warning for when the product of the named inputs lies outside a range."""

    names: tuple[str, ...]
    low: float
    high: float
    text: str

    def applies(self, values: Mapping[str, Any]) -> bool:
        factors = [values.get(name) for name in self.names]
        numbers = [factor for factor in factors if isinstance(factor, float)]
        return len(numbers) == len(factors) and not self.low <= math.prod(numbers) <= self.high


class Argument(NamedTuple):
    name: str
    help: str
    kind: Kind = "number"
    limit: str = ""
    """The possible values, as a spreadsheet condition on x."""
    measure: Literal["", "length", "time", "rate"] = ""
    cautions: tuple[Caution, ...] = ()
    required: bool = True
    default: Value = None
    choices: tuple[Choice, ...] = ()

    def optional(self, default: Value = None) -> "Argument":
        return self._replace(required=False, default=default)

    def called(self, name: str, help: str) -> "Argument":
        return self._replace(name=name, help=help, cautions=())

    @property
    def full_help(self) -> str:
        options = f" One of {', '.join(map(literal, self.choices))}." if self.choices else ""
        default = "" if self.default is None else f" Default {literal(self.default)}."
        return ("" if self.required else "Optional. ") + self.help + options + default


def choice(name: str, help: str, *choices: Choice) -> Argument:
    """An optional argument that names a variant. The first is the default."""
    return Argument(name, help, "choice", required=False, default=choices[0], choices=choices)


class Equation(NamedTuple):
    """A function in spreadsheet syntax, in terms of its arguments' names."""

    text: str
    when: Mapping[str, Choice | None] = {}
    """The choices for which it holds. None stands for an optional number left out."""
    requires: tuple[str, ...] = ()
    """Conditions, beyond each argument's limit, without which the result is #NUM!."""


class Misprint(NamedTuple):
    """A known misprint, as the change that it makes to the equation's text."""

    description: str
    right: str
    printed: str


class Function(NamedTuple):
    name: str
    summary: str
    source: str
    estimator: Callable[..., Any]
    """Takes the arguments in order, apart from `item`."""
    arguments: tuple[Argument, ...]
    example: tuple[Any, ...]
    equations: tuple[Equation, ...] = ()
    """For a closed-form function. The first whose `when` matches is the one."""
    method: str = ""
    """In words, where there is no closed form or the equation needs a remark."""
    cautions: tuple[Caution, ...] = ()
    misprints: tuple[Misprint, ...] = ()
    returns: Literal["formula", "fit", "table", "cells"] = "formula"
    """A value for each element, a `Fit`, columns by heading, or cell values from cell values."""
    repeats_last: bool = False

    @property
    def signature(self) -> str:
        names = [each.name if each.required else f"[{each.name}]" for each in self.arguments]
        return f"{self.name}({', '.join(names)}{', ...' if self.repeats_last else ''})"

    def equation(self, values: Mapping[str, Any]) -> Equation | None:
        matches = (each for each in self.equations if all(values[name] == it for name, it in each.when.items()))
        return next(matches, None)

    @property
    def all_cautions(self) -> tuple[Caution, ...]:
        return tuple(caution for argument in self.arguments for caution in argument.cautions) + self.cautions

    def warnings(self, values: Mapping[str, Any]) -> list[str]:
        return list(dict.fromkeys(caution.text for caution in self.all_cautions if caution.applies(values)))


def literal(value: Value) -> str:
    """A value as it is typed in a formula."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    return "" if value is None else f"{value:.15g}".upper()


def substitute(text: str, replacements: Mapping[str, str]) -> str:
    """Spreadsheet text with names replaced. Function names, column letters and quoted text are left alone."""
    pattern = r'"[^"]*"|(?<![\w.@$])[A-Za-z_]\w*(?![\w(.$])'
    return re.sub(pattern, lambda name: replacements.get(name[0], name[0]), text)


def with_values(text: str, values: Mapping[str, Any]) -> str:
    """An equation with the numbers put in."""
    typed = {name: literal(value) for name, value in values.items() if isinstance(value, float | int | str)}
    return substitute(text, {name: f"({it})" if it.startswith("-") else it for name, it in typed.items()})
