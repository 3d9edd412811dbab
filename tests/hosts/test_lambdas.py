"""The LAMBDA workbook, calculated by ironcalc."""

import itertools

import ironcalc
import numpy as np
import openpyxl
import pytest

from tests.calc import same
from xlmort import CellError, call
from xlmort.functions.definitions import literal
from xlmort.hosts import lambda_workbook
from xlmort.hosts.lambdas import FUNCTIONS

BAD = [None, "abc", "1,234", "1/2", "0,25", " 3 ", True, -1.0, 0.0, CellError("#DIV/0!")]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("lambda") / "lambda.xlsx"
    path.write_bytes(lambda_workbook.build())
    return path


def calculate(path, name, cases):
    """Each case on a row of its own, with its arguments in cells."""
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
    model.add_sheet("cases")
    for row, cells in enumerate(cases, 1):
        for column, cell in enumerate(cells, 2):
            if cell is not None:
                model.set_user_input(1, row, column, "=1/0" if isinstance(cell, CellError) else f"={literal(cell)}")
        model.set_user_input(
            1, row, 1, f"={name}({','.join(f'{letter}{row}' for letter in 'BCDEFGHIJK'[: len(cells)])})"
        )
    model.evaluate()
    return [model.get_cell_value(1, row, 1) for row in range(1, len(cases) + 1)]


def grid(function):
    """Every variant at scattered values, and then each argument in turn made bad."""
    rng = np.random.default_rng(9)
    spare = {"L": 30.0, "T": 17.0, "last": 9.0, "L0": 4.0, "a0": 0.2, "c": -1.0, "t0": -0.3, "tr": 0.3}
    given = dict(zip((argument.name for argument in function.arguments), function.example, strict=False))
    base = [given.get(arg.name, spare.get(arg.name, arg.default)) for arg in function.arguments]
    yield list(function.example)
    for variant in itertools.product(*(arg.choices or [None] for arg in function.arguments)):
        for spread in (0, 0.1, 0.1, 0.5, 0.5, 1, 1, 2):
            scaled = zip(variant, base, np.exp(rng.normal(0, spread, len(base))), strict=True)
            yield [float(f"{value * factor:.6g}") if option is None else option for option, value, factor in scaled]
    for position, bad in itertools.product(range(len(base)), BAD):
        yield [*base[:position], bad, *base[position + 1 :]]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_matches_python(path, function):
    cases = list(grid(function))
    if function.name in ("SOLVE_ZA", "ZA_RATIO"):
        cases += [[float(f"{x:.12g}")] for x in [*np.geomspace(1e-6, 900, 150), *0.5 - np.geomspace(1e-9, 0.3, 100)]]
    found = calculate(path, function.name, cases)
    wrong = [(c, it) for c, it in zip(cases, found, strict=True) if not same(it, call(function.name, *c), 1e-10)]
    assert not wrong


def test_a_range_spills_with_an_error_only_in_its_bad_row(path):
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
    model.add_sheet("cases")
    for row, text in enumerate(["30", "-1", "abc", "45"], 1):
        model.set_user_input(1, row, 1, text)
    model.set_user_input(1, 1, 2, "=PAULY_M(A1:A4,0.5,27)")
    model.evaluate()
    expected = call("PAULY_M", [30, -1, "abc", 45], 0.5, 27)
    assert all(same(model.get_cell_value(1, row, 2), cell) for row, (cell,) in enumerate(expected, 1))


def test_names_keep_within_excels_limits(path):
    names = openpyxl.load_workbook(path).defined_names
    assert {function.name for function in FUNCTIONS} <= names.keys()
    assert all(len(name.attr_text) < 8192 and 0 < len(name.comment) <= 255 for name in names.values())
