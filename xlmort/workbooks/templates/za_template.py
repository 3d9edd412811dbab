"""The Srinath–Alagaraja workbook."""

from collections.abc import Mapping, Sequence

from ...estimators.endings import EVIDENCE
from ...estimators.srinath_alagaraja import CUT
from ...surveys.survey import Frequency
from ..sheets.layout import (
    NOT_NEGATIVE,
    TOP,
    Area,
    Book,
    Chart,
    Column,
    Formula,
    Input,
    Run,
    Series,
    Sheet,
    Step,
    has,
    one_of,
    when,
)
from . import fit_blocks, frequency_blocks, label_blocks, references, results
from .fit_blocks import FOUR, guess_za
from .frame import Frame, Notes
from .results import Check, Result, Source, input_check, rounded, sentence, value_or
from .za_blocks import NEWTON_STEPS, fall, ratio_of, solve_for_za

Example = tuple[str, float, float, float, float, float]
"""A name, l0, lM, the mean, a, and the Z printed."""
_SCALE = "IF(exponential,LN({0}),{0})"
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


def za_workbook(
    examples: Sequence[Example],
    printed: Mapping[int, float],
    table: Frequency,
    case: tuple[float, float, float],
    source: Source,
) -> Book:
    """`printed` is the paper's Table 2, by 100·Za. `case` is l0, lM and a for the frequency table."""
    frame = Frame("Z from a mean length: Srinath and Alagaraja", source, table.values.size + 5)
    book = frame.book
    inputs = [
        Input("l_zero", "l0, where full sampling starts", case[0], "(any unit)", NOT_NEGATIVE),
        Input("l_max", "lM, where it ends", case[1], "(same unit)"),
        Input("span", "a, the time from l0 to lM", case[2], "years"),
        Input("growth", "Growth between them", None, "empty: linear", one_of("linear", "exponential"), True),
    ]
    mean = Input("mean_typed", "Mean; geometric if exponential", None, "(same unit)")
    frame.inputs({"Your stock": inputs, "Empty, if there is a table on Data": [mean]})
    data = frame.sheet("Data", "Length frequencies", "Used while the Summary has no mean.", ())
    frequency_blocks.paste_area(data, "length", table)
    data.widths[3] = 120
    of_table = label_blocks.labels_sheet(book, "Labels", "length")
    of_table += _mean(book.sheet("Mean", "The table's mean length", "Classes outside l0 to lM are left out."))
    _iteration(book.sheet("Iteration", "Solving for Z·a", "Newton's method, step by step."))
    total = Result(
        "Z_total",
        "Z, per year",
        'IF(Za_ok,Za_found/used_span,"no value")',
        "SRINATH_ALAGARAJA_Z",
        "used_zero,used_max,mean_length,used_span,growth",
    )
    from_table = 'pasted_class,pasted_catch,l_zero,l_max,span,growth,"mean"'
    rows = [
        results.with_error(total, "Z_se", gate=has("Z_se")),
        Result("Za_result", "Z·a", value_or("Za_found", "no value"), "SOLVE_ZA", "ratio", number_format=FOUR),
        Result("ratio_result", "Ratio (mean − l0)/(lM − l0)", value_or("ratio", "no value"), number_format=FOUR),
        Result(
            "mean_result",
            "Mean length in the table",
            'IF(AND(from_table,Za_ok),mean_length,"not used")',
            "SRINATH_ALAGARAJA_TABLE_Z",
            from_table,
        ),
    ]
    frame.results("Result", rows)
    died = f"Between l0 and lM, about {rounded('100*(1-EXP(-Z_total))', 0)}% of the fish die in a year."
    sure = (
        'IF(from_table,"The limits show only the error of sampling.","A mean alone gives no limits.")'
        '&" If growth slows over this range, the true Z is higher."'
    )
    frame.end_screen(_solution_chart(fit_blocks.chart_data(book)), [sentence("Za_ok", died), f'IF(Za_ok,{sure},"")'])
    _examples(frame, examples)
    _za_table(book, printed)
    checks = [
        input_check("l_zero", "l_max", "span", "mean_typed"),
        (
            "NOT(window_ok)",
            '"l0, lM and a are needed, with lM above l0 and a above 0. For exponential growth, l0 must be above 0."',
        ),
        ('AND(mean_typed="",bad_rows>0)', '"Some rows of the Data sheet cannot be read, or run past its yellow rows."'),
        ('AND(window_ok,mean_length="")', '"Type a mean length, or paste a table with fish between l0 and lM."'),
        (
            "AND(window_ok,ISNUMBER(mean_length),NOT(Za_ok))",
            '"The mean must lie between l0 and the middle of l0 and lM, or Z would not be above 0."',
        ),
        (
            "AND(N(ratio)>0.45,N(ratio)<0.5)",
            '"The ratio is near 0.5, where a small error in the mean is a large one in Z."',
        ),
        *((f"AND(from_table,{condition})", text) for condition, text in of_table),
    ]
    frame.checks += checks
    window = f"between {rounded('used_zero')} and {rounded('used_max')}, which lie {rounded('used_span')} years apart"
    methods = [
        sentence(
            "Za_ok",
            "Total mortality was estimated by Srinath and Alagaraja's method, from the mean length of the fish "
            f"{window}.",
        ),
        sentence(
            "Za_ok",
            f'Growth was taken as "&IF(exponential,"exponential","linear")&". The mean was {rounded("mean_length")}, '
            f"and Z was {rounded('Z_total')} per year.",
        ),
        sentence(has("Z_se"), f"Its 95% limits were {rounded('Z_total_lower')} and {rounded('Z_total_upper')}."),
    ]
    return frame.finish(Notes(_HOW_TO, methods, [references.SRINATH_ALAGARAJA]))


