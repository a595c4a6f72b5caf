"""What a group takes out of its entities' own funds, and what it learns."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.solvency.entities import SAVER, insurers, line, study_of
from tests.studies import document, faults, one_fund, value

FRPS = {"framework": "frps", "given": {"margin": {"required": 48, "available": 152, "gains": 18}}}


def stated(tier1, scr, **more):
    return {"given": {"own_funds": {"tier1": tier1, **more}, "scr": {"total": scr}}}


def group_of(entities, **group):
    return value(document(unit=1_000_000, entities=entities, group={"parent": "a", **group})).group


def valued(entities, **group):
    study = study_of(entities, group={"parent": "a", **group}, outputs={"without_volatility_adjustment": False})
    return value(study, backend="numpy")


@pytest.mark.parametrize(
    ("solo", "taxes", "in_c", "in_b", "scr", "with_frps", "printed"),
    [
        (2880, (20, -11), (450, 207), 194, 937, False, (-841, 20, 1818, 1.94)),
        (3018, (27, -32), (663, 207), 100, 965, False, (-960, 27, 1845, 1.91)),
        (3043, (46, -37), (729, 304), 100, 856, True, (-1111, 46, 1737 + 170, 2.11)),
    ],
    ids=["initial", "intermediate", "with an FRPS"],
)
def test_the_three_consolidations_of_the_thesis(solo, taxes, in_c, in_b, scr, with_frps, printed):
    """Bresch, tables 4-22 to 4-34. They give only the sum of the solo own funds, so its split here is arbitrary."""
    entities = {name: {"given": {"own_funds": {"tier1": 200}}} for name in "abcdef"}
    entities["a"]["given"]["own_funds"]["tier1"] = solo - 5 * 200 - 241
    for name, tax in zip("ab", taxes, strict=True):
        entities[name]["given"]["balance_sheet"] = {"net_deferred_tax": tax}
    held = [("a", "c", 1, *in_c), ("a", "b", 1, in_b, 133), ("a", "e", 0.22, 43, 39), ("c", "e", 0.78, 154, 96)]
    if with_frps:
        entities["frps"], held = FRPS, [*held, ("c", "frps", 1, 85, 0)]
    loans = [{"holder": "a", "entity": name, "market_value": amount} for name, amount in (("b", 196), ("c", 45))]
    for loan in loans:
        entities[loan["entity"]]["given"]["own_funds"]["tier2"] = loan["market_value"]
    group = group_of(
        entities,
        holdings=[
            dict(zip(("holder", "entity", "share", "market_value", "book_value"), one, strict=True)) for one in held
        ],
        loans=loans,
        reinsurance=[
            {"cedant": "d", "reinsurer": "c", "ceded": 65, "accepted": 66},
            {"cedant": "e", "reinsurer": "f", "ceded": 6},
        ],
        tax_group=True,
        participation_tax_rate=0.04,
        given={"scr": {"consolidated": scr}},
    )
    assert (group.bridge.holdings, group.bridge.deferred_tax, group.own_funds.total) == approx(printed[:3], abs=1)
    assert group.ratio == approx(printed[3], abs=0.005)


def test_minority_interests_count_up_to_their_share_of_the_contribution():
    holdings = [{"holder": "a", "entity": "b", "share": 0.8, "market_value": 160}]
    entities = {"a": stated(500, 100), "b": stated(200, 100)}
    group = group_of(entities, holdings=holdings, given={"scr": {"consolidated": 150}})
    assert (group.minority_interests, group.unavailable.minority_interests) == approx((40, 0.2 * (200 - 75)))
    assert group.own_funds.total == approx(500 + 200 - 160 - 25)
    assert (group.method_2.own_funds, group.method_2.scr) == approx((500, 180))


def test_a_subsidiarys_own_debt_counts_up_to_its_contribution():
    group = group_of({"a": stated(500, 100), "b": stated(200, 40, tier2=60)})
    assert (group.unavailable.subordinated, group.own_funds.tier2) == approx((20, 40))


def test_what_the_group_does_not_control_is_added_pro_rata():
    holdings = [
        {"holder": "a", "entity": "b", "share": 0.3},
        {"holder": "a", "entity": "frps", "share": 0.5, "market_value": 40},
    ]
    group = group_of({"a": stated(500, 100), "b": stated(200, 50), "frps": FRPS}, holdings=holdings)
    assert (group.scr.non_controlled, group.scr.other_sectors, group.scr.total) == approx((15, 24, 139))
    assert group.own_funds.total == approx(500 - 40 + 85)


def test_ring_fencing_every_with_profit_fund_shows_the_diversification_that_rests_on_them():
    study = one_fund([SAVER], economy={"curve": 0}, ppb={1: 1}, entity={"assets": [line("property", 400)]})
    group = value({**study, "group": {"parent": "vie"}}).group
    apart = group.scr.net.life.total + 100 + group.scr.operational
    assert group.scr.total < group.funds_ring_fenced.scr == approx(apart, rel=1e-3)


@settings(max_examples=5)
@given(insurers(), insurers(), st.sampled_from([0.3, 0.8, 1]))
def test_an_empty_holding_company_in_between_changes_nothing(a, b, share):
    direct = valued({"a": a, "b": b}, holdings=[{"holder": "a", "entity": "b", "share": share}])
    holdings = [{"holder": "a", "entity": "between"}, {"holder": "between", "entity": "b", "share": share}]
    through = valued({"a": a, "between": {}, "b": b}, holdings=holdings)

    def figures(result):
        group = result.group
        return (
            group.own_funds.eligible_scr,
            group.scr.total,
            group.scr.minimum,
            group.method_2.ratio,
            result.entities["a"].ratio,
        )

    assert figures(through) == approx(figures(direct))


@settings(max_examples=5)
@given(insurers(), insurers(), st.sampled_from(["tier1_restricted", "tier2", "senior"]))
def test_a_loan_within_the_group_creates_no_own_funds(a, b, tier):
    def with_cash(entity):
        return {**entity, "assets": [*entity["assets"], line("cash", 30, government=True)]}

    holdings = [{"holder": "a", "entity": "b"}]
    loans = [{"holder": "a", "entity": "b", "market_value": 30, "tier": tier, "maturity": 8}]
    before = valued({"a": with_cash(a), "b": b}, holdings=holdings)
    after = valued({"a": a, "b": with_cash(b)}, holdings=holdings, loans=loans)
    gained = after.entities["b"].own_funds.total - before.entities["b"].own_funds.total
    assert gained == approx(0 if tier == "senior" else 30, abs=1e-9)

    def available(result):
        """A fund's restricted own funds move with its entity's own SCR, which the loan raises."""
        group = result.group
        return group.own_funds.total - group.bridge.unavailable + group.own_funds.items.ring_fenced

    assert available(after) == approx(available(before))


@settings(max_examples=5)
@given(insurers(), insurers(), st.sampled_from([0.4, 0.7, 1]))
def test_contributions_and_the_bridge_add_up(a, b, share):
    holdings = [{"holder": "a", "entity": "b", "share": share}, {"holder": "a", "entity": "c", "market_value": 90}]
    treaty = {"cedant": "b", "reinsurer": "a", "fund": "general", "share": 0.3}
    group = valued({"a": a, "b": b, "c": FRPS}, holdings=holdings, reinsurance=[treaty]).group
    parts = group.contributions.values()
    assert sum(part.contribution for part in parts) == approx(group.scr.total) == sum(group.allocation.values())
    assert sum(part.alone for part in parts) + group.diversification == approx(group.scr.total)
    *lines, total = dict(group.bridge).values()
    assert sum(lines) == approx(total) == group.own_funds.total and group.bridge.given == approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("holdings", "named"),
    [
        ([("b", "c", 1), ("c", "b", 1)], "they form a cycle: b, c, b"),
        ([("a", "c", 0.7), ("b", "c", 0.4)], "shares in c to 110%"),
        ([("a", "d", 1)], "there is no entity 'd'"),
    ],
)
def test_impossible_holdings_are_refused_by_name(holdings, named):
    listed = [{"holder": holder, "entity": entity, "share": share} for holder, entity, share in holdings]
    (fault,) = faults(document(entities=dict.fromkeys("abc", stated(1, 1)), group={"parent": "a", "holdings": listed}))
    assert named in fault


def test_an_frps_that_an_insurer_reinsures_gets_a_warning():
    group = {"parent": "a", "reinsurance": [{"cedant": "pensions", "reinsurer": "a", "ceded": 5}]}
    warnings = value(document(entities={"a": stated(9, 3), "pensions": FRPS}, group=group)).warnings
    assert any("pensions is an FRPS, and is reinsured by the insurer a" in text for text in warnings)


@settings(max_examples=4)
@given(insurers(), insurers())
def test_a_quota_share_within_the_group_changes_neither_its_charges_nor_their_absorption(a, b):
    entities = {name: {**one, "reinsurance": []} for name, one in (("a", a), ("b", b))}
    treaty = {"cedant": "b", "reinsurer": "a", "fund": "general", "share": 0.5}
    before, after = (valued(entities, reinsurance=treaties).group.scr for treaties in ([], [treaty]))
    assert (after.gross.market.total, after.net.life.total) == approx(
        (before.gross.market.total, before.net.life.total)
    )
    assert after.lac_tp == approx(before.lac_tp, rel=0.01)


def test_a_controlled_frps_brings_its_whole_deficit():
    short = {"framework": "frps", "given": {"margin": {"required": 48, "available": 10, "gains": 0}}}
    holdings = [{"holder": "a", "entity": "f", "share": 0.6, "market_value": 0}]
    group = group_of({"a": stated(500, 100), "f": short}, holdings=holdings)
    assert group.own_funds.total - group.scr.total == approx(400 - 38) == group.method_2.own_funds - group.method_2.scr


def test_a_tax_asset_that_a_tax_group_nets_does_not_stay_in_tier_3():
    a, b = stated(900, 100), stated(300, 100, tier3=11)
    a["given"]["balance_sheet"], b["given"]["balance_sheet"] = {"net_deferred_tax": 60}, {"net_deferred_tax": -11}
    holdings = [{"holder": "a", "entity": "b", "market_value": 311}]
    own_funds = group_of({"a": a, "b": b}, holdings=holdings, tax_group=True).own_funds
    assert (own_funds.total, own_funds.tier3) == approx((900, 0))


def test_unavailable_ancillary_funds_leave_the_cover_of_the_minimum_only_once():
    a = {"assets": [line("property", 1000)], "given": {"mcr": {"total": 100}}}
    b = {"assets": [line("property", 100)], "ancillary": [{"amount": 200}], "subordinated": [{"amount": 20}]}
    group = group_of({"a": a, "b": {**b, "given": {"mcr": {"total": 10}}}}, holdings=[{"holder": "a", "entity": "b"}])
    assert group.own_funds.for_mcr.tier2 == approx(20 * 25 / 220)


def test_modules_given_without_their_risks_are_allocated_as_modules():
    def modules(market):
        return {"given": {"scr": {"gross": {"market": {"total": market}, "life": {"total": 20}}, "lac_tp": -1}}}

    allocation = group_of({"a": modules(10), "b": modules(30)}).allocation
    assert allocation["market"] == allocation["life"] == approx(40 * 1.25 / 2.5**0.5)
    assert allocation["other"] == approx(0, abs=1e-9) and allocation["lac_tp"] < 0


def test_a_loan_from_an_frps_is_no_gain_for_its_holder():
    entities = {"a": stated(500, 100), "f": {"framework": "frps", "assets": [line("cash", 70)]}}
    loans = [{"holder": "f", "entity": "a", "market_value": 30, "tier": "senior"}]
    with_loan = value(document(entities=entities, group={"parent": "a", "loans": loans})).entities["f"].margin
    assert (with_loan.available, with_loan.value_to_holder) == approx((100, 100))


def test_only_the_dividends_that_leave_the_group_come_off_its_own_funds():
    def group(dividends):
        entities = {"a": {"assets": [line("property", 100)]}, "b": {"assets": [line("property", 400)], **dividends}}
        return group_of(entities, holdings=[{"holder": "a", "entity": "b", "share": 0.8}])

    before, after = group({}), group({"dividends": 50})
    assert after.own_funds.items.dividends == approx(10)
    assert (after.own_funds.total, after.method_2.own_funds) == approx((before.own_funds.total, 100 + 320))


def test_the_tax_on_a_loans_gain_is_matched_by_the_borrowers():
    taxed = {"tax_rate": 0.25, "assets": [line("property", 400, book_value=200)]}
    loan = {"holder": "a", "entity": "b", "market_value": 150, "book_value": 120, "tier": "senior"}
    assert group_of({"a": taxed, "b": taxed}, loans=[loan]).own_funds.total == approx(2 * (400 - 50))
