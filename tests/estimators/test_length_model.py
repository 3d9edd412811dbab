"""The length model, against simulated stocks with a known truth and against other people's samples."""

import itertools
import math

import numpy as np
import pytest

from tests.evidence import calibration, simulation
from tests.evidence import monthly_samples as monthly
from tests.evidence.length_model import dated_set, limits
from tests.shared import PAPERS, rows
from xlmort import analyse, call
from xlmort.estimators.dated_samples import dated
from xlmort.estimators.length_model import Known, beforehand, fishing, fit_samples, length_model, populations, search
from xlmort.estimators.length_model.samples import prepare
from xlmort.estimators.recommended import CALIBRATIONS

MEDIUM = monthly.sample(monthly.MEDIUM, np.random.default_rng(3))
STEADY = simulation.sample_lengths(np.random.default_rng(3), 1.4, 3000)
SYNTHETIC = {"synLFQ4.csv": 0.5, "synLFQ5.csv": 0.5, "synLFQ7.csv": 0.2}


def holds(fit, name, truth):
    return limits(fit, name)[1] <= truth <= limits(fit, name)[2]


def width(fit, name):
    return math.log(limits(fit, name)[2] / limits(fit, name)[1])


def as_rows(lengths, counts, times, heading="Length (cm)"):
    dates = [f"{int(time)}-{int(time % 1 * 12) + 1:02}-15" for time in times]
    return [[heading, *dates], *np.column_stack([lengths, counts]).tolist()]


@pytest.mark.parametrize("name", monthly.PULSED)
def test_pulsed_stocks(name):
    stock = monthly.PULSED[name]
    fit = length_model(*monthly.sample(stock, np.random.default_rng(5)), unit="cm")
    assert all(holds(fit, each, getattr(stock, each)) for each in ("linf", "k", "z"))
    assert fit["k"] == pytest.approx(stock.k, rel=0.2)
    assert fit["pulses"] == len(stock.pulses)
    assert width(fit, "k") < 1


def test_with_no_pulses_k_is_wide_and_says_what_it_rests_on():
    stock = monthly.MEDIUM._replace(pulses=(), year_class_sd=0)
    fit = length_model(*monthly.sample(stock, np.random.default_rng(5)), unit="cm")
    assert fit.words["support"] != "clear"
    assert holds(fit, "k", stock.k)
    assert width(fit, "k") > 2
    assert "other species" in " ".join(fit.warnings)


def test_dates_in_another_order_lose_the_support():
    lengths, counts, times = MEDIUM
    assert length_model(lengths, counts, np.random.default_rng(0).permutation(times)).words["support"] != "clear"


@pytest.mark.parametrize("name", [*SYNTHETIC, "c_citharus_2.dat", "simulated_seasonal.csv", "simulated_slow.csv"])
def test_odd_and_even_samples_agree(name):
    lengths, counts, times, unit = dated_set(name)
    odd, even = (length_model(lengths, counts[:, i::2], times[i::2], unit=unit) for i in (0, 1))
    for item in ("linf", "k", "z"):
        assert max(limits(each, item)[1] for each in (odd, even)) < min(limits(each, item)[2] for each in (odd, even))
    if name in SYNTHETIC:
        assert length_model(lengths, counts, times, unit=unit)["k"] == pytest.approx(SYNTHETIC[name], rel=0.15)


@pytest.mark.parametrize("pulses", [0, 2])
def test_the_slopes_are_those_of_the_shares(pulses):
    samples = prepare(dated(*MEDIUM, plus_group=True), None, True)
    population = populations.pulsed(samples, 2, 0.7, 0.3) if pulses else populations.standing(samples, 0.7)
    x = np.random.default_rng(1).normal(0, 0.1, population.size)
    x[: beforehand.SHARED] += beforehand.prior(samples, Known()).mean
    for slope, place in zip(population.predict(x).slopes()[0], population.places[0], strict=True):
        up, down = (np.log(population.predict(x + h * np.eye(x.size)[place]).shares[0]) for h in (1e-6, -1e-6))
        assert slope == pytest.approx((up - down) / 2e-6, abs=1e-5)


