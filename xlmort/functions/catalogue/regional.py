"""Entries for fitting one's own equation for M."""

from ...estimators import regional
from ..definitions import Argument, Function, choice
from .glossary import EXAMPLE_STOCKS, ITEM, POSITIVE, equation

_STOCKS = (
    Argument("M", "The measured M of each stock.", "data"),
    Argument("predictors", "One to six columns beside it, such as L∞, K and T.", "matrix"),
)
_FORM = choice("form", "The equation.", *regional.MODELS)
_SOURCE = "As fitted by Pauly (1980), Djabali et al. (1993), Srinath and Xiao (2001)"
_FORMS = (
    "loglinear: log10 M = a + Σ b·log10 x. power: M = a·Π x^b. linear: M = a + Σ b·x. origin: M = Σ b·x. "
    "xiao-age: M = α/(T + β) − F. xiao-growth: M = b1·K − F. Xiao's submodels drop F, β or both."
)
_SUMS = (
    Argument("rss1", "The submodel's residual sum of squares.", limit=POSITIVE),
    Argument("df1", "Its residual degrees of freedom.", limit=POSITIVE),
    Argument("rss2", "The fuller model's residual sum of squares.", limit=POSITIVE),
    Argument("df2", "Its residual degrees of freedom.", limit=POSITIVE),
)
_XIAO_SUMS = (0.001829, 18, 0.0017325, 17)

FUNCTIONS = (
    Function(
        "REGIONAL_FIT",
        'R² of an equation for M fitted to your own stocks. Item "all" gives its coefficients, errors and tests.',
        _SOURCE,
        regional.fit_equation,
        (*_STOCKS, _FORM, ITEM),
        EXAMPLE_STOCKS,
        method=_FORMS,
        returns="fit",
    ),
    Function(
        "REGIONAL_M",
        "M of a new stock from an equation fitted to your own stocks, with its prediction interval.",
        _SOURCE,
        regional.predict,
        (*_STOCKS, Argument("stock", "The new stock's predictors, in the same order.", "row"), _FORM, ITEM),
        (*EXAMPLE_STOCKS, 0.4),
        method=_FORMS,
        returns="fit",
    ),
    Function(
        "XIAO_F_TESTS",
        "A table of F tests between one of Xiao's two models and its submodels.",
        "Xiao (2001)",
        regional.xiao_tests,
        (
            _STOCKS[0],
            Argument("predictor", "Each stock's maximum age, or its K.", "data"),
            choice("model", "M = α/(T + β) − F, or M = K/γ − F.", "age", "growth"),
        ),
        (*EXAMPLE_STOCKS, "growth"),
        method="The extra-sum-of-squares F test. A large P says that the submodel is enough.",
        returns="table",
    ),
    Function(
        "EXTRA_SS_F",
        "F of the extra-sum-of-squares test between two nested models.",
        "Xiao (2001)",
        regional.extra_sum_of_squares,
        _SUMS,
        _XIAO_SUMS,
        equation("(rss1-rss2)/(df1-df2)/(rss2/df2)", "df1>df2", "rss1>=rss2"),
    ),
    Function(
        "EXTRA_SS_P",
        "The P value of that test.",
        "Xiao (2001)",
        regional.extra_sum_of_squares_p,
        _SUMS,
        _XIAO_SUMS,
        method="The upper tail of the F distribution on df1 − df2 and df2 degrees of freedom.",
    ),
)
