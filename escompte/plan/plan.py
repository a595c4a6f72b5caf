"""The stages of a valuation. Each is a set of independent tasks, known once the stage before it is done."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from escompte.economy import scenarios
from escompte.economy.scenarios import Generator, ScenarioSet
from escompte.errors import UsageError
from escompte.ifrs17 import closing as ifrs17
from escompte.margins import entity as margins
from escompte.plan import blocks
from escompte.plan.blocks import Batch
from escompte.plan.options import Options
from escompte.plan.store import Store
from escompte.plan.tasks import Input, Output, Task
from escompte.projection.inputs import REFERENCE_TERM, PackedFund
from escompte.projection.merging import split_by
from escompte.projection.requests import Answer, FundKey, Request
from escompte.projection.runs import Run, RunValues, Wanted
from escompte.projection.valuation import FundRuns
from escompte.solvency import shocks, surplus_funds
from escompte.solvency.entity import Basis
from escompte.study.dynamics import dynamics_of
from escompte.study.model import Fund
from escompte.study.study import Study

BASE = "base"
MARGINS, IFRS17 = "margins", "ifrs17"


@dataclass(frozen=True)
class Size:
    """At most: an exit shock that raises no provision is not run in full."""

    rows: int
    points: int
    runs: int
    cell_years: int


class Plan:
    """Holds no progress of its own: it is replayed on the outputs so far, by whoever has them."""

    def __init__(self, study: Study, options: Options, store: Store | None = None) -> None:
        self.study = study
        self.store = store or Store()
        self.basis = Basis.of(study, options.with_shocks)
        self.scenario_count = scenario_count(study, options)
        self.funds: dict[FundKey, PackedFund] = {
            (entity_name, name): self.store.pack(study, entity.funds[name], ppb, options.compress)
            for entity_name, entity in study.entities.items()
            for name, ppb in surplus_funds.admissible_by_fund(entity).items()
        }
        self._width = blocks.GPU_WIDTH if options.backend == "cuda" else 1
        self._digests = {key: self.store.keep(fund) for key, fund in self.funds.items()}

        def pack(fund: Fund) -> PackedFund:
            return self.store.pack(study, fund, 0.0, options.compress)

        self._requests: dict[str, Mapping[str, Request]] = {
            MARGINS: margins.requests(study, self.funds, pack) if options.with_shocks else {},
            IFRS17: ifrs17.requests(study, self.basis, self.funds, pack),
        }
        asked = [request.fund for requests in self._requests.values() for request in requests.values()]
        self._generator = _generator(study, self.scenario_count, [*self.funds.values(), *asked], self.store)
        self._answering: dict[tuple[str, str], Batch] = {}
        self._measuring = Task(self._generator, cell_years=0) if self.funds and self.scenario_count else None
        self._first: dict[FundKey, dict[str, Batch]] = {}
        self._second: dict[FundKey, dict[str, Batch]] = {}

    def stages(self, outputs: Mapping[str, Output]) -> Iterator[list[Task]]:
        """Each stage's outputs must be in `outputs`, by task id, before the next one is asked for."""
        yield ([self._measuring] if self._measuring else []) + _tasks(map(self._central_batch, self.funds))
        asked = [self._answer(rules, name, outputs) for rules, requests in self._requests.items() for name in requests]
        yield _tasks([*asked, *(batch for key in self.funds for batch in self._first_batches(key, outputs).values())])
        yield _tasks(batch for key in self.funds for batch in self._second_batches(key, outputs).values())

    @property
    def inputs(self) -> Mapping[str, Input]:
        return self.store.inputs

    def answers(self, rules: str, outputs: Mapping[str, Output]) -> dict[str, Answer]:
        """To the requests of one set of rules, by the names that it gave them."""
        return {
            name: Answer(request.fund, self._answer(rules, name, outputs).values(outputs))
            for name, request in self._requests[rules].items()
        }

    def scenario_set(self, outputs: Mapping[str, Output]) -> ScenarioSet:
        measured = self._measuring and outputs[self._measuring.id].scenarios
        return measured or scenarios.certainty_equivalent(self._generator)

    def fund_runs(self, key: FundKey, outputs: Mapping[str, Output]) -> FundRuns:
        batches = self._first_batches(key, outputs) | self._second_batches(key, outputs)

        def values(*names: str) -> dict[str, RunValues]:
            return {
                run: found for name in names if name in batches for run, found in batches[name].values(outputs).items()
            }

        runs, twins = values("base", "shocks", "exits"), values("base twin", "shock twins")
        runs = {name: split_by(found, twins[name]) if twins else found for name, found in runs.items()}
        base = runs.pop(BASE)
        return FundRuns(
            base, self._central_batch(key).values(outputs).get(BASE, base), runs if self.basis.with_shocks else None
        )

    def size(self) -> Size:
        count = max(self.scenario_count, 1)
        runs = cells = 0
        for fund in self.funds.values():
            exits = len(self._exit_runs(fund))
            in_full = 1 + len(self._whole_fund_runs(fund)) + exits
            probes = (1 + exits) * min(count, shocks.PROBE_SCENARIOS) if exits else 0
            alone = bool(self.scenario_count) + in_full * (fund.rules.guaranteed_split == "deterministic")
            runs, cells = runs + in_full, cells + fund.book.steps * (in_full * count + probes + alone)
        for request in (request for requests in self._requests.values() for request in requests.values()):
            runs += len(request.runs)
            cells += request.fund.book.steps * len(request.runs) * request.lanes(count)
        books = [fund.book for fund in self.funds.values()]
        return Size(sum(int(b.slices.rows.sum()) for b in books), sum(len(b.points) for b in books), runs, cells)

    def _answer(self, rules: str, name: str, outputs: Mapping[str, Output]) -> Batch:
        if (rules, name) not in self._answering:
            request = self._requests[rules][name]
            if isinstance(request.scenarios, ScenarioSet):
                paths = self.store.keep(request.scenarios)
            else:
                paths = self._central if request.scenarios == "central" else self._paths(outputs)
            fund, count = self.store.keep(request.fund), request.lanes(max(self.scenario_count, 1))
            batch = blocks.cut(request.fund.book, fund, paths, count, request.runs, request.wanted, self._width)
            self._answering[rules, name] = batch
        return self._answering[rules, name]

    def _central_batch(self, key: FundKey) -> Batch:
        """With no scenarios, the base run is already the certainty equivalent."""
        return self._cut(
            key, self._central, 1, {BASE: Run(self.funds[key].curve)} if self.scenario_count else {}, Wanted()
        )

    def _first_batches(self, key: FundKey, outputs: Mapping[str, Output]) -> dict[str, Batch]:
        """The base run has tasks of its own, so that its bits do not depend on which shocks are asked for."""
        if key not in self._first:
            fund, paths, count = self.funds[key], self._paths(outputs), max(self.scenario_count, 1)
            base = {BASE: Run(fund.curve)}
            by_group = self.study.outputs.by_group or (self.study.ifrs17 is not None and len(fund.ifrs17_sizes) > 1)
            batches = {
                "base": self._cut(key, paths, count, base, Wanted(by_group, detail=True)),
                "shocks": self._cut(key, paths, count, self._whole_fund_runs(fund), Wanted()),
            }
            if self.basis.with_shocks:
                probes, few = base | self._exit_runs(fund), min(count, shocks.PROBE_SCENARIOS)
                batches["probes"] = self._cut(key, paths, few, probes, Wanted(by_group=True))
            self._first[key] = batches
        return self._first[key]

    def _second_batches(self, key: FundKey, outputs: Mapping[str, Output]) -> dict[str, Batch]:
        """The exit shocks, where the probes saw them raise provisions; and the twins of a deterministic split."""
        if key not in self._second:
            fund, exits = self.funds[key], {}
            if self.basis.with_shocks:
                probes = self._first_batches(key, outputs)["probes"].values(outputs)
                narrowed = shocks.where_provisions_rise(self._exit_runs(fund), probes[BASE], probes)
                exits = shocks.with_management_action(narrowed, fund)
            batches = {"exits": self._cut(key, self._paths(outputs), max(self.scenario_count, 1), exits, Wanted())}
            if fund.rules.guaranteed_split == "deterministic":
                twin = self.store.keep(fund.at_the_guarantee())
                for name, runs, wanted in (
                    ("base twin", {BASE: Run(fund.curve)}, Wanted(detail=True)),
                    ("shock twins", self._whole_fund_runs(fund) | exits, Wanted()),
                ):
                    batches[name] = blocks.cut(fund.book, twin, self._central, 1, runs, wanted, self._width)
            self._second[key] = batches
        return self._second[key]

    def _cut(self, key: FundKey, paths: str, count: int, runs: Mapping[str, Run], wanted: Wanted) -> Batch:
        return blocks.cut(self.funds[key].book, self._digests[key], paths, count, runs, wanted, self._width)

    def _whole_fund_runs(self, fund: PackedFund) -> dict[str, Run]:
        basis = self.basis
        if not basis.with_shocks:
            return {}
        runs = shocks.whole_fund_runs(basis.regime, basis.curves, basis.symmetric_adjustment, fund)
        return shocks.with_management_action(runs, fund)

    def _exit_runs(self, fund: PackedFund) -> dict[str, Run]:
        return shocks.exit_runs(self.basis.regime, fund) if self.basis.with_shocks else {}

    def _paths(self, outputs: Mapping[str, Output]) -> str:
        measured = self._measuring and outputs[self._measuring.id].scenarios
        return self.store.keep(measured) if measured else self._central

    @cached_property
    def _central(self) -> str:
        return self.store.keep(scenarios.certainty_equivalent(self._generator))


def _tasks(batches: Iterable[Batch]) -> list[Task]:
    """Each once, and the longest first, so that no worker is left alone with one at the end."""
    tasks = {task.id: task for batch in batches for _, task in batch.tasks}
    return sorted(tasks.values(), key=lambda task: -task.cell_years)


def scenario_count(study: Study, options: Options) -> int:
    """A scenario table is used whole, unless a count is asked for."""
    table, economy = study.scenario_table, study.economy
    written = table.count if table and "scenarios" not in economy.model_fields_set else economy.scenarios
    count = written if options.scenarios is None else options.scenarios
    if table and count > table.count:
        raise UsageError(
            f"{count:,} scenarios are asked for, and the study's table has {table.count:,}. Ask for fewer."
        )
    return count


def _generator(study: Study, count: int, funds: list[PackedFund], store: Store) -> Generator:
    """The user's own scenarios are taken as they are, unless the study says to rescale them."""
    economy, table = study.economy, study.scenario_table
    longest = max(REFERENCE_TERM, store.longest_term, *(fund.longest_term for fund in funds))
    rescale = table is None if economy.rescale is None else economy.rescale
    return Generator(dynamics_of(economy), economy.seed, count, study.horizon, longest, rescale, table)
