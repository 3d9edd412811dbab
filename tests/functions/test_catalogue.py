"""What must hold for every entry."""

import datetime
import inspect
import itertools
import math
import re
from pathlib import Path

import pytest

from xlmort import CellError, call
from xlmort.functions.catalogue import CATALOGUE
from xlmort.functions.definitions import with_values
from xlmort.functions.engine import calculate
from xlmort.functions.m_methods import METHODS

every_function = pytest.mark.parametrize("function", CATALOGUE.values(), ids=CATALOGUE)
HOSTILE = [
    None,
    "abc",
    -1,
    0,
    1e300,
    1e-300,
    math.nan,
    True,
    datetime.date(2020, 1, 1),
    [],
    [[1, 2], [3]],
    [[1, 2], [3, 4]],
]
RELEASED = Path(__file__).with_name("signatures.txt").read_text().splitlines()


def cells_of(result):
    return [cell for row in result for cell in row] if isinstance(result, list) else [result]


@pytest.mark.parametrize("signature", RELEASED)
def test_released_signatures_only_grow_at_the_end(signature):
    assert CATALOGUE[signature.split("(")[0]].signature.startswith(signature[:-1])


@every_function
def test_the_example_computes_explains_and_checks(function):
    result = call(function.name, *function.example)
    assert not any(isinstance(cell, CellError) for cell in cells_of(result))
    assert function.source in call("XLMORT_EXPLAIN", function.name, *function.example)
    assert call("XLMORT_CHECK", result, function.name, *function.example).startswith("agrees")
    assert call("XLMORT_CHECK", -12345.678, function.name, *function.example).startswith("differs")
    assert re.fullmatch(r"[A-Z]+(_[A-Z0-9]+)+", function.name)


@every_function
def test_no_input_raises_or_leaks_a_nan(function):
    cells = [*function.example, *[None] * (len(function.arguments) - len(function.example))]
    for position, bad in itertools.product(range(len(cells)), HOSTILE):
        result = call(function.name, *cells[:position], bad, *cells[position + 1 :])
        for cell in cells_of(result):
            assert type(cell) in (str, CellError) or (type(cell) is float and math.isfinite(cell)), (position, bad)


@pytest.mark.parametrize("function", [f for f in CATALOGUE.values() if f.returns != "cells"], ids=lambda f: f.name)
def test_an_error_passes_through_every_argument(function):
    cells = [*function.example, *[None] * (len(function.arguments) - len(function.example))]
    for position in range(len(cells)):
        assert call(function.name, *cells[:position], CellError("#DIV/0!"), *cells[position + 1 :]).code == "#DIV/0!"


@pytest.mark.parametrize("function", [f for f in CATALOGUE.values() if f.equations], ids=lambda f: f.name)
def test_each_written_equation_is_what_the_estimator_computes(function):
    spare = {"L": 30.0, "last": 9.0, "T": 17.0}
    given = dict(zip((argument.name for argument in function.arguments), function.example, strict=False))
    base = {arg.name: given.get(arg.name, spare.get(arg.name, arg.default)) for arg in function.arguments}
    base |= {"L0": 4.0, "a0": 0.2} if "L0" in base else {}
    for equation in function.equations:
        values = base | dict(equation.when)
        written, computed = calculate([with_values(equation.text, values)])[0], call(function.name, *values.values())
        assert written == (computed if isinstance(computed, str) else pytest.approx(computed, rel=1e-12))


@every_function
def test_defaults_are_the_estimators_own(function):
    parameters = inspect.signature(function.estimator).parameters.values()
    for argument, parameter in zip(function.arguments, parameters, strict=False):
        if argument.kind in ("number", "choice") and parameter.default is not parameter.empty:
            assert argument.default == parameter.default, argument.name
    assert not function.arguments or function.arguments[-1].kind != "item" or function.returns == "fit"


def test_all_m_knows_every_closed_form_for_m():
    assert {method.name for method in METHODS} == {
        f.name for f in CATALOGUE.values() if f.equations and f.name.endswith("_M")
    }
