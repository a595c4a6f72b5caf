from pytest import approx

from tests.studies import document, faults, one_fund, value

PPB = {1: 10, 2: 30, 4: 60}


def entity(claim, **fund):
    keys = {"surplus_funds": claim, "tax_rate": 0.25}
    return value(one_fund([{"euro": 1000}], lapses=0.2, ppb=PPB, horizon=90, entity=keys, **fund)).entities["vie"]


def test_the_full_method_follows_the_admissible_ppb_out_with_no_interest():
    surplus = entity({"method": "full", "pre_allocated": 5, "envelope_used": [7, 2]}).surplus_funds
    once_credited = 0.2 / (1 - 0.8 / 1.02)
    assert (surplus.admissible, surplus.value) == approx((78, (18 / 1.02**2 + 60 / 1.02**4) * once_credited))


def test_ppb_drawn_early_is_worth_more():
    steering = {"policy": "reserve", "target": 0.2, "legal_minimum": False}
    assert entity({}, crediting=steering).surplus_funds.value == approx(90 / 1.02 * 0.2 / (1 - 0.8 / 1.02))


def test_the_simplified_method_pays_from_year_eight_at_the_pace_of_outflows():
    assert entity({"method": "simplified"}).surplus_funds.value == approx(90 / 1.02**8 * 0.2 / (1 - 0.8 / 1.02))
    outflows = [{"year": year, "amount": amount} for year, amount in ((7, 999), (8, 1), (20, 3))]
    claim = {"method": "simplified", "ppb": 50, "due_next_year": 10, "outflows": outflows}
    alone = value(document(economy={"curve": 0.02}, entities={"vie": {"surplus_funds": claim}})).entities["vie"]
    assert alone.surplus_funds.value == approx(10 / 1.02**8 + 30 / 1.02**20)


def test_surplus_funds_move_into_tier_one_and_change_neither_the_scr_nor_taxes():
    without, flat = entity(None), entity({"method": "flat_rate"})
    assert flat.surplus_funds.value == flat.funds["general"].surplus_funds.value == approx(63)
    assert flat.own_funds.tier1 - without.own_funds.tier1 == approx(63)
    assert without.balance_sheet.best_estimate - flat.balance_sheet.best_estimate == approx(63)
    assert (flat.scr.total, flat.balance_sheet.net_deferred_tax) == approx(
        (without.scr.total, without.balance_sheet.net_deferred_tax)
    )


def test_each_entitys_surplus_funds_count_for_the_group_up_to_its_contribution():
    def given(surplus):
        return {"given": {"own_funds": {"tier1": 100}, "scr": {"total": 40}, "surplus_funds": {"value": surplus}}}

    group = {"parent": "a", "given": {"scr": {"consolidated": 60}}}
    assert value(document(entities={"a": given(70), "b": given(50)}, group=group)).group.own_funds.total == approx(
        200 - (70 - 30) - (50 - 30)
    )


def test_a_claim_that_cannot_be_valued_is_refused():
    assert "hold less" in faults(one_fund([{"euro": 1}], ppb=PPB, entity={"surplus_funds": {"ppb": 500}}))[0]
