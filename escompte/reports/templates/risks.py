"""The modules of market risk (S.26.01), counterparty default (S.26.02) and life underwriting (S.26.03)."""

from collections.abc import Iterator, Mapping

from escompte.reports.table import Cell, Percent
from escompte.reports.templates.charges import charge, diversification
from escompte.reports.templates.form import Filer, Form, Row, in_column

_SIDES = {"C0060": "net", "C0080": "gross"}
_DEFAULT_SIDES = {"C0070": "net", "C0080": "gross"}
_FALL = "C0020−C0040"
_MOST_NAMES = 10

_MARKET = (
    ("R0100", "Interest rates", "interest"),
    ("R0110", "  Fall", "interest_down"),
    ("R0120", "  Rise", "interest_up"),
    ("R0200", "Equity", "equity"),
    ("R0210", "  Type 1", "equity_type1"),
    ("R0250", "  Type 2", "equity_type2"),
    ("R0291", "  Infrastructure companies", "equity_infrastructure_corporate"),
    ("R0292", "  Other infrastructure", "equity_infrastructure"),
    ("R0300", "Property", "property"),
    ("R0400", "Spread", "spread"),
    ("R0500", "Concentration", "concentration"),
    ("R0600", "Currency", "currency"),
)
_LIFE = (
    ("R0100", "Mortality", "mortality"),
    ("R0200", "Longevity", "longevity"),
    ("R0300", "Disability", "disability"),
    ("R0400", "Lapse", "lapse"),
    ("R0410", "  Rise", "lapse_up"),
    ("R0420", "  Fall", "lapse_down"),
    ("R0430", "  Mass lapse", "lapse_mass"),
    ("R0500", "Expenses", "expenses"),
    ("R0600", "Revision", "revision"),
    ("R0700", "Catastrophe", "catastrophe"),
)


def _market(filer: Filer) -> Iterator[Row]:
    detail = filer.figures.scr_detail
    falls = detail.asset_falls if detail and filer.is_valued_here else {}
    for code, label, risk in _MARKET:
        yield code, label, {_FALL: falls.get(f"market.{risk}"), **_charges(filer, f"market.{risk}", _SIDES)}
    yield from _totals(filer, "market", ("R0700", "R0800"), _SIDES)


def _default(filer: Filer) -> Iterator[Row]:
    detail = filer.figures.scr_detail if filer.is_valued_here else None
    yield "R0100", "Type 1", _charges(filer, "default.type1", _DEFAULT_SIDES)
    for rank, one in enumerate(detail.counterparties[:_MOST_NAMES] if detail else (), start=1):
        cells: dict[str, Cell] = {"C0020": one.name, "C0050": one.loss_given_default, "C0060": Percent(one.probability)}
        yield f"R{100 + 10 * rank:04}", f"  Name {rank}", cells
    yield "R0300", "Type 2", _charges(filer, "default.type2", _DEFAULT_SIDES)
    yield from in_column(
        "C0050",
        ("R0310", "  Overdue from intermediaries", detail.overdue_receivables if detail else None),
        ("R0320", "  All others", detail.other_type2 if detail else None),
    )
    yield from _totals(filer, "default", ("R0330", "R0400"), _DEFAULT_SIDES)


def _life(filer: Filer) -> Iterator[Row]:
    yield from ((code, label, _charges(filer, f"life.{risk}", _SIDES)) for code, label, risk in _LIFE)
    yield from _totals(filer, "life", ("R0800", "R0900"), _SIDES)


def _charges(filer: Filer, key: str, sides: Mapping[str, str]) -> dict[str, Cell]:
    return {column: charge(filer, side, key) for column, side in sides.items()}


def _totals(filer: Filer, module: str, codes: tuple[str, str], sides: Mapping[str, str]) -> Iterator[Row]:
    key = f"{module}.total"
    yield codes[0], "Diversification", {column: diversification(filer, side, key) for column, side in sides.items()}
    yield codes[1], "Total", _charges(filer, key, sides)


MARKET = Form({_FALL: "Fall in assets", "C0060": "Net", "C0080": "Gross"}, _market)
DEFAULT = Form(
    {"C0020": "Name", "C0050": "Loss given default", "C0060": "Probability", "C0070": "Net", "C0080": "Gross"}, _default
)
LIFE = Form({"C0060": "Net", "C0080": "Gross"}, _life)
