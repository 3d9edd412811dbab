"""Saving rows of cells in the ways that people do, and running `xlmort fill` on the result."""

import contextlib
import csv
import io
import json

import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from xlmort.cli import main


class Refusal(Exception):
    pass


def fill(path, flags=""):
    """The JSON of `xlmort fill`, or a `Refusal` with its message."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(["fill", str(path), "--json", *(flags.split() if isinstance(flags, str) else flags)])
    if status:
        raise Refusal(err.getvalue())
    return json.loads(out.getvalue())


def text_file(path, rows, delimiter=",", encoding="utf-8", decimal=".", newline="\n"):
    def typed(cell):
        return f"{cell:.10g}".replace(".", decimal) if isinstance(cell, int | float) else cell

    with open(path, "w", encoding=encoding, errors="replace", newline="") as file:
        csv.writer(file, delimiter=delimiter, lineterminator=newline).writerows(
            [typed(cell) for cell in row] for row in rows
        )
    return path


def xlsx_file(path, rows, as_text=False):
    workbook = openpyxl.Workbook()
    workbook.active.append(["About this survey"])
    sheet = workbook.create_sheet("Données")
    for row in rows:
        sheet.append([None if cell == "" else str(cell) if as_text else cell for cell in row])
    workbook.save(path)
    return path


def xls_file(path, rows):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("data")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if cell == "#DIV/0!":
                sheet.row(i).set_cell_error(j, cell)
            elif cell != "":
                sheet.write(i, j, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    workbook.save(path)
    return path


def ods_file(path, rows):
    document, table = OpenDocumentSpreadsheet(), Table(name="data")
    for row in rows:
        table.addElement(line := TableRow())
        for cell in row:
            if str(cell).startswith("="):
                line.addElement(TableCell(formula=f"of:{cell}"))
                continue
            kind = {"valuetype": "float", "value": cell} if isinstance(cell, int | float) else {"valuetype": "string"}
            if cell == "#DIV/0!":
                kind |= {"formula": "of:=1/0", "stringvalue": ""}  # as LibreOffice saves it
            line.addElement(element := TableCell(**kind) if cell != "" else TableCell())
            if cell != "":
                element.addElement(P(text=str(cell)))
    document.spreadsheet.addElement(table)
    document.save(path)
    return path


FORMATS = {
    "plain.csv": text_file,
    "marked.csv": lambda path, rows: text_file(path, rows, encoding="utf-8-sig", newline="\r\n"),
    "french.csv": lambda path, rows: text_file(path, rows, ";", "cp1252", ","),
    "quoted-commas.csv": lambda path, rows: text_file(path, rows, decimal=","),
    "unicode.txt": lambda path, rows: text_file(path, rows, "\t", "utf-16"),
    "unmarked-utf16.tsv": lambda path, rows: text_file(path, rows, "\t", "utf-16-be", newline="\r"),
    "book.xlsx": xlsx_file,
    "text.xlsm": lambda path, rows: xlsx_file(path, rows, as_text=True),
    "old.xls": xls_file,
    "open.ods": ods_file,
}
