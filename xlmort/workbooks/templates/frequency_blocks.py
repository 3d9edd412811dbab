"""A pasted frequency table in formulas: checked, put in order, filled with zeros, and given its fit range.

These follow `estimators.frequencies` and `estimators.fit_ranges`. Names take a prefix, so that a book can hold two.
"""

from ...estimators import fit_ranges
from ...estimators.frequencies import DOUBTFUL_BELOW, OLDEST, SPACING_TOLERANCE, STRAY, SWAPPED_BELOW
from ...surveys.survey import Frequency
from ..sheets.layout import NOT_NEGATIVE, ROWS, Column, Sheet, Step
from .label_blocks import class_values, whole_steps
from .results import Check, count_bad_rows

WHOLE = "0"


def paste_area(sheet: Sheet, kind: str, table: Frequency | None, p: str = "") -> None:
    """Two yellow columns, and beside each row what is wrong with it."""
    label, catch = f"@{p}pasted_class", f"@{p}pasted_catch"
    problem = (
        f'IF(ISERROR({label}&{catch}),"an error value",IF({label}&{catch}="","",'
        f'IF(NOT(ISNUMBER(@{p}value)),"{kind} is not a number",IF(@{p}value<0,"{kind} is negative",'
        f'IF({catch}="","",IF(NOT(ISNUMBER({catch})),"catch is not a number",IF({catch}<0,"catch is negative","")))))))'
    )
    heading = "Age (years)" if kind == "age" else "Length (midpoint)"
    sheet.table(
        [
            Column(f"{p}pasted_class", heading, table.labels if table else [], "General"),
            Column(f"{p}pasted_catch", "Catch", table.counts.tolist() if table else [], "General", rule=NOT_NEGATIVE),
            Column(f"{p}problem", "Problem", problem, width=21, style="row warning"),
        ]
    )
    sheet.book.watch_below(f"{p}below_table", f"{p}pasted_class", 2)


def ordered_table(sheet: Sheet, kind: str, p: str = "") -> list[Check]:
    """Defines `i`, `size` and `catch` for each of `classes` classes, `step` wide, and `table_ok`."""
    unit = whole_steps(p) if kind == "age" else f"MIN({p}gap)"
    sheet.steps(
        "The table as pasted",
        [
            Step(f"{p}rows_read", "Rows read", f"COUNT({p}value)"),
            count_bad_rows(p),
        ],
    )
    sheet.steps(
        "Its classes",
        [
            Step(f"{p}unit_gap", "Smallest step between classes", unit),
            Step(f"{p}step", "Class width", f"(MAX({p}value)-MIN({p}value))/SUM({p}gap_steps)"),
            Step(f"{p}uneven", "Rows off that spacing", f"SUM({p}off_grid)"),
            Step(f"{p}smallest", f"First {kind} with fish", f"MIN({p}value)+MIN({p}place_with_fish)*{p}step"),
            Step(
                f"{p}classes",
                "Classes from there to the last with fish",
                f"MAX({p}place_with_fish)-MIN({p}place_with_fish)+1",
            ),
            Step(f"{p}plus", "The last is a plus group (1 = yes)", f"IF(SUM({p}is_plus)>0,1,0)"),
        ],
        f"COUNT({p}gap)>0",
    )
    # Numbers in even steps, and no others, have this sum of squares for their count and range.
    n, catch = f"COUNT({p}pasted_catch)", f"{p}pasted_catch"
    even = f"IF({n}>2,ABS(DEVSQ({catch})/(MAX({catch})-MIN({catch}))^2-{n}*({n}+1)/12/({n}-1))<0.000000001,FALSE)"
    fullness = f"IF({even},{p}rows_read/(SUM({p}gap_steps)+1),1)"
    sheet.steps(
        "Are the columns swapped?",
        [Step(f"{p}fullness", "If the catch is in even steps: classes present", f"IFERROR({fullness},1)", "0%")],
    )
    sound = f"AND({p}bad_rows=0,{p}uneven=0,COUNT({p}place_with_fish)>0,N({p}classes)<={ROWS},{p}labels_ok,"
    sound += f"{p}fullness>={SWAPPED_BELOW})"
    sheet.steps("Verdict", [Step(f"{p}table_ok", "The table can be used", f"IF(COUNT({p}gap)=0,FALSE,{sound})")])

    sheet.table([Column(f"{p}i", "Class", f'IF(ROWNUMBER<={p}classes,ROWNUMBER,"")', WHOLE, 7)], f"{p}table_ok")
    sheet.table(
        [
            Column(f"{p}size", kind.capitalize(), f"{p}smallest+(@{p}i-1)*{p}step", "General"),
            Column(f"{p}catch", "Catch", f"SUMIF({p}place,MIN({p}place_with_fish)+@{p}i-1,{p}pasted_catch)", "General"),
            Column(f"{p}cumulated", "Catch from here up", f"@{p}catch+N(@{p}cumulated[+1])", "General"),
        ],
        f'@{p}i<>""',
    )
    sheet.gap()
    faults = class_values(sheet, kind, p)
    sheet.table(
        [
            Column(f"{p}place", "Its place", f"ROUND((@{p}value-MIN({p}value))/{p}step,0)", WHOLE, 8),
            Column(
                f"{p}off_grid",
                "Off the spacing",
                f"IF(ABS((@{p}value-MIN({p}value))/{p}step-@{p}place)>{SPACING_TOLERANCE},1,0)",
                WHOLE,
                9,
            ),
            Column(f"{p}place_with_fish", "Place, if it has fish", f'IF(N(@{p}pasted_catch)>0,@{p}place,"")', WHOLE),
            Column(f"{p}is_plus", "With fish", f'IF(COUNT(@{p}plus_at,@{p}place_with_fish)=2,1,"")', WHOLE, 8),
        ],
        f'@{p}value<>""',
    )
    sheet.table([Column(f"{p}gap_steps", "Gap in steps", f"ROUND(@{p}gap/{p}unit_gap,0)", WHOLE, 8)], f'@{p}gap<>""')
    if kind == "age":
        implausible = f"MAX({p}size)>{OLDEST}", f'"The ages run past {OLDEST}. They must be in years."'
    else:
        next_largest = f"MIN({p}value)+LARGE({p}place_with_fish,2)*{p}step"
        implausible = (
            f"IF(AND({p}table_ok,COUNT({p}place_with_fish)>3),MAX({p}size)>={STRAY}*({next_largest}),FALSE)",
            '"The largest length is far above all the others. Is it a typo?"',
        )
    return [
        (
            f"{p}fullness<{DOUBTFUL_BELOW}",
            f'"The catches rise by even steps, as {kind}s do, and the {kind}s do not: are the two swapped?"',
        ),
        (f"COUNTA({p}below_table)>0", f'"The {kind} table runs past its {ROWS} yellow rows. Use wider classes."'),
        (
            f"{p}bad_rows>COUNTA({p}below_table)",
            f'"Some rows of the {kind} table cannot be read: see its Problem column on the Data sheet."',
        ),
        (
            f"COUNT({p}gap)*COUNT({p}place_with_fish)=0",
            f'"Paste at least two {kind}s, with their catch, on the Data sheet."',
        ),
        (f"N({p}uneven)>0", f'"The {kind}s are not evenly spaced classes."'),
        (f"N({p}classes)>{ROWS}", f'"With the absent ones, there are more than {ROWS} {kind} classes."'),
        *faults,
        implausible,
        (f"{p}rows_read>COUNT({p}gap)+1", f'"Rows with the same {kind} were added together."'),
    ]


