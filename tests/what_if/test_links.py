"""Loans, treaties and holdings, under transfers and moves in the market."""

from dataclasses import fields

import numpy as np
import pytest

from escompte.study.model import Assets, Policies
from escompte.what_if import columns
from escompte.what_if.treaties import ceded_by
from tests.studies import document
from tests.what_if.support import LINE, asking, before_and_after, cash_group, group, load, refusal, run, with_frps

LOAN = {"holder": "a", "entity": "b", "market_value": 100, "maturity": 2, "coupon": 0.04}


def cash(study):
    return [entity.assets.market_value.sum() for entity in study.entities.values()]


def shares(study, name):
    return [(treaty.fund or treaty.line, treaty.reinsurer, treaty.share) for treaty in ceded_by(study, name)]


def test_a_subordinated_loan_is_own_funds_of_its_borrower_and_not_of_the_group():
    lend = {"from": "a", "to": "b", "loan": 100, "maturity": 5, "coupon": 0.04, "step": "Lend"}
    result = run(cash_group() | asking(lend, {"from": "b", "to": "a", "repay": "25%"}))
    after = result.what_if["a"]
    assert (after.entities["b"].own_funds.tier2, after.entities["a"].balance_sheet.loans) == pytest.approx((75, 75))
    assert after.entities["b"].balance_sheet.excess == pytest.approx(result.entities["b"].balance_sheet.excess)
    assert after.group.own_funds.total == pytest.approx(result.group.own_funds.total)


def test_a_loan_to_an_frps_is_debt_in_its_margin_until_it_is_repaid():
    lend, repay = {"from": "vie", "to": "frps", "loan": 8, "maturity": 5}, {"from": "frps", "to": "vie", "repay": 1}
    margin = before_and_after(with_frps(**asking(lend)))[1].entities["frps"].margin
    assert (margin.capital, margin.items.dated_debt) == (30, 8)
    before, after = before_and_after(with_frps(**asking(lend, repay)))
    assert (after.entities["frps"].margin.items.dated_debt, after.group.loans) == (0, ())
    assert cash(after) == pytest.approx(cash(before))


@pytest.mark.parametrize(
    ("lender", "borrower", "tier"), [("a", "b", "senior"), ("a", "b", "tier2"), ("b", "a", "senior")]
)
def test_a_loan_to_or_from_an_frps_leaves_the_group_with_what_it_had(lender, borrower, tier):
    study = cash_group() | asking({"from": lender, "to": borrower, "loan": 50, "tier": tier})
    study["entities"]["b"] |= {"framework": "frps", "requirement": {"supplementary_margin": 200}}
    result = run(study)
    assert result.what_if["a"].group.own_funds.total == pytest.approx(result.group.own_funds.total)
    assert result.what_if["a"].entities["b"].margin.value_to_holder == pytest.approx(500)


def test_a_move_in_rates_reprices_a_loan_and_pledged_assets_and_keeps_their_book_values():
    study = cash_group(loans=[LOAN])
    study["economy"] |= {"curve_shift": "1%", "equity_move": "-20%"}
    study["entities"]["a"]["pledged_assets"] = [{"class": "equity", "equity_type": 1, "market_value": 50}]
    moved = load(study)
    [loan], pledged = moved.group.loans, moved.entities["a"].pledged
    assert (loan.market_value, loan.book_value) == pytest.approx((4 / 1.05 + 104 / 1.05**2, 100))
    assert (*pledged.market_value, *pledged.book_value) == pytest.approx((40, 50))


def test_a_treaty_made_by_a_transfer_is_the_one_written_by_hand():
    made = run(group(**asking({"from": "fille/general", "to": "vie", "cede": "30%", "rating": "A"}))).what_if["a"]
    study = group()
    study["group"]["reinsurance"] = [
        {"cedant": "fille", "reinsurer": "vie", "fund": "general", "share": 0.3, "rating": "A"}
    ]
    by_hand = run(study)
    assert (made.entities, made.group) == (by_hand.entities, by_hand.group)


def test_provisions_go_in_cash_with_a_treaty_on_a_line_and_come_back_with_its_end():
    study = cash_group(reinsurance=[{"cedant": "b", "reinsurer": "a", "ceded": 7}])
    study["entities"]["b"]["non_life"] = {"fire": LINE}
    cede, end = {"from": "b/fire", "to": "a", "cede": "40%"}, {"from": "b", "to": "a", "cede": 0}
    assert cash(before_and_after(study | asking(cede))[1]) == pytest.approx([1000 + 40, 500 - 40])
    _, after = before_and_after(study | asking(cede, end))
    assert (cash(after), after.group.reinsurance) == (pytest.approx([1000 - 7, 500 + 7]), ())


