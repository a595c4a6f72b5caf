"""Loans, treaties, non-life lines, tax, the CSM and the change of regime along a path."""

import numpy as np
import pytest

import escompte
from tests.studies import document, one_fund
from tests.what_if.support import LINE, aged, asking, cash_group, group, run


def excess(end):
    result = escompte.run(end.study, backend="numpy", only="valuation")
    return [entity.balance_sheet.assets - entity.balance_sheet.best_estimate for entity in result.entities.values()]


def test_a_loan_pays_its_coupons_and_is_repaid_when_it_matures():
    loan = {"holder": "a", "entity": "b", "market_value": 5 / 1.04 + 105 / 1.04**2, "book_value": 100}
    _, first, second = aged(cash_group(loans=[loan | {"maturity": 2, "coupon": 0.05}]), 2)
    assert first.profit == pytest.approx({"a": 40 + 5, "b": 20 - 5})
    assert first.study.group.loans[0].market_value == pytest.approx(105 / 1.04)
    assert second.study.group.loans == ()
    assert second.study.entities["b"].assets.market_value.sum() == pytest.approx(515 * 1.04 - 105)


def test_a_line_renews_and_its_reinsurer_takes_its_share_of_result_and_provisions():
    outlook = {"years": 1, "non_life": {"b/fire": {"combined_ratio": "95%", "growth": "10%"}}}
    treaty = {"cedant": "b", "reinsurer": "a", "line": "fire", "share": 0.25}
    study = cash_group(reinsurance=[treaty], outlook=outlook | {"paths": {"storm": {"extra_claims": "25%"}}})
    study["entities"]["b"] |= {"non_life": {"fire": LINE}, "past_year": {"non_life_premiums": 190}}
    _, end = aged(study)
    later = end.study.entities["b"]
    line = later.solvency.non_life["fire"]
    assert end.profit == pytest.approx({"a": 40 - 0.25 * 40, "b": 20 - 0.75 * 40})
    assert later.assets.market_value.sum() == pytest.approx(520 + 0.75 * (10 - 40))
    assert (line.last_premiums, line.premiums, *line.claims.flows) == pytest.approx((200, 220, 66, 44))
    assert (later.past_year.non_life_premiums, later.past_year.non_life_premiums_before) == (None, 190)


def test_a_line_in_run_off_keeps_its_value():
    study = cash_group() | {"group": None}
    lines = {
        "fire": LINE | {"premiums": 0},
        "lump": {"line": LINE["line"], "claims": {"reserves": 80, "duration": 1.7}},
    }
    study["entities"]["b"]["non_life"] = lines
    values = [excess(end)[1] / 1.04**year for year, end in enumerate(aged(study, 3))]
    assert values == pytest.approx([500 - 60 / 1.04**0.5 - 40 / 1.04**1.5 - 80 / 1.04**1.7] * 4)


def test_a_quota_share_takes_its_part_of_a_fund_and_ends_with_it():
    entity = {"reinsurance": [{"reinsurer": "Re", "fund": "general", "share": 0.3}]}
    _, end = aged(one_fund([{"euro": 1000, "term": 1}], entity=entity))
    assert end.profit["vie"] == pytest.approx(0.7 * 20)
    assert end.study.entities["vie"].solvency.reinsurance == []


@pytest.mark.parametrize(("pooled", "share", "parent"), [(False, 1, 10), (True, 1, 5), (True, 0.9, 10)])
def test_a_tax_group_sets_the_loss_of_a_member_against_its_profits(pooled, share, parent):
    study = cash_group(tax_group=pooled, outlook={"years": 1, "debt_rate": "10%"})
    study["group"]["holdings"][0]["share"] = share
    study["entities"]["a"]["tax_rate"] = study["entities"]["b"]["tax_rate"] = 0.25
    study["entities"]["b"]["subordinated"] = [{"amount": 400}]
    _, end = aged(study)
    assert (end.profit, end.tax) == (pytest.approx({"a": 40, "b": -20}), pytest.approx({"a": parent, "b": 0}))


def test_a_foreseeable_dividend_is_paid_once_and_deducted_once():
    study = cash_group(outlook={"years": 2}) | {"economy": {"curve": 0}}
    study["entities"]["a"]["dividends"] = 30
    years = run(study).decisions.outlook.paths["central"]
    assert [year.dividends["a"] for year in years[1:]] == [30, 0]
    assert [year.holders["a"].own_funds for year in years] == pytest.approx([1470] * 3)


def test_a_stated_capital_with_no_assets_earns_the_cash_rate():
    *_, end = aged(document(economy={"curve": 0.04}, entities={"frps": {"framework": "frps", "capital": 100}}), 2)
    assert end.study.entities["frps"].margin.capital == pytest.approx(100 * 1.04**2)


