"""All that one entity holds and owes, gathered for the rules."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from escompte.projection.valuation import ValuedFund
from escompte.solvency import asset_shocks, reinsurance
from escompte.solvency.basis import Basis
from escompte.solvency.business import Business, business_of
from escompte.solvency.reinsurance import Recoverable
from escompte.study import schema
from escompte.study.assets import cash
from escompte.study.model import AssetClass, Assets, Entity
from escompte.study.schema.group import Loan
from escompte.study.study import Study
from escompte.terms import Operand, Term, maximum, named, term, total


@dataclass(frozen=True)
class Undertaking:
    name: str
    basis: Basis
    entity: Entity
    funds: Mapping[str, ValuedFund]
    business: Business
    holdings: list[tuple[schema.Holding, Term]]  # in other entities of the group, each with its value
    lent: list[Loan]
    borrowed: list[Loan]
    participation_tax_rate: float

    @classmethod
    def of(
        cls,
        basis: Basis,
        study: Study,
        name: str,
        funds: Mapping[str, Mapping[str, ValuedFund]],
        equity: Mapping[str, Operand],
    ) -> "Undertaking":
        """`funds` are those of every entity, and `equity` is what each one that it holds is worth."""
        group = study.group
        holdings = [one for one in (group.holdings if group else ()) if one.holder == name]
        loans = group.loans if group else ()
        return cls(
            name=name,
            basis=basis,
            entity=study.entities[name],
            funds=funds[name],
            business=business_of(study, name, funds),
            holdings=[(one, _value(one, term(equity[one.entity]))) for one in holdings],
            lent=[loan for loan in loans if loan.holder == name],
            borrowed=[loan for loan in loans if loan.entity == name],
            participation_tax_rate=group.participation_tax_rate if group else 0.0,
        )

    @property
    def is_insurer(self) -> bool:
        """Otherwise it is a holding company, or holds assets alone."""
        carried, entity = self.business, self.entity
        return bool(carried.funds or carried.lines or carried.accepted or entity.given or entity.solvency.as_a_whole)

    @cached_property
    def recoverables(self) -> list[Recoverable]:
        return reinsurance.recoverables(self.basis, self.business)

    @cached_property
    def outside_funds(self) -> Assets:
        """What bears market risk there."""
        return asset_shocks.at_risk(self.entity.assets, self.entity.pledged)

    @property
    def portfolios(self) -> list[Assets]:
        """Those of its funds, then `outside_funds`."""
        return [*(fund.packed.assets for fund in self.funds.values()), self.outside_funds]

    @property
    def gain_on_holdings(self) -> Term:
        """A holding with no book value has none."""
        booked = [(one, value) for one, value in self.holdings if one.book_value is not None]
        return total(value - named(f"book_value[{one.entity}]", one.book_value) for one, value in booked)

    @property
    def charged_holdings(self) -> Term:
        return total(maximum(value, 0) for _, value in self.holdings)

    @property
    def loans_as_bonds(self) -> Assets:
        """With no maturity, a loan counts for one year; but not at all in an entity whose charges are given."""
        loans = [
            loan for loan in self.lent if loan.market_value and (loan.maturity or not self.entity.valued_elsewhere)
        ]
        return asset_shocks.joined([_as_bond(loan) for loan in loans])


def _value(holding: schema.Holding, equity: Term) -> Term:
    """As stated, or else the holder's share of the entity's excess of assets over liabilities (Article 13)."""
    if holding.market_value is not None:
        return named(f"market_value[{holding.entity}]", holding.market_value)
    return named(f"share[{holding.entity}]", holding.share) * equity


def _as_bond(loan: Loan) -> Assets:
    line = {
        "asset_class": AssetClass.BOND,
        "nominal": loan.book_value or loan.market_value,
        "coupon": loan.coupon,
        "maturity": loan.maturity or 1.0,
        "government": False,
        "step": loan.rating,
    }
    columns: dict[str, Any] = {name: np.array([value]) for name, value in line.items()}
    return replace(cash(loan.market_value), **columns)
