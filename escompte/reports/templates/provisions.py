"""Life provisions (S.12.01), their cash flows (S.13.01), and the effect of the volatility adjustment (S.22.01)."""

from collections.abc import Iterable, Iterator

from escompte.figures import EntityFigures, Figure, Flows
from escompte.reports.templates.form import Filer, Form, Row, less, total

_LIFE = {"C0020": "with_profit", "C0030": "unit_linked", "C0060": "other_life", "C0100": "accepted"}
_BENEFITS = [kind for kind in Flows.model_fields if kind not in ("premiums", "expenses")]
_PERIODS = {
    **{f"Year {year}": slice(year - 1, year) for year in range(1, 31)},
    "Years 31 to 40": slice(30, 40),
    "Years 41 to 50": slice(40, 50),
    "Years 51 and after": slice(50, None),
}
_UNCODED = ("Guaranteed benefits", "Discretionary benefits", "Expenses", "Premiums")
_WITH_PROFIT = ("C0011", "C0015", "C0020", "C0030")


def _life_provisions(filer: Filer) -> Iterator[Row]:
    def by_line(name: str) -> dict[str, Figure]:
        life = {code: filer[f"provisions.{segment}.{name}"] for code, segment in _LIFE.items()}
        health = filer[f"provisions.health.{name}"]
        return life | {"C0150": total(life.values()), "C0160": health, "C0210": health}

    gross, ceded, margin = map(by_line, ("best_estimate", "recoverables", "risk_margin"))
    whole = dict.fromkeys(("C0030", "C0150"), filer["balance_sheet.as_a_whole"])
    yield "R0010", "Valued as a whole", whole
    yield "R0030", "Gross best estimate", gross
    yield "R0080", "Recoverables, after expected defaults", ceded
    yield "R0090", "Net best estimate", {code: less(gross[code], ceded[code]) for code in gross}
    yield "R0100", "Risk margin", margin
    yield "R0200", "Total provisions", {code: total([whole.get(code, 0), gross[code], margin[code]]) for code in gross}


def _cash_flows(filer: Filer) -> Iterator[Row]:
    """The result has flows by fund, not by line. So the coded columns are filled only if all is with profit."""
    funds = list(filer.figures.funds.values()) if isinstance(filer.figures, EntityFigures) else []
    if not funds:
        return
    others = filer.under("provisions", *(f"{line}.best_estimate" for line in ("unit_linked", "other_life", "health")))
    noise = 1e-9 * abs(filer["provisions.with_profit.best_estimate"] or 0.0)
    is_with_profit = all(other is not None and abs(other) <= noise for other in others)
    whole, guaranteed = [fund.flows for fund in funds], [fund.guaranteed_flows for fund in funds]
    for number, (label, years) in enumerate(_PERIODS.items(), start=1):
        certain = _paid(guaranteed, _BENEFITS, years)
        flows = [certain, _paid(whole, _BENEFITS, years) - certain]
        flows += [_paid(whole, [kind], years) for kind in ("expenses", "premiums")]
        coded = dict(zip(_WITH_PROFIT, flows, strict=True)) if is_with_profit else {}
        yield f"R{10 * number:04}", label, dict(zip(_UNCODED, flows, strict=True)) | coded


def _paid(by_fund: Iterable[Flows], kinds: list[str], years: slice) -> float:
    return sum((amount for flows in by_fund for kind in kinds for amount in getattr(flows, kind)[years]), 0.0)


def _volatility_adjustment(filer: Filer) -> Iterator[Row]:
    def row(code: str, label: str, name: str, figure: Figure, left_out: Figure = 0.0) -> Row:
        without = filer[f"without_volatility_adjustment.{name}"]
        return (
            code,
            label,
            {"C0010": less(figure, left_out), "C0060": less(without, left_out), "C0070": less(without, figure)},
        )

    provisions = total(
        [*filer.under("balance_sheet", "best_estimate", "risk_margin"), filer["balance_sheet.as_a_whole"] or 0]
    )
    ancillary = total(filer.under("own_funds.items", "ancillary_tier2", "ancillary_tier3"))
    yield row("R0010", "Technical provisions", "technical_provisions", provisions)
    yield row("R0020", "Basic own funds", "own_funds", filer["own_funds.total"], ancillary)
    yield row("R0050", "Eligible for the SCR", "eligible_scr", filer["own_funds.eligible_scr"])
    yield row("R0090", "SCR", "scr", filer["scr.total"])
    yield row("R0100", "Eligible for the MCR", "eligible_mcr", filer["own_funds.eligible_mcr"])
    yield row("R0110", "MCR", "mcr", filer["mcr.total"])


LIFE_PROVISIONS = Form(
    {"C0020": "With profit", "C0030": "Unit-linked", "C0060": "Other life", "C0100": "Accepted"}
    | {"C0150": "Total life", "C0160": "Health like life", "C0210": "Total health"},
    _life_provisions,
)
CASH_FLOWS = Form(
    dict.fromkeys(_UNCODED, "of all lines")
    | {code: f"With profit: {flow.lower()}" for code, flow in zip(_WITH_PROFIT, _UNCODED, strict=True)},
    _cash_flows,
)
VOLATILITY_ADJUSTMENT = Form(
    {"C0010": "With the adjustment", "C0060": "Without it", "C0070": "Effect of setting it to zero"},
    _volatility_adjustment,
)
