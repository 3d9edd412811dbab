"""A simulated survey for the buttons, and `fill`'s workbook to hold their results against."""

import csv

import openpyxl

from tests.shared import ROOT
from xlmort.cli import main

with open(ROOT / "examples/simulated-lengths.csv", encoding="utf-8", newline="") as file:
    _HEADINGS, *_ROWS = csv.reader(file)
LENGTHS = [_HEADINGS, *([float(cell) for cell in row] for row in _ROWS)]


def filled(folder, rows, *flags):
    with open(folder / "survey.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    assert main(["fill", str(folder / "survey.csv"), "-o", str(folder / "filled.xlsx"), "--force", *flags]) == 0
    return folder / "filled.xlsx"


def numbers(path):
    """Every number in a workbook's results, by its sheet and then in order, since wording moves the rows."""
    sheets = openpyxl.load_workbook(path, data_only=True, read_only=True)
    found = {
        sheet.title: [cell for row in sheet.values for cell in row if type(cell) in (int, float)]
        for sheet in sheets
        if sheet.title not in ("Reading", "Survey (copy)")
    }
    sheets.close()
    return found


def texts(path, sheet=None):
    sheets = openpyxl.load_workbook(path, data_only=True, read_only=True)
    chosen = [each for each in sheets if sheet in (None, each.title)]
    found = [cell for each in chosen for row in each.values for cell in row if isinstance(cell, str)]
    sheets.close()
    return " ".join(" ".join(found).split())
