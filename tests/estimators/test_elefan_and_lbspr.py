"""ELEFAN against TropFishR, and LBSPR against its authors' package and against single fish."""

import json

import numpy as np
import pytest

from tests.shared import rows, shared
from xlmort import call
from xlmort.estimators.dated_samples import dated
from xlmort.estimators.elefan import Scored, elefan, elefan_score, restructure
from xlmort.estimators.lbspr import lbspr

SETS = "alba", "synLFQ4", "synLFQ5", "synLFQ7", "simulated_medium", "simulated_seasonal", "simulated_slow"


def peer():
    return json.loads(shared("reference/lengths/peer_cases.json").read_text(encoding="utf-8"))


def samples(case):
    table = rows(shared(f"reference/lengths/{case['file']}"))
    body = np.array([list(row.values()) for row in table], dtype=float)
    return body[:, 0], body[:, 1:], list(table[0])[1:]


@pytest.mark.parametrize("name", SETS)
def test_elefans_scores_are_the_peers(name):
    case = peer()["sets"][name]
    table = samples(case)
    for each in (each for each in case["restructured"] if not each["addl_sqrt"]):
        scores = [restructure(sample, each["MA"]) for sample in table[1].T]
        assert np.array(scores) == pytest.approx(np.array(each["scores_by_sample"]), abs=1e-9)
        for curve in each["curves"]:
            fit = elefan_score(*table, *curve["par"].values(), each["MA"])
            assert fit["asp"] == pytest.approx(each["ASP"], abs=1e-9)
            if each["first_cell_is_peak"]:  # the peer then stops counting troughs
                assert fit["esp"] < curve["ESP"]
            else:
                assert (fit["esp"], fit.value) == pytest.approx((curve["ESP"], curve["Rn"]), abs=1e-9)


@pytest.mark.parametrize("name", ["alba", "simulated_medium", "simulated_seasonal"])
def test_elefans_search_is_no_worse_than_the_peers_whole_grid(name):
    case = peer()["sets"][name]
    grid, table = case["exhaustive_grid"], samples(case)
    scored = Scored.of(dated(*table), grid["MA"])
    sums = [
        scored.explained(grid["Linf"], k, anchor, grid["C"], grid["ts"])
        for anchor in grid["t_anchor"]
        for k in grid["K"]
    ]
    assert np.ravel(sums) == pytest.approx(grid["ESP"], abs=1e-9)
    plain, seasonal = elefan(*table), elefan(*table, seasonal=True)
    assert seasonal["esp"] >= max(plain["esp"], grid["best"]["ESP"])
    curve = [seasonal[item] for item in ("linf", "k", "anchor", "c", "ts")]
    assert elefan_score(*table, *curve).value == pytest.approx(seasonal["rn"])
    assert "weak" in plain.warnings[0]


def test_the_k_scan_is_the_best_of_the_response_surface():
    table = [each if isinstance(each, list) else each.tolist() for each in samples(peer()["sets"]["alba"])]
    scan, surface = (call("ELEFAN_K", *table, None, None, None, item) for item in ("k_scan", "surface"))
    assert [row[:2] for row in scan[1:]] == [[row[0], max(row[1:])] for row in surface[1:]]


@pytest.mark.parametrize("number", range(6))
def test_lbspr_is_the_peers(number):
    case = peer()["lbspr"]["cases"][number]
    fit = lbspr(*(case["inputs"][name] for name in ("midpoints", "counts", "Linf", "MK", "CVLinf", "Lmat50", "Lmat95")))
    assert (fit.value, fit["spr"], fit["sl50"]) == pytest.approx((case["FM"], case["SPR"], case["SL50"]), rel=0.01)
    assert fit["se"] ** 2 == pytest.approx(case["variances"]["FM"], rel=0.1)


def test_the_exact_spr_is_that_of_fish_followed_through_life():
    def ogive(length, half, most):
        return 1 / (1 + np.exp(-np.log(19) * (length - half) / (most - half)))

    deviates = np.linspace(-2, 2, 41)[:, None]
    linf, time = 100 + 10 * deviates, np.arange(0.001, 12, 0.002)
    length, recruits = linf * (1 - np.exp(-time)), np.exp(-(deviates**2) / 2)
    unfished, fished = (recruits * np.exp(-0.003 * (1 + f * ogive(length, 50, 65)).cumsum(axis=1)) for f in (0, 1))
    eggs = ogive(length, 0.66 * linf, 0.7 * linf) * length**3
    catch = np.bincount((length // 5).astype(int).ravel(), (fished * ogive(length, 50, 65)).ravel())
    fit = lbspr(2.5 + 5 * np.arange(catch.size), catch, 100, 1.5, 0.1, 66, 70)
    truth = (fished * eggs).sum() / (unfished * eggs).sum()
    assert (fit.value, fit["spr_exact"]) == pytest.approx((1, truth), rel=0.04)
    assert fit["spr"] > 1.1 * truth
