"""A pasted frequency table in formulas: checked, put in order, filled with zeros, and given its fit range.

These follow `estimators.frequencies` and `estimators.fit_ranges`. Names take a prefix, so that a book can hold two.
"""

from ...estimators import fit_ranges
from ...estimators.frequencies import DOUBTFUL_BELOW, OLDEST, SPACING_TOLERANCE, STRAY, SWAPPED_BELOW
from ...surveys.survey import Frequency
from ..sheets.layout import NOT_NEGATIVE, ROWS, Book, Column, Sheet, Step, has, when
from .label_blocks import labels_sheet, whole_steps
from .results import Check, count_bad_rows

WHOLE = "0"
EDGE = f"{fit_ranges.EDGE:G}"


def paste_area(sheet: Sheet, kind: str, table: Frequency | None, p: str = "") -> None:
    """Two yellow columns, and beside each row what is wrong with it."""
    label, catch = f"@typed_{p}pasted_class", f"@typed_{p}pasted_catch"
    problem = (
        f'IF(ISERROR({label}&{catch}),"an error value",IF({label}&{catch}="","",'
        f'IF(@{p}value="","{kind} is not a number",IF(@{p}value<0,"{kind} is negative",'
        f'IF(ISTEXT({catch}),"catch is not a number",IF({catch}<0,"catch is negative",""))))))'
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


def ordered_table(book: Book, kind: str, p: str = "") -> list[Check]:
    """Defines `i`, `size`, `catch` and `listed` for each of `classes` classes, `step` wide, and `table_ok`."""
    faults = labels_sheet(book, f"{kind.capitalize()} labels" if p else "Labels", kind, p)
    name = f"{kind.capitalize()} table" if p else "Table"
    sheet = book.sheet(name, f"The {kind} table in order", "An absent class has a catch of zero.")
    with_fish, catch = f"{p}place_with_fish", f"{p}pasted_catch"
    sheet.steps(
        "The table as pasted",
        [
            Step(f"{p}rows_read", "Rows read", f"COUNT({p}value)"),
            count_bad_rows(p),
            Step(f"{p}spaced", "There are two classes or more", f"COUNT({p}gap)>0"),
        ],
    )
    sheet.steps(
        "Its classes",
        [
            Step(f"{p}unit_gap", "Smallest step between classes", whole_steps(p) if kind == "age" else f"MIN({p}gap)"),
            Step(f"{p}origin", f"Smallest {kind} pasted", f"MIN({p}value)"),
            Step(f"{p}step", "Class width", f"(MAX({p}value)-{p}origin)/SUM({p}gap_steps)"),
            Step(f"{p}uneven", "Rows off that spacing", f"SUM({p}off_grid)"),
            Step(f"{p}first_place", "First place with fish", f"MIN({with_fish})"),
            Step(f"{p}smallest", f"Its {kind}", f"{p}origin+{p}first_place*{p}step"),
            Step(f"{p}classes", "Classes from there to the last with fish", f"MAX({with_fish})-{p}first_place+1"),
            Step(f"{p}plus", "The last is a plus group (1 = yes)", f"MIN(1,SUM({p}is_plus))"),
        ],
        f"{p}spaced",
    )
    # Numbers in even steps, and no others, have this sum of squares for their count and range.
    n = f"{p}catches"
    even = f"ABS(DEVSQ({catch})/{p}catch_range^2-{n}*({n}+1)/12/({n}-1))<1E-9"
    sheet.steps(
        "Are the columns swapped?",
        [
            Step(n, "Catches", f"COUNT({catch})"),
            Step(f"{p}catch_range", "Their range", f"MAX({catch})-MIN({catch})", gate=f"AND({p}bad_rows=0,{n}>2)"),
            Step(f"{p}even", "They rise by even steps", f"IF(N({p}catch_range)>0,{even},FALSE)"),
            Step(f"{p}fullness", "If so: classes present", f"IF({p}even,{p}rows_read/(SUM({p}gap_steps)+1),1)", "0%"),
        ],
    )
    sound = (
        f"{p}bad_rows=0,{p}uneven=0,COUNT({with_fish})>0,{p}classes<={ROWS},{p}labels_ok,{p}fullness>={SWAPPED_BELOW}"
    )
    sheet.steps("Verdict", [Step(f"{p}table_ok", "The table can be used", f"IF({p}spaced,AND({sound}),FALSE)")])

    sheet.table([when(f"{p}listed", "A class?", f"AND({p}table_ok,ROWNUMBER<={p}classes)")])
    sheet.table(
        [
            Column(f"{p}i", "Class", "ROWNUMBER", WHOLE, 7),
            Column(f"{p}size", kind.capitalize(), f"{p}smallest+(@{p}i-1)*{p}step", "General"),
            Column(
                f"{p}catch",
                "Catch",
                f"SUMIF({p}place,{p}first_place+@{p}i-1,{catch})",
                "General",
                equation="the sum of its rows",
            ),
            Column(f"{p}cumulated", "Catch from here up", f"@{p}catch+N(@{p}cumulated[+1])", "General"),
        ],
        f"@{p}listed",
    )
    sheet.gap()
    steps_up = f"(@{p}value-{p}origin)/{p}step"
    sheet.table(
        [
            Column(f"{p}place", "A pasted row's place", f"ROUND({steps_up},0)", WHOLE),
            Column(
                f"{p}off_grid",
                "Off the spacing",
                f"N(ABS({steps_up}-@{p}place)>{SPACING_TOLERANCE})",
                WHOLE,
                equation=f"over {SPACING_TOLERANCE} from its place",
            ),
            Column(
                with_fish, "Place, if it has fish", f"@{p}place", WHOLE, gate=f"IF({has(f'@{catch}')},@{catch}>0,FALSE)"
            ),
            Column(f"{p}is_plus", "A plus group with fish", "1", WHOLE, gate=has(f"@{p}plus_at", f"@{with_fish}")),
            Column(f"{p}gap_steps", "Gap in steps", f"ROUND(@{p}gap/{p}unit_gap,0)", WHOLE, gate=f'@{p}gap<>""'),
        ],
        has(f"@{p}value", f"{p}step"),
    )
    return [*_table_checks(kind, p), *faults]


def _table_checks(kind: str, p: str) -> list[Check]:
    if kind == "age":
        implausible = f"MAX({p}size)>{OLDEST}", f'"The ages run past {OLDEST}. They must be in years."'
    else:
        next_largest = f"{p}origin+LARGE({p}place_with_fish,2)*{p}step"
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
        (f"COUNT({p}place_with_fish)=0", f'"Paste at least two {kind}s, with their catch, on the Data sheet."'),
        (f"N({p}uneven)>0", f'"The {kind}s are not evenly spaced classes."'),
        (f"N({p}classes)>{ROWS}", f'"With the absent ones, there are more than {ROWS} {kind} classes."'),
        implausible,
        (f"{p}rows_read>COUNT({p}gap)+1", f'"Rows with the same {kind} were added together."'),
    ]


