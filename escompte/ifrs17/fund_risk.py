"""Each fund's share of its entity's non-financial risk, before reinsurance."""

from dataclasses import dataclass

from escompte.ifrs17.entity_lines import risk_margin_outside_funds
from escompte.sheet import Sheet
from escompte.solvency.basic_scr import SIDES, variance, write_basic_scr
from escompte.solvency.basis import Basis
from escompte.solvency.entity import ValuedEntity
from escompte.solvency.fund_losses import fund_losses, underwriting_charge
from escompte.terms import Term, sqrt, term

_MODULES = ("life", "health")


@dataclass(frozen=True)
class FundRisk:
    capital: Term  # of all its entity's funds
    risk_margin: Term | None  # the same; None if reinsurance makes the entity's that of other business
    share: float  # of both


def fund_risks(basis: Basis, entity: ValuedEntity, side: Sheet) -> dict[str, FundRisk]:
    """Paragraph B88: funds share the diversified charge by the one that each has alone.

    The entity's charges serve if they are given, or are those of its funds alone. Others are worked out on `side`.
    """
    if not entity.funds:
        return {}
    carried, charges = entity.undertaking.business, entity.sheet
    is_reinsured = any(not share.own or share.net != 1 for share in carried.funds)
    is_given = any(charges.gives(f"scr.{name}.{module}.") for name in SIDES for module in _MODULES)
    is_mixed = is_reinsured or any(part.line.is_health for part in carried.lines)
    if basis.with_shocks and (entity.undertaking.entity.margin or (is_mixed and not is_given)):
        write_basic_scr(charges := side, basis.regime, fund_losses(entity.funds.values()))
    life, health = (f"scr.net.{module}.total" for module in _MODULES)
    modules = {"life": charges.term(life), "health": charges.known(health)}
    capital = term(None) if charges[life] is None else sqrt(variance(modules, basis.regime.modules))
    capital = side.note("capital", capital, "IFRS 17.B88")
    margin = entity.sheet.term("balance_sheet.risk_margin") - risk_margin_outside_funds(entity)
    alone = {name: underwriting_charge(basis.regime, fund) for name, fund in entity.funds.items()}
    whole = sum(alone.values())
    return {
        name: FundRisk(capital, None if is_reinsured else margin, charge / whole if whole else 1 / len(alone))
        for name, charge in alone.items()
    }
