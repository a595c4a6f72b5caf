"""The IFRS balance sheet, and the bridge to its equity and CSM from the own funds of Solvency II."""

from collections.abc import Mapping, Sequence

from escompte.figures import GroupFigures
from escompte.figures.ifrs17 import Bridge, IfrsBalanceSheet
from escompte.ifrs17.context import Context, cited, summed
from escompte.ifrs17.coverage import NOTHING
from escompte.ifrs17.parts import Part, added
from escompte.sheet import Sheet
from escompte.solvency.entity import ValuedEntity
from escompte.terms import Term, figure, maximum, named, total

_CHANGES_OF_BASIS = ("discounting", "contract_boundary", "unattributable_expenses")
_OTHER_LIABILITIES = ("other_liabilities", "subordinated", "borrowings", "reinsurers_deposits")
_NOISE = 1e-9  # of the assets


def write(sheet: Sheet, entity: ValuedEntity, tax_rate: float, parts: Sequence[Part], context: Context) -> None:
    """Nothing for an entity whose assets are not known."""
    solo = entity.sheet
    if solo["balance_sheet.assets"] is None:
        return

    def line(name: str) -> Term:
        return _known(solo, f"balance_sheet.{name}")

    issued, shares = [part for part in parts if not part.group.is_held], [s for part in parts for s in part.shares]
    of_funds = total(
        figure(f"{solo.prefix}funds.{n}.best_estimate", f.figures.best_estimate) for n, f in entity.funds.items()
    )
    provisions = total([line("best_estimate"), _known(solo, "surplus_funds.value"), line("as_a_whole")])
    outside = sheet.note("provisions_outside_funds", provisions - of_funds)
    # Groups of its own take the place of an entity's provisions outside its funds, and of its recoverables.
    kept = outside if all(part.shares for part in issued) else NOTHING
    replaced = line("recoverables") if len(issued) < len(parts) else NOTHING
    stand_ins = {"provisions outside its funds": kept, "recoverables": line("recoverables") - replaced}
    for name, amount in stand_ins.items():
        if abs(amount.amount) > _NOISE * abs(line("assets").amount):
            context.warnings.append(
                f"{sheet.prefix[:-1]}: its {name} are in no group of contracts, and keep their best estimate. "
                "Give it a group for them, with `entity`."
            )

    gained, others = summed(shares, "revaluation_of_assets"), total(map(line, _OTHER_LIABILITIES))
    before_tax = line("assets") - line("deferred_tax_asset")
    assets = sheet.write("balance_sheet.assets", before_tax + gained - replaced, "IFRS 13.9")
    contracts = sheet.term("liability") + kept - sheet.term("reinsurance_asset") - sheet.term("acquisition_asset")
    contracts = sheet.write("balance_sheet.contracts", contracts, cited("78"))
    others = sheet.write("balance_sheet.other_liabilities", others)
    gap = sheet.note("change_before_tax", assets - contracts - (before_tax - provisions - line("risk_margin")))
    tax = line("net_deferred_tax") + named("tax_rate", tax_rate) * gap
    tax = sheet.write("balance_sheet.deferred_tax", tax, "IAS 12.15")
    sheet.write("balance_sheet.equity", assets - contracts - others - tax, "IAS 1.54")

    # An entity outside Solvency II has an excess of assets all the same, and its margin stands for its own funds.
    counted_tax, excess = maximum(line("net_deferred_tax"), 0), solo.term("balance_sheet.excess")
    own_funds = solo.term("own_funds.total")
    if "margin.available" in solo:
        own_funds = solo.term("margin.available") + _known(solo, "margin.gains")
        owed = [provisions - _known(solo, "surplus_funds.value"), line("risk_margin"), counted_tax, others]
        excess = line("assets") - total(owed)
    with_csm = [part for part in issued if part.group.model != "paa"]
    risk, changes = added(with_csm, "risk_adjustment"), [summed(shares, name) for name in _CHANGES_OF_BASIS]
    projected = total([summed(shares, "best_estimate"), *changes, outside - kept])
    lines = {
        "own_funds": own_funds,
        "own_fund_items": sheet.note("excess", excess) - own_funds,
        "surplus_funds": -_known(solo, "surplus_funds.value"),
        "risk_margin": line("risk_margin"),
        "risk_adjustment": -risk,
        "revaluation": gained - summed(shares, "revaluation"),
        **{name: -change for name, change in zip(_CHANGES_OF_BASIS, changes, strict=True)},
        "other_cash_flows": projected - (sheet.term("liability") - sheet.term("csm") - risk),
        "reinsurance": sheet.term("reinsurance_asset") - sheet.term("reinsurance_csm") - replaced,
        "acquisition_asset": sheet.term("acquisition_asset"),
        "deferred_tax": counted_tax - line("deferred_tax_asset") - tax,
    }
    _write_bridge(sheet, lines)


def write_consolidated(
    sheet: Sheet, group: GroupFigures, members: Sequence[tuple[Sheet, Sheet]], context: Context
) -> None:
    """`members` are each entity's IFRS totals and its solvency sheet. All are taken in full, less what they hold."""
    if missing := [solo.prefix[:-1] for totals, solo in members if "balance_sheet.assets" not in totals]:
        remedy = "Give its balance_sheet, for the group to have one under IFRS."
        context.warnings.append(f"ifrs17_totals.total: the assets of {missing[0]} are not known. {remedy}")
        return

    def over(key: str) -> Term:
        return total(totals.term(key) for totals, _ in members)

    held, lent = (total(_known(solo, f"balance_sheet.{key}") for _, solo in members) for key in ("holdings", "loans"))
    within = {"assets": held + lent, "other_liabilities": lent, "equity": held}
    for name in IfrsBalanceSheet.model_fields:
        sheet.write(f"balance_sheet.{name}", over(f"balance_sheet.{name}") - within.get(name, 0), "IFRS 10.B86")
    own_funds = figure("group.own_funds.total", group.own_funds.total)
    lines = {name: over(f"bridge.{name}") for name in list(Bridge.model_fields)[:-2]}
    lines |= {"own_funds": own_funds, "own_fund_items": over("excess") - held - own_funds}
    _write_bridge(sheet, lines, over("csm") - over("reinsurance_csm"))


def _write_bridge(sheet: Sheet, lines: Mapping[str, Term], csm: Term | None = None) -> None:
    """Its end is read off the balance sheet, so that a line that is missing shows as unexplained."""
    explained = total(sheet.write(f"bridge.{name}", amount) for name, amount in lines.items())
    csm = sheet.term("csm") - sheet.term("reinsurance_csm") if csm is None else csm
    end = sheet.write("bridge.equity_and_csm", sheet.term("balance_sheet.equity") + csm)
    sheet.write("bridge.unexplained", end - explained)


def _known(sheet: Sheet, key: str) -> Term:
    return sheet.known(key) if key in sheet else NOTHING
