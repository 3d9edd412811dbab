"""The roles that the user gave to columns, by flag or on the Reading sheet."""

import math

from ...notation import plain
from ..decisions import ROLES
from ..errors import Question, SurveyError
from ..survey import Options
from .headers import Header, Heading, find_column, names
from .vocabulary import LENGTH_ROLES

_FLAGS = {
    "length_column": "length",
    "age_column": "age",
    "count_column": "count",
    "effort_column": "effort",
    "z_column": "Z",
}
HINTS = {
    "lower bound": "lower",
    "upper bound": "upper",
    "class": "across",
    "raising factor": "factor",
    "sampled fraction": "fraction",
    "interval": "dt",
    "temperature": "temp",
    "unused": "ignore",
}
"""What a heading must suggest for each role, where that is not the role's own name in lower case."""
_FINDING = ("length", "lower bound", "age", "effort", "Z")
"""The roles by which a table is found. Any other column may turn up only on a later sheet."""
_SHARED = ("ignore", "across", "total", "date", "year", "month", "day", "sex", "species", "genus", "area", "sample")


def hint(role: str) -> str:
    return HINTS.get(role, role.lower())


def role_for(heading: Heading) -> str:
    """The role that a heading suggests."""
    return next(role for role in ROLES if hint(role) == heading.role)


def asked_roles(options: Options) -> list[tuple[str, str]]:
    """Each column or list of columns, with its role."""
    asked = [(getattr(options, flag), role) for flag, role in _FLAGS.items() if getattr(options, flag)]
    known = {plain(role): role for role in ROLES}
    for text in options.role:
        column, _, role = text.rpartition("=")
        if not column or (role := plain(role.replace("-", " ").replace("_", " "))) not in known:
            raise SurveyError(f'--role "{text}" must be COLUMN=ROLE, and the roles are {", ".join(ROLES)}')
        asked.append((column.strip(), known[role]))
    return asked


def _own_table(headings: list[Heading], key: Heading) -> list[Heading]:
    """Of tables side by side, each with the same first heading, the one that `key` starts."""
    starts = [each.column for each in headings if each.text == key.text]
    start = key.column if key.column > starts[0] else 0
    end = min((column for column in starts if column > key.column), default=math.inf)
    return [each if start <= each.column < end else each._replace(role="passed over") for each in headings]


def check_asked_columns(headings: list[Heading], options: Options) -> None:
    for wanted, role in asked_roles(options):
        if not (find_column(headings, wanted) or all(find_column(headings, it.strip()) for it in wanted.split(","))):
            raise Question(
                f'there is no column "{wanted}" to be {role}', f"the columns are {names(headings)}", ["role"]
            )


def with_asked_roles(header: Header, options: Options, strict: bool = True) -> Header | None:
    """The header with those roles. If it lacks a column that is named, None; or unless `strict`, the others alone."""
    headings, asked = header.headings, asked_roles(options)
    for wanted, role in asked:
        parts = [wanted] if find_column(headings, wanted) else [part.strip() for part in wanted.split(",")]
        found = [each for part in parts if (each := find_column(headings, part))]
        if len(found) < len(parts) and strict and (role in _FINDING or (role == "count" and not options.sheet)):
            return None
        given, columns = hint(role), {each.column for each in found}
        if (
            given in ("length", "age")
            and len(found) == 1
            and found[0].text
            and [it for _, it in asked].count(role) == 1
        ):
            headings = _own_table(headings, found[0])
        rivals = LENGTH_ROLES if given == "length" else () if given in _SHARED or not found else (given,)
        headings = [
            each._replace(role=each.role if each.role in rivals else given, chosen=True)
            if each.column in columns
            else each._replace(role="passed over" if each.role in rivals and not each.chosen else each.role)
            for each in headings
        ]
    return header._replace(headings=headings)
