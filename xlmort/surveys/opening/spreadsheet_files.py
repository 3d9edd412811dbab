"""Workbooks: .xlsx, .xlsm, .ods and .xls.

calamine is fast, but reads an error cell, or a formula with no stored value, as a blank. Those are marked as text in
a copy of the file's XML before it sees them.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol

from ..errors import MOST_SHEET_CELLS, MOST_UNPACKED, SurveyError
from .sheets import NO_VALUE, Batch, Sheet, in_batches

_SUSPECT = re.compile(
    rb"<(\w+:)?c\b([^>]*?)(?:(?<=t=.e.)([^>]*)>|(?<!/)>\s*(?=<(?:\w+:)?f\b))(.*?)</(?:\w+:)?c>", re.DOTALL
)
_STORED = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_ODS_FORMULA = re.compile(
    rb"<table:table-cell\b([^>]*\btable:formula=[^>]*?)(?:/>|(?<!/)>(.*?)</table:table-cell>)", re.DOTALL
)


def _mark_xlsx(xml: bytes, never_calculated: bool) -> bytes:
    if not re.search(rb"""t=["']e["']|<f[ >/]|:f[ >/]""", xml):
        return xml
    # A program that cannot calculate stores 0 for every formula, and asks for a recalculation on opening.
    placeholders = never_calculated and all(_STORED.findall(cell[4]) in ([], [b"0"]) for cell in _SUSPECT.finditer(xml))

    def mark(cell: re.Match[bytes]) -> bytes:
        prefix, attributes, stored = cell[1] or b"", cell[2] + (cell[3] or b""), _STORED.search(cell[4])
        kind = re.search(rb"""\bt=["'](\w+)["']""", attributes)
        if kind and kind[1] == b"e" and stored:
            text = stored[1]
        elif placeholders or not (stored or (kind and kind[1] in (b"str", b"inlineStr"))):
            text = NO_VALUE.encode()
        else:
            return cell[0]
        attributes = attributes.replace(kind[0], b"") if kind else attributes
        return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, attributes, prefix, text, prefix, prefix)

    return _SUSPECT.sub(mark, xml)


def _mark_ods(xml: bytes) -> bytes:
    def mark(cell: re.Match[bytes]) -> bytes:
        shown = re.sub(rb"<[^>]*>", b"", cell[2] or b"").strip()
        if b'value-type="error"' in cell[1] or shown.startswith((b"#", b"Err:")):
            text = shown if shown.startswith(b"#") else b"#VALUE!"
        elif not re.search(rb"office:(\w+-)?value=", cell[1]) and b"<text:p" not in (cell[2] or b""):
            text = NO_VALUE.encode()
        else:
            return cell[0]
        repeats = b" ".join(re.findall(rb'table:number-columns-repeated="\d+"', cell[1]))
        return b'<table:table-cell %b office:value-type="string"><text:p>%b</text:p></table:table-cell>' % (
            repeats,
            text,
        )

    return _ODS_FORMULA.sub(mark, xml)


def _check_extent(xml: bytes) -> None:
    """calamine holds the whole rectangle of a sheet, so one stray cell far away could take all the memory."""
    stray = re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml)
    last = re.search(
        rb'<c r="[A-Z]+(\d+)"', xml[max(xml.rfind(b"<c ", 0, max(xml.rfind(b"<v>"), xml.rfind(b"<is>"))), 0) :]
    )
    if stray and last:
        corner = (max(stray, key=lambda letters: (len(letters), letters)) + last[1]).decode()
        row, column = xl_cell_to_rowcol(corner)
        if (row + 1) * (column + 1) > MOST_SHEET_CELLS:
            raise SurveyError(
                f"a sheet reaches to {corner}, past the limit of {MOST_SHEET_CELLS:,} cells; clear stray cells"
            )


def _marked_copy(path: Path) -> io.BytesIO:
    copy = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(entry.file_size for entry in source.infolist()) > MOST_UNPACKED:
            raise SurveyError(f"the workbook unpacks to more than {MOST_UNPACKED:,} bytes, the limit; save it as CSV")
        names = source.namelist()
        if "xl/workbook.xml" not in names and "content.xml" not in names:
            raise SurveyError("this is not an .xlsx, .xlsm or .ods workbook; save it as one, or as CSV")
        never_calculated = "xl/workbook.xml" in names and b"fullCalcOnLoad" in source.read("xl/workbook.xml")
        for name in names:
            content = source.read(name)
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                _check_extent(content)
                content = _mark_xlsx(content, never_calculated)
            target.writestr(name, _mark_ods(content) if name == "content.xml" else content)
    copy.seek(0)
    return copy


def _unreadable(error: BaseException) -> SurveyError:
    return SurveyError(f"the workbook is damaged, or protected by a password ({error}); open it and save it again")


def open_zipped(path: Path) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        workbook = CalamineWorkbook.from_filelike(_marked_copy(path))
    except SurveyError:
        raise
    except Exception as error:  # zipfile, zlib and calamine each have their own
        raise _unreadable(error) from None

    @cache
    def cells(name: str) -> list[Any]:
        try:
            return workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        except Exception as error:
            raise _unreadable(error) from None

    def rows(name: str, start: int) -> Iterator[Batch]:
        return in_batches(iter(cells(name)), start)

    return [
        Sheet(each.name, partial(rows, each.name), hidden=each.visible != SheetVisibleEnum.Visible)
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


def open_xls(path: Path) -> list[Sheet]:
    import xlrd

    try:
        workbook = xlrd.open_workbook(path, logfile=io.StringIO(), ragged_rows=True)
    except Exception as error:
        raise _unreadable(error) from None

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
            return xlrd.xldate_as_datetime(cell.value, workbook.datemode)
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
            return NO_VALUE  # how a program that cannot calculate stores a formula
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(sheet: Any, start: int) -> Iterator[Batch]:
        return in_batches(([value(cell) for cell in row] for row in sheet.get_rows()), start)

    return [Sheet(sheet.name, partial(rows, sheet), hidden=bool(sheet.visibility)) for sheet in workbook.sheets()]
