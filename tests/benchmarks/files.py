"""The speed of `xlmort fill` and of Calc. Each time is a whole process, from its start to the file written."""

import tempfile
from pathlib import Path

import numpy as np
import xlsxwriter

from tests.benchmarks.timing import Row, best, python

FILL = "import sys; from xlmort.cli import main; sys.exit(main(sys.argv[1:]))"
HEADINGS = ["Fish ID", "Station", "TL (mm)"]


def fish(rng, count, stations=20):
    """Simulated rows of a field sheet."""
    lengths = np.rint(420 * (1 - np.exp(-0.45 * (0.8 + rng.exponential(1 / 1.4, count))))).astype(int).tolist()
    for i, length in enumerate(lengths):
        yield f"F{i:07}", f"S{i % stations}", length


def csv_file(path, rows):
    with open(path, "w") as file:
        file.write(",".join(HEADINGS) + "\n")
        file.writelines("{},{},{}\n".format(*row) for row in rows)
    return path


def fill(path, *flags):
    return python(FILL, "fill", path, "--linf", 420, "--k", 0.45, "--force", "-o", path.with_name("out.xlsx"), *flags)


def large_csv(rng):
    one_pass = "import csv, sys\nfor _ in csv.reader(open(sys.argv[1], newline='')): pass"
    with tempfile.TemporaryDirectory() as folder:
        million, more = (csv_file(Path(folder, f"{count}.csv"), fish(rng, count)) for count in (10**6, 10**7))
        ours, theirs, longer = best(
            lambda: fill(million), lambda: python(one_pass, million), lambda: fill(more), rounds=3
        )
        memory = fill(million)
        yield Row("`fill` on 1,000,000 fish in CSV", ours, "one pass of `csv.reader`", theirs, 5)
        yield Row("Its memory", memory, "the limit", 500, 1, "MB")
        yield Row("`fill` on 10,000,000 fish", longer, "1,000,000 fish", ours, 10)
        yield Row("Its memory", fill(more), "1,000,000 fish", memory, 10, "MB")


def large_workbook(rng):
    one_pass = "import openpyxl, sys\nfor _ in openpyxl.load_workbook(sys.argv[1], read_only=True).active.values: pass"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fish.xlsx")
        with xlsxwriter.Workbook(path) as workbook:
            sheet = workbook.add_worksheet()
            for i, row in enumerate([HEADINGS, *fish(rng, 100_000)]):
                sheet.write_row(i, 0, row)
        ours, theirs = best(lambda: fill(path), lambda: python(one_pass, path), rounds=3)
        yield Row("`fill` on 100,000 fish in .xlsx", ours, "openpyxl's read-only pass", theirs, 1.3)


def groups(rng):
    with tempfile.TemporaryDirectory() as folder:
        few, many = (csv_file(Path(folder, f"{n}.csv"), fish(rng, 300 * n, n)) for n in (100, 1000))
        ours, theirs = best(lambda: fill(many, "--by", "station"), lambda: fill(few, "--by", "station"), rounds=2)
        yield Row("`fill --by` on 1,000 groups of 300 fish", ours, "100 groups", theirs, 10)


BENCHMARKS = [large_csv, large_workbook, groups]
