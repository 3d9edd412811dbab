"""The Srinath–Alagaraja workbook."""

from collections.abc import Mapping, Sequence

from ...estimators.endings import EVIDENCE
from ...estimators.srinath_alagaraja import CUT
from ...surveys.survey import Frequency
from ..sheets.layout import NOT_NEGATIVE, TOP, Area, Book, Chart, Column, Formula, Input, Series, Sheet, Step, one_of
from . import fit_blocks, frequency_blocks, label_blocks, results
from .fit_blocks import FOUR, guess_za
from .results import SUMMARY_WIDTHS, Check, Result, Source, input_check, value_or

Example = tuple[str, float, float, float, float, float]
"""A name, l0, lM, the mean, a, and the Z printed."""
_NEWTON_STEPS = 4
_SCALE = 'IF(growth="exponential",LN({0}),{0})'
_HOW_TO = (
    "Fish are fully sampled from length l0 to length lM, and take a time a to grow from one to the other. With x "
    "= Z·a, "
    "(mean − l0)/(lM − l0) = 1/x − 1/(eˣ − 1).",
    "On the Summary, type l0, lM, a and the mean length. Or leave the mean empty and paste a length-frequency table on "
    "the Data sheet, which also gives an interval.",
    "Growth from l0 to lM must be close to the form chosen. Where it slows, as von Bertalanffy growth does, Z comes "
    "out too low, and the length-converted catch curve is the better method.",
    "The paper's equations 4 and 5 read as (1 − e⁻ˣ)/x. That is a misprint: it contradicts the paper's own table "
    "and examples.",
)


def ratio_of(x: str) -> str:
    return f"1/{x}-1/(EXP({x})-1)"


def _fall(x: str) -> str:
    return f"(1/{x}^2-EXP(-{x})/(1-EXP(-{x}))^2)"


def _solution(ratio: str, iterated: str) -> str:
    """At either end the iteration loses its digits, and the answer is known without it."""
    return f"IF({ratio}<0.002,1/{ratio},IF({ratio}>0.499,6*(1-2*{ratio})+3.6*(1-2*{ratio})^3,{iterated}))"


