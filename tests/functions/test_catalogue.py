"""What must hold for every entry."""

import datetime
import inspect
import itertools
import math
import re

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
RELEASED = """
    PAULY_M(L, K, T, [schooling]); PAULY_W_M(W, K, T, [schooling]); DJABALI_M(L, K, [T]); DJABALI_W_M(W, K, T);
    SRINATH_M(K, [form], [L]); ALAGARAJA_M(tmax, [p]); XIAO_M(K, [group]); XIAO_TMAX_M(tmax); RIKHTER_EFANOV_M(t50);
    GUNDERSON_DYGERT_M(GSI); THEN_M(tmax); THEN_GROWTH_M(L, K); HAMEL_COPE_M(tmax); HOENIG_M(tmax, [taxon]);
    SOLVE_ZA(ratio); ZA_RATIO(Za); SRINATH_ALAGARAJA_Z(l0, lM, mean, a, [growth]); CUSHING_Z(N1, N2, t1, t2);
    BEVERTON_HOLT_Z(Linf, K, mean, Lprime); MEAN_AGE_Z(mean, first, [last]); EFFORT_M(Z, effort, [M], [item]);
    CATCH_CURVE_Z(ages, catch, [first], [last], [method], [item]); HEINCKE_Z(ages, catch, [first], [last], [item]);
    CHAPMAN_ROBSON_Z(ages, catch, [first], [last], [method], [item]); JACKSON_Z(ages, catch, [first], [last], [item]);
    LENGTH_CATCH_CURVE_Z(lengths, catch, Linf, K, [first], [last], [method], [item]);
    POWELL_WETHERALL_ZK(lengths, catch, [first], [last], [item]); RECOMMENDED_M([tmax], [L], [K], [T], [t50], [item])
"""


def cells_of(result):
    return [cell for row in result for cell in row] if isinstance(result, list) else [result]


@pytest.mark.parametrize("signature", [each.strip() for each in RELEASED.split(";")])
def test_fixed_signatures(signature):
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
