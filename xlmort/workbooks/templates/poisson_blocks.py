"""The Poisson catch curve in formulas. This follows `estimators.poisson` and `.poisson_curves`."""

from ...estimators import fit_ranges, poisson_curves
from ...functions.definitions import literal
from ..sheets.layout import Book, Column, Sheet, Step, has
from . import ending_blocks
from .fit_blocks import FOUR
from .frequency_blocks import EDGE, WHOLE, position_from
from .newton_blocks import NEWTON_STEPS, fitted_catch, newton
from .results import NORMAL_95, Check

_HIDE_ZERO = "0.000;-0.000;;@"


def poisson_sheets(book: Book, kind: str, timed: str, entry: str, width: str, empty_time: list[Step]) -> list[Check]:
    """Where `timed` holds, `entry` is the time from the first class to a row's and `width` its length.

    The last of `empty_time` is the years of empty classes that may follow the last.
    """
    sheet = book.sheet("Poisson", "Poisson catch curve", "Maximum likelihood on the counts, by Newton's method.")
    sheet.table(
        [
            Column("p_size", kind.capitalize(), "@size", "General", gate="@listed"),
            Column("p_entry", "Time at entry", f"IF({timed},{entry},0)", _HIDE_ZERO, equation=entry),
            Column("p_width", "Time in class", f"IF({timed},{width},0)", _HIDE_ZERO, equation=width),
        ]
    )
    _ranges(sheet, kind, empty_time)
    for p, title in (("late", "From the later start"), ("early", "From the earlier start")):
        newton(sheet, p, title, f"{p}_start", "p_end", f"p_finish-{p}_origin", "ranged")
        _error(sheet, p, kind)
    _chosen(sheet)
    _bend(sheet)
    ending_blocks.ending_sheet(book)
    counted = 'counted<>"no"'
    return [
        *ending_blocks.checks(kind),
        (f"IF(AND({counted},ISNUMBER(bend_limit)),bend<-bend_limit,FALSE)", literal(poisson_curves.STEEPENS)),
        (f"IF(AND({counted},ISNUMBER(bend_limit)),bend>bend_limit,FALSE)", literal(poisson_curves.FLATTENS)),
        (f"AND({counted},p_fits,N(p_fish)<50)", literal(poisson_curves.FEW_FISH)),
        (f"AND({counted},N(p_fish)>=50,N(p_reach)>{poisson_curves.VAGUE}*N(p_z))", literal(poisson_curves.WIDE)),
        (f"AND({counted},N(p_dispersion)>{poisson_curves.MUCH_SCATTER})", literal(poisson_curves.SCATTERED)),
    ]


def _ranges(sheet: Sheet, kind: str, empty_time: list[Step]) -> None:
    if kind == "age":
        far = f"peak+{fit_ranges.POISSON_AGES_PAST_PEAK}"
    else:
        far = position_from(f"{fit_ranges.POISSON_LENGTH_PAST_PEAK}*INDEX(size,peak)", EDGE)
    sheet.steps(
        "Fit range, by class number",
        [
            Step("p_cut", "The table's own end is taken as the end", 'AND(last="",top=classes,ending<>"runs out")'),
            Step("p_end", "Last class", 'top-N(AND(p_cut,ending="plus group"))'),
            *empty_time,
            Step("p_empty_time", "Years of empty classes that are fitted", f"IF(p_cut,0,{empty_time[-1].name})", FOUR),
            Step("p_finish", "Time at their end", "INDEX(p_entry,p_end)+INDEX(p_width,p_end)+p_empty_time", FOUR),
            Step("p_far", "Well past the peak", far),
            Step("p_later", "Or sooner, while enough are left", "MAX(near,MIN(p_far,SUM(enough)))"),
            Step("late_start", "The later start", 'IF(first="",MAX(peak,MIN(p_later,latest)),start)'),
            Step("p_past_top", "Fish past the last usable class", "IF(top<classes,INDEX(cumulated,top+1),0)"),
            Step("p_past_end", "Fish past the last class", "IF(p_end<classes,INDEX(cumulated,p_end+1),0)"),
            Step("p_kept", "Fish from the regression's start", "INDEX(cumulated,start)-p_past_end"),
            Step(
                "p_usual",
                "That start will do as the earlier",
                f'OR(first<>"",AND(start<late_start,p_kept>={fit_ranges.FISH_TO_KEEP}))',
            ),
            Step("early_start", "The earlier, in case the later is starved", "IF(p_usual,start,MIN(peak,late_start))"),
        ],
        "ranged",
    )
    fish_left = f"@cumulated-N(p_past_top)>={fit_ranges.FISH_TO_KEEP}"
    classes_left = f"MAX(nth)-N(@nth[-1])>={fit_ranges.CLASSES_TO_KEEP}"
    left = f"{fit_ranges.FISH_TO_KEEP} fish and {fit_ranges.CLASSES_TO_KEEP} classes are left"
    sheet.table(
        [Column("enough", "Enough left", f"N(AND({fish_left},{classes_left}))", WHOLE, equation=left)], "@usable"
    )


