"""The entities and the group of a finished plan, valued from the bottom up."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.margins.entity import value_margin
from escompte.plan.plan import MARGINS, Plan
from escompte.plan.tasks import Output
from escompte.projection.valuation import ValuedFund, fund_figures
from escompte.sheet import Sheet
from escompte.solvency import comparison, surplus_funds
from escompte.solvency.entity import ValuedEntity, value_entity
from escompte.solvency.group.consolidation import ValuedGroup, consolidate
from escompte.solvency.undertaking import Undertaking
from escompte.study.group import bottom_up


@dataclass(frozen=True)
class Valued:
    entities: dict[str, ValuedEntity]
    group: ValuedGroup | None

    @property
    def sheets(self) -> dict[str, Sheet]:
        """By their prefix."""
        sheets = [entity.sheet for entity in self.entities.values()] + ([self.group.sheet] if self.group else [])
        return {sheet.prefix: sheet for sheet in sheets}


def value_all(plan: Plan, outputs: Mapping[str, Output]) -> Valued:
    valued = _value(plan, outputs)
    by_plan = {other: _value(other, outputs).sheets for other in set(plan.others.values()) - {plan}}
    by_plan[plan] = valued.sheets
    for prefix, sheet in valued.sheets.items():
        if plan.basis.with_shocks and "margin.required" not in sheet:
            others = {name: by_plan[other][prefix] for name, other in plan.others.items()}
            comparison.write_comparisons(sheet, others, bool(plan.basis.curves.adjustment))
    return valued


def _value(plan: Plan, outputs: Mapping[str, Output]) -> Valued:
    study, answers = plan.study, plan.answers(MARGINS, outputs)
    funds = {name: _value_funds(plan, name, outputs) for name in study.entities}
    valued: dict[str, ValuedEntity] = {}
    for name in bottom_up(list(study.entities), study.group.holdings if study.group else ()):
        equity = {held: entity.equity() for held, entity in valued.items()}
        valued[name] = entity = value_entity(Undertaking.of(plan.basis, study, name, funds, equity))
        if study.entities[name].margin:
            entity.warnings.extend(value_margin(entity.sheet, study, name, funds[name], answers))
    entities = {name: valued[name] for name in study.entities}
    return Valued(entities, consolidate(plan.basis, study.group, entities) if study.group else None)


def _value_funds(plan: Plan, entity_name: str, outputs: Mapping[str, Output]) -> dict[str, ValuedFund]:
    entity = plan.study.entities[entity_name]
    runs = {name: plan.fund_runs((entity_name, name), outputs) for name in entity.funds}
    packed = {name: plan.funds[entity_name, name] for name in entity.funds}
    claims = {name: (packed[name].admissible_ppb, runs[name].detail) for name in entity.funds}
    surplus = surplus_funds.values_by_fund(entity.surplus_funds, claims, plan.basis.curves.adjusted)
    valued = {}
    for name, fund in entity.funds.items():
        given = entity.given_by_fund.get(name, {})
        figures = fund_figures(fund, packed[name], runs[name], surplus[name], plan.study.outputs, given)
        valued[name] = ValuedFund(fund, packed[name], runs[name], figures)
    return valued
