"""Entries for growth, Z and exploitation from lengths alone."""

from ...estimators import growth
from ..definitions import Argument, Function, choice
from .glossary import CATCH, EXAMPLE_LENGTHS, ITEM, LENGTHS, LINF, NOT_NEGATIVE, POSITIVE, K, L, equation, later

SAMPLES = Argument("catch", "Numbers caught, with a row for each length and a column for each date.", "samples")
DATES = Argument("dates", "The date of each sample, or its year with a fraction, such as 2021.45.", "dates")
_WINDOW = Argument("window", "The classes in the moving average, an odd number.").optional(5.0)
_HELD = LINF.called("Linf", "Your own L∞, in the unit of the lengths. It is held fixed.").optional()

# Invented, for the examples in the help.
EXAMPLE = (
    list(range(7, 28, 2)),
    [
        *([1, 0, 1, 9], [9, 1, 0, 46], [48, 18, 2, 48], [56, 66, 27, 9], [13, 44, 66, 21], [2, 9, 38, 42]),
        *([7, 5, 9, 21], [9, 8, 7, 5], [4, 5, 6, 5], [1, 2, 3, 3], [1, 1, 1, 1]),
    ],
    [2023.1, 2023.35, 2023.6, 2023.85],
)

FUNCTIONS = (
    Function(
        "LENGTH_MODEL_Z",
        'Z from lengths alone, with limits that allow for growth. Items "linf", "k", "zk" and "support" give more.',
        "xlmort's own, after Fournier et al. (1990)",
        later("estimators.length_model", "length_model"),
        (
            *(LENGTHS, SAMPLES, DATES.optional(), _HELD),
            K._replace(help="Your own K, per year. It is held fixed.").optional(),
            ITEM,
            Argument(
                "unit",
                "The unit of length. It sharpens K where modes are weak.",
                "choice",
                required=False,
                choices=("cm", "mm", "in"),
            ),
            Argument(
                "phi", "The φ′ of a related stock, which K rests on where modes are weak. It needs the unit."
            ).optional(),
            Argument("Linf_se", "The standard error of your L∞.", limit=NOT_NEGATIVE).optional(),
            Argument("K_se", "The standard error of your K.", limit=NOT_NEGATIVE).optional(),
        ),
        EXAMPLE,
        method="Cohorts with von Bertalanffy growth, fitted to all the samples by likelihood. Rival fits are weighed.",
        returns="fit",
    ),
    Function(
        "ELEFAN_K",
        'K by ELEFAN I, a weak second opinion. Items "linf", "rn", "k_scan" and "surface"; "steps" restructures.',
        "Pauly & David (1981); seasons, Somers (1988)",
        later("estimators.elefan", "elefan"),
        (LENGTHS, SAMPLES, DATES, _HELD, choice("seasonal", "Whether growth has seasons.", False, True), _WINDOW, ITEM),
        EXAMPLE,
        method="The curve with the highest Rn on a grid of L∞, K and birth dates, refined near the best.",
        returns="fit",
    ),
    Function(
        "ELEFAN_RN",
        'ELEFAN\'s score for one growth curve. Items "esp" and "asp"; "steps" gives the restructured samples.',
        "Pauly & David (1981); seasons, Somers (1988)",
        later("estimators.elefan", "elefan_score"),
        (
            *(LENGTHS, SAMPLES, DATES, LINF, K),
            Argument("anchor", "The fraction of the year at which length is zero."),
            Argument("C", "The strength of the seasons: at 1, growth stops once a year.").optional(0.0),
            Argument("ts", "The fraction of the year at which growth is fastest.").optional(0.0),
            *(_WINDOW, ITEM),
        ),
        (*EXAMPLE, 30, 0.7, 0.3),
        method="Rn = 10^(ESP/ASP)/10, from the peaks and troughs that the curve crosses.",
        returns="fit",
    ),
    Function(
        "LBSPR_FM",
        'F/M from one length sample, by LBSPR. With lengths at maturity, item "spr" is the spawning potential ratio.',
        "Hordyk, Ono, Prince & Walters (2016)",
        later("estimators.lbspr", "lbspr"),
        (
            *(LENGTHS, CATCH, LINF),
            Argument("MK", "M/K; about 1.5 in many fishes.", limit=POSITIVE),
            Argument("cv", "The coefficient of variation of L∞ among fish.").optional(0.1),
            Argument("L50", "The length at which half are mature.", measure="length").optional(),
            Argument("L95", "The length at which 95% are mature.", measure="length").optional(),
            ITEM,
        ),
        (*EXAMPLE_LENGTHS, 42, 1.5, 0.1, 22, 26),
        method="A steady stock of 13 growth types and a logistic gear, fitted by multinomial likelihood. The "
        '"spr" is the R package\'s, which starts fishing one class late and so runs high; "spr_exact" does not.',
        returns="fit",
    ),
    Function(
        "GROWTH_PHI",
        "The growth performance φ′, which is alike among stocks of a species.",
        "Pauly & Munro (1984)",
        growth.performance,
        (
            L._replace(
                name="Linf",
                cautions=tuple(
                    each._replace(names=tuple(n.replace("L", "Linf") for n in each.names)) for each in L.cautions
                ),
            ),
            K,
        ),
        (30, 0.7),
        equation("LOG10(K)+2*LOG10(Linf)"),
    ),
)
