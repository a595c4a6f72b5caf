"""The rate that each class is credited. Each lever is one function; rates are `[class, lane]`, amounts `[lane]`."""

from dataclasses import dataclass
from typing import Any

from escompte.arrays import OnDevice
from escompte.projection import french_law
from escompte.projection.arithmetic import NOTHING, per
from escompte.projection.liabilities import Expenses, Liabilities, Served
from escompte.projection.market import Year
from escompte.projection.portfolio import Portfolio
from escompte.projection.ppb import Ppb
from escompte.study import schema
from gpu_kernels.absent import ABSENT


@dataclass(frozen=True)
class Credit:
    served: Served  # net of fees, PPB included
    paid_out: OnDevice  # owed to policyholders when no euro provisions are left to take it
    realised_gains: OnDevice


@dataclass(frozen=True)
class Levers:
    """What crediting reads and moves."""

    xp: Any
    rules: schema.FundRules
    liabilities: Liabilities
    portfolio: Portfolio
    ppb: Ppb
    usual_policy: OnDevice  # 1, but 0 in the lanes that are credited only the minimum; None if there are none


def credit(fund: Levers, year: Year, asset_yield: OnDevice, expenses: Expenses) -> Credit:
    xp, liabilities, terms = fund.xp, fund.liabilities, fund.liabilities.terms
    excess = contractual_excess(fund, asset_yield)
    owed = income_on_ppb(fund, asset_yield)
    if fund.rules.crediting.legal_minimum:
        contractual = liabilities.interest(terms.guaranteed_rate + excess)
        owed = xp.maximum(legal_minimum(fund, asset_yield, expenses) - contractual, owed)
    sharing = liabilities.sharing_provisions()
    owed_rate, unclaimed = spread(xp, owed, sharing)
    due_rate, paid_out = spread(xp, fund.ppb.take_due(), sharing)
    least, excess = terms.guaranteed_rate + terms.sharing * due_rate, excess + terms.sharing * owed_rate
    if not terms.steered.any:
        fund.ppb.add(xp.zeros_like(paid_out))
        return Credit(Served(least + excess, terms.sharing * due_rate), paid_out + unclaimed, ABSENT)

    def steered(rate: OnDevice) -> OnDevice:
        return terms.steered * rate if fund.usual_policy is None else terms.steered * rate * fund.usual_policy

    target = year.rate(fund.rules.crediting.target or fund.rules.market_rate, liabilities.last_rate)
    missing_rate, pooled = steered(xp.maximum(target - least, 0)), steered(excess)
    funded, by_ppb, gains = steer(fund, liabilities.interest(missing_rate), liabilities.interest(pooled) + unclaimed)
    rate = least + (ABSENT if pooled is excess else excess - pooled) + missing_rate * funded
    if terms.gives_margin.any:
        rate = rate + give_up_margin(fund, asset_yield - terms.hurdle - excess, missing_rate * (1 - funded))
    from_ppb = terms.sharing * due_rate + missing_rate * by_ppb if fund.rules.exits == "mid_year" else ABSENT
    return Credit(Served(rate, from_ppb), paid_out, gains)


def contractual_excess(fund: Levers, asset_yield: OnDevice) -> OnDevice:
    """How far the contractual rate, max(guarantee, share × yield − fee), is above the guarantee."""
    terms = fund.liabilities.terms
    return fund.xp.maximum(terms.profit_share * asset_yield - terms.hurdle, 0)


def income_on_ppb(fund: Levers, asset_yield: OnDevice) -> OnDevice:
    """The share of what the PPB's assets earn that the contracts promise."""
    return fund.rules.crediting.ppb_income_share * fund.xp.maximum(asset_yield, 0) * fund.ppb.total


def legal_minimum(fund: Levers, asset_yield: OnDevice, expenses: Expenses) -> OnDevice:
    """Code des assurances A132-11: the least that interest net of fees, plus the change in the PPB, may be.

    The law tests the whole undertaking and carries a debit forward. Testing each fund and year is more prudent.
    """
    opening, fees = fund.liabilities.total, fund.liabilities.interest(fund.liabilities.terms.euro_fee)
    technical = fees + opening.euro_loads + opening.technical_result - (expenses.total - expenses.on_units)
    financial = asset_yield * (opening.euro + opening.reserves + fund.ppb.total)
    kept = (1 - french_law.TECHNICAL_SHARE) * fund.xp.maximum(technical, 0)
    return french_law.FINANCIAL_SHARE * financial + technical - kept - fees


def steer(fund: Levers, missing: OnDevice, excess: OnDevice) -> tuple[OnDevice, OnDevice, OnDevice]:
    """Find what is missing to reach the target: in the excess, then the PPB, then gains. Other excess goes to the PPB.

    None of this pays for the guarantee, above which the missing is counted. Returns the share of it that was found,
    the share found in the PPB, and the gains realised.
    """
    xp, limit = fund.xp, fund.rules.crediting.gains_limit
    from_excess = xp.minimum(excess, missing)
    from_ppb = fund.ppb.draw(missing - from_excess)
    still = xp.maximum(missing - from_excess - from_ppb, 0)
    from_gains = fund.portfolio.realise_gains(still, limit) if limit else ABSENT
    fund.ppb.add(excess - from_excess)
    return per(xp, from_excess + from_ppb + from_gains, missing), per(xp, from_ppb, missing), from_gains


def give_up_margin(fund: Levers, margin_rate: OnDevice, missing_rate: OnDevice) -> OnDevice:
    """The insurer's financial margin is the yield that it owes nobody, its fee aside. Returns the rate that it adds."""
    xp, liabilities, gives = fund.xp, fund.liabilities, fund.liabilities.terms.gives_margin
    margin = fund.rules.crediting.margin_limit * liabilities.interest(gives * xp.maximum(margin_rate, 0))
    missing_rate = gives * xp.maximum(missing_rate, 0)
    missing = liabilities.interest(missing_rate)
    return missing_rate * per(xp, xp.minimum(margin, missing), missing)


def spread(xp: Any, amount: OnDevice, provisions: OnDevice) -> tuple[OnDevice, OnDevice]:
    """An amount as a rate on provisions, and as a payment where there are none."""
    return per(xp, amount, provisions), amount * (provisions <= NOTHING)
