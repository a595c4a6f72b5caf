"""The approaches that the thesis has no figures for: the full one, past cash flows, and IFRS 13's own basis."""

import pytest
from pytest import approx

from tests.ifrs17.closings import at, close, yearly
from tests.studies import one_fund


def cover(claims, **transition):
    """Example 1 of the IASB, two years on."""
    return {
        "model": "gmm",
        "discount_rate": 0.05,
        "locked_in_rate": 0.05,
        "coverage_units": {"by": "time", "discounted": False},
        "cash_flows": yearly(claims=[claims]),
        "given": {"risk_adjustment": 30},
        "transition": transition,
    }


def test_the_full_approach_chains_closings_into_example_2a():
    closings = [
        {
            "year": 2021,
            "new_business": {"cash_flows": yearly(900, claims=[200] * 3), "risk_adjustment": 120},
            "actual": {"premiums": 900, "claims": 200},
            "cash_flows": yearly(claims=[200] * 2),
            "discount_rate": 0.05,
            "risk_adjustment": 80,
        },
        {"year": 2022, "actual": {"claims": 150}},
    ]
    group = close(at(2022, a=cover(140, closings=closings, ifrs4_liabilities=300))).ifrs17["a"]
    assert (group.transition.approach, group.csm) == ("full", approx(120, abs=1))
    assert group.transition.full.equity_impact == approx(300 - 140 / 1.05 - 30 - group.csm)
    assert group.transition.full.csm_release == approx([1.05 * group.csm])


@pytest.mark.parametrize("claims", [200, 400])
def test_past_cash_flows_give_the_csm_or_the_loss_of_inception_and_what_is_left_of_it(claims):
    history = [{"year": year, "claims": claims, "coverage_units": 1} for year in (2021, 2022)]
    history[0]["premiums"] = 900
    found = close(at(2022, a=cover(claims, history=history))).ifrs17["a"].transition.modified
    outgo = claims * sum(1.05**-year for year in (1, 2, 3))
    at_first = 900 - outgo - 30
    left = (at_first * 1.05**2 / 3, 0) if claims == 200 else (0, -at_first * (claims / 1.05 + 30) / (outgo + 30))
    assert (found.inception_csm, found.csm, found.loss_component) == approx((at_first, *left))


def savings(basis, **transition):
    top = {"ifrs17": {"vie/general": {"transition": transition}}, "ifrs17_basis": basis}
    bond = {"class": "bond", "market_value": 1100, "book_value": 1000, "nominal": 1100 * 1.02**2, "maturity": 2}
    entity = {"assets": [{"class": "cash", "market_value": 300}], "subordinated": [{"amount": 100}]}
    policies = [{"euro": 1000, "guaranteed_rate": 0.01, "term": 2}]
    study = one_fund(policies, horizon=2, top=top, entity=entity, assets=[bond], expenses={"per_policy": 10})
    return close(study).ifrs17["vie/general"]


def test_ifrs_13_has_its_own_curve_expenses_and_credit_risk():
    def outgo(rate, expenses=10):
        return expenses / (1 + rate) + (1020.1 + expenses) / (1 + rate) ** 2

    basis = {"fair_value": {"curve": {"portfolio_yield": 0.01}, "expense_factor": 1.5, "credit_spread": 0.002}}
    group = savings(basis, route="obligations")
    found = group.transition.fair_value
    assert (found.best_estimate, found.own_credit) == approx((outgo(0.01, 15), outgo(0.01) - outgo(0.012)))
    price = found.best_estimate - found.own_credit + group.risk_margin
    assert group.csm == approx(price - outgo(0.02) - group.risk_adjustment)


def test_another_dates_curve_revalues_the_fund_and_both_balance_sheets():
    found = savings({"transition_curve": 0.03}).transition
    bond = 1100 * (1.02 / 1.03) ** 2
    assert (found.assets, found.ifrs4.liabilities, found.fair_value.liabilities) == approx((bond + 200, 1000, bond))
    assert (found.ifrs4.equity, found.fair_value.equity) == approx((bond - 800, 200))


def test_past_acquisition_cash_flows_are_left_to_amortise_with_the_coverage():
    history = [{"year": year, "claims": 200, "coverage_units": 1} for year in (2021, 2022)]
    history[0] |= {"premiums": 900, "acquisition": 60}
    assert close(at(2022, a=cover(200, history=history))).ifrs17["a"].acquisition.unamortised == approx(20)


def test_an_unknown_reserve_at_the_horizon_does_not_change_the_route_to_fair_value():
    given = {"best_estimate": 900, "pvfp": 70, "risk_margin": 20, "risk_adjustment": 10}
    result = close(at(2022, a={"given": given, "transition": {"capitalisation_reserve": "own_funds"}}))
    assert result.ifrs17["a"].csm is None and "Give transition.reserve_at_horizon" in str(result.warnings)
