"""Recomputing workbooks in real LibreOffice."""

import openpyxl

from xlmort import CellError
from xlmort.hosts.calc import libreoffice


def recompute(profile, *paths):
    """The workbooks as LibreOffice calculates them. They must hold no stored values, which it would keep."""
    folder = paths[0].parent / "recomputed"
    libreoffice.run(profile, "--convert-to", "xlsx", "--outdir", str(folder), *map(str, paths), timeout=180)
    return [openpyxl.load_workbook(folder / path.name, data_only=True) for path in paths]


def same(found, expected, rel=1e-12):
    """Whether a cell, as read back from a file, holds a value of `xlmort.call`."""
    if isinstance(expected, CellError):
        return found == expected.code
    if isinstance(expected, str):
        return (found or "") == expected
    return isinstance(found, int | float) and abs(found - expected) <= rel * abs(expected) + 1e-14
