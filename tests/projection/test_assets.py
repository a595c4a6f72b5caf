"""Book values, on funds that pass all their yield to one saver, whose maturity then shows it."""

import numpy as np
import pytest
from pytest import approx

from escompte.projection.holdings import pool
from tests.studies import document, fund_of, load, one_fund, value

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
    flows = pool(study.entities["vie"].funds["general"].assets, study.curves.basic, 0).fixed.flows
    years = np.arange(1, len(flows) + 1)
    assert (flows / 1.02**years).sum() == approx(97)
    dates = np.arange(6.25 if isinstance(maturity, str) else maturity, 0, -1)
    amounts = 4 + 100 * (dates == dates[0])
    assert np.average(years, weights=flows) == approx(np.average(np.maximum(dates, 1), weights=amounts), abs=0.01)


def test_a_floater_earns_the_one_year_rate_plus_its_spread_and_hardly_feels_a_rate_shock():
    value_of_spread = 0.005 * sum(1.02**-year for year in range(1, 6))
    floater = {"class": "floater", "nominal": 1000, "coupon": 0.005, "maturity": 5, "book_value": 1000}
    floater["market_value"] = 1000 * (1 + value_of_spread)
    assert first_year([floater]) == approx(1025)
    market = (
        value(document(economy={"curve": 0.02}, entities={"a": {"assets": [floater]}})).entities["a"].scr.gross.market
    )
    assert 0 < market.interest_up < 1


def test_a_gain_on_a_floater_is_income_and_not_for_the_capitalisation_reserve():
    floater = {"class": "floater", "nominal": 1000, "maturity": 5, "book_value": 950, "market_value": 1000}
    assert first_year([floater], target_mix={"cash": 1}) == approx(1070)


def test_a_linker_pays_its_real_coupon_and_inflation():
    linker = {"class": "linker", "nominal": 1000, "coupon": 0.01, "maturity": 7, "market_value": 1000}
    nominal_rate = 1.01 * 1.03 - 1
    assert first_year([linker], economy={"curve": nominal_rate, "inflation": 0.03}) == approx(1000 * (1 + nominal_rate))


def test_a_fund_is_shocked_as_the_lines_that_it_holds_or_else_as_type_2_equity():
    parts = [{"class": kind, "market_value": share, "part_of": "f"} for kind, share in (("equity", 3), ("property", 1))]
    lines = [{"id": name, "class": "fund", "market_value": 200} for name in ("f", "opaque")]
    entity = value(document(entities={"a": {"assets": lines + parts}})).entities["a"]
    market = entity.scr.gross.market
    assert entity.balance_sheet.assets == approx(400)
    assert (market.equity_type1, market.equity_type2, market.property) == approx((0.39 * 150, 0.49 * 200, 0.25 * 50))


def test_purchases_are_spread_over_the_maturities_asked_for():
    curve = [{"maturity": 1, "rate": 0.01}, {"maturity": 2, "rate": 0.03}]
    par = (1 - 1.03**-2) / (1 / 1.01 + 1.03**-2)
    paid = first_year(None, target_mix={"bond": 1}, reinvestment={1: 0.25, 2: 0.75}, economy={"curve": curve})
    assert paid == approx(1000 * (1 + 0.25 * 0.01 + 0.75 * par))


def test_investment_expenses_come_off_the_yield_and_count_in_the_best_estimate():
    fund = fund_of(one_fund(SAVER, expenses={"on_assets": 0.003}))
    assert (fund.flows.maturities[0], fund.flows.expenses[0], fund.best_estimate) == approx((1017, 3, 1000))


def test_the_target_mix_changes_in_its_year_and_not_before():
    study = one_fund([{"euro": 1000, "guaranteed_rate": 0.02}], target_mix=[{"year": 3, "equity": 1}], horizon=3)
    assert fund_of(study).accounts.financial_income == approx([20, 20.4, 0])


def test_the_liquidity_reserve_takes_a_third_of_the_loss_a_year_up_to_all_of_it():
    assets = [{"class": "equity", "market_value": 700, "book_value": 1000}]
    study = one_fund([{"euro": 1000}], assets=assets, liquidity_reserve=120, economy={"curve": 0}, horizon=1)
    accounts = fund_of(study).accounts
    assert (accounts.liquidity_reserve, accounts.financial_income) == ([approx(220)], [approx(-100)])
    assert fund_of(
        one_fund([{"euro": 1000}], assets=assets, liquidity_reserve=290, economy={"curve": 0})
    ).accounts.liquidity_reserve[0] == approx(300)