def za_workbook(
    examples: Sequence[Example],
    printed: Mapping[int, float],
    table: Frequency,
    case: tuple[float, float, float],
    source: Source,
) -> Book:
    """`printed` is the paper's Table 2, by 100·Za. `case` is l0, lM and a for the frequency table."""
    book = Book("Z from a mean length: Srinath and Alagaraja", rows_in_use=table.values.size + 5)
    summary = book.sheet("Summary", book.title, source.subtitle, SUMMARY_WIDTHS)
    summary.inputs(
        "Your stock",
        [
            Input("l_zero", "l0, where full sampling starts", case[0], "any unit", NOT_NEGATIVE),
            Input("l_max", "lM, where it ends", case[1], "same unit"),
            Input("span", "a, the time to grow from l0 to lM", case[2], "years"),
            Input("mean_typed", "Mean length (empty: from the Data sheet)", None, "same unit"),
            Input(
                "growth",
                "Growth between them",
                "linear",
                "if exponential, type the geometric mean",
                one_of("linear", "exponential"),
            ),
        ],
    )
    of_table = _data(
        book.sheet(
            "Data", "Length frequencies", "Used while the Summary has no mean. Classes outside l0 to lM are left out."
        ),
        table,
    )
    _iteration(book.sheet("Iteration", "Solving for Z·a", "Newton's method, step by step."))
    from_table = "pasted_class,pasted_catch,l_zero,l_max,span,growth"
    total = Result(
        "Z_total",
        "Z, per year",
        'IF(ISNUMBER(Za_found),Za_found/used_span,"no value")',
        "SRINATH_ALAGARAJA_Z",
        "used_zero,used_max,mean_length,used_span,growth",
    )
    error = f"scaled_se/(scaled_max-scaled_zero)/{_fall('Za_found')}/used_span"
    rows = [
        results.with_error(total, error, gate='mean_typed=""'),
        Result("Za_result", "Z·a", value_or("Za_found", "no value"), "SOLVE_ZA", "ratio", number_format=FOUR),
        Result("ratio_result", "Ratio (mean − l0)/(lM − l0)", value_or("ratio", "no value"), number_format=FOUR),
        Result(
            "mean_result",
            "Mean length in the table",
            'IF(mean_typed="",IF(ISNUMBER(Za_found),mean_length,""),"not used")',
            "SRINATH_ALAGARAJA_TABLE_Z",
            f'{from_table},"mean"',
        ),
    ]
    results.results(summary, "Result", rows)
    results.warnings(summary, source)
    _examples(
        book.sheet(
            "Examples",
            "The paper's four examples",
            "The second and the fourth do not follow from their printed inputs.",
            (),
        ),
        examples,
    )
    _za_table(book, printed)

    plots = book.sheet("Chart data", "Chart data", "The curve reaches to twice the solution.", ())
    reach = "MAX(4,2*N(Za_found))"
    plots.table(
        [
            Column("curve_x", "Z·a", f"{reach}*(ROWNUMBER-0.99)/60"),
            Column("curve_y", "Ratio", "1/@curve_x-EXP(-@curve_x)/(1-EXP(-@curve_x))"),
        ],
        length=61,
    )
    level = fit_blocks.two_points(plots, "observed", ("0", reach), "N(ratio)")._replace(label="observed ratio")
    plots.table(
        [Column("crossing_x", "Solution x", "N(Za_found)"), Column("crossing_y", "Solution y", "N(ratio)")], length=1
    )
    series = [
        Series("1/x − 1/(eˣ − 1)", "curve_x", "curve_y", "curve"),
        level,
        Series("solution", "crossing_x", "crossing_y", "solution"),
    ]
    summary.chart(
        summary.row, 0, Chart("The graphical solution", "x = Z·a", "(mean − l0)/(lM − l0)", series, size=(780, 400))
    )
    checks = [
        input_check("l_zero", "l_max", "span", "mean_typed"),
        (
            "NOT(window_ok)",
            '"l0, lM and a are needed, with lM above l0 and a above 0. For exponential growth, l0 must be above 0."',
        ),
        ('AND(mean_typed="",bad_rows>0)', '"Some rows of the Data sheet cannot be read, or run past its yellow rows."'),
        ('AND(window_ok,mean_length="")', '"Type a mean length, or paste a table with fish between l0 and lM."'),
        (
            "IF(ISNUMBER(ratio),OR(ratio<=0,ratio>=0.5),FALSE)",
            '"The mean must lie between l0 and the middle of l0 and lM, or Z would not be above 0."',
        ),
        (
            "AND(N(ratio)>0.45,N(ratio)<0.5)",
            '"The ratio is near 0.5, where a small error in the mean is a large one in Z."',
        ),
        *of_table,
    ]
    results.checks_sheet(book, checks)
    results.notes_sheet(book, source, _HOW_TO)
    return book


