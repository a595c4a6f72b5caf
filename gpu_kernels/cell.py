"""The cell formula: one year of one point in one lane, written once for every product and back end.

A *lane* is one scenario of one run, a *point* is one row of policies or a merged leg of many, and a *class* is the
points that are credited alike. NumPy runs `step` as it stands; `tracer` turns it into a Numba loop and into CUDA C.
So it may use only `+`, `-`, `*`, `xp.minimum` and `xp.maximum`, and may not branch on a value. Whatever a kind of
point does not hold comes in as `ABSENT`, and the terms that it multiplies are never computed.
"""

from typing import Any, NamedTuple

from gpu_kernels.absent import ABSENT, Values, held


class State(NamedTuple):
    """What a cell carries from year to year, as it stands once the year's premium is in.

    At first, all the policies are in force, and all of `euro` and of `cover` is guaranteed.
    """

    in_force: Values  # share of the point's opening policies
    euro: Values
    guaranteed: Values  # what `euro` would be at the guaranteed rate, with the opening PPB credited when due
    units: Values
    unit_bonus: Values  # the part of `units` that was switched from euros above the guarantee
    cover: Values  # the yearly annuity or the sum assured, as revalued; who is left to get it is in the schedule
    guaranteed_cover: Values


class Terms(NamedTuple):
    """What a point keeps for life. Amounts are those of all its opening policies."""

    policies: Values
    unit_policies: Values  # the part of `policies` whose expenses fall on units
    premium: Values
    premium_to_euro: Values  # these three are net of the load
    premium_to_units: Values
    premium_to_cover: Values
    euro_load: Values
    death_floor: Values
    maturity_floor: Values


class Schedule(NamedTuple):
    """What is known in advance about a point's year, in one run. From `claim` on, it is for each unit of cover."""

    death: Values
    lapse: Values  # structural
    lapse_factor: Values  # a shock on the whole lapse rate, or 1
    matures: Values  # share of those who remain
    pays_next: Values  # share of those who stay that pay a premium at the start of next year
    converts: Values  # share of maturities that buy an annuity
    buys: Values  # the cover that 1 buys
    claim: Values  # paid on death
    transfer: Values
    annuity: Values
    reserve: Values  # at the end of the year
    next_result: Values  # next year's technical result, before any revaluation


class Rates(NamedTuple):
    """What the fund decides for a class, in one lane."""

    euro_growth: Values
    guaranteed_growth: Values
    unit_growth: Values
    dynamic_lapse: Values
    lapse_fall_cap: Values  # the most that `lapse_factor` may take off the rate
    revaluation: Values = ABSENT  # growth of the cover
    guaranteed_revaluation: Values = ABSENT
    unit_lapse_gap: Values = ABSENT  # the dynamic lapse rate of units, less that of the policy
    to_units: Values = ABSENT  # shares switched
    to_euro: Values = ABSENT
    top_up: Values = ABSENT  # free top-ups, net of their load, as a share of savings
    top_up_load: Values = ABSENT  # for each unit of net top-up
    # What leaving in mid-year adds, in year-end value: to 1 of opening savings, and to 1 of a claim.
    mid_year_euro: Values = ABSENT
    mid_year_guaranteed: Values = ABSENT
    mid_year_claim: Values = ABSENT


class Sums(NamedTuple):
    """What a cell adds to its class. From `premiums` on, these are next year's opening figures."""

    deaths: Values
    lapses: Values
    maturities: Values
    annuities: Values
    discretionary_deaths: Values
    discretionary_lapses: Values
    discretionary_maturities: Values
    discretionary_annuities: Values
    floor_cost: Values
    mid_year_cost: Values
    premiums: Values
    premiums_to_euro: Values  # to euro savings and to reserves
    premiums_to_units: Values
    euro_loads: Values
    policies: Values
    unit_policies: Values
    euro: Values
    guaranteed: Values
    units: Values
    unit_bonus: Values
    reserves: Values
    guaranteed_reserves: Values
    technical_result: Values


class Exits(NamedTuple):
    """Shares of those in force at the start of the year. The rest die."""

    leave: Values
    mature: Values
    stay: Values


