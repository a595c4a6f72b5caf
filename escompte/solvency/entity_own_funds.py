"""The items of an entity's own funds, and the bridge to them from its statutory equity."""

from escompte.sheet import Sheet
from escompte.solvency.balance_sheet import Revaluation
from escompte.solvency.capital import Capital, ring_fenced
from escompte.solvency.own_funds import LOWER_TIERS, Requirements, write_own_funds
from escompte.solvency.undertaking import Undertaking
from escompte.terms import Operand, Term, maximum, named, total

_DEDUCTIONS = ("dividends", "own_shares", "ring_fenced")


def write_entity_own_funds(sheet: Sheet, one: Undertaking, capital: Capital | None, mcr: Term) -> None:
    """Given tiers stand as they are, and those that are not given are zero."""
    stated, scr = one.entity.solvency, sheet.term("scr.total")

    def item(key: str, computed: Operand, article: str) -> Term:
        return sheet.write(f"own_funds.items.{key}", computed, article)

    item("share_capital", named("share_capital", stated.share_capital), "Article 69")
    loans = [] if one.entity.valued_elsewhere else one.borrowed
    tiers = {}
    for tier in LOWER_TIERS:
        debts = [named("subordinated", sum(debt.amount for debt in stated.subordinated if debt.tier == tier))]
        debts += [named(f"loan[{loan.holder}]", loan.market_value) for loan in loans if loan.tier == tier]
        tiers[tier] = item(f"subordinated.{tier}", total(debts), "Articles 71, 73 and 77")
    ancillary = {
        tier: item(
            f"ancillary_{tier}",
            named("ancillary", sum(a.amount for a in stated.ancillary if a.tier == tier)),
            "Article 74",
        )
        for tier in ("tier2", "tier3")
    }
    tax_asset = sheet.term("balance_sheet.deferred_tax_asset")
    tiers |= {"tier2": tiers["tier2"] + ancillary["tier2"], "tier3": tiers["tier3"] + ancillary["tier3"] + tax_asset}
    restricted = capital.apart.restriction(ring_fenced(one, capital.fences), scr) if capital else 0.0
    deductions = [
        item("dividends", named("dividends", stated.dividends), "Article 70"),
        item("own_shares", named("own_shares", stated.own_shares), "Article 70"),
        item("ring_fenced", restricted, "Article 81"),
    ]
    tiers["tier1"] = sheet.term("balance_sheet.excess") - tax_asset - total(deductions)
    if tiers["tier1"].value is None and one.entity.valued_elsewhere and sheet.gives("own_funds.tier"):
        tiers["tier1"] = Term(0.0)
    required = Requirements(scr, scr, mcr, {"tier2": ancillary["tier2"]})
    write_own_funds(sheet, one.basis.regime, tiers, required, sheet.term("surplus_funds.value"))
    sheet.write("mcr.ratio", sheet.term("own_funds.eligible_mcr") / mcr, "Directive, Article 128")


def write_bridge(sheet: Sheet, one: Undertaking, moved: Revaluation) -> None:
    def line(key: str) -> Term:
        return sheet.term(f"balance_sheet.{key}")

    def items(*keys: str) -> Term:
        return total(sheet.term(f"own_funds.items.{key}") for key in keys)

    steps = {
        "statutory_equity": moved.equity,
        "unrealised_gains": moved.gains + one.gain_on_holdings,
        "provisions": moved.provisions,
        "risk_margin": -line("risk_margin"),
        "deferred_tax": line("deferred_tax_asset") - maximum(line("net_deferred_tax"), 0),
        "surplus_funds": sheet.term("surplus_funds.value"),
        "subordinated": items(*(f"subordinated.{tier}" for tier in LOWER_TIERS)),
        "ancillary": items("ancillary_tier2", "ancillary_tier3"),
        "deductions": -items(*_DEDUCTIONS),
    }
    explained = total(sheet.write(f"bridge.{key}", step) for key, step in steps.items())
    sheet.write("bridge.given", sheet.write("bridge.own_funds", sheet.term("own_funds.total")) - explained)
