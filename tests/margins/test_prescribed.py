"""A prescribed path gives back what was laid down."""

import numpy as np
from pytest import approx

from escompte.economy.curves import MATURITIES, discount_factors
from escompte.economy.prescribed import par_rates, prescribed, zero_curve
from escompte.projection.market import Market
from escompte.projection.runs import Run


def test_the_projection_sees_the_curves_and_returns_of_each_year():
    random = np.random.default_rng(3)
    curves = random.uniform(-0.005, 0.04, (7, 1)) + random.uniform(0, 0.004, (7, 1)) * np.log(MATURITIES)
    equity, property_ = random.uniform(-0.3, 0.3, (2, 6))
    path = prescribed(curves, equity, property_, longest_term=20)
    years = list(Market(np, path, path.block(0, 1), [Run(curves[0])], [20] * 7).years())
    prices = np.hstack([year.closing_prices for year in years]).T
    assert prices == approx((1 + curves[1:, :20]) ** -np.arange(1.0, 21))
    assert np.hstack([year.cash_rate for year in years]) == approx(curves[:-1, 0])
    assert np.hstack([year.closing_deflator for year in years]) == approx(1 / np.cumprod(1 + curves[:-1, 0]))
    assert np.hstack([year.equity_growth for year in years]) == approx(1 + equity)
    assert np.hstack([year.property_growth for year in years]) == approx(1 + property_)


def test_bonds_at_the_quoted_coupons_are_at_par():
    factors = discount_factors(zero_curve(par_rates({10: 0.03, 2: -0.002})))
    for term, coupon in {1: -0.002, 2: -0.002, 6: 0.014, 10: 0.03, 30: 0.03}.items():
        assert coupon * factors[1 : term + 1].sum() + factors[term] == approx(1)
