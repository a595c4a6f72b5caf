"""From the basic SCR to the ratio."""

import math

import pytest
from hypothesis import given, settings
from pytest import approx

from tests.solvency.entities import SAVER, alone, insurers, line, study_of
from tests.studies import one_fund, value

MILLIONS = {"unit": 1_000_000}
PROPERTY = [line("property", 400)]


def test_intangibles_are_added_without_diversification():
    assert alone(assets=PROPERTY, intangibles=10).scr.total == approx(108)


def test_future_profits_recover_tax_within_the_french_limit_on_losses():
    profits = {"future_profits_after_shock": [21, 0.5]}
    assert alone(assets=PROPERTY, tax_rate=0.25, deferred_tax=profits, top=MILLIONS).scr.lac_dt == approx(-0.25 * 11.5)


def test_profits_that_keep_a_tax_asset_do_not_also_absorb_the_shock():
    profits = {"future_profits": [79], "future_profits_after_shock": [99]}
    entity = alone(assets=[line("property", 400, book_value=500)], tax_rate=0.25, deferred_tax=profits, top=MILLIONS)
    assert entity.own_funds.tier3 == entity.balance_sheet.deferred_tax_asset == approx(10)
    assert entity.scr.lac_dt == approx(-2.5)


def test_a_ring_fenced_fund_does_not_diversify_and_keeps_its_surplus():
    study = one_fund([SAVER], economy={"curve": 0}, ring_fenced=True, entity={"assets": PROPERTY})
    study["entities"]["vie"]["funds"]["general"]["assets"] = [line("cash", 1090, government=True)]
    entity = value(study).entities["vie"]
    life, scr = entity.scr.gross.life.total, entity.scr
    assert scr.ring_fencing == approx(life + 100 - math.sqrt(life**2 + 100**2 + 0.5 * life * 100))
    assert entity.own_funds.items.ring_fenced == approx(90 - scr.total * life / (life + 100))


@pytest.mark.parametrize(("method", "years"), [("proportional", 2 / 1.02), ("duration", 2 / 1.02**2)])
def test_the_simpler_risk_margins_follow_the_best_estimate(method, years):
    entity = value(one_fund([SAVER], entity={"risk_margin": {"method": method}})).entities["vie"]
    capital = entity.scr.gross.life.total + entity.scr.operational
    assert entity.balance_sheet.risk_margin == approx(0.06 * capital * years)


def test_a_risk_margin_by_percentage_is_that_of_the_best_estimate():
    rule = {"risk_margin": {"method": "percentage", "rate": 0.02}}
    assert value(one_fund([SAVER], economy={"curve": 0}, entity=rule)).entities[
        "vie"
    ].balance_sheet.risk_margin == approx(18.05)


def test_from_2027_the_cost_of_capital_is_lower_and_tapers():
    study = one_fund([SAVER], economy={"curve": 0}, top={"regime": 2027})
    entity = value(study).entities["vie"]
    capital = entity.scr.gross.life.total + entity.scr.operational
    assert entity.balance_sheet.risk_margin == approx(0.0475 * capital * (1 + 0.96))


def test_provisions_valued_as_a_whole_bring_their_assets_and_no_risk_margin():
    sheet = alone(assets=PROPERTY, as_a_whole=70).balance_sheet
    assert (sheet.assets, sheet.risk_margin, sheet.excess) == approx((470, 0, 400))


@pytest.mark.parametrize(("scr", "wanted"), [(100, 37 - 5.2 + 7 + 0.7), (60, 27), (200, 50), (5, 4)])
def test_the_mcr_is_linear_within_its_corridor_and_above_its_floor(scr, wanted):
    inputs = {"guaranteed": 1000, "discretionary": 100, "unit_linked": 1000, "capital_at_risk": 1000}
    assert alone(given={"scr": {"total": scr}, "mcr": {"inputs": inputs}}, top=MILLIONS).mcr.total == approx(wanted)


def test_debts_count_in_their_tiers_and_ancillary_items_never_cover_the_mcr():
    items = {"subordinated": [{"amount": 3}], "ancillary": [{"amount": 80}], "dividends": 7}
    own_funds = alone(assets=PROPERTY, top=MILLIONS, **items).own_funds
    assert (own_funds.tier1, own_funds.tier2) == approx((390, 83))
    assert (own_funds.eligible_scr, own_funds.eligible_mcr) == approx((440, 393))


def test_without_the_volatility_adjustment_is_the_study_without_it():
    def entity(adjustment):
        study = one_fund([SAVER], economy={"volatility_adjustment": adjustment}, entity={"assets": PROPERTY})
        return value(study).entities["vie"]

    without, adjusted = entity(0), entity(0.005)
    assert adjusted.ratio > without.ratio == approx(adjusted.without_volatility_adjustment.ratio)


@settings(max_examples=12)
@given(insurers())
def test_the_parts_of_any_entity_add_up_and_stay_within_their_limits(stated):
    entity = value(study_of({"a": stated}), backend="numpy").entities["a"]
    scr, funds, sheet = entity.scr, entity.own_funds, entity.balance_sheet
    assert sum(entity.allocation.values()) == approx(scr.total) and entity.allocation["other"] == approx(0, abs=1e-9)
    assert 0 <= -scr.lac_tp <= min(sheet.discretionary, max(scr.gross.basic - scr.net.basic, 0)) + 1e-9
    assert 0 <= -scr.lac_dt <= stated["tax_rate"] * (scr.total - scr.lac_dt) + 1e-9
    assert funds.eligible_mcr <= funds.eligible_scr + 1e-9 and funds.eligible_scr <= funds.total + 1e-9
    assert funds.for_scr.tier2 + funds.for_scr.tier3 <= scr.total / 2 + 1e-9
    *lines, total = dict(entity.bridge).values()
    assert sum(lines) == approx(total) == funds.total and entity.bridge.given == approx(0, abs=1e-9)
    assert sum(segment.best_estimate for _, segment in entity.provisions) == approx(sheet.best_estimate)


@settings(max_examples=3)
@given(insurers())
def test_the_steps_between_regimes_lead_from_one_valuation_to_the_other(stated):
    study = study_of({"a": stated}, group={"parent": "a"})
    both, revised = value(study, regime="both", backend="numpy"), value({**study, "regime": 2027}, backend="numpy")
    for today, later in ((both.entities["a"], revised.entities["a"]), (both.group, revised.group)):
        steps = today.regimes.steps
        assert today.ratio + sum(step.ratio for step in steps.values()) == approx(later.ratio)
        assert today.scr.total + sum(step.scr for step in steps.values()) == approx(later.scr.total)
        assert today.regimes.revised_scr.net == later.scr.net
        assert steps["risk_margin"].own_funds != 0 and steps["rate_shocks"].scr != 0


def test_debt_that_joins_own_funds_first_leaves_a_given_balance_sheet():
    figures = {"scr": {"total": 100}, "balance_sheet": {"assets": 1000, "best_estimate": 800, "risk_margin": 10}}
    entity = alone(given=figures, subordinated=[{"amount": 30}])
    assert (entity.balance_sheet.excess, entity.own_funds.total) == approx((160, 190))
