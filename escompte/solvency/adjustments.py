"""From the basic SCR to the SCR: operational risk and loss absorption (Directive, Article 103)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields

from escompte.projection import french_law
from escompte.solvency.basis import Basis
from escompte.solvency.regime import Regime
from escompte.terms import Operand, Term, maximum, minimum, named


@dataclass(frozen=True)
class Volumes:
    """What operational risk rests on, gross of reinsurance. Life leaves out units; provisions, the risk margin."""

    life_premiums: float = 0.0
    life_premiums_before: float = 0.0
    life_provisions: float = 0.0
    unit_expenses: float = 0.0
    non_life_premiums: float = 0.0
    non_life_premiums_before: float = 0.0
    non_life_provisions: float = 0.0

    @classmethod
    def pooled(cls, parts: Iterable["Volumes"]) -> "Volumes":
        return cls(*map(sum, zip(*(vars(part).values() for part in parts), strict=True)))

    def of(self, non_life: bool) -> "Volumes":
        names = [field.name for field in fields(self) if field.name.startswith("non_life") == non_life]
        return Volumes(**{name: getattr(self, name) for name in names})


def operational(regime: Regime, basic: Term, volumes: Volumes) -> Term:
    """Article 204."""
    amounts = {
        name: named(name, amount, "the balance sheet" if "provisions" in name else "past_year")
        for name, amount in vars(volumes).items()
    }

    def earned(business: str) -> Term:
        last, before = amounts[f"{business}_premiums"], amounts[f"{business}_premiums_before"]
        return last + maximum(last - regime.operational_premium_growth * before, 0)

    on_premiums = regime.operational_on_premiums * earned("life")
    on_premiums += regime.operational_on_non_life_premiums * earned("non_life")
    on_provisions = regime.operational_on_provisions * maximum(amounts["life_provisions"], 0)
    on_provisions += regime.operational_on_non_life_provisions * maximum(amounts["non_life_provisions"], 0)
    capped = minimum(regime.operational_cap * basic, maximum(on_premiums, on_provisions))
    return capped + regime.operational_on_unit_expenses * amounts["unit_expenses"]


def absorption_by_provisions(gross_basic: Term, net_basic: Term, discretionary: Operand) -> Term:
    """Article 206: future discretionary benefits absorb losses, up to their own value."""
    return -maximum(minimum(gross_basic - net_basic, discretionary), 0)


def absorption_by_taxes(tax_on_loss: Term, liability: Term, from_future_profits: Term) -> Term:
    """Article 207: the tax on the loss, as far as deferred tax liabilities and future profits can bear it."""
    return -maximum(minimum(tax_on_loss, liability + from_future_profits), 0)


def recoverable_tax(basis: Basis, tax_rate: Term, profits: Sequence[float], name: str) -> Term:
    usable = sum(french_law.offset_by_losses(profit, basis.unit) for profit in profits)
    return tax_rate * named(name, usable, "the part of each year's that tax losses may offset")
