"""One entity's balance sheet, SCR, own funds and ratio."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from escompte.economy.curves import LONGEST
from escompte.figures import EntityFigures, Figure, Scr, figure_keys
from escompte.projection.holdings import pool
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet, less, total
from escompte.solvency import adjustments, losses, risk_margin, shocks, surplus_funds
from escompte.solvency.basic_scr import Losses, mirrored, write_basic_scr
from escompte.solvency.own_funds import write_own_funds
from escompte.solvency.regime import REGIMES, Regime
from escompte.study.model import Curves, Entity
from escompte.study.schema import PastYear
from escompte.study.study import Study


@dataclass(frozen=True)
class Basis:
    """What all the entities of a study share."""

    regime: Regime
    curves: Curves
    symmetric_adjustment: float
    inflation: float
    with_shocks: bool

    @classmethod
    def of(cls, study: Study, with_shocks: bool) -> "Basis":
        """A study with no curve has no fund and no bond, so any curve serves."""
        curves, economy = study.curves or Curves(*np.zeros((2, LONGEST))), study.economy
        return cls(REGIMES[study.regime], curves, economy.equity.symmetric_adjustment, economy.inflation, with_shocks)


@dataclass(frozen=True)
class ValuedEntity:
    sheet: Sheet
    funds: Mapping[str, ValuedFund]
    holdings_charge: float  # the part of its type 2 equity charge that falls on other entities of the group
    warnings: list[str]

    def figures(self) -> EntityFigures:
        return EntityFigures(**self.sheet.tree(), funds={name: fund.figures for name, fund in self.funds.items()})

    def equity(self) -> Figure:
        """What the entity is worth to its holders (Article 13, adjusted equity)."""
        excess = self.sheet["balance_sheet.excess"]
        return self.sheet["own_funds.tier1"] if excess is None else excess


def value_entity(
    basis: Basis, name: str, entity: Entity, funds: Mapping[str, ValuedFund], holdings: list[Figure]
) -> ValuedEntity:
    """`holdings` are the values of its shares in other entities of the group."""
    sheet = Sheet(mirrored(entity.given), f"entities.{name}")
    warnings: list[str] = []
    sheet.attach("framework", entity.framework)
    _write_surplus_funds(sheet, basis, entity, funds)
    _write_assets_and_provisions(sheet, entity, funds, holdings)
    charge = basis.regime.strategic_equity * sum(max(value or 0.0, 0.0) for value in holdings)
    if entity.margin:
        measured = False
    elif entity.valued_elsewhere:
        measured = sheet.gives("scr.gross.")
        charge = min(charge, sheet.given.get("scr.gross.market.equity_type2", 0.0))
    else:
        measured = (basis.with_shocks and None not in holdings) or sheet.gives("scr.gross.basic")

    # Surplus funds leave the best estimate for tier 1, and change neither the SCR nor deferred taxes.
    provisions = sheet.amount("balance_sheet.best_estimate") + sheet.amount("surplus_funds.value")
    euro_provisions = provisions - sum(fund.figures.unit_linked for fund in funds.values())
    past = entity.past_year or PastYear()
    if measured:
        write_basic_scr(sheet, basis.regime, _losses(basis, entity, funds, 0.0 if entity.valued_elsewhere else charge))
        gross, net = sheet.amount("scr.gross.basic"), sheet.amount("scr.net.basic")
        discretionary = sheet.amount("balance_sheet.discretionary")
        sheet.put("scr.operational", adjustments.operational(basis.regime, gross, euro_provisions, past))
        sheet.put("scr.lac_tp", adjustments.absorption_by_provisions(gross, net, discretionary))
    else:
        for key in figure_keys(Scr):
            sheet.put(f"scr.{key}", None)

    margin: Figure = None if entity.valued_elsewhere or funds else 0.0
    if not funds and sheet.gives("balance_sheet.best_estimate") and not sheet.gives("balance_sheet.risk_margin"):
        margin = 0.0
        warnings.append("its best estimate is given without balance_sheet.risk_margin, which counts as zero.")
    if funds and measured and (basis.with_shocks or sheet.gives("scr.gross.life.total")):
        run_off = risk_margin.run_off((fund.runs.detail for fund in funds.values()), basis.curves)
        capital = risk_margin.reference_scr(sheet, basis.regime, euro_provisions, past)
        margin = risk_margin.cost_of_capital(basis.regime, capital, run_off.shares, basis.curves)
        if run_off.by_outgo:
            warnings.append(
                "its best estimate is too small to measure the run-off of its risks, "
                "so the risk margin follows the value of benefits and expenses."
            )
    sheet.put("balance_sheet.risk_margin", margin)
    _write_tax_and_excess(sheet, entity, funds)

    if measured:
        loss = sum(sheet.amount(f"scr.{key}") for key in ("gross.basic", "operational", "lac_tp"))
        tax = sheet.amount("balance_sheet.net_deferred_tax")
        sheet.put("scr.lac_dt", adjustments.absorption_by_taxes(loss, entity.tax_rate, tax))
        sheet.put("scr.total", loss + sheet.amount("scr.lac_dt"))
    tier1 = sheet["balance_sheet.excess"]
    if tier1 is None and entity.valued_elsewhere and sheet.gives("own_funds.tier"):
        tier1 = 0.0
    write_own_funds(sheet, basis.regime, {"tier1": tier1})
    return ValuedEntity(sheet, funds, charge, warnings)


def _write_surplus_funds(sheet: Sheet, basis: Basis, entity: Entity, funds: Mapping[str, ValuedFund]) -> None:
    claim, details = entity.surplus_funds, {name: fund.runs.detail for name, fund in funds.items()}
    sheet.put("surplus_funds.admissible", claim.admissible if claim else 0.0)
    worth = surplus_funds.value_of_one(claim, details, basis.curves.adjusted)
    sheet.put("surplus_funds.value", sheet.amount("surplus_funds.admissible") * worth)


def _write_assets_and_provisions(
    sheet: Sheet, entity: Entity, funds: Mapping[str, ValuedFund], holdings: list[Figure]
) -> None:
    def put(key: str, computed: Figure) -> Figure:
        return sheet.put(f"balance_sheet.{key}", None if entity.valued_elsewhere else computed)

    figures = [fund.figures for fund in funds.values()]
    own = float(entity.assets.market_value.sum()) if entity.assets else 0.0
    held = sheet.put("balance_sheet.holdings", total(holdings))
    put("assets", total([own, held, *(fund.assets for fund in figures)]))
    put("best_estimate", sum(fund.best_estimate for fund in figures) - sheet.amount("surplus_funds.value"))
    put("discretionary", sum(fund.discretionary for fund in figures))
    sheet.put("balance_sheet.other_liabilities", entity.other_liabilities)


def _write_tax_and_excess(sheet: Sheet, entity: Entity, funds: Mapping[str, ValuedFund]) -> None:
    """Article 15: tax is deferred on what the balance sheet holds beyond the statutory accounts.

    The capitalisation reserve is part of statutory equity, and gains on holdings are taken as exempt. A net deferred
    tax asset is reported, but not counted.
    """

    def line(key: str) -> Figure:
        return sheet[f"balance_sheet.{key}"]

    owed = [line("best_estimate"), line("risk_margin")]
    if entity.valued_elsewhere:
        sheet.put("balance_sheet.net_deferred_tax", None)
    else:
        statutory = sum(fund.packed.surplus + fund.packed.rules.capitalisation_reserve for fund in funds.values())
        statutory += float(entity.assets.book_value.sum()) if entity.assets else 0.0
        # With no fund, the statutory provisions are unknown, and are taken to be those of this balance sheet.
        provisions = [*owed, sheet["surplus_funds.value"]] if funds else []
        gains = less(line("assets"), line("holdings"), *provisions, statutory)
        sheet.put("balance_sheet.net_deferred_tax", None if gains is None else entity.tax_rate * gains)
    tax = max(sheet.amount("balance_sheet.net_deferred_tax"), 0.0)
    sheet.put("balance_sheet.excess", less(line("assets"), *owed, tax, line("other_liabilities")))


def _losses(basis: Basis, entity: Entity, funds: Mapping[str, ValuedFund], holdings_charge: float) -> Losses:
    """Holdings are strategic participations, of type 2 (Article 169)."""
    unabsorbed = {"market.equity_type2": 0.0}
    portfolios = [fund.packed.assets for fund in funds.values()]
    if entity.assets:
        curve = basis.curves.adjusted
        falls = shocks.line_falls(basis.regime, basis.symmetric_adjustment, entity.assets)
        unabsorbed = {key: float(fall @ entity.assets.market_value) for key, fall in falls.items()}
        held = pool(entity.assets, curve, basis.inflation)
        for key, shocked in (("up", shocks.curve_up), ("down", shocks.curve_down)):
            unabsorbed[f"market.interest_{key}"] = float(
                (held.market_values(curve) - held.market_values(shocked(basis.regime, basis.curves))).sum()
            )
        portfolios.append(entity.assets)
    unabsorbed["market.equity_type2"] += holdings_charge
    products = {product for fund in funds.values() for product in fund.packed.book.classes.product.tolist()}
    return losses.combined(losses.fund_losses(funds.values()), unabsorbed, losses.unmeasured(portfolios, products))
