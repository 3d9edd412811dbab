"""Every case of FSA, TropFishR, fishmethods and the Natural Mortality Tool, through the worksheet functions.

Each adapter returns our value for every field of a case. A field that it lacks fails, unless LEFT_OUT has the reason.
"""

import numpy as np
import pytest

from tests.shared import column, rows, shared, shared_json
from xlmort import CellError, call
from xlmort.estimators.length_curves import length_catch_curve

CASES = shared_json("reference/peers/cases.json", [{"id": "absent"}])
LEFT_OUT = {
    ("M_fsa", "PetersonWroblewski"): "FSA puts in wet W∞ where the equation takes dry weight; no corrected value",
}
YIELD_GRID_FIELDS = ("Fmax", "F05", "E01", "Emax", "E05")


def fit(name, *args):
    found = call(name, *args, "all")
    assert not isinstance(found, CellError), found
    return dict(found)


def steps(name, *args):
    headings, *table = call(name, *args, "steps")
    return {heading: [row[i] for row in table] for i, heading in enumerate(headings)}


def natural_mortality(i, _):
    tmax, linf, k, temp, t50, winf = (i[name] for name in ("tmax", "Linf", "K", "temp", "t50", "Winf"))
    t0, b, dry, gsi = i.get("t0"), i.get("b"), i.get("Wdry"), i.get("GSI")
    calls = {
        "HoenigNLS Then_tmax Then_nls": ("THEN_M", tmax),
        "HoenigLM Then_lm": ("THEN_M", tmax, "loglinear"),
        "tmax1": ("THEN_M", tmax, "inverse"),
        "HoenigO Hoenig_joint": ("HOENIG_M", tmax, "all"),
        "HoenigOF Hoenig_fish": ("HOENIG_M", tmax),
        "HoenigOM": ("HOENIG_M", tmax, "mollusc"),
        "HoenigOC": ("HOENIG_M", tmax, "cetacean"),
        "HoenigO2": ("HOENIG_M", tmax, "all", "geometric"),
        "HoenigO2F": ("HOENIG_M", tmax, "fish", "geometric"),
        "HoenigO2M": ("HOENIG_M", tmax, "mollusc", "geometric"),
        "HoenigO2C": ("HOENIG_M", tmax, "cetacean", "geometric"),
        "HewittHoenig": ("HEWITT_HOENIG_M", tmax),
        "Hamel_Amax": ("HAMEL_COPE_M", tmax),
        "Hamel_K": ("HAMEL_COPE_K_M", k),
        "QuinnDeriso": ("ALAGARAJA_M", tmax, i.get("proportion_surviving_to_tmax")),
        "PaulyLNoT Then_growth Then_VBGF": ("THEN_GROWTH_M", linf, k),
        "PaulyL Pauly_Linf Pauly_length Pauly_lt": ("PAULY_M", linf, k, temp),
        "PaulyW Pauly_Winf Pauly_weight Pauly_wt": ("PAULY_W_M", winf, k, temp),
        "Pauly_Linf_schooling": ("PAULY_M", linf, k, temp, True),
        "Pauly_Winf_schooling": ("PAULY_W_M", winf, k, temp, True),
        "K1": ("THEN_K_M", k),
        "K2": ("THEN_K_M", k, "intercept"),
        "JensenK1 Jensen_K1": ("JENSEN_M", k),
        "Jensen_K2": ("JENSEN_M", k, "fitted"),
        "JensenK2": ("JENSEN_M", k, "intercept"),
        "Jensen_Amat": ("JENSEN_MATURITY_M", t50),
        "Gislason": ("GISLASON_M", i["L"], linf, k),
        "Charnov": ("CHARNOV_M", i["L"], linf, k),
        "AlversonCarney": ("ALVERSON_CARNEY_M", tmax, k),
        "ZhangMegreyD ZM_AC_dem": ("ZHANG_MEGREY_M", tmax, k, t0, b, "demersal"),
        "ZhangMegreyP ZM_AC_pel": ("ZHANG_MEGREY_M", tmax, k, t0, b, "pelagic"),
        "RikhterEfanov1 RikhterEfanov Ri_Ef_Amat": ("RIKHTER_EFANOV_M", t50),
        "RikhterEfanov2": ("RIKHTER_EFANOV_GROWTH_M", t50, k, t0, b),
        "Roff": ("ROFF_M", t50, k),
        "ChenWatanabe": ("CHEN_WATANABE_MEAN_M", 1, tmax, k, t0),
        "Chen-Wat": ("CHEN_WATANABE_M", i.get("age"), k, t0),
        "PetersonWroblewski PnW": ("PETERSON_WROBLEWSKI_M", dry),
        "Lorenzen": ("LORENZEN_M", i.get("Wwet")),
        "McC&Gil": ("MCCOY_GILLOOLY_M", dry, temp),
        "GundersonDygert": ("GUNDERSON_DYGERT_M", gsi),
        "GSI": ("GUNDERSON_M", gsi, 2015),
        "Brey": ("BREY_M", tmax, i.get("body_kJ"), temp),
    }
    return {field: call(*args) for fields, args in calls.items() for field in fields.split()}