def _data(sheet: Sheet, table: Frequency) -> list[Check]:
    frequency_blocks.paste_area(sheet, "length", table)
    labels = sheet.book.sheet("Labels", "The classes, as numbers", "A range stands at its midpoint.")
    checks = label_blocks.class_values(labels, "length")
    cuts = f"AND(N(@pasted_catch)>0,ABS(@value-{{}})<class_width*{0.5 - CUT})"
    sheet.table(
        [
            Column("cut_below", "If l0 cuts it: its end", f'IF({cuts.format("l_zero")},@value+class_width/2,"")'),
            Column("cut_above", "If lM cuts it: its start", f'IF({cuts.format("l_max")},@value-class_width/2,"")'),
            Column("class_end", "If it has fish: its end", 'IF(N(@pasted_catch)>0,@value+class_width/2,"")'),
        ],
        'AND(mean_typed="",ISNUMBER(@value))',
    )
    sheet.table(
        [
            Column("scaled", "Length used, or its logarithm", _SCALE.format("@value"), width=13),
            Column("catch", "Catch used", "N(@pasted_catch)", "General"),
            Column("square", "Squared deviation", "(@scaled-scaled_mean)^2"),
        ],
        "AND(ISNUMBER(@value),@value>=used_zero,@value<=used_max)",
    )
    sheet.steps(
        "The table",
        [
            results.count_bad_rows(),
            Step("class_width", "Class width", "MIN(gap)"),
            Step("reaches_plus", "lM reaches a plus group", "AND(COUNT(plus_at)>0,N(l_max)>=MAX(value))"),
            Step("used_zero", "l0, moved in to a class bound", "MAX(l_zero,cut_below)"),
            Step("used_max", "lM, moved in to a class bound", "MIN(l_max,cut_above)"),
        ],
    )
    steps = [
        Step("fish", "Fish from l0 to lM", "SUM(catch)"),
        Step("scaled_mean", "Their mean", "SUMPRODUCT(scaled,catch)/fish", FOUR),
        Step("scaled_se", "Its standard error", "SQRT(SUMPRODUCT(square,catch)/(fish-1)/fish)", FOUR),
    ]
    sheet.steps("Mean", steps, "AND(bad_rows=0,labels_ok,NOT(reaches_plus),SUM(catch)>1)")
    filled = f"MIN(1,({_SCALE.format('MAX(class_end)')}-scaled_zero)/(scaled_max-scaled_zero))"
    due = f"fish*(EXP(-Za_found*{filled})-EXP(-Za_found))/(1-EXP(-Za_found))"
    sheet.steps("Its end", [Step("fish_due", "Fish due from the largest to lM", due, "0.0")], 'mean_typed=""')
    checks += [
        ("reaches_plus", '"lM must lie below the plus group, whose fish have no known length."'),
        (
            "COUNT(cut_below,cut_above)>0",
            '"l0 or lM cuts a class. The whole classes from "&used_zero&" to "&used_max&" were used, with their a."',
        ),
        (f"N(fish_due)>{EVIDENCE:g}", '"The table stops before lM while it still has fish, so Z runs high. Lower lM."'),
    ]
    return [(f'AND(mean_typed="",{condition})', text) for condition, text in checks]


def _iteration(sheet: Sheet) -> None:
    sound = 'AND(COUNT(l_zero,l_max,span)=3,l_max>l_zero,span>0,IF(growth="exponential",l_zero>0,l_zero>=0))'
    sheet.steps("Inputs", [Step("window_ok", "l0, lM and a make sense", sound)])
    sheet.steps(
        "The ratio",
        [
            Step(
                "mean_length",
                "Mean length",
                'IF(mean_typed="",IF(growth="exponential",EXP(scaled_mean),scaled_mean+0),mean_typed+0)',
                FOUR,
            ),
            Step("scaled_zero", "l0, or its logarithm", _SCALE.format("used_zero"), FOUR),
            Step("scaled_max", "lM, or its logarithm", _SCALE.format("used_max"), FOUR),
            Step(
                "used_span",
                "a, between those two",
                f"span*(scaled_max-scaled_zero)/({_SCALE.format('l_max')}-{_SCALE.format('l_zero')})",
                FOUR,
            ),
            Step(
                "ratio",
                "(mean − l0)/(lM − l0)",
                f"({_SCALE.format('mean_length')}-scaled_zero)/(scaled_max-scaled_zero)",
                "0.000000",
            ),
        ],
        "window_ok",
    )
    possible = "AND(N(ratio)>0,N(ratio)<0.5)"
    sheet.steps(
        "The solution",
        [Step("Za_found", "Z·a", _solution("ratio", f"INDEX(trial,{_NEWTON_STEPS + 2})"), "0.000000")],
        possible,
    )
    sheet.table(
        [
            Column("step_number", "Step", "ROWNUMBER-1", "0", 6),
            Column(
                "trial", "x", f"IF(ROWNUMBER=1,{guess_za('ratio')},@trial[-1]+@miss[-1]/@fall[-1])", "0.0000000000", 15
            ),
            Column("trial_ratio", "1/x − 1/(eˣ − 1)", ratio_of("@trial"), "0.0000000000", 16),
            Column("miss", "Less the observed ratio", "@trial_ratio-ratio", "0.0000000000", 15),
            Column("fall", "How fast the curve falls", _fall("@trial"), "0.000000", 13),
        ],
        possible,
        _NEWTON_STEPS + 2,
    )


