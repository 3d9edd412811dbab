"""The blocks that every template shares: results beside the add-in's, live warnings, and the notes sheet."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from ... import __version__
from ...functions.catalogue import CATALOGUE
from ...functions.definitions import Caution, Equation, Function, substitute
from ...functions.hands import WIDEST
from ...functions.workings import allowance
from ..sheets.layout import Area, Book, Chart, Formula, Sheet, Step

NOT_LOADED = "add-in not loaded"
SUMMARY_WIDTHS = (40, 13, 11, 11, 17, 10, 11, 34)
WARNING_LINES = 5
_CHART_ROWS = 16


class Result(NamedTuple):
    name: str
    label: str
    formula: str
    """Gives a number, or a few words on why there is none."""
    function: str = ""
    arguments: str = ""
    lower: str = ""
    upper: str = ""
    number_format: str = "0.000"


class Source(NamedTuple):
    """Where a workbook's data came from."""

    subtitle: str
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    columns: str = ""
    """The role of each column of the file, to stand above the results."""


Check = tuple[str, str]
"""A condition, and a formula for the text to show while it holds."""


def value_or(formula: str, otherwise: str) -> str:
    return f'IF(ISNUMBER({formula}),{formula},"{otherwise}")'


def from_step(name: str, label: str, step: str, function: str, arguments: str) -> Result:
    return Result(name, label, value_or(step, "no value"), function, arguments)


def add_in(call: str, result: str) -> str:
    """The add-in's value, where the sheet has one to compare. Only #NAME? is put into words."""
    return f'IF(ISNUMBER({result}),IFERROR({call},IF(ERROR.TYPE({call})=5,"{NOT_LOADED}",{call})),"")'


def agreement(result: str, theirs: str) -> str:
    close = f"ABS({result}-{theirs})<=0.00000001*(1+ABS({result}))"
    return f'IF(ISERROR({theirs}),"DIFFERS",IF(ISNUMBER({theirs}),IF({close},"agrees","DIFFERS"),""))'


def verdict(mine: str, result: str, diagnosis: str, otherwise: str = '""') -> str:
    """The add-in's diagnosis, or without it the same rules in a plain formula. `otherwise` shows until then.

    One cell cannot rework a method, so hand rounding has a set allowance: that of the functions named in `diagnosis`.
    """
    text = f'SUBSTITUTE({mine},",",".")'
    gap = f'VALUE(SUBSTITUTE({text},".",MID(1/2,2,1)))-{result}'  # 1/2 shows the reader's own decimal mark
    last_digit = f'0.5000001/10^MAX(0,LEN({mine})-FIND(".",{text}&"."))'
    share, least = max(allowance(CATALOGUE[name]) for name in re.findall(r'"(\w+)"', diagnosis) if name in CATALOGUE)
    by_hand = f"+MAX({least},ABS({result})*{share})" if least else f"+ABS({result})*{share}" if share else ""
    agrees = f'"agrees"&IF(ABS({gap})>{last_digit},", allowing for hand rounding","")' if by_hand else '"agrees"'
    plain = (
        f"IF(ABS({gap})>MIN(ABS({result})*{WIDEST},{last_digit}{by_hand}),"
        f'"differs by "&ROUND({gap},MAX(2,LEN({mine})-1)),{agrees})'
    )
    return (
        f'IF({mine}="",{otherwise},IFERROR(IF(ISNUMBER({result}),IFERROR({diagnosis},{plain}),NA()),'
        '"no two numbers to compare"))'
    )


def cross_check(sheet: Sheet, column: int, result: Result, otherwise: str = '""', look: str = "remark") -> None:
    """Four cells from `column` on: the add-in's value, whether it agrees, the user's own value, and the verdict."""
    theirs, check, mine = (xl_rowcol_to_cell(sheet.row, column + i) for i in range(3))
    call, diagnosis = (
        f"{result.function}({result.arguments})",
        f'XLMORT_CHECK({mine},"{result.function}",{result.arguments})',
    )
    sheet.put(sheet.row, column, Formula(add_in(call, result.name)), "add-in", result.number_format)
    sheet.put(sheet.row, column + 1, Formula(agreement(result.name, theirs)), "limit")
    sheet.put(sheet.row, column + 2, None, "input", name=f"my_{result.name}")
    sheet.put(
        sheet.row,
        column + 3,
        Formula(verdict(mine, result.name, diagnosis, otherwise)),
        look,
        name=f"verdict_{result.name}",
    )
    area = Area(sheet.name, sheet.row, column + 1)
    sheet.highlights += [(area, f'{check}="DIFFERS"', "bad"), (area, f'{check}="agrees"', "good")]


def results(sheet: Sheet, title: str, rows: Iterable[Result]) -> None:
    sheet.heading(title, "Result", "95% from", "to", "Add-in", "Check", "Your value", "")
    sheet.put(sheet.row - 1, 7, "Verdict on your value", "heading indented")
    for result in rows:
        sheet.put(sheet.row, 0, result.label, "label")
        sheet.put(sheet.row, 1, Formula(result.formula), "result", result.number_format, result.name)
        for column, (end, limit) in enumerate((("lower", result.lower), ("upper", result.upper)), 2):
            shown = Formula(f'IFERROR(IF(ISNUMBER({limit}),{limit},""),"")') if limit else None
            sheet.put(sheet.row, column, shown, "limit", result.number_format, f"{result.name}_{end}" if limit else "")
        if result.function:
            cross_check(sheet, 4, result)
        sheet.row += 1


def with_error(result: Result, se: str, reach: str = "1.95996398454005", gate: str = "TRUE") -> Result:
    """A result with limits `reach` standard errors either side."""
    lower, upper = (f'IF({gate},{result.name}{sign}{reach}*{se},"")' for sign in "-+")
    return result._replace(lower=lower, upper=upper)


