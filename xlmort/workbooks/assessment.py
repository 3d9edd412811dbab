"""The assessment of a group, at its public import path. It lives in `xlmort.assessment`."""

from ..assessment.estimates import ASSUMED, DISAGREE, assess, file_warnings, table_of
from ..assessment.outcome import Assessment, Given, Rate
from ..estimators.poisson_curves import FEW_FISH, SCATTERED

__all__ = [
    "ASSUMED",
    "DISAGREE",
    "FEW_FISH",
    "SCATTERED",
    "Assessment",
    "Given",
    "Rate",
    "assess",
    "file_warnings",
    "table_of",
]
