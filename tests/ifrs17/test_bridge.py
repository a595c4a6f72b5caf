"""From Solvency II own funds to IFRS equity and the CSM, for an entity and for a group."""

import numpy as np
import pytest
from pytest import approx

from tests.ifrs17.closings import assert_adds_up, close
from tests.studies import document

TERM = {"product": "term", "age": 50, "sum_assured": 20_000, "premium": 300, "term": 4}
LINE = {"line": "biens_particuliers", "premiums": 100, "claims": {"flows": [60, 20]}}


def cash(amount):
    return [{"class": "cash", "market_value": amount}]


def fund(*policies, **keys):
    return {"policies": list(policies), "mortality": 0.01, "crediting": {"legal_minimum": False}, **keys}


def study(entities, curve=0.02, **keys):
    return document(horizon=5, economy={"curve": curve, "scenarios": 0}, entities=entities, **{"ifrs17": {}, **keys})


def in_all(totals):
    assert_adds_up(totals.bridge, "equity_and_csm")
    assert totals.bridge.unexplained == approx(0, abs=1e-6)
    return totals


def test_no_profit_is_in_equity_before_its_service_is_given():
    """The fund's assets all go to its contracts, CSM included. Debt, dividends to come and tax are as in the books."""
    vie = {
        "tax_rate": 0.25,
        "assets": cash(500),
        "funds": {"general": fund({"units": 1000, "unit_fee": 0.02, "term": 3})},
        "subordinated": [{"amount": 80}],
        "ancillary": [{"amount": 7}],
        "dividends": 30,
        "own_shares": 10,
    }
    found = in_all(close(study({"vie": vie})).ifrs17_totals.entities["vie"])
    assert (found.balance_sheet.equity, found.balance_sheet.deferred_tax) == approx((500 - 80 - 10, 0), abs=1e-6)
    assert (found.bridge.subordinated, found.bridge.ancillary, found.bridge.restrictions) == (-80, -7, 30)


def test_what_a_ring_fence_keeps_from_own_funds_is_equity_all_the_same():
    fenced = fund({"euro": 1000, "term": 2}, assets=cash(1400), ring_fenced=True)
    result = close(study({"vie": {"funds": {"fenced": fenced}}}))
    found = in_all(result.ifrs17_totals.entities["vie"])
    assert found.bridge.restrictions == result.entities["vie"].own_funds.items.ring_fenced > 100
    assert found.balance_sheet.equity == approx(400)


def test_business_in_no_group_keeps_its_solvency_value_and_is_named():
    result = close(study({"iard": {"tax_rate": 0.25, "assets": cash(500), "non_life": {"home": LINE}}}))
    solo = result.entities["iard"].balance_sheet
    found = in_all(result.ifrs17_totals.entities["iard"])
    assert solo.risk_margin > 0 and found.balance_sheet.contracts == approx(solo.best_estimate + solo.risk_margin)
    assert any("provisions outside its funds" in warning for warning in result.warnings)


def test_reinsurance_and_other_lines_leave_the_risk_of_contracts_issued_alone():
    def risk(**keys):
        vie = {"assets": cash(500), "funds": {"general": fund(TERM, lapses=0.05)}, **keys}
        group = close(study({"vie": vie})).ifrs17["vie/general"]
        return group.risk_capital, group.risk_adjustment

    alone, health = risk(), {**LINE, "line": "sante_individuelle"}
    assert alone[1] > 1
    assert risk(reinsurance=[{"reinsurer": "re", "rating": "A", "fund": "general", "share": 0.6}]) == approx(alone)
    assert risk(non_life={"home": LINE, "health": health}) == approx(alone)
    assert risk(framework="frps") == approx(alone)


def test_the_risk_margin_of_a_group_leaves_out_that_of_non_life():
    vie = {"assets": cash(500), "funds": {"general": fund(TERM)}, "non_life": {"home": LINE}}
    result = close(study({"vie": vie}))
    assert result.ifrs17["vie/general"].risk_margin == approx(result.entities["vie"].provisions.other_life.risk_margin)


def test_a_group_takes_subsidiaries_in_full_and_associates_by_their_equity():
    def insurer(capital, **keys):
        return {"assets": cash(capital), "funds": {"f": fund({"units": 1000, "unit_fee": 0.02, "term": 3})}, **keys}

    entities = {"top": insurer(900), "most": insurer(200), "part": insurer(100), "frps": insurer(50, framework="frps")}
    holdings = [
        {"holder": "top", "entity": "most", "share": 0.8},
        {"holder": "most", "entity": "part", "share": 0.3},
        {"holder": "top", "entity": "frps"},
    ]
    loans = [{"holder": "top", "entity": "most", "market_value": 40}]
    treaties = [{"cedant": "most", "reinsurer": "top", "fund": "f", "share": 0.5, "rating": "BB"}]
    result = close(
        study(entities, group={"parent": "top", "holdings": holdings, "loans": loans, "reinsurance": treaties})
    )
    total = in_all(result.ifrs17_totals.total)
    assert total.csm == approx(3 * result.ifrs17["top/f"].csm)
    assert (total.balance_sheet.assets, total.balance_sheet.contracts) == approx((4150 + 0.3 * 100, 3000))
    assert (total.balance_sheet.other_liabilities, total.balance_sheet.equity) == approx((0, 1180), abs=1e-6)
    most = result.ifrs17_totals.entities["most"].balance_sheet.equity - result.entities["most"].balance_sheet.holdings
    assert total.balance_sheet.minority_interests == approx(0.2 * (most + 30))
    assert not [warning for warning in result.warnings if warning.startswith("ifrs17")]


