"""Each template on seeded odd and incomplete inputs, in the formula engine: no error shows, and the add-in agrees."""

import numpy as np
import pytest

from tests.workbooks.test_random_tables import age_table, length_table, pick
from xlmort import CellError
from xlmort.functions.engine import from_engine
from xlmort.workbooks.sheets.layout import Formula
from xlmort.workbooks.sheets.writing import calculate
from xlmort.workbooks.templates import TEMPLATES
from xlmort.workbooks.templates.regression_blocks import FORMS

CASES = 15


def about(rng, usual):
    """Mostly near the usual value; else far from it, absent, impossible or text."""
    near = usual * rng.lognormal(0, 0.3)
    return pick(rng, *[near] * 10, near * 10, near / 10, None, None, 0, -near, "x")


def spoiled(rng, *columns):
    """Mostly as they are; else cut to a few rows, emptied, level, or with one bad cell."""
    columns, fate = [list(each) for each in columns], rng.integers(14)
    if fate < 2:
        return [each[: rng.integers(5)] for each in columns]
    if fate == 2:
        columns[-1] = [pick(rng, 0, 5)] * len(columns[-1])
    if fate == 3:
        pick(rng, *columns)[0] = pick(rng, "4O", -1, None, 0, "5-", "+", " ", "9-3")
    if fate == 4:
        columns[-1] = [each and pick(rng, 0, 0, 1) for each in columns[-1]]
    return columns


def numbers(rng, **usual):
    return {name: about(rng, value) for name, value in usual.items()}


def stock(rng, first, last):
    limits = {name: pick(rng, None, None, about(rng, value)) for name, value in (("first", first), ("last", last))}
    choices = {"unit": pick(rng, "cm", "mm", None), "counted": pick(rng, None, None, "no")}
    others = {"family": pick(rng, None, "Sparidae", "?"), "own_M": pick(rng, None, None, about(rng, 0.4))}
    return numbers(rng, K=0.4, tmax=9, age_mature=2, temp=20) | limits | choices | others


def table(rng, columns, p=""):
    return dict(zip((f"{p}pasted_class", f"{p}pasted_catch"), spoiled(rng, *columns), strict=True))


def ages(rng):
    return table(rng, age_table(rng)) | stock(rng, 3, 8) | numbers(rng, Linf=40)


def lengths(rng):
    *columns, top = length_table(rng)
    return table(rng, columns) | stock(rng, 0.5 * top, 0.85 * top) | numbers(rng, Linf=1.1 * top)


def srinath_alagaraja(rng):
    *columns, top = length_table(rng)
    others = {"growth": pick(rng, None, "exponential"), "mean_typed": pick(rng, None, about(rng, 0.5 * top))}
    return table(rng, columns) | numbers(rng, l_zero=0.4 * top, l_max=top, span=2) | others


def cohorts(rng):
    *columns, top = length_table(rng)
    usual = {"M": 0.4, "K": 0.4, "Linf": top, "E_last": 0.5, "F_last": 0.5, "Winf": 500, "capture_age": 1, "F_now": 1}
    more = {"method": pick(rng, "vpa", None), "last_length": pick(rng, None, about(rng, 0.8 * top))}
    tables = table(rng, columns, "length_") | table(rng, age_table(rng), "age_")
    return tables | numbers(rng, **usual, t_zero=-0.1, recruit_age=0.3) | more


def effort(rng):
    f = rng.uniform(0, 3, 8)
    z = (0.4 + f) * rng.lognormal(0, 0.3, 8)
    columns = (
        {"Z_typed": z, "effort": f}
        if rng.random() < 0.5
        else {"cpue_before": np.exp(z), "cpue_after": z**0, "effort": f}
    )
    return dict(zip(columns, spoiled(rng, *columns.values()), strict=True)) | numbers(rng, given_M=0.4)


def regional(rng):
    form, x = pick(rng, *FORMS), rng.lognormal(1, 0.6, (3, 20))
    terms = pick(rng, *[FORMS[form].most] * 4, 1, 2)
    m = (4 / (x[0] + 0.5) if "age" in form else x[0] ** 0.7 * x[1] ** -0.2) * rng.lognormal(0, 0.15, 20)
    names = ["measured", *(f"x_{j + 1}" for j in range(terms))]
    new = {f"new_{j + 1}": about(rng, 3) for j in range(terms)}
    return dict(zip(names, spoiled(rng, m, *x[:terms]), strict=True)) | new | {"form": form}


def natural(rng):
    usual = {
        "Linf": 40,
        "K": 0.4,
        "temp": 20,
        "tmax": 9,
        "age_mature": 2,
        "Winf": 700,
        "gonad_index": 0.2,
        "t_zero": -0.2,
    }
    more = {"exponent": 3, "at_length": 20, "at_weight": 90, "at_dry_weight": 20, "at_age": 4, "body_energy": 5}
    many = {"L": 40, "K": 0.4, "T": 20, "tmax": 9, "t50": 2, "W": 700, "GSI": 0.2, "M": 0.5}
    stocks = {f"stock_{name}": [about(rng, value) for _ in range(8)] for name, value in many.items()}
    method = pick(rng, "Pauly, weight", "Srinath, form 2", "Then, growth", "Hoenig, fish", "Rikhter–Efanov", None)
    return numbers(rng, **usual, **more) | stocks | {"unit": pick(rng, "cm", None), "chosen": method}


INPUTS = {
    "age-composition": ages,
    "length-frequency": lengths,
    "srinath-alagaraja": srinath_alagaraja,
    "cohorts-and-yield": cohorts,
    "effort-and-cpue": effort,
    "regional-equation": regional,
    "natural-mortality": natural,
}


def faults(template, entries):
    book = TEMPLATES[f"{template}.xlsx"]()
    book.rows_in_use = 60
    places = {book.names[name][:3]: value for name, value in entries.items()}
    for sheet in book.sheets:
        for i, run in enumerate(sheet.runs):
            if (place := (sheet.name, run.row, run.column)) in places:
                sheet.runs[i] = run._replace(content=places[place] if run.length > 1 else [places[place]])
    engine = calculate(book)
    for sheet in book.sheets[::-1]:
        for run in (run for run in sheet.runs if isinstance(run.content, Formula)):
            for row in range(run.row + 1, run.row + 1 + book.in_use(run.length)):
                found = from_engine(engine.get_value(sheet.name, row, run.column + 1))
                if isinstance(found, CellError) or found == "DIFFERS":
                    yield sheet.name, row, str(found), run.content


@pytest.mark.parametrize("template", INPUTS)
def test_no_error_shows_and_the_add_in_agrees(template):
    for seed in range(CASES):
        entries = INPUTS[template](np.random.default_rng(seed))
        assert list(faults(template, entries)) == [], (seed, entries)
