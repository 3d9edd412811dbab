"""The Growth sheet: the samples along a time axis with the growth curves through them, the fit, and ELEFAN's K-scan."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...assessment.modelled import second_opinion
from ...estimators.dated_samples import as_day_numbers, by_period
from ...estimators.length_model import LengthModel
from ...estimators.validation import FloatArray
from ...surveys.extracting.groups import ANY_YEAR
from ..sheets.layout import TOP, Book, Chart, Column, Series, Sheet

_WIDTH, _HEIGHT, _PLOT_POINTS = 1180, 440, 245
_MOST_BARS = 60
_THIRD = 2.5 / 365.25


def growth_sheets(book: Book, model: LengthModel, name: str, unit: str | None) -> None:
    fit, length = model.fit, f"Length ({unit})" if unit else "Length"
    whose = f" of {name}" * (name != "all")
    subtitle = f"Stored from the length model{whose}, with {_growth(model)}. It does not follow the yellow cells."
    sheet = book.sheet("Growth", "Growth", subtitle, (84, 84), "user")
    book.sheets.insert(1, book.sheets.pop())
    data = book.sheet("Growth data", "What the Growth sheet draws", "Values, not formulas.", ())
    row = TOP - 1
    if model.dated:
        sheet.chart(row, 0, _through_time(data, model, length))
        row += _HEIGHT // 20 + 1
    steps = fit.steps
    _put(data, "lengths", length=steps["length"], observed=steps["catch"], fitted=steps["fitted"])
    series = [
        Series("observed", "chart_of_lengths_length", "chart_of_lengths_observed", "used"),
        Series("fitted", "chart_of_lengths_length", "chart_of_lengths_fitted", "fit"),
    ]
    sheet.chart(
        row,
        0,
        Chart(
            "Observed and fitted lengths, all samples together",
            length,
            "Catch",
            series,
            size=(587, 320),
            y_axis={"min": 0},
        ),
    )
    if model.dated and (scan := _k_scan(data, model)):
        sheet.chart(row, 1, scan)


def _put(sheet: Sheet, group: str, **columns: Sequence[Any] | FloatArray) -> None:
    made = [
        Column(f"chart_of_{group}_{name}", f"{group}: {name}", list(values), "General", style="number")
        for name, values in columns.items()
    ]
    sheet.table(made, length=len(made[0].content))
    sheet.last_printed_row = min(sheet.last_printed_row, 40)
    sheet.gap()


def _round_step(span: float, most: int) -> float:
    return next(step for power in range(-3, 9) for digit in (1, 2, 5) if span <= most * (step := digit * 10.0**power))


def _shading(days: FloatArray, bounds: FloatArray, reach: FloatArray, strokes: int) -> tuple[FloatArray, FloatArray]:
    """One line that shades every bar, going out and back from each date, since a scatter chart has no bars."""
    heights = np.repeat(0.06 + 0.88 * (np.arange(strokes) + 0.5) / strokes, 2)
    out = np.tile([0, 1, 1, 0], strokes // 2)
    xs, ys = [], []
    for day, bars in zip(days, reach, strict=True):
        (filled,) = bars.nonzero()
        xs += [*(day + np.outer(bars[filled], out)).ravel(), math.nan]
        ys += [*(bounds[filled, None] + (bounds[1] - bounds[0]) * heights).ravel(), math.nan]
    return np.round(xs, 2), np.round(ys, 4)


def _through_time(data: Sheet, model: LengthModel, length: str) -> Chart:
    classes, counts, times = by_period(model.table)
    joined = math.ceil(classes.values.size / _MOST_BARS)
    counts = np.add.reduceat(counts, range(0, classes.values.size, joined), axis=1)
    bounds = classes.lower_bounds[0] + joined * classes.step * np.arange(counts.shape[1] + 1)
    days = as_day_numbers(times)
    room = min(float(np.quantile(np.diff(days), 0.25)), 0.15 * float(np.ptp(days)) + 10)

    # The axis is marked every mean month from the third of one, so that each mark stays in its own month.
    first = math.floor(12 * (times[0] - _THIRD)) / 12 + _THIRD
    span = np.linspace(first, times[-1] + room / 365.25, min(48 * math.ceil(np.ptp(times) + 0.1), 240))
    curves = np.pad(model.growth_curves(span), ((0, 0), (0, 1)), constant_values=np.nan)
    drawn = np.isfinite(curves) | (np.arange(span.size + 1) == span.size)
    dates = np.broadcast_to(np.append(as_day_numbers(span), np.nan), drawn.shape)
    _put(data, "curves", date=dates[drawn], length=curves[drawn].round(3))

    highest = max(bounds[-1], curves[np.isfinite(curves)].max(initial=0))
    step = _round_step(highest, 8)
    top = step * math.ceil(highest / step)
    bar = 0.88 * _PLOT_POINTS * (bounds[1] - bounds[0]) / top
    strokes = 2 * math.ceil(bar / (3 if times.size < 30 else 5))
    date, lengths = _shading(days, bounds, 0.85 * room * counts / counts.max(axis=1, keepdims=True), strokes)
    _put(data, "bars", date=date, length=lengths)

    support = model.fit.words["support"]
    sure = support == "clear" or model.known.k is not None
    series = [
        Series("", "chart_of_bars_date", "chart_of_bars_length", "shading", thickness=1.15 * bar / strokes),
        Series("", "chart_of_curves_date", "chart_of_curves_length", "thin" if sure else "dashed", on_top=True),
    ]
    months = next((n for n in (1, 2, 3, 6) if np.ptp(span) < 1.4 * n), 12 * math.ceil(np.ptp(span) / 15))
    no_year = {int(time) for time in times} == {ANY_YEAR}
    x_axis = {"min": dates[0, 0], "max": dates[0, -2], "major_unit": 30.4375 * months}
    title = f"Length frequencies, with growth curves for {_growth(model)}" + f" (support: {support})" * (not sure)
    return Chart(
        title,
        "Date of sample. Each is scaled to its fullest class",
        length,
        series,
        size=(_WIDTH, _HEIGHT),
        x_axis=x_axis | {"num_format": "mmm" if no_year else "mmm yyyy"},
        y_axis={"min": 0, "max": top, "major_unit": step, "major_gridlines": {"visible": False}},
    )


def _growth(model: LengthModel) -> str:
    linf, k = (f"{model.fit.results.get(name, 0):#.3g}".rstrip(".") for name in ("linf", "k"))
    return f"L∞ = {linf}" + f" and K = {k} per year" * ("k" in model.fit.results)


def _k_scan(data: Sheet, model: LengthModel) -> Chart | None:
    if not (second := second_opinion(model)):
        return None
    scan, fit = second.tables["k_scan"], model.fit
    _put(data, "scan", K=scan["K"], Rn=scan["Rn"])
    _put(data, "best", K=[second.value], Rn=[second["rn"]])
    top = math.ceil(11 * second["rn"]) / 10
    ends = np.clip([fit["k_lower"], fit["k_upper"], fit["k"]], 0.1, 10)
    _put(data, "model", K=[ends[2]] * 2, Rn=[0, top])
    _put(data, "limits", K=[ends[0], ends[0], math.nan, ends[1], ends[1]], Rn=[0, top, math.nan, 0, top])
    series = [
        Series("on a grid", "chart_of_scan_K", "chart_of_scan_Rn", "curve"),
        Series("refined", "chart_of_best_K", "chart_of_best_Rn", "used"),
        Series("your K" if model.known.k else "the length model's K", "chart_of_model_K", "chart_of_model_Rn", "fit"),
        *[Series("its 95% limits", "chart_of_limits_K", "chart_of_limits_Rn", "dashed")] * bool(ends[1] > ends[0]),
    ]
    x_axis = {"log_base": 10, "min": 0.1, "max": 10, "minor_tick_mark": "outside"}
    title = f"K-scan by ELEFAN, a weak second opinion: its best K is {second.value:.2g}"
    return Chart(title, "K (per year)", "Rn", series, size=(587, 320), x_axis=x_axis, y_axis={"min": 0, "max": top})
