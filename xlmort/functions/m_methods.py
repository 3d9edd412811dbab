"""Every way to M that the catalogue has, for ALL_M, the natural-mortality template and `xlmort fill`."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..estimators.results import Steps
from ..estimators.validation import InputError, MissingInput
from .catalogue import CATALOGUE
from .catalogue.natural import STOCK
from .definitions import Choice, Equation, Function, substitute

ALL = ("fish", "invertebrate", "cetacean")


class Method(NamedTuple):
    """One function for M in one of its variants."""

    label: str
    name: str
    variant: Mapping[str, Choice | None] = {}
    taxa: tuple[str, ...] = ("fish",)

    @property
    def function(self) -> Function:
        return CATALOGUE[self.name]

    def values(self, stock: Mapping[str, Any]) -> dict[str, Any]:
        """Its arguments for a stock: the variant's, else the stock's, else the defaults."""
        known = {name: value for name, value in stock.items() if value is not None} | dict(self.variant)
        return {argument.name: known.get(argument.name, argument.default) for argument in self.function.arguments}

    @property
    def equation(self) -> Equation:
        equation = self.function.equation(self.values({argument.name: 1.0 for argument in STOCK}))
        assert equation is not None
        return equation

    @property
    def needs(self) -> list[str]:
        """The inputs without which it gives nothing."""
        text = self.equation.text
        lacking = (argument.name for argument in self.function.arguments if argument.default is None)
        return [name for name in lacking if substitute(text, {name: "?"}) != text]

    def applies(self, stock: Mapping[str, Any]) -> bool:
        return all(stock.get(name) is not None for name in self.needs)


SECTIONS = {
    "From the maximum age": (
        Method("Hamel–Cope", "HAMEL_COPE_M"),
        Method("Hamel 2015", "HAMEL_COPE_M", {"version": 2015}),
        Method("Then, nonlinear", "THEN_M"),
        Method("Then, log-linear", "THEN_M", {"form": "loglinear"}),
        Method("Then, one parameter", "THEN_M", {"form": "inverse"}),
        Method("Hoenig, fish", "HOENIG_M"),
        Method("Hoenig, all taxa", "HOENIG_M", {"taxon": "all"}, ALL),
        Method("Hoenig, fish, geometric", "HOENIG_M", {"form": "geometric"}),
        Method("Hoenig, all taxa, geometric", "HOENIG_M", {"taxon": "all", "form": "geometric"}, ALL),
        Method("Hewitt–Hoenig", "HEWITT_HOENIG_M"),
        Method("Alagaraja, 1% survive", "ALAGARAJA_M", taxa=ALL),
        Method("Alverson–Carney", "ALVERSON_CARNEY_M"),
        Method("Zhang–Megrey, demersal", "ZHANG_MEGREY_M"),
        Method("Zhang–Megrey, pelagic", "ZHANG_MEGREY_M", {"habitat": "pelagic"}),
    ),
    "From growth": (
        Method("Pauly, length", "PAULY_M"),
        Method("Pauly, length, schooling", "PAULY_M", {"schooling": True}),
        Method("Pauly, weight", "PAULY_W_M"),
        Method("Pauly, weight, schooling", "PAULY_W_M", {"schooling": True}),
        Method("Djabali, length", "DJABALI_M"),
        Method("Djabali, no temperature", "DJABALI_M", {"T": None}),
        Method("Djabali, weight", "DJABALI_W_M"),
        *(Method(f"Srinath, form {form}", "SRINATH_M", {} if form == 2 else {"form": form}) for form in range(1, 7)),
        Method("Xiao, fish", "XIAO_M"),
        Method("Then, growth", "THEN_GROWTH_M"),
        Method("Then, K", "THEN_K_M"),
        Method("Then, K with intercept", "THEN_K_M", {"form": "intercept"}),
        Method("Hamel–Cope, K", "HAMEL_COPE_K_M"),
        Method("Hamel 2015, K", "HAMEL_COPE_K_M", {"version": 2015}),
        Method("Jensen, theory", "JENSEN_M"),
        Method("Jensen, fitted", "JENSEN_M", {"form": "fitted"}),
        Method("Jensen, with intercept", "JENSEN_M", {"form": "intercept"}),
    ),
    "From maturity and reproduction": (
        Method("Rikhter–Efanov", "RIKHTER_EFANOV_M"),
        Method("Rikhter–Efanov, growth", "RIKHTER_EFANOV_GROWTH_M"),
        Method("Roff", "ROFF_M"),
        Method("Jensen, maturity", "JENSEN_MATURITY_M"),
        Method("Gunderson–Dygert", "GUNDERSON_DYGERT_M"),
        Method("Gunderson", "GUNDERSON_M"),
        Method("Gunderson, refitted", "GUNDERSON_M", {"version": 2015}),
    ),
    "At one length, weight or age": (
        Method("Gislason, at length", "GISLASON_M"),
        Method("Charnov, at length", "CHARNOV_M"),
        Method("Lorenzen, at weight", "LORENZEN_M"),
        Method("Peterson–Wroblewski, at weight", "PETERSON_WROBLEWSKI_M"),
        Method("McCoy–Gillooly, at weight", "MCCOY_GILLOOLY_M"),
        Method("Chen–Watanabe, at age", "CHEN_WATANABE_M"),
        Method("Chen–Watanabe, age to tmax", "CHEN_WATANABE_MEAN_M"),
    ),
    "For other animals": (
        Method("Xiao, benthic invertebrates", "XIAO_M", {"group": "invertebrate"}, ("invertebrate",)),
        Method("Brey, benthic invertebrates", "BREY_M", taxa=("invertebrate",)),
        Method("Hoenig, molluscs", "HOENIG_M", {"taxon": "mollusc"}, ("invertebrate",)),
        Method("Hoenig, molluscs, geometric", "HOENIG_M", {"taxon": "mollusc", "form": "geometric"}, ("invertebrate",)),
        Method("Xiao, cetaceans", "XIAO_TMAX_M", taxa=("cetacean",)),
        Method("Hoenig, cetaceans", "HOENIG_M", {"taxon": "cetacean"}, ("cetacean",)),
        Method("Hoenig, cetaceans, geometric", "HOENIG_M", {"taxon": "cetacean", "form": "geometric"}, ("cetacean",)),
    ),
}
METHODS = tuple(method for methods in SECTIONS.values() for method in methods)


def all_m(*inputs: Any) -> Steps:
    """ALL_M: a row for each method that applies. One that fails stays in the table, with the reason."""
    *numbers, taxon = inputs
    stock = {argument.name: value for argument, value in zip(STOCK, numbers, strict=True)}
    rows, failures = [], []
    for method in METHODS:
        if taxon in method.taxa and method.applies(stock):
            warnings = method.function.warnings(stock)
            try:
                m = float(method.function.estimator(*method.values(stock).values()))
            except InputError as error:
                m, warnings = math.nan, [f"No value: {error}."]
                failures.append(error)
            surviving = math.exp(-m * stock["tmax"]) if (stock["tmax"] or 0) > 0 else math.nan
            rows.append((method.label, m, surviving, " ".join(warnings), method.name, method.function.source))
    if len(failures) == len(rows):
        raise (
            failures[0] if failures else MissingInput("no method applies: give a maximum age, K or an age at maturity")
        )
    headings = ["method", "M", "share surviving to tmax", "warning", "function", "source"]
    return dict(zip(headings, zip(*rows, strict=True), strict=True))
