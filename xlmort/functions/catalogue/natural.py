"""Entries for natural mortality."""

from ...estimators import growth, m_growth, m_longevity, m_maturity, m_size, recommended
from ..definitions import Argument, Caution, Equation, Function, Misprint, choice
from .glossary import (
    FRACTION,
    ITEM,
    NOT_NEGATIVE,
    NOTES,
    POSITIVE,
    T0,
    T50,
    TMAX,
    B,
    K,
    L,
    M,
    T,
    W,
    equation,
    later,
    variants,
)

SCHOOLING = choice("schooling", "TRUE for schooling fish such as clupeids, whose M is 0.8 times as high.", False, True)
GSI = Argument(
    "GSI",
    "Ovary weight as a fraction of body weight.",
    limit=FRACTION,
    cautions=(Caution(("GSI",), 0, 0.5, "A GSI above 0.5 is rare; it must be a fraction, not a percentage."),),
)
LENGTH = Argument("length", "Length of the fish, in cm.", limit=POSITIVE, measure="length")
WEIGHT = Argument("weight", "Wet weight of the fish, in g.", limit=POSITIVE)
DRY = Argument("dry", "Dry weight of the fish, in g.", limit=POSITIVE)
AGE = Argument("age", "Age of the fish, in years.", limit=NOT_NEGATIVE, measure="time")
KJ = Argument("kJ", "Maximum body mass, in kJ.", limit=POSITIVE)
ANY_T = T._replace(limit="x>-273")
STOCK = (TMAX, L, K, ANY_T, T50, W, GSI, T0, B, LENGTH, WEIGHT, DRY, AGE, KJ)
"""Everything that can be known of a stock, in the order that ALL_M takes it."""

_THEN = "Then, Hoenig, Hall & Hewitt (2015)"
_THEN_K = Caution(("K",), 0.012, 2.555, "The stocks behind this equation have K of 0.012 to 2.555.")
_THEN_L = Caution(("L",), 4.85, 316.4, "The stocks behind this equation have L∞ of 4.85 to 316 cm.")
_COLD = Caution(("T",), 4, 1000, "In water below 4 °C the logarithm of T pulls M toward zero.")
_DJABALI = (
    Caution(("T",), 13, 19.5, "This equation is for Mediterranean water of 13 to 19.5 °C."),
    Caution(("K",), 0.03, 0.74, "Djabali's stocks have K of 0.03 to 0.74."),
)
_SCHOOLING_ON_K = Misprint(
    "the schooling factor 0.8 put on K, as the course notes misprint it", "LOG10(K)", "LOG10(0.8*K)"
)
_PLUS = "a plus before the temperature term, as Djabali et al. misprint it"
_E = "EXP(-K*(age-t0))"
_LATE = "(age-t0+LN(1-EXP(K*t0))/K)"  # years past the end of growth


def _pauly(log_m: str) -> tuple[Equation, ...]:
    return Equation(f"10^({log_m})", {"schooling": False}), Equation(f"10^({log_m})*0.8", {"schooling": True})


def _hoenig() -> tuple[Equation, ...]:
    forms = {
        "regression": ("EXP({}-{}*LN(tmax))", m_longevity.HOENIG_REGRESSION),
        "geometric": ("{}*tmax^-{}", m_longevity.HOENIG_GEOMETRIC),
    }
    return tuple(
        Equation(text.format(*constants), {"taxon": taxon, "form": form})
        for form, (text, table) in forms.items()
        for taxon, constants in table.items()
    )


