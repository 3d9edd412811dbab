"""A pasted column of classes in formulas: numbers, ranges such as 10-12, and open classes such as 34+ or <10.

This follows `notation.midpoints`. Names take a prefix, so that a book can hold two tables.
"""

from ...notation import MEASURING_UNITS
from ..sheets.layout import Column, Sheet, Step
from .results import Check

_TIDIED = {" ": "", "|": "", "=": "", "–": "-", "≥": ">", "≤": "<"}


def class_values(sheet: Sheet, kind: str, p: str = "") -> list[Check]:
    """Defines `value`, `plus_at`, `sorted` and `gap` for each row, and `labels_ok`."""
    label, text, form, low = (f"@{p}{name}" for name in ("pasted_class", "text", "form", "low"))
    tidied = label
    for old, new in _TIDIED.items():
        tidied = f'SUBSTITUTE({tidied},"{old}","{new}")'
    dash = f'FIND("-",{text},2)'
    which = (
        f'IF(OR(RIGHT({text},1)="+",LEFT({text},1)=">"),"plus",IF(LEFT({text},1)="<","below",'
        f'IF(ISNUMBER({dash}),"range","number")))'
    )
    bare = f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({text},"+",""),">",""),"<","")'
    beyond = f"MAX(1,-INT(0.25-ABS({low}-{{}})/{p}label_width))*{p}label_width"
    value = (
        f'IF(@{p}closed<>"",@{p}closed+{p}half_width,IF({form}="plus",{p}highest+{beyond.format(f"{p}highest")},'
        f"{p}lowest-IF({low}>{p}lowest,{p}label_width,{beyond.format(f'{p}lowest')})))"
    )
    sheet.table(
        [
            Column(
                f"{p}text",
                "Label, tidied",
                f'IF(ISNUMBER({label}),"",SUBSTITUTE(SUBSTITUTE({tidied},",",{p}point),".",{p}point))',
                "General",
            ),
            Column(f"{p}form", "Its form", which, "General"),
            Column(
                f"{p}low",
                "Its first number",
                f'IF({text}="",{label}+0,VALUE(IF({form}="range",LEFT({text},{dash}-1),{bare})))',
                "General",
            ),
        ],
        f'{label}<>""',
    )
    sheet.table(
        [
            Column(
                f"{p}range_span",
                "Span",
                f'IF({form}="range",ROUND(VALUE(MID({text},{dash}+1,30))-{low},9),"")',
                "General",
            ),
            Column(
                f"{p}closed",
                "If it is not open",
                f'IF(OR({form}="number",{form}="range",{p}age_groups),{low},"")',
                "General",
            ),
            Column(f"{p}value", f"Pasted {kind}", value, "General"),
            Column(f"{p}plus_at", "Plus group", f'IF(AND({form}="plus",@{p}closed=""),{low},"")', "General", 8),
        ],
        f'{low}<>""',
    )
    gaps(sheet, f"{p}closed", f"{p}closed_")
    gaps(sheet, f"{p}value", p)

    ranges, pluses = f'COUNTIF({p}form,"range")', f'COUNTIF({p}form,"plus")'
    left_over = f"ROUND({p}spacing-MAX({p}range_span),9)"
    is_unit = ",".join(f"{left_over}={unit:g}" for unit in MEASURING_UNITS)
    sheet.steps(
        "Its labels",
        [
            Step(f"{p}point", "This computer's decimal mark", 'MID(1/2&"",2,1)'),
            Step(
                f"{p}age_groups",
                "All are written with a plus: 0+, 1+, 2+",
                f"IF({pluses}>1,AND(MIN({p}low)<MAX({p}low),{pluses}>=COUNT({p}low)-1),FALSE)",
            ),
            Step(
                f"{p}spacing", "Smallest gap between closed classes", f"IF(COUNT({p}closed_gap)=0,1,MIN({p}closed_gap))"
            ),
            Step(
                f"{p}label_width",
                "Width of a class",
                f"IF({ranges}=0,{whole_steps(f'{p}closed_')},"
                f"IF(AND(OR({is_unit}),{left_over}<=MAX({p}range_span)),{p}spacing,MAX({p}range_span)))",
            ),
            Step(f"{p}half_width", "From a range's start to its midpoint", f"IF({ranges}=0,0,{p}label_width/2)"),
            Step(f"{p}lowest", "First closed class", f"MIN({p}closed)+{p}half_width"),
            Step(f"{p}highest", "Last closed class", f"MAX({p}closed)+{p}half_width"),
        ],
    )
    faults = [
        (
            f"IF({ranges}>0,OR(COUNT({p}range_span)<COUNT({p}closed),MIN({p}range_span)<=0,MIN({p}range_span)<MAX({p}range_span),"
            f"AND(COUNT({p}closed_gap)>0,{left_over}<0)),FALSE)",
            f'"Ranges of {kind} must be equally wide, must not overlap, and cannot be mixed with single numbers."',
        ),
        (
            f"IF(COUNT({p}plus_at)>0,MIN({p}plus_at)<{p}highest-0.000000001,FALSE)",
            f'"Only the largest {kind} can be a plus group."',
        ),
    ]
    sound = f"NOT(OR({','.join(condition for condition, _ in faults)}))"
    sheet.steps("Labels, checked", [Step(f"{p}labels_ok", "They fit together", sound)])
    return faults


def gaps(sheet: Sheet, values: str, p: str) -> None:
    """Defines `sorted`, `gap`, and `misfit`: what is left of a gap between whole numbers by the smallest."""
    sheet.table(
        [Column(f"{p}sorted", "In order", f"SMALL({values},ROWNUMBER)", "General")], f"ROWNUMBER<=COUNT({values})"
    )
    gap = f"@{p}sorted-@{p}sorted[-1]"
    sheet.table(
        [Column(f"{p}gap", "Gap", f'IF({gap}>0.000000001,{gap},"")', "General", 8)],
        f"COUNT(@{p}sorted,@{p}sorted[-1])=2",
    )
    misfit = f'IF(MOD(@{p}sorted,1)>0,-1,IF(@{p}gap="",0,MOD(@{p}gap,MIN({p}gap))))'
    sheet.table([Column(f"{p}misfit", "Left over (−1: not whole)", misfit, "General", 10)], f'@{p}sorted<>""')


def whole_steps(p: str) -> str:
    """The smallest gap; but ages 2, 4 and 7 are single years, with some absent."""
    return f"IF(OR(COUNT({p}gap)=0,AND(MIN({p}misfit)=0,MAX({p}misfit)>0)),1,MIN({p}gap))"
