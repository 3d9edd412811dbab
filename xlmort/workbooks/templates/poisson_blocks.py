"""The Poisson catch curve in formulas. This follows `estimators.poisson`, `.endings` and `.poisson_curves`."""

from ...estimators import endings, fit_ranges, poisson_curves
from ...functions.definitions import literal
from ..sheets.layout import TOP, Book, Chart, Column, Series, Sheet, Step
from .fit_blocks import FOUR, guess_za, points
from .frequency_blocks import EDGE, WHOLE, position_from
from .results import Check

NEWTON_STEPS = 14
_HIDE_ZERO = "0.000;-0.000;;@"


def poisson_sheets(book: Book, kind: str, entry: str, width: str, empty_time: str) -> list[Check]:
    """`entry` is the time from the first class to a row's, `width` its length, and `empty_time` that after the last."""
    sheet = book.sheet("Poisson", "Poisson catch curve", "Maximum likelihood on the counts, by Newton's method.")
    sheet.table([Column("p_size", kind.capitalize(), "@size", "General")], '@i<>""')
    sheet.table(
        [
            Column("p_entry", "Time at entry", f'IFERROR(IF(@i="",0,{entry}+0*({width})),0)', _HIDE_ZERO),
            Column("p_width", "Time in class", f'IFERROR(IF(@i="",0,{width}+0),0)', _HIDE_ZERO),
        ]
    )
    _ranges(sheet, kind, empty_time)
    for p, title in (("late", "From the later start"), ("early", "From the earlier start")):
        window = f"INDEX(p_entry,p_end)+INDEX(p_width,p_end)+p_empty_time-{p}_origin"
        _newton(sheet, p, title, f"{p}_start", "p_end", window, "ISNUMBER(p_end)")
        _error(sheet, p, "p_empty_time/step" if kind == "age" else "")
    _chosen(sheet)
    sheet.freeze = (TOP + 1, 0)
    _ending(
        book.sheet(
            "End of table",
            "Does the table run out of fish, or stop short?",
            "The same decline is fitted with no end, to the last class, and to the class before it.",
        )
    )
    return _checks(kind)


def _ranges(sheet: Sheet, kind: str, empty_time: str) -> None:
    if kind == "age":
        far = f"peak+{fit_ranges.POISSON_AGES_PAST_PEAK}"
    else:
        far = position_from(f"{fit_ranges.POISSON_LENGTH_PAST_PEAK}*INDEX(size,peak)", EDGE)
    later = f"MAX(peak,MIN(MAX(near+0,MIN({far},SUM(enough))),latest+0))"
    kept = "INDEX(cumulated,start)-IF(p_end<classes,INDEX(cumulated,p_end+1),0)"
    earlier = f"IF(AND(start<late_start,{kept}>={fit_ranges.FISH_TO_KEEP}),start,MIN(peak,late_start))"
    sheet.steps(
        "Fit range, by class number",
        [
            Step("p_cut", "The table's own end is taken as the end", 'AND(last="",top=classes,ending<>"runs out")'),
            Step("p_end", "Last class", 'top-IF(AND(p_cut,ending="plus group"),1,0)'),
            Step("p_empty_time", "Years of empty classes after it", f"IF(p_cut,0,{empty_time})", FOUR),
            Step("late_start", "A later start, while enough are left", f'IF(first="",{later},start)'),
            Step("early_start", "An earlier start, in case that is starved", f'IF(first="",{earlier},start)'),
        ],
        "ISNUMBER(start)",
    )
    fish_left = f"@cumulated-IF(top<classes,INDEX(cumulated,top+1),0)>={fit_ranges.FISH_TO_KEEP}"
    classes_left = f"MAX(nth)-N(@nth[-1])>={fit_ranges.CLASSES_TO_KEEP}"
    sheet.table([Column("enough", "Enough left", f"IF(AND({fish_left},{classes_left}),1,0)", WHOLE)], '@nth<>""')


