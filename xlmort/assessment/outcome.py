"""What is given for a group, and what is found for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..estimators.length_model import LengthModel
from ..estimators.results import Fit
from ..estimators.validation import InputError
from ..findings import Finding
from ..functions.catalogue import CATALOGUE
from ..surveys.survey import Group


class Given(NamedTuple):
    """What the command line adds. `stock` is by the catalogue's names, with L in the file's unit."""

    stock: Mapping[str, Any] = {}
    first: float | None = None
    last: float | None = None
    groups: Mapping[str, Mapping[str, Any]] = {}
    """Life histories for groups by name, as a Reading sheet gave them."""


class Rate(NamedTuple):
    value: float | None
    lower: float | None
    upper: float | None
    basis: str = ""


@dataclass
class Assessment:
    group: Group
    stock: dict[str, Any]
    estimates: dict[str, float] = field(default_factory=dict)
    """Each function's headline value, by its default method."""
    rates: dict[str, Rate] = field(default_factory=dict)
    """Z, M, F and E, or M and q, as far as they can be had. Linf, K, ZK and FM, where they were estimated."""
    probability: float | None = None
    """That E exceeds 0.5."""
    lead: Fit | None = None
    """The catch curve, or the line of Z on effort."""
    model: LengthModel | None = None
    """The length model, where the rates are from it."""
    warnings: list[Finding] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)
    failures: dict[str, list[str]] = field(default_factory=dict)
    """For each cause, the methods that it stopped."""

    def note(self, kind: str, text: str) -> None:
        self.notes.append(Finding(kind, text))

    def warn(self, kind: str, text: str) -> None:
        self.warnings.append(Finding(kind, text))

    def exploited(self, fit: Fit) -> None:
        """Take the probability that E exceeds 0.5, and say so if M exceeds Z."""
        self.probability = fit["probability"]
        for reason in list(fit.withheld.values())[:1]:
            self.warn("m exceeds z", f"{reason}.")

    def attempt(self, name: str, *arguments: Any, label: str = "", **options: Any) -> Fit | None:
        """A fit, kept under its function's name unless it is the variant `label`. If it fails, the reason is noted."""
        try:
            fit: Fit = CATALOGUE[name].estimator(*arguments, **options)
            value = fit.value
        except InputError as error:
            self.failures.setdefault(str(error), []).append(label or name)
            return None
        if not label:
            self.estimates[name] = value
        return fit


def rate_of(fit: Fit, basis: str, prefix: str = "", item: str = "") -> Rate:
    results = fit.results
    limits = (float(results[name]) if (name := f"{prefix}{end}") in results else None for end in ("lower", "upper"))
    value = results.get(item or fit.headline)
    return Rate(None if value is None else float(value), next(limits), next(limits), basis)
