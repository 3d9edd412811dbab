"""The speed of the functions, from Python."""

import math
import shutil
import tempfile
from pathlib import Path

import numpy as np
import xlsxwriter
from scipy import optimize, stats
from scipy.optimize.elementwise import find_root

from tests.benchmarks.timing import Row, best, python
from tests.calc import drive, typing
from xlmort import call
from xlmort.estimators.catch_curves import catch_curve
from xlmort.estimators.srinath_alagaraja import solve_za
from xlmort.functions.m_methods import METHODS
from xlmort.hosts.calc import basic, libreoffice


def solver(rng):
    ratios = rng.uniform(0.01, 0.49, 1_000_000)
    cells = ratios[:100_000, None].tolist()

    def brentq():
        return [optimize.brentq(lambda x, r=r: 1 / x - 1 / math.expm1(x) - r, 1e-6, 200) for (r,) in cells]

    def vectorised():
        return find_root(lambda x, r: 1 / x - 1 / np.expm1(x) - r, (1e-6, 200), args=(ratios,)).x

    assert np.allclose(solve_za(ratios), vectorised(), rtol=1e-11, atol=0)
    ours, theirs = best(lambda: call("SOLVE_ZA", cells), brentq, rounds=3)
    yield Row("SOLVE_ZA on 100,000 cells, through `call`", ours, "a loop of `brentq`", theirs, 1 / 30)
    ours, theirs = best(lambda: solve_za(ratios), vectorised, rounds=3)
    yield Row("`solve_za` on 1,000,000 elements", ours, "`find_root`", theirs, 1 / 15)


def bad_rows(rng):
    numbers = [rng.uniform(low, high, (100_000, 1)) for low, high in ((10, 100), (0.1, 1), (10, 30))]
    clean, spoilt = ([each.tolist() for each in numbers] for _ in range(2))
    for i, row in enumerate(rng.choice(100_000, 1000, replace=False)):
        spoilt[i % 3][row] = [(-1.0, None, "n.d.", 0.0)[i % 4]]
    ours, theirs = best(lambda: call("PAULY_M", *spoilt), lambda: list(map(np.array, clean)).pop().tolist())
    yield Row("PAULY_M on 100,000 rows, 1% bad", ours, "three lists to arrays, one back", theirs, 3)


def every_estimator(rng):
    typical = {"tmax": 12, "L": 40, "K": 0.4, "T": 20, "t50": 2, "W": 700, "GSI": 0.1, "t0": -0.3, "b": 3}
    typical |= {"length": 20, "weight": 90, "dry": 20, "age": 2, "kJ": 50}
    stocks = {name: value * rng.uniform(0.9, 1.1, 1000) for name, value in typical.items()}
    calls = [(method.function.estimator, list(method.values(stocks).values())) for method in METHODS]
    names = stocks | {"LN": np.log, "LOG10": np.log10, "EXP": np.exp, "IF": np.where, "p": 0.01}
    bare = compile(f"[{','.join(method.equation.text for method in METHODS)}]".replace("^", "**"), "bare", "eval")

    def ours():
        return [estimator(*arguments) for estimator, arguments in calls]

    assert np.allclose(ours(), eval(bare, names))
    times = best(ours, lambda: eval(bare, names), rounds=50)
    yield Row(f"All {len(METHODS)} estimates of M for 1,000 stocks", times[0], "bare numpy", times[1], 10)


def catch_curves(rng):
    ages = np.arange(1.0, 13)
    tables = rng.poisson(3000 * np.exp(-0.4 * ages), (1000, 12)).astype(float)
    ours, theirs = best(
        lambda: [catch_curve(ages, n) for n in tables], lambda: [stats.linregress(ages, np.log(n)) for n in tables]
    )
    yield Row("1,000 catch curves", ours, "`linregress`", theirs, 1)


def cold_start(_):
    first = "import xlmort; xlmort.call('PAULY_M', 30, 0.5, 27)"
    ours, theirs = best(lambda: python(first), lambda: python("import numpy"), rounds=10)
    yield Row("From a cold start to the first result", ours, "`import numpy`", theirs, 2)


def calc_cells(rng):
    if not libreoffice.is_present():
        print("LibreOffice is not installed, so its row is left out.")
        return
    with tempfile.TemporaryDirectory() as folder:
        path, real, idle = (Path(folder, name) for name in ("cells.xlsx", "real", "idle"))
        with xlsxwriter.Workbook(path) as workbook:
            sheet = workbook.add_worksheet()
            for row, linf in enumerate(rng.uniform(10, 100, 10_000)):
                sheet.write_number(row, 1, linf)
                sheet.write_formula(row, 0, f"=PAULY_M(B{row + 1},0.5,27)", None, "")
        libreoffice.install(real)
        shutil.copytree(real, idle)
        nothing = basic.stored(basic.LINK, "Sub XlmortFormula(request, result)\nresult = 1\nEnd Sub")
        (idle / f"user/basic/Standard/{basic.LINK}.xba").write_text(nothing)

        def run(profile):
            libreoffice.run(profile, "--convert-to", "csv", "--outdir", str(profile), str(path))
            assert all(float(line.split(",")[0]) > 0 for line in (profile / "cells.csv").read_text().splitlines())

        ours, theirs = best(lambda: run(real), lambda: run(idle), rounds=3)
        yield Row("10,000 formula cells in LibreOffice", ours, "Basic that does nothing", theirs, 3)


def calc_columns(_):
    """Timed inside Calc, so that its start does not hide the difference."""
    if not libreoffice.is_present():
        return
    rows, repeats = [[age, 4096 / 2**age] for age in range(1, 13)], 100
    steps = f"""For Each ranges In Split(Mid(Replace(Space(4), " ", " A:A;B:B A1:A12;B1:B12"), 2), " ")
            began = GetSystemTicks()
            For i = 1 To {repeats}
                Cells("D1").Formula = "=" & i & "*CATCH_CURVE_Z(" & ranges & ")"
                z = Cells("D1").Value / i
            Next i
            Note((GetSystemTicks() - began) & " " & z)
        Next ranges"""
    with tempfile.TemporaryDirectory() as folder:
        libreoffice.install(Path(folder, "installed"))
        notes = [note.split() for note in drive(Path(folder, "installed"), Path(folder), typing(rows) + steps)]
    assert all(math.isclose(float(z), math.log(2)) for _, z in notes)
    whole, exact = (min(float(ticks) for ticks, _ in notes[i::2]) / 1000 / repeats for i in (0, 1))
    yield Row("`CATCH_CURVE_Z(A:A,B:B)` in LibreOffice", whole, "the exact range, of 12 rows", exact, 3)


BENCHMARKS = [solver, bad_rows, every_estimator, catch_curves, cold_start, calc_cells, calc_columns]