def closed_form(function: Function, equation: Equation, needs: Sequence[str], cells: dict[str, str], blank: str) -> str:
    """A catalogue equation on cells: `blank` while an input is missing, and "no value" where the function has none."""
    used = [
        each
        for each in function.arguments
        if each.name in cells and substitute(equation.text, {each.name: "?"}) != equation.text
    ]
    tests = [substitute(each.limit, {"x": each.name}) for each in used if each.limit] + list(equation.requires)
    value = f'IFERROR(IF(AND({",".join(tests)}),{equation.text},"no value"),"no value")'
    return substitute(f'IF(COUNT({",".join(needs)})<{len(needs)},"{blank}",{value})', cells)


def cautions(these: Iterable[Caution], cells: dict[str, str]) -> list[Check]:
    """The catalogue's warnings as live checks, for those whose inputs the sheet has."""
    checks = []
    for caution in dict.fromkeys(these):
        if all(name in cells for name in caution.names):
            inputs = [cells[name] for name in caution.names]
            product = "*".join(inputs)
            outside = f"OR({product}<{max(caution.low, -1e9):.10g},{product}>{caution.high:.10g})"
            checks.append((f"IF(COUNT({','.join(inputs)})={len(inputs)},{outside},FALSE)", f'"{caution.text}"'))
    return checks


def input_check(*names: str) -> Check:
    """Validation does not stop a paste, and text in a number's place would pass for an empty cell."""
    listed = ",".join(names)
    return f"COUNTA({listed})>COUNT({listed})", '"An input is not a number. Retype it."'


def count_bad_rows(p: str = "") -> Step:
    """Rows of a paste area that have a problem, or that lie past its end."""
    return Step(f"{p}bad_rows", "Rows with a problem", f'SUMPRODUCT(--({p}problem<>""))+COUNTA({p}below_table)')


BAD_ROWS: Check = (
    "bad_rows>0",
    '"Some rows cannot be read, or run past the yellow rows: see the Problem column on the Data sheet."',
)


def first_warning(checks: Sequence[Check]) -> str:
    return "".join(f"IF({condition},{text}," for condition, text in checks) + '""' + ")" * len(checks)


def warnings(sheet: Sheet, source: Source) -> None:
    """The file's warnings, then those of the Checks sheet that hold now."""
    sheet.heading("Warnings", *[""] * (len(SUMMARY_WIDTHS) - 1))
    for text in source.warnings:
        sheet.text(text, "warning")
    sheet.highlights.append((Area(sheet.name, sheet.row, 0), f'A{sheet.row + 1}="None."', "good"))
    for i in range(1, WARNING_LINES + 1):
        otherwise = '"None."' if i == 1 and not source.warnings else '""'
        shown = f"IF(MAX(warning_number)>={i},INDEX(warning_text,MATCH({i},warning_number,0)),{otherwise})"
        more = f'IF(MAX(warning_number)>{i},"There are more on the Checks sheet.",{shown})'
        sheet.line([Formula(more if i == WARNING_LINES else shown)], "warning")


def charts_in_pairs(sheet: Sheet, charts: Sequence[Chart]) -> None:
    """Two abreast, across the width of a summary."""
    for i in range(0, len(charts), 2):
        for chart, column, width in zip(charts[i : i + 2], (0, 4), (535, 515), strict=False):
            sheet.chart(sheet.row, column, chart._replace(size=(width, 305)))
        sheet.row += _CHART_ROWS


def checks_sheet(book: Book, checks: Sequence[Check]) -> None:
    sheet = book.sheet(
        "Checks", "Checks", "One row for each thing that can go wrong. A row is empty while all is well.", (9, 125)
    )
    texts = [Formula(f'IFERROR(IF({condition},{text},""),"")') for condition, text in checks]
    sheet.line(["Number", "Warning"], "heading left")
    top = sheet.row
    for row, text in enumerate(texts, top):
        sheet.line([Formula(f'IF(B{row + 1}="","",COUNT(A${top}:A{row})+1)'), text], "label")
    book.define("warning_number", Area(sheet.name, top, 0, len(checks)))
    book.define("warning_text", Area(sheet.name, top, 1, len(checks)))


_COMMON = (
    "Type only in the yellow cells. Paste with Paste Special > Values, and clear old rows with the Delete key: cutting "
    "or deleting rows breaks the formulas.",
    "Results are plain formulas and need nothing installed. Beside each stands the same figure from the xlmort add-in, "
    f'which reads "{NOT_LOADED}" after a recalculation without it.',
    'Type a value that you worked out by hand under "Your value". The verdict says whether it agrees, to the digits '
    "typed or allowing for hand rounding, and never across more than 5%. With the add-in, it reworks the method with "
    "rounded steps, and names the likely slip.",
    "Long tables print only as far as the data that the workbook was made with; change the print area for more.",
)


def notes_sheet(book: Book, source: Source, how_to: Sequence[str]) -> None:
    formulas = " ".join(run.content for sheet in book.sheets for run in sheet.runs if isinstance(run.content, Formula))
    functions = CATALOGUE.keys() & re.findall(r"(\w+)\(", formulas)
    sheet = book.sheet("Notes", "Notes", f"Made by xlmort {__version__}.", (120,))
    sections = {
        "The data": [source.subtitle, *source.notes, *source.warnings],
        "How to use this workbook": [*how_to, *_COMMON],
        "Sources": sorted(
            {f"{name}: {CATALOGUE[name].source}." for name in functions if CATALOGUE[name].source != "xlmort"}
        ),
    }
    for title, texts in sections.items():
        sheet.heading(title)
        for text in texts:
            sheet.text(text, width=115)