def position_from(limit: str, slack: str, p: str = "") -> str:
    """The first class at or above a value."""
    return f"1-INT({slack}-({limit}-{p}smallest)/{p}step)"


def position_to(limit: str, slack: str, p: str = "") -> str:
    """The last class at or below a value."""
    return f"MIN({p}classes,1+INT(({limit}-{p}smallest)/{p}step+{slack}))"


EDGE = f"{fit_ranges.EDGE:f}"
LAST_CLASS = f'IF(last="",classes,{position_to("last", "0.01")})'


def fit_range(sheet: Sheet, kind: str, top: str, height: str, gate: str, r: str = "", tail_end: str = "") -> None:
    """Defines `start`, `top` (the last usable class) and `stop` (the last of a regression), with the prefix `r`."""
    if kind == "age":
        near = f"{r}peak+{fit_ranges.AGES_PAST_PEAK}"
    else:
        near = position_from(f"{fit_ranges.LENGTH_PAST_PEAK}*INDEX(size,{r}peak)", EDGE)
    typed = f"MAX(1,{position_from('first', '0.01')})"
    typed = f'IF(first<0,"",{typed})' if kind == "length" else typed
    second = f"LARGE({r}height,2)"
    leaps = f"IF(AND({r}tallest=classes,classes>2),INDEX({r}height,classes-1)<{fit_ranges.RISING}*{second},FALSE)"
    peak = f"IF({leaps},MATCH({second},{r}height,0),{r}tallest)"
    tail_end = tail_end or f"{r}top"
    before = f"(INDEX({r}nth,{r}start)-IF(INDEX(catch,{r}start)>0,1,0))"
    third = f"MATCH({before}+3,{r}nth,0)"
    stop = f"IF(OR(COUNT({r}ragged)=0,INDEX({r}nth,{tail_end})-{before}<3),{tail_end},MAX(MIN({r}ragged)-1,{third}))"
    sheet.steps(
        "Fit range, by class number",
        [
            Step(f"{r}top", "Last usable class", top),
            Step(f"{r}tallest", "Tallest class", f"MATCH(MAX({r}height),{r}height,0)"),
            Step(f"{r}peak", "Peak, unless the last class leaps up", peak),
            Step(f"{r}near", "A little past the peak", near),
            Step(
                f"{r}latest",
                "Latest start that leaves three classes",
                f"IF(MAX({r}nth)<3,{r}peak,MATCH(MAX({r}nth)-2,{r}nth,0))",
            ),
            Step(
                f"{r}start",
                "First class used",
                f'IF(first="",MAX({r}peak,MIN({r}near+0,{r}latest+0)),{typed})',
            ),
            Step(f"{r}stop", "Last class of a regression", f'IF(last="",{stop},{r}top)'),
        ],
        gate,
    )
    is_ragged = (
        f"AND(@i>={r}start,@i<={tail_end},@catch=0,@cumulated<={fit_ranges.TAIL}*(1+{EDGE})*INDEX(cumulated,{r}start))"
    )
    sheet.table(
        [
            Column(f"{r}height", "Height, to find the peak", height, "0.0"),
            Column(f"{r}nth", "Classes with fish so far", f"N(@{r}nth[-1])+IF(@catch>0,1,0)", WHOLE),
            Column(f"{r}ragged", "Empty class in the tail", f'IF({is_ragged},@i,"")', WHOLE),
        ],
        f'AND(@i<>"",N(@i)<=N({r}top))',
    )
