"""Simulated length samples through the year, from single fish, with a known truth."""

import math
from typing import NamedTuple

import numpy as np


class Stock(NamedTuple):
    linf: float
    k: float
    z: float
    l50: float
    l95: float
    width: float
    cv: float = 0.07
    """Of L∞ among fish."""
    k_cv: float = 0.0
    """Of K among year classes."""
    c: float = 0.0
    ts: float = 0.4
    pulses: tuple = ((0.3, 1.0),)
    """The date and the share of each. With none, fish are born all year round."""
    spread: float = 0.08
    year_class_sd: float = 0.6
    m: float | None = None
    """The mortality of fish that the gear misses. Left out, it is Z."""
    months: tuple = tuple(range(12))
    fish: tuple = (100, 300)
    hauls: int = 4
    schooling: float = 0.5
    """The SD of a haul's liking for some lengths."""
    straying: float = 0.0
    """The SD of how much of each cohort is on the ground in a month."""
    new_gear: float = 1.0
    """What the lengths of selection are multiplied by, from half way through."""
    dome: float = 0.0


MEDIUM = Stock(30, 0.7, 2.0, 10, 13, 1)
PULSED = {
    "fast": Stock(20, 1.2, 3.5, 7, 9, 0.5),
    "medium": MEDIUM._replace(cv=0.05),
    "moderate": Stock(42, 0.4, 1.2, 14, 18, 1, cv=0.1),
    "slow": Stock(80, 0.2, 0.6, 24, 31, 2),
    "seasonal": MEDIUM._replace(c=0.6),
    "two pulses": MEDIUM._replace(pulses=((0.25, 0.65), (0.7, 0.35)), spread=0.06),
}
"""Reported on, and never tuned on."""


def any_stock(rng):
    """For tuning."""
    linf = math.exp(rng.uniform(math.log(12), math.log(100)))
    k = float(np.clip(4.5 * linf**-0.64 * rng.lognormal(0, 0.45), 0.15, 2.5))
    l50, birth = linf * rng.uniform(0.25, 0.42), rng.random()
    pulses = ((birth, 1.0),) if rng.random() < 0.75 else ((birth, 0.6), (birth + rng.uniform(0.35, 0.6), 0.4))
    shape = {"cv": rng.uniform(0.05, 0.11), "c": rng.choice([0, 0, 0.4, 0.7]), "spread": rng.uniform(0.05, 0.12)}
    width = float(f"{linf / 33:.1g}")
    return Stock(linf, k, k * rng.uniform(1.8, 4), l50, 1.3 * l50, width, ts=rng.random(), pulses=pulses, **shape)


def continuous(stock, rng):
    return stock._replace(pulses=(), year_class_sd=rng.choice([0, 0.3]))


def rough(stock, rng):
    """Sampled as the real sets were: few fish from one or two schools, in some months, with a change of gear."""
    most = rng.choice([100, 250, 900])
    return stock._replace(
        months=tuple(np.sort(rng.choice(12, rng.integers(5, 12), replace=False))),
        fish=(most // 5, most),
        hauls=rng.integers(1, 3),
        schooling=rng.uniform(0.7, 1.6),
        straying=rng.uniform(0.3, 1.0),
        new_gear=rng.choice([1, 0.75, 1.3]),
        year_class_sd=rng.uniform(0.5, 1.0),
        spread=stock.spread * rng.uniform(1, 2),
        k_cv=0.07,
        m=min(stock.z, 1.5 * stock.k),
        dome=rng.choice([0, 0.3]),
    )


def _length(stock, linf, k, born, now):
    ahead = stock.c / (2 * np.pi) * (np.sin(2 * np.pi * (now - stock.ts)) - np.sin(2 * np.pi * (born - stock.ts)))
    return linf * -np.expm1(-k * (now - born + ahead))


def _kept(stock, length, gear=1.0):
    past = np.maximum(length - stock.l95, 0) / (stock.linf - stock.l95)
    logit = math.log(19) * (length / gear - stock.l50) / (stock.l95 - stock.l50)
    return np.exp(-stock.dome * past**2) / (1 + np.exp(-logit))


def sample(stock, rng, candidates=6000):
    """Class midpoints, counts with a column for each month, and the dates in years."""
    years = np.arange(-math.ceil(9 / stock.z) - 2, max(stock.months) // 12 + 1)
    dates, shares = np.array(stock.pulses or ((0.5, 1.0),)).T
    strength = shares * rng.lognormal(0, stock.year_class_sd, (years.size, dates.size))
    rates = stock.k * rng.lognormal(0, stock.k_cv, strength.shape)
    times = (np.array(stock.months) + 0.5) / 12
    counts = np.zeros((math.ceil(2 * stock.linf / stock.width), times.size))
    middles = (np.arange(len(counts)) + 0.5) * stock.width
    bumps = np.exp(-0.5 * ((middles[:, None] / stock.linf - np.linspace(0, 2, 21)) / 0.1) ** 2)
    bumps /= np.linalg.norm(bumps, axis=1, keepdims=True)
    for month, now in enumerate(times):
        # Young fish are the most of the catch, so more of them are drawn, and each then counts for less.
        chance = np.exp(0.5 * stock.z * years)
        year, pulse = (
            rng.choice(years.size, candidates, p=chance / chance.sum()),
            rng.integers(dates.size, size=candidates),
        )
        born = years[year] + (rng.normal(dates[pulse], stock.spread) if stock.pulses else rng.random(candidates))
        year, pulse, born = year[born < now], pulse[born < now], born[born < now]
        grows = stock.linf * rng.normal(1, stock.cv, born.size), rates[year, pulse], born
        length, mortality = _length(stock, *grows, now), stock.z
        if stock.m is not None:
            life = born + (now - born) * np.linspace(0.05, 0.95, 10)[:, None]
            mortality = stock.m + (stock.z - stock.m) * _kept(stock, _length(stock, *grows, life)).mean(axis=0)
        weight = (strength * rng.lognormal(0, stock.straying, strength.shape))[year, pulse] / chance[year]
        weight *= np.exp(-mortality * (now - born)) * _kept(
            stock, length, stock.new_gear if month >= times.size / 2 else 1
        )
        offered = np.bincount((length / stock.width).clip(0, len(counts) - 1).astype(int), weight, len(counts))
        for fish in rng.multinomial(rng.integers(*stock.fish, endpoint=True), np.full(stock.hauls, 1 / stock.hauls)):
            liked = offered * np.exp(stock.schooling * bumps @ rng.normal(size=bumps.shape[1]))
            counts[:, month] += rng.multinomial(fish, liked / liked.sum())
    first, last = np.flatnonzero(counts.sum(axis=1))[[0, -1]]
    return middles[first : last + 1], counts[first : last + 1], 2023 + times
