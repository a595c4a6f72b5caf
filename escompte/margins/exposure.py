"""The provisions and the capital at risk that a required margin rests on, read from a fund's policies."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats
from escompte.projection.valuation import ValuedFund
from escompte.study.model import Policies, Product
from escompte.terms import Term, named

_HEALTH = (Product.DISABILITY, Product.INCAPACITY, Product.CARE)


@dataclass(frozen=True)
class Exposure:
    """Gross of reinsurance. The PPB is no mathematical provision, and is left out."""

    reserves: float = 0.0
    health_reserves: float = 0.0  # outside `reserves`: their margin goes by premiums and claims
    at_risk: float = 0.0
    at_risk_term_5: float = 0.0
    at_risk_term_3: float = 0.0
    units_with_risk: float = 0.0
    units_without_risk: float = 0.0
    units_at_risk: float = 0.0

    def term(self, name: str) -> Term:
        return named(name, getattr(self, name), "the policies of the entity's funds")


def combined(parts: Iterable[Exposure]) -> Exposure:
    return Exposure(*map(sum, zip(*(vars(part).values() for part in parts), strict=True)))


def has_health(funds: Iterable[ValuedFund]) -> bool:
    return any(np.isin(fund.fund.policies.product, _HEALTH).any() for fund in funds)


def opening(fund: ValuedFund) -> Exposure:
    """Any floor puts the risk of a row's units on the insurer. Death cover goes by its whole length."""
    policies, book = fund.fund.policies, fund.packed.book
    is_health = np.isin(book.classes.product[book.slices.in_class], _HEALTH)
    covers = np.isin(policies.product, (Product.TERM, Product.BORROWER))
    at_risk = np.maximum(np.where(covers, policies.cover, policies.death_floor) - policies.euro - policies.units, 0)
    length = np.floor(policies.seniority) + policies.term
    within_5, within_3 = (covers & (policies.term > 0) & (length <= years) for years in (5, 3))
    in_units, floored = policies.units > 0, _floored(policies)
    return Exposure(
        reserves=float(book.provisions[~is_health].sum()),
        health_reserves=float(book.provisions[is_health].sum()),
        at_risk=float(at_risk[~within_5 & ~in_units].sum()),
        at_risk_term_5=float(at_risk[within_5 & ~within_3].sum()),
        at_risk_term_3=float(at_risk[within_3].sum()),
        units_with_risk=float(policies.units[floored].sum()),
        units_without_risk=float(policies.units[~floored].sum()),
        units_at_risk=float(at_risk[in_units].sum()),
    )


def projected(fund: ValuedFund, provisions: Floats, units: Floats) -> Iterator[Exposure]:
    """Year by year, from the fund's euro provisions and units.

    Each part keeps its opening share, and capital at risk follows them. With nothing to follow, it stays as it is.
    """
    start, has_floors = opening(fund), _floored(fund.fund.policies).any()
    in_euro, in_units = start.reserves + start.health_reserves, start.units_with_risk + start.units_without_risk
    for euro, held in zip(provisions.tolist(), units.tolist(), strict=True):
        growth, unit_growth = euro / in_euro if in_euro else 1.0, held / in_units if in_units else 1.0
        moved = {name: amount * (unit_growth if "units" in name else growth) for name, amount in vars(start).items()}
        if not in_euro:
            moved["reserves"] = euro
        if not in_units:
            moved["units_with_risk" if has_floors else "units_without_risk"] = held
        yield Exposure(**moved)


def _floored(policies: Policies) -> Flags:
    return (policies.death_floor > 0) | (policies.maturity_floor > 0)
