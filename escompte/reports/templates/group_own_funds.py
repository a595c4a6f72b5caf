"""S.23.01, the group's own funds. Each item is shown in full, and then the part of it that is not available."""

from collections.abc import Iterator

from escompte.figures.group import Unavailable
from escompte.reports.templates import own_funds
from escompte.reports.templates.form import Filer, Form, Row, in_column, less, percent, total
from escompte.reports.templates.own_funds import ByTier, by_tier, without, without_tier3


def _rows(filer: Filer) -> Iterator[Row]:
    others = {"tier1": filer["other_sectors_own_funds"]}
    consolidated, ancillary = without(own_funds.available(filer), others), _available_ancillary(filer)
    basic, lost = without(consolidated, ancillary), filer["unavailable.ancillary"]
    all_ancillary = less(total(own_funds.ancillary(filer).values()), lost)
    eligible, for_minimum = own_funds.eligible(filer, "scr"), without(own_funds.eligible(filer, "mcr"), others)
    yield from _items(filer, basic)
    yield by_tier("R0290", "Basic own funds after deductions", basic, less(total(consolidated.values()), all_ancillary))
    yield by_tier("R0400", "Ancillary own funds that are available", ancillary, all_ancillary)
    yield by_tier("R0440", "Own funds of other financial sectors", others)
    yield by_tier("R0520", "Available for the consolidated SCR", consolidated)
    yield by_tier("R0530", "Available for the minimum SCR", without_tier3(basic))
    yield by_tier("R0560", "Eligible for the consolidated SCR", without(eligible, others))
    yield by_tier("R0570", "Eligible for the minimum SCR", without_tier3(for_minimum), filer["own_funds.eligible_mcr"])
    yield "R0610", "Minimum consolidated SCR", {"C0010": filer["scr.minimum"]}
    yield "R0650", "Ratio to the minimum SCR", {"C0010": percent(filer["minimum_ratio"])}
    yield by_tier("R0660", "Eligible for the group's SCR", eligible, filer["own_funds.eligible_scr"])
    yield from in_column(
        "C0010", ("R0680", "The group's SCR", filer["scr.total"]), ("R0690", "Ratio to it", percent(filer["ratio"]))
    )


def _items(filer: Filer, basic: ByTier) -> Iterator[Row]:
    """Where tiers or unavailable amounts are given, what is left of a tier no longer tells what it lost."""
    is_given = own_funds.gives_tiers(filer) or filer.gives(*(f"unavailable.{key}" for key in Unavailable.model_fields))
    left: ByTier = dict.fromkeys(basic) if is_given else basic
    capital, surplus, minority = (
        filer["own_funds.items.share_capital"],
        filer["surplus_funds"],
        filer["minority_interests"],
    )
    lost = {name: filer[f"unavailable.{name}"] for name in Unavailable.model_fields if name != "ancillary"}
    lost_tier1 = total([lost["surplus_funds"], lost["minority_interests"]])
    debt = {tier: filer[f"own_funds.items.subordinated.{tier}"] for tier in basic if tier != "tier1"}
    # What the lower tiers hold, before any deduction, beyond subordinated and ancillary items.
    lower = total(
        filer.under("own_funds", *debt) + filer.under("unavailable", "subordinated", "deferred_tax", "ancillary")
    )
    tax_asset = None if is_given else less(lower, *debt.values(), *own_funds.ancillary(filer).values())
    lost_lower = without({**debt, "tier3": total([debt["tier3"], tax_asset])}, left)
    reserve = less(total([left["tier1"], lost_tier1]), capital, surplus, minority)
    yield by_tier("R0010", "Share capital", {"tier1": capital})
    yield by_tier("R0070", "Surplus funds", {"tier1": surplus})
    yield by_tier("R0080", "  Not available", {"tier1": lost["surplus_funds"]})
    yield by_tier("R0130", "Reconciliation reserve", {"tier1": reserve})
    yield by_tier("R0140", "Subordinated liabilities", debt)
    yield by_tier(
        "R0150", "  Not available", without(lost_lower, {"tier3": lost["deferred_tax"]}), lost["subordinated"]
    )
    yield by_tier("R0160", "Net deferred tax assets", {"tier3": tax_asset})
    yield by_tier("R0170", "  Not available", {"tier3": lost["deferred_tax"]})
    yield by_tier("R0200", "Minority interests", {"tier1": minority})
    yield by_tier("R0210", "  Not available", {"tier1": lost["minority_interests"]})
    yield by_tier("R0270", "All that is not available", {"tier1": lost_tier1, **lost_lower}, total(lost.values()))


def _available_ancillary(filer: Filer) -> ByTier:
    """The result does not split the unavailable part by tier, so it is known only if it can lie in one alone."""
    held, lost = own_funds.ancillary(filer), filer["unavailable.ancillary"]
    if lost != 0 and all(held.values()):
        return dict.fromkeys(held)
    return {tier: less(amount, lost) if amount else amount for tier, amount in held.items()}


OWN_FUNDS = Form(own_funds.COLUMNS, _rows)
