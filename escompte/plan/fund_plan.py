"""The runs of one fund for its best estimate and its SCR, cut into batches of tasks."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.plan import blocks
from escompte.plan.blocks import Batch
from escompte.plan.store import Store
from escompte.plan.tasks import Output
from escompte.projection.inputs import PackedFund
from escompte.projection.merging import split_by
from escompte.projection.runs import Run, RunValues, Wanted
from escompte.projection.valuation import FundRuns
from escompte.solvency import future_premiums, shocks
from escompte.solvency.asset_shocks import Falls
from escompte.solvency.basic_scr import RATE_SCENARIOS
from escompte.solvency.basis import Basis

BASE = "base"
Runs = dict[str, Run]


@dataclass(frozen=True)
class Setting:
    """What the funds of a plan share."""

    basis: Basis
    store: Store
    scenario_count: int
    width: int

    def cut(self, fund: PackedFund, paths: str, count: int, runs: Mapping[str, Run], wanted: Wanted) -> Batch:
        return blocks.cut(fund.book, self.store.keep(fund), paths, count, runs, wanted, self.width)


class FundPlan:
    """`paths` and `central` are always the digests of the study's scenarios and of their certainty equivalent."""

    def __init__(
        self, setting: Setting, fund: PackedFund, by_group: bool, falls: Falls | None, paid_up: PackedFund | None
    ) -> None:
        """`falls` are the shocks that depend on all its entity's assets; None if it bears no market shock at all."""
        self._setting, self._fund, self._by_group, self._paid_up = setting, fund, by_group, paid_up
        self._base, basis = {BASE: Run(fund.curve)}, setting.basis
        self._count = max(setting.scenario_count, 1)
        self._few = min(self._count, shocks.PROBE_SCENARIOS)
        self._exits = shocks.exit_runs(basis.regime, fund) if basis.with_shocks else {}
        self._shocks = {
            name: shocks.with_management_action(runs, fund)
            for name, runs in _without_probes(basis, fund, falls).items()
        }
        self._first: dict[str, Batch] = {}
        self._second: dict[str, Batch] = {}

    def central(self, central: str) -> Batch:
        """With no scenarios, the base run is already the certainty equivalent."""
        return self._setting.cut(self._fund, central, 1, self._base if self._setting.scenario_count else {}, Wanted())

    def first(self, paths: str) -> dict[str, Batch]:
        """The base run has tasks of its own, so that its bits do not depend on which shocks are asked for."""
        if not self._first:
            cut, fund = self._setting.cut, self._fund
            batches = {name: cut(fund, paths, self._count, runs, Wanted()) for name, runs in self._shocks.items()}
            batches[BASE] = cut(fund, paths, self._count, self._base, Wanted(self._by_group, detail=True))
            if self._exits:
                batches["probes"] = cut(fund, paths, self._few, self._base | self._exits, Wanted(by_group=True))
            if self._paid_up:
                batches["paid up"] = cut(self._paid_up, paths, self._few, self._base, Wanted(by_group=True))
            self._first = batches
        return self._first

    def second(self, paths: str, central: str, outputs: Mapping[str, Output]) -> dict[str, Batch]:
        """The exit shocks, where the probes saw them raise provisions; and the twins of a deterministic split."""
        if not self._second:
            cut, fund, exits = self._setting.cut, self._fund, {}
            if self._exits:
                probes = self.first(paths)["probes"].values(outputs)
                narrowed = shocks.in_their_module(shocks.where_provisions_rise(self._exits, probes[BASE], probes), fund)
                exits = shocks.with_management_action(narrowed, fund)
            batches = {"exits": cut(fund, paths, self._count, exits, Wanted())}
            if fund.rules.guaranteed_split == "deterministic":
                twin = fund.at_the_guarantee()
                shocked = {key: run for runs in (*self._shocks.values(), exits) for key, run in runs.items()}
                batches["base twin"] = cut(twin, central, 1, self._base, Wanted(detail=True))
                batches["shock twins"] = cut(twin, central, 1, shocked, Wanted())
            self._second = batches
        return self._second

    def runs(self, paths: str, central: str, outputs: Mapping[str, Output]) -> FundRuns:
        batches = self.first(paths) | self.second(paths, central, outputs)

        def values(*names: str) -> dict[str, RunValues]:
            return {
                run: found for name in names if name in batches for run, found in batches[name].values(outputs).items()
            }

        runs, twins = values(BASE, *self._shocks, "exits"), values("base twin", "shock twins")
        runs = {name: split_by(found, twins[name]) if twins else found for name, found in runs.items()}
        base = runs.pop(BASE)
        certain = self.central(central).values(outputs).get(BASE, base)
        profit = future_premiums.profit(values("probes")[BASE], values("paid up")[BASE]) if self._paid_up else 0.0
        return FundRuns(base, certain, runs if self._setting.basis.with_shocks else None, profit)

    def size(self) -> tuple[int, int]:
        """The most runs, and the most cell-years."""
        exits, fund = len(self._exits), self._fund
        in_full = 1 + sum(map(len, self._shocks.values())) + exits
        probes = (1 + exits) * self._few if exits else 0
        alone = bool(self._setting.scenario_count) + in_full * (fund.rules.guaranteed_split == "deterministic")
        paid_up = self._paid_up.book.steps * self._few if self._paid_up else 0
        return in_full, fund.book.steps * (in_full * self._count + probes + alone) + paid_up


def _without_probes(basis: Basis, fund: PackedFund, falls: Falls | None) -> dict[str, Runs]:
    """By what they depend on, so that another regime or a change in another fund leaves most tasks as they were."""
    if not basis.with_shocks:
        return {}
    if falls is None:
        return {"own": shocks.underwriting_runs(basis.regime, fund)}
    runs = shocks.whole_fund_runs(basis.regime, basis.curves, basis.symmetric_adjustment, fund)
    rates = {key: runs.pop(key) for key in RATE_SCENARIOS}
    return {"rates": rates, "own": runs, "entity": shocks.asset_runs(fund, falls)}
