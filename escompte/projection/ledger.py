"""The flows of a projection as they happen, and their values at the end. Nothing leaves the device before then."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from escompte.arrays import Floats, OnDevice
from escompte.figures import Accounts, Percentiles
from escompte.projection.inputs import PackedFund
from escompte.projection.runs import Detail, Flow, Run, RunValues, Wanted
from escompte.study.model import Product
from gpu_kernels.absent import ABSENT, held
from gpu_kernels.backend import Backend

_ACCOUNTS = list(Accounts.model_fields)
_PATHS = [_ACCOUNTS.index(name) for name in Percentiles.model_fields]
_VALUES = (
    *("best_estimate", "discretionary", "pvfp", "floor_cost", "imbalance"),
    *("unit_linked", "left_at_horizon", "surplus_funds"),
)


class Ledger:
    """Amounts are `[lane]`, and a `deflator` is that of the date of payment."""

    def __init__(self, backend: Backend, fund: PackedFund, lanes: int, wanted: Wanted) -> None:
        self._backend = backend
        self._fund = fund
        self.wanted = wanted
        xp: Any = backend.xp
        self.values = dict(zip(_VALUES, xp.zeros((len(_VALUES), lanes)), strict=True))
        years = fund.book.horizon * wanted.detail
        self._flows = xp.zeros((3, len(Flow), years, lanes))  # in all, discretionary, and deflated
        self._accounts = xp.zeros((len(_ACCOUNTS), years, lanes))
        self._by_class = self._by_bucket = ABSENT

    def add(self, name: str, deflator: OnDevice, amount: OnDevice) -> None:
        self.values[name] = self.values[name] + deflator * amount

    def record(
        self, flow: Flow, year: int, deflator: OnDevice, amount: OnDevice, discretionary: OnDevice = ABSENT
    ) -> None:
        """`discretionary` is the part of the amount above the guarantee. What is paid at once is listed in year 1."""
        self.add("best_estimate", deflator, -amount if flow == Flow.PREMIUMS else amount)
        self.add("discretionary", deflator, discretionary)
        if self.wanted.detail:
            for table, part in zip(self._flows, (amount, discretionary, deflator * amount), strict=True):
                if held(part):
                    table[flow, max(year - 1, 0)] += part

    def attribute(self, deflator: OnDevice, by_class: OnDevice, by_bucket: OnDevice = ABSENT) -> None:
        """Outgo less premiums, `[class, lane]`; and the cost of searched floors, `[bucket, lane]`."""
        self._by_class = self._by_class + deflator * by_class
        self._by_bucket = self._by_bucket + deflator * by_bucket

    def post(self, year: int, **lines: OnDevice) -> None:
        """A year's statutory accounts."""
        for name, amount in lines.items():
            if held(amount):
                self._accounts[_ACCOUNTS.index(name), year - 1] = amount

    def close(self, runs: Sequence[Run], blocks: Sequence[int]) -> list[RunValues]:
        """For each block, of these sizes, the values of each run. Every mean is over one block alone."""
        xp = self._backend.xp
        stacked = xp.concatenate([self.values[name][None] for name in _VALUES])
        tables = [stacked, self._flows, self._accounts, self._by_class, self._by_bucket]
        on_host = [self._backend.to_host(table) if held(table) else np.zeros((0, stacked.shape[1])) for table in tables]
        starts = np.cumsum([0, *blocks])
        return [
            self._run_values(run, *(table[..., first : first + size].copy() for table in on_host))
            for start, size in zip(starts, blocks, strict=False)
            for index, run in enumerate(runs)
            for first in [index * starts[-1] + start]
        ]

    def _run_values(
        self, run: Run, stacked: Floats, flows: Floats, accounts: Floats, by_class: Floats, by_bucket: Floats
    ) -> RunValues:
        book, values = self._fund.book, dict(zip(_VALUES, stacked, strict=True))
        classes, _ = book.partition(self.wanted.by_group)
        attributed = self._attributed(float(values["best_estimate"].mean()), by_class, by_bucket)
        means = {name: float(values[name].mean()) for name in ("unit_linked", "left_at_horizon", "surplus_funds")}
        detail = None
        if self.wanted.detail:
            in_all, discretionary, deflated = flows.mean(axis=-1)
            by_product = np.bincount(classes.product, attributed, minlength=len(Product)).astype(float)
            detail = Detail(
                in_all, discretionary, deflated, accounts.mean(axis=-1), accounts[_PATHS], by_product, **means
            )
        return RunValues(
            assets=self._fund.market_value(run),
            best_estimate=values["best_estimate"],
            discretionary=values["discretionary"],
            pvfp=values["pvfp"],
            floor_cost=float(values["floor_cost"].mean()),
            imbalance=float(values["imbalance"].max()),
            by_group=np.bincount(book.slices.in_group, attributed).astype(float)
            if self.wanted.by_group
            else np.zeros(0),
            detail=detail,
        )

    def _attributed(self, best_estimate: float, by_class: Floats, by_bucket: Floats) -> Floats:
        """`[class]`. What belongs to no class, such as investment expenses, is shared by opening provisions."""
        if not self.wanted.attributes:
            return np.zeros(0)
        book = self._fund.book
        _, in_class = book.partition(self.wanted.by_group)
        own = by_class.mean(axis=-1)
        if book.floors and len(by_bucket):
            own += np.bincount(in_class[book.floors.in_slice], by_bucket.mean(axis=-1), minlength=len(own))
        weights = np.bincount(in_class, book.provisions if book.provisions.any() else book.slices.rows)
        return own + (best_estimate - own.sum()) * weights / weights.sum()
