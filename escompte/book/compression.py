"""Exact compression: many rows into a few points, to rounding error.

Within a slice, rows are credited and lapse alike in every scenario. They differ in amounts, in which the projection
is linear, and in exits that are known in advance. So each amount (the count, euros, units, the cover, the premium)
can be projected as one *leg*, whose exits are those of its rows weighted by that amount. A floor is not linear: its
row stays a point of its own, unless `floors` can value it by search.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from escompte.arrays import Flags, Floats, Integers, number_rows
from escompte.book.expected import Recipes
from escompte.book.rows import Rows
from escompte.study.model import Policies
from gpu_kernels import cell

FIELDS = (*cell.State._fields, *cell.Terms._fields)


@dataclass(frozen=True)
class PointTable:
    """Each array is `[point]`, but for `amounts`."""

    amounts: Floats  # [point, field] the opening state, then the terms
    in_slice: Integers
    is_cover: Flags
    recipe: Integers  # among those of covers, or of plain savings
    premium_years: Integers
    last_year: Integers

    def __len__(self) -> int:
        return len(self.in_slice)

    def column(self, name: str) -> Floats:
        return self.amounts[:, FIELDS.index(name)]


@dataclass(frozen=True)
class _Leg:
    """One amount of the rows that have any, by bucket."""

    rows: Integers
    bucket: Integers  # [row of `rows`]
    first: Integers  # [bucket] a row that stands for it
    amounts: dict[str, Floats]  # by field, [row of `rows`]; the first is the weight


def merge(rows: Rows, policies: Policies, mergeable: Flags) -> tuple[PointTable, Recipes, Recipes, Flags]:
    """Returns the points, the recipes of plain savings and of covers, and which rows were merged."""
    legs = list(_legs(rows, policies, mergeable))
    slices = int(rows.in_slice.max()) + 1
    points_made = sum(np.bincount(rows.in_slice[leg.first], minlength=slices) for leg in legs)
    worthwhile = points_made < np.bincount(rows.in_slice[mergeable], minlength=slices)
    merged = mergeable & worthwhile[rows.in_slice]

    own = np.flatnonzero(~merged)
    recipes = {False: _RecipeBook(), True: _RecipeBook()}
    recipe = np.zeros(len(own), dtype=np.int64)
    for is_cover, book in recipes.items():
        among = rows.is_cover[own] == is_cover
        recipe[among] = book.add_single(rows.profile[own[among]])
    amounts = np.stack([values[own] for values in (*rows.opening, *rows.terms)], axis=1)
    parts = [
        PointTable(
            amounts, rows.in_slice[own], rows.is_cover[own], recipe, rows.premium_years[own], rows.last_year[own]
        )
    ]
    parts += [_leg_points(rows, leg, worthwhile[rows.in_slice[leg.first]], recipes) for leg in legs]
    table = PointTable(*(np.concatenate(columns) for columns in zip(*(vars(p).values() for p in parts), strict=True)))
    return table, recipes[False].recipes(), recipes[True].recipes(), merged


def _legs(rows: Rows, policies: Policies, mergeable: Flags) -> Iterator[_Leg]:
    opening, terms = rows.opening, rows.terms
    # Savings that convert in different years hold annuities in proportions that depend on the scenario.
    common = (rows.in_slice, policies.term * (policies.conversion > 0))

    def leg(amounts: dict[str, Floats], *keys: Integers | Floats) -> _Leg:
        chosen = np.flatnonzero(mergeable & (next(iter(amounts.values())) > 0))
        bucket, first = number_rows(*(key[chosen] for key in (*common, *keys)))
        return _Leg(chosen, bucket, chosen[first], {name: values[chosen] for name, values in amounts.items()})

    yield leg({"policies": terms.policies - terms.unit_policies})
    yield leg({"policies": terms.unit_policies, "unit_policies": terms.unit_policies})
    yield leg({"euro": opening.euro, "guaranteed": opening.guaranteed})
    yield leg({"units": opening.units})
    yield leg({"cover": opening.cover, "guaranteed_cover": opening.guaranteed_cover})
    # What a premium has grown to depends on how long it was paid, and the annuity that it buys on the profile.
    saved = terms.premium_to_euro + terms.premium_to_units > 0
    keys = (
        rows.premium_years * saved,
        policies.premium_load * saved,
        (rows.profile + 1) * (terms.premium_to_cover > 0),
    )
    on_euro = {name: getattr(terms, name) for name in ("premium_to_euro", "premium_to_cover", "euro_load")}
    paid_in = np.where(rows.is_cover, 0, rows.premium_years)
    yield leg({"premium": terms.premium * (1 - policies.unit_share), **on_euro}, *keys, paid_in)
    yield leg(
        {"premium": terms.premium * policies.unit_share, "premium_to_units": terms.premium_to_units}, *keys, paid_in
    )


def _leg_points(rows: Rows, leg: _Leg, kept: Flags, recipes: dict[bool, "_RecipeBook"]) -> PointTable:
    amounts = np.zeros((len(leg.first), len(FIELDS)))
    for name, values in leg.amounts.items():
        amounts[:, FIELDS.index(name)] = np.bincount(leg.bucket, values)
    amounts[:, FIELDS.index("in_force")] = 1
    last_year = np.zeros(len(leg.first), dtype=np.int64)
    np.maximum.at(last_year, leg.bucket, rows.last_year[leg.rows])

    profile, is_cover = rows.profile[leg.rows], rows.is_cover[leg.first]
    pair, first = number_rows(leg.bucket, profile)
    bucket, weight = leg.bucket[first], np.bincount(pair, next(iter(leg.amounts.values())))
    recipe = np.zeros(len(leg.first), dtype=np.int64)
    for covers, book in recipes.items():
        chosen = kept & (is_cover == covers)
        recipe[chosen] = book.add(bucket[chosen[bucket]], profile[first][chosen[bucket]], weight[chosen[bucket]])
    columns: tuple[Any, ...] = (
        amounts,
        rows.in_slice[leg.first],
        is_cover,
        recipe,
        rows.premium_years[leg.first],
        last_year,
    )
    return PointTable(*(column[kept] for column in columns))


class _RecipeBook:
    def __init__(self) -> None:
        self._sizes: list[Integers] = []
        self._profiles: list[Integers] = []
        self._weights: list[Floats] = []

    def add(self, bucket: Integers, profile: Integers, weight: Floats) -> Integers:
        """One recipe for each bucket, given in order. Returns their numbers."""
        known = sum(map(len, self._sizes))
        which, _ = number_rows(bucket)
        self._sizes.append(np.bincount(which))
        self._profiles.append(profile)
        self._weights.append(weight / np.bincount(which, weight)[which])
        return known + np.arange(len(self._sizes[-1]))

    def add_single(self, profiles: Integers) -> Integers:
        """Points of the same profile share a recipe."""
        distinct, which = np.unique(profiles, return_inverse=True)
        return self.add(distinct, distinct, np.ones(len(distinct)))[which]

    def recipes(self) -> Recipes:
        start = np.concatenate([[0], np.cumsum(np.concatenate(self._sizes))])
        return Recipes(start.astype(np.int64), np.concatenate(self._profiles), np.concatenate(self._weights))
