"""The kind of each point: the inputs of the cell formula that it holds. Each kind gets a kernel without the others."""

from functools import reduce

import numpy as np

from escompte.arrays import Integers
from escompte.book.book import Book
from escompte.study.model import Product
from gpu_kernels.tracer import Kind

# A kind with fewer points is not worth its own kernel, and joins a broader one.
FEWEST_POINTS = 200


def _inputs(**fields: str) -> Kind:
    return frozenset(f"{group}_{field}" for group, names in fields.items() for field in names.split())


_SAVINGS = _inputs(
    year="death lapse lapse_factor matures",
    rates="euro_growth guaranteed_growth unit_growth dynamic_lapse lapse_fall_cap",
)
_OPTIONS = _inputs(
    rates="unit_lapse_gap to_units to_euro top_up top_up_load mid_year_euro mid_year_guaranteed mid_year_claim"
)
_COVER = _inputs(
    state="in_force cover guaranteed_cover",
    terms="policies premium premium_to_cover euro_load",
    year="death pays_next converts buys claim transfer annuity reserve next_result",
    rates="revaluation guaranteed_revaluation",
)
_PAYS = _inputs(state="in_force", terms="premium", year="pays_next")

# What a point of savings needs, by the amounts that are not zero.
_PARTS = {
    ("policies",): _inputs(state="in_force", terms="policies"),
    ("unit_policies",): _inputs(terms="unit_policies"),
    ("euro",): _inputs(state="euro guaranteed"),
    ("units",): _inputs(state="units"),
    ("premium_to_euro", "euro_load"): _PAYS | _inputs(terms="premium_to_euro euro_load"),
    ("premium_to_units",): _PAYS | _inputs(terms="premium_to_units"),
    ("death_floor", "maturity_floor"): _inputs(state="in_force", terms="death_floor maturity_floor"),
}
_PLAIN, _FLOORS, _HAS_COVER, _NOT_SAVINGS = 0b111111, 1 << 6, 1 << 7, 1 << 8
_PAYING = 0b110000


def kinds_of(book: Book) -> tuple[list[Kind], Integers]:
    """The kinds, and the position of each point's."""
    points = book.points
    code = sum((sum(map(points.column, names)) > 0) << bit for bit, names in enumerate(_PARTS))
    lost_premium = (points.column("premium") > 0) & (code & _PAYING == 0)  # wholly a load on units
    code = np.where(points.is_cover | lost_premium, code | _PLAIN, code) | points.is_cover * _HAS_COVER
    is_savings = book.classes.product[book.slices.in_class[points.in_slice]] == Product.SAVINGS
    code = np.where(is_savings, code, _HAS_COVER | _NOT_SAVINGS)
    rare = (np.bincount(code)[code] < FEWEST_POINTS) & is_savings
    for pool in (rare & points.is_cover, rare & ~points.is_cover):
        code[pool] |= _PLAIN | (_FLOORS * bool((code[pool] & _FLOORS).any()))
    codes, position = np.unique(code, return_inverse=True)
    return [_kind(code, book.has_options) for code in codes.tolist()], position


def _kind(code: int, has_options: bool) -> Kind:
    parts = [inputs for bit, inputs in enumerate(_PARTS.values()) if code >> bit & 1]
    parts += [
        inputs
        for inputs, held in ((_SAVINGS, ~code & _NOT_SAVINGS), (_COVER, code & _HAS_COVER), (_OPTIONS, has_options))
        if held
    ]
    return reduce(frozenset.union, parts)