@pytest.mark.parametrize(
    ("target", "share", "kept", "taken", "said"),
    [
        ("fille/new", 0.5, ["Re", "fille"], ["Re"], "from 10% with fille and 20% with Re to 20% with Re"),
        ("fille/general", 1, [], [], "to none"),
        ("frps/new", 1, [], [], "to none"),
        ("vie/new", 1, ["Re", "fille"], ["Re", "fille"], None),
    ],
)
def test_quota_shares_follow_policies_into_a_new_fund_or_are_said_to_end(target, share, kept, taken, said):
    study = with_frps(**asking({"from": "vie/general", "to": target, "share": share}))
    study["entities"]["vie"]["reinsurance"] = [{"reinsurer": "Re", "fund": "general", "share": 0.2}]
    study["group"]["reinsurance"] = [{"cedant": "vie", "reinsurer": "fille", "fund": "general", "share": 0.1}]
    _, after = before_and_after(study)
    for name, wanted in (("vie", kept), (target.split("/")[0], taken)):
        assert [reinsurer for _, reinsurer, _ in shares(after, name)] == wanted
        assert all(fund in after.entities[name].funds for fund, _, _ in shares(after, name))
    told = [text for text in after.warnings if "reinsurance" in text]
    assert said in told[0] if said else not told


def test_capital_paid_down_a_chain_of_given_figures_leaves_the_group_as_it_was():
    entities = {
        name: {"given": {"own_funds": {"tier1": amount}}} for name, amount in zip("abc", (900, 300, 100), strict=True)
    }
    holdings = [
        {"holder": "a", "entity": "b", "market_value": 300},
        {"holder": "b", "entity": "c", "market_value": 100},
    ]
    paid = asking({"from": "b", "to": "c", "capital": 40}, {"from": "b", "dividend": 10})
    result = run(document(entities=entities, group={"parent": "a", "holdings": holdings}, **paid))
    after = result.what_if["a"]
    assert [entity.own_funds.tier1 for entity in after.entities.values()] == [900, 290, 140]
    assert after.group.own_funds.total == result.group.own_funds.total == 900


def test_every_column_is_either_shared_out_or_known_to_describe_its_row():
    """A new column of amounts that is not listed would be doubled by a partial transfer."""
    describing = """product guaranteed_rate profit_share euro_fee unit_fee crediting sharing premium_years premium_load
        unit_share term cover_years conversion reversion frequency indexation loan_rate ifrs17_group ifrs17_names age
        seniority retirement segment segment_names asset_class coupon maturity floating indexed government equity_type
        bond_type step issuer currency duration at_risk"""
    every = {field.name for table in (Policies, Assets) for field in fields(table)}
    assert every - {*columns._AMOUNTS, *columns._VALUES} == set(describing.split())


def test_lines_keep_their_rating_issuer_and_currency_when_they_move():
    study = group(**asking({"from": "vie/general", "to": "fille/general", "share": 0.5}))
    study["entities"]["vie"]["funds"]["general"]["assets"][0] |= {"issuer": "A longer name", "currency": "USD"}
    before, after = before_and_after(study)
    whole, merged = before.entities["vie"].funds["general"].assets, after.entities["fille"].funds["general"].assets
    for name in vars(whole).keys() - columns._VALUES:
        assert np.array_equal(getattr(merged, name)[3:], getattr(whole, name)), name


@pytest.mark.parametrize(
    ("transfer", "said"),
    [
        ({"from": "vie", "to": "fille", "repay": 1}, "vie owes nothing to fille"),
        ({"from": "vie", "to": "fille", "capital": 1, "coupon": 0.1}, "`coupon` does not apply"),
        ({"from": "vie/general", "cede": 0.1}, "name the reinsurer"),
        ({"from": "vie/general", "to": "file", "cede": 0.1}, "Did you mean 'fille'?"),
        ({"from": "vie/general", "to": "frps", "cede": 0.1}, "frps is outside Solvency II"),
        ({"from": "vie/general", "reinsurer": "Re", "cede": 0}, "no treaty with Re to end"),
        ({"from": "vie", "reinsurer": "Re", "cede": 0.1}, "say what vie cedes"),
    ],
)
def test_a_loan_or_a_treaty_that_cannot_be_made_is_refused(transfer, said):
    assert said in refusal(with_frps(**asking(transfer)))


@pytest.mark.parametrize(("items", "is_told"), [({}, True), ({"debt_rate": 0.05}, False)])
def test_a_coupon_that_the_stress_tests_do_not_charge_is_told(items, is_told):
    study = with_frps(**asking({"from": "vie", "to": "frps", "loan": 10, "coupon": 0.05}))
    study["entities"]["frps"] |= {"stress_tests": {"tec": {10: 0.03}, "tme": 0.03}, "margin_items": items}
    assert any("its stress tests charge 0.00%" in text for text in run(study).warnings) == is_told


def test_stated_gains_are_said_not_to_follow_a_move():
    study = with_frps()
    study["entities"]["frps"]["margin_items"] = {"gains": 10, "gains_approved": True}
    assert not any("gains do not follow" in text for text in load(study).warnings)
    study["economy"]["equity_move"] = -0.3
    assert any("gains do not follow" in text for text in load(study).warnings)


def test_what_a_variant_alone_warns_of_is_told_and_what_it_repeats_is_not():
    study = group(**asking({"from": "vie/general", "to": "frps/general", "share": 0.5}))
    study["what_if"]["a"]["set"] = {"entities.frps": {"framework": "frps"}}
    result = run(study)
    assert "what_if.a: entities.frps: its margin is below its guarantee fund." in result.warnings
    about_horizon = [
        [text for text in each.warnings if "vie.funds.general" in text and "at the horizon" in text]
        for each in (result, run(study | {"what_if": {"a": {"set": {"scale.lapses": 1.2}}}}))
    ]
    assert list(map(len, about_horizon)) == [1, 1]
