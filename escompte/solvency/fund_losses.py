"""What a fund loses under each shock, from its runs."""

from collections.abc import Iterable, Iterator

import numpy as np

from escompte.projection.runs import RunValues
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet
from escompte.solvency.asset_shocks import EQUITY_TYPE1, EQUITY_TYPE1_IN_FULL
from escompte.solvency.basic_scr import SIDES, Losses, aggregate, write_basic_scr
from escompte.solvency.regime import Regime
from escompte.solvency.shocks import HEALTH, HEALTH_PRODUCTS
from escompte.terms import Operand, Term, maximum, named, term


def shocked_runs(fund: ValuedFund, long_enough: bool = True) -> dict[str, RunValues]:
    """By the key of a charge. `long_enough` is whether duration-based equity takes its own shock."""
    runs = dict(fund.runs.shocked or {})
    in_full = runs.pop(EQUITY_TYPE1_IN_FULL, None)
    return runs if long_enough or in_full is None else runs | {EQUITY_TYPE1: in_full}


def losses_of(fund: ValuedFund, long_enough: bool = True) -> Losses:
    """Net: the fall in assets less the best estimate. Gross: the same with discretionary benefits held (Article 83)."""
    gross: dict[str, Term] = {}
    net: dict[str, Term] = {}
    assets, guaranteed, discretionary = _values(fund.runs.base, "", "the base run")
    for key, run in shocked_runs(fund, long_enough).items():
        assets_after, guaranteed_after, discretionary_after = _values(run, "shocked_", f"the run {key}")
        gross[key] = (assets - assets_after) + (guaranteed_after - guaranteed)
        if set_aside := irrevocable(fund):
            discretionary_after = maximum(
                discretionary_after, named("irrevocable", min(set_aside, discretionary.amount))
            )
        net[key] = gross[key] + (discretionary_after - discretionary)
    if (share := _health_share_of_expenses(fund)) and "life.expenses" in gross:
        of_health = named("health_share", share, "the first year's expenses")
        for side in (gross, net):
            whole = side["life.expenses"]
            side.update({"life.expenses": (1 - of_health) * whole, f"{HEALTH}expenses": of_health * whole})
    return Losses(gross, net)


def fund_losses(funds: Iterable[ValuedFund]) -> Losses:
    return summed(map(losses_of, funds))


def summed(parts: Iterable[Losses]) -> Losses:
    sums: dict[str, dict[str, Operand]] = {side: {} for side in SIDES}
    for losses in parts:
        for side, by_key in sums.items():
            for key, loss in losses.side(side).items():
                by_key[key] = term(by_key.get(key, 0.0)) + loss
    return Losses(sums["gross"], sums["net"])


def underwriting_charge(regime: Regime, fund: ValuedFund) -> float:
    """Its net life and health charges, if it stood alone."""
    sheet = Sheet({})
    write_basic_scr(sheet, regime, losses_of(fund))
    return aggregate({module: sheet.amount(f"scr.net.{module}.total") for module in ("life", "health")}, regime.modules)


def irrevocable(fund: ValuedFund) -> float:
    """Guidance 3-4: a revaluation fund that is allocated for good absorbs no loss."""
    set_aside = fund.packed.rules.revaluation_fund
    return set_aside.amount if set_aside and set_aside.irrevocable else 0.0


def _values(run: RunValues, prefix: str, source: str) -> Iterator[Term]:
    discretionary = run.discretionary.mean()
    values = {
        "assets": run.assets,
        "guaranteed": run.best_estimate.mean() - discretionary,
        "discretionary": discretionary,
    }
    return (named(prefix + name, value, source) for name, value in values.items())


def _health_share_of_expenses(fund: ValuedFund) -> float:
    packed, policies = fund.packed, fund.fund.policies
    rule, book = packed.rules.expenses, packed.book
    by_slice = rule.on_savings * (book.provisions + book.units) + rule.on_assets * book.provisions
    amounts = np.concatenate([rule.per_policy * policies.count, by_slice])
    products = np.concatenate([policies.product, book.classes.product[book.slices.in_class]])
    of_health = amounts[np.isin(products, HEALTH_PRODUCTS)].sum()
    return 1.0 if packed.rules.health else float(of_health / amounts.sum()) if of_health else 0.0
