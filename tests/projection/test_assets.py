"""Book values, on funds that pass all their yield to one saver, whose maturity then shows it."""

import numpy as np
import pytest
from pytest import approx

from escompte.projection.holdings import pool
from tests.studies import fund_of, load, one_fund

SAVER = [{"euro": 1000, "profit_share": 1, "guaranteed_rate": -0.05, "term": 1}]


def zero_coupon(book_yield, maturity=5):
    nominal = 1000 * (1 + book_yield) ** maturity
    market = nominal / 1.02**maturity
    return {"class": "bond", "nominal": nominal, "maturity": maturity, "book_value": 1000, "market_value": market}


def first_year(assets, **fund):
    return fund_of(one_fund(SAVER, assets=assets, **fund)).flows.maturities[0]


@pytest.mark.parametrize("book_yield", [0.05, -0.004])
def test_a_bond_earns_the_yield_of_its_book_value_not_the_markets(book_yield):
    assert first_year([zero_coupon(book_yield)]) == approx(1000 * (1 + book_yield))


def test_a_gain_on_bonds_goes_to_the_capitalisation_reserve_not_to_savers():
    assert first_year([zero_coupon(0.05)], target_mix={"cash": 1}) == approx(1020)


def test_a_loss_on_bonds_is_income_as_far_as_the_reserve_cannot_cover_it():
    bond = zero_coupon(0.01)
    income = bond["market_value"] - 1000 + 30 + 0.02 * bond["market_value"]
    assert first_year([bond], target_mix={"cash": 1}, capitalisation_reserve=30) == approx(1000 + income)


def test_equity_yields_its_dividends_until_it_is_sold():
    shares, economy = (
        [{"class": "equity", "market_value": 1200, "book_value": 1000}],
        {"equity": {"dividend_yield": 0.01}},
    )
    assert first_year(shares, economy=economy) == approx(1012)
    half_sold = (100 + 6 + 12) / 1100
    assert first_year(shares, economy=economy, target_mix={"equity": 0.5, "cash": 0.5}) == approx(
        1000 * (1 + half_sold)
    )


def test_bonds_are_bought_at_the_ten_year_par_rate():
    curve = [{"maturity": 1, "rate": 0.01}, {"maturity": 10, "rate": 0.03}]
    study = one_fund(SAVER, target_mix={"bond": 1}, economy={"curve": curve})
    factors = (1 + load(study).curves.basic[:10]) ** -np.arange(1, 11)
    assert fund_of(study).flows.maturities[0] == approx(1000 * (1 + (1 - factors[-1]) / factors.sum()))


def test_net_gains_are_shared_at_the_horizon_but_net_losses_are_not():
    def paid(market_value):
        assets = [{"class": "property", "market_value": market_value, "book_value": 1000}]
        return fund_of(one_fund([{"euro": 1000, "profit_share": 0.8}], assets=assets, horizon=1)).flows.maturities[0]

    assert (paid(1500), paid(700)) == approx((1000 + 0.8 * 530, 1000))


def test_the_yield_does_not_explode_as_the_assets_run_out():
    assert first_year([{"class": "cash", "market_value": 1}]) == approx(1000.02)


def test_a_fund_with_no_assets_left_borrows_and_leaks_nothing():
    assets = [{"class": "equity", "market_value": 100}, {**zero_coupon(0.02), "market_value": 100}]
    fund = fund_of(one_fund([{"euro": 5000, "guaranteed_rate": 0.01}], assets=assets, lapses=0.3))
    assert fund.pvfp < -4000 and abs(fund.leakage) < 1e-12


@pytest.mark.parametrize("maturity", [0.3, 4, 6.25, "2032-03-31"])
def test_a_bond_is_made_to_price_at_its_market_value_with_its_own_duration(maturity):
    bond = {"class": "bond", "nominal": 100, "coupon": 0.04, "maturity": maturity, "market_value": 97}
    study = load(one_fund(SAVER, assets=[bond]))
    flows = pool(study.entities["vie"].funds["general"].assets, study.curves.basic).bond_flows
    years = np.arange(1, len(flows) + 1)
    assert (flows / 1.02**years).sum() == approx(97)
    dates = np.arange(6.25 if isinstance(maturity, str) else maturity, 0, -1)
    amounts = 4 + 100 * (dates == dates[0])
    assert np.average(years, weights=flows) == approx(np.average(np.maximum(dates, 1), weights=amounts), abs=0.01)
