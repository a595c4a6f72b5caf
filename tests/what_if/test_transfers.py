"""Policies and capital that move between funds and entities."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from escompte.figures.decisions import GROUP
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from escompte.projection.runs import Run
from tests.projection import books
from tests.studies import assert_agree
from tests.what_if.support import asking, before_and_after, group, refusal, run, tree, with_frps

PENSIONS = {"from": "vie/general", "to": "frps/retraite", "where": {"segment": "pension"}}


def totals(study):
    packed, funds = (
        Plan(study, Options()).funds.values(),
        [f for e in study.entities.values() for f in e.funds.values()],
    )
    own = [entity.assets for entity in study.entities.values() if entity.assets]
    return [
        sum(fund.assets.book_value.sum() for fund in packed) + sum(assets.book_value.sum() for assets in own),
        sum(fund.market_value(Run(fund.curve)) for fund in packed) + sum(assets.market_value.sum() for assets in own),
        sum(fund.policies.count.sum() for fund in funds),
        sum(fund.provisions for fund in packed),
        sum(fund.surplus for fund in packed),
    ]


@settings(max_examples=12)
@given(books.funds(), books.funds(), books.between(0, 1), st.data())
def test_a_transfer_keeps_total_book_assets_market_assets_and_policies(study, other, share, data):
    study["entities"]["autre"] = other["entities"]["vie"]
    for each in (study, other):
        books.the_fund(each)["assets"] = data.draw(books.one_of(None, books.the_fund(each)["assets"]))
    where = data.draw(books.one_of(None, {"age": {"max": books.the_fund(study)["policies"][0]["age"]}}))
    target = data.draw(books.one_of("autre/general", "autre/new", "vie/new"))
    first = {"from": "vie/general", "to": target, "share": share, "where": where}
    before, after = before_and_after(study | asking(first, {"from": "autre/general", "to": "vie/last", "share": 0.5}))
    assert totals(after) == pytest.approx(totals(before), rel=1e-12, abs=1e-6)


@pytest.mark.slow
@settings(max_examples=4)
@given(books.funds(scenarios=4), books.between(0.01, 1), st.booleans())
def test_there_and_back_changes_nothing(study, share, filtered):
    study["entities"]["vie"] |= {"surplus_funds": {"method": "full"}, "past_year": {"euro_premiums": 9000}}
    study["entities"]["autre"] = group()["entities"]["fille"] | {"past_year": {"euro_premiums": 70}}
    where = {"age": books.the_fund(study)["policies"][0]["age"]} if filtered else None
    there = {"from": "vie/general", "to": "autre/new", "share": share, "where": where}
    result = run(study | asking(there, {"from": "autre/new", "to": "vie/general", "share": 1}))
    assert_agree(*(tree(each)["entities"] for each in (result.what_if["a"], result)), 1e-7)


def test_assets_gains_ppb_and_reserve_follow_euro_provisions_pro_rata():
    before, after = before_and_after(with_frps(**asking(PENSIONS)))
    whole, moved = before.entities["vie"].funds["general"], after.entities["frps"].funds["retraite"]
    assert moved.policies.euro.tolist() == [300]
    assert moved.assets.book_value == pytest.approx(0.3 * whole.assets.book_value)
    assert moved.assets.market_value == pytest.approx(0.3 * whole.assets.market_value)
    assert (moved.rules.ppb[3], moved.rules.capitalisation_reserve) == pytest.approx((0.3 * 20.6, 0.3 * 10.3))
    assert after.entities["vie"].surplus_funds.admissible == pytest.approx(0.7 * 20.6)
    assert after.entities["vie"].past_year.euro_premiums == pytest.approx(0.7 * 60)


def test_a_bridge_adds_up_step_by_step_and_a_study_that_marks_nothing_is_warned():
    capital = {"from": "vie", "to": "frps", "capital": 20, "step": "Capital"}
    result = run(with_frps(**asking(PENSIONS | {"step": "Move"}, capital)))
    bridges, after = result.decisions.bridges["a"], result.what_if["a"]
    assert bridges.keys() == {"vie", "frps", GROUP}
    bridge = bridges["vie"]
    assert [step.name for step in bridge.steps] == ["Move", "Capital"]
    moves = sum(step.by_own_funds + step.by_requirement for step in bridge.steps)
    assert result.entities["vie"].ratio + moves == pytest.approx(after.entities["vie"].ratio)
    assert after.entities["frps"].margin.required == pytest.approx(0.04 * 300)
    assert any(
        text.startswith("what_if.a: frps/retraite: no policy of the study is marked") for text in result.warnings
    )
    assert len(result.table("bridges")) == 9


def test_only_marked_business_enters_an_frps():
    study = with_frps(**asking({"from": "vie/general", "to": "frps/retraite", "share": 0.5}))
    study["entities"]["vie"]["funds"]["general"]["policies"][1]["retirement"] = True
    assert "what_if.a.transfers[1]: only retirement business may enter an FRPS, and 1 of" in refusal(study)
    study["what_if"]["a"]["transfers"][0]["where"] = {"retirement": True}
    _, after = before_and_after(study)
    assert after.entities["frps"].funds["retraite"].policies.euro.tolist() == [150]
    assert not any("marked" in text for text in after.warnings)


def test_capital_is_a_slice_of_own_assets_with_their_gains():
    before, after = before_and_after(with_frps(**asking({"from": "vie", "to": "frps", "capital": 26.75})))
    assert totals(after) == pytest.approx(totals(before))
    assert after.entities["vie"].assets.market_value == pytest.approx(0.9 * before.entities["vie"].assets.market_value)
    assert after.entities["frps"].margin.capital == pytest.approx(30 + 25)


def test_a_dividend_goes_to_each_holder_by_its_share():
    study = group(**asking({"from": "fille", "dividend": 10, "paid_in": "cash"}))
    study["group"]["holdings"][0]["share"] = 0.8
    worth = [
        [entity.assets.market_value.sum() for entity in each.entities.values()] for each in before_and_after(study)
    ]
    assert np.diff(worth, axis=0)[0] == pytest.approx([8, -10])


@pytest.mark.parametrize(
    ("transfer", "said"),
    [
        ({"from": "vie/generl", "to": "fille/a", "share": 1}, "Did you mean 'general'?"),
        ({"from": "vie/general", "to": "file/a", "share": 1}, "Did you mean 'fille'?"),
        ({"from": "vie", "to": "fille/a", "share": 1}, "Write it as entity/fund"),
        ({"from": "vie/general", "to": "fille/a"}, "a transfer moves one thing"),
        ({"from": "vie/general", "to": "fille/a", "where": {"age": {"min": 90}}}, "no policy of the fund matches"),
        ({"from": "vie/general", "to": "fille/a", "where": {"segment": "pensions"}}, "Did you mean 'pension'?"),
        ({"from": "vie/general", "to": "fille/a", "where": {"aeg": 3}}, "Did you mean 'age'?"),
        ({"from": "fille", "dividend": 1000}, "cannot pay 1,000"),
    ],
)
def test_a_transfer_that_cannot_be_made_is_refused_when_the_study_is_read(transfer, said):
    assert said in refusal(group(**asking(transfer)))
