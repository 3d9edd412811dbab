"""Whether a table runs out of fish, stops short, or ends in an unmarked plus group, as in `estimators.endings`."""

from ...estimators import endings
from ..sheets.layout import Book, Column, Step, has
from .fit_blocks import FOUR
from .newton_blocks import fitted_catch, newton
from .results import Check


def _dispersion(p: str) -> str:
    return f"IF(COUNT({p}_pearson)>2,MAX(1,SUM({p}_pearson)/(COUNT({p}_pearson)-2)),1)"


def ending_sheet(book: Book) -> None:
    """Defines `ending`."""
    sheet = book.sheet(
        "End of table",
        "Does the table run out of fish, or stop short?",
        "The same decline is fitted with no end, to the last class, and to the class before it.",
    )
    is_open = "IF(ISNUMBER(start),AND(plus=0,INDEX(p_width,classes)>0),FALSE)"
    scale = f"IF(SUM(end_part)>0,MAX(1,{endings.FISH_IN_SHARES}/SUM(catch)),1)"
    sheet.steps(
        "The table",
        [
            Step("end_open", "Its last class has a known age", is_open),
            Step("end_scale", "Fish for each unit of catch", scale),
            Step("end_before", "The class before the last", "classes-1", gate="end_open"),
        ],
    )
    sheet.table([Column("end_part", "Part of a fish", "MOD(@catch,1)", "General")], "AND(@listed,@i>=start)")
    windows = {
        "closed": ("To the last class", "classes", "INDEX(p_entry,classes)+INDEX(p_width,classes)-closed_origin"),
        "endless": ("With no end", "classes", f"closed_window+{endings.FOREVER}*closed_mean"),
        "others": ("Without the last", "end_before", "INDEX(p_entry,classes)-others_origin"),
    }
    for p, (title, end, window) in windows.items():
        newton(sheet, p, title, "start", end, window, "end_open", "@catch*end_scale")
        if p != "endless":
            fitted_catch(sheet, p)

    def log_share(p: str) -> Column:
        falling = f"LN((1-EXP(-{p}_z*@p_width))/(1-EXP(-{p}_z*{p}_window)))-{p}_z*(@p_entry-{p}_origin)"
        formula = f"IF({p}_z=0,LN(@p_width/{p}_window),{falling})"
        return Column(
            f"{p}_log", f"ln(share), {windows[p][0].lower()}", formula, equation="LN(the class's share of the fish)"
        )

    sheet.table([log_share("closed"), log_share("endless")], "AND(end_known,@closed_catch>0)")
    gain = "SUMPRODUCT(closed_catch,closed_log)-SUMPRODUCT(closed_catch,endless_log)"
    stops = f"AND(end_gain*end_clumped>={endings.EVIDENCE:g},endless_z>={endings.MATTERS}*closed_z)"
    sheet.steps(
        "The evidence",
        [
            Step("end_known", "Both give a Z", has("closed_z", "endless_z"), gate="TRUE"),
            Step("end_gain", "Gain in log-likelihood, if it stops", gain, FOUR),
            Step("end_dispersion", "Dispersion", _dispersion("closed"), FOUR),
            Step(
                "end_clumped",
                "What clumps leave of the gain",
                "IF(end_dispersion>1,LN(end_dispersion)/(end_dispersion-1),1)",
                FOUR,
            ),
            Step("end_stops", "It stops", stops),
        ],
        "end_known",
    )
    limit = f"MAX(SQRT(last_own*last_rest),last_own+{endings.PLUS_ERRORS:g}*SQRT(last_own*last_dispersion))"
    sheet.steps(
        "The last class",
        [
            Step("last_rest", "Fish expected in it and above", "others_fish/(EXP(others_z*others_window)-1)", FOUR),
            Step("last_own", "Fish expected in it", "last_rest*(1-EXP(-others_z*INDEX(p_width,classes)))", FOUR),
            Step("last_dispersion", "Dispersion", _dispersion("others"), FOUR),
            Step("last_limit", "With more than this, it holds the rest", limit, FOUR),
            Step("last_full", "It has more", "INDEX(closed_catch,classes)>last_limit"),
        ],
        "others_falls",
    )
    verdict = 'IF(end_stops=TRUE,IF(last_full=TRUE,"plus group","cut short"),"runs out")'
    sheet.steps("Verdict", [Step("ending", "The table's end", verdict)])


def checks(kind: str) -> list[Check]:
    textbook = "Heincke, Chapman–Robson" if kind == "age" else "Beverton–Holt, Ssentongo–Larkin"
    causes = "the gear misses older fish" if kind == "age" else "L∞ is too high, or large fish are missed"
    return [
        (
            'ending="cut short"',
            f'"The table stops while it still has fish: it was cut short, or {causes}. "'
            '&IF(p_cut=TRUE,"The Poisson fit ends there.","")',
        ),
        (
            'ending="plus group"',
            f'"The last {kind} looks like a plus group; if so, type a plus after it. "'
            '&IF(p_cut=TRUE,"The Poisson fit leaves it out.","")',
        ),
        (
            'ending<>"runs out"',
            f'"{textbook} and the cumulative curve take it that there are no older fish: they run high."',
        ),
    ]
