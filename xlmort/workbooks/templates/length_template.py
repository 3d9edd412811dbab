"""The length-frequency workbook."""

from ...estimators.fit_ranges import NEAR_LINF
from ...estimators.length_curves import FAR_ABOVE_LINF
from ...estimators.mean_lengths import FURTHEST_LINF, HIGHEST_ZK
from ...estimators.sensitivity import CHANGES
from ...surveys.survey import Frequency
from ..sheets.layout import Book, Chart, Column, Formula, Series, Sheet, Step
from . import fit_blocks, frequency_blocks, length_methods, poisson_blocks, recommended_blocks, stock_summary
from .frequency_blocks import EDGE, position_to
from .length_methods import GROWN
from .results import Check, Result, Source, checks_sheet, cross_check, notes_sheet
from .stock_summary import Settings

_TABLE = f"{GROWN},first,last"
_HOW_TO = (
    "On the Data sheet, paste class midpoints and their catch, in any order, and type L∞ and K. An absent class "
    "is a zero catch.",
    "Leave the first and last length empty for the automatic range, or type them after looking at the charts.",
    "Every method takes it that recruitment and Z have been steady, that the sample spans a year, and that L∞ "
    "and K are "
    "right. The intervals do not include their error: the Sensitivity sheet shows what it would do.",
)
_CHECKS: list[Check] = [
    (
        "AND(ISNUMBER(pw_slope),NOT(ISNUMBER(pw_ratio)))",
        '"Powell–Wetherall has no value: its line does not fall over its range."',
    ),
    (
        f"OR(N(pw_ratio)>{HIGHEST_ZK},N(pw_Linf)>{FURTHEST_LINF}*MAX(size))",
        '"Powell–Wetherall\'s line is nearly flat. Do not use its Z/K or its L∞."',
    ),
    (
        "IF(AND(table_ok,ISNUMBER(first)),AND(first<>0,first<smallest/2),FALSE)",
        '"The first length to use is far below every length: was t0 typed there? It is not needed."',
    ),
    (f"IF(grown,MAX(size)>{FAR_ABOVE_LINF}*Linf,FALSE)", '"The largest length is far above L∞. Is it a typo?"'),
    ("AND(table_ok,NOT(grown))", '"Z needs L∞ and K, on the Data sheet."'),
    ("AND(grown,N(top)<1)", '"Every class lies near or above L∞. Are they in the same unit?"'),
    ("IF(grown,MAX(size)+step/2<Linf/2,FALSE)", '"No fish reaches half of L∞. Check that both are in the same unit."'),
    (
        "SUM(beyond)>0.02*SUM(catch)",
        'ROUND(100*SUM(beyond)/SUM(catch),0)&"% of the fish are longer than L∞, which may be too low."',
    ),
    (
        "IF(grown,MAX(size)+step/2>=Linf,FALSE)",
        '"Classes that reach L∞ have no age, and are left out of the catch curves."',
    ),
    ("N(plus)=1", '"The plus group is counted at its first midpoint in the mean lengths, so those methods run high."'),
]


def length_workbook(table: Frequency | None, settings: Settings, source: Source) -> Book:
    book, summary = stock_summary.begin_book("Mortality from length frequencies", "length", table, settings, source)
    sensitivity = book.sheet(
        "Sensitivity",
        "How Z, M and E move",
        "The regression, with one thing changed at a time.",
        (24, 9, 9, 9, 9, 13, 9, 12, 17, 10, 11, 30),
    )
    checks = frequency_blocks.ordered_table(
        book.sheet("Table", "The table in order", "An absent class has a catch of zero."), "length"
    )

    _catch_curve(
        book.sheet(
            "Catch curve",
            "Length-converted catch curve",
            "ln(N/Δt) = a − Z·t, with t the relative age at the midpoint.",
        )
    )
    edge = "(INDEX(size,top)+step/2)"
    onward = f"step*INT(({NEAR_LINF}*Linf-{edge})/step+{EDGE})"
    empty_time = f'IF(AND(last="",plus=0),LN((Linf-{edge})/(Linf-{edge}-{onward}))/K,0)'
    entry = "LN((Linf-smallest+step/2)/(Linf-@size+step/2))/K"
    checks += poisson_blocks.poisson_sheets(book, "length", entry, "@delta_t", empty_time)
    others = length_methods.add_sheets(book)
    _sensitivity(
        sensitivity, book.sheet("Other cases", "The catch curve with each change", "For the Sensitivity sheet.", ())
    )
    checks += stock_summary.exploitation_sheet(book)

    plots = fit_blocks.chart_data(book)
    titles = ("Catch curve, by regression", "Relative age (years)", "ln(catch/Δt)")
    charts = [
        fit_blocks.line_chart(plots, "line", titles, "age", "ln_rate"),
        poisson_blocks.poisson_chart(plots, "Length"),
    ]
    charts.append(
        fit_blocks.line_chart(plots, "pw", ("Powell–Wetherall", "L′", "Mean length − L′"), "cutoff", "excess")
    )
    fit_blocks.points(plots, "kept", "ogive_length", "kept")
    fit_blocks.points(plots, "logistic", "ogive_length", "kept_fitted")
    ogive = [
        Series("from the catch", "kept_px", "kept_py", "used"),
        Series("fitted", "logistic_px", "logistic_py", "fit"),
    ]
    charts.append(Chart("Selection by the gear", "Length", "Share kept", ogive))

    def curve(name: str, p: str, factor: str) -> Result:
        result = fit_blocks.slope_result(
            f"Z_{name}", f"Z, catch curve: {name}", p, factor, "LENGTH_CATCH_CURVE_Z", f'{_TABLE},"{name}"'
        )
        return result._replace(formula=f'IF(grown,{result.formula},IF(table_ok,"needs L∞, K","no table"))')

    cumulative = curve("cumulative", "summed", "K")._replace(lower="", upper="")
    methods = [
        stock_summary.poisson_result("LENGTH_CATCH_CURVE_Z", _TABLE),
        curve("regression", "line", "-1"),
        cumulative,
        *others,
    ]
    stock_summary.summary(summary, source, "LENGTH_CATCH_CURVE_Z", _TABLE, methods, charts)
    checks_sheet(book, [*checks, *_CHECKS, *stock_summary.RANGE_CHECKS])
    notes_sheet(book, source, _HOW_TO)
    return book


