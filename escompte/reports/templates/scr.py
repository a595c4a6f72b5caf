"""S.25.01, the SCR by the standard formula."""

from collections.abc import Iterator

from escompte.reports.templates.charges import charge, diversification
from escompte.reports.templates.form import Filer, Form, Row, in_column, less, total

_SIDES = {"C0030": "net", "C0040": "gross"}
_COLUMNS = {"C0030": "Net", "C0040": "Gross", "C0100": "Value"}


def _up_to_the_scr(filer: Filer) -> Iterator[Row]:
    def row(code: str, label: str, key: str) -> Row:
        return code, label, {column: charge(filer, side, key) for column, side in _SIDES.items()}

    yield row("R0010", "Market risk", "market.total")
    yield row("R0020", "Counterparty default risk", "default.total")
    yield row("R0030", "Life underwriting risk", "life.total")
    yield row("R0040", "Health underwriting risk", "health.total")
    yield row("R0050", "Non-life underwriting risk", "non_life.total")
    yield "R0060", "Diversification", {column: diversification(filer, side, "basic") for column, side in _SIDES.items()}
    yield row("R0070", "Intangible assets", "intangibles")
    yield row("R0100", "Basic SCR", "basic")
    yield from in_column(
        "C0100",
        ("R0120", "Diversification lost to ring-fenced funds", filer["scr.ring_fencing"]),
        ("R0130", "Operational risk", filer["scr.operational"]),
        ("R0140", "Absorbed by technical provisions", filer["scr.lac_tp"]),
        ("R0150", "Absorbed by deferred taxes", filer["scr.lac_dt"]),
    )


def _of_entity(filer: Filer) -> Iterator[Row]:
    detail = filer.figures.scr_detail
    *fenced, remaining = detail.notional.values() if detail and detail.notional else [None]
    from_profits, limit = filer.under("scr_detail", "lac_dt_from_future_profits", "lac_dt_limit")
    if filer.gives("scr.lac_dt"):
        from_profits = limit = None
    yield from _up_to_the_scr(filer)
    yield from in_column(
        "C0100",
        ("R0200", "SCR before any add-on", filer["scr.total"]),
        ("R0220", "SCR", filer["scr.total"]),
        ("R0410", "  Notional SCR of the remaining part", remaining),
        ("R0420", "  Notional SCRs of ring-fenced funds", total(fenced) if fenced else None),
        ("R0460", "Net future discretionary benefits", filer.known("mcr.inputs.discretionary")),
    )
    yield from in_column(
        "C0130",
        ("R0640", "Absorbed by deferred taxes", filer["scr.lac_dt"]),
        ("R0650", "  By deferred tax liabilities", less(filer["scr.lac_dt"], from_profits)),
        ("R0660", "  By future profits", from_profits),
        ("R0690", "The most that they could absorb", limit),
    )


def _of_group(filer: Filer) -> Iterator[Row]:
    yield from _up_to_the_scr(filer)
    yield from in_column(
        "C0100",
        ("R0200", "SCR on consolidated data", filer["scr.consolidated"]),
        ("R0220", "SCR by the consolidated method", filer["scr.total"]),
        ("R0470", "Minimum consolidated SCR", filer["scr.minimum"]),
        ("R0500", "Requirements of other financial sectors", filer["scr.other_sectors"]),
        ("R0540", "Requirements of insurers not controlled", filer["scr.non_controlled"]),
        ("R0570", "The group's SCR", filer["scr.total"]),
    )


SCR = Form({**_COLUMNS, "C0130": "Deferred taxes"}, _of_entity)
GROUP_SCR = Form(_COLUMNS, _of_group)
