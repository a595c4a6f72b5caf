"""An entity's Solvency II balance sheet, and its deferred taxes (Articles 9 to 15)."""

from dataclasses import dataclass

import numpy as np

from escompte.sheet import Sheet
from escompte.solvency import adjustments, asset_shocks, business
from escompte.solvency.business import FundShare
from escompte.solvency.undertaking import Undertaking
from escompte.study.model import AssetClass, BondType, EquityType
from escompte.terms import Operand, Term, figure, maximum, minimum, named, total

_LISTED = (EquityType.TYPE_1, EquityType.STRATEGIC_1, EquityType.LONG_TERM_1, EquityType.DURATION_BASED)
_SECURITISATIONS = (BondType.SENIOR_STS, BondType.SENIOR_SECURITISATION, BondType.SECURITISATION)
_DEBTS = ("subordinated", "borrowings", "other_liabilities")


@dataclass(frozen=True)
class Revaluation:
    """The statutory accounts, and what the balance sheet holds beyond them before the risk margin and tax."""

    equity: Term
    gains: Term
    provisions: Term


def write_assets_and_provisions(sheet: Sheet, one: Undertaking) -> None:
    """Surplus funds leave the best estimate for tier 1, and change neither the SCR nor deferred taxes."""
    entity, stated, carried = one.entity, one.entity.solvency, one.business

    def write(key: str, computed: Operand, article: str = "Article 10") -> Term:
        return sheet.write(f"balance_sheet.{key}", None if entity.valued_elsewhere else computed, article)

    def over_treaties(name: str) -> Term:
        source = "the treaty's share of the fund or line, or as stated"
        return total(named(f"{name}[{r.treaty.reinsurer}]", getattr(r, name), source) for r in one.recoverables)

    whole = write("as_a_whole", named("as_a_whole", stated.as_a_whole), "Article 40")
    adjustment = write("default_adjustment", over_treaties("adjustment"), "Articles 42 and 61")
    accepted = [share for share in carried.funds if not share.own]
    deposits = [named(f"deposit[{s.name}]", s.gross * business.deposit(s.fund), "the cedant's fund") for s in accepted]
    assets = [
        *(figure(f"{share.key}.assets", share.fund.figures.assets) for share in carried.funds if share.own),
        named("outside_funds", entity.assets.market_value.sum() if entity.assets else 0.0, "the entity's assets"),
        whole,
        sheet.write("balance_sheet.holdings", total(value for _, value in one.holdings), "Article 13"),
        write("loans", total(named(f"loan[{loan.entity}]", loan.market_value) for loan in one.lent)),
        write("recoverables", over_treaties("ceded") + adjustment, "Article 41"),
        write("deposits_with_cedants", total(deposits)),
        write("receivables", named("counterparties", sum(other.amount for other in stated.counterparties))),
        write("intangibles", named("intangibles", stated.intangibles), "Article 12"),
    ]
    write("assets", total(assets))
    if not entity.valued_elsewhere:
        for name, held in _investments(one).items():
            write(f"investments.{name}", named("market_values", held, "the lines of that kind, in funds or not"))

    curve = one.basis.curves.adjusted
    provisions = [
        *(_carried(share, "best_estimate") for share in carried.funds),
        *(named(f"[{s.name}]", s.gross * s.line.payments.value(curve), "the line's flows") for s in carried.lines),
        *(named(f"accepted[{treaty.cedant}]", treaty.accepted_amount) for treaty in carried.accepted),
    ]
    write("best_estimate", total(provisions) - sheet.term("surplus_funds.value"), "Directive, Articles 77 and 91")
    write("discretionary", total(_carried(share, "discretionary") for share in carried.funds), "Article 25")
    write("reinsurers_deposits", over_treaties("deposit"))
    owed = {True: [named("subordinated", sum(debt.amount for debt in stated.subordinated))], False: []}
    for loan in one.borrowed:
        owed[loan.tier != "senior"].append(named(f"loan[{loan.holder}]", loan.market_value))
    write("subordinated", total(owed[True]), "Article 14")
    if entity.valued_elsewhere and stated.subordinated:
        sheet.write("balance_sheet.subordinated", owed[True][0], "Article 14")
    write("borrowings", total(owed[False]), "Article 14")
    sheet.write("balance_sheet.other_liabilities", named("other_liabilities", entity.other_liabilities))


