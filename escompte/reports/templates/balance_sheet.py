"""S.02.01, the balance sheet."""

from collections.abc import Iterator

from escompte.figures import Figure
from escompte.reports.templates.form import Filer, Form, Row, in_column, less, positive_part, total

_Line = tuple[str, str, Figure]

# The segments of the result that each row gathers.
_NON_LIFE, _SHORT_HEALTH, _HEALTH, _UNITS = ("non_life",), ("non_life_health",), ("health",), ("unit_linked",)
_LIFE = ("with_profit", "other_life", "accepted")


def _rows(filer: Filer) -> list[Row]:
    assets = total([filer["balance_sheet.assets"], filer["balance_sheet.deferred_tax_asset"]])
    excess = filer["balance_sheet.excess"]
    return in_column(
        "C0010",
        *_assets(filer),
        ("R0500", "Total assets", assets),
        *_provisions(filer),
        *_debts(filer),
        ("R0900", "Total liabilities", less(assets, excess)),
        ("R1000", "Excess of assets over liabilities", excess),
    )


def _assets(filer: Filer) -> Iterator[_Line]:
    def held(*names: str) -> Figure:
        return total(filer.under("balance_sheet.investments", *names))

    equities, bonds = ("listed_equity", "unlisted_equity"), ("government_bonds", "corporate_bonds", "securitisations")
    yield "R0030", "Intangible assets", _line(filer, "intangibles")
    yield "R0040", "Deferred tax assets", _line(filer, "deferred_tax_asset")
    yield "R0070", "Investments, units aside", total([held("property", *equities, *bonds), _line(filer, "holdings")])
    yield "R0080", "  Property", held("property")
    yield "R0090", "  Holdings in the group", _line(filer, "holdings")
    yield "R0100", "  Equities", held(*equities)
    yield "R0110", "    Listed", held("listed_equity")
    yield "R0120", "    Unlisted", held("unlisted_equity")
    yield "R0130", "  Bonds", held(*bonds)
    yield "R0140", "    Government", held("government_bonds")
    yield "R0150", "    Corporate", held("corporate_bonds")
    yield "R0170", "    Securitisations", held("securitisations")
    yield "R0220", "Assets behind units", held("units")
    yield "R0230", "Loans within the group", _line(filer, "loans")
    yield "R0270", "Reinsurance recoverables", _line(filer, "recoverables")
    yield "R0280", "  Non-life, and health like it", _over(filer, "recoverables", _NON_LIFE + _SHORT_HEALTH)
    yield "R0310", "  Life, and health like it", _over(filer, "recoverables", _LIFE + _HEALTH)
    yield "R0340", "  Unit-linked", _over(filer, "recoverables", _UNITS)
    yield "R0350", "Deposits with cedants", _line(filer, "deposits_with_cedants")
    yield "R0380", "Receivables, and other counterparties", _line(filer, "receivables")
    yield "R0410", "Cash", held("cash")


def _provisions(filer: Filer) -> Iterator[_Line]:
    def both(segments: tuple[str, ...]) -> Figure:
        return total(_over(filer, name, segments) for name in ("best_estimate", "risk_margin"))

    def parts(codes: tuple[str, str], segments: tuple[str, ...], indent: str = "    ") -> Iterator[_Line]:
        yield codes[0], f"{indent}Best estimate", _over(filer, "best_estimate", segments)
        yield codes[1], f"{indent}Risk margin", _over(filer, "risk_margin", segments)

    yield "R0510", "Non-life provisions", both(_NON_LIFE + _SHORT_HEALTH)
    yield "R0520", "  Other than health", both(_NON_LIFE)
    yield from parts(("R0540", "R0550"), _NON_LIFE)
    yield "R0560", "  Health like non-life", both(_SHORT_HEALTH)
    yield from parts(("R0580", "R0590"), _SHORT_HEALTH)
    yield "R0600", "Life provisions, units aside", both(_HEALTH + _LIFE)
    yield "R0610", "  Health like life", both(_HEALTH)
    yield from parts(("R0630", "R0640"), _HEALTH)
    yield "R0650", "  Other than health", both(_LIFE)
    yield from parts(("R0670", "R0680"), _LIFE)
    yield "R0690", "Unit-linked provisions", total([both(_UNITS), _line(filer, "as_a_whole")])
    yield "R0700", "  Valued as a whole", _line(filer, "as_a_whole")
    yield from parts(("R0710", "R0720"), _UNITS, "  ")


def _debts(filer: Filer) -> Iterator[_Line]:
    yield "R0770", "Deposits from reinsurers", _line(filer, "reinsurers_deposits")
    yield "R0780", "Deferred tax liabilities", positive_part(_line(filer, "net_deferred_tax"))
    yield "R0810", "Senior loans from the group", _line(filer, "borrowings")
    yield "R0850", "Subordinated liabilities", _line(filer, "subordinated")
    yield "R0870", "  In basic own funds", _line(filer, "subordinated")
    yield "R0880", "Other liabilities", _line(filer, "other_liabilities")


def _line(filer: Filer, name: str) -> Figure:
    return filer.known(f"balance_sheet.{name}")


def _over(filer: Filer, name: str, segments: tuple[str, ...]) -> Figure:
    return total(filer[f"provisions.{segment}.{name}"] for segment in segments)


BALANCE_SHEET = Form({"C0010": "Solvency II value"}, _rows)