def _newton(
    sheet: Sheet, p: str, title: str, start: str, end: str, window: str, gate: str, catch: str = "@catch"
) -> None:
    """Defines `p`_catch, `p`_fish, `p`_origin, `p`_window and `p`_z, which is 0 where the catch does not fall."""
    sheet.gap()
    inside = f'IF(AND(@i<>"",{gate}),AND(@i>={start},@i<={end}),FALSE)'
    sheet.table([Column(f"{p}_catch", f"{title}: catch", f"IF({inside},{catch},0)", "General;;;@")])
    # A row outside the table has no width, and is given one so that its catch of zero is not divided by zero.
    q, whole = f"EXP(1)^(-@{p}_guess*(p_width+(p_width=0)))", f"EXP(-@{p}_guess*{p}_window)"
    guess = f"IF(ROWNUMBER=1,{guess_za(f'{p}_ratio')}/{p}_window,@{p}_guess[-1]+@{p}_score[-1]/@{p}_information[-1])"
    score = f"SUMPRODUCT({p}_catch,p_width*{q}/(1-{q})-p_entry)+{p}_fish*({p}_origin-{p}_window*{whole}/(1-{whole}))"
    information = f"SUMPRODUCT({p}_catch,p_width^2*{q}/(1-{q})^2)-{p}_fish*{p}_window^2*{whole}/(1-{whole})^2"
    sheet.table(
        [
            Column(f"{p}_guess", "Newton: Z", guess, "0.000000"),
            Column(f"{p}_score", "Score", score, "0.000000", 13),
            Column(f"{p}_information", "Information", information, "0.0", 13),
        ],
        f"IF(ISNUMBER({p}_ratio),{p}_ratio<0.4999999995,FALSE)",
        NEWTON_STEPS,
    )
    last, before = (f"INDEX({p}_guess,{NEWTON_STEPS - back})" for back in (0, 1))
    ratio = f"(SUMPRODUCT({p}_catch,p_entry+p_width/2)/{p}_fish-{p}_origin)/{p}_window"
    z = f'IF({p}_ratio>=0.4999999995,0,IF(ABS({last}-{before})<0.0000001*{last},{last},""))'
    sheet.steps(
        title,
        [
            Step(f"{p}_fish", "Fish in the range", f"SUM({p}_catch)"),
            Step(f"{p}_origin", "Time at its start", f"INDEX(p_entry,{start})", FOUR),
            Step(f"{p}_window", "Years that it spans", window, FOUR),
            Step(f"{p}_ratio", "Mean time in it, as a share of that", ratio, FOUR),
            Step(f"{p}_z", "Z", z, FOUR),
        ],
        f'COUNTIF({p}_catch,">0")>1',
    )


def _fitted(sheet: Sheet, p: str, start: str, end: str) -> None:
    fitted = f"{p}_fish*EXP(-{p}_z*(@p_entry-{p}_origin))*(1-EXP(-{p}_z*@p_width))/(1-EXP(-{p}_z*{p}_window))"
    sheet.table([Column(f"{p}_fitted", "Fitted catch", fitted, "0.0")], f'AND(N({p}_z)>0,@i<>"",@i>={start},@i<={end})')
    sheet.table(
        [Column(f"{p}_pearson", "Pearson term", f"(@{p}_catch-@{p}_fitted)^2/@{p}_fitted")], f"N(@{p}_fitted)>=1"
    )


def _error(sheet: Sheet, p: str, empty_classes: str) -> None:
    _fitted(sheet, p, f"{p}_start", "p_end")
    due = missed = "0"
    if empty_classes:
        due = f"MAX(0,MIN(ROUND({empty_classes},0),INT(LN(MIN({p}_fitted))/({p}_z*step))))"
        missed = f"MIN({p}_fitted)*(1-EXP(-{p}_z*step*{p}_empty))/(EXP({p}_z*step)-1)"
    dispersion = f"IF({p}_df>0,MAX(1,(SUM({p}_pearson)+{missed})/{p}_df),1)"
    sheet.steps(
        "Its error",
        [
            Step(f"{p}_empty", "Older empty classes where a fish was due", due),
            Step(f"{p}_df", "Degrees of freedom", f"COUNT({p}_pearson)+{p}_empty-2"),
            Step(f"{p}_dispersion", "Dispersion, at least 1", dispersion, FOUR),
            Step(f"{p}_se", "Standard error", f"SQRT({p}_dispersion/INDEX({p}_information,{NEWTON_STEPS}))", FOUR),
            Step(
                f"{p}_excess", "Excess dispersion × t²", f"IF({p}_df>0,({p}_dispersion-1)*TINV(0.05,{p}_df)^2,0)", FOUR
            ),
            Step(
                f"{p}_reach",
                "Half of the 95% interval",
                f"{p}_se*SQRT((NORMSINV(0.975)^2+{p}_excess)/{p}_dispersion)",
                FOUR,
            ),
        ],
        f"N({p}_z)>0",
    )


