"""Each shock on a one-year or two-year book, at a rate of zero unless rates are the point."""

from pytest import approx

from tests.studies import VOLATILE, document, one_fund, value

COSTLY = {"euro": 1000, "guaranteed_rate": 0.05, "term": 2}  # a saver who stays costs 5% a year
PROFITABLE = {"euro": 1000, "guaranteed_rate": -0.05, "euro_fee": 0.05, "term": 2}


def scr(policies, *, economy=None, **fund):
    return value(one_fund(policies, economy={"curve": 0, **(economy or {})}, **fund)).entities["vie"].scr


def test_exits_are_shocked_only_where_that_raises_provisions():
    life = scr([COSTLY, PROFITABLE], mortality=0.1).gross.life
    assert life.mortality == approx(0.015 * 950 * 0.05)
    assert life.catastrophe == approx(0.0015 * 950 * 0.05)
    assert life.longevity == approx(0.02 * 1050 * 0.05)


def test_lapse_shocks_are_chosen_group_by_group_and_the_worst_is_kept():
    life = scr([COSTLY, PROFITABLE], lapses=0.1).gross.life
    assert (life.lapse_up, life.lapse_down) == approx((0.05 * 950 * 0.05, 0.05 * 1050 * 0.05))
    assert life.lapse == life.lapse_mass == approx(0.4 * (1000 - 95 - 0.9 * 950 * 0.95))


def test_lapses_rise_to_100_percent_and_fall_by_20_points_at_most():
    life = scr([COSTLY, PROFITABLE], lapses=0.8).gross.life
    assert (life.lapse_up, life.lapse_down) == approx((0.2 * 950 * 0.05, 0.2 * 1050 * 0.05))


def test_the_lapse_shock_takes_in_the_dynamic_part():
    life = scr([PROFITABLE], dynamic_lapses="acpr_mid").gross.life
    assert life.lapse_up == approx(0.15 * 950 * 0.05)


def test_rows_of_one_homogeneous_group_offset_each_other():
    dear = {**PROFITABLE, "count": 100}
    alone = scr([PROFITABLE, {**dear, "ifrs17_group": "other"}], expenses={"per_policy": 5}).gross.life
    together = scr([PROFITABLE, dear], expenses={"per_policy": 5}).gross.life
    assert (alone.lapse_mass, together.lapse_mass) == approx((0.4 * (97.5 - 10), 0))


def test_a_mass_lapse_leaves_the_ppb_with_those_who_stay():
    life = scr([{**PROFITABLE, "term": 1}], ppb={1: 200}).gross.life
    assert life.lapse_mass == approx(400 + 600 * 0.95 + 200 - (950 + 200))


def test_expenses_rise_by_a_tenth_and_inflate_a_point_faster_from_year_two():
    life = scr([COSTLY], expenses={"per_policy": 100, "on_savings": 0.01}, economy={"inflation": 0.02}).gross.life
    assert life.expenses == approx(110 + 110 * 1.03 - 100 - 102 + 0.1 * (10 + 10.5))


def test_asset_shocks_add_the_symmetric_adjustment_and_correlate_the_two_types():
    lines = [("equity", 1, 100), ("equity", 2, 50), ("property", None, 80)]
    assets = [{"class": kind, "equity_type": type_, "market_value": amount} for kind, type_, amount in lines]
    study = document(economy={"equity": {"symmetric_adjustment": 0.05}}, entities={"vie": {"assets": assets}})
    market = value(study).entities["vie"].scr.gross.market
    equity = (44**2 + 1.5 * 44 * 27 + 27**2) ** 0.5
    assert (market.equity_type1, market.equity_type2, market.equity, market.property) == approx((44, 27, equity, 20))
    assert market.total == approx((equity**2 + 1.5 * equity * 20 + 20**2) ** 0.5)


def test_an_equity_fall_on_units_costs_only_the_fees():
    market = scr([{"units": 1000, "unit_fee": 0.02, "term": 1}], unit_mix={"equity": 0.5, "cash": 0.5}).gross.market
    assert market.equity == approx(0.39 * 500 * 0.02)


def test_gross_holds_discretionary_benefits_and_net_lets_them_absorb():
    figures = scr([{"euro": 1000, "profit_share": 0.9, "term": 1}], economy={"curve": 0.04})
    down, up = 0.01, 0.068
    assert figures.gross.market.interest_down == approx(1000 / (1 + down) - 1000 / 1.04)
    assert figures.net.market.interest_down == approx(1009 / (1 + down) - 1036 / 1.04)
    assert figures.net.market.interest_up == approx((1000 + 900 * up) / (1 + up) - 1036 / 1.04)
    assert figures.lac_tp == approx(figures.net.basic - figures.gross.basic) and figures.lac_tp < 0


def test_shocks_share_the_random_numbers_of_the_base():
    policy = {"euro": 1000, "profit_share": 0.9, "term": 1}
    life = scr([policy], expenses={"per_policy": 1}, economy={**VOLATILE, "scenarios": 10}).net.life
    assert life.expenses == approx(0.1, rel=1e-9)


def test_exit_shocks_are_chosen_with_the_value_of_options():
    """On the certainty equivalent the fee makes this saver worth keeping; with volatile rates the guarantee wins."""
    policy = [{"euro": 1000, "profit_share": 1, "euro_fee": 0.001, "guaranteed_rate": 0.018}]
    calm = scr(policy, lapses=0.05, economy={"curve": 0.02}).net.life
    volatile = scr(policy, lapses=0.05, economy={**VOLATILE, "curve": 0.02, "scenarios": 200}).net.life
    assert calm.lapse_up > 0 == calm.lapse_down
    assert volatile.lapse_down > 0 == volatile.lapse_up
