"""What a fit returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..findings import Finding
from .student import t_quantile
from .validation import ImpossibleValue

Steps = Mapping[str, Sequence[Any] | NDArray[Any]]
"""A table of working, by column. NaN stands where a row has no such value."""

Z95 = 1.959963984540054
"""The 97.5% point of the normal distribution."""


Warnings = tuple[Finding, ...]


class _WhenAsked:
    """Warnings, or a function that finds them. Some take longer than the fit, and a cell seldom asks for them."""

    def __get__(self, fit: Any, owner: type) -> Warnings:
        if fit is None:
            return ()
        if callable(found := vars(fit)["warnings"]):
            with np.errstate(all="ignore"):
                found = vars(fit)["warnings"] = found()
        return found

    def __set__(self, fit: Any, warnings: Warnings | Callable[[], Warnings]) -> None:
        vars(fit)["warnings"] = warnings


@dataclass(frozen=True)
class Fit:
    """Named results, of which `headline` is the estimate itself: `fit.value`, `fit["se"]`, `fit.steps`."""

    headline: str
    results: Mapping[str, float]
    working: Callable[[], Steps] = field(repr=False, compare=False)
    warnings: _WhenAsked = _WhenAsked()
    withheld: Mapping[str, str] = field(default_factory=dict)
    """Results that these data cannot give, each with the reason."""
    basis: str = ""
    """Why this equation was chosen, where the method chooses."""
    words: Mapping[str, str] = field(default_factory=dict)
    """Results that are not numbers."""
    tables: Mapping[str, Steps] = field(default_factory=dict)
    """Tables beside the working, by name."""

    def __getitem__(self, item: str) -> float:
        if item in self.results:
            return float(self.results[item])
        raise ImpossibleValue(self.withheld.get(item, f"this fit has no {item}"))

    @property
    def value(self) -> float:
        return self[self.headline]

    @property
    def steps(self) -> Steps:
        """The working, each point marked as used or with the reason why not."""
        return self.working()


def t95(df: float) -> float:
    """The 97.5% point of Student's t."""
    return t_quantile(float(df), 0.975)


def interval(estimate: float, se: float, df: float | None = None, prefix: str = "") -> dict[str, float]:
    """A standard error with its 95% limits: Student's t on `df` degrees of freedom, or normal without them."""
    reach = se * (Z95 if df is None else t95(df))
    return {f"{prefix}se": se, f"{prefix}lower": estimate - reach, f"{prefix}upper": estimate + reach}
