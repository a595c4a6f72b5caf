"""One entity, from its balance sheet to its ratio."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.figures import EntityFigures
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet
from escompte.solvency import balance_sheet, capital, reference_undertaking, risk_margin, segments, surplus_funds
from escompte.solvency.allocation import write_allocation
from escompte.solvency.basic_scr import mirrored
from escompte.solvency.capital import Capital
from escompte.solvency.entity_own_funds import write_bridge, write_entity_own_funds
from escompte.solvency.future_premiums import write_future_premiums
from escompte.solvency.mcr import write_mcr
from escompte.solvency.own_funds import TIERS
from escompte.solvency.undertaking import Undertaking
from escompte.terms import Term, total


@dataclass(frozen=True)
class ValuedEntity:
    sheet: Sheet
    undertaking: Undertaking
    capital: Capital | None  # None if its SCR is not worked out from its parts
    warnings: list[str]

    @property
    def funds(self) -> Mapping[str, ValuedFund]:
        return self.undertaking.funds

    def figures(self) -> EntityFigures:
        return EntityFigures(**self.sheet.tree(), funds={name: fund.figures for name, fund in self.funds.items()})

    def equity(self) -> Term:
        """What the entity is worth to its holders (Article 13, adjusted equity)."""
        if self.undertaking.entity.margin:
            return self.sheet.term("margin.value_to_holder")
        return self.sheet.term(
            "own_funds.tier1" if self.sheet["balance_sheet.excess"] is None else "balance_sheet.excess"
        )


def value_entity(one: Undertaking) -> ValuedEntity:
    """Outside Solvency II, an entity gets only the balance sheet that its holder values it by."""
    entity, warnings = one.entity, list[str]()
    sheet = Sheet(mirrored(entity.given), f"entities.{one.name}")
    sheet.attach("framework", entity.framework)
    surplus_funds.write_surplus_funds(sheet, entity, one.funds, one.basis.curves.adjusted)
    balance_sheet.write_assets_and_provisions(sheet, one)
    charges = _for_its_holder(sheet) if entity.margin else sheet
    measured = capital.write_before_tax(charges, one) if _is_measured(sheet, one) else None
    if entity.margin or not measured:
        capital.write_no_scr(sheet)
    sheet.write("balance_sheet.risk_margin", _risk_margin(sheet, charges, one, measured, warnings), "Article 37")
    moved = balance_sheet.write_tax_and_excess(sheet, one)
    if entity.margin:
        for key in (*TIERS, "total", "eligible_scr"):
            sheet.write(f"own_funds.{key}", None)
        return ValuedEntity(sheet, one, None, warnings)

    if measured:
        capital.write_after_tax(sheet, one, measured)
    write_allocation(sheet)
    write_entity_own_funds(sheet, one, measured, write_mcr(sheet, one))
    if not entity.valued_elsewhere:
        segments.write_provisions(sheet, one)
        write_future_premiums(sheet, one)
        write_bridge(sheet, one, moved)
    return ValuedEntity(sheet, one, measured, warnings)


def _is_measured(sheet: Sheet, one: Undertaking) -> bool:
    if one.entity.margin:
        return one.basis.with_shocks and bool(one.funds)
    if one.entity.valued_elsewhere:
        return sheet.gives("scr.gross.")
    return (one.basis.with_shocks and sheet["balance_sheet.holdings"] is not None) or sheet.gives("scr.gross.basic")


def _for_its_holder(sheet: Sheet) -> Sheet:
    """A side sheet for the charges behind the risk margin of an entity that has no SCR."""
    annex = sheet.annex("reference")
    for key in ("balance_sheet.best_estimate", "balance_sheet.discretionary", "surplus_funds.value"):
        annex.note(key, sheet.term(key))
    return annex


def _risk_margin(sheet: Sheet, charges: Sheet, one: Undertaking, measured: Capital | None, warnings: list[str]) -> Term:
    carried = one.business
    if not carried.funds and not carried.lines:
        is_given = sheet.gives("balance_sheet.best_estimate")
        if (is_given or carried.accepted) and not sheet.gives("balance_sheet.risk_margin"):
            warnings.append("its best estimate is given without balance_sheet.risk_margin, which counts as zero.")
        return Term(None if one.entity.valued_elsewhere and not is_given else 0.0)
    if measured is None or not (one.basis.with_shocks or sheet.gives("scr.gross.life.total")):
        return Term(None)
    parts = []
    if carried.funds:
        by_fund, absorbing = measured.losses.by_fund, measured.absorbing
        life, by_outgo = reference_undertaking.life_reference(charges, one, by_fund, absorbing, measured.volumes)
        parts.append(risk_margin.write_part(sheet, one, "life", life))
        if by_outgo:
            warnings.append(
                "its best estimate is too small to measure the run-off of its risks, "
                "so the risk margin follows the value of benefits and expenses."
            )
    if carried.lines:
        non_life = reference_undertaking.non_life_reference(charges, one, measured.volumes)
        parts.append(risk_margin.write_part(sheet, one, "non_life", non_life))
    return total(parts)
