"""The outputs of a finished plan into the result."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

from escompte import codec
from escompte.figures import EconomyFigures, RunFacts, Valuation
from escompte.ifrs17 import closing as ifrs17
from escompte.plan import provenance, review
from escompte.plan.plan import IFRS17, Plan
from escompte.plan.tasks import Output
from escompte.plan.valuing import value_all
from escompte.solvency import rate_shocks
from escompte.study.dynamics import dynamics_of
from escompte.study.study import Study
from escompte.version import VERSION
from gpu_kernels.backend import Backend


def assemble(
    plan: Plan, outputs: Mapping[str, Output], backend: Backend, seconds: float, explained: bool = True
) -> Valuation:
    """Unless it is `explained`, the result has no workings, which are most of its size."""
    study = plan.study
    valued = value_all(plan, outputs)
    entities, group = valued.entities, valued.group.figures() if valued.group else None
    economy = _economy(plan, outputs)
    accounts = ifrs17.measure(study, plan.basis, entities, group, plan.answers(IFRS17, outputs))
    tasks = {task.id: task for stage in plan.stages(outputs) for task in stage}.values()
    size = plan.size()
    return Valuation(
        name=study.name,
        valuation_date=study.valuation_date,
        regime=study.regime,
        unit=study.unit,
        warnings=[*study.warnings, *review.warnings(plan, economy, valued), *accounts.warnings],
        given=[*_given_keys(study), *accounts.given],
        run=RunFacts(
            backend=backend.name,
            device=backend.device,
            version=VERSION,
            input_hash=input_hash(study),
            seconds=seconds,
            cell_years=sum(task.cell_years for task in tasks),
            tasks=len(tasks),
            rows=size.rows,
            points=size.points,
            inputs=provenance.describe(study.written, study.defaults, study.files, study.table_rows),
        ),
        economy=economy,
        entities={name: entity.figures() for name, entity in entities.items()},
        group=group,
        ifrs17=accounts.groups,
        ifrs17_totals=accounts.totals,
        workings=valued.workings | accounts.workings if explained else {},
    )


def input_hash(study: Study) -> str:
    """Of the name and content of every file read."""
    return codec.digest(
        b"".join(f"{codec.digest(study.files[name])} {name}\n".encode() for name in sorted(study.files))
    )


def _economy(plan: Plan, outputs: Mapping[str, Output]) -> EconomyFigures | None:
    curves, regime = plan.study.curves, plan.basis.regime
    if curves is None:
        return None
    return EconomyFigures(
        curve=curves.adjusted.tolist(),
        curve_up=rate_shocks.curve_up(regime, curves).tolist(),
        curve_down=rate_shocks.curve_down(regime, curves).tolist(),
        scenarios=plan.scenario_count if plan.funds else 0,
        parameters={} if plan.study.scenario_table else asdict(dynamics_of(plan.study.economy)),
        calibration_errors=plan.study.calibration_errors,
        martingale=plan.scenario_set(outputs).tests,
    )


def _given_keys(study: Study) -> Iterator[str]:
    for name, entity in study.entities.items():
        yield from (f"entities.{name}.{key}" for key in entity.given)
        for fund, given in entity.given_by_fund.items():
            yield from (f"entities.{name}.funds.{fund}.{key}" for key in given)
    if study.group:
        yield from (f"group.{key}" for key in study.group.given)