def write_tax_and_excess(sheet: Sheet, one: Undertaking) -> Revaluation:
    """Article 15. A net deferred tax asset counts only as far as future profits can recover it."""
    entity = one.entity

    def line(key: str) -> Term:
        return sheet.term(f"balance_sheet.{key}")

    def optional(*keys: str) -> Term:
        return total(sheet.known(f"balance_sheet.{key}") for key in keys)

    moved, rate = _revaluation(sheet, one), named("tax_rate", entity.tax_rate)
    tax = rate * (moved.gains + moved.provisions - line("risk_margin"))
    if one.holdings and one.participation_tax_rate:
        tax += named("participation_tax_rate", one.participation_tax_rate) * maximum(one.gain_on_holdings, 0)
    sheet.write("balance_sheet.net_deferred_tax", None if entity.valued_elsewhere else tax, "Article 15")
    profits = entity.solvency.deferred_tax.future_profits
    recoverable = adjustments.recoverable_tax(one.basis, rate, profits, "future_profits")
    if entity.valued_elsewhere and not profits and "own_funds.tier3" in sheet.given:
        recoverable = named("tier3", sheet.given["own_funds.tier3"], "its given tier 3, which is taken to hold it")
    asset = minimum(maximum(-optional("net_deferred_tax"), 0), recoverable)
    asset = sheet.write("balance_sheet.deferred_tax_asset", asset, "Article 15(3)")
    provisions = line("best_estimate") + optional("as_a_whole") + line("risk_margin")
    provisions = sheet.note("technical_provisions", provisions, "Directive, Article 77")
    owed = maximum(optional("net_deferred_tax"), 0) + optional("reinsurers_deposits", *_DEBTS)
    sheet.write("balance_sheet.excess", line("assets") + asset - provisions - owed, "Directive, Article 88")
    return moved


def _revaluation(sheet: Sheet, one: Undertaking) -> Revaluation:
    """The capitalisation reserve is statutory equity. A quota share of a fund leaves nothing in the accounts."""
    entity, carried, packed = one.entity, one.business, [fund.packed for fund in one.funds.values()]

    def line(key: str) -> Term:
        return sheet.term(f"balance_sheet.{key}")

    listed = sum(fund.assets.book_value.sum() + fund.units for fund in packed)
    listed += entity.assets.book_value.sum() if entity.assets else 0.0
    listed += sum(loan.booked for loan in one.lent)
    book_assets = named("book_value", listed, "the assets, units and loans") + line("as_a_whole")
    book_assets += line("receivables") + line("intangibles")
    reinsured = line("recoverables") + line("deposits_with_cedants")
    on_debts = total(
        named(f"gain_on_loan[{loan.holder}]", loan.booked - loan.market_value, "its book less its market value")
        for loan in one.borrowed
        if loan.book_value is not None
    )
    gains = line("assets") - line("holdings") - reinsured - book_assets + on_debts
    gains = sheet.note("unrealised_gains", gains, "Article 15")

    best_estimate = line("best_estimate") + sheet.term("surplus_funds.value")
    booked = sum(fund.provisions + fund.units + (fund.rules.liquidity_reserve or 0.0) for fund in packed)
    booked += sum(share.net * share.line.book_value for share in carried.lines)
    booked += sum(t.accepted_amount for t in carried.accepted) - sum(t.ceded or 0.0 for t in carried.ceded)
    book_provisions = named("book_provisions", booked, "the funds and lines, net of reinsurance")
    if not (carried.funds or carried.lines or carried.accepted):
        # The statutory provisions are unknown, and are taken to be those of this balance sheet.
        book_provisions += best_estimate + line("risk_margin")
    released = book_provisions - best_estimate + reinsured - line("reinsurers_deposits")
    equity = book_assets + line("holdings") - one.gain_on_holdings - book_provisions - line("as_a_whole")
    return Revaluation(
        equity - total(map(line, _DEBTS)) - on_debts, gains, sheet.note("provisions_released", released, "Article 15")
    )


def _carried(share: FundShare, name: str) -> Term:
    whole = figure(f"{share.key}.{name}", getattr(share.fund.figures, name))
    return whole if share.own else named(f"share[{share.name}]", share.gross) * whole


def _investments(one: Undertaking) -> dict[str, float]:
    packed = [fund.packed for fund in one.funds.values()]
    assets = asset_shocks.joined([*(fund.assets for fund in packed), *filter(None, [one.entity.assets])])
    is_bond, is_equity = assets.asset_class == AssetClass.BOND, assets.asset_class == AssetClass.EQUITY
    of_state = assets.government | (assets.bond_type == BondType.OTHER_GOVERNMENT)
    securitised, is_listed = np.isin(assets.bond_type, _SECURITISATIONS), np.isin(assets.equity_type, _LISTED)
    lines = {
        "government_bonds": is_bond & of_state & ~securitised,
        "corporate_bonds": is_bond & ~of_state & ~securitised,
        "securitisations": securitised,
        "listed_equity": is_equity & is_listed,
        "unlisted_equity": is_equity & ~is_listed,
        "property": assets.asset_class == AssetClass.PROPERTY,
        "cash": assets.asset_class == AssetClass.CASH,
    }
    units = sum(fund.units for fund in packed) + one.entity.solvency.as_a_whole
    return {name: assets.market_value[chosen].sum() for name, chosen in lines.items()} | {"units": units}
