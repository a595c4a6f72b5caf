"""The adjustment for non-financial risk, and the confidence level that it implies (paragraphs 37 and 119)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from escompte.arrays import Floats
from escompte.ifrs17.context import Context, cited, summed
from escompte.ifrs17.discounting import by_year, factors, present_value, remaining
from escompte.ifrs17.shares import Share
from escompte.sheet import Sheet
from escompte.solvency import risk_margin
from escompte.study.contract_groups.model import CashFlows, ContractGroup
from escompte.study.model import Curves
from escompte.study.schema.ifrs17 import RiskAdjustment
from escompte.terms import Operand, Parameter, Parameters, Term, applied, maximum, named, sqrt, term

_NORMAL = NormalDist()
_THESIS = "Cali, La transition à la norme IFRS 17, 6.1.1"


@dataclass(frozen=True)
class _Rules(Parameters):
    capital_level: Parameter
    proxy_risk_margin: Parameter
    proxy_share: Parameter


RULES = _Rules(Parameter(0.995, "Directive, Article 101"), Parameter(0.01, _THESIS), Parameter(0.5, _THESIS))


def write(sheet: Sheet, group: ContractGroup, flows: CashFlows | None, context: Context) -> Floats:
    """Returns the run-off of the risk: by year, the part of today's that is left at its start."""
    settings, shares, regime = _settings(group, context), context.shares_of(group), context.solvency.regime
    if shares:
        computed, run_off, curve = summed(shares, "risk_capital"), _run_off(shares), context.solvency.curves.basic
    elif flows is not None:
        curve, left = context.curve(group), remaining(by_year(flows, "risk"))[:-1]
        computed, run_off = _shocked(flows, curve, context), left / left[0] if left[0] > 0 else 0 * left
    else:
        computed, run_off, curve = term(None), np.zeros(0), context.curve(group)
    capital = sheet.write("risk_capital", computed, cited("B88"))
    held = float(run_off @ factors(curve, np.arange(1.0, len(run_off) + 1))) if len(run_off) else None
    years = named("discounted years of capital", held, "the run-off of the liabilities")

    if shares and all("risk_margin" in share.amounts for share in shares):
        margin = summed(shares, "risk_margin")
    else:
        cost = risk_margin.cost_of_capital(regime, 1.0, run_off, Curves(curve, curve)) if len(run_off) else None
        margin = capital * named("cost of a unit of capital", cost, "the run-off of the liabilities")
    if settings.risk_margin == "one_percent":
        margin = RULES.proxy_risk_margin * maximum(sheet.term("best_estimate"), 0)
    margin = sheet.write("risk_margin", margin, "Article 37")
    if settings.method == "half_risk_margin":
        adjustment = RULES.proxy_share * margin
    elif settings.method == "confidence_level":
        adjustment = _quantile(named("level", settings.level)) * _deviation(capital, run_off, settings)
    else:
        adjustment = (
            (regime.cost_of_capital if settings.rate is None else named("rate", settings.rate)) * capital * years
        )
    sheet.write("risk_adjustment", adjustment, cited("37"))
    write_confidence_level(sheet, group, run_off, context)
    return run_off


def write_confidence_level(sheet: Sheet, group: ContractGroup, run_off: Floats, context: Context) -> None:
    deviation = _deviation(sheet.term("risk_capital"), run_off, _settings(group, context))
    score = sheet.term("risk_adjustment") / deviation
    level = applied("normal", None if score.value is None else _NORMAL.cdf(score.value), score)
    if sheet.write("confidence_level", level, cited("119")).value is None and sheet["risk_adjustment"]:
        context.warn(group, "the confidence level of its risk adjustment is null. Give its risk_capital.")


def _settings(group: ContractGroup, context: Context) -> RiskAdjustment:
    return group.settings.risk_adjustment or context.basis.settings.risk_adjustment


def _deviation(capital: Term, run_off: Floats, settings: RiskAdjustment) -> Term:
    """Of a normal loss whose one-year quantile is the capital. Over the run-off, years are independent."""
    one_year = capital / _quantile(RULES.capital_level)
    if settings.horizon == "one_year":
        return one_year
    squares = float(run_off @ run_off) if len(run_off) else None
    return one_year * sqrt(named("sum of squared shares of capital", squares, "the run-off of the liabilities"))


def _quantile(level: Operand) -> Term:
    return applied("normal quantile", _NORMAL.inv_cdf(term(level).amount), level)


def _run_off(shares: Sequence[Share]) -> Floats:
    capital = [share.amounts["risk_capital"].amount for share in shares]
    weights = capital if any(capital) else [share.size or 1.0 for share in shares]
    return np.asarray(np.average([share.run_off for share in shares], axis=0, weights=weights))


def _shocked(flows: CashFlows, curve: Floats, context: Context) -> Term:
    """The standard formula's mortality and expense shocks, for a group that is known by its cash flows alone."""
    regime = context.solvency.regime
    claims, expenses = (
        named(f"value of {name}", math.fabs(present_value(flows, curve, [name])), "its cash flows")
        for name in ("claims", "expenses")
    )
    mortality, costs = regime.mortality * claims, regime.expenses * expenses
    correlation = named("correlation", regime.life["mortality", "expenses"], "Article 136")
    return sqrt(mortality**2 + costs**2 + 2 * correlation * mortality * costs)
