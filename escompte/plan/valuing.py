"""The entities and the group of a finished plan, valued from the bottom up."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from escompte.figures.workings import Working
from escompte.margins.entity import value_margin
from escompte.plan.plan import MARGINS, Plan
from escompte.plan.tasks import Output
from escompte.projection.valuation import ValuedFund, value_fund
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
    other_regime: "Valued | None" = None  # where both are asked for

    @property
    def sheets(self) -> dict[str, Sheet]:
        """By their prefix."""
        sheets = [entity.sheet for entity in self.entities.values()] + ([self.group.sheet] if self.group else [])
        return {sheet.prefix: sheet for sheet in sheets}

    @property
    def workings(self) -> dict[str, Working]:
        funds = [fund.sheet for entity in self.entities.values() for fund in entity.funds.values()]
        own = {key: working for sheet in (*funds, *self.sheets.values()) for key, working in sheet.workings.items()}
        return own | (comparison.as_other_regime(self.other_regime.workings) if self.other_regime else {})


def value_all(plan: Plan, outputs: Mapping[str, Output]) -> Valued:
    valued, year = _value(plan, outputs), plan.study.regime
    others = {name: _value(other, outputs) for name, other in plan.others.items()}
    for prefix, sheet in valued.sheets.items():
        if plan.basis.with_shocks and "margin.required" not in sheet:
            sheets = {name: other.sheets[prefix] for name, other in others.items()}
            comparison.write_comparisons(sheet, sheets, year, bool(plan.basis.curves.adjustment))
    other_regime = next(name for of_year, name in comparison.BY_YEAR.items() if of_year != year)
    return replace(valued, other_regime=others.get(other_regime))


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
        key = f"entities.{entity_name}.funds.{name}"
        valued[name] = value_fund(key, fund, packed[name], runs[name], surplus[name], plan.study.outputs, given)
    return valued
