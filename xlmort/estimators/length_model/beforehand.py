"""What is known of a stock before its lengths are seen, and the parameters' names and bounds.

The constants for K and M/K are from the stocks of Then et al. (2015). A test works them out again.
"""

import math
from typing import NamedTuple

import numpy as np

from ..validation import FloatArray
from .samples import Samples

LINF, K, ZK, CV, SPREAD, BIRTH, SINE, COSINE, GAP, SHARE, L50, RISE = range(12)
"""The logarithms of L∞, K, Z/K, the CV of length at age, and the SD of birth dates in a pulse. The date of the first
pulse; the two parts of seasonal growth; the time to a second pulse, and the logarithm of its relative size. The length
at which the gear keeps half, and the logarithm of the rise from there to 95%, both as shares of `Samples.large`."""
SHARED = 12

K_AT_1_CM, K_POWER, K_SD = 0.897, -0.644, 0.73
"""ln K = 0.897 − 0.644 ln L∞."""
ANY_K, ANY_K_SD = 0.23, 0.90
PHI_SD = 0.46
"""How much ln K differs, at one L∞, between two studies of one species in Djabali et al. (1993)."""
MK, MK_SD = 1.54, 0.89
YEAR_CLASS_SD = 0.65


class Known(NamedTuple):
    """What the user has. L∞ and K are held fixed; their errors only widen the intervals."""

    linf: float | None = None
    k: float | None = None
    cm: float | None = None
    """The centimetres in one unit of length."""
    phi: float | None = None
    linf_se: float = 0.0
    k_se: float = 0.0

    @property
    def growth(self) -> bool:
        return self.linf is not None and self.k is not None

    def k_rule(self) -> tuple[float, float, float]:
        """ln K at an L∞ of one unit, its change with ln L∞, and its SD."""
        if self.k is not None:
            return math.log(self.k), 0.0, 1.0
        if self.phi is not None:
            return self.phi * math.log(10) - 2 * math.log(self.cm or 1), -2.0, PHI_SD
        if self.cm is None:
            return math.log(ANY_K), 0.0, ANY_K_SD
        return K_AT_1_CM + K_POWER * math.log(self.cm), K_POWER, K_SD


class Prior(NamedTuple):
    """A normal distribution of the shared parameters, and their bounds. One that is given has both bounds at it."""

    mean: FloatArray
    precision: FloatArray
    lowest: FloatArray
    highest: FloatArray


def prior(samples: Samples, known: Known) -> Prior:
    log, large = math.log, samples.large
    linf = log(known.linf or 1.05 * large)
    cv = (log(0.05), 1.1) if known.linf else (log(0.075), 0.5)  # beside a known L∞, the largest fish show it
    at_one, power, k_sd = known.k_rule()
    mean, sd, lowest, highest = np.array(
        [
            (linf, 0.25, log(0.6 * large), log(2.5 * large)),
            (at_one + power * linf, k_sd, log(0.02), log(8)),
            (log(2.7), 0.9, log(0.1), log(40)),
            (*cv, log(0.01), log(0.25)),
            (log(0.1), 0.7, log(0.02), log(0.4)),
            (0.5, 3.0, -1, 2),
            (0, 0.3, -1, 1),
            (0, 0.3, -1, 1),
            (0.5, 0.12, 0.2, 0.8),
            (0, 1.0, -3, 3),
            (samples.small / large, 0.2, -0.2, 0.95),
            (log(0.1), 0.8, log(0.01), log(0.6)),
        ]
    ).T
    for parameter, value in ((LINF, known.linf), (K, known.k)):
        if value is not None:
            lowest[parameter] = highest[parameter] = mean[parameter]
    standardised = np.diag(1 / sd)
    standardised[K, LINF] = -power / k_sd
    return Prior(mean, standardised.T @ standardised, lowest, highest)
