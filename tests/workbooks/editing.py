"""Typing into a workbook by its defined names, and reading it back. openpyxl would take most of each test's time."""

import re
import zipfile
from html import escape, unescape
from itertools import zip_longest

from openpyxl.utils import get_column_letter, range_boundaries
from python_calamine import CalamineWorkbook

from tests.shared import ROOT
from xlmort.hosts.calc import libreoffice
from xlmort.workbooks.sheets.layout import Book
from xlmort.workbooks.templates.cross_checks import cross_check_sheet
from xlmort.workbooks.templates.results import Result
from xlmort.workbooks.writing import render

TEMPLATES = ROOT / "templates"


class Saved:
    """An .xlsx file: its `parts`, its defined `names`, and by sheet its `xml` and its stored `rows`."""

    def __init__(self, path):
        with zipfile.ZipFile(path) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        found = re.findall(r'<definedName [^>]*?name="(\w+)"[^>]*>(.*?)<', self.parts["xl/workbook.xml"].decode())
        self.names = {name: unescape(address) for name, address in found}
        with CalamineWorkbook.from_path(str(path)) as book:
            self.rows = {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}
        self.part_of = {name: f"xl/worksheets/sheet{i}.xml" for i, name in enumerate(self.rows, 1)}
        self.xml = {name: self.parts[part].decode() for name, part in self.part_of.items()}

    def places(self, name):
        sheet, address = self.names.get(f"all_{name}", self.names.get(name)).rsplit("!", 1)
        left, top, right, bottom = range_boundaries(address)
        return sheet.strip("'"), [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]

    def at(self, sheet, row, column):
        found = self.rows[sheet][row - 1 : row]
        return found[0][column - 1] if found and column <= len(found[0]) and found[0][column - 1] != "" else None

    @property
    def formulas(self):
        """The distinct ones. One that is filled down counts once."""
        return {"=" + unescape(text) for xml in self.xml.values() for text in re.findall(r"<f[^>/]*>([^<]+)</f>", xml)}


def cells(workbook, name):
    sheet, places = workbook.places(name)
    return [workbook.at(sheet, *place) for place in places]


def value(workbook, name):
    return cells(workbook, name)[0]


def example(workbook):
    """What a template's example holds, by the names of the yellow cells."""
    names = {name.removeprefix("all_") for name in workbook.names}
    held = {name.removeprefix("example_") for name in names if name.startswith("example_")}
    return {
        "K_growth" if name == "K" else name: cells(workbook, f"example_{name}")
        for name in held
        if f"{name}_used" in names and name != "Z"
    }


def _cell(address, style, content):
    if isinstance(content, str):
        return f'<c r="{address}"{style} t="inlineStr"><is><t xml:space="preserve">{escape(content)}</t></is></c>'
    return f'<c r="{address}"{style}>' + ("" if content is None else f"<v>{float(content)!r}</v>") + "</c>"


def edited(source, target, over_example=True, **entries):
    """A copy with other inputs, and with no stored values. A list replaces a whole column.

    With `over_example`, the inputs that are not given are typed in as the example has them.
    """
    workbook, typed = Saved(source), {}
    for name, entry in (example(workbook) | entries if entries and over_example else entries).items():
        values = list(entry) if isinstance(entry, list | tuple | range) or getattr(entry, "ndim", 0) else [entry]
        sheet, places = workbook.places(name)
        assert len(values) <= len(places)
        for (row, column), each in zip_longest(places, values):
            typed.setdefault(sheet, {})[f"{get_column_letter(column)}{row}"] = each
    for sheet, xml in workbook.xml.items():
        xml = re.sub(r"(</f>|<f [^>]*/>)<v>[^<]*</v>", r"\1", xml)
        if own := typed.get(sheet):
            pattern = r'<c r="(\w+)"( s="\d+")?[^>]*?(?:/>|>.*?</c>)'
            xml = re.sub(
                pattern, lambda it, own=own: _cell(it[1], it[2], own.pop(it[1])) if it[1] in own else it[0], xml
            )
            assert not own
        workbook.parts[workbook.part_of[sheet]] = xml.encode()
    with zipfile.ZipFile(target, "w") as archive:
        for name, part in workbook.parts.items():
            archive.writestr(name, part)
    return target


def recalculated(profile, *paths):
    """The workbooks as LibreOffice calculates them. They must hold no stored values, which it would keep."""
    folder = paths[0].parent / "recomputed"
    libreoffice.run(profile, "--convert-to", "xlsx", "--outdir", str(folder), *map(str, paths), timeout=300)
    return [Saved(folder / path.name) for path in paths]


def every_cell(workbook):
    for sheet, rows in workbook.rows.items():
        for number, row in enumerate(rows, 1):
            yield from ((sheet, (number, column), each) for column, each in enumerate(row, 1) if each != "")


def error_cells(workbook):
    return [(sheet, it) for sheet, xml in workbook.xml.items() for it in re.findall(r'<c r="(\w+)"[^>]* t="e"', xml)]


def warnings(workbook):
    return " ".join(filter(None, cells(workbook, "warning_text")))


def differences(stored, recomputed):
    """Cells whose stored value is not what LibreOffice computes."""

    def close(a, b):
        numbers = all(isinstance(each, int | float) for each in (a, b))
        return abs(a - b) <= 1e-8 * (1 + abs(a)) if numbers else a == b

    places = {(sheet, *place) for each in (stored, recomputed) for sheet, place, _ in every_cell(each)}
    pairs = ((*place, stored.at(*place), recomputed.at(*place)) for place in sorted(places))
    return [pair for pair in pairs if not close(*pair[3:])]


def sheet_verdicts(rows, profile, folder):
    """The Cross-check sheet's verdict on each row: a user's value, the right one, a function and its arguments."""
    verdicts = []
    for start in range(0, len(rows), 250):
        part, book = rows[start : start + 250], Book("Verdicts")
        cross_check_sheet(book, [Result(f"row_{i}_", "", "", *row[2:]) for i, row in enumerate(part)])
        values = book.sheet("Values", "Values", "")
        for i, row in enumerate(part):
            values.put(i + 3, 0, row[1], name=f"row_{i}_")
        (folder / "made.xlsx").write_bytes(render(book))
        typed = edited(folder / "made.xlsx", folder / "verdicts.xlsx", mine=[row[0] for row in part])
        verdicts += cells(recalculated(profile, typed)[0], "verdict")
    return verdicts
