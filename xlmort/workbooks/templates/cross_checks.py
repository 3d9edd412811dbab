"""The Cross-check sheet: each result beside the add-in's, and beside a value that the user worked out by hand."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_rowcol_to_cell

from ...functions.catalogue import CATALOGUE
from ...functions.hands import WIDEST
from ...functions.workings import allowance
from ..sheets.layout import Book, Column, Formula, Sheet, guarded, has
from .results import Result

NOT_LOADED = "add-in not loaded"
LOADED = "ISNUMBER(HAMEL_COPE_M(1))"
TOP = 4
Cells = str | Sequence[Formula]
"""One formula for every row, or each row's own."""


def cross_check_sheet(book: Book, results: Sequence[Result]) -> Sheet:
    subtitle = "Each result beside the add-in's. Type what you worked out by hand in the yellow cells."
    sheet = book.sheet("Cross-check", "Cross-check", subtitle, (), "user")
    sheet.put(2, 0, Formula(f'IF(add_in_loaded,"","{NOT_LOADED}")'), "question")
    sheet.put(2, 7, "Add-in?", "note")
    sheet.put(2, 8, Formula(LOADED), "add-in", name="add_in_loaded")

    def each(formula: str) -> list[Formula]:
        return [Formula(formula.format(**result._asdict())) for result in results]

    shares, least = zip(*(allowance(CATALOGUE[result.function]) for result in results), strict=True)
    calls = each("{function}({arguments})"), each('XLMORT_CHECK(@mine,"{function}",{arguments})')
    allowances = [
        Column("share_allowed", "Share allowed by hand", shares, "0.0%", style="limit"),
        Column("least_allowed", "And at least", least, "General", style="limit"),
    ]
    labels = Column("", "Result", [result.label for result in results], "@", 44, style="label")
    columns = compared("", each("{name}"), *calls, "MAX(@least_allowed,ABS(@result)*@share_allowed)")
    add_table(sheet, "", [labels, *columns, *allowances], len(results), TOP)
    for row, result in enumerate(results):
        for name in ("mine", "verdict"):
            area = book.names[name]
            book.define(f"{name.replace('mine', 'my')}_{result.name}", area._replace(row=area.row + row, length=1))
    sheet.printed_columns = 5
    return sheet


def add_table(sheet: Sheet, p: str, columns: Sequence[Column], length: int, top: int) -> None:
    sheet.table(columns, length=length, left=0, top=top)
    area = sheet.book.names[f"{p}check"]
    check = xl_rowcol_to_cell(area.row, area.column)
    sheet.highlights += [(area, f'{check}="DIFFERS"', "bad"), (area, f'{check}="agrees"', "good")]
    sheet.row = top + sheet.book.in_use(length) + 3


def by_hand(p: str, *functions: str) -> str:
    """One cell cannot rework a method, so hand rounding has a set allowance: the widest of these functions'."""
    share, least = max(allowance(CATALOGUE[name]) for name in functions)
    return f"MAX({least},ABS(@{p}result)*{share})"


def _while(gate: str, cells: Cells) -> Cells:
    return guarded(cells, gate) if isinstance(cells, str) else [guarded(each, gate) for each in cells]


def compared(p: str, result: Cells, call: Cells, diagnosis: Cells, rounding: str) -> list[Column]:
    """The verdict is the add-in's `diagnosis`, or without it the same rules in plain formulas."""
    ours, theirs, mine, text, gap, digit = (
        f"@{p}{name}" for name in ("result", "add_in", "mine", "typed", "miss_by", "digit")
    )
    close = f"ABS({ours}-{theirs})<=0.00000001*(1+ABS({ours}))"
    check = f'IF(ISERROR({theirs}),"DIFFERS",IF({theirs}="","",IF({close},"agrees","DIFFERS")))'
    verdict = f'IF({gap}="","no two numbers to compare",IF(add_in_loaded,@{p}diagnosis,@{p}by_rule))'
    local = f'VALUE(SUBSTITUTE({text},".",MID(1/2,2,1)))'  # 1/2 shows the reader's own decimal mark
    plain = (
        f'IF(ABS({gap})>@{p}allowed,"differs by "&ROUND({gap},MAX(2,LEN({mine})-1)),'
        f'IF(ABS({gap})>{digit},"agrees, allowing for hand rounding","agrees"))'
    )
    typed, grey = f'{mine}<>""', {"number_format": "General", "style": "add-in"}
    return [
        Column(f"{p}result", "On the sheet", result, "0.000000", 15, style="limit"),
        Column(f"{p}add_in", "Add-in", _while(f"@{p}ask", call), "0.000000", 15, style="add-in"),
        Column(f"{p}check", "Check", check, width=10, style="limit"),
        Column(f"{p}mine", "Your value", [], "General", setting=True),
        Column(f"{p}verdict", "Verdict on your value", verdict, width=70, style="remark", gate=typed),
        *(
            column._replace(**grey)  # type: ignore[arg-type]
            for column in (
                Column(f"{p}ask", "Ask the add-in?", f"AND(add_in_loaded,{has(ours)})"),
                Column(f"{p}judge", "And about yours?", f"AND(add_in_loaded,{has(gap)})"),
                Column(f"{p}typed", "Yours, with a point", f'SUBSTITUTE({mine},",",".")', gate=typed),
                Column(f"{p}read", "As a number", local, gate=has(local)),
                Column(f"{p}miss_by", "Less the result", f"@{p}read-{ours}", gate=has(f"@{p}read", ours)),
                Column(
                    f"{p}digit",
                    "Half of its last digit",
                    f'0.5000001/10^MAX(0,LEN({text})-FIND(".",{text}&"."))',
                    gate=has(gap),
                ),
                Column(f"{p}allowed", "Allowed", f"MIN(ABS({ours})*{WIDEST},{digit}+{rounding})", gate=has(gap)),
                Column(f"{p}by_rule", "Plain verdict", plain, gate=has(gap)),
                Column(f"{p}diagnosis", "The add-in's", _while(f"@{p}judge", diagnosis)),
            )
        ),
    ]
