"""The expected profit in future premiums (Article 260)."""

from dataclasses import replace

import numpy as np

from escompte.projection.runs import RunValues
from escompte.sheet import Sheet
from escompte.solvency.undertaking import Undertaking
from escompte.study.model import Fund, Product
from escompte.terms import named, total

# What is left of a cover that ends, so that its homogeneous group can still be set against the base run's.
_TRACE = 1e-30


def paid_up(fund: Fund) -> Fund | None:
    """The fund if no more premiums came in; None if none do. Savings stay in force, and cover that they buy ends."""
    policies, top_ups = fund.policies, fund.rules.top_ups
    pays = (policies.premium > 0) & (policies.premium_years > 0)
    if not pays.any() and not (top_ups.within_boundary and top_ups.free_rate):
        return None
    stays = np.where(pays & np.isin(policies.product, (Product.TERM, Product.BORROWER, Product.CARE)), _TRACE, 1.0)
    without = replace(
        policies, premium=0 * policies.premium, cover=stays * policies.cover, count=stays * policies.count
    )
    rules = fund.rules.model_copy(update={"top_ups": top_ups.model_copy(update={"within_boundary": False})})
    return replace(fund, policies=without, rules=rules)


def profit(base: RunValues, without: RunValues) -> float:
    """Losses offset profits only within a homogeneous group."""
    return float(np.maximum(without.by_group - base.by_group, 0).sum())


def write_future_premiums(sheet: Sheet, one: Undertaking) -> None:
    source = "the fund's run with no more premiums, less its base run"
    by_fund = (named(f"[{name}]", fund.runs.future_premium_profit, source) for name, fund in one.funds.items())
    life = total(by_fund) if one.basis.with_shocks else None
    sheet.write("future_premiums.life", life, "Article 260")
    lines = [part for part in one.business.lines if part.own]
    non_life = total(named(f"[{part.name}]", part.line.stated.future_profit) for part in lines)
    sheet.write("future_premiums.non_life", non_life, "Article 260")