def step(xp: Any, state: State, terms: Terms, year: Schedule, rates: Rates) -> tuple[State, Sums]:
    """Credit, pay those who leave, then switch and collect next year's premium from those who stay."""
    euro = state.euro * rates.euro_growth
    guaranteed = state.guaranteed * rates.guaranteed_growth
    units = state.units * rates.unit_growth
    euro_bonus, unit_bonus = euro - guaranteed, state.unit_bonus * rates.unit_growth
    cover = state.cover * rates.revaluation
    guaranteed_cover = state.guaranteed_cover * rates.guaranteed_revaluation

    policy = unit = _exits(xp, year, rates, rates.dynamic_lapse)
    if held(rates.unit_lapse_gap):
        unit = _exits(xp, year, rates, rates.dynamic_lapse + rates.unit_lapse_gap)
    early = state.euro * rates.mid_year_euro
    early_bonus = early - state.guaranteed * rates.mid_year_guaranteed

    on_death = euro + units + early
    death_top_up = _shortfall(xp, terms.death_floor * state.in_force, on_death)
    claims = cover * year.claim
    matured = euro * policy.mature + units * unit.mature
    maturity_top_up = _shortfall(xp, terms.maturity_floor * state.in_force * policy.mature, matured)
    matured = matured + maturity_top_up
    matured_bonus = euro_bonus * policy.mature + unit_bonus * unit.mature
    transfers, transfer_bonus = cover * year.transfer, (cover - guaranteed_cover) * year.transfer

    converted, converted_bonus = matured * year.converts, matured_bonus * year.converts
    cover = cover + converted * year.buys
    guaranteed_cover = guaranteed_cover + (converted - converted_bonus) * year.buys

    staying = State(
        in_force=state.in_force * policy.stay,
        euro=euro * policy.stay,
        guaranteed=guaranteed * policy.stay,
        units=units * unit.stay,
        unit_bonus=unit_bonus * unit.stay,
        cover=cover,
        guaranteed_cover=guaranteed_cover,
    )
    after, paid = _pay_in(_switch(staying, rates), terms, year, rates)
    return after, Sums(
        deaths=(on_death + death_top_up) * year.death + claims + claims * rates.mid_year_claim,
        lapses=(euro + early) * policy.leave + units * unit.leave + transfers,
        maturities=matured - converted,
        annuities=cover * year.annuity,
        discretionary_deaths=(euro_bonus + unit_bonus + early_bonus) * year.death,
        discretionary_lapses=(euro_bonus + early_bonus) * policy.leave + unit_bonus * unit.leave + transfer_bonus,
        discretionary_maturities=matured_bonus - converted_bonus,
        discretionary_annuities=(cover - guaranteed_cover) * year.annuity,
        floor_cost=death_top_up * year.death + maturity_top_up,
        mid_year_cost=early * (year.death + policy.leave) + claims * rates.mid_year_claim,
        premiums=paid.gross,
        premiums_to_euro=paid.to_euro,
        premiums_to_units=paid.to_units,
        euro_loads=paid.euro_load,
        policies=after.in_force * terms.policies,
        unit_policies=after.in_force * terms.unit_policies,
        euro=after.euro,
        guaranteed=after.guaranteed,
        units=after.units,
        unit_bonus=after.unit_bonus,
        reserves=after.cover * year.reserve,
        guaranteed_reserves=after.guaranteed_cover * year.reserve,
        technical_result=after.cover * year.next_result,
    )


def lapse_rate(xp: Any, structural: Values, dynamic: Values, factor: Values, fall_cap: Values) -> Values:
    """Kept within 0 and 1, before and after the shock."""
    rate = xp.minimum(xp.maximum(structural + dynamic, 0.0), 1.0)
    return xp.minimum(xp.maximum(rate * factor, rate - fall_cap), 1.0)


def _exits(xp: Any, year: Schedule, rates: Rates, dynamic: Values) -> Exits:
    """Deaths come first, then lapses among survivors, then maturities among those who remain."""
    survive = 1.0 - year.death
    leave = ABSENT
    if held(year.lapse):
        leave = survive * lapse_rate(xp, year.lapse, dynamic, year.lapse_factor, rates.lapse_fall_cap)
    remain = survive - leave
    mature = remain * year.matures
    return Exits(leave, mature, remain - mature)


def _shortfall(xp: Any, floor: Values, benefit: Values) -> Values:
    return xp.maximum(floor - benefit, 0.0) if held(floor) else ABSENT


def _switch(state: State, rates: Rates) -> State:
    """What is above the guarantee stays so when it moves."""
    to_units = state.euro * rates.to_units - state.units * rates.to_euro
    bonus = ABSENT
    if held(rates.to_units):
        bonus = (state.euro - state.guaranteed) * rates.to_units - state.unit_bonus * rates.to_euro
    return state._replace(
        euro=state.euro - to_units,
        guaranteed=state.guaranteed - to_units + bonus,
        units=state.units + to_units,
        unit_bonus=state.unit_bonus + bonus,
    )


class _Premiums(NamedTuple):
    gross: Values
    to_euro: Values
    to_units: Values
    euro_load: Values


def _pay_in(state: State, terms: Terms, year: Schedule, rates: Rates) -> tuple[State, _Premiums]:
    """New money is guaranteed in full. A free top-up is split as the savings are."""
    paying = state.in_force * year.pays_next
    free_euro, free_units = state.euro * rates.top_up, state.units * rates.top_up
    to_euro = paying * terms.premium_to_euro + free_euro
    to_units = paying * terms.premium_to_units + free_units
    to_cover = paying * terms.premium_to_cover
    after = state._replace(
        euro=state.euro + to_euro,
        guaranteed=state.guaranteed + to_euro,
        units=state.units + to_units,
        cover=state.cover + to_cover * year.buys,
        guaranteed_cover=state.guaranteed_cover + to_cover * year.buys,
    )
    free = free_euro + free_units
    return after, _Premiums(
        gross=paying * terms.premium + free + free * rates.top_up_load,
        to_euro=to_euro + to_cover,
        to_units=to_units,
        euro_load=paying * terms.euro_load + free_euro * rates.top_up_load,
    )
