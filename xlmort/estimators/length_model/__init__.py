"""Growth and Z from lengths alone, by one likelihood for all the samples. docs/length-model.md has the method."""

from .beforehand import Known
from .estimate import LengthModel, fit_samples, length_model
from .exploitation import fishing, through_mk

__all__ = ["Known", "LengthModel", "fishing", "fit_samples", "length_model", "through_mk"]
