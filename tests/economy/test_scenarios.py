import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from hypothesis import given
from hypothesis import strategies as st

from escompte.economy import hull_white, scenarios
from escompte.economy.curves import discount_factors, interpolate
from escompte.economy.hull_white import Dynamics
from escompte.economy.sampling import normal_draws, standard_error, whitened, whitening
from escompte.projection.market import Market
from escompte.projection.runs import Run
from tests.economy import quantlib

DYNAMICS = Dynamics(0.05, 0.01, 0.2, 0.1, 0.3, -0.2, 0.5)
CURVE = interpolate(np.array([1.0, 10, 30]), np.array([-0.005, 0.002, 0.02]))


@pytest.fixture(scope="module")
def years():
    """The markets of 20,000 scenarios, as the projection sees them."""
    measured = scenarios.measure(scenarios.Generator(DYNAMICS, seed=7, count=20_000, years=12, longest_term=10))
    return list(Market(np, measured, measured.block(0, 20_000), [Run(CURVE)], [10] * 13).years())


def simulate(dynamics, seed, first, count, years):
    return hull_white.simulate(dynamics, normal_draws(seed, first, count, years))


@given(first=st.integers(0, 40), count=st.integers(1, 9), years=st.integers(1, 5))
def test_a_scenario_depends_on_its_number_not_on_its_block_or_horizon(first, count, years):
    whole = simulate(DYNAMICS, 3, 0, 50, 8)
    part = simulate(DYNAMICS, 3, first, count, years)
    assert np.array_equal(part.factors, whole.factors[: years + 1, :, first : first + count])
    assert np.array_equal(part.property, whole.property[: years + 1, first : first + count])


def test_draws_are_antithetic_standard_normal_and_follow_the_seed():
    draws = normal_draws(1, 0, 40_000, 2)
    assert np.array_equal(draws[..., 0::2], -draws[..., 1::2])
    assert np.cov(draws.reshape(8, -1)) == pytest.approx(np.eye(8), abs=0.035)
    assert (draws**4).mean() == pytest.approx(3, abs=0.1)
    assert not np.allclose(draws[..., :2], normal_draws(2, 0, 2, 2))


@pytest.mark.parametrize("a", [0.0, 1e-9, 0.05, 0.9])
def test_moments_match_the_closed_forms_even_without_mean_reversion(a):
    t, sigma = 20, 0.01
    found = hull_white.moments(Dynamics(a, sigma, 0, 0, 0, 0, 0), t)[t] / sigma**2
    if a < 1e-6:
        wanted = [t, t**2 / 2, t**3 / 3]
    else:
        b = (1 - np.exp(-a * t)) / a
        wanted = [(1 - np.exp(-2 * a * t)) / (2 * a), b**2 / 2, (t - b - a * b**2 / 2) / a**2]
    assert [found[0, 0], found[0, 1], found[1, 1]] == pytest.approx(wanted, rel=1e-7)


def test_martingale_tests_are_taken_before_rescaling():
    measured = scenarios.measure(scenarios.Generator(DYNAMICS, seed=1, count=4000, years=30, longest_term=10))
    assert set(measured.tests) == {"deflator", "bond", "equity", "property"}
    for test in measured.tests.values():
        assert 0.05 < test.worst_deviation < 3.5
    raw = simulate(DYNAMICS, 1, 0, 4000, 30).equity[30]
    assert measured.tests["equity"].mean[-1] == pytest.approx(raw.mean())
    assert measured.tests["equity"].standard_error[-1] == pytest.approx(standard_error(raw))


def test_rescaled_scenarios_price_every_bond_and_index_exactly(years):
    factors, equity = discount_factors(CURVE), 1.0
    for year in years:
        equity = equity * year.equity_growth
        prices = (year.closing_deflator * year.closing_prices).mean(axis=1)
        assert prices == pytest.approx(factors[year.number + 1 : year.number + 11], rel=1e-12)
        assert (year.closing_deflator * equity).mean() == pytest.approx(1, rel=1e-12)


def test_an_option_on_a_bond_has_quantlibs_price_under_negative_rates(years):
    year, strike = years[4], 0.9
    payoff = year.closing_deflator * np.maximum(year.closing_prices[9] - strike, 0)
    wanted = ql.HullWhite(quantlib.curve(CURVE), 0.05, 0.01).discountBondOption(ql.Option.Call, strike, 5, 15)
    assert payoff.mean() == pytest.approx(wanted, abs=3 * standard_error(payoff))


def test_the_correlations_asked_for_are_those_simulated():
    paths = simulate(DYNAMICS, 5, 0, 100_000, 1)
    found = np.corrcoef([paths.factors[1, 0], np.log(paths.equity[1]), np.log(paths.property[1])])
    assert found == pytest.approx(DYNAMICS.correlations(), abs=0.015)


def test_a_correlation_of_one_is_ordinary_input():
    paths = simulate(Dynamics(0.05, 0.01, 0.2, 0.2, 0, 0, 1), 1, 0, 10, 5)
    assert paths.equity == pytest.approx(paths.property)


def test_a_swaption_has_quantlibs_price(years):
    year, strike = years[4], 0.012
    swap = 1 - year.closing_prices[9] - strike * year.closing_prices.sum(axis=0)
    payoff = year.closing_deflator * np.maximum(swap, 0)
    wanted = quantlib.payer_swaption(CURVE, DYNAMICS, 5, 10, strike)
    assert payoff.mean() == pytest.approx(wanted, abs=3 * standard_error(payoff))


def test_an_equity_option_has_quantlibs_price_with_stochastic_rates(years):
    index = np.prod([year.equity_growth for year in years[:10]], axis=0)
    payoff = years[9].closing_deflator * np.maximum(1.1 - index, 0)
    assert payoff.mean() == pytest.approx(quantlib.put(CURVE, DYNAMICS, 10, 1.1), abs=3 * standard_error(payoff))


def test_whitened_draws_have_no_chance_correlation_and_stay_antithetic():
    draws = whitened(normal_draws(1, 0, 200, 5), whitening(1, 200, 5))
    assert np.cov(draws.reshape(20, -1), bias=True) == pytest.approx(np.eye(20), abs=1e-12)
    assert draws[..., 0::2] == pytest.approx(-draws[..., 1::2])


def test_a_rescaled_index_is_exact_for_who_rebalances_it_too(years):
    for year in years:
        assert (year.closing_deflator / year.opening_deflator * year.equity_growth).mean() == pytest.approx(
            1, abs=1e-12
        )
