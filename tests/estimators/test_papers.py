"""The figures of Djabali, Srinath, Xiao and the course notes."""

import math

import numpy as np
import pytest

from tests.shared import PAPERS, column, rows
from xlmort.estimators import age_composition, growth, m_growth, m_longevity, m_maturity, rates, regional, xiao

STOCKS = rows(PAPERS / "djabali-56-stocks.csv")
LINF, WINF, K, TEMP, M = (column(STOCKS, n) for n in ("linf_cm", "winf_g", "k_per_year", "temp_c", "m_per_year"))


def test_djabali_needs_the_minus_sign():
    ours = m_growth.djabali(LINF, K, TEMP)
    assert np.median(ours / M) == pytest.approx(0.98, abs=0.005)
    assert np.median(ours * TEMP ** (2 * 0.583) / M) == pytest.approx(24.7, abs=0.05)
    assert np.median(m_growth.djabali_weight(WINF, K, TEMP) / M) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("size", "coefficients", "f", "r2"),
    [
        (LINF, [0.72326, -0.11485, 0.52441, -0.56867], 37.24, 0.682),
        (WINF, [0.55817, -0.02152, 0.56710, -0.51447], 36.17, 0.676),
    ],
)
def test_djabali_refit(size, coefficients, f, r2):
    fit = regional.fit_equation(M, np.column_stack([size, K, TEMP]))
    assert [fit[name] for name in ("a", "b1", "b2", "b3")] == pytest.approx(coefficients, abs=5e-6)
    assert (round(fit["f"], 2), round(fit["r2"], 3)) == (f, r2)
    assert math.sqrt(fit["r2"]) == pytest.approx(0.82, abs=0.007)


def test_djabali_residuals():
    fit = regional.fit_equation(M, np.column_stack([LINF, K, TEMP]))
    assert round(fit["dw"], 3) == 1.489
    assert np.histogram(fit.steps["residual"], np.linspace(-0.35, 0.25, 7))[0].tolist() == [3, 3, 10, 21, 13, 6]


def test_djabali_without_temperature():
    fit = regional.fit_equation(M, np.column_stack([LINF, K]))
    assert [fit["a"], fit["b1"], fit["b2"]] == pytest.approx([0.02715, -0.11652, 0.50982], abs=5e-6)
    assert m_growth.djabali(LINF, K) == pytest.approx(fit.steps["fitted M"], rel=0.005)


def test_djabali_rule_and_stock_37():
    rule = m_growth.m_over_k_rule(M, K, "djabali")
    assert np.count_nonzero(rule == "within") == 37
    assert (np.flatnonzero(m_growth.m_over_k(M, K) < 1) + 1).tolist() == [2, 3, 24, 26, 32, 38, 46, 48]
    assert WINF[36] == WINF[37]
    assert column(STOCKS, "a_times_1000")[36] / 1000 * LINF[36] ** 3 == pytest.approx(149.7, abs=0.05)


def test_srinath_forms_at_unit_values():
    assert [m_growth.srinath(1, form, 1) for form in range(1, 6)] == pytest.approx([2.333, 2.165, 2.0748, 1.9368, 1.68])
    assert m_growth.srinath(math.e, 1, math.e) == pytest.approx(2.333 * math.exp(0.758 - 0.0225))
    assert round(m_growth.srinath(1, 6), 3) == 1.535
    assert round(m_longevity.alagaraja(growth.longevity(1)), 3) == 1.537
    with pytest.raises(ValueError, match="resulting M"):
        m_growth.srinath(0.05, 3, 300)
    with pytest.raises(ValueError, match="needs L∞"):
        m_growth.srinath(1, 1)


def test_xiao_fitted_groups_and_f_test():
    assert (m_longevity.xiao_tmax(1), m_growth.xiao(1), m_growth.xiao(1, "invertebrate")) == (4.7725, 1.2718, 2.4825)
    assert round(regional.extra_sum_of_squares_p(0.0018290, 18, 0.0017325, 17), 3) == 0.344


@pytest.mark.parametrize(
    ("curve", "length_after"),
    [
        ("bertalanffy", lambda decay: 50 - (50 - 8) * decay),
        ("logistic", lambda decay: 8 * 50 / (8 + (50 - 8) * decay)),
        ("gompertz", lambda decay: 50 * (8 / 50) ** decay),
    ],
)
def test_xiao_z_is_one_over_the_characteristic_age(curve, length_after):
    length = length_after(math.exp(-0.3 * (2.5 - 0.5)))
    assert xiao.length_based(length, 50, 0.3, 8, 0.5, curve) == pytest.approx(1 / 2.5)
    assert xiao.mass_based(-2 + 0.01 * length**3.1, 0.01, 3.1, 50, 0.3, 8, 0.5, curve, -2) == pytest.approx(1 / 2.5)


def test_xiao_age_models():
    assert xiao.age_based(8, 5, 2) == 0.5
    assert xiao.age_based_second_order(12, 2, 1, -3) == 0.5  # 2/(−3 + √49)


def test_course_notes():
    assert round(rates.z_from_survival(17 / 24), 3) == 0.345
    assert rates.survivors(1000, math.log(2), 3) == pytest.approx(125)
    assert rates.annual_mortality(math.log(4)) == pytest.approx(0.75)
    assert age_composition.cushing(400, 100, 2, 4) == pytest.approx(math.log(2))
    assert age_composition.paloheimo(9, 3) == pytest.approx(math.log(3))
    assert (rates.fishing_mortality(2, 0.5), rates.exploitation_rate(2, 0.5)) == (1.5, 0.75)
    assert m_growth.m_over_k_rule([1.49, 1.5, 2.5, 2.51], 1).tolist() == ["below", "within", "within", "above"]
    assert m_maturity.rikhter_efanov(23.8) > 0
    with pytest.raises(ValueError, match="resulting M"):
        m_maturity.rikhter_efanov(23.9)
