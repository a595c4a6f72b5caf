"""The cost of the floors that `book.floors` sorted, year by year. Arrays are `[bucket, lane]` unless stated."""

from collections.abc import Sequence

import numpy as np

from escompte.arrays import Integers, OnDevice
from escompte.book.book import Book
from escompte.book.exit_shock import NO_SHOCK, ExitShock
from escompte.book.floors import SearchedFloors, SortedFloors, search_key
from escompte.book.schedules import savings_lapses
from escompte.projection.market import Market
from gpu_kernels.absent import ABSENT, held
from gpu_kernels.backend import Backend
from gpu_kernels.cell import Rates, lapse_rate


class FloorSearch:
    def __init__(
        self,
        backend: Backend,
        market: Market,
        book: Book,
        floors: SearchedFloors,
        in_class: Integers,
        shocks: Sequence[ExitShock],
    ) -> None:
        """`in_class` is each bucket's."""
        self._xp = xp = backend.xp
        self._shape = (len(floors.in_slice), len(shocks), market.scenarios)
        self._in_class = xp.asarray(in_class)
        # Each run reads its own shock's tables for the buckets that it strikes, and the first ones for the others.
        variants = [NO_SHOCK, *shocks]
        groups, profile = book.slices.in_group[floors.in_slice], book.slices.lapse_profile[floors.in_slice]
        variant = np.stack([(run + 1) * shock.strikes(groups) for run, shock in enumerate(shocks)], axis=1)
        structural, factor = map(np.stack, zip(*(savings_lapses(book, shock) for shock in variants), strict=True))
        self._lapse = xp.asarray(np.moveaxis(structural[variant, profile[:, None]], -1, 0)[..., None].copy())
        self._factor = xp.asarray(np.moveaxis(factor[variant, 0], -1, 0)[..., None].copy())  # [year, bucket, run, 1]
        expected = [book.savings.expected(shock) for shock in variants]
        self._deaths, self._matures = (
            xp.asarray(np.concatenate([getattr(exits, name) for exits in expected]).T.copy())  # [year, profile]
            for name in ("deaths", "matures")
        )
        first_profile = variant * len(book.savings.life)
        self._on_death = _Search(backend, floors.on_death, first_profile)
        self._at_maturity = {year: _Search(backend, rows, first_profile) for year, rows in floors.at_maturity.items()}
        self._growth, self._staying = xp.ones((2, *self._shape))  # of units; the share that has not lapsed

    def step(self, year: int, rates: Rates) -> tuple[OnDevice, OnDevice]:
        """Returns the cost on death, and at maturity."""
        self._growth = self._growth * self._of_buckets(rates.unit_growth)
        dynamic, cap = self._of_buckets(rates.dynamic_lapse), self._of_buckets(rates.lapse_fall_cap)
        on_death = self._staying * self._on_death.cost(self._deaths[year], self._growth)
        self._staying = self._staying * (1 - lapse_rate(self._xp, self._lapse[year], dynamic, self._factor[year], cap))
        maturing = self._at_maturity.get(year)
        at_maturity = self._staying * maturing.cost(self._matures[year], self._growth) if maturing else ABSENT
        self._growth = self._growth + self._growth * rates.top_up
        return tuple(cost.reshape(self._shape[0], -1) if held(cost) else cost for cost in (on_death, at_maturity))

    def _of_buckets(self, rate: OnDevice) -> OnDevice:
        if not held(rate):
            return rate
        by_bucket = rate[self._in_class] if len(rate.shape) == 2 else rate
        return by_bucket.reshape(-1, *self._shape[1:])


class _Search:
    def __init__(self, backend: Backend, rows: SortedFloors, first_profile: Integers) -> None:
        """`first_profile` is `[bucket, run]`: where the profiles that it reads begin."""
        self._xp = xp = backend.xp
        buckets, runs = first_profile.shape
        self._size = len(rows.key)
        self._key, self._floor, self._units = backend.keep(rows, [rows.key, rows.floor, rows.units])
        self._profile = xp.asarray((first_profile[rows.bucket] + rows.profile[:, None]).T.copy())  # [run, row]
        self._bucket = xp.asarray(np.arange(buckets, dtype=float)[:, None, None])
        first_of_run = np.arange(runs)[:, None] * (self._size + 1)
        self._first_of_run = xp.asarray(first_of_run)
        self._end = xp.asarray(
            np.searchsorted(rows.bucket, np.arange(buckets), side="right")[:, None, None] + first_of_run
        )

    def cost(self, leaving: OnDevice, growth: OnDevice) -> OnDevice:
        """`leaving` is `[profile]`; `growth` and the cost are `[bucket, run, scenario]`."""
        if not self._size:
            return ABSENT
        xp, weights = self._xp, leaving[self._profile]
        start = xp.searchsorted(self._key, search_key(self._bucket, growth, 1.0)) + self._first_of_run

        def in_the_money(amounts: OnDevice) -> OnDevice:
            running = xp.zeros((len(weights), self._size + 1))
            for run, row in enumerate(weights):
                running[run, 1:] = xp.cumsum(row * amounts)
            return running.reshape(-1)[self._end] - running.reshape(-1)[start]

        return in_the_money(self._floor) - growth * in_the_money(self._units)
