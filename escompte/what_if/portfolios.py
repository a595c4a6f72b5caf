"""Split a fund in two, and merge two funds. All that is not a policy follows pro rata of euro provisions."""

from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Floats
from escompte.study import schema
from escompte.study.assets import cash
from escompte.study.model import Assets, Fund
from escompte.what_if import books
from escompte.what_if.columns import all_lines, all_rows, some_lines, some_rows

_BALANCES = {"ppb", "capitalisation_reserve", "liquidity_reserve", "revaluation_fund"}


@dataclass(frozen=True)
class Portfolio:
    """A fund, with its part of what the study states for its whole entity."""

    fund: Fund
    provisions: Floats  # [row]
    admissible_ppb: float
    premiums: Floats  # in euros: last year's, and those of the year before
    unit_expenses: float

    @property
    def assets(self) -> Assets:
        return self.fund.assets or cash(books.liabilities(self.fund, self.provisions))

    @property
    def surplus(self) -> float:
        return float(self.assets.book_value.sum()) - books.liabilities(self.fund, self.provisions)


def split(whole: Portfolio, shares: Floats) -> tuple[Portfolio | None, Portfolio | None]:
    """What goes, from the share of each row that does, and what stays."""
    policies = whole.fund.policies
    share = _mean(shares, next(size for size in (whole.provisions, policies.units, policies.count + 1) if size.any()))
    of_units = _mean(shares, policies.units) if policies.units.any() else share
    return _part(whole, shares, share, of_units), _part(whole, 1 - shares, 1 - share, 1 - of_units)


def merged(host: Portfolio, guest: Portfolio) -> Portfolio:
    """The host's rules then apply to all."""
    listed = host.fund.assets or guest.fund.assets
    fund = replace(
        all_rows([host.fund, guest.fund]),
        assets=listed and all_lines(host.assets, guest.assets),
        rules=_with_balances_of_both(host.fund.rules, guest.fund.rules),
    )
    return Portfolio(
        fund,
        np.concatenate([host.provisions, guest.provisions]),
        host.admissible_ppb + guest.admissible_ppb,
        host.premiums + guest.premiums,
        host.unit_expenses + guest.unit_expenses,
    )


def differing_rules(one: Fund, other: Fund) -> list[str]:
    return [name for name, rule in one.rules if name not in _BALANCES and rule != getattr(other.rules, name)]


def _mean(shares: Floats, sizes: Floats) -> float:
    """Exactly the share, if the rows that count all have the same."""
    counted = shares[sizes > 0]
    return float(counted[0] if counted.min() == counted.max() else shares @ sizes / sizes.sum())


def _part(whole: Portfolio, shares: Floats, share: float, of_units: float) -> Portfolio | None:
    if not shares.any():
        return None
    assets = some_lines(whole.fund.assets, share)
    return Portfolio(
        replace(some_rows(whole.fund, shares), assets=assets, rules=books.with_balances_times(whole.fund.rules, share)),
        (whole.provisions * shares)[shares > 0],
        share * whole.admissible_ppb,
        share * whole.premiums,
        of_units * whole.unit_expenses,
    )


def _with_balances_of_both(host: schema.FundRules, guest: schema.FundRules) -> schema.FundRules:
    ppb = dict(host.ppb)
    for year, amount in guest.ppb.items():
        due = min(year, host.crediting.ppb_years)
        ppb[due] = ppb.get(due, 0.0) + amount
    liquidity = host.liquidity_reserve
    if guest.liquidity_reserve:
        liquidity = (liquidity or 0.0) + guest.liquidity_reserve
    revaluation = host.revaluation_fund or guest.revaluation_fund
    if host.revaluation_fund and guest.revaluation_fund:
        both = host.revaluation_fund.amount + guest.revaluation_fund.amount
        revaluation = host.revaluation_fund.model_copy(update={"amount": both})
    return host.model_copy(
        update={
            "ppb": ppb,
            "capitalisation_reserve": host.capitalisation_reserve + guest.capitalisation_reserve,
            "liquidity_reserve": liquidity,
            "revaluation_fund": revaluation,
        }
    )