def inverse_variance(i, _):
    ours = fit("INVERSE_VARIANCE_M", i["medians"], i["log_sd"])
    return ours | {"median": ours["m"]}


def z_fields(ours):
    return ours | {"Z": ours["z"], "Z_se": ours["se"], "Z_ci95": [ours["lower"], ours["upper"]]}


def by_age(i, data):
    return data["age"], data["catch"], i["first_age"], i.get("last_age")


def by_length(i, data):
    return data["length_mid"], data["catch"], i["Linf"], i["K"], i["first_length_mid"], i.get("last_length_mid")


def catch_curve_fsa(i, data):
    ours = z_fields(fit("CATCH_CURVE_Z", *by_age(i, data), "weighted" if i["weighted"] else None))
    annual = [100 * call("ANNUAL_MORTALITY_A", ours[name]) for name in ("z", "lower", "upper")]
    return ours | {"A_percent": annual[0], "A_percent_ci95": annual[1:]}


def chapman_robson_fsa(i, data):
    original, corrected = (fit("CHAPMAN_ROBSON_Z", *by_age(i, data), method) for method in ("original", "corrected"))
    # FSA's middle variant is the corrected one before its error is scaled by the dispersion.
    z, se = corrected["z"], corrected["se_unscaled"]
    return {
        "n": original["n"],
        "T": original["t"],
        "S_percent": 100 * original["s"],
        "S_percent_se": 100 * original["s_se"],
        "original": z_fields(original),
        "Hoenigetal": {"Z": z, "Z_se": se, "Z_ci95": [z - 1.959963984540054 * se, z + 1.959963984540054 * se]},
        "Smithetal": z_fields(corrected),
    }


def agesurv(i, data):
    def with_survival(name, *method):
        *table, last = by_age(i, data)
        # The peer's Poisson curve counts the empty ages past its last, as ours does where no last age is given.
        ours = z_fields(fit(name, *table, None if method == ("poisson",) else last, *method))
        s = ours.get("s", call("SURVIVAL_S", ours["z"]))
        return ours | {"S": s, "S_se": ours.get("s_se", s * ours["se"])}

    original = with_survival("CHAPMAN_ROBSON_Z", "original")
    return {
        "regression": with_survival("CATCH_CURVE_Z", "regression"),
        "weighted_regression": with_survival("CATCH_CURVE_Z", "weighted"),
        "poisson_glm": with_survival("CATCH_CURVE_Z", "poisson"),
        "heincke": with_survival("HEINCKE_Z"),
        # The peers disagree on this error. Our "se" is FSA's.
        "chapman_robson": original | {"Z_se": original["se_large_sample"]},
        "chapman_robson_bias_corrected": with_survival("CHAPMAN_ROBSON_Z", "corrected"),
    }


def length_converted(i, data):
    ours = z_fields(fit("LENGTH_CATCH_CURVE_Z", *by_length(i, data), None))
    dated = length_catch_curve(*by_length(i, data), t0=i["t0"])  # t0 moves only the ages and the intercept
    inside = (dated.steps["length"] >= i["first_length_mid"]) & (dated.steps["length"] <= i["last_length_mid"])
    ours["intercept"] = dated["intercept"]
    ours["age_at_midpoint"] = list(dated.steps["age"][inside])
    ours["ln_catch_over_dt"] = [None if np.isnan(y) else y for y in dated.steps["ln(catch/Δt)"][inside]]
    if i["selection_ogive"]:
        ogive = fit("SELECTION_L50", *by_length(i, data), i["t0"])
        ours |= {name.replace("l", "L"): ogive[name] for name in ("l50", "l75", "l95", "t50", "t75", "t95")}
    return ours


def one_year(i, data):
    ours = z_fields(fit("CATCH_CURVE_Z", *by_age(i, data), None))
    return ours | {"intercept": ours["intercept"] + ours["z"] / 2}  # the peer plots each age half a year later