def _chosen(sheet: Sheet) -> None:
    better = (
        f"AND(late_reach>{poisson_curves.STARVED}*late_z,"
        f"early_reach/early_z<={poisson_curves.NARROWER}*late_reach/late_z)"
    )
    thin = f"AND(late_dispersion>{poisson_curves.MUCH_SCATTER},late_fish<{poisson_curves.THIN}*SUM(catch))"
    use_early = f"IF(N(early_z)=0,FALSE,IF(N(late_z)=0,TRUE,OR({thin},{better})))"
    sheet.steps("Which start", [Step("p_early", "The later is starved, and the earlier does better", use_early)])
    labels = {
        "start": "First class",
        "fish": "Fish in the range",
        "z": "Z",
        "reach": "Half of the 95% interval",
        "dispersion": "Dispersion",
    }
    steps = [Step(f"p_{name}", label, f"IF(p_early,early_{name},late_{name})") for name, label in labels.items()]
    sheet.steps("The fit", steps, "N(early_z)+N(late_z)>0")
    sheet.gap()
    sheet.table([Column("p_fitted", "The fit: catch", "IF(p_early,@early_fitted,@late_fitted)", "0.0")])
    whole_limb = "IF(early_start=start,@early_fitted,@late_fitted)"
    sheet.table(
        [
            Column("bend_weight", "Fitted over the whole limb", whole_limb),
            Column("bend_residual", "Catch less that", "@catch-@bend_weight"),
            Column("bend_age", "Age", "@p_entry+@p_width/2"),
            Column("bend_x", "Less its mean", "@bend_age-bend_mean"),
            Column("bend_square", "Its square, less the line through that", "@bend_x^2-bend_level-bend_tilt*@bend_x"),
        ],
        f"N({whole_limb})>=1",
    )
    pearson = "IF(early_start=start,SUM(early_pearson),SUM(late_pearson))"
    spread = "SUMPRODUCT(bend_weight,bend_x,bend_x)"
    sheet.steps(
        "Does the curve bend?",
        [
            Step("bend_mean", "Mean age", "SUMPRODUCT(bend_weight,bend_age)/SUM(bend_weight)", FOUR),
            Step("bend_level", "Mean square", f"{spread}/SUM(bend_weight)", FOUR),
            Step("bend_tilt", "Its slope on age", f"SUMPRODUCT(bend_weight,bend_x,bend_x,bend_x)/{spread}", FOUR),
            Step(
                "bend",
                "The bend, in standard errors",
                "SUMPRODUCT(bend_residual,bend_square)/SQRT(SUMPRODUCT(bend_weight,bend_square,bend_square))",
                FOUR,
            ),
            Step("bend_df", "Degrees of freedom", "COUNT(bend_weight)-3"),
            Step(
                "bend_limit",
                "What chance allows",
                f"SQRT({poisson_curves.BEND}^2+MAX(0,({pearson}-bend^2)/bend_df-1)"
                f"*TINV({poisson_curves.BEND_BY_CHANCE},bend_df)^2)",
                FOUR,
            ),
        ],
        "COUNT(bend_weight)>3",
    )


def _dispersion(p: str) -> str:
    return f"IF(COUNT({p}_pearson)>2,MAX(1,SUM({p}_pearson)/(COUNT({p}_pearson)-2)),1)"


