"""Floors, switches, top-ups, social charges and exits in mid-year."""

import math

import pytest
from pytest import approx

from tests.studies import fund_of, one_fund

STILL = {"curve": 0}


def test_a_floor_tops_up_only_the_policies_that_leave_by_its_own_exit():
    policy = {"euro": 300, "units": 500, "death_floor": 1000, "maturity_floor": 900, "term": 2}
    fund = fund_of(one_fund([policy], mortality=0.1, lapses=0.5, economy=STILL))
    assert fund.flows.deaths[:2] == approx([100, 45]) and fund.flows.lapses[0] == approx(0.45 * 800)
    assert fund.flows.maturities[1] == approx(0.45**2 * 900)
    assert (fund.guarantee_cost, fund.discretionary) == approx((0.145 * 200 + 0.45**2 * 100, 0))


def test_a_maturity_floor_on_units_costs_a_black_scholes_put():
    economy = {"scenarios": 20_000, "equity": {"volatility": 0.2}}
    fund = fund_of(one_fund([{"units": 100, "maturity_floor": 110, "term": 5}], horizon=5, economy=economy))
    strike, spread = 110 / 1.02**5, 0.2 * 5**0.5
    d = math.log(strike / 100) / spread
    put = strike * math.erfc(-(d + spread / 2) / 2**0.5) / 2 - 100 * math.erfc(-(d - spread / 2) / 2**0.5) / 2
    assert fund.guarantee_cost == approx(put, abs=3 * fund.standard_error)


def test_only_policies_that_hold_units_switch():
    policies = [{"euro": 1000, "units": 200}, {"euro": 5000}]
    accounts = fund_of(one_fund(policies, switches={"to_units": 0.1, "to_euro": 0.05}, economy=STILL)).accounts
    assert (accounts.provisions[0], accounts.units[0]) == approx((5910, 290))


@pytest.mark.parametrize(("guarantee", "moved"), [(0.01, 1010 * 0.02), (0.035, -1020 * 0.03), (0.09, -1020 * 0.05)])
def test_savings_chase_the_better_return_within_a_limit(guarantee, moved):
    policy = {"euro": 1000, "units": 1000, "guaranteed_rate": guarantee}
    assert fund_of(one_fund([policy], switches={"sensitivity": 2, "limit": 0.05})).accounts.units[0] == approx(
        1020 + moved
    )


def test_profit_shared_stays_discretionary_once_switched_to_units():
    policy = {"euro": 1000, "units": 1, "profit_share": 1, "term": 3}
    assert fund_of(one_fund([policy], switches={"to_units": 1})).discretionary == approx(20 / 1.02)


def test_units_lapse_by_their_own_return_while_euros_do_not():
    law = {"alpha": -0.1, "beta": 0, "gamma": 0, "delta": 0.1, "min": 0, "max": 0.4}
    policies = [{"euro": 1000, "units": 100, "unit_fee": 0.05}, {"units": 100, "unit_fee": 0.05}]
    fund = fund_of(one_fund(policies, lapses=0.1, unit_lapses=law, economy=STILL))
    assert fund.flows.lapses[0] == approx(100 + 2 * 95 * 0.3)


@pytest.mark.parametrize(
    ("table", "rates"),
    [
        ([{"age": 0, "rate": 0.1}, {"age": 61, "rate": 0.5}], [0.1, 0.5, 0.5]),
        (
            [
                {"age": age, "seniority": seniority, "rate": rate}
                for age, seniority, rate in [(0, 0, 0.1), (61, 0, 0.2), (0, 8, 0.3), (61, 8, 0.4)]
            ],
            [0.1, 0.2, 0.4],
        ),
    ],
)
def test_lapses_may_go_by_age_or_by_both(table, rates):
    fund = fund_of(one_fund([{"euro": 1, "age": 60, "seniority": 6}], lapses=table))
    opening = [1, *fund.accounts.provisions]
    assert [fund.flows.lapses[year] / opening[year] for year in range(3)] == approx(rates)


def test_top_ups_are_outside_the_contract_boundary_unless_the_study_says_otherwise():
    def premiums(**top_ups):
        policy = {"euro": 1000, "premium": 10, "top_up": 50, "premium_years": 1}
        return fund_of(
            one_fund([policy], top_ups={"free_rate": 0.1, "free_load": 0.04, "free_years": 2, **top_ups})
        ).flows.premiums[:3]

    assert premiums() == approx([10, 0, 0])
    assert premiums(within_boundary=True) == approx([160, 0.1 * (1060 + 96), 0])


def test_social_charges_are_withheld_each_year_from_euro_interest_alone():
    policy = {"euro": 1000, "units": 500, "guaranteed_rate": 0.01, "profit_share": 1, "term": 2}
    fund = fund_of(one_fund([policy], social_charges=0.25))
    assert fund.flows.social_charges[:2] == approx([5, 1015 * 0.005])
    assert fund.guaranteed_flows.social_charges[0] == approx(2.5)
    assert fund.flows.maturities[1] == approx(1000 * 1.015**2 + 500 * 1.02**2)


def test_those_who_leave_in_mid_year_get_half_the_interest_and_all_their_ppb_half_a_year_sooner():
    fund = fund_of(
        one_fund([{"euro": 1000, "guaranteed_rate": 0.04, "term": 1}], lapses=0.5, ppb={1: 10}, exits="mid_year")
    )
    assert (fund.flows.lapses[0], fund.flows.maturities[0]) == approx((515, 525))
    assert (fund.best_estimate, fund.discretionary) == approx(((515 * 1.01 + 525) / 1.02, 0))
