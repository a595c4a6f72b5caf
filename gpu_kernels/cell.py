"""The cell formula: one year of one point in one lane, written once for every back end.

A *lane* is one scenario of one run, a *point* is one row of policies, and a *class* is the points that are
credited alike. NumPy runs `step` as it stands; `tracer` turns it into a Numba loop and into CUDA C. So it may use
only `+`, `-`, `*`, `xp.minimum` and `xp.maximum`, and may not branch on a value.
"""

from typing import Any, NamedTuple

# A NumPy or CuPy array, or the tracer's stand-in for one.
Values = Any


class State(NamedTuple):
    """What a cell carries from year to year, as it stands once the year's premium is in."""

    in_force: Values  # share of the point's opening policies
    euro: Values
    guaranteed: Values  # what `euro` would be at the guaranteed rate, with the opening PPB credited when due
    units: Values


class Terms(NamedTuple):
    """What a point keeps for life. Amounts are those of all its opening policies."""

    policies: Values
    premium: Values
    premium_to_euro: Values  # net of the load
    premium_to_units: Values  # net of the load
    euro_load: Values
    rate_sensitive: Values  # 1 if dynamic lapses apply, else 0


class Schedule(NamedTuple):
    """What is known in advance about a point's year, in one run."""

    death: Values
    lapse: Values  # structural
    lapse_factor: Values  # a shock on the whole lapse rate, or 1
    matures: Values  # 1 in the year of maturity, else 0
    pays_next: Values  # 1 if a premium falls due at the start of next year, else 0


class Rates(NamedTuple):
    """What the fund decides for a class, in one lane."""

    euro_growth: Values
    guaranteed_growth: Values
    unit_growth: Values
    dynamic_lapse: Values
    lapse_fall_cap: Values  # the most that `lapse_factor` may take off the rate


class Sums(NamedTuple):
    """What a cell adds to its class. The last eight are next year's opening figures."""

    deaths: Values
    lapses: Values
    maturities: Values
    discretionary_deaths: Values
    discretionary_lapses: Values
    discretionary_maturities: Values
    premiums: Values
    premiums_to_euro: Values
    premiums_to_units: Values
    euro_loads: Values
    policies: Values
    euro: Values
    guaranteed: Values
    units: Values


def step(xp: Any, state: State, terms: Terms, year: Schedule, rates: Rates) -> tuple[State, Sums]:
    """Credit the savings, pay those who leave, and collect next year's premium from those who stay."""
    euro = state.euro * rates.euro_growth
    guaranteed = state.guaranteed * rates.guaranteed_growth
    units = state.units * rates.unit_growth
    savings = euro + units
    discretionary = euro - guaranteed

    lapse = xp.minimum(xp.maximum(year.lapse + terms.rate_sensitive * rates.dynamic_lapse, 0.0), 1.0)
    lapse = xp.minimum(xp.maximum(lapse * year.lapse_factor, lapse - rates.lapse_fall_cap), 1.0)

    # Deaths come first, then lapses among survivors, then maturities among those who remain.
    survive = 1.0 - year.death
    leave = survive * lapse
    remain = survive - leave
    mature = remain * year.matures
    stay = remain - mature

    in_force = state.in_force * stay
    paying = in_force * year.pays_next
    to_euro = paying * terms.premium_to_euro
    to_units = paying * terms.premium_to_units
    after = State(
        in_force=in_force,
        euro=euro * stay + to_euro,
        guaranteed=guaranteed * stay + to_euro,
        units=units * stay + to_units,
    )
    return after, Sums(
        deaths=savings * year.death,
        lapses=savings * leave,
        maturities=savings * mature,
        discretionary_deaths=discretionary * year.death,
        discretionary_lapses=discretionary * leave,
        discretionary_maturities=discretionary * mature,
        premiums=paying * terms.premium,
        premiums_to_euro=to_euro,
        premiums_to_units=to_units,
        euro_loads=paying * terms.euro_load,
        policies=in_force * terms.policies,
        euro=after.euro,
        guaranteed=after.guaranteed,
        units=after.units,
    )