def _ending(sheet: Sheet) -> None:
    scale = f"IF(SUM(end_part)>0,MAX(1,{endings.FISH_IN_SHARES}/SUM(catch)),1)"
    sheet.steps(
        "The table",
        [
            Step(
                "end_open",
                "Its last class has a known age",
                "IF(ISNUMBER(start),AND(plus=0,INDEX(p_width,classes)>0),FALSE)",
            ),
            Step("end_scale", "Fish for each unit of catch", scale),
        ],
    )
    sheet.table([Column("end_part", "Part of a fish", "MOD(@catch,1)", "General")], 'AND(@i<>"",@i>=start)')
    to_last = "INDEX(p_entry,classes)-{}_origin"
    windows = {
        "closed": ("To the last class", "classes", f"{to_last.format('closed')}+INDEX(p_width,classes)"),
        "endless": ("With no end", "classes", f"closed_window*(1+{endings.FOREVER}*closed_ratio)"),
        "others": ("Without the last", "classes-1", to_last.format("others")),
    }
    for p, (title, end, window) in windows.items():
        _newton(sheet, p, title, "start", end, window, "end_open", "@catch*end_scale")
        if p != "endless":
            _fitted(sheet, p, "start", end)

    def log_share(p: str) -> str:
        falling = f"LN((1-EXP(-{p}_z*@p_width))/(1-EXP(-{p}_z*{p}_window)))-{p}_z*(@p_entry-{p}_origin)"
        return f"IF({p}_z=0,LN(@p_width/{p}_window),{falling})"

    sheet.table(
        [Column(f"{p}_log", f"ln(share), {windows[p][0].lower()}", log_share(p)) for p in ("closed", "endless")],
        "@closed_catch>0",
    )
    gain = "SUMPRODUCT(closed_catch,closed_log)-SUMPRODUCT(closed_catch,endless_log)"
    clumped = "IF(end_dispersion>1,LN(end_dispersion)/(end_dispersion-1),1)"
    stops = f"AND(end_gain*{clumped}>={endings.EVIDENCE:g},endless_z>={endings.MATTERS}*closed_z)"
    sheet.steps(
        "The evidence",
        [
            Step("end_gain", "Gain in log-likelihood, if it stops", gain, FOUR),
            Step("end_dispersion", "Dispersion", _dispersion("closed"), FOUR),
            Step("end_stops", "It stops", stops),
        ],
        "COUNT(closed_z,endless_z)=2",
    )
    limit = f"MAX(SQRT(last_own*last_rest),last_own+{endings.PLUS_ERRORS:g}*SQRT(last_own*last_dispersion))"
    sheet.steps(
        "The last class",
        [
            Step("last_rest", "Fish expected in it and above", "others_fish/(EXP(others_z*others_window)-1)", FOUR),
            Step("last_own", "Fish expected in it", "last_rest*(1-EXP(-others_z*INDEX(p_width,classes)))", FOUR),
            Step("last_dispersion", "Dispersion", _dispersion("others"), FOUR),
            Step("last_limit", "With more than this, it holds the rest", limit, FOUR),
        ],
        "N(others_z)>0",
    )
    holds_rest = "IF(ISNUMBER(last_limit),INDEX(closed_catch,classes)>last_limit,FALSE)"
    verdict = f'IF(end_stops=TRUE,IF({holds_rest},"plus group","cut short"),"runs out")'
    sheet.steps("Verdict", [Step("ending", "The table's end", verdict)])


def _checks(kind: str) -> list[Check]:
    counted = 'counted<>"no"'
    textbook = "Heincke, Chapman–Robson" if kind == "age" else "Beverton–Holt, Ssentongo–Larkin"
    causes = "the gear misses older fish" if kind == "age" else "L∞ is too high, or large fish are missed"
    return [
        (
            'ending="cut short"',
            f'"The table stops while it still has fish: it was cut short, or {causes}. "'
            '&IF(p_cut,"The Poisson fit ends there.","")',
        ),
        (
            'ending="plus group"',
            f'"The last {kind} looks like a plus group; if so, type a plus after it. "'
            '&IF(p_cut,"The Poisson fit leaves it out.","")',
        ),
        (
            'ending<>"runs out"',
            f'"{textbook} and the cumulative curve take it that there are no older fish: they run high."',
        ),
        (f"IF(AND({counted},ISNUMBER(bend_limit)),bend<-bend_limit,FALSE)", literal(poisson_curves.STEEPENS)),
        (f"IF(AND({counted},ISNUMBER(bend_limit)),bend>bend_limit,FALSE)", literal(poisson_curves.FLATTENS)),
        (f"AND({counted},ISNUMBER(p_z),N(p_fish)<50)", literal(poisson_curves.FEW_FISH)),
        (f"AND({counted},N(p_fish)>=50,N(p_reach)>{poisson_curves.VAGUE}*N(p_z))", literal(poisson_curves.WIDE)),
        (f"AND({counted},N(p_dispersion)>{poisson_curves.MUCH_SCATTER})", literal(poisson_curves.SCATTERED)),
    ]


def poisson_chart(sheet: Sheet, x_title: str) -> Chart:
    points(sheet, "caught", "size", "catch")
    sheet.table([Column("p_fitted_at", "Where fitted", "@size")], "ISNUMBER(@p_fitted)")
    points(sheet, "expected", "p_fitted_at", "p_fitted")
    series = [Series("catch", "caught_px", "caught_py", "used"), Series("fitted", "expected_px", "expected_py", "fit")]
    return Chart("Catch, and the Poisson curve", x_title, "Catch", series)
