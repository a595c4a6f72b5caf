"""The outputs of a finished plan into the result."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

from escompte import codec
from escompte.figures import EconomyFigures, RunFacts, Valuation
from escompte.ifrs17 import closing as ifrs17
from escompte.margins.entity import value_margin
from escompte.plan import provenance, review
from escompte.plan.plan import IFRS17, MARGINS, Plan
from escompte.plan.tasks import Output
from escompte.projection.valuation import ValuedFund, fund_figures
from escompte.solvency import shocks, surplus_funds
from escompte.solvency.entity import ValuedEntity, value_entity
from escompte.solvency.group import consolidate, holding_value
from escompte.study.dynamics import dynamics_of
from escompte.study.group import bottom_up
from escompte.study.study import Study
from escompte.version import VERSION
from gpu_kernels.backend import Backend


def assemble(plan: Plan, outputs: Mapping[str, Output], backend: Backend, seconds: float) -> Valuation:
    study = plan.study
    entities = _value_entities(plan, outputs)
    group = consolidate(plan.basis.regime, study.group, entities) if study.group else None
    economy = _economy(plan, outputs)
    accounts = ifrs17.measure(study, plan.basis, entities, group, plan.answers(IFRS17, outputs))
    tasks = {task.id: task for stage in plan.stages(outputs) for task in stage}.values()
    return Valuation(
        name=study.name,
        valuation_date=study.valuation_date,
        regime=study.regime,
        unit=study.unit,
        warnings=[*study.warnings, *review.warnings(plan, economy, entities, group), *accounts.warnings],
        given=[*_given_keys(study), *accounts.given],
        run=RunFacts(
            backend=backend.name,
            device=backend.device,
            version=VERSION,
            input_hash=input_hash(study),
            seconds=seconds,
            cell_years=sum(task.cell_years for task in tasks),
            tasks=len(tasks),
            rows=plan.size().rows,
            points=plan.size().points,
            inputs=provenance.describe(study.written, study.defaults, study.files, study.table_rows),
        ),
        economy=economy,
        entities={name: entity.figures() for name, entity in entities.items()},
        group=group,
        ifrs17=accounts.groups,
        ifrs17_totals=accounts.totals,
        workings={
            **{key: working for entity in entities.values() for key, working in entity.sheet.workings.items()},
            **accounts.workings,
        },
    )


def input_hash(study: Study) -> str:
    """Of the name and content of every file read."""
    return codec.digest(
        b"".join(f"{codec.digest(study.files[name])} {name}\n".encode() for name in sorted(study.files))
    )


def _value_entities(plan: Plan, outputs: Mapping[str, Output]) -> dict[str, ValuedEntity]:
    study = plan.study
    holdings = study.group.holdings if study.group else ()
    valued: dict[str, ValuedEntity] = {}
    for name in bottom_up(list(study.entities), holdings):
        entity, funds = study.entities[name], _value_funds(plan, name, outputs)
        held = [holding_value(holding, valued[holding.entity]) for holding in holdings if holding.holder == name]
        valued[name] = value_entity(plan.basis, name, entity, funds, held)
        if entity.margin:
            sheet, answers = valued[name].sheet, plan.answers(MARGINS, outputs)
            valued[name].warnings.extend(value_margin(sheet, study, name, funds, answers))
    return {name: valued[name] for name in study.entities}


def _value_funds(plan: Plan, entity_name: str, outputs: Mapping[str, Output]) -> dict[str, ValuedFund]:
    entity = plan.study.entities[entity_name]
    runs = {name: plan.fund_runs((entity_name, name), outputs) for name in entity.funds}
    claim, details = entity.surplus_funds, {name: fund.detail for name, fund in runs.items()}
    worth = surplus_funds.value_of_one(claim, details, plan.basis.curves.adjusted)
    valued = {}
    for name, fund in entity.funds.items():
        packed = plan.funds[entity_name, name]
        surplus = details[name].surplus_funds if claim and claim.method == "full" else worth * packed.admissible_ppb
        figures = fund_figures(
            fund, packed, runs[name], surplus, plan.study.outputs, entity.given_by_fund.get(name, {})
        )
        valued[name] = ValuedFund(fund, packed, runs[name], figures)
    return valued


def _economy(plan: Plan, outputs: Mapping[str, Output]) -> EconomyFigures | None:
    curves, regime = plan.study.curves, plan.basis.regime
    if curves is None:
        return None
    return EconomyFigures(
        curve=curves.adjusted.tolist(),
        curve_up=shocks.curve_up(regime, curves).tolist(),
        curve_down=shocks.curve_down(regime, curves).tolist(),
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
