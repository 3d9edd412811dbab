"""ELEFAN I (Pauly & David 1981): the growth curve that crosses the most peaks of restructured length samples.

It is here as a second opinion. A wrong curve nearly always outscores the true one, so a better search would not help.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..findings import Finding
from .dated_samples import Dated, dated, remembered
from .results import Fit, Steps
from .validation import FloatArray, ImpossibleValue, between, finite, non_negative, positive, require, single

RATES = np.geomspace(0.1, 5, 42)
LINF_SHARES = np.linspace(0.8, 1.4, 13)
"""The values of L∞ that are searched, as shares of the length that 99.5% of the fish are below."""
ANCHORS = np.arange(12) / 12
NEARLY = 0.9
"""Curves whose sum of points is at least this share of the best are its rivals."""
WEAK = (
    "ELEFAN is a weak estimator, with no interval: on simulated stocks its K is typically 30% out, and Rn does "
    "not show when it is wrong. Curves that score nearly as well have K from {:.2g} to {:.2g}. Prefer LENGTH_MODEL_Z."
)
_CURVES_AT_ONCE = 400_000


def restructure(counts: FloatArray, window: int = 5) -> FloatArray:
    """One sample's classes, scored as peaks (above 0) and troughs against a moving average of `window` classes."""
    scores, occupied = np.zeros(counts.size), np.flatnonzero(counts)
    if not occupied.size:
        return scores
    inside = slice(occupied[0], occupied[-1] + 1)
    fish = counts[inside]
    around = np.lib.stride_tricks.sliding_window_view(np.pad(fish, window // 2), window)
    ratio = np.divide(fish, around.mean(axis=1), out=np.zeros(fish.size), where=fish > 0)
    points = ratio / ratio.mean() - 1
    points = np.where(points > 0, points * 0.5 ** (around == 0).sum(axis=1), points)
    points[-1] = max(points[-1], 0)
    if points.size > 1 and points[-2] < 0:
        points[-2] /= 2
    peaks, troughs = points[points > 0].sum(), -points[points < 0].sum()
    points[points == -1] = 0
    points[points < 0] *= peaks / (troughs or 1)
    scores[inside] = points
    return scores


class Scored(NamedTuple):
    """Restructured samples, by sample and class, with a class of no score at each end."""

    table: Dated
    points: FloatArray
    peak: NDArray[np.intp]
    """The number of the peak that each class is in, or 0."""
    heights: FloatArray

    @classmethod
    def of(cls, table: Dated, window: float) -> "Scored":
        require(window in range(3, 100, 2), "the window must be an odd number of classes, 3 or more")
        if table.classes.plus_group:
            raise ImpossibleValue("ELEFAN cannot place a plus group; leave that row out")
        points = np.pad([restructure(sample, int(window)) for sample in table.counts], ((0, 0), (1, 1)))
        rises = (points > 0) & ~np.roll(points > 0, 1, axis=1)
        peak = rises.cumsum().reshape(points.shape) * (points > 0)
        heights = np.zeros(peak.max() + 1)
        np.maximum.at(heights, peak, points)
        require(heights.any(), "the samples have no peaks")
        return cls(table, points, peak, heights)

    @property
    def available(self) -> float:
        """ASP, the available sum of peaks."""
        return float(self.heights.sum())

    def explained(
        self, linf: ArrayLike, k: float, anchor: ArrayLike, c: ArrayLike = 0, ts: ArrayLike = 0
    ) -> FloatArray:
        """ESP, the explained sum of peaks, for each curve. All but `k` may be arrays that broadcast together."""
        curves = np.broadcast_arrays(*(np.asarray(each, dtype=np.float64) for each in (linf, anchor, c, ts)))
        ages = math.ceil(math.log(20) / k)
        size = max(_CURVES_AT_ONCE // (self.table.times.size * ages), 1)
        flat = np.array([each.ravel() for each in curves])[..., None, None]
        sums = [self._sums(k, ages, *flat[:, i : i + size]) for i in range(0, flat.shape[1], size)]
        return np.concatenate(sums).reshape(curves[0].shape)

    def _sums(
        self, k: float, ages: int, linf: FloatArray, anchor: FloatArray, c: FloatArray, ts: FloatArray
    ) -> FloatArray:
        times, classes = self.table.times[:, None], self.table.classes
        age = times - (np.ceil(times - anchor) - 1 + anchor) + np.arange(ages)
        ahead = c / (2 * np.pi) * (np.sin(2 * np.pi * (times - ts)) - np.sin(2 * np.pi * (anchor - ts)))
        length = -linf * np.expm1(-k * (age + ahead))
        place = (
            ((length - classes.lower_bounds[0]) / classes.step + 1).clip(0, self.points.shape[1] - 1).astype(np.intp)
        )
        place += self.points.shape[1] * np.arange(times.size)[:, None]
        points, peak = (each.take(place).reshape(len(place), -1) for each in (self.points, self.peak))
        slot, shape = (peak + self.heights.size * np.arange(len(peak))[:, None]).ravel(), (len(peak), self.heights.size)
        hits, sums = (np.bincount(slot, each, shape[0] * shape[1]).reshape(shape) for each in (None, points.ravel()))
        total: FloatArray = sums[:, 0] + np.where(hits > 1, self.heights, sums)[:, 1:].sum(axis=1)
        return total

    def rn(self, explained: ArrayLike) -> FloatArray:
        return np.asarray(10 ** (np.asarray(explained) / self.available) / 10)

    def steps(self) -> Steps:
        names = (
            f"{time:.3f}" + f" ({i})" * (time in self.table.times[: i - 1])
            for i, time in enumerate(self.table.times, 1)
        )
        return {"length": self.table.classes.values} | dict(zip(names, self.points[:, 1:-1], strict=True))


def elefan_score(
    lengths: ArrayLike,
    catch: ArrayLike,
    dates: ArrayLike,
    linf: float,
    k: float,
    anchor: float,
    c: float = 0.0,
    ts: float = 0.0,
    window: float = 5,
    plus_group: bool = False,
) -> Fit:
    """Rn = 10^(ESP/ASP)/10 for one curve, which starts from length 0 at the fraction `anchor` of each year.

    `c` is the strength of the seasons in Somers' curve, and growth is fastest at the fraction `ts` of the year.
    """
    linf, k = single(positive(linf, "L∞"), "L∞"), single(between(k, 0.005, 100, "K"), "K")
    anchor, ts = (single(between(x, -1.001, 1.001, name), name) for x, name in ((anchor, "the anchor"), (ts, "ts")))
    c = single(non_negative(between(c, -1, 2.001, "C", "must be from 0 to 2"), "C"), "C")
    scored = Scored.of(
        _with_dates(lengths, catch, dates, plus_group), single(finite(window, "the window"), "the window")
    )
    explained = float(scored.explained(linf, k, anchor, c, ts))
    results = {"rn": float(scored.rn(explained)), "esp": explained, "asp": scored.available}
    return Fit("rn", results, scored.steps, scored.table.classes.warnings)


def _with_dates(lengths: ArrayLike, catch: ArrayLike, dates: ArrayLike, plus_group: bool) -> Dated:
    require(dates is not None, "ELEFAN needs the date of each sample")
    return dated(lengths, catch, dates, plus_group)


def elefan(
    lengths: ArrayLike,
    catch: ArrayLike,
    dates: ArrayLike,
    linf: float | None = None,
    seasonal: bool = False,
    window: float = 5,
    plus_group: bool = False,
) -> Fit:
    """The K (1/year) of the best curve on a grid of L∞, K and anchors, refined near the best and with the seasons.

    Its `tables` are the "k_scan" and the response "surface". Its steps are the restructured samples.
    """
    linf = None if linf is None else single(positive(linf, "L∞"), "L∞")
    table = _with_dates(lengths, catch, dates, plus_group)
    return search(table, linf, bool(seasonal), single(finite(window, "the window"), "the window"))


@remembered
def search(table: Dated, linf: float | None = None, seasonal: bool = False, window: float = 5) -> Fit:
    require(np.unique(table.times).size > 1, "ELEFAN needs samples from at least two dates")
    scored, classes = Scored.of(table, window), table.classes
    large = np.interp(0.995 * classes.catch.sum(), classes.catch.cumsum(), classes.upper_bounds)
    sizes = LINF_SHARES * large if linf is None else np.array([linf])
    anchors = ANCHORS if linf is None else np.arange(48) / 48
    grid = np.array([scored.explained(sizes[:, None], k, anchors) for k in RATES])
    surface = grid.max(axis=2)

    # Around the few best rates, a finer grid; and there, the seasons.
    seasons = [(0.0, 0.0)] + [(c, ts) for c in (0.25, 0.5, 0.75, 1.0) for ts in np.arange(8) / 8] * seasonal
    c, ts = np.array(seasons).T[..., None, None]
    best = (-math.inf, 0.0, 0.0, 0.0, 0.0, 0.0)
    for i in np.argsort(-surface.max(axis=1), kind="stable")[:5]:
        size, anchor = np.unravel_index(grid[i].argmax(), grid[i].shape)
        near = (
            sizes[size] * (1 + 0.0125 * np.arange(-3, 4)[:, None] * (linf is None)),
            anchors[anchor] + np.arange(-6, 7) / 48,
        )
        for k in RATES[i] * (1 + 0.024 * np.arange(-2, 3)):
            sums = scored.explained(near[0], k, near[1], c, ts)
            season, row, place = np.unravel_index(sums.argmax(), sums.shape)
            if sums.max() > best[0]:
                best = (sums.max(), k, near[0][row, 0], near[1][place] % 1, *seasons[season])
    results = dict(zip(("esp", "k", "linf", "anchor", "c", "ts"), map(float, best), strict=True))
    rivals = np.append(RATES[surface.max(axis=1) >= surface.max() - (1 - NEARLY) * abs(surface.max())], results["k"])
    results = {"k": results["k"], **results, "asp": scored.available, "rn": float(scored.rn(best[0]))}
    results |= {"k_least": float(rivals.min()), "k_most": float(rivals.max())}

    warnings = (Finding("weak method", WEAK.format(rivals.min(), rivals.max())), *classes.warnings)
    if not RATES[1] < results["k"] < RATES[-2] or (linf is None and not sizes[0] < results["linf"] < sizes[-1]):
        warnings += (Finding("at a bound", "The best curve is at the edge of the values that were searched."),)
    rn = scored.rn(surface)
    tables: dict[str, Steps] = {
        "k_scan": {"K": RATES, "Rn": rn.max(axis=1), "Linf": sizes[surface.argmax(axis=1)]},
        "surface": {"K": RATES} | {f"Linf {size:.4g}": column for size, column in zip(sizes, rn.T, strict=True)},
    }
    return Fit(
        "k",
        results,
        scored.steps,
        warnings,
        dict.fromkeys(["se", "lower", "upper"], "ELEFAN has no interval"),
        tables=tables,
    )
