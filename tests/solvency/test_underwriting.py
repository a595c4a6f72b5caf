"""Non-life, health, disability and reinsurance, at a rate of zero unless discounting is the point."""

import math

import pytest
from pytest import approx

from tests.solvency.entities import SAVER, alone
from tests.studies import CONTINUATION, document, one_fund, value

FIRE = {"line": "fire", "premiums": 100, "last_premiums": 90, "claims": {"flows": [50]}}
FIRE_DEVIATION = math.sqrt(8**2 + 8 * 5 + 5**2)


def life(policies, entity=None, **fund):
    return value(one_fund(policies, economy={"curve": 0}, entity=entity, **fund)).entities["vie"]


def test_lines_are_correlated_and_excess_of_loss_lowers_premium_risk():
    motor = {"line": "rc_auto_corporels", "premiums": 50, "future_long_premiums": 100, "excess_of_loss": True}
    found = alone(non_life={"home": FIRE, "motor": motor}).scr.gross.non_life.premium_reserve
    on_motor = 0.8 * 0.10 * (50 + 30)
    assert found == approx(3 * math.sqrt(FIRE_DEVIATION**2 + on_motor**2 + 2 * 0.25 * FIRE_DEVIATION * on_motor))


def test_catastrophe_and_lapse_join_premium_and_reserve_risk():
    catastrophe = {"market_shares": {"storm": 0.001}, "natural": {"hail": 2}, "man_made": {"fire": 5, "crash": 3}}
    lines = {"home": {**FIRE, "future_profit": 10}}
    found = alone(non_life=lines, catastrophe=catastrophe, top={"unit": 1_000_000}).scr.gross.non_life
    assert (found.catastrophe, found.lapse) == approx((15, 4))
    volume = 3 * FIRE_DEVIATION
    assert found.total == approx(math.sqrt(volume**2 + 15**2 + 4**2 + 0.5 * volume * 15))


def test_a_catastrophe_that_is_not_described_is_null_and_named():
    result = value(document(economy={"curve": 0}, entities={"a": {"non_life": {"home": FIRE}}, "b": {}}))
    assert [entity.scr.gross.non_life.catastrophe for entity in result.entities.values()] == [None, 0]
    assert any(text.startswith("entities.a: non_life.catastrophe risk is not measured") for text in result.warnings)


@pytest.mark.parametrize(
    ("stated", "best_estimate"),
    [
        ({"claims": {"flows": [60, 40]}}, 60 / 1.1**0.5 + 40 / 1.1**1.5),
        ({"claims": {"paid": [50, 160], "pattern": [5, 8, 10]}}, (30 + 40) / 1.1**0.5 + 20 / 1.1**1.5),
        ({"claims": {"earned": [200], "loss_ratio": 0.5, "pattern": [5, 8, 10]}}, 30 / 1.1**0.5 + 20 / 1.1**1.5),
        ({"line": "construction_rc", "claims": {"reserves": 70}, "unreported": 30}, 100 / 1.1**14.85),
    ],
)
def test_claims_are_valued_from_flows_or_by_a_proxy(stated, best_estimate):
    entity = alone(non_life={"one": {"line": "fire", **stated}}, economy={"curve": 0.1})
    assert entity.balance_sheet.best_estimate == entity.provisions.non_life.best_estimate == approx(best_estimate)


def test_health_joins_its_short_term_part_and_its_three_catastrophes():
    catastrophe = {
        "mass_accident": {"death": 60_000},
        "concentration": {"medical_treatment": 40},
        "pandemic": {"insured_persons": 10, "hospital_cost": 100},
    }
    lines = {"care": {"line": "sante_collective", "premiums": 100}}
    health = alone(non_life=lines, health_catastrophe=catastrophe).scr.gross.health
    assert (health.non_slt.total, health.catastrophe) == approx((15, 13))
    assert health.total == approx(math.sqrt(15**2 + 13**2 + 0.5 * 15 * 13))


def test_claims_in_payment_bear_the_disability_and_revision_shocks_of_health():
    entity = life([{"product": "disability", "age": 50, "seniority": 0, "annuity": 100}], continuation=CONTINUATION)
    slt = entity.scr.gross.health.slt
    assert entity.balance_sheet.best_estimate == approx(100 * (0.5 + 0.25 + 0.125))
    assert slt.revision == approx(0.04 * 87.5)
    assert slt.disability == approx(100 * (0.6 + 0.36 + 0.216) - 87.5)


def test_only_revisable_annuities_bear_revision_risk():
    annuity = [{"product": "annuity", "age": 70, "annuity": 100, "term": 3}]
    assert life(annuity).scr.gross.life.revision == 0
    assert life(annuity, revisable_annuities=True).scr.gross.life.revision == approx(9)


def test_a_group_pension_fund_lapses_by_seven_tenths():
    assert life([SAVER], group_pension=True).scr.gross.life.lapse_mass == approx(0.7 * 97.5)


def test_a_quota_share_of_a_line_takes_off_its_risk_and_brings_the_reinsurers():
    treaty = {"reinsurer": "Pool", "line": "home", "share": 0.4, "pool": True, "collateral": 4}
    entity, chance = alone(non_life={"home": FIRE}, reinsurance=[treaty]), 0.0024
    recoverable = 20 - 0.5 * chance / (1 - chance) * 0.5 * (20 - 4)
    assert entity.balance_sheet.recoverables == approx(recoverable)
    assert entity.scr.gross.non_life.premium_reserve == approx(0.6 * 3 * FIRE_DEVIATION)
    loss = 0.5 * (recoverable + 0.5 * 0.4 * 3 * FIRE_DEVIATION) - 0.5 * 4
    assert entity.scr.gross.default.type1 == approx(3 * loss * math.sqrt(chance * (1 - chance)))


def test_a_quota_share_of_a_fund_cedes_its_profit_and_its_risk():
    entity = life([SAVER], {"reinsurance": [{"reinsurer": "Re", "fund": "general", "share": 0.25, "rating": "AAA"}]})
    sheet = entity.balance_sheet
    assert (sheet.recoverables, sheet.reinsurers_deposits) == approx((0.25 * 902.5, 250))
    assert sheet.excess + sheet.risk_margin == approx(0.75 * 97.5)
    assert entity.scr.gross.life.lapse_mass == approx(0.75 * 0.4 * 97.5)


def test_the_profit_in_future_premiums_is_not_offset_by_another_groups_loss():
    cover = {"product": "term", "age": 40, "sum_assured": 1000, "term": 1}
    policies = [{**cover, "premium": 30}, {**cover, "premium": 4, "ifrs17_group": "cheap"}]
    assert life(policies, mortality=0.01).future_premiums.life == approx(30 - 10)
