"""Tables with one stock in each row."""

import math
import re
from collections import Counter

import numpy as np

from ...estimators.validation import FloatArray
from .. import values
from ..opening.sheets import as_text
from ..recognising.headers import Header, Heading, names
from ..recognising.vocabulary import STOCK_ROLES, per_year, words
from ..survey import Group, Options, Survey, SurveyError
from ..tables import Table
from . import classes, grouping


def read_life_histories(header: Header, options: Options, survey: Survey) -> None:
    parts = [each for each in header.having(*STOCK_ROLES) if each.numeric or re.search(r"\d", str(each.cells))]
    for role, times in Counter(each.role for each in parts).items():
        if times > 1:
            raise SurveyError(f"{names([each for each in parts if each.role == role])} hold the same thing; rename one")
    by = grouping.splits(header, options)
    labels = [heading for heading, _ in by] or [*header.having("species")[:3], *header.having("sex", "area")[:2]]
    labels = labels or [each for each in header.headings if not each.numeric][:1]
    if not parts:
        raise SurveyError(f"none of {names(header.headings)} is L∞, K, a maximum age or an age at maturity")
    table = Table(header, labels, parts, options, survey)
    headed_only = np.all([table[each].where(values.is_empty) for each in parts], axis=0)
    if headed_only.any():
        survey.warnings.append(f"Skipped {table.lines(headed_only)}: no life-history values.")
        table.keep(~headed_only)
    grouping.check_count(table.rows.size)
    columns = {STOCK_ROLES[each.role]: _in_standard_unit(table, each) for each in parts}

    survey.kind = "stocks"
    classes.settle_unit(header, [each for each in parts if each.role == "linf"], options, survey)
    survey.notes.append(f"Each row is one stock, read from {names(parts)}.")
    seen: Counter[str] = Counter()
    for row in range(table.rows.size):
        cells = (table[each].cell(row) for each in labels)
        name = ", ".join(as_text(cell) for cell in cells if not values.is_missing(cell)) or f"row {table.line(row)}"
        seen[name] += 1
        name += f" (row {table.line(row)})" * (seen[name] > 1)
        problem = table.problem(np.array([row]))
        stock = {key: float(column[row]) for key, column in columns.items() if not math.isnan(column[row])}
        survey.groups.append(Group(name, stock={} if problem else stock, problem=problem))


def _in_standard_unit(table: Table, heading: Heading) -> FloatArray:
    """Years, grams, °C and fractions, where the heading names another unit."""
    found = table.numbers(heading, "any" if heading.role in ("temp", "t0") else "above zero")
    said = words(heading.text).split()
    if heading.role in ("tmax", "t50", "t0"):
        converted = found / per_year(heading.text)
    elif heading.role in ("k", "m"):
        converted = found * per_year(heading.text)
    elif heading.role == "temp" and {"f", "fahrenheit"} & set(said):
        converted = (found - 32) / 1.8
    else:
        converted = found * (1000 if "kg" in said else 0.01 if "percent" in said else 1)
    if not np.array_equal(found, converted, equal_nan=True):
        table.survey.notes.append(f'"{heading.text}" was converted to years, grams, °C or a fraction.')
    return converted
