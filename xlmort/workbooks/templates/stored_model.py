"""The length model's results in a workbook. Formulas cannot fit it, so they are stored, with what they were fitted to.

They lead while the inputs are unchanged. A new input for M leaves Z stored; any other makes the catch curve lead.
"""

from collections.abc import Sequence

from ...assessment.outcome import Assessment, Rate
from ...assessment.wording import SYMBOLS
from ...estimators.length_model import LengthModel
from ...findings import of_kind
from ...surveys.survey import Frequency
from ..sheets.layout import Column, Formula, Step
from . import stock_summary
from .frame import Frame
from .results import Check, Result, sentence, with_limits
from .stock_summary import ENDS, Settings

_FOR_Z = ("Linf", "K", "counted", "first", "last")
_NO_VALUE = {"Z": "needs K", "M": "needs tmax or K", "F": "needs Z"}


def store(frame: Frame, result: Assessment, table: Frequency, settings: Settings) -> None:
    assert result.model
    model, known = result.model, result.model.known
    sheet = frame.book.sheet(
        "Stored", "The length model's results", "Values, with the inputs that they were fitted to.", (44, 14, 10, 10, 2)
    )
    sheet.heading("Estimate", "Value", "95% from", "to")
    rates = (
        {symbol: Rate(None, None, None) for symbol in "ZMFE"}
        | result.rates
        | {"P": Rate(result.probability, None, None)}
    )
    for symbol, rate in rates.items():
        sheet.put(sheet.row, 0, SYMBOLS.get(symbol, symbol), "label")
        words = "M exceeds Z" if rate.upper is not None else _NO_VALUE.get(symbol, "needs Z and M")
        for column, (end, value) in enumerate(zip(ENDS, rate[:3], strict=True), 1):
            shown = (Formula('""') if end else words) if value is None else value
            sheet.put(sheet.row, column, shown, "limit", "0.000", f"{symbol}_stored{end}")
        sheet.row += 1

    # A fit range is for the catch curve. With growth of the user's own, it asks for that curve's Z.
    watched = _FOR_Z if known.growth else _FOR_Z[:3]
    same: dict[bool, list[str]] = {True: [], False: []}
    sheet.heading("Input", "As fitted", "Unchanged", "")
    for each in (each for group in stock_summary.stock_inputs("length", settings).values() for each in group):
        sheet.put(sheet.row, 0, each.label, "label")
        sheet.put(sheet.row, 1, each.value, "limit", name=f"{each.name}_as_fitted")
        unchanged = f'{each.name}&""={each.name}_as_fitted&""'
        unchanged = '(counted="no")=(counted_as_fitted="no")' if each.name == "counted" else unchanged
        sheet.put(sheet.row, 2, Formula(unchanged), "limit", name=f"same_{each.name}")
        same[each.name in watched] += [f"same_{each.name}"] * (each.name in watched or each.name not in _FOR_Z)
        sheet.row += 1
    sheet.table(
        [
            Column("class_as_fitted", "Length, as fitted", table.labels, "General", style="limit"),
            Column("catch_as_fitted", "Catch, as fitted", table.counts.tolist(), "General", style="limit"),
            Column(
                "row_changed",
                "Changed",
                'IF(@pasted_class&"|"&@pasted_catch=@class_as_fitted&"|"&@catch_as_fitted,0,1)',
                "0;;",
                equation="1 if the Data sheet differs",
            ),
        ]
    )
    sheet.steps(
        "What still holds",
        [
            Step("same_table", "The table is unchanged", "COUNTIF(row_changed,0)=ROWS(row_changed)"),
            Step("model_holds", "The stored Z", f"AND(same_table,{','.join(same[True])})"),
            Step("all_hold", "The stored M, F and E", f"AND(model_holds,{','.join(same[False])})"),
            Step(
                "growth_estimated",
                "L∞ and K are the model's estimates",
                "model_holds" if not known.growth else "FALSE",
            ),
        ],
    )
    _first_screen(frame, result, model)


def _first_screen(frame: Frame, result: Assessment, model: LengthModel) -> None:
    title = (
        'IF(all_hold,"Length model (stored)",IF(model_holds,"Z stored; M, F and E live","From the catch curve (live)"))'
    )
    stock_summary.headline(Formula(title), frame, "IF({2},{0}_stored{1},{0}_live{1})", "all_hold")
    estimated = [
        Result(
            f"{symbol}_model",
            SYMBOLS.get(symbol, symbol),
            f"{symbol}_stored",
            lower=f"{symbol}_stored_lower",
            upper=f"{symbol}_stored_upper",
            number_format="0.0" if symbol == "Linf" else "0.000",
            limits_need="TRUE",
        )
        for symbol in ("Linf", "K", "ZK", "FM")
        if symbol in result.rates
    ]
    if model.dated:
        estimated.append(Result("support", "Support from moving modes", f'"{model.fit.words["support"]}"'))
    live = Result("Z_curve", "Z from the catch curve (live)", "Z_live", "", "", "Z_live_lower", "Z_live_upper")
    if estimated:
        frame.results("From the length model (stored)", estimated)
    frame.results("For comparison", [live])


def checks(live: Sequence[Check]) -> list[Check]:
    """While the stored results lead, the warnings that stand are those that were found with them."""
    changed = '"The inputs are not those that the length model was fitted to, so the catch curve leads."'
    return [
        ("NOT(model_holds)", changed),
        (
            "NOT(same_table)",
            '"The table has changed. If you pasted another, make sure that no row of the first is left."',
        ),
        *((f"IF(all_hold,FALSE,{condition})", text) for condition, text in live),
    ]


def remark(result: Assessment) -> str:
    stored = "Stored figures do not follow the yellow cells. Change L∞, K or the table, and the catch curve leads."
    return " ".join([stored, *of_kind(result.notes, "assumed")])


def methods(model: LengthModel) -> list[str]:
    fit, known = model.fit, model.known
    samples = f"{fit['samples']:.0f} dated samples" if model.dated else "one pooled sample"
    texts = [
        f"Cohorts with von Bertalanffy growth were fitted to {samples} of lengths by likelihood (after Fournier et al. "
        "1990), allowing for variation in year-class strength, in length at age and among samples."
    ]
    texts += [f"L∞ was {with_limits('Linf_model', 1)}."] * (known.linf is None)
    texts += [f"K was {with_limits('K_model')} per year."] * (known.k is None and "k" in fit.results)
    texts += [f"The support from moving modes was graded {fit.words['support']}."] * (known.k is None and model.dated)
    texts += [f"Z/K was {with_limits('ZK_model')}."] * ("z" not in fit.results)
    return [sentence("model_holds", text) for text in texts]
