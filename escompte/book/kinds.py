"""The kind of each point: the inputs of the cell formula that it holds. Each kind gets a kernel without the others."""

from enum import IntFlag, auto

import numpy as np

from escompte.arrays import Integers
from escompte.book.book import Book
from escompte.study.model import Product
from gpu_kernels.tracer import Kind

# A kind with fewer points is not worth its own kernel, and joins a broader one.
FEWEST_POINTS = 200


def _inputs(**fields: str) -> Kind:
    return frozenset(f"{group}_{field}" for group, names in fields.items() for field in names.split())


class _Holds(IntFlag):
    SAVINGS = auto()
    POLICIES = auto()
    UNIT_POLICIES = auto()
    EURO = auto()
    UNITS = auto()
    EURO_PREMIUM = auto()
    UNIT_PREMIUM = auto()
    FLOORS = auto()
    COVER = auto()
    COVER_PREMIUM = auto()
    OPTIONS = auto()
    PLAIN = SAVINGS | POLICIES | UNIT_POLICIES | EURO | UNITS | EURO_PREMIUM | UNIT_PREMIUM


_INPUTS = {
    _Holds.SAVINGS: _inputs(
        year="death lapse lapse_factor matures",
        rates="euro_growth guaranteed_growth unit_growth dynamic_lapse lapse_fall_cap",
    ),
    _Holds.POLICIES: _inputs(state="in_force", terms="policies"),
    _Holds.UNIT_POLICIES: _inputs(terms="unit_policies"),
    _Holds.EURO: _inputs(state="euro guaranteed"),
    _Holds.UNITS: _inputs(state="units"),
    _Holds.EURO_PREMIUM: _inputs(state="in_force", terms="premium premium_to_euro euro_load", year="pays_next"),
    _Holds.UNIT_PREMIUM: _inputs(state="in_force", terms="premium premium_to_units", year="pays_next"),
    _Holds.FLOORS: _inputs(state="in_force", terms="death_floor maturity_floor"),
    _Holds.COVER: _inputs(
        state="in_force cover guaranteed_cover",
        terms="policies",
        year="death converts buys claim transfer annuity reserve next_result",
        rates="revaluation guaranteed_revaluation",
    ),
    _Holds.COVER_PREMIUM: _inputs(terms="premium premium_to_cover euro_load", year="pays_next"),
    _Holds.OPTIONS: _inputs(
        rates="unit_lapse_gap to_units to_euro top_up top_up_load mid_year_euro mid_year_guaranteed mid_year_claim"
    ),
}


def kinds_of(book: Book) -> tuple[list[Kind], Integers]:
    """The kinds, and the position of each point's."""
    points, amount = book.points, book.points.column
    on_euro = amount("premium_to_euro") + amount("euro_load")
    amounts = {
        _Holds.POLICIES: amount("policies"),
        _Holds.UNIT_POLICIES: amount("unit_policies"),
        _Holds.EURO: amount("euro"),
        _Holds.UNITS: amount("units"),
        _Holds.EURO_PREMIUM: on_euro,
        _Holds.UNIT_PREMIUM: amount("premium_to_units") + amount("premium") * (on_euro == 0),
        _Holds.FLOORS: amount("death_floor") + amount("maturity_floor"),
    }
    code = _Holds.SAVINGS + np.sum([(values > 0) * int(flag) for flag, values in amounts.items()], axis=0)
    code = np.where(points.is_cover, code | _Holds.PLAIN | _Holds.COVER | _Holds.COVER_PREMIUM, code)
    is_savings = book.classes.product[book.slices.in_class[points.in_slice]] == Product.SAVINGS
    covers_pay = bool(amount("premium")[~is_savings].any())
    code = np.where(is_savings, code, _Holds.COVER | _Holds.COVER_PREMIUM * covers_pay)
    rare = (np.bincount(code)[code] < FEWEST_POINTS) & is_savings
    for pool in (rare & points.is_cover, rare & ~points.is_cover):
        code[pool] = np.bitwise_or.reduce(code[pool]) | _Holds.PLAIN
    codes, position = np.unique(code | _Holds.OPTIONS * book.has_options, return_inverse=True)
    return [frozenset().union(*(_INPUTS[flag] for flag in _Holds(code))) for code in codes.tolist()], position