def usable_top(last: str, linf: str = "Linf", p: str = "") -> str:
    """The last class below L∞, or with no `last`, the last that ends well below it."""
    below = position_to(f"{linf}-{p}step/2", f"-{EDGE}", p)
    near = position_to(f"{NEAR_LINF}*{linf}-{p}step/2", EDGE, p)
    return f'MIN({p}classes-{p}plus,{below},IF({last}="",{near},{position_to(last, "0.01", p)}))'


def _catch_curve(sheet: Sheet) -> None:
    sheet.steps("Inputs", [Step("grown", "There is a table, with L∞ and K", "AND(table_ok,N(Linf)>0,N(K)>0)")])
    sheet.table([Column("curve_length", "Length", "@size", "General", 9)], '@i<>""')
    sheet.table(
        [
            Column("age", "Age, t", "-LN(1-@size/Linf)/K", width=9),
            Column(
                "delta_t",
                "Δt",
                f'IF(AND(@i<=classes-plus,@size+step/2<Linf-{EDGE}*step),LN((Linf-@size+step/2)/(Linf-@size-step/2))/K,"")',
                width=9,
            ),
            Column("ln_rate", "ln(catch/Δt)", "LN(@catch/@delta_t)", width=12),
            Column("beyond", "Fish above L∞", 'IF(@size>Linf,@catch,"")', "General", 9),
        ],
        'AND(grown,@i<>"")',
    )
    frequency_blocks.fit_range(sheet, "length", usable_top("last"), "@catch/@delta_t", "grown")
    used = 'AND(@i<>"",@i>=start,@i<=N(stop),N(@catch)>0)'
    fit_blocks.straight_line(
        sheet,
        "line",
        "Least squares",
        Column("", "Age used", "@age"),
        Column("", "ln(catch/Δt) used", "@ln_rate", width=12),
        used,
    )


def _sensitivity(sheet: Sheet, working: Sheet) -> None:
    """`estimators.sensitivity` in formulas. Z is in proportion to K, so a change of K needs no columns of its own."""
    ends = "MATCH(MIN(line_x),line_x,0)", "MATCH(MAX(line_x),line_x,0)"
    sheet.heading("Change", "L∞", "K", "First", "Last", "Z", "M", "E", "Add-in's Z", "Check", "Your Z", "Verdict")
    for n, (change, (linf_factor, k_factor, first_move, last_move)) in enumerate(CHANGES.items()):
        linf, k, first, last, z, m = (f"${letter}${sheet.row + 1}" for letter in "BCDEFG")
        x, y = "line_x", "line_y"
        if linf_factor != 1 or first_move or last_move:
            x, y, top = (
                f"case_{n}_x",
                f"case_{n}_y",
                f"MIN(classes-plus,{position_to(f'Sensitivity!{linf}-step/2', f'-{EDGE}')})",
            )
            grow = f"LN((Sensitivity!{linf}-@size+step/2)/(Sensitivity!{linf}-@size-step/2))/K"
            inside = (
                f"AND(N(@catch)>0,@i<={top},"
                f"ABS(2*@size-Sensitivity!{first}-Sensitivity!{last})<Sensitivity!{last}-Sensitivity!{first}+step)"
            )
            columns = [
                Column(x, f"{change}: age", f"-LN(1-@size/Sensitivity!{linf})/K"),
                Column(y, "ln(catch/Δt)", f"LN(@catch/({grow}))", width=12),
            ]
            working.table(columns, f'IF(@i="",FALSE,{inside})')
        natural = recommended_blocks.m(
            recommended_blocks.CELLS | {"L": f"(N(Linf_cm)*{linf_factor})", "K": k}, "M_rule", "family_row"
        )
        cells = {
            "General": [
                f"Linf*{linf_factor}",
                f"K*{k_factor}",
                f"INDEX(size,{ends[0]})+{first_move}*step",
                f"INDEX(size,{ends[1]})+{last_move}*step",
            ],
            "0.000": [
                f'IF(COUNT({y})<3,"too few points",IF(SLOPE({y},{x})<0,-{k_factor}*SLOPE({y},{x}),"no decline"))',
                f"IF(N(own_M)>0,own_M,{natural})",
                f'IF({m}>{z},IF({m}="","","M exceeds Z"),1-{m}/{z})',
            ],
        }
        sheet.put(sheet.row, 0, change, "label")
        for column, (look, text) in enumerate(((look, text) for look, texts in cells.items() for text in texts), 1):
            formula = Formula(f'IFERROR(IF(ISNUMBER(Z_regression),{text},""),"")')
            sheet.put(
                sheet.row,
                column,
                formula,
                "result" if column == 5 else "limit",
                look,
                f"Z_case_{n}" if column == 5 else "",
            )
        arguments = f"pasted_class,pasted_catch,{linf},{k},{first},{last}"
        cross_check(sheet, 8, Result(f"Z_case_{n}", "", "", "LENGTH_CATCH_CURVE_Z", arguments))
        sheet.row += 1
    sheet.row += 1
    sheet.text(
        "M moves with L∞ and K only where it comes from them: a maximum age, or your own M, holds it still.", "note"
    )