def test_new_bonds_keep_the_ratings_and_currencies_of_those_held():
    bond = {"class": "bond", "nominal": 100, "market_value": 100, "coupon": 0.04}
    study = cash_group()
    study["entities"]["a"]["assets"] = [
        bond | {"maturity": 1, "rating": "BBB", "currency": "USD"},
        bond | {"maturity": 5, "rating": "AA", "duration": 4},
    ]
    before, after = (end.study.entities["a"].assets for end in aged(study))
    bought = after.maturity == 10
    assert {*zip(after.step[bought], after.currency[bought], strict=True)} == {
        *zip(before.step, before.currency, strict=True)
    }
    assert after.market_value[bought] == pytest.approx([50, 50])
    assert after.duration[after.maturity == 4] == pytest.approx([3.2])


def test_the_regime_changes_with_the_law_and_moves_no_price_unless_the_study_states_one():
    study = cash_group(outlook={"years": 2})
    study["economy"] |= {"extrapolation": {"ufr": 0.033}, "volatility_adjustment": 0.001}
    study["economy"]["volatility_adjustment_2027"] = 0.004
    study["entities"]["b"]["assets"] = [{"class": "bond", "nominal": 500, "market_value": 200, "maturity": 30}]
    free, held = (aged(study | stated)[-1].study for stated in ({}, {"regime": 2016}))
    assert (free.regime, free.curves.adjustment, held.regime, held.curves.adjustment) == (2027, 0.004, 2016, 0.001)
    assert np.array_equal(*(each.entities["b"].assets.market_value for each in (free, held)))
    result = run(study)
    assert [year.regime for year in result.decisions.outlook.paths["central"]] == [2016, 2016, 2027]
    assert any("the 2027 rules apply from the valuation of 2027-12-31" in text for text in result.warnings)


def test_new_business_under_a_label_of_its_own_adds_its_margin_to_the_csm():
    rows = [{"units": 1000, "unit_fee": 0.01, "term": 3, "ifrs17_group": "new/2026"}]
    outlook = {"years": 1, "new_business": [{"fund": "vie/general", "policies": rows}]}
    result = run(one_fund([{"euro": 0}], horizon=5, top={"ifrs17": {}, "outlook": outlook}))
    sold_today = run(one_fund(rows, horizon=4, top={"ifrs17": {}})).ifrs17["new/2026"]
    assert [year.csm for year in result.decisions.outlook.paths["central"]] == pytest.approx([0, sold_today.csm])


def test_the_csm_is_rolled_forward_as_it_was_expected_to_be_and_takes_a_fall_in_equity():
    outlook = {"years": 2, "paths": {"crash": {"year": 2, "equity_move": "-30%"}}}
    rows = [{"units": 1000, "unit_fee": 0.01, "ifrs17_group": "g"}]
    top = {"regime": 2016, "ifrs17": {"g": {"risk_adjustment": {"rate": 0}}}, "outlook": outlook}
    result = run(one_fund(rows, horizon=5, top=top))
    central, crash = ([year.csm for year in years] for years in result.decisions.outlook.paths.values())
    assert central == pytest.approx([result.ifrs17["g"].csm, *result.ifrs17["g"].projection.csm[:2]])
    assert 0.6 * central[2] < crash[2] < 0.8 * central[2]


def test_dividends_do_not_wear_down_what_is_stated():
    study = cash_group(outlook={"years": 1, "dividends": {"b": 1}})
    study["group"]["holdings"][0]["market_value"] = 500
    study["entities"]["b"]["given"] = {"own_funds": {"tier1": 500}}
    _, end = aged(study)
    assert end.study.entities["a"].assets.market_value.sum() == pytest.approx(1040 + 20)
    assert end.study.group.holdings[0].market_value == 500
    assert end.study.entities["b"].given == {"own_funds.tier1": 500}


def test_a_fund_that_ends_sells_assets_to_pay_its_last_benefits():
    assets = [{"class": "equity", "market_value": 1250, "book_value": 1000}]
    economy = {"curve": 0, "equity": {"volatility": 0.2, "dividend_yield": 0}}
    _, end = aged(one_fund([{"euro": 1000, "term": 1}], assets=assets, economy=economy))
    left = end.study.entities["vie"].assets
    assert (left.market_value.sum(), abs(left.market_value).sum()) == pytest.approx((250, 250))
    assert (end.profit["vie"], left.book_value.sum()) == pytest.approx((200, 200))


def test_a_stated_capital_takes_the_reserve_of_a_fund_that_ends():
    entity = {"framework": "frps", "capital": 100}
    _, end = aged(one_fund([{"euro": 1000, "term": 1}], capitalisation_reserve=10, economy={"curve": 0}, entity=entity))
    assert end.study.entities["vie"].margin.capital == pytest.approx(110)


def test_the_amounts_that_a_margin_states_are_said_to_stand():
    study = group(outlook={"years": 1}, **asking({"from": "vie/general", "to": "fille/general", "share": 0.5}))
    study["entities"]["fille"] |= {"framework": "solvency1", "statement": {"life": {"reserves": 400}}}
    warnings = "\n".join(run(study, only="valuation").warnings)
    assert "entities.fille.statement.life: what it states does not follow the transfer" in warnings
    assert "what fille states under statement.life cannot be aged" in warnings


def test_a_null_ratio_does_not_pass_for_a_year_without_breach():
    warnings = run(group(outlook={"years": 1}), only="valuation").warnings
    assert "outlook: where the ratio of the group is null, no breach can be seen." in warnings
