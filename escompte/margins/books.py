"""The statutory balance sheet of an entity outside Solvency II."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.projection.valuation import ValuedFund
from escompte.study.margins import MarginInputs
from escompte.study.model import Assets, Entity
from escompte.study.study import Study
from escompte.terms import Term, named

_FUNDS = "the entity's funds"


@dataclass(frozen=True)
class Books:
    entity: Entity
    inputs: MarginInputs
    funds: Mapping[str, ValuedFund]
    holdings: float  # the book value of its shares in the group's other entities
    lent: float  # and that of its loans to them
    senior_debt: float  # to them
    subordinated_debt: float
    unit: int

    @classmethod
    def of(cls, study: Study, name: str, funds: Mapping[str, ValuedFund]) -> "Books":
        entity, holdings = study.entities[name], study.group.holdings if study.group else ()
        assert entity.margin
        held = sum(holding.book_value or 0.0 for holding in holdings if holding.holder == name)
        loans = study.group.loans if study.group else ()
        lent = sum(loan.booked for loan in loans if loan.holder == name)
        senior = sum(loan.booked for loan in loans if loan.entity == name and loan.tier == "senior")
        subordinated = sum(loan.booked for loan in loans if loan.entity == name) - senior
        return cls(entity, entity.margin, funds, held, lent, senior, subordinated, study.unit)

    @property
    def lists_assets(self) -> bool:
        return bool(self.funds) or self.entity.assets is not None

    @property
    def own_assets(self) -> float:
        """The book value of those listed outside the funds, and of its loans within the group."""
        return self.lent + (float(self.entity.assets.book_value.sum()) if self.entity.assets else 0.0)

    @property
    def capital(self) -> Term:
        """Null if the study tells nothing of the entity's own funds."""
        if self.inputs.capital is not None:
            return named("capital", self.inputs.capital)
        if self.lists_assets:
            return named("capital", self._capital_left, "its book assets, less its liabilities and reserves")
        return named("capital", 0.0 if self.inputs.items.model_fields_set else None)

    @property
    def unlisted(self) -> float:
        """What the stated capital implies that it holds, beyond the assets that are listed. It is taken as cash."""
        return self.capital.amount - self._capital_left

    @property
    def capitalisation_reserve(self) -> Term:
        amount = sum(fund.packed.rules.capitalisation_reserve for fund in self.funds.values())
        return named("capitalisation_reserve", amount, _FUNDS)

    @property
    def provisions(self) -> Term:
        """All that the funds owe in the accounts: euro provisions, units, the PPB and the liquidity reserve."""
        packed = [fund.packed for fund in self.funds.values()]
        amount = sum(fund.provisions + fund.units + (fund.rules.liquidity_reserve or 0.0) for fund in packed)
        return named("book_provisions", amount, _FUNDS)

    @property
    def assets(self) -> Term:
        """The book value of the listed assets, units included."""
        in_funds = sum(fund.packed.assets.book_value.sum() + fund.packed.units for fund in self.funds.values())
        return named("book_assets", self.own_assets + in_funds, "the entity's assets and those of its funds")

    @property
    def _capital_left(self) -> float:
        items = self.inputs.items
        held = self.own_assets + self.holdings + items.intangibles + items.own_shares
        debts = max(items.perpetual_debt + items.dated_debt, self.subordinated_debt) + self.senior_debt
        debts += items.establishment_loan + items.development_loans
        surplus = sum(fund.packed.surplus for fund in self.funds.values())
        return held + surplus - debts - self.entity.other_liabilities - items.reserves - items.retained_earnings


def net_gains(name: str, assets: Assets | None) -> Term:
    amount = (assets.market_value - assets.book_value).sum() if assets else 0.0
    return named(name, amount, "market less book values of the assets")
