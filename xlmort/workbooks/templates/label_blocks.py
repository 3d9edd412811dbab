"""A pasted column of classes in formulas: numbers, ranges such as 10-12, and open classes such as 34+ or <10.

This follows `notation.midpoints`. Names take a prefix, so that a book can hold two tables.
"""

from collections.abc import Mapping

from ...notation import MEASURING_UNITS
from ..sheets.layout import Book, Column, Sheet, Step, has
from .results import Check

_TIDIED = {" ": "", "|": "", "=": "", "–": "-", "≥": ">", "≤": "<"}


def _replaced(text: str, changes: Mapping[str, str]) -> str:
    for old, new in changes.items():
        text = f'SUBSTITUTE({text},"{old}","{new}")'
    return text


def _column(name: str, heading: str, formula: str, gate: str, equation: str = "") -> Column:
    return Column(name, heading, formula, "General", gate=gate, equation=equation)


def labels_sheet(book: Book, name: str, kind: str, p: str = "") -> list[Check]:
    """Defines `value`, `plus_at`, `sorted` and `gap` for each row, and `labels_ok`."""
    sheet = book.sheet(name, f"The {kind} classes, as numbers", "A range stands at its midpoint.")
    label, text, form, dash, low = (f"@{p}{name}" for name in ("pasted_class", "text", "form", "dash", "low"))
    written, point = f'{text}<>""', f"{p}point"
    which = (
        f'IF(OR(RIGHT({text},1)="+",LEFT({text},1)=">"),"plus",IF(LEFT({text},1)="<","below",'
        f'IF({dash}<=LEN({text}),"range","number")))'
    )
    first = f'VALUE(IF({form}="range",LEFT({text},{dash}-1),{_replaced(text, dict.fromkeys("+><", ""))}))'
    last = f"VALUE(MID({text},{dash}+1,30))"
    tidied = f'SUBSTITUTE(SUBSTITUTE({_replaced(label, _TIDIED)},",",{point}),".",{point})'
    edge = f'IF({form}="plus",{p}highest,{p}lowest)'
    steps_out = f'IF(AND({form}="below",{low}>{p}lowest),1,MAX(1,-INT(0.25-ABS({low}-{edge})/{p}open_width)))'
    value = f'IF(@{p}closed<>"",@{p}closed+{p}half_width,{edge}+IF({form}="plus",1,-1)*@{p}beyond*{p}open_width)'
    sheet.table(
        [
            _column(f"{p}text", "Label, tidied", tidied, f"ISTEXT({label})", "the label with no spaces"),
            _column(f"{p}dash", "Its dash", f'FIND("-",{text}&"-",2)', written, "where its dash is"),
            _column(f"{p}form", "Its form", which, written, "plus, below, range or number"),
            _column(
                f"{p}written",
                "Its first number",
                first,
                f"IF({written},{has(first)},FALSE)",
                "the first number in the text",
            ),
            _column(
                f"{p}low", "Or the number pasted", f"IF({has(label)},{label},@{p}written)", "", "a number, or written"
            ),
            _column(
                f"{p}range_span",
                "Span",
                f"ROUND({last}-{low},9)",
                f'IF({form}="range",AND({has(low)},{has(last)}),FALSE)',
                "its last number-low",
            ),
            _column(f"{p}closed", "If it is not open", low, f'OR(AND({form}<>"plus",{form}<>"below"),{p}age_groups)'),
            _column(
                f"{p}beyond",
                "If open: classes beyond",
                steps_out,
                f'AND({low}<>"",@{p}closed="")',
                "from the nearest closed class",
            ),
            _column(f"{p}value", f"Pasted {kind}", value, f'{low}<>""', "the midpoint"),
            _column(f"{p}plus_at", "Plus group", low, f'AND({form}="plus",@{p}closed="")'),
        ]
    )
    gaps(sheet, f"{p}closed", f"{p}closed_")
    gaps(sheet, f"{p}value", p)
    _widths(sheet, p)
    spans = f"{p}range_span"
    uneven = f"OR(COUNT({spans})<COUNT({p}closed),MIN({spans})<=0,MIN({spans})<MAX({spans}),{p}overlap)"
    sheet.steps(
        "Labels, checked",
        [
            Step(f"{p}overlap", "Ranges overlap", f"AND(COUNT({p}closed_gap)>0,{p}left_over<0)"),
            Step(f"{p}odd_ranges", "Ranges are uneven, or mixed with numbers", f"AND({p}ranges>0,{uneven})"),
            Step(
                f"{p}odd_plus", "A plus group is not last", f"AND(COUNT({p}plus_at)>0,MIN({p}plus_at)<{p}highest-1E-9)"
            ),
            Step(f"{p}labels_ok", "They fit together", f"NOT(OR({p}odd_ranges,{p}odd_plus))"),
        ],
    )
    return [
        (
            f"{p}odd_ranges",
            f'"Ranges of {kind} must be equally wide, must not overlap, and cannot be mixed with single numbers."',
        ),
        (f"{p}odd_plus", f'"Only the largest {kind} can be a plus group."'),
    ]


