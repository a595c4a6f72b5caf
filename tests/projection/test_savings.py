"""Exits, premiums, expenses and units, on books whose flows can be worked by hand."""

import pytest
from pytest import approx

from tests.studies import fund_of, one_fund, value

LAW = {"alpha": -0.05, "beta": -0.01, "gamma": 0.01, "delta": 0.03, "min": -0.04, "max": 0.2}


def test_deaths_come_before_lapses_and_lapses_before_maturities():
    fund = fund_of(one_fund([{"euro": 1000, "guaranteed_rate": 0.05, "term": 2}], mortality=0.1, lapses=0.2))
    second = 1050 * 0.9 * 0.8 * 1.05
    assert fund.flows.deaths[:3] == approx([105, second * 0.1, 0])
    assert fund.flows.lapses[:3] == approx([1050 * 0.9 * 0.2, second * 0.9 * 0.2, 0])
    assert fund.flows.maturities[:3] == approx([0, second * 0.9 * 0.8, 0])
    assert fund.best_estimate == approx(1050 * 0.28 / 1.02 + second / 1.02**2)


def test_age_and_seniority_are_those_at_the_start_of_the_year():
    mortality = [{"age": 60, "rate": 0.1}, {"age": 61, "rate": 0.2}, {"age": 62, "rate": 1}]
    lapses = [{"seniority": 0, "rate": 0}, {"seniority": 8, "rate": 0.5}]
    fund = fund_of(one_fund([{"euro": 100, "age": 60, "seniority": 7}], mortality=mortality, lapses=lapses))
    assert fund.flows.deaths[:4] == approx([10, 18, 36, 0])
    assert fund.flows.lapses[:3] == approx([0, 36, 0])


def test_premiums_come_in_advance_from_those_in_force_and_stop_on_time():
    policy = {"premium": 100, "premium_years": 2, "premium_load": 0.04, "term": 3}
    fund = fund_of(one_fund([policy], lapses=0.1))
    assert fund.flows.premiums[:3] == approx([100, 90, 0])
    assert fund.flows.lapses[:2] == approx([9.6, 0.1 * (86.4 + 86.4)])
    paid = 9.6 / 1.02 + 17.28 / 1.02**2 + 155.52 / 1.02**3
    assert fund.best_estimate == approx(paid - 100 - 90 / 1.02)
    assert fund.leakage is None and fund.pvfp == approx(-fund.best_estimate)


def test_no_premium_is_collected_at_the_horizon():
    fund = fund_of(one_fund([{"premium": 100, "premium_years": 30}], horizon=2))
    assert fund.flows.maturities == approx([0, 200])


def test_expenses_are_on_the_opening_count_and_inflate_from_the_second_year():
    expenses = {"per_policy": 10, "on_savings": 0.01}
    study = one_fund(
        [{"count": 4, "euro": 600, "units": 400}], lapses=0.5, expenses=expenses, economy={"inflation": 0.1}
    )
    assert fund_of(study).flows.expenses[:2] == approx([40 + 10, 2 * 11 + 0.01 * (300 + 200 * 1.02)])


@pytest.mark.parametrize("mix", [{"equity": 1}, {"bond": 0.5, "property": 0.3, "cash": 0.2}])
def test_units_are_worth_their_value_less_their_fees_whatever_they_hold(mix):
    curve = [{"maturity": 1, "rate": 0.01}, {"maturity": 30, "rate": 0.04}]
    fund = fund_of(one_fund([{"units": 1000, "unit_fee": 0.01, "term": 7}], unit_mix=mix, economy={"curve": curve}))
    assert fund.best_estimate == approx(1000 * 0.99**7)
    assert (fund.assets, fund.unit_linked, fund.discretionary) == approx((1000, fund.best_estimate, 0))


@pytest.mark.parametrize(
    ("market", "credited", "added"),
    [(0.08, 0, 0.2), (0.04, 0.01, 0.1), (0.02, 0.02, 0), (0.02, 0.04, -0.02), (0, 0.05, -0.04)],
)
def test_dynamic_lapses_follow_the_gap_to_the_ten_year_rate(market, credited, added):
    policy = {"euro": 100, "guaranteed_rate": credited}
    fund = fund_of(one_fund([policy], lapses=0.1, dynamic_lapses=LAW, economy={"curve": market}))
    assert fund.flows.lapses[0] == approx(100 * (1 + credited) * (0.1 + added))


def test_the_whole_lapse_rate_stays_within_zero_and_one():
    low = one_fund([{"euro": 100, "guaranteed_rate": 0.06}], lapses=0.01, dynamic_lapses=LAW)
    high = one_fund([{"euro": 100}], lapses=0.9, dynamic_lapses=LAW, economy={"curve": 0.08})
    assert (fund_of(low).flows.lapses[0], fund_of(high).flows.lapses[0]) == approx((0, 100))


def test_a_policy_all_in_units_does_not_react_to_a_rate_that_it_is_not_served():
    study = one_fund([{"units": 100}], lapses=0.1, dynamic_lapses=LAW, economy={"curve": 0.08})
    assert fund_of(study).flows.lapses[0] == approx(10.8)


def test_a_short_horizon_is_warned_of():
    def warned(horizon):
        result = value(one_fund([{"euro": 100}], lapses=0.2, horizon=horizon))
        return any("Lengthen `horizon`" in warning for warning in result.warnings)

    assert warned(5) and not warned(40)
