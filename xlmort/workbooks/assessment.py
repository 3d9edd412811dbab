"""The assessment of a group, at its public import path. It lives in `xlmort.assessment`."""

from ..assessment.estimates import ASSUMED, DISAGREE, Assessment, Given, Rate, assess, file_warnings, table_of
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