def _error(sheet: Sheet, p: str, kind: str) -> None:
    fitted_catch(sheet, p)
    steps = [
        Step(f"{p}_empty", "Older empty classes where a fish was due", "0"),
        Step(f"{p}_missed", "Fish due in them", "0"),
    ]
    if kind == "age":
        last, fall = f"MIN({p}_fitted)", f"{p}_z*step"
        due = f"MAX(0,MIN(ROUND(p_empty_time/step,0),INT(LN({last})/({fall}))))"
        missed = f"{last}*(1-EXP(-{fall}*{p}_empty))/(EXP({fall})-1)"
        steps = [step._replace(formula=formula) for step, formula in zip(steps, (due, missed), strict=True)]
    sheet.steps(
        "Its error",
        [
            *steps,
            Step(f"{p}_df", "Degrees of freedom", f"COUNT({p}_pearson)+{p}_empty-2"),
            Step(f"{p}_chi", "Pearson's χ²", f"SUM({p}_pearson)+{p}_missed", FOUR),
            Step(f"{p}_dispersion", "Dispersion, at least 1", f"IF({p}_df>0,MAX(1,{p}_chi/{p}_df),1)", FOUR),
            Step(f"{p}_se", "Standard error, without it", f"1/SQRT(INDEX({p}_information,{NEWTON_STEPS}))", FOUR),
            Step(f"{p}_t", "Student's t for 95%", f"TINV(0.05,MAX(1,{p}_df))", FOUR),
            Step(f"{p}_excess", "Excess dispersion × t²", f"({p}_dispersion-1)*{p}_t^2", FOUR),
            Step(f"{p}_reach", "Half of the 95% interval", f"{p}_se*SQRT({NORMAL_95}^2+{p}_excess)", FOUR),
            Step(f"{p}_share", "As a share of Z", f"{p}_reach/{p}_z", FOUR),
        ],
        f"{p}_falls",
    )


def _chosen(sheet: Sheet) -> None:
    starved = f"AND(late_share>{poisson_curves.STARVED},early_share<={poisson_curves.NARROWER}*late_share)"
    thin = f"AND(late_dispersion>{poisson_curves.MUCH_SCATTER},late_fish<{poisson_curves.THIN}*SUM(catch))"
    sheet.steps(
        "Which start",
        [
            Step("p_fits", "Either gives a Z", "OR(early_falls,late_falls)"),
            Step("p_both", "Both do", "AND(early_falls,late_falls)"),
            Step("p_starved", "The later is starved, and the earlier does better", starved, gate="p_both"),
            Step("p_thin", "The later has few fish, and they scatter", thin, gate="p_both"),
            Step("p_early", "The earlier is taken", "IF(p_both,OR(p_starved,p_thin),early_falls)"),
        ],
    )
    labels = {
        "start": "First class",
        "fish": "Fish in the range",
        "z": "Z",
        "reach": "Half of the 95% interval",
        "dispersion": "Dispersion",
    }
    steps = [Step(f"p_{name}", label, f"IF(p_early,early_{name},late_{name})") for name, label in labels.items()]
    sheet.steps("The fit", steps, "p_fits")
    sheet.gap()
    sheet.table([Column("p_fitted", "The fit: catch", "IF(p_early,@early_fitted,@late_fitted)", "0.0")])


def _bend(sheet: Sheet) -> None:
    sheet.table(
        [
            Column(
                "limb", "Fitted over the whole limb", "IF(bend_early,@early_fitted,@late_fitted)", gate="bend_known"
            ),
            Column("bend_weight", "If it is 1 or more", "@limb", gate="N(@limb)>=1"),
            Column("bend_residual", "Catch less that", "@catch-@limb"),
            Column("bend_age", "Age", "@p_entry+@p_width/2", gate='@bend_weight<>""'),
            Column("bend_x", "Less its mean", "@bend_age-bend_mean"),
            Column("bend_square", "Its square, less a line", "@bend_x^2-bend_level-bend_tilt*@bend_x"),
        ],
        has("@bend_weight", "bend_mean"),
    )
    sheet.steps(
        "Does the curve bend?",
        [
            Step("bend_known", "There is a curve", "p_fits"),
            Step("bend_early", "The earlier start has the whole limb", "early_start=start"),
            Step("bend_df", "Degrees of freedom", "COUNT(bend_weight)-3"),
        ],
    )
    limit = f"SQRT({poisson_curves.BEND}^2+bend_excess*TINV({poisson_curves.BEND_BY_CHANCE},bend_df)^2)"
    steps = [
        ("bend_mean", "Mean age", "SUMPRODUCT(bend_weight,bend_age)/SUM(bend_weight)"),
        ("bend_spread", "Sum of squares", "SUMPRODUCT(bend_weight,bend_x,bend_x)"),
        ("bend_level", "Mean square", "bend_spread/SUM(bend_weight)"),
        ("bend_tilt", "Its slope on age", "SUMPRODUCT(bend_weight,bend_x,bend_x,bend_x)/bend_spread"),
        ("bend_variance", "Variance of the bend", "SUMPRODUCT(bend_weight,bend_square,bend_square)"),
        ("bend", "The bend, in standard errors", "SUMPRODUCT(bend_residual,bend_square)/SQRT(bend_variance)"),
        ("bend_chi", "Pearson's χ²", "IF(bend_early,SUM(early_pearson),SUM(late_pearson))"),
        ("bend_excess", "Excess dispersion, without the bend", "MAX(0,(bend_chi-bend^2)/bend_df-1)"),
        ("bend_limit", "What chance allows", limit),
    ]
    sheet.steps("The bend", [Step(*each, FOUR) for each in steps], "bend_df>0")
