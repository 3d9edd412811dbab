"""Student's t. Most surveys would need scipy for this alone, and its import takes a fifth of a second."""

import math
from functools import lru_cache
from statistics import NormalDist

_MOST_TERMS = 400


@lru_cache(maxsize=1024)
def t_quantile(df: float, share: float) -> float:
    """The t that a `share` of the distribution, above a half, lies below.

    With t = √df·tan θ, the probability within ±t is a finite sum of powers of cos θ, for a whole `df`.
    """
    if not 1 <= df <= _MOST_TERMS or df % 1:
        from scipy.special import stdtrit

        return float(stdtrit(df, share))
    angle = math.atan(NormalDist().inv_cdf(share) / math.sqrt(df))
    whole = _integral(int(df) - 1, math.pi / 2)
    for _ in range(60):  # Newton's method; it starts below the root of a concave function, and so cannot overshoot
        step = ((2 * share - 1) * whole - _integral(int(df) - 1, angle)) / math.cos(angle) ** (df - 1)
        angle += step
        if step < 1e-14:
            break
    return math.sqrt(df) * math.tan(angle)


def _integral(power: int, angle: float) -> float:
    """Of cos θ to a power, from 0 to `angle`."""
    sine, cosine = math.sin(angle), math.cos(angle)
    total = sine if power % 2 else angle
    for n in range(2 + power % 2, power + 1, 2):
        total = (cosine ** (n - 1) * sine + (n - 1) * total) / n
    return total
