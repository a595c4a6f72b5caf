"""The rate that each class is credited. Each lever is one function; rates are `[class, lane]`, amounts `[lane]`."""

from dataclasses import dataclass
from typing import Any

from escompte.arrays import OnDevice
from escompte.projection import french_law
from escompte.projection.arithmetic import NOTHING, per
from escompte.projection.liabilities import Expenses, Liabilities
from escompte.projection.market import Year
from escompte.projection.portfolio import Portfolio
from escompte.projection.ppb import Ppb
from escompte.study import schema


@dataclass(frozen=True)
class Credit:
    rate: OnDevice  # net of fees, PPB included
    paid_out: OnDevice  # owed to policyholders when no euro savings are left to take it
    realised_gains: OnDevice


@dataclass(frozen=True)
class Levers:
    """What crediting reads and moves."""

    xp: Any
    rules: schema.Crediting
    liabilities: Liabilities
    portfolio: Portfolio
    ppb: Ppb


def credit(fund: Levers, year: Year, asset_yield: OnDevice, expenses: Expenses) -> Credit:
    xp, liabilities = fund.xp, fund.liabilities
    contractual = contractual_rate(xp, liabilities, asset_yield)
    shortfall = xp.zeros_like(asset_yield)
    if fund.rules.legal_minimum:
        owed = legal_minimum(xp, liabilities, fund.ppb, asset_yield, expenses)
        shortfall = xp.maximum(owed - interest(liabilities, contractual), 0)
    due = fund.ppb.take_due()
    if fund.rules.policy == "contractual":
        fund.ppb.add(xp.zeros_like(due))
        rate, paid_out = spread(xp, due + shortfall, liabilities.total.euro)
        return Credit(contractual + rate, paid_out, 0.0)
    rate, paid_out = spread(xp, due, liabilities.total.euro)
    excess = interest(liabilities, contractual - liabilities.guaranteed_rate) + shortfall
    rate, realised = steer(fund, target_rate(fund.rules, year), liabilities.guaranteed_rate + rate, excess)
    return Credit(rate, paid_out, realised)


def contractual_rate(xp: Any, liabilities: Liabilities, asset_yield: OnDevice) -> OnDevice:
    """The guarantee is net of the fee."""
    return xp.maximum(liabilities.guaranteed_rate, liabilities.profit_share * asset_yield - liabilities.euro_fee)


def legal_minimum(xp: Any, liabilities: Liabilities, ppb: Ppb, asset_yield: OnDevice, expenses: Expenses) -> OnDevice:
    """Code des assurances A132-11: the least that interest net of fees, plus the change in the PPB, may be.

    The law tests the whole undertaking and carries a debit forward. Testing each fund and year is more prudent.
    """
    fees = interest(liabilities, liabilities.euro_fee)
    technical = fees + liabilities.total.euro_loads - (expenses.total - expenses.on_units)
    financial = asset_yield * (liabilities.total.euro + ppb.total())
    kept = (1 - french_law.TECHNICAL_SHARE) * xp.maximum(technical, 0)
    return french_law.FINANCIAL_SHARE * financial + technical - kept - fees


def target_rate(rules: schema.Crediting, year: Year) -> OnDevice:
    return year.market_rate if rules.target is None else rules.target


def steer(fund: Levers, target: OnDevice, least: OnDevice, excess: OnDevice) -> tuple[OnDevice, OnDevice]:
    """Raise `least` towards the target, and put what is left of `excess` into the PPB.

    What is missing comes from the excess, then from the PPB, then from gains. Each class gets the same share of
    what it misses. None of this pays for the guarantee, which `least` already holds. Returns the rate, and the gains.
    """
    xp = fund.xp
    missing_rate = xp.maximum(target - least, 0)
    missing = interest(fund.liabilities, missing_rate)
    from_excess = xp.minimum(excess, missing)
    from_ppb = fund.ppb.draw(missing - from_excess)
    from_gains = fund.portfolio.realise_gains(xp.maximum(missing - from_excess - from_ppb, 0), fund.rules.gains_limit)
    fund.ppb.add(excess - from_excess)
    return least + missing_rate * per(xp, from_excess + from_ppb + from_gains, missing), from_gains


def spread(xp: Any, amount: OnDevice, savings: OnDevice) -> tuple[OnDevice, OnDevice]:
    """An amount as a rate on savings, and as a payment where there are none."""
    return per(xp, amount, savings), amount * (savings <= NOTHING)


def interest(liabilities: Liabilities, rate: OnDevice) -> OnDevice:
    """What a rate by class comes to, on the year's opening euro savings."""
    return (rate * liabilities.by_class.euro).sum(axis=0)
