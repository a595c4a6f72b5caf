import pytest
from hypothesis import given, settings
from pytest import approx

from tests.solvency.entities import insurers, study_of
from tests.studies import document, numbers, value


def group_of(entities, **group):
    return value(document(entities=entities, group={"parent": "a", **group}))


def charges(**gross):
    return {"given": {"scr": {"gross": gross}}}


def test_the_group_chooses_its_own_rate_and_lapse_scenarios():
    a = charges(market={"interest_up": 80, "interest_down": -20, "property": 30}, life={"lapse_mass": 9, "lapse_up": 8})
    b = charges(market={"interest_up": -75, "interest_down": 60}, life={"lapse_down": 10, "lapse_up": 7})
    gross = group_of({"a": a, "b": b}).group.scr.gross
    assert (gross.market.interest, gross.life.lapse) == (40, 15)
    assert gross.market.total == approx((40**2 + 30**2 + 40 * 30) ** 0.5)


def test_totals_given_without_their_parts_are_not_lost():
    entities = {
        "a": charges(market={"property": 30}),
        "b": charges(market={"total": 10}, life={"total": 20}),
        "c": {"given": {"scr": {"total": 7}}},
    }
    scr = group_of(entities).group.scr
    assert scr.gross.market.total == 40
    assert scr.total == approx((40**2 + 20**2 + 0.5 * 40 * 20) ** 0.5 + 7)


@pytest.mark.parametrize(("absorbed", "total"), [(-60, 100), (-10, 150), (-80, 80)])
def test_a_given_absorption_counts_once_and_no_entity_absorbs_for_another(absorbed, total):
    def scr(net):
        return {"gross": {"market": {"property": 100}}, "net": {"market": {"property": net}}}

    a = {"given": {"scr": scr(60), "balance_sheet": {"discretionary": 500}}}
    assert group_of({"a": a, "b": {"given": {"scr": {**scr(40), "lac_tp": absorbed}}}}).group.scr.total == approx(total)


def test_a_holding_counts_in_its_holder_but_not_in_the_group():
    def owning(amount):
        return {"assets": [{"class": "property", "market_value": amount}]}

    holdings = [{"holder": "a", "entity": "b"}, {"holder": "b", "entity": "c"}]
    result = group_of({"a": owning(100), "b": owning(60), "c": owning(40)}, holdings=holdings)
    parent = result.entities["a"]
    assert (parent.own_funds.total, parent.scr.gross.market.equity) == approx((200, 0.22 * 100))
    assert (result.group.own_funds.total, result.group.scr.total, result.group.ratio) == approx((200, 50, 4))


def test_a_stated_holding_is_eliminated_as_it_stands():
    entities = {name: {"given": {"own_funds": {"tier1": amount}}} for name, amount in (("a", 500), ("b", 120))}
    holding = {"holder": "a", "entity": "b", "market_value": -15}
    group = group_of(entities, holdings=[holding], given={"scr": {"consolidated": 250}}).group
    assert (group.own_funds.total, group.ratio) == approx((635, 635 / 250))


def test_the_group_has_no_scr_while_an_entity_lacks_one():
    result = group_of(
        {"a": charges(basic=10), "b": {"given": {"own_funds": {"tier1": 5}}}},
        given={"scr": {"gross": {"market": {"spread": 3}}}},
    )
    assert result.group.scr.total is None and any(warning.startswith("group:") for warning in result.warnings)


@settings(max_examples=6)
@given(insurers())
def test_a_group_of_one_equals_its_entity(entity):
    """Surplus funds beyond the SCR are not available to a group."""
    study = study_of({"vie": {**entity, "surplus_funds": None}}, group={"parent": "vie"})
    tree = value(study, backend="numpy").to_dict()
    entity, group = numbers(tree["entities"]["vie"]), numbers(tree["group"])
    shared = {key for key in entity.keys() & group.keys() if not key.startswith("bridge.")}
    assert {"scr.total", "own_funds.total"} <= shared
    assert {key: group[key] for key in shared} == approx({key: entity[key] for key in shared}, abs=1e-6)


def test_the_example_group_diversifies(small_group_result):
    group, entities = small_group_result.group, small_group_result.entities.values()
    solo = [entity.scr.total for entity in entities if not entity.margin]
    assert max(solo) < group.scr.consolidated < sum(solo) and group.diversification < 0