def test_the_unit_and_the_order_change_nothing():
    lengths, counts, times = MEDIUM
    cm, mm = (
        length_model(*MEDIUM, unit="cm"),
        length_model(10 * lengths[::-1], counts[::-1, ::-1], times[::-1], unit="mm"),
    )
    assert [mm["z"], mm["upper"], mm["linf"] / 10] == pytest.approx([cm["z"], cm["upper"], cm["linf"]], rel=1e-4)


def test_undated_lengths_give_z_only_with_k_or_phi():
    alone = length_model(*STEADY)
    assert holds(alone, "zk", 1.4 / 0.45)
    assert holds(alone, "linf", 42)
    assert "Z/K but not Z" in call("LENGTH_MODEL_Z", *STEADY).reason
    with_k, with_phi = length_model(*STEADY, k=0.45), length_model(*STEADY, unit="cm", phi=math.log10(0.45 * 42**2))
    assert holds(with_k, "z", 1.4)
    assert holds(with_phi, "k", 0.45)
    assert with_k["k"] == 0.45


def test_a_stated_error_in_k_adds_to_that_of_z():
    exact, unsure = (length_model(*STEADY, None, 42, 0.45, k_se=se) for se in (0, 0.09))
    assert width(unsure, "z") == pytest.approx(math.hypot(width(exact, "z"), 2 * 1.96 * 0.2), rel=0.05)
    assert width(length_model(*STEADY, None, 42, 0.45, linf_se=4), "z") > 1.1 * width(exact, "z")


@pytest.mark.parametrize("fault", ["Table cut short", "Unmarked plus group"])
def test_a_table_that_ends_early(fault):
    lengths, catch = simulation.sample_lengths(np.random.default_rng(4), 1.0, 5000)
    kept = np.append(catch[:29], catch[29:].sum() if "plus" in fault else catch[29])
    fit = length_model(lengths[:30], kept, None, 42, 0.45)
    assert fit.value == pytest.approx(1.0, rel=0.2)
    assert [each.kind for each in fit.warnings] == list(simulation.FAULTS[fault][1])
    assert "guess" in " ".join(length_model(lengths[:30], kept).warnings)


def test_a_typo_is_named_and_does_not_steer():
    lengths, catch = STEADY
    fit = length_model([*lengths, 239.5], [*catch, 1])
    assert fit["linf"] == pytest.approx(length_model(*STEADY)["linf"])
    assert "239.5" in fit.warnings[0]


def test_a_bound_is_a_warning():
    assert "at a bound" in [each.kind for each in length_model(*MEDIUM, linf=18, k=0.7).warnings]


def test_z_and_m_share_the_error_of_k():
    model = fit_samples(dated(*STEADY, None), Known(42, 0.45, 1, k_se=0.2))
    as_k = CALIBRATIONS[2]._replace(powers={"k": 1}, log_sd=0)
    together, apart = fishing(model, 0.3, as_k), fishing(model, 0.3, None)
    without = fishing(fit_samples(dated(*STEADY, None), Known(42, 0.45, 1)), 0.3, None)
    assert together["e_lower"] == pytest.approx(without["e_lower"], abs=1e-6)
    assert apart["e_lower"] < together["e_lower"] - 0.1


def test_several_items_are_one_fit(monkeypatch):
    runs, optima = [], search.optima
    monkeypatch.setattr(search, "optima", lambda *arguments: runs.append(1) or optima(*arguments))
    lengths, counts, times = (each.tolist() for each in MEDIUM)
    found = [call("LENGTH_MODEL_Z", lengths, counts, times, 30.5, None, item) for item in ("k", "k_upper", "support")]
    assert found[0] < found[1]
    assert (found[2], len(runs)) == ("clear", 1)


@pytest.mark.parametrize(
    ("dates", "code", "words"),
    [
        (list(range(1, 13)), "#VALUE!", "look like months"),
        ([45000.0] * 11, "#VALUE!", "needs its date"),
        ([45000.0] * 11 + [None], "#N/A", "sample 12"),
        (["3/4/2021"] * 12, "#VALUE!", "is text"),
        ([45000.0] * 11 + [2021.5], "#NUM!", "all dates"),
    ],
)
def test_bad_dates(dates, code, words):
    error = call("LENGTH_MODEL_Z", MEDIUM[0].tolist(), MEDIUM[1].tolist(), dates)
    assert error.code == code
    assert words in error.reason


