"""The warnings of a result: what an actuary should know before signing it."""

from collections.abc import Iterator

from escompte.economy.curve_rules import regime_on
from escompte.figures import EconomyFigures
from escompte.plan.plan import Plan
from escompte.plan.valuing import Valued
from escompte.projection.runs import Flow
from escompte.projection.valuation import ValuedFund
from escompte.solvency.group import review as group_review
from escompte.solvency.review import entity_warnings

# Shares of a fund's assets, or of its outgo, from which a figure is worth a warning.
MATERIAL_AT_HORIZON = 0.02
MATERIAL_LEAKAGE = 0.005
MATERIAL_DEFICIT = 0.01
# Over 200 correlated tests, a sound generator passes three standard errors too often for that to be the alarm.
FAILED_MARTINGALE = 4.0


def warnings(plan: Plan, economy: EconomyFigures | None, valued: Valued) -> Iterator[str]:
    study, with_shocks = plan.study, plan.basis.with_shocks
    if not with_shocks:
        yield "No shock was run, so SCRs, risk margins and all that rests on them are null."
    if economy and plan.funds:
        yield from _on_scenarios(plan, economy)
    yield from _on_regimes(plan)
    for name, entity in valued.entities.items():
        for fund_name, fund in entity.funds.items():
            yield from (f"entities.{name}.funds.{fund_name}: {text}" for text in _on_fund(fund))
        yield from (f"entities.{name}: {text}" for text in entity_warnings(entity))
    if study.group and valued.group:
        yield from (f"group: {text}" for text in group_review.on_structure(study.group, valued.group))
        if with_shocks:
            yield from (f"group: {text}" for text in group_review.on_figures(study.group, valued.group))


def _on_regimes(plan: Plan) -> Iterator[str]:
    study, plans = plan.study, [plan, *plan.others.values()]
    economy, quoted = study.economy, plan.basis.curves.quoted
    yield from dict.fromkeys(text for other in plans for text in other.study.warnings if text not in study.warnings)
    if any(other.basis.symmetric_adjustment != economy.equity.symmetric_adjustment for other in plans):
        yield "economy.equity.symmetric_adjustment: under the 2016 regime, it is brought back within its corridor."
    is_carried_over = economy.volatility_adjustment_2027 is None and economy.reference_portfolio is None
    is_revised = any(other.study.regime == 2027 for other in plans) and regime_on(study.valuation_date) == 2016
    if quoted and quoted.adjustments[2016] and is_carried_over and is_revised:
        yield (
            "economy.volatility_adjustment: the same rate serves under the 2027 regime, whose formula differs. "
            "Give volatility_adjustment_2027, or reference_portfolio."
        )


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
