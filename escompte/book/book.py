"""A fund's policies, packed."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats, Integers
from escompte.book import compression, floors
from escompte.book.classes import Classes, Slices, classify
from escompte.book.compression import PointTable
from escompte.book.covers import CoverProfiles
from escompte.book.exit_shock import NO_SHOCK
from escompte.book.expected import Recipes, SavingsProfiles
from escompte.book.floors import SearchedFloors
from escompte.book.rows import rows_of
from escompte.study.model import Fund


@dataclass(frozen=True, eq=False)
class Book:
    horizon: int
    classes: Classes
    slices: Slices
    points: PointTable
    savings: SavingsProfiles
    savings_recipes: Recipes
    covers: CoverProfiles
    cover_recipes: Recipes
    lapse_rates: Floats  # [profile, year], from year 1 to the horizon
    floors: SearchedFloors | None
    has_options: bool  # switches, free top-ups, exits in mid-year, or lapses of their own on units
    # At the valuation date, by slice:
    provisions: Floats  # euro savings and reserves
    units: Floats

    @property
    def last_year(self) -> int:
        """Beyond the horizon if annuities or covers outlast it."""
        return max(int(self.points.last_year.max()), self.horizon)

    @property
    def steps(self) -> int:
        """The years that one lane takes all the points through."""
        return int(self.points.last_year.sum())

    def partition(self, by_slice: bool) -> tuple[Classes, Integers]:
        """The classes to project by, and the one that each slice is in."""
        in_class = self.slices.in_class
        return (self.classes.take(in_class), np.arange(len(in_class))) if by_slice else (self.classes, in_class)


PackedBook = tuple[Book, Floats]  # with each row's opening provision


def pack(fund: Fund, horizon: int, compress: bool) -> PackedBook:
    policies, rules = fund.policies, fund.rules
    classes, slices, in_slice = classify(fund)
    rows, savings, covers = rows_of(fund, in_slice, horizon)
    has_floor = slices.has_floor[in_slice]
    mergeable = (~has_floor | floors.searchable(fund, rows, has_floor)) & compress
    points, savings_recipes, cover_recipes, merged = compression.merge(rows, policies, mergeable)

    provisions, expected = rows.opening.euro.copy(), covers.expected(NO_SHOCK)
    opening_reserve = (expected.annuity + expected.reserve)[:, 0]
    provisions[rows.is_cover] += rows.opening.cover[rows.is_cover] * opening_reserve[rows.profile[rows.is_cover]]
    free_top_ups = rules.top_ups.within_boundary and rules.top_ups.free_rate > 0
    return Book(
        horizon=horizon,
        classes=classes,
        slices=slices,
        points=points,
        savings=savings,
        savings_recipes=savings_recipes,
        covers=covers,
        cover_recipes=cover_recipes,
        lapse_rates=fund.decrements.lapses.rates[:, :horizon],
        floors=floors.sort_floors(rows, merged & has_floor, policies.term, horizon),
        has_options=bool(rules.switches or rules.unit_lapses or free_top_ups or rules.exits == "mid_year"),
        provisions=np.bincount(in_slice, provisions).astype(float),
        units=np.bincount(in_slice, policies.units).astype(float),
    ), provisions