def _solution_chart(plots: Sheet) -> Chart:
    plots.steps("The curve", [Step("reach", "It reaches to", "MAX(4,2*N(Za_found))")])
    curve = [
        Column("curve_x", "Z·a", "reach*(ROWNUMBER-0.99)/60"),
        Column("curve_y", "Ratio", "1/@curve_x-EXP(-@curve_x)/(1-EXP(-@curve_x))"),
    ]
    plots.table(curve, length=61)
    level = fit_blocks.two_points(plots, "observed", ("0", "reach"), "N(ratio)")._replace(label="observed ratio")
    plots.table(
        [Column("crossing_x", "Solution x", "N(Za_found)"), Column("crossing_y", "Solution y", "N(ratio)")], length=1
    )
    series = [
        Series("1/x − 1/(eˣ − 1)", "curve_x", "curve_y", "curve"),
        level,
        Series("solution", "crossing_x", "crossing_y", "solution"),
    ]
    return Chart("The graphical solution", "x = Z·a", "(mean − l0)/(lM − l0)", series)


def _mean(sheet: Sheet) -> list[Check]:
    cuts = f"IF(@has_fish,ABS(@value-{{}})<class_width*{0.5 - CUT},FALSE)"
    caught = f"IF({has('@value', '@pasted_catch')},AND(from_table,window_ok,@pasted_catch>0),FALSE)"
    sheet.table(
        [
            when("has_fish", "With fish?", caught, "it is read, and has fish"),
            Column("class_end", "Its end", "@value+class_width/2", gate="@has_fish"),
            Column("cut_below", "If l0 cuts it: its end", "@class_end", gate=cuts.format("l_zero")),
            Column("cut_above", "If lM cuts it: its start", "@class_end-class_width", gate=cuts.format("l_max")),
            when("inside", "Used?", "AND(@has_fish,@value>=used_zero,@value<=used_max)"),
            Column("scaled", "Length, or its logarithm", _SCALE.format("@value"), width=13),
            Column("catch", "Catch", "@pasted_catch", "General"),
            Column("square", "Squared deviation", "(@scaled-scaled_mean)^2", gate="AND(mean_ok,@inside)"),
        ],
        "@inside",
    )
    sheet.steps(
        "The table",
        [
            results.count_bad_rows(),
            Step("class_width", "Class width", "MIN(gap)"),
            Step("reaches_plus", "lM reaches a plus group", "AND(COUNT(plus_at)>0,N(l_max)>=MAX(value))"),
            Step("used_zero", "l0, moved in to a class bound", "MAX(l_zero,cut_below)"),
            Step("used_max", "lM, moved in to a class bound", "MIN(l_max,cut_above)"),
            Step("mean_ok", "It gives a mean", "AND(bad_rows=0,labels_ok,NOT(reaches_plus),SUM(catch)>1)"),
        ],
    )
    steps = [
        Step("fish", "Fish from l0 to lM", "SUM(catch)"),
        Step("scaled_mean", "Their mean", "SUMPRODUCT(scaled,catch)/fish", FOUR),
        Step("scaled_se", "Its standard error", "SQRT(SUMPRODUCT(square,catch)/(fish-1)/fish)", FOUR),
        Step("table_mean", "The mean, as a length", "IF(exponential,EXP(scaled_mean),scaled_mean)", FOUR),
    ]
    sheet.steps("Mean", steps, "mean_ok")
    steps = [
        Step("Z_se", "Standard error of Z", "scaled_se/scaled_span/Za_fall/used_span", FOUR),
        Step(
            "filled",
            "Share of the range with fish",
            f"MIN(1,({_SCALE.format('MAX(class_end)')}-scaled_zero)/scaled_span)",
            FOUR,
        ),
        Step(
            "fish_due",
            "Fish due from the largest to lM",
            "fish*(EXP(-Za_found*filled)-EXP(-Za_found))/(1-EXP(-Za_found))",
            "0.0",
        ),
    ]
    sheet.steps("With the solution", steps, "AND(from_table,Za_ok)")
    return [
        ("reaches_plus", '"lM must lie below the plus group, whose fish have no known length."'),
        (
            "COUNT(cut_below,cut_above)>0",
            '"l0 or lM cuts a class. The whole classes from "&used_zero&" to "&used_max&" were used, with their a."',
        ),
        (f"N(fish_due)>{EVIDENCE:g}", '"The table stops before lM while it still has fish, so Z runs high. Lower lM."'),
    ]


