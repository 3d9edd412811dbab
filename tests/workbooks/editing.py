"""Typing into a workbook by its defined names, and reading it back."""

import openpyxl

from tests.shared import ROOT

TEMPLATES = ROOT / "templates"


def cells(workbook, name):
    ((sheet, address),) = workbook.defined_names[name].destinations
    found = workbook[sheet][address.replace("$", "")]
    return [cell for row in found for cell in row] if isinstance(found, tuple) else [found]


def edited(source, target, **entries):
    """A copy with other inputs, and with no stored values. A list replaces a whole column."""
    workbook = openpyxl.load_workbook(source)
    for name, value in entries.items():
        values = list(value) if isinstance(value, list | tuple | range) or hasattr(value, "ndim") else [value]
        places = cells(workbook, name)
        assert len(values) <= len(places)
        for cell, each in zip(places, values + [None] * len(places), strict=False):
            cell.value = each
    workbook.save(target)
    return target


def value(workbook, name):
    return cells(workbook, name)[0].value


def every_cell(workbook):
    return (
        (sheet.title, cell.coordinate, cell.value) for sheet in workbook for row in sheet.iter_rows() for cell in row
    )


def error_cells(workbook):
    return [cell for cell in every_cell(workbook) if isinstance(cell[2], str) and cell[2].startswith(("#", "Err:"))]


def warnings(workbook):
    return " ".join(cell.value for cell in cells(workbook, "warning_text") if cell.value)


def differences(stored, recomputed):
    """Cells whose stored value is not what LibreOffice computes."""

    def close(a, b):
        a, b = (getattr(each, "text", each) for each in (a, b))  # an array formula
        numbers = all(isinstance(each, int | float) for each in (a, b))
        return abs(a - b) <= 1e-8 * (1 + abs(a)) if numbers else (a or None) == (b or None)

    return [(*cell, it) for cell in every_cell(stored) if not close(cell[2], it := recomputed[cell[0]][cell[1]].value)]