def beverton_holt_length(i, data):
    ours = fit("BEVERTON_HOLT_TABLE_Z", *by_length(i, data)[:-1])
    assert call("BEVERTON_HOLT_Z", i["Linf"], i["K"], ours["mean"], ours["lprime"]) == ours["z"]
    return {"Z": ours["z"], "mean_length": ours["mean"], "L_prime": ours["lprime"]}


def beverton_holt_age(i, data):
    ours = fit("MEAN_AGE_TABLE_Z", *by_age(i, data)[:-1])
    return {"Z": ours["z"], "mean_age": ours["mean"], "t_prime": ours["tprime"]}


def powell_wetherall(i, data):
    ours = fit("POWELL_WETHERALL_ZK", data["length_mid"], data["catch"], i["first_length_mid"], i["last_length_mid"])
    return {
        **{"Linf": ours["linf"], "Linf_se": ours["linf_se"], "Linf_ci95": [ours["linf_lower"], ours["linf_upper"]]},
        **{"Z_over_K": ours["zk"], "Z_over_K_se": ours["se"], "Z_over_K_ci95": [ours["lower"], ours["upper"]]},
    }


def cpue(i, data):
    table = call("CPUE_Z", *by_age(i, data), "steps")[1:]
    return {
        "pairs": [{"from_age": a, "to_age": b, "Z": z} for a, b, z, status in table if status == "used"],
        "Z_heincke": call("HEINCKE_Z", *by_age(i, data)),
        "Z_robson_chapman": call("CHAPMAN_ROBSON_Z", *by_age(i, data)),
    }


def mean_length(i, data):
    lengths = np.array(data.get("length") or np.repeat(data["length_mid"], np.array(data["catch"], dtype=int)))
    growth = i["Linf"], i["K"], i["Lc"]
    plain = fit("MEAN_LENGTH_Z", lengths[lengths <= i.get("La", np.inf)], *growth, None)
    truncated = fit("MEAN_LENGTH_Z", lengths, *growth, i.get("La"))
    return {
        "n": truncated["n"],
        "mean_length": truncated["mean"],
        "Z_beverton_holt": plain["z"],
        "Z_ehrhardt_ault": truncated["z"],
        "bootstrap_se": {"Z_beverton_holt": plain["se"], "Z_ehrhardt_ault": truncated["se"]},
    }


def gedamke_hoenig(i, data):
    ours = fit(
        "GEDAMKE_HOENIG_Z", data["year"], data["mean_length"], data["n"], i["Linf"], i["K"], i["Lc"], i["changes"]
    )
    periods = range(1, i["changes"] + 2)
    return {
        **{f"Z{end}": [ours[f"z{p}{end}"] for p in periods] for end in ("", "_se")},
        **{f"change_year{end}": [ours[f"year{p}{end}"] for p in periods[:-1]] for end in ("", "_se")},
        **{"sigma": ours["sigma"], "AIC": ours["aic"]},
    }


def length_cohort(i, data, method):
    terminal = i["terminal_F_over_Z"], i["plus_group_length_mid"]
    table = steps("LENGTH_COHORT_F", *by_length(i, data)[:4], i["M"], *terminal, method, i["weight_a"], i["weight_b"])
    used = {name: np.array(values[: table["status"].count("used")]) for name, values in table.items()}
    return {
        **{"length_mid": used["length"], "F": used["F"], "N_at_lower_bound": used["number entering"]},
        **{"mean_N": used["mean number"], "mean_weight": used["mean weight"]},
        **{"mean_biomass_over_1000": used["mean biomass"] / 1000, "yield_over_1000": used["yield"] / 1000},
    }


def age_cohort(i, data, method):
    born = np.subtract(data["year"], data["age"]) == i["year_class"]
    ages, catch = np.array(data["age"])[born], np.array(data["catch"])[born]
    table = steps("AGE_COHORT_F", ages, catch, i["M"], i["terminal_F"], i["last_age"], method)
    return {"age": table["age"], "F": table["F"], "N_at_start": table["number entering"]}


