import numpy as np
import pytest

from escompte.economy.curves import discount_factors, interpolate
from escompte.economy.smith_wilson import Instruments, extrapolate
from tests.studies import document, value

MATURITIES, RATES = np.array([1.0, 2, 5, 10, 20]), np.array([-0.006, -0.005, -0.002, 0.001, 0.006])


def forwards(curve):
    factors = discount_factors(curve)
    return factors[:-1] / factors[1:] - 1


def test_forward_rates_are_flat_between_quotes_and_beyond_the_last():
    curve = interpolate(MATURITIES, RATES)
    assert curve[[0, 1, 4, 9, 19]].tolist() == RATES.tolist()
    assert forwards(curve)[10:] == pytest.approx((1.006**20 / 1.001**10) ** 0.1 - 1)


def test_smith_wilson_keeps_the_quotes_and_just_reaches_the_ufr_at_sixty_years():
    curve = extrapolate(Instruments.zero_coupons(MATURITIES, RATES), 0.033, 20, None)
    assert curve[[0, 1, 4, 9, 19]] == pytest.approx(RATES, abs=1e-12)
    intensity = np.log1p(forwards(curve)[59:61]).mean()
    assert np.log(1.033) - intensity == pytest.approx(0.0001, rel=0.01)


def test_a_curve_flat_at_the_ufr_stays_flat():
    assert extrapolate(Instruments.zero_coupons(MATURITIES, np.full(5, 0.033)), 0.033, 20, 0.1) == pytest.approx(0.033)


def shocked(rate, **economy):
    return value(document(economy={"curve": rate, **economy}, entities={"vie": {}})).economy


def test_rate_shocks_follow_the_tables_of_articles_166_and_167():
    curves = shocked(0.04)
    assert [curves.curve_up[m - 1] for m in (1, 10, 20, 150)] == pytest.approx([0.068, 0.0568, 0.0504, 0.05])
    assert [curves.curve_down[m - 1] for m in (1, 10, 55, 150)] == pytest.approx([0.01, 0.0276, 0.0302, 0.032])


def test_negative_rates_rise_by_a_point_and_do_not_fall():
    curves = shocked(-0.004)
    assert curves.curve_up == pytest.approx([0.006] * 150)
    assert curves.curve_down == pytest.approx([-0.004] * 150)


def test_the_volatility_adjustment_is_not_shocked():
    curves = shocked(0.04, volatility_adjustment=0.002)
    assert (curves.curve[0], curves.curve_up[0], curves.curve_down[0]) == pytest.approx((0.042, 0.07, 0.012))


def test_a_curve_fitted_to_swaps_prices_them_at_par_after_the_credit_adjustment():
    swaps = {1: 0.021, 2: 0.023, 5: 0.026, 10: 0.029, 20: 0.032}
    curve = {"swaps": [{"maturity": m, "rate": rate} for m, rate in swaps.items()], "credit_adjustment": 0.001}
    basic = np.array(shocked(curve, extrapolation={"ufr": 0.033}).curve)
    factors = discount_factors(basic)
    assert [(1 - factors[m]) / factors[1 : m + 1].sum() + 0.001 for m in swaps] == pytest.approx(list(swaps.values()))
    adjusted = shocked(curve, extrapolation={"ufr": 0.033}, volatility_adjustment=0.002).curve
    assert adjusted[:20] - basic[:20] == pytest.approx(0.002) and 0 < adjusted[149] - basic[149] < 0.0005


def test_the_2027_curve_and_its_shocks_are_those_of_eiopas_worked_example():
    percents = (2.176, 2.2621, 2.3795, 2.48, 2.569, 2.651, 2.732, 2.8, 2.8631, 2.927, 2.979, 3.027, 3.0779)
    swaps = {**dict(enumerate(percents, start=1)), 15: 3.143, 20: 3.233, 25: 3.25, 30: 3.2431, 40: 3.206, 50: 3.131}
    curve = {"swaps": [{"maturity": m, "rate": rate / 100} for m, rate in swaps.items()], "credit_adjustment": 0.001}

    def revised(**economy):
        economy |= {"curve": curve, "extrapolation": {"ufr": 0.033}}
        return value(document(regime=2027, economy=economy, entities={"vie": {}})).economy

    basic, adjusted = revised(), revised(volatility_adjustment=0.0034)
    for found, printed in (
        (basic.curve, (2.076, 3.209, 3.287)),
        (basic.curve_up, (5.482, 4.891, 3.682)),
        (basic.curve_down, (-0.288, 1.105, 2.745)),
        (adjusted.curve, (2.423, 3.560, 3.340)),
    ):
        assert [100 * found[maturity - 1] for maturity in (1, 20, 150)] == pytest.approx(printed, abs=0.001)


def test_the_2027_volatility_adjustment_corrects_each_layer_of_the_spread():
    portfolio = {"other": {"weight": 0.5, "spread": 0.03, "long_term_average": 0.012}, "sensitivity_ratio": 0.8}
    study = document(regime=2027, economy={"curve": 0.02, "reference_portfolio": portfolio}, entities={"vie": {}})
    corrected = 0.03 - (0.5 * 0.012 + 0.4 * 0.012 + 0.3 * 0.006)
    assert value(study).economy.curve[0] == pytest.approx(0.02 + round(0.85 * 0.8 * 0.5 * corrected, 4))