def _iteration(sheet: Sheet) -> None:
    sound = "AND(COUNT(l_zero,l_max,span)=3,l_max>l_zero,span>0,IF(exponential,l_zero>0,l_zero>=0))"
    sheet.steps(
        "Inputs",
        [
            Step("exponential", "Growth is exponential", 'growth="exponential"'),
            Step("from_table", "The mean is the table's", 'mean_typed=""'),
            Step("window_ok", "l0, lM and a make sense", sound),
            Step("mean_length", "Mean length", "IF(from_table,table_mean,mean_typed)", FOUR),
        ],
    )
    sheet.steps(
        "The ratio",
        [
            Step("scaled_zero", "l0, or its logarithm", _SCALE.format("used_zero"), FOUR),
            Step("scaled_span", "From there to lM", f"{_SCALE.format('used_max')}-scaled_zero", FOUR),
            Step("whole_span", "The same, as typed", "IF(exponential,LN(l_max/l_zero),l_max-l_zero)", FOUR),
            Step("used_span", "a, for the span used", "span*scaled_span/whole_span", FOUR),
            Step(
                "ratio",
                "(mean − l0)/(lM − l0)",
                f"({_SCALE.format('mean_length')}-scaled_zero)/scaled_span",
                "0.000000",
            ),
        ],
        "AND(window_ok,N(mean_length)>0,used_max>used_zero)",
    )
    solve_for_za(sheet)


