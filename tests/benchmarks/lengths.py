"""The length model and the length workbook, against the first release as git has it."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np

from tests.benchmarks.files import FILL
from tests.benchmarks.timing import Row, best, python
from tests.calc import drive
from tests.evidence import monthly_samples
from tests.shared import ROOT
from xlmort.hosts.calc import libreoffice

FIRST_RELEASE = "09a2c8d"
WRITE = (
    "from xlmort.workbooks.templates import TEMPLATES; from xlmort.workbooks.writing import render;"
    "render(TEMPLATES['length-frequency.xlsx']())"
)


@contextmanager
def first_release():
    """Its folder, and what makes a Python import it."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "xlmort", "templates"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extractall(folder, filter="data")
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
        yield Path(folder), f"import sys; sys.path.insert(0, {folder!r});"


def monthly_file(path, months, rng):
    lengths, counts, _ = monthly_samples.sample(monthly_samples.MEDIUM._replace(months=tuple(range(months))), rng)
    dates = (f"{2020 + i // 12}-{i % 12 + 1:02}-15" for i in range(months))
    np.savetxt(
        path, np.column_stack([lengths, counts]), "%g", ",", header=f"Length (cm),{','.join(dates)}", comments=""
    )
    return path


def length_model(rng):
    with first_release() as (folder, old):
        year, five = (monthly_file(folder / f"{months}.csv", months, rng) for months in (12, 60))

        def fill(path, *flags, release=""):
            return python(release + FILL, "fill", path, "--force", "-o", folder / "out.xlsx", *flags)

        ours, theirs, longer = best(
            lambda: fill(year), lambda: fill(year, "--linf", 30, "--k", 0.7, release=old), lambda: fill(five), rounds=3
        )
        yield Row("`fill` on 12 monthly samples, growth unknown", ours, "the first release, growth given", theirs, 4)
        yield Row("`fill` on 60 monthly samples", longer, "12 samples", ours, 10)
        yield Row("Its memory", fill(five), "the limit", 500, 1, "MB")


def length_workbook(_):
    with first_release() as (folder, old):
        ours, theirs = best(lambda: python(WRITE), lambda: python(old + WRITE))
        yield Row("Writing the length workbook", ours, "the first release", theirs, 1)
        if libreoffice.is_present():
            ours, theirs = (each / "templates/length-frequency.xlsx" for each in (ROOT, folder))
            yield from _in_calc(folder, shutil.copy(ours, folder / "new.xlsx"), theirs)


def _in_calc(folder, ours, theirs):
    libreoffice.install(folder / "installed")
    opening, calculating = _timed_in_calc(folder / "installed", folder / "ours", ours)
    with mock.patch.dict(os.environ, SC_NO_THREADED_CALCULATION="1"):  # Calc 7.4's threads can crash on the older one
        opened, calculated = _timed_in_calc(folder / "installed", folder / "theirs", theirs)
    yield Row("Recalculating all of it in LibreOffice", calculating, "the first release", calculated, 1)
    yield Row("Opening it there", opening, "the first release", opened, 2)


def _timed_in_calc(profile, folder, path):
    """Timed inside Calc, with the add-in, so that its start does not hide the difference."""
    steps = f"""began = GetSystemTicks()
        book = StarDesktop.loadComponentFromURL("{path.as_uri()}", "_blank", 0, Array(Setting("Hidden", True)))
        opened = GetSystemTicks()
        book.calculateAll()
        Note((opened - began) & " " & (GetSystemTicks() - opened))
        book.close(True)
        """
    ticks = np.array([note.split() for note in drive(profile, folder, steps * 5)], dtype=float)
    return ticks.reshape(5, 2).min(axis=0) / 1000


BENCHMARKS = [length_model, length_workbook]