def test_a_range_with_its_headings_and_an_empty_month():
    table = [[*row[:3], None, *row[3:]] for row in as_rows(*MEDIUM)]
    k = call(
        "LENGTH_MODEL_Z", [row[0] for row in table], [row[1:] for row in table], [table[0][1:]], None, None, "k", "cm"
    )
    assert k == pytest.approx(analyse(as_rows(*MEDIUM)).groups[0].summary["K"]["value"])


def test_what_fill_gives_for_what_the_user_has():
    table, said = as_rows(*MEDIUM), []
    pooled = [["Length (cm)", "n"], *([row[0], sum(row[1:])] for row in table[1:])]
    cases = [
        (table, {}, {"Z", "M", "F", "E", "Linf", "K", "ZK"}),
        (table, {"linf": 30, "k": 0.7}, {"Z", "M", "F", "E"}),
        (pooled, {}, {"E", "FM", "Linf", "ZK"}),
        (pooled, {"k": 0.7}, {"Z", "M", "F", "E", "Linf", "ZK"}),
        (pooled, {"phi": 2.8}, {"Z", "M", "F", "E", "Linf", "K", "ZK"}),
    ]
    for source, flags, symbols in cases:
        summary = analyse(source, **flags).groups[0].summary
        assert summary.keys() == symbols
        assert all(each["lower"] <= (each["value"] or 0) <= each["upper"] for each in summary.values())
        assert "Z" not in summary or summary["Z"]["lower"] < monthly.MEDIUM.z < summary["Z"]["upper"]
    assert analyse(table, linf=31, progress=said.append).groups[0].support == "clear"
    assert any("length model" in text for text in said)


def test_phi_without_a_unit_is_set_aside_and_the_rest_is_fitted():
    table = [["Length", "n"], *([row[0], sum(row[1:])] for row in as_rows(*MEDIUM)[1:])]
    result = analyse(table, phi=2.8)
    assert result.groups[0].summary.keys() == {"E", "FM", "Linf", "ZK"}
    assert any(each.kind == "phi" and "--unit" in each for each in result.warnings)
    assert "Z" in analyse(table, phi=2.8, unit="cm").groups[0].summary


def test_fish_with_no_date_are_not_dropped_silently():
    lengths, counts, _ = MEDIUM
    table = [["Date", "Length (cm)", "n"]]
    for (row, column), count in np.ndenumerate(counts):
        table += [[f"2023-{column + 1:02}-15" if column else None, lengths[row], count]] * bool(count)
    (warning,) = [each for each in analyse(table).warnings if each.kind == "undated"]
    assert warning.startswith(f"{100 * counts[:, 0].sum() / counts.sum():.2g}%")


def test_what_is_known_beforehand_is_from_the_stocks():
    stocks = calibration.load()
    k, linf, ratio = np.log([stocks["k"], stocks["linf"], stocks["m"] / stocks["k"]])
    power, at_one = np.polyfit(linf, k, 1)
    found = at_one, power, np.std(k - power * linf), math.exp(k.mean()), k.std(), math.exp(ratio.mean()), ratio.std()
    names = "K_AT_1_CM", "K_POWER", "K_SD", "ANY_K", "ANY_K_SD", "MK", "MK_SD"
    assert [getattr(beforehand, name) for name in names] == pytest.approx(found, abs=0.01)


def test_the_error_of_phi_is_from_djabalis_stocks():
    differences = [
        math.log(10)
        * (call("GROWTH_PHI", a["linf_cm"], a["k_per_year"]) - call("GROWTH_PHI", b["linf_cm"], b["k_per_year"]))
        for a, b in itertools.combinations(rows(PAPERS / "djabali-56-stocks.csv"), 2)
        if a["species"] == b["species"] and a["source"] != b["source"]
    ]
    assert np.sqrt(np.mean(np.square(differences))) == pytest.approx(beforehand.PHI_SD, abs=0.005)
