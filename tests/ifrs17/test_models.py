"""Reinsurance held, premium allocation, acquisition cash flows and the options, on figures checked by hand."""

import pytest
from pytest import approx

from tests.ifrs17.closings import at, close, yearly


def group(cash_flows, rate=0, risk_adjustment=0, **keys):
    flows = {"cash_flows": cash_flows} if cash_flows else {"ended": True}
    return {"model": "gmm", "discount_rate": rate, **flows, "given": {"risk_adjustment": risk_adjustment}, **keys}


def test_reinsurance_of_an_onerous_group_recovers_its_share_of_the_loss_at_once():
    treaty = group(yearly(40, claims=[45]), reinsurance={"covers": "issued", "share": 0.3})
    result = close(at(2025, issued=group(yearly(100, claims=[150])), held=treaty))
    held = result.ifrs17["held"]
    assert (held.loss_recovery, held.csm, held.liability) == approx((15, -5 + 15, 15))
    assert (result.ifrs17_totals.total.liability, result.ifrs17_totals.total.reinsurance_asset) == approx((50, 15))


def test_a_reinsurers_worse_credit_is_a_loss_and_leaves_the_csm():
    first = close(at(2025, held=group(yearly(120, claims=[50, 50]), reinsurance={})))
    actual = {"premiums": 120, "claims": 50}
    held = close(at(2026, held=group(yearly(claims=[50]), reinsurance={"default_rate": 0.1}, actual=actual)), first)
    held = held.ifrs17["held"]
    assert (held.non_performance, held.csm, held.roll_forward.income.profit) == approx((5, 10, -10 - 5))


def test_premium_allocation_earns_by_time_and_tops_up_an_onerous_group():
    def year(claims):
        actual = {"premiums": 1200, "acquisition": 100, "claims": 400}
        section = group(yearly(claims=[claims]), model="paa", cohort=2026, actual=actual)
        return close(at(2026, cover=section), close(at(2025, blank={"ended": True}))).ifrs17["cover"]

    sound, onerous = year(400), year(700)
    assert (sound.roll_forward.income.revenue, sound.roll_forward.income.profit) == approx((600, 600 - 400 - 50))
    assert (sound.liability, sound.loss_component) == approx((550, 0))
    assert (onerous.liability, onerous.loss_component) == approx((700, 150))


def test_acquisition_cash_flows_are_an_asset_until_their_contracts_come():
    first = close(at(2025, next={"model": "gmm", "acquisition": {"prepaid": 50, "recoverable": 30}}))
    assert first.ifrs17_totals.total.acquisition_asset == 30
    new = {"cash_flows": yearly(300, claims=[100, 100]), "risk_adjustment": 0}
    section = group(yearly(claims=[100]), acquisition={"allocated": 50}, new_business=new)
    found = close(at(2026, next={**section, "actual": {"premiums": 300, "claims": 100}}), first).ifrs17["next"]
    income = found.roll_forward.income
    assert (found.roll_forward.csm.new_business, found.acquisition.asset) == approx((50, 0))
    assert (income.revenue, income.amortisation, income.impairment) == approx((150, -25, 20))


def test_with_the_oci_option_profit_bears_only_locked_in_interest():
    first = close(at(2025, cover=group(yearly(1000, claims=[0, 1102.5]), 0.05, oci=True)))
    second = close(at(2026, cover=group(yearly(claims=[1102.5]), 0.02, oci=True, actual={"premiums": 1000})), first)
    income = second.ifrs17["cover"].roll_forward.income
    assert (income.finance, income.oci) == approx((-50, 1050 - 1102.5 / 1.02))


def test_a_hedged_change_goes_to_finance_and_not_to_the_csm():
    def year(**hedge):
        keys = {"model": "vfa", "risk_mitigation": bool(hedge), "coverage_units": {"by": "time"}}
        first = close(at(2025, savings=group(yearly(1000, claims=[0, 900]), **keys)))
        actual = {"premiums": 1000, "underlying_return": 0, **hedge}
        return close(at(2026, savings=group(yearly(claims=[940]), actual=actual, **keys)), first).ifrs17["savings"]

    bare, hedged = year(), year(hedged_change=40)
    assert (bare.csm, bare.roll_forward.income.finance) == approx((30, 0))
    assert (hedged.csm, hedged.roll_forward.income.finance) == approx((50, -40))


def test_premiums_bear_interest_even_if_claims_go_undiscounted():
    keys = {"model": "paa", "premium_allocation": {"financing": True, "discount_claims": False}}
    first = close(at(2025, cover=group(yearly(1000, claims=[100, 100]), 0.05, **keys)))
    section = group(yearly(claims=[100]), 0.05, actual={"premiums": 1000, "claims": 100}, **keys)
    income = close(at(2026, cover=section), first).ifrs17["cover"].roll_forward.income
    assert (income.finance, income.revenue) == approx((-50, 525))


def test_a_new_group_that_ends_next_year_says_how_its_first_year_is_counted():
    def year(**units):
        actual = {"premiums": 1200, **units}
        section = group([{"time": 0.25, "claims": 200}], model="paa", cohort=2026, actual=actual)
        result = close(at(2026, cover=section), close(at(2025, blank={"ended": True})))
        return result.ifrs17["cover"].roll_forward.income.revenue, "actual.coverage_units" in str(result.warnings)

    assert (year(), year(coverage_units=0.75)) == ((600, True), (900, False))


def test_investment_components_bear_none_of_the_loss_component():
    """Revenue is the premium of 1,150 less the 1,000 paid back, spread as the claims are."""

    def flows(years, premium=0):
        return yearly(premium, claims=[100] * years, investment_components=[0] * (years - 1) + [1000])

    first = close(at(2025, cover=group(flows(3, 1150))))
    second = close(at(2026, cover=group(flows(2), actual={"premiums": 1150, "claims": 100})), first).ifrs17["cover"]
    assert first.ifrs17["cover"].projection.loss_component == approx([100, 50, 0])
    assert (second.roll_forward.income.revenue, second.loss_component) == approx((50, 100))


@pytest.mark.parametrize("model", ["gmm", "paa"])
def test_a_treaty_that_has_ended_recovers_no_more_of_a_loss(model):
    treaty = {"model": model, "reinsurance": {"covers": "issued", "share": 0.5}}
    issued, held = group(yearly(100, claims=[100, 100])), group(yearly(40, claims=[50]), **treaty)
    first = close(at(2025, issued=issued, held=held))
    issued = group(yearly(claims=[120]), actual={"premiums": 100, "claims": 100})
    held = group(None, actual={"premiums": 40, "claims": 50}, **treaty)
    held = close(at(2026, issued=issued, held=held), first).ifrs17["held"]
    assert (held.loss_recovery, held.liability) == (0, 0)
    assert first.ifrs17["held"].liability + held.roll_forward.income.profit == approx(50 - 40)


def test_given_future_units_set_the_scale_of_next_years():
    def section(years, **keys):
        given = {"risk_adjustment": 0, "future_coverage_units": 1000 * years}
        return group(yearly(600 * (years == 3), claims=[100] * years), given=given, **keys)

    first = close(at(2025, cover=section(3)))
    second = close(at(2026, cover=section(2, actual={"premiums": 600, "claims": 100})), first)
    assert second.ifrs17["cover"].csm == approx(200)


def test_the_general_model_needs_only_given_fulfilment_cash_flows():
    given = {"pv_cash_flows": -355, "risk_adjustment": 120}
    assert close(at(2025, cover={"model": "gmm", "given": given})).ifrs17["cover"].csm == 235
