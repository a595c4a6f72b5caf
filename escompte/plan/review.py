"""The warnings of a result: what an actuary should know before signing it."""

from collections.abc import Iterator, Mapping

from escompte.figures import EconomyFigures, GroupFigures
from escompte.plan.plan import Plan
from escompte.projection.runs import Flow
from escompte.projection.valuation import ValuedFund
from escompte.solvency import review as solvency
from escompte.solvency.entity import ValuedEntity

# Shares of a fund's assets, or of its outgo, from which a figure is worth a warning.
MATERIAL_AT_HORIZON = 0.02
MATERIAL_LEAKAGE = 0.005
MATERIAL_DEFICIT = 0.01
# Over 200 correlated tests, a sound generator passes three standard errors too often for that to be the alarm.
FAILED_MARTINGALE = 4.0


def warnings(
    plan: Plan,
    economy: EconomyFigures | None,
    entities: Mapping[str, ValuedEntity],
    group: GroupFigures | None,
) -> Iterator[str]:
    study, with_shocks = plan.study, plan.basis.with_shocks
    if not with_shocks:
        yield "No shock was run, so SCRs, risk margins and all that rests on them are null."
    if economy and plan.funds:
        yield from _on_scenarios(plan, economy)
    yield from solvency.unmeasured_risks(entities)
    for name, entity in entities.items():
        for fund_name, fund in entity.funds.items():
            yield from (f"entities.{name}.funds.{fund_name}: {text}" for text in _on_fund(fund))
        texts = solvency.entity_warnings(study.entities[name], entity, with_shocks)
        yield from (f"entities.{name}: {text}" for text in texts)
    if study.group and group and with_shocks:
        yield from (f"group: {text}" for text in solvency.group_warnings(study.group, group, entities))


def _on_scenarios(plan: Plan, economy: EconomyFigures) -> Iterator[str]:
    settings = plan.study.economy
    if not economy.scenarios:
        yield "With no scenarios, options and guarantees have no time value: this is the certainty equivalent."
    elif economy.scenarios < 4:
        yield "With fewer than 4 scenarios, standard errors are null."
    if economy.scenarios and not (plan.study.scenario_table or settings.rates.volatility or settings.equity.volatility):
        yield "economy: neither rates nor equity have a volatility, so options and guarantees have no time value."
    for name, test in economy.martingale.items():
        if (test.worst_deviation or 0) > FAILED_MARTINGALE:
            yield (
                f"economy: the {name} martingale test is off by {test.worst_deviation:.1f} standard errors before "
                "rescaling. Use more scenarios, and check that a scenario table is fitted to this curve."
            )


def _on_fund(fund: ValuedFund) -> Iterator[str]:
    leakage, detail, packed = fund.figures.leakage, fund.runs.detail, fund.packed
    outgo = detail.deflated_flows.sum() - detail.deflated_flows[Flow.PREMIUMS].sum()
    if packed.surplus < -MATERIAL_DEFICIT * packed.provisions:
        yield (
            f"its book assets are {-packed.surplus:,.0f} short of its book liabilities. "
            "The shareholder makes up the difference at the horizon."
        )
    if leakage is None:
        yield "it has no assets, so its leakage is null."
    elif abs(leakage) > MATERIAL_LEAKAGE:
        yield f"it leaks {leakage:.2%} of its assets. Use more scenarios, or check its given figures."
    if detail.left_at_horizon > MATERIAL_AT_HORIZON * outgo > 0:
        yield f"{detail.left_at_horizon / outgo:.1%} of its outgo is settled only at the horizon. Lengthen `horizon`."
