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
from escompte.plan.fund_plan import FundPlan, Setting
from escompte.plan.options import Options
from escompte.plan.store import Store
from escompte.plan.tasks import Input, Output, Task
from escompte.projection.inputs import REFERENCE_TERM, PackedFund
from escompte.projection.requests import Answer, FundKey, Request
from escompte.projection.valuation import FundRuns
from escompte.solvency import comparison, surplus_funds
from escompte.solvency.asset_shocks import at_risk, entity_falls
from escompte.solvency.basis import Basis
from escompte.solvency.regime import Regime
from escompte.study.dynamics import dynamics_of
from escompte.study.model import Fund
from escompte.study.study import Study

MARGINS, IFRS17 = "margins", "ifrs17"


@dataclass(frozen=True)
class Size:
    """At most: an exit shock that raises no provision is not run in full."""

    rows: int
    points: int
    runs: int
    cell_years: int


class Plan:
    """Holds no progress of its own: it is replayed on the outputs so far, by whoever has them.

    With `compare`, it also values the study without its volatility adjustment, and under both regimes if that is asked
    for. Those `others` are plans with a `regime` of their own, which make no run that the SCR does not need.
    """

    def __init__(
        self,
        study: Study,
        options: Options,
        store: Store | None = None,
        compare: bool = True,
        regime: Regime | None = None,
    ) -> None:
        if regime is None and options.regime in ("2016", "2027"):
            study = comparison.under_regime(study, int(options.regime))
        self.study, self.store, self._compress = study, store or Store(), options.compress
        self.basis = Basis.of(study, options.with_shocks, regime)
        self.scenario_count = scenario_count(study, options)
        self.funds: dict[FundKey, PackedFund] = {
            (entity_name, name): self.store.pack(study, entity.funds[name], ppb, options.compress)
            for entity_name, entity in study.entities.items()
            for name, ppb in surplus_funds.admissible_by_fund(entity).items()
        }
        width = blocks.GPU_WIDTH if options.backend == "cuda" else 1
        self._setting = Setting(self.basis, self.store, self.scenario_count, width)
        self._fund_plans = dict(self._plan_funds(with_paid_up=options.with_shocks and regime is None))
        self._requests: dict[str, Mapping[str, Request]] = {MARGINS: {}, IFRS17: {}}
        if regime is None:
            self._requests[MARGINS] = margins.requests(study, self.funds, self._pack) if options.with_shocks else {}
            self._requests[IFRS17] = ifrs17.requests(study, self.basis, self.funds, self._pack)
        asked = [request.fund for requests in self._requests.values() for request in requests.values()]
        self._generator = _generator(study, self.scenario_count, [*self.funds.values(), *asked], self.store)
        self._answering: dict[tuple[str, str], Batch] = {}
        self._measuring = Task(self._generator, cell_years=0) if self.funds and self.scenario_count else None
        self.others: dict[str, Plan] = {}
        if compare and options.with_shocks:
            self.store.longest_term = self._generator.longest_term
            for name, other in comparison.other_bases(study, options.regime == "both"):
                self.others[name] = Plan(other.study, options, self.store, compare=False, regime=other.regime)

    def stages(self, outputs: Mapping[str, Output]) -> Iterator[list[Task]]:
        """Each stage's outputs must be in `outputs`, by task id, before the next one is asked for."""
        for stage in zip(*(plan._stages(outputs) for plan in (self, *self.others.values())), strict=True):
            # Each once, and the longest first, so that no worker is left alone with one at the end.
            yield sorted({task.id: task for tasks in stage for task in tasks}.values(), key=lambda t: -t.cell_years)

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
        return self._fund_plans[key].runs(self._paths(outputs), self._central, outputs)

    def size(self) -> Size:
        """Of the other plans, only those on a curve of their own count: the rest share nearly all their tasks."""
        by_curve = {plan.basis.curves.adjusted.tobytes(): plan for plan in (*self.others.values(), self)}
        sizes = [fund.size() for plan in by_curve.values() for fund in plan._fund_plans.values()]
        for request in (request for requests in self._requests.values() for request in requests.values()):
            lanes = len(request.runs) * request.lanes(max(self.scenario_count, 1))
            sizes.append((len(request.runs), request.fund.book.steps * lanes))
        books = [fund.book for fund in self.funds.values()]
        rows, points = sum(int(book.slices.rows.sum()) for book in books), sum(len(book.points) for book in books)
        return Size(rows, points, sum(runs for runs, _ in sizes), sum(cells for _, cells in sizes))

    def _plan_funds(self, with_paid_up: bool) -> Iterator[tuple[FundKey, FundPlan]]:
        """Outside Solvency II, a fund bears only the shocks that its risk margin needs."""
        study = self.study
        for entity_name, entity in study.entities.items():
            funds = {name: self.funds[entity_name, name] for name in entity.funds}
            portfolios = [*(fund.assets for fund in funds.values()), at_risk(entity.assets, entity.pledged)]
            by_fund = entity_falls(self.basis.regime, portfolios) if funds else []
            for (name, fund), falls in zip(funds.items(), by_fund, strict=False):
                by_group = study.outputs.by_group or (study.ifrs17 is not None and len(fund.ifrs17_sizes) > 1)
                paid_up = self.store.paid_up(entity.funds[name]) if with_paid_up and not entity.margin else None
                plan = FundPlan(
                    self._setting,
                    fund,
                    by_group,
                    None if entity.margin else falls,
                    self._pack(paid_up) if paid_up else None,
                )
                yield (entity_name, name), plan

    def _stages(self, outputs: Mapping[str, Output]) -> Iterator[list[Task]]:
        funds = self._fund_plans.values()
        yield ([self._measuring] if self._measuring else []) + _tasks(fund.central(self._central) for fund in funds)
        paths = self._paths(outputs)
        asked = [self._answer(rules, name, outputs) for rules, requests in self._requests.items() for name in requests]
        yield _tasks([*asked, *(batch for fund in funds for batch in fund.first(paths).values())])
        yield _tasks(batch for fund in funds for batch in fund.second(paths, self._central, outputs).values())

    def _answer(self, rules: str, name: str, outputs: Mapping[str, Output]) -> Batch:
        if (rules, name) not in self._answering:
            request = self._requests[rules][name]
            if isinstance(request.scenarios, ScenarioSet):
                paths = self.store.keep(request.scenarios)
            else:
                paths = self._central if request.scenarios == "central" else self._paths(outputs)
            count = request.lanes(max(self.scenario_count, 1))
            self._answering[rules, name] = self._setting.cut(request.fund, paths, count, request.runs, request.wanted)
        return self._answering[rules, name]

    def _pack(self, fund: Fund) -> PackedFund:
        return self.store.pack(self.study, fund, 0.0, self._compress)

    def _paths(self, outputs: Mapping[str, Output]) -> str:
        measured = self._measuring and outputs[self._measuring.id].scenarios
        return self.store.keep(measured) if measured else self._central

    @cached_property
    def _central(self) -> str:
        return self.store.keep(scenarios.certainty_equivalent(self._generator))


def _tasks(batches: Iterable[Batch]) -> list[Task]:
    return [task for batch in batches for _, task in batch.tasks]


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
