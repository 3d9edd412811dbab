"""Recomputing workbooks in real LibreOffice, and playing its user."""

import shutil
from pathlib import Path

import openpyxl
from xlsxwriter.utility import xl_rowcol_to_cell

from xlmort import CellError
from xlmort.hosts.calc import basic, libreoffice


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


def drive(profile, folder, steps):
    """Run lines of Basic on a new, unsaved workbook, with the helpers of driver.bas. Returns what they noted.

    They run in a copy of the profile, in which a message box is noted and not shown.
    """
    standard = shutil.copytree(profile, folder / "profile") / "user/basic/Standard"
    helpers = (Path(__file__).parent / "hosts/driver.bas").read_text(encoding="ascii")
    source = f'Const FOLDER = "{folder.as_uri()}"\n{helpers}\nSub Steps\n{steps}\nEnd Sub\n'
    (standard / "Module1.xba").write_text(basic.stored("Module1", source), encoding="utf-8")
    menu = standard / f"{basic.MENU}.xba"
    shown = menu.read_text(encoding="utf-8")
    menu.write_text(shown.replace('MsgBox(message, icon, "xlmort")', "Note(message)"), encoding="utf-8")
    (folder / "notes.txt").touch()
    libreoffice.run(folder / "profile", "macro:///Standard.Module1.Play", timeout=180)
    notes = (folder / "notes.txt").read_text(encoding="utf-8").split("\x1e")[:-1]
    assert not [note for note in notes if note.startswith("error: ")]
    return notes


def typing(rows):
    """Basic that types rows into the sheet, from A1."""
    cells = ((xl_rowcol_to_cell(i, j), cell) for i, row in enumerate(rows) for j, cell in enumerate(row))
    return "\n".join(f'Cells("{address}").Formula = "{cell}"' for address, cell in cells) + "\n"
