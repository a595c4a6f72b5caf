"""An entity's IFRS balance sheet, and the bridge to its equity and CSM from its own funds under Solvency II."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from escompte.ifrs17 import entity_lines
from escompte.ifrs17.context import Context, cited, summed
from escompte.ifrs17.coverage import NOTHING
from escompte.ifrs17.entity_lines import InternalTreaty, known, line
from escompte.ifrs17.parts import Part, added
from escompte.ifrs17.shares import CHANGES_OF_BASIS
from escompte.sheet import Sheet
from escompte.solvency.entity import ValuedEntity
from escompte.solvency.own_funds import LOWER_TIERS
from escompte.terms import Term, maximum, named, total

# The lines that add up, in their order.
RULES = {
    "own_funds": "Directive, Article 87",
    "subordinated": "IAS 32.16",
    "ancillary": "Directive, Article 89",
    "restrictions": "Articles 70, 81 and 330",
    "other_rules": "Article 13",
    "scope": "IFRS 10.B86 and IAS 28.10",
    "surplus_funds": cited("B65(c)"),
    "risk_margin": "Article 37",
    "risk_adjustment": cited("37"),
    "revaluation": "IFRS 13.9",
    "discounting": cited("36"),
    "contract_boundary": cited("34"),
    "unattributable_expenses": cited("B66(d)"),
    "other_cash_flows": cited("33"),
    "reinsurance": cited("63"),
    "acquisition_asset": cited("28B"),
    "deferred_tax": "IAS 12.15",
}
_NOISE = 1e-9  # of the assets


@dataclass(frozen=True)
class _StandIns:
    """What is in no group of contracts, and so keeps its Solvency II value."""

    provisions: Term
    risk_margin: Term
    recoverables: Term


def write(
    sheet: Sheet, entity: ValuedEntity, parts: Sequence[Part], treaties: Sequence[InternalTreaty], context: Context
) -> None:
    """Nothing for an entity whose assets or best estimate are not known."""
    solo = entity.sheet
    if None in (solo["balance_sheet.assets"], solo["balance_sheet.best_estimate"]):
        return
    issued, shares = [part for part in parts if not part.group.is_held], [s for part in parts for s in part.shares]
    outside = sheet.note("provisions_outside_funds", entity_lines.provisions_outside_funds(entity), "Article 10")
    kept = _stand_ins(sheet, entity, parts, treaties, context)
    gained, replaced = summed(shares, "revaluation_of_assets"), line(entity, "recoverables") - kept.recoverables
    _write_balance_sheet(sheet, entity, gained - replaced, kept)

    risk = added([part for part in issued if part.group.model != "paa"], "risk_adjustment")
    risk += added(issued, "incurred_claims.risk_adjustment")
    changes = {name: summed(shares, name) for name in CHANGES_OF_BASIS}
    projected = total([summed(shares, "best_estimate"), *changes.values(), outside - kept.provisions])
    counted_tax = maximum(line(entity, "net_deferred_tax"), 0)
    if entity.undertaking.entity.margin is None:
        counted_tax -= line(entity, "deferred_tax_asset")
    lines = {
        **_to_the_excess(entity),
        "surplus_funds": -known(solo, "surplus_funds.value"),
        "risk_margin": solo.term("balance_sheet.risk_margin"),
        "risk_adjustment": -(risk + kept.risk_margin),
        "revaluation": gained - summed(shares, "revaluation"),
        **{name: -change for name, change in changes.items()},
        "other_cash_flows": projected - (sheet.term("liability") - sheet.term("csm") - risk),
        "reinsurance": sheet.term("reinsurance_asset") - sheet.term("reinsurance_csm") - replaced,
        "acquisition_asset": sheet.term("acquisition_asset"),
        "deferred_tax": counted_tax - sheet.term("balance_sheet.deferred_tax"),
    }
    write_lines(sheet, lines, net_csm(sheet))


def write_lines(sheet: Sheet, lines: Mapping[str, Term], csm: Term) -> None:
    """The end is read off the balance sheet, so that a line that is missing shows as unexplained."""
    explained = total(sheet.write(f"bridge.{name}", lines.get(name, NOTHING), rule) for name, rule in RULES.items())
    end = sheet.write("bridge.equity_and_csm", sheet.term("balance_sheet.equity") + csm, cited("38"))
    sheet.write("bridge.unexplained", end - explained, "Article 296")


def net_csm(sheet: Sheet) -> Term:
    return sheet.term("csm") - sheet.term("reinsurance_csm")


def _stand_ins(
    sheet: Sheet, entity: ValuedEntity, parts: Sequence[Part], treaties: Sequence[InternalTreaty], context: Context
) -> _StandIns:
    """Groups without policies take the place of its own business outside its funds, and of its external treaties."""
    name = entity.undertaking.name
    accepted = total([line(entity, "as_a_whole"), *(one.accepted for one in treaties if one.reinsurer == name)])
    ceded = total(one.recoverable for one in treaties if one.cedant == name)
    outside, recoverables = sheet.term("provisions_outside_funds"), line(entity, "recoverables")
    has_issued = any(not part.shares and not part.group.is_held for part in parts)
    has_held = any(part.group.is_held for part in parts)
    left_out = {
        "provisions outside its funds": NOTHING if has_issued else outside - accepted,
        "recoverables": NOTHING if has_held else recoverables - ceded,
    }
    if names := [key for key, left in left_out.items() if abs(left.amount) > _NOISE * line(entity, "assets").amount]:
        context.warnings.append(
            f"{sheet.prefix[:-1]}: its {' and '.join(names)} are in no group of contracts, and keep their Solvency II "
            f"value. Add a group for them under `ifrs17`, with `entity: {name}`."
        )
    return _StandIns(
        provisions=accepted if has_issued else outside,
        risk_margin=NOTHING if has_issued else entity_lines.risk_margin_outside_funds(entity),
        recoverables=ceded if has_held else recoverables,
    )


def _write_balance_sheet(sheet: Sheet, entity: ValuedEntity, change_in_assets: Term, kept: _StandIns) -> None:
    def write(key: str, amount: Term, rule: str) -> Term:
        return sheet.write(f"balance_sheet.{key}", amount, rule)

    assets = write("assets", entity_lines.assets(entity) + change_in_assets, "IFRS 13.9")
    owed = total([sheet.term("liability"), kept.provisions, kept.risk_margin])
    owed = write("contracts", owed - sheet.term("reinsurance_asset") - sheet.term("acquisition_asset"), cited("78"))
    others = write("other_liabilities", entity_lines.other_liabilities(entity), "IAS 1.54")
    before = entity_lines.provisions(entity) + entity.sheet.term("balance_sheet.risk_margin")
    gap = sheet.note("change_before_tax", change_in_assets + before - owed, "IAS 12.5")
    tax = line(entity, "net_deferred_tax") + named("tax_rate", entity.undertaking.entity.tax_rate) * gap
    write("equity", assets - owed - others - write("deferred_tax", tax, "IAS 12.15"), "IAS 1.54")
    write("minority_interests", NOTHING, "IFRS 10.22")


def _to_the_excess(entity: ValuedEntity) -> dict[str, Term]:
    """From own funds, or from a margin and its gains, to the excess of assets over liabilities less own shares."""
    solo = entity.sheet

    def items(*keys: str) -> Term:
        return total(solo.term(f"own_funds.items.{key}") for key in keys)

    if entity.undertaking.entity.margin:
        own_funds = solo.term("margin.available") + known(solo, "margin.gains")
        lines = {"own_funds": own_funds, "subordinated": -entity_lines.subordinated(entity)}
        return lines | {"other_rules": entity.equity() - total(lines.values())}
    lines = {
        "own_funds": solo.term("own_funds.total"),
        "subordinated": -items(*(f"subordinated.{tier}" for tier in LOWER_TIERS)),
        "ancillary": -items("ancillary_tier2", "ancillary_tier3"),
        "restrictions": items("dividends", "ring_fenced"),
    }
    if solo.gives("own_funds.tier") or solo.gives("own_funds.total"):
        lines["other_rules"] = solo.term("balance_sheet.excess") - items("own_shares") - total(lines.values())
    return lines