def random_entity(random, name):
    def amount(most):
        return random.uniform(0, most) * bool(random.integers(3))

    savers = [
        {
            "euro": 1000,
            "guaranteed_rate": amount(0.08),
            "profit_share": 0.9,
            "ifrs17_group": f"{name} old",
        },
        {"euro": 200, "units": 500, "unit_fee": 0.01, "premium": 50, "premium_years": 3},
    ]
    assets = [
        {"class": "bond", "market_value": 1000, "book_value": 950, "nominal": 1000, "coupon": 0.03, "maturity": 4},
        {"class": "equity", "market_value": random.uniform(250, 500), "book_value": 350},
    ]
    rules = {"assets": assets, "ppb": {2: 40}, "lapses": 0.05, "expenses": {"per_policy": amount(9)}}
    rules["top_ups"] = {"free_rate": 0.03, "free_load": 0.02}
    entity = {"tax_rate": 0.25, "assets": cash(800), "other_liabilities": amount(50)}
    if name == "frps":
        items = {"dated_debt": amount(60), "gains_approved": bool(random.integers(2))}
        return entity | {
            "framework": "frps",
            "capital": 900,
            "margin_items": items,
            "funds": {"f": fund(*savers, **rules)},
        }
    return entity | {
        "funds": {"f": fund(*savers, **rules, ring_fenced=bool(random.integers(2)))},
        "surplus_funds": {"method": "full"},
        "non_life": {"home": LINE},
        "reinsurance": [{"reinsurer": "re", "rating": "BBB", "line": "home", "share": 0.3}],
        "subordinated": [{"amount": amount(90)}],
        "ancillary": [{"amount": amount(30)}],
        "deferred_tax": {"future_profits": [amount(200)]},
        **{key: amount(40) for key in ("dividends", "own_shares", "intangibles", "as_a_whole")},
    }


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 5))])
def test_the_bridge_leaves_nothing_unexplained(seed):
    random = np.random.default_rng(seed)
    entities = {name: random_entity(random, name) for name in ("top", "life", "frps")}
    holdings = [
        {"holder": holder, "entity": entity, "share": random.choice([0.3, 0.8, 1]), "book_value": 100}
        for holder, entity in (("top", "life"), (random.choice(["top", "life"]), "frps"))
    ]
    group = {
        "parent": "top",
        "holdings": holdings,
        "loans": [{"holder": "top", "entity": name, "market_value": 30} for name in ("life", "frps")],
        "reinsurance": [{"cedant": "life", "reinsurer": "top", "line": "home", "share": 0.4}],
        "tax_group": bool(random.integers(2)),
        "participation_tax_rate": 0.03,
    }
    own = {"entity": "top", "cash_flows": [{"time": 0, "premiums": 50}, {"time": 1, "claims": random.uniform(0, 99)}]}
    own["incurred_claims"] = [{"year": 2025, "time": 1, "claims": 70, "risk_adjustment": 4}]
    groups = {
        "home": {**own, "model": random.choice(["paa", "gmm"]), "acquisition": {"prepaid": 5}},
        "ceded": {**own, "reinsurance": {"covers": "home", "share": 0.3, "default_rate": 0.01}},
    }
    basis = {"curve": {"liquidity_premium": 0.004}, "attributable_expenses": 0.8, "top_ups": True}
    basis |= {"transition_curve": 0.03} if seed % 2 else {}
    result = close(study(entities, group=group, ifrs17=groups if seed % 3 else {}, ifrs17_basis=basis))
    for name, totals in result.ifrs17_totals.entities.items():
        found = in_all(totals).bridge
        assert found.discounting and found.contract_boundary and bool(found.revaluation) == bool(seed % 2)
        assert (found.other_cash_flows == approx(0, abs=1e-6)) == (name != "top" or not seed % 3)
    assert in_all(result.ifrs17_totals.total).bridge.own_funds == result.group.own_funds.total


def test_a_given_excess_that_its_parts_do_not_give_shows_as_unexplained():
    given = {"balance_sheet": {"assets": 1000, "best_estimate": 800, "risk_margin": 20, "excess": 150}}
    found = close(study({"far": {"given": given}})).ifrs17_totals.entities["far"]
    assert (found.balance_sheet.equity, found.bridge.unexplained) == approx((180, 30))