FUNCTIONS = (
    Function(
        "RECOMMENDED_M",
        'One M with a 95% prediction interval, from the best input given. Item "reason" says why.',
        f"Calibrated on the stocks of {_THEN}",
        recommended.recommended_m,
        (
            *(argument.optional() for argument in STOCK[:5]),
            ITEM,
            Argument("family", "The family, such as Sparidae. It sharpens M from growth.", "text").optional(),
            choice("source", "Where tmax is from: this stock's aged fish, or a species database.", "stock", "database"),
        ),
        (12, 42, 0.45),
        method="5.40/tmax where the maximum age is known; else a power of L∞ and K. The interval is lognormal.",
        cautions=(_THEN_K, _THEN_L),
        returns="fit",
    ),
    Function(
        "ALL_M",
        "A table of M by every method that the inputs allow, with source, warning and the share surviving to tmax.",
        "See each row",
        later("functions.m_methods", "all_m"),
        (
            *(argument.optional() for argument in STOCK),
            choice("taxon", "The kind of animal.", "fish", "invertebrate", "cetacean"),
        ),
        (12, 42, 0.45, 27),
        method="Each function for M, in each of its variants, on the inputs given.",
        returns="table",
    ),
    Function(
        "PAULY_M",
        "M of a fish from L∞, K and temperature.",
        "Pauly (1980); schooling factor, Pauly (1983)",
        m_growth.pauly,
        (L, K, T, SCHOOLING),
        (30, 0.5, 27),
        _pauly("-0.0066-0.279*LOG10(L)+0.6543*LOG10(K)+0.4634*LOG10(T)"),
        cautions=(_COLD,),
        misprints=(_SCHOOLING_ON_K,),
    ),
    Function(
        "PAULY_W_M",
        "M of a fish from W∞, K and temperature.",
        "Pauly (1980); schooling factor, Pauly (1983)",
        m_growth.pauly_weight,
        (W, K, T, SCHOOLING),
        (270, 0.5, 27),
        _pauly("-0.2107-0.0824*LOG10(W)+0.6757*LOG10(K)+0.4627*LOG10(T)"),
        cautions=(_COLD,),
        misprints=(_SCHOOLING_ON_K, Misprint("0.4687 for 0.4627, as the course notes misprint it", "0.4627", "0.4687")),
    ),
    Function(
        "DJABALI_M",
        "M of a Mediterranean teleost from L∞, K and, if known, temperature.",
        "Djabali et al. (1993), equation 2",
        m_growth.djabali,
        (L, K, T.optional()),
        (30, 0.3, 17),
        (
            Equation("1.0661*L^-0.1172*K^0.5092", {"T": None}),
            Equation("10^(0.736-0.114*LOG10(L)+0.522*LOG10(K)-0.583*LOG10(T))"),
        ),
        cautions=(*_DJABALI, Caution(("L",), 15.81, 395.2, "Djabali's stocks have L∞ of 15.8 to 395 cm.")),
        misprints=(Misprint(_PLUS, "-0.583", "+0.583"),),
    ),
    Function(
        "DJABALI_W_M",
        "M of a Mediterranean teleost from W∞, K and temperature.",
        "Djabali et al. (1993), equation 3",
        m_growth.djabali_weight,
        (W, K, T),
        (270, 0.3, 17),
        equation("10^(0.549-0.023*LOG10(W)+0.558*LOG10(K)-0.509*LOG10(T))"),
        cautions=(*_DJABALI, Caution(("W",), 17.8, 1_111_024, "Djabali's stocks have W∞ of 17.8 g to 1.1 t.")),
        misprints=(Misprint(_PLUS, "-0.509", "+0.509"),),
    ),
    Function(
        "SRINATH_M",
        "M of a tropical fish (26 to 28 °C) from K, in six forms.",
        "Srinath, Empirical relationships to estimate the instantaneous rate of natural mortality",
        m_growth.srinath,
        (K, choice("form", "The equation's number; 1 and 3 need L.", 2, 1, 3, 4, 5, 6), L.optional()),
        (0.8,),
        (
            Equation("2.333*L^-0.0225*K^0.758", {"form": 1}),
            Equation("2.165*K^0.758", {"form": 2}),
            Equation("0.6446-0.0029*L+1.4331*K", {"form": 3}, ("0.6446-0.0029*L+1.4331*K>0",)),
            Equation("0.4615+1.4753*K", {"form": 4}),
            Equation("1.68*K", {"form": 5}),
            Equation("-LN(0.01)*K/3", {"form": 6}),
        ),
        cautions=(Caution(("T",), 26, 28, "This equation is for tropical water of 26 to 28 °C."),),
    ),
    Function(
        "ALAGARAJA_M",
        "M from the maximum age and the share of an unfished cohort that reaches it.",
        "Alagaraja (1984)",
        m_longevity.alagaraja,
        (TMAX, Argument("p", "The share that survives to tmax.", limit=FRACTION).optional(0.01)),
        (6,),
        equation("-LN(p)/tmax"),
    ),
    Function(
        "XIAO_M",
        "M of a fish or a benthic invertebrate from K.",
        "Xiao (2001), equation 11",
        m_growth.xiao,
        (K, choice("group", "The kind of animal.", "fish", "invertebrate")),
        (0.5,),
        variants("group", fish="1.2718*K", invertebrate="2.4825*K"),
    ),
    Function(
        "XIAO_TMAX_M",
        "M of a cetacean from its maximum age.",
        "Xiao (2001), equation 8",
        m_longevity.xiao_tmax,
        (TMAX,),
        (60,),
        equation("4.7725/tmax"),
    ),
    Function(
        "THEN_M",
        "M from the maximum age.",
        _THEN,
        m_longevity.then,
        (TMAX, choice("form", "The fit.", "nonlinear", "loglinear", "inverse")),
        (12,),
        variants("form", nonlinear="4.899*tmax^-0.916", loglinear="EXP(1.717-1.01*LN(tmax))", inverse="5.109/tmax"),
    ),
    Function(
        "THEN_GROWTH_M",
        "M from L∞ and K.",
        _THEN,
        m_growth.then_growth,
        (L, K),
        (30, 0.5),
        equation("4.118*K^0.73*L^-0.33"),
        cautions=(_THEN_K, _THEN_L),
    ),
    Function(
        "THEN_K_M",
        "M from K alone.",
        _THEN,
        m_growth.then_k,
        (K, choice("form", "Through the origin, or with an intercept.", "origin", "intercept")),
        (0.5,),
        variants("form", origin="1.692*K", intercept="0.098+1.55*K"),
        cautions=(_THEN_K,),
    ),
    Function(
        "HAMEL_COPE_M",
        "The median M for a maximum age.",
        "Hamel & Cope (2022); Hamel (2015)",
        m_longevity.hamel_cope,
        (TMAX, choice("version", "The year of the paper.", 2022, 2015)),
        (12,),
        (Equation("5.4/tmax", {"version": 2022}), Equation("4.374/tmax", {"version": 2015})),
    ),
    Function(
        "HAMEL_COPE_K_M",
        "The median M for a K.",
        "Hamel & Cope (2022); Hamel (2015)",
        m_growth.hamel_cope_k,
        (K, choice("version", "The year of the paper.", 2022, 2015)),
        (0.5,),
        (Equation("1.55*K", {"version": 2022}), Equation("1.753*K", {"version": 2015})),
        cautions=(_THEN_K,),
    ),
    Function(
        "HOENIG_M",
        "M from the maximum age, for fish, molluscs, cetaceans or all of them.",
        "Hoenig (1983); geometric-mean fits as in Kenchington (2014)",
        m_longevity.hoenig,
        (
            TMAX,
            choice("taxon", "The animals fitted.", *m_longevity.HOENIG_REGRESSION),
            choice("form", "Least squares, or the geometric-mean fit.", "regression", "geometric"),
        ),
        (12,),
        _hoenig(),
    ),
    Function(
        "HEWITT_HOENIG_M",
        "M from the maximum age.",
        "Hewitt & Hoenig (2005)",
        m_longevity.hewitt_hoenig,
        (TMAX,),
        (12,),
        equation("4.22/tmax"),
    ),
    Function(
        "ALVERSON_CARNEY_M",
        "M from the maximum age and K.",
        "Alverson & Carney (1975)",
        m_longevity.alverson_carney,
        (TMAX, K),
        (12, 0.25),
        equation("3*K/(EXP(0.38*K*tmax)-1)"),
    ),
    Function(
        "ZHANG_MEGREY_M",
        "M of a demersal or a pelagic fish from the maximum age and growth.",
        "Zhang & Megrey (2006)",
        m_longevity.zhang_megrey,
        (TMAX, K, T0.optional(0.0), B.optional(3.0), choice("habitat", "Where it lives.", *m_longevity.ZHANG_MEGREY)),
        (12, 0.25, -0.3),
        tuple(
            Equation(f"b*K/(EXP(K*({c}*tmax-t0))-1)", {"habitat": habitat}, (f"{c}*tmax>t0",))
            for habitat, c in m_longevity.ZHANG_MEGREY.items()
        ),
    ),
    Function(
        "JENSEN_M",
        "M from K.",
        "Jensen (1996); with an intercept, Jensen (2001)",
        m_growth.jensen,
        (K, choice("form", "From theory, fitted, or with an intercept.", "theory", "fitted", "intercept")),
        (0.5,),
        variants("form", theory="1.5*K", fitted="1.6*K", intercept="0.21+1.47*K"),
    ),
    Function(
        "JENSEN_MATURITY_M",
        "M from the age at maturity.",
        "Jensen (1996)",
        m_maturity.jensen_maturity,
        (T50,),
        (2,),
        equation("1.65/t50"),
    ),
    Function(
        "RIKHTER_EFANOV_M",
        "M from the age at maturity. It has no positive value past 23.9 years.",
        "Rikhter & Efanov (1976)",
        m_maturity.rikhter_efanov,
        (T50,),
        (2,),
        equation("1.521/t50^0.72-0.155", "1.521/t50^0.72>0.155"),
    ),
    Function(
        "RIKHTER_EFANOV_GROWTH_M",
        "M from the age at maturity and growth.",
        "Rikhter & Efanov (1976), as in Kenchington (2014)",
        m_maturity.rikhter_efanov_growth,
        (T50, K, T0.optional(0.0), B.optional(3.0)),
        (2, 0.5, -0.3),
        equation("b*K/(EXP(K*(t50-t0))-1)", "t50>t0"),
    ),
    Function(
        "ROFF_M",
        "M from the age at maturity and K.",
        "Roff (1984)",
        m_maturity.roff,
        (T50, K),
        (2, 0.5),
        equation("3*K/(EXP(K*t50)-1)"),
    ),
    Function(
        "GUNDERSON_DYGERT_M",
        "M from the gonadosomatic index.",
        "Gunderson & Dygert (1988)",
        m_maturity.gunderson_dygert,
        (GSI,),
        (0.12,),
        equation("0.03+1.68*GSI"),
    ),
    Function(
        "GUNDERSON_M",
        "M in proportion to the gonadosomatic index.",
        "Gunderson (1997); refitted by Hamel (2015)",
        m_maturity.gunderson,
        (GSI, choice("version", "The year of the paper.", 1997, 2015)),
        (0.12,),
        (Equation("1.79*GSI", {"version": 1997}), Equation("1.817*GSI", {"version": 2015})),
    ),
    Function(
        "GISLASON_M",
        "M at a length.",
        "Gislason et al. (2010)",
        m_size.gislason,
        (LENGTH, L, K),
        (20, 30, 0.5),
        equation("EXP(0.55-1.61*LN(length)+1.44*LN(L)+LN(K))"),
    ),
    Function(
        "CHARNOV_M",
        "M at a length.",
        "Charnov et al. (2013)",
        m_size.charnov,
        (LENGTH, L, K),
        (20, 30, 0.5),
        equation("K*(length/L)^-1.5"),
    ),
    Function(
        "CHEN_WATANABE_M",
        "M at an age: falling while the fish grows, and rising with senescence.",
        "Chen & Watanabe (1989)",
        m_size.chen_watanabe,
        (AGE, K, T0),
        (2, 0.5, -0.3),
        equation(
            f"K/IF(IF(t0<0,{_LATE},0)>0,EXP(K*t0)+(1-EXP(K*t0))*K*{_LATE}*(1-K*{_LATE}/2),1-{_E})",
            "age>t0",
            f"IF(IF(t0<0,{_LATE},0)>0,EXP(K*t0)+(1-EXP(K*t0))*K*{_LATE}*(1-K*{_LATE}/2),1)>0",
        ),
        method="K/(1 − e^(−K(t − t0))) until growth ends at ts = t0 − ln(1 − e^(K·t0))/K; then K over a parabola in t.",
    ),
    Function(
        "CHEN_WATANABE_MEAN_M",
        "The mean M between two ages.",
        "Chen & Watanabe (1989)",
        m_size.chen_watanabe_mean,
        (AGE.called("age", "The first age, in years."), TMAX.called("tmax", "The last age, in years."), K, T0),
        (1, 6, 0.5, -0.3),
        equation("K+LN((1-EXP(-K*(tmax-t0)))/(1-EXP(-K*(age-t0))))/(tmax-age)", "age>t0", "tmax>age"),
    ),
    Function(
        "LORENZEN_M",
        "M at a wet weight.",
        "Lorenzen (1996)",
        m_size.lorenzen,
        (WEIGHT,),
        (80,),
        equation("3*weight^-0.288"),
    ),
    Function(
        "PETERSON_WROBLEWSKI_M",
        "M at a dry weight.",
        "Peterson & Wroblewski (1984)",
        m_size.peterson_wroblewski,
        (DRY,),
        (20,),
        equation("1.92*dry^-0.25"),
    ),
    Function(
        "MCCOY_GILLOOLY_M",
        "M at a weight and temperature.",
        "McCoy & Gillooly (2008), as the Natural Mortality Tool computes it",
        m_size.mccoy_gillooly,
        (DRY, ANY_T),
        (20, 17),
        equation("3.2*(dry/4)^-0.27*EXP(-7540*(1/(273+T)-1/293.15))"),
        method="That tool asks for dry weight, though the division by 4 looks like a conversion from wet weight.",
    ),
    Function(
        "BREY_M",
        "M of a benthic invertebrate from its maximum age, body mass and temperature.",
        "Brey (1999)",
        m_longevity.brey,
        (TMAX, KJ, ANY_T),
        (6, 40, 12),
        equation("10^(1.672+0.993*LOG10(1/tmax)-0.035*LOG10(kJ)-300.447/(T+273.15))"),
    ),
    Function(
        "INVERSE_VARIANCE_M",
        "Several estimates of M pooled as if they were independent. Its interval is too narrow: prefer RECOMMENDED_M.",
        "Natural Mortality Tool",
        recommended.inverse_variance,
        (Argument("M", "The estimates.", "data"), Argument("sd", "The SD of ln M for each.", "data"), ITEM),
        ([0.45, 0.7], [0.31, 0.85]),
        method="The mean of ln M, weighted by 1/SD².",
        returns="fit",
    ),
    Function(
        "PAULY_TMAX",
        "Longevity from K: the years needed to reach 95% of L∞, about 3/K.",
        NOTES,
        growth.longevity,
        (K, Argument("share", "The share of L∞ that the oldest fish reach.", limit=FRACTION).optional(0.95)),
        (0.5,),
        equation("-LN(1-share)/K"),
        misprints=(
            Misprint("2.9977 for 2.9957, as the course notes misprint it", "-LN(1-share)", "2.9977"),
            Misprint("2.9977/(−K), as the course notes misprint it", "-LN(1-share)", "-2.9977"),
            Misprint("the wrong sign, as the course notes misprint it", "-LN", "LN"),
            Misprint("the rounded rule 3/K", "-LN(1-share)", "3"),
        ),
    ),
    Function("M_K_RATIO", "M/K.", "Beverton & Holt (1959)", m_growth.m_over_k, (M, K), (0.9, 0.5), equation("M/K")),
    Function(
        "M_K_RULE",
        'Whether M/K is "below", "within" or "above" the usual 1.5 to 2.5, or Djabali\'s K < M < 2K.',
        "Beverton & Holt (1959); Djabali et al. (1993), equation 4",
        m_growth.m_over_k_rule,
        (M, K, choice("rule", "Whose rule.", "beverton-holt", "djabali")),
        (0.9, 0.5),
        (
            Equation('IF(ROUND(M/K,12)<1.5,"below",IF(ROUND(M/K,12)>2.5,"above","within"))', {"rule": "beverton-holt"}),
            Equation('IF(ROUND(M/K,12)<=1,"below",IF(ROUND(M/K,12)>=2,"above","within"))', {"rule": "djabali"}),
        ),
    ),
)