def _examples(frame: Frame, examples: Sequence[Example]) -> None:
    subtitle = "The second and the fourth do not follow from their printed inputs."
    sheet = frame.book.sheet("In the paper", "The paper's four examples", subtitle, (), "reference")
    names, *given = zip(*examples, strict=True)
    headings = {"low": "l0", "high": "lM", "mean": "Mean", "span": "a", "printed": "Z as printed"}
    steps = [Column("paper_x_0", "First guess at Z·a", guess_za("@paper_ratio"), "0.000000")]
    for i in range(1, NEWTON_STEPS + 1):
        x = f"@paper_x_{i - 1}"
        steps.append(Column(f"paper_x_{i}", f"Step {i}", f"{x}+({ratio_of(x)}-@paper_ratio)/{fall(x)}", "0.000000"))
    implied = f"@paper_low+(@paper_high-@paper_low)*({ratio_of('(@paper_printed*@paper_span)')})"
    sheet.table(
        [
            Column("", "Stock", names, "@", 42, style="label"),
            *(
                Column(f"paper_{name}", heading, values, "0.0##", 9, style="limit")
                for (name, heading), values in zip(headings.items(), given, strict=True)
            ),
            Column("example_Z", "Z from these inputs", f"@paper_x_{NEWTON_STEPS}/@paper_span", FOUR, style="result"),
            Column("paper_implied", "Mean that gives the printed Z", implied, "0.00", 13),
            Column("paper_ratio", "Ratio", "(@paper_mean-@paper_low)/(@paper_high-@paper_low)", FOUR),
            *steps,
        ],
        length=len(examples),
    )
    for n, name in enumerate(names, 1):
        area = frame.book.names["example_Z"]
        frame.book.define(f"Z_paper_{n}", area._replace(row=area.row + n - 1, length=1))
        arguments = ",".join(f"INDEX(paper_{each},{n})" for each in list(headings)[:4])
        frame.crossed.append(Result(f"Z_paper_{n}", name, "", "SRINATH_ALAGARAJA_Z", arguments))


def _za_table(book: Book, printed: Mapping[int, float]) -> None:
    widths = (7, *[8.5] * 10)
    exact = book.sheet(
        "Za table",
        "The ratio for each Z·a, recomputed",
        "Blue: one unit off the printed table. Red: further off, or illegible in the scan.",
        widths,
        "reference",
    )
    theirs = book.sheet(
        "Printed",
        "Table 2 as printed",
        "From a scan of the paper, which may have faults of its own.",
        widths,
        "reference",
    )
    for sheet in (exact, theirs):
        for column, heading in enumerate(["Za", *(i / 100 for i in range(10))]):
            sheet.put(TOP, column, heading, "heading", "0.00")
        sheet.freeze, sheet.row = (TOP + 1, 1), TOP + 102
    for sheet in (exact, theirs):
        sheet.runs.append(Run(TOP + 1, 0, [tenths / 10 for tenths in range(101)], 101, "section", "0.0"))
    book.define("tenths", Area(exact.name, TOP + 1, 0, 101))
    for hundredths, letter in enumerate("BCDEFGHIJK"):
        first, rows = int(not hundredths), 100
        formula = Formula(ratio_of(f"(@tenths+{letter}${TOP + 1})"))
        exact.runs.append(Run(TOP + 1 + first, 1 + hundredths, formula, rows, "number", FOUR, first))
        values = [printed.get(10 * tenths + hundredths, "illegible") for tenths in range(first, first + rows)]
        theirs.runs.append(Run(TOP + 1 + first, 1 + hundredths, values, rows, "number", FOUR))
    book.define("printed_table", Area(theirs.name, TOP + 1, 1, 101, 10))
    book.define("exact_table", area := Area(exact.name, TOP + 1, 1, 101, 10))
    # A conditional format reaches another sheet only through a name.
    off = f"ABS(ROUND(B{TOP + 2},4)-N(INDEX(printed_table,ROW()-{TOP + 1},COLUMN()-1)))"
    exact.highlights += [(area, f"{off}>0.00015", "bad"), (area, f"AND({off}>0.00005,{off}<0.00015)", "slight")]
