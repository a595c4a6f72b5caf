"""S.23.01, an entity's own funds."""

from collections.abc import Iterator, Mapping

from escompte.figures import Figure
from escompte.reports.templates.form import Filer, Form, Row, in_column, less, percent, total

COLUMNS = {
    "C0010": "Total",
    "C0020": "Tier 1, unrestricted",
    "C0030": "Tier 1, restricted",
    "C0040": "Tier 2",
    "C0050": "Tier 3",
}
TIERS = {"tier1": "C0020", "tier1_restricted": "C0030", "tier2": "C0040", "tier3": "C0050"}

ByTier = Mapping[str, Figure]


def by_tier(code: str, label: str, amounts: ByTier, whole: Figure = None) -> Row:
    """The total is `whole` where the result has it."""
    cells = {TIERS[tier]: amount for tier, amount in amounts.items()}
    return code, label, {"C0010": total(amounts.values()) if whole is None else whole, **cells}


def without(amounts: ByTier, part: ByTier) -> ByTier:
    return {tier: less(amount, part.get(tier, 0.0)) for tier, amount in amounts.items()}


def without_tier3(amounts: ByTier) -> ByTier:
    return {tier: amount for tier, amount in amounts.items() if tier != "tier3"}


def available(filer: Filer) -> ByTier:
    return {tier: filer[f"own_funds.{tier}"] for tier in TIERS}


def eligible(filer: Filer, use: str) -> ByTier:
    """`use` is `scr` or `mcr`."""
    return {tier: filer["own_funds.tier1" if tier == "tier1" else f"own_funds.for_{use}.{tier}"] for tier in TIERS}


def ancillary(filer: Filer) -> ByTier:
    return {tier: filer[f"own_funds.items.ancillary_{tier}"] for tier in ("tier2", "tier3")}


def gives_tiers(filer: Filer) -> bool:
    return filer.gives(*(f"own_funds.{tier}" for tier in (*TIERS, "total")))


def _rows(filer: Filer) -> Iterator[Row]:
    """Tiers that are given do not say what they are made of."""
    is_itemised = not gives_tiers(filer) and filer["own_funds.tier1"] is not None
    item = filer.__getitem__ if is_itemised else filer.stated
    capital, surplus = item("own_funds.items.share_capital"), item("surplus_funds.value")
    tax_asset, funds = item("balance_sheet.deferred_tax_asset"), available(filer)
    reserve, basic = less(funds["tier1"], capital, surplus), without(funds, ancillary(filer))
    debt = {tier: item(f"own_funds.items.subordinated.{tier}") for tier in TIERS if tier != "tier1"}
    yield by_tier("R0010", "Share capital", {"tier1": capital})
    yield by_tier("R0070", "Surplus funds", {"tier1": surplus})
    yield by_tier("R0130", "Reconciliation reserve", {"tier1": reserve})
    yield by_tier("R0140", "Subordinated liabilities", debt)
    yield by_tier("R0160", "Net deferred tax assets", {"tier3": tax_asset})
    yield by_tier("R0290", "Basic own funds", basic)
    yield by_tier("R0400", "Ancillary own funds", {t: item(f"own_funds.items.ancillary_{t}") for t in ancillary(filer)})
    yield by_tier("R0500", "Available for the SCR", funds, filer["own_funds.total"])
    yield by_tier("R0510", "Available for the MCR", without_tier3(basic))
    yield by_tier("R0540", "Eligible for the SCR", eligible(filer, "scr"), filer["own_funds.eligible_scr"])
    yield by_tier(
        "R0550", "Eligible for the MCR", without_tier3(eligible(filer, "mcr")), filer["own_funds.eligible_mcr"]
    )
    yield from in_column(
        "C0010",
        ("R0580", "SCR", filer["scr.total"]),
        ("R0600", "MCR", filer["mcr.total"]),
        ("R0620", "Ratio to the SCR", percent(filer["ratio"])),
        ("R0640", "Ratio to the MCR", percent(filer["mcr.ratio"])),
    )
    profits = filer.under("future_premiums", "life", "non_life")
    yield from in_column(
        "C0060",
        ("R0700", "Excess of assets over liabilities", filer["balance_sheet.excess"]),
        ("R0710", "  Less own shares", item("own_funds.items.own_shares")),
        ("R0720", "  Less foreseeable dividends", item("own_funds.items.dividends")),
        ("R0730", "  Less other basic own funds", total([capital, surplus, tax_asset])),
        ("R0740", "  Less what ring-fenced funds restrict", item("own_funds.items.ring_fenced")),
        ("R0760", "Reconciliation reserve", reserve),
        ("R0770", "  Profit in future premiums, life", profits[0]),
        ("R0780", "  Profit in future premiums, non-life", profits[1]),
        ("R0790", "Expected profit in future premiums", total(profits)),
    )


OWN_FUNDS = Form({**COLUMNS, "C0060": "Reconciliation"}, _rows)