def _examples(sheet: Sheet, examples: Sequence[Example]) -> None:
    names, l0, lm, mean, a, printed = zip(*examples, strict=True)
    arguments = "@example_low,@example_high,@example_mean,@example_span"
    steps = [Column("example_x_0", "First guess at Z·a", guess_za("@example_ratio"), "0.000000")]
    for i in range(1, _NEWTON_STEPS + 1):
        x = f"@example_x_{i - 1}"
        steps.append(
            Column(f"example_x_{i}", f"Step {i}", f"{x}+({ratio_of(x)}-@example_ratio)/{_fall(x)}", "0.000000")
        )
    sheet.table(
        [
            Column("example_name", "Stock", names, "@", 36, style="input text"),
            Column("example_low", "l0", l0, "General", 8),
            Column("example_high", "lM", lm, "General", 8),
            Column("example_mean", "Mean", mean, "General", 8),
            Column("example_span", "a", a, width=8),
            Column("example_printed", "Z as printed", printed, "General", 9),
            Column(
                "example_Z",
                "Z from these inputs",
                f'IFERROR(@example_x_{_NEWTON_STEPS}/@example_span,"no value")',
                FOUR,
                style="result",
            ),
            Column(
                "example_implied",
                "Mean that gives the printed Z",
                f'IFERROR(@example_low+(@example_high-@example_low)*({ratio_of("(@example_printed*@example_span)")}),"")',
                "0.00",
                13,
            ),
            Column(
                "example_add_in",
                "Add-in",
                results.add_in(f"SRINATH_ALAGARAJA_Z({arguments})", "@example_Z"),
                FOUR,
                17,
                style="add-in",
            ),
            Column("example_check", "Check", results.agreement("@example_Z", "@example_add_in"), width=9),
            Column("example_mine", "Your value", [], "General"),
            Column(
                "example_verdict",
                "Verdict",
                results.verdict(
                    "@example_mine", "@example_Z", f'XLMORT_CHECK(@example_mine,"SRINATH_ALAGARAJA_Z",{arguments})'
                ),
                width=30,
                style="remark",
            ),
        ],
        length=len(examples),
    )
    ratio = "(@example_mean-@example_low)/(@example_high-@example_low)"
    working = [
        Column("example_again", "Working", "@example_name", style="label"),
        Column("example_ratio", "Ratio", f'IF(AND({ratio}>0,{ratio}<0.5),{ratio},"")', FOUR),
        *steps,
    ]
    sheet.table(working, "TRUE", len(examples), left=0, top=TOP + len(examples) + 3)


def _za_table(book: Book, printed: Mapping[int, float]) -> None:
    widths = (7, *[8.5] * 10)
    exact = book.sheet(
        "Za table",
        "The ratio for each Z·a, recomputed",
        "Blue: one unit off the printed table. Red: further off, or illegible in the scan.",
        widths,
    )
    theirs = book.sheet(
        "Printed", "Table 2 as printed", "From a scan of the paper, which may have faults of its own.", widths
    )
    for sheet in (exact, theirs):
        for column, heading in enumerate(["Za", *(i / 100 for i in range(10))]):
            sheet.put(TOP, column, heading, "heading", "0.00")
        sheet.freeze, sheet.row = (TOP + 1, 1), TOP + 102
    for tenths in range(101):
        row = TOP + 1 + tenths
        for sheet in (exact, theirs):
            sheet.put(row, 0, tenths / 10, "section", "0.0")
        for hundredths, letter in enumerate("BCDEFGHIJK"):
            if 0 < 10 * tenths + hundredths <= 1000:
                exact.put(row, 1 + hundredths, Formula(ratio_of(f"($A{row + 1}+{letter}${TOP + 1})")), "number", FOUR)
                theirs.put(row, 1 + hundredths, printed.get(10 * tenths + hundredths, "illegible"), "number", FOUR)
    book.define("printed_table", Area(theirs.name, TOP + 1, 1, 101, 10))
    book.define("exact_table", area := Area(exact.name, TOP + 1, 1, 101, 10))
    # A conditional format reaches another sheet only through a name.
    off = f"ABS(ROUND(B{TOP + 2},4)-N(INDEX(printed_table,ROW()-{TOP + 1},COLUMN()-1)))"
    exact.highlights += [(area, f"{off}>0.00015", "bad"), (area, f"AND({off}>0.00005,{off}<0.00015)", "slight")]