def _widths(sheet: Sheet, p: str) -> None:
    is_unit = ",".join(f"{p}left_over={unit:g}" for unit in MEASURING_UNITS)
    widest = f"MAX({p}range_span)"
    sheet.steps(
        "The labels",
        [
            Step(f"{p}point", "This computer's decimal mark", 'MID(1/2&"",2,1)'),
            Step(f"{p}ranges", "Ranges", f'COUNTIF({p}form,"range")'),
            Step(f"{p}pluses", "Labels with a plus", f'COUNTIF({p}form,"plus")'),
            Step(
                f"{p}age_groups",
                "All have a plus: 0+, 1+, 2+",
                f"AND({p}pluses>1,MIN({p}low)<MAX({p}low),{p}pluses>=COUNT({p}low)-1)",
            ),
            Step(
                f"{p}spacing", "Smallest gap between closed classes", f"IF(COUNT({p}closed_gap)=0,1,MIN({p}closed_gap))"
            ),
            Step(f"{p}left_over", "From a range's end to the next", f"ROUND({p}spacing-{widest},9)"),
            Step(f"{p}inclusive", "That is one unit of measuring", f"AND(OR({is_unit}),{p}left_over<={widest})"),
            Step(f"{p}number_width", "Width, from single numbers", whole_steps(f"{p}closed_")),
            Step(
                f"{p}label_width",
                "Width of a class",
                f"IF({p}ranges=0,{p}number_width,IF({p}inclusive,{p}spacing,{widest}))",
            ),
            Step(f"{p}open_width", "The same, or 1 if there is none", f"IF({p}label_width>0,{p}label_width,1)"),
            Step(f"{p}half_width", "From a range's start to its midpoint", f"IF({p}ranges=0,0,{p}label_width/2)"),
            Step(f"{p}lowest", "First closed class", f"MIN({p}closed)+{p}half_width"),
            Step(f"{p}highest", "Last closed class", f"MAX({p}closed)+{p}half_width"),
        ],
    )


def gaps(sheet: Sheet, values: str, p: str) -> None:
    """Defines `sorted`, `gap`, and `misfit`: what is left of a gap between whole numbers by the smallest."""
    this, above = f"@{p}sorted", f"@{p}sorted[-1]"
    misfit = f'IF(MOD({this},1)>0,-1,IF(@{p}gap="",0,MOD(@{p}gap,MIN({p}gap))))'
    sheet.table(
        [
            _column(f"{p}sorted", "In order", f"SMALL({values},ROWNUMBER)", f"ROWNUMBER<=COUNT({values})"),
            _column(f"{p}gap", "Gap", f"{this}-{above}", f"IF({has(this, above)},{this}>{above}+1E-9,FALSE)"),
            _column(f"{p}misfit", "Left over (−1: not whole)", misfit, f'{this}<>""', "MOD(gap,smallest gap)"),
        ]
    )


def whole_steps(p: str) -> str:
    """The smallest gap; but ages 2, 4 and 7 are single years, with some absent."""
    return f"IF(OR(COUNT({p}gap)=0,AND(MIN({p}misfit)=0,MAX({p}misfit)>0)),1,MIN({p}gap))"