def position_from(limit: str, slack: str, p: str = "") -> str:
    """The first class at or above a value."""
    return f"1-INT({slack}-({limit}-{p}smallest)/{p}step)"


def position_to(limit: str, slack: str, p: str = "") -> str:
    """The last class at or below a value."""
    return f"1+INT(({limit}-{p}smallest)/{p}step+{slack})".replace("+-", "-")


def typed_range(sheet: Sheet) -> None:
    """Defines `ready`, and `first_class` and `last_class` for what the user typed."""
    sound = "AND(table_ok,COUNTA(first,last)=COUNT(first,last),N(first)>=0)"
    sheet.steps(
        "The range as typed",
        [
            Step("ready", "There is a table, and the range is numbers", sound),
            Step("first_class", "First class", f"MAX(1,{position_from('first', '0.01')})", gate='AND(ready,first<>"")'),
            Step(
                "last_class",
                "Last class",
                f'IF(last="",classes,MIN(classes,{position_to("last", "0.01")}))',
                gate="ready",
            ),
        ],
    )


def fit_range(sheet: Sheet, kind: str, top: str, height: str, gate: str, r: str = "", tail_end: str = "") -> None:
    """Defines `start`, `top` (the last usable class), `stop` (a regression's last) and `ranged`, with prefix `r`."""
    if kind == "age":
        near = f"{r}peak+{fit_ranges.AGES_PAST_PEAK}"
    else:
        near = position_from(f"{fit_ranges.LENGTH_PAST_PEAK}*INDEX(size,{r}peak)", EDGE)
    end, nth, start = f"{r}tail_end", f"{r}nth", f"{r}start"
    last_is_tallest = f"IF({r}topped,AND({r}tallest=classes,classes>2),FALSE)"
    leaps = f'IF({r}second="",FALSE,INDEX({r}height,classes-1)<{fit_ranges.RISING}*{r}second)'
    sheet.steps(
        "Fit range, by class number",
        [
            Step(f"{r}top", "Last usable class", top, gate=gate),
            Step(end, "Last that can end a regression", tail_end or f"{r}top", gate=gate),
            Step(f"{r}topped", "There is one", f"N({r}top)>=1", gate="TRUE"),
            Step(f"{r}tallest", "Tallest class", f"MATCH(MAX({r}height),{r}height,0)"),
            Step(f"{r}second", "If that is the last: the next height", f"LARGE({r}height,2)", gate=last_is_tallest),
            Step(f"{r}leaps", "The last class leaps up", leaps),
            Step(f"{r}peak", "Peak", f"IF({r}leaps,MATCH({r}second,{r}height,0),{r}tallest)"),
            Step(f"{r}near", "A little past the peak", near),
            Step(
                f"{r}latest",
                "Latest start that leaves three classes",
                f"IF(MAX({nth})<3,{r}peak,MATCH(MAX({nth})-2,{nth},0))",
            ),
            Step(f"{r}automatic", "The automatic start", f"MAX({r}peak,MIN({r}near,{r}latest))"),
            Step(
                start,
                "First class used",
                f'IF(first="",{r}automatic,first_class)',
                gate=f"AND({r}topped,N(first_class)<=classes)",
            ),
        ],
        f"{r}topped",
    )
    sheet.steps(
        "Where a regression stops",
        [
            Step(f"{r}ranged", "The range is not empty", f"AND({has(start)},{start}<={end})", gate="TRUE"),
            Step(f"{r}before", "Classes with fish before it", f"INDEX({nth},{start})-N(INDEX(catch,{start})>0)"),
            Step(
                f"{r}few",
                "Fish that make a ragged tail",
                f"{fit_ranges.TAIL}*(1+{EDGE})*INDEX(cumulated,{start})",
                "0.0",
            ),
            Step(
                f"{r}trimmed",
                "Such a tail is left out",
                f'AND(last="",COUNT({r}ragged)>0,INDEX({nth},{end})-{r}before>=3)',
            ),
            Step(f"{r}third", "Third class with fish", f"MATCH({r}before+3,{nth},0)", gate=f"{r}trimmed=TRUE"),
            Step(
                f"{r}stop",
                "Last class of a regression",
                f'IF({r}trimmed,MAX(MIN({r}ragged)-1,{r}third),IF(last="",{end},{r}top))',
            ),
        ],
        f"{r}ranged",
    )
    is_ragged = f"AND({r}ranged,@i>={start},@i<={end},@catch=0,@cumulated<={r}few)"
    sheet.table([when(f"{r}usable", "Usable?", f"AND(@listed,@i<=N({r}top))")])
    sheet.table(
        [
            Column(f"{r}height", "Height, to find the peak", height, "0.0"),
            Column(nth, "Classes with fish so far", f"N(@{nth}[-1])+N(@catch>0)", WHOLE),
            Column(
                f"{r}ragged",
                "Empty class in the tail",
                "@i",
                WHOLE,
                gate=is_ragged,
                equation="i, if it is empty and few are left",
            ),
        ],
        f"@{r}usable",
    )


def in_range(r: str = "", *more: str) -> str:
    return f"AND({','.join([f'{r}ranged', f'@i>={r}start', f'@i<={r}stop', *more])})"