def yield_per_recruit(i, _):
    m, k, t0 = i["M"], i["K"], i["t0"]
    winf = i.get("Winf") or i["a"] * i["Linf"] ** i["b"]
    tc, tr = (i.get(f"t{x}") or call("VON_BERTALANFFY_AGE", i[f"L{x}"], i["Linf"], k, t0) for x in "cr")
    quantities = {
        "yield_per_recruit": "yield",
        "biomass_per_recruit": "biomass",
        "relative_yield_per_recruit": "relative-yield",
        "relative_biomass_per_recruit": "relative-biomass",
        "mean_age_in_catch": "mean-age",
        "mean_weight_in_catch": "mean-weight",
    }
    ours = {
        field: [row[0] for row in call("BEVERTON_HOLT_YPR", i["F"], m, k, winf, tc, tr, t0, quantity)]
        for field, quantity in quantities.items()
    }
    f_max, f_05, f_01 = (call(f"BEVERTON_HOLT_{name}", m, k, tc, t0) for name in ("FMAX", "F05", "F01"))
    points = {"E01": call("BEVERTON_HOLT_F01", m, k, tc, t0, "e"), "Emax": f_max, "E05": f_05}
    rates = {name: call("EXPLOITATION_E", f + m, m) for name, f in points.items()}
    return ours | rates | {"tc": tc, "Fmax": f_max, "F05": f_05, "F01": f_01}


ADAPTERS = {
    **dict.fromkeys(["M_fsa", "M_tropfishr", "M_fishmethods", "M_nmt"], natural_mortality),
    "M_inverse_variance": inverse_variance,
    "catch_curve_fsa": catch_curve_fsa,
    "chapman_robson_fsa": chapman_robson_fsa,
    "agesurv_fishmethods": agesurv,
    "length_converted_catch_curve": length_converted,
    "cumulative_length_catch_curve": lambda i, d: z_fields(fit("LENGTH_CATCH_CURVE_Z", *by_length(i, d), "cumulative")),
    "age_catch_curve_one_year": one_year,
    "age_catch_curve_cumulative": lambda i, d: z_fields(fit("CATCH_CURVE_Z", *by_age(i, d), "cumulative")),
    "age_catch_curve_cohort": lambda i, d: z_fields(
        fit("COHORT_CATCH_CURVE_Z", d["year"], d["age"], d["catch"], i["year_class"], i["first_age"], i["last_age"])
    ),
    "beverton_holt_length": beverton_holt_length,
    "beverton_holt_age": beverton_holt_age,
    "powell_wetherall": powell_wetherall,
    "z_from_cpue": cpue,
    "mean_length_bheq": mean_length,
    "gedamke_hoenig": gedamke_hoenig,
    "jones_length_cohort": lambda i, d: length_cohort(i, d, "jones"),
    "length_vpa": lambda i, d: length_cohort(i, d, "vpa"),
    "pope_age_cohort": lambda i, d: age_cohort(i, d, "pope"),
    "age_vpa": lambda i, d: age_cohort(i, d, "vpa"),
    "yield_per_recruit": yield_per_recruit,
}


def flatten(value, path=()):
    if isinstance(value, dict):
        return {key: leaf for name, each in value.items() for key, leaf in flatten(each, (*path, name)).items()}
    if isinstance(value, list | np.ndarray):
        return flatten(dict(enumerate(value)), path)
    return {path: value}


def tolerance(case, field):
    if field == "bootstrap_se":
        return {"rel": 0.06}  # the peer's 3,000 resamples are good to about 5%
    if case["method"] == "yield_per_recruit" and field in YIELD_GRID_FIELDS:
        step = case["inputs"]["search_grid"]["step"]  # the peer gives a point of its grid, and we the exact one
        return {"abs": step if field[0] == "F" else step / case["inputs"]["M"] / 2}
    return {"rel": case.get("relative_tolerance_overrides", {}).get(field, case["relative_tolerance"])}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    folder = shared("reference/peers/data")
    table = [r for r in rows(folder / case["data"]) if all(r[k] == str(v) for k, v in case.get("select", {}).items())]
    numeric = table[0].keys() & {"age", "catch", "length_mid", "length", "year", "mean_length", "n"}
    ours = flatten(ADAPTERS[case["method"]](case["inputs"], {name: list(column(table, name)) for name in numeric}))

    expected = flatten(case["expected"] | {"bootstrap_se": case.get("bootstrap_se", {})})
    for deviation in case.get("peer_deviates", []):
        for field in deviation["fields"]:
            if (case["method"], field) in LEFT_OUT:
                del expected[field,]
            else:
                expected |= flatten(deviation["corrected"][field], tuple(field.split(".")))
    assert expected
    for path, value in expected.items():
        assert ours[path] == (None if value is None else pytest.approx(value, **tolerance(case, path[0]))), path
