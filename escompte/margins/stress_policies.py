"""An FRPS's policies as its stress tests see them: premiums at their average, and technical rates capped."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from escompte.arrays import Flags, Floats
from escompte.margins.stress_cases import YEARS
from escompte.study.fund_rows import taken
from escompte.study.model import Fund, Policies, Product

# What a row holds at the valuation date, as opposed to its terms.
_AMOUNTS = ("count", "euro", "units", "cover", "death_floor", "maturity_floor")


def at_average_premiums(funds: Mapping[str, Fund], average: float) -> dict[str, Fund]:
    """A385-2 1°. Protection keeps its own premiums. The rows that share the rest pay for as long as they can."""
    every = [fund.policies for fund in funds.values()]
    left = max(average - sum(_premiums(policies)[~_saves(policies)].sum() for policies in every), 0.0)
    for measure in (_premiums, lambda p: p.euro + p.units, lambda p: p.count):
        weights = [measure(policies) * _saves(policies) for policies in every]
        if whole := sum(weight.sum() for weight in weights):
            return {
                name: replace(fund, policies=_paying(fund.policies, left * weight / whole))
                for (name, fund), weight in zip(funds.items(), weights, strict=True)
            }
    return dict(funds)


def at_capped_rates(fund: Fund, highest: float, existing_annuities: bool) -> Fund:
    """A132-1 caps the rate of new tariffs. So future premiums leave a row above the cap, for a row of their own."""
    policies = fund.policies
    is_annuity = np.isin(policies.product, (Product.ANNUITY, Product.DEFERRED_ANNUITY)) | (policies.conversion > 0)
    struck = is_annuity & (policies.guaranteed_rate > highest) & existing_annuities
    rate = np.where(struck, highest, policies.guaranteed_rate)
    parted = (rate > highest) & _saves(policies) & (_premiums(policies) > 0)
    if not (struck.any() or parted.any()):
        return fund
    rows = np.concatenate([np.arange(len(rate)), np.flatnonzero(parted)])
    fund, is_new = taken(fund, rows), np.arange(len(rows)) >= len(rate)
    columns = {name: getattr(fund.policies, name) * ~is_new for name in _AMOUNTS}
    columns["guaranteed_rate"] = np.where(is_new, highest, rate[rows])
    columns["premium"] = fund.policies.premium * (is_new | ~parted[rows])
    return replace(fund, policies=replace(fund.policies, **columns))


def _paying(policies: Policies, premiums: Floats) -> Policies:
    saves, years = _saves(policies), np.where(policies.term > 0, np.minimum(policies.term, YEARS), YEARS)
    return replace(
        policies,
        premium=np.where(saves, premiums, policies.premium),
        premium_years=np.where(saves, years * (premiums > 0), policies.premium_years),
    )


def _saves(policies: Policies) -> Flags:
    return np.isin(policies.product, (Product.SAVINGS, Product.DEFERRED_ANNUITY))


def _premiums(policies: Policies) -> Floats:
    return policies.premium * (policies.premium_years > 0)
