"""The stages of a valuation. Each is a set of independent tasks, known once the stage before it is done."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from escompte import codec
from escompte.economy import scenarios
from escompte.economy.hull_white import Dynamics
from escompte.economy.scenarios import Generator, ScenarioSet
from escompte.plan.blocks import Batch, cut
from escompte.plan.options import Options
from escompte.plan.tasks import Input, Output, Task
from escompte.projection.inputs import REFERENCE_TERM, PackedFund, pack_fund
from escompte.projection.runs import Run, RunValues
from escompte.solvency import shocks
from escompte.solvency.entity import Basis
from escompte.solvency.regime import REGIMES
from escompte.study.model import Study

FundKey = tuple[str, str]  # the entity's name and the fund's
BASE = "base"


@dataclass(frozen=True)
class FundRuns:
    base: RunValues
    central: RunValues  # the certainty equivalent; `base` itself if there are no scenarios
    shocked: dict[str, RunValues] | None


@dataclass(frozen=True)
class Size:
    """At most: an exit shock that raises no provision is not run in full."""

    rows: int
    runs: int
    cell_years: int


class Plan:
    """Holds no progress of its own: it is replayed on the outputs so far, by whoever has them."""

    def __init__(self, study: Study, options: Options) -> None:
        self.study = study
        self.inputs: dict[str, Input] = {}
        economy = study.economy
        self.basis = Basis.of(
            REGIMES[study.regime], study.curves, economy.equity.symmetric_adjustment, options.with_shocks
        )
        self.funds: dict[FundKey, PackedFund] = {
            (entity_name, fund_name): pack_fund(fund, economy, self.basis.curves.adjusted)
            for entity_name, entity in study.entities.items()
            for fund_name, fund in entity.funds.items()
        }
        self.scenario_count = economy.scenarios if options.scenarios is None else options.scenarios
        self._digests = {key: self._store(Input(fund=fund)) for key, fund in self.funds.items()}
        self._generator = self._make_generator()
        self._measuring = Task(self._generator, cell_years=0) if self.funds and self.scenario_count else None
        self._base = {BASE: Run(self.basis.curves.adjusted)}
        self._exits = shocks.exit_runs(self.basis.regime, self.basis.curves.adjusted) if options.with_shocks else {}

    def stages(self, outputs: Mapping[str, Output]) -> Iterator[list[Task]]:
        """Each stage's outputs must be in `outputs`, by task id, before the next one is asked for."""
        yield [self._measuring] if self._measuring else []
        yield _distinct([batch for key in self.funds for batch in self._first_batches(key, outputs).values()])
        yield _distinct([self._exit_batch(key, outputs) for key in self.funds])

    def scenario_set(self, outputs: Mapping[str, Output]) -> ScenarioSet:
        measured = self._measuring and outputs[self._measuring.id].scenarios
        return measured or scenarios.certainty_equivalent(self._generator)

    def fund_runs(self, key: FundKey, outputs: Mapping[str, Output]) -> FundRuns:
        batches = self._first_batches(key, outputs)
        base = batches["base"].values(outputs)[BASE]
        central = batches["central"].values(outputs)[BASE] if self.scenario_count else base
        if not self.basis.with_shocks:
            return FundRuns(base, central, None)
        return FundRuns(
            base, central, batches["shocks"].values(outputs) | self._exit_batch(key, outputs).values(outputs)
        )

    def size(self) -> Size:
        count = max(self.scenario_count, 1)
        rows = runs = cells = 0
        for fund in self.funds.values():
            in_full = 1 + len(self._whole_fund_runs(fund)) + len(self._exits)
            probes = (1 + len(self._exits)) * min(count, shocks.PROBE_SCENARIOS) if self._exits else 0
            rows, runs = rows + fund.book.size, runs + in_full
            cells += fund.book.size * (in_full * count + probes + bool(self.scenario_count))
        return Size(rows, runs, cells * self.study.horizon)

    def _first_batches(self, key: FundKey, outputs: Mapping[str, Output]) -> dict[str, Batch]:
        """The base run has tasks of its own, so that its bits do not depend on which shocks are asked for."""
        fund, digest, count = self.funds[key], self._digests[key], max(self.scenario_count, 1)
        paths = self._store(Input(scenarios=self.scenario_set(outputs)))
        batches = {"base": cut(fund.book, digest, paths, count, self._base)}
        if self.basis.with_shocks:
            probes = min(count, shocks.PROBE_SCENARIOS)
            batches["probes"] = cut(fund.book, digest, paths, probes, self._base | self._exits, by_group=True)
            batches["shocks"] = cut(fund.book, digest, paths, count, self._whole_fund_runs(fund))
        if self.scenario_count:
            central = self._store(Input(scenarios=scenarios.certainty_equivalent(self._generator)))
            batches["central"] = cut(fund.book, digest, central, 1, self._base)
        return batches

    def _exit_batch(self, key: FundKey, outputs: Mapping[str, Output]) -> Batch:
        if not self.basis.with_shocks:
            return Batch([])
        probes = self._first_batches(key, outputs)["probes"].values(outputs)
        runs = shocks.where_provisions_rise(self._exits, probes[BASE], probes)
        paths = self._store(Input(scenarios=self.scenario_set(outputs)))
        return cut(self.funds[key].book, self._digests[key], paths, max(self.scenario_count, 1), runs)

    def _whole_fund_runs(self, fund: PackedFund) -> dict[str, Run]:
        basis = self.basis
        if not basis.with_shocks:
            return {}
        return shocks.whole_fund_runs(basis.regime, basis.curves, basis.symmetric_adjustment, fund)

    def _make_generator(self) -> Generator:
        economy, correlations = self.study.economy, self.study.economy.correlations
        dynamics = Dynamics(
            mean_reversion=economy.rates.mean_reversion,
            rate_volatility=economy.rates.volatility,
            equity_volatility=economy.equity.volatility,
            property_volatility=economy.property.volatility,
            rates_equity=correlations.rates_equity,
            rates_property=correlations.rates_property,
            equity_property=correlations.equity_property,
        )
        longest = max([REFERENCE_TERM, *(len(fund.holdings.bond_flows) for fund in self.funds.values())])
        return Generator(dynamics, economy.seed, self.scenario_count, self.study.horizon, longest)

    def _store(self, content: Input) -> str:
        digest = codec.digest(codec.encode(content))
        self.inputs[digest] = content
        return digest


def _distinct(batches: list[Batch]) -> list[Task]:
    """The longest first, so that no worker is left alone with one at the end."""
    tasks = {task.id: task for batch in batches for _, task in batch.tasks}
    return sorted(tasks.values(), key=lambda task: -task.cell_years)
