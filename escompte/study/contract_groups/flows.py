"""A group's tables of cash flows and of rates."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST, interpolate
from escompte.study.contract_groups.model import FLOWS, NO_CLAIMS, OUTGO, CashFlows, ClaimsToPay, Elapsed, NewBusiness
from escompte.study.document import KeyPath
from escompte.study.reading import Reading
from escompte.study.schema import ifrs17 as schema
from escompte.study.schema.base import LONGEST_HORIZON
from escompte.study.tables import Column, read_table
from escompte.study.values import AMOUNT, INTEREST, SIGNED, Number, is_number

_TIME = Column(Number(0, LONGEST_HORIZON), required=True)
_FLOW_COLUMNS = {"time": _TIME, **dict.fromkeys((*FLOWS, "coverage_units", "risk"), Column(AMOUNT))}
_CLAIM_COLUMNS = {
    "time": _TIME,
    "claims": Column(SIGNED, required=True),
    "year": Column(schema.CALENDAR_YEAR, required=True),
    "risk_adjustment": Column(AMOUNT, default=0),
}
_RATE_COLUMNS = {
    "maturity": Column(Number(0, LONGEST, above_low=True), required=True),
    "rate": Column(INTEREST, required=True),
}


def read_cash_flows(reading: Reading, path: KeyPath) -> CashFlows | None:
    table = read_table(reading, path, _FLOW_COLUMNS)
    if table is None:
        return None
    if not any(map(table.has, FLOWS)):
        table.refuse_header("claims", f"the table holds no cash flow. Add any of: {', '.join(FLOWS)}.")
    columns = {name: np.nan_to_num(table[name]) for name in _FLOW_COLUMNS}
    if not table.has("risk"):
        insured = columns["claims"] + columns["expenses"]
        columns["risk"] = insured if insured.any() else np.sum([columns[name] for name in OUTGO], axis=0)
    return CashFlows(**columns) if table.sound else None


def read_claims(reading: Reading, path: KeyPath, written: object, year: int) -> ClaimsToPay:
    table = None if written is None else read_table(reading, path, _CLAIM_COLUMNS)
    if table is None:
        return NO_CLAIMS
    table.refuse(table["year"] > year, "year", f"a claim of a year after {year} is not incurred. Correct the year.")
    return ClaimsToPay(table["time"], table["claims"], table.integers("year"), table["risk_adjustment"])


def read_curve(reading: Reading, path: KeyPath, written: object) -> Floats | None:
    """A flat rate, or a table of zero rates."""
    if written is None:
        return None
    if is_number(written):
        rate = reading.number(path, INTEREST)
        return None if rate is None else np.full(LONGEST, rate)
    table = read_table(reading, path, _RATE_COLUMNS)
    if table is None:
        return None
    table.refuse_repeats("maturity")
    order = np.argsort(table["maturity"])
    return interpolate(table["maturity"][order], table["rate"][order]) if table.sound else None


def read_elapsed(
    reading: Reading, path: KeyPath, group: schema.ContractGroup, actual: schema.Actual, new: schema.NewBusiness | None
) -> Elapsed:
    """`path` holds the keys `actual` and `new_business`."""
    is_variable = group.model == "vfa"
    needs = {
        "underlying_return": (is_variable, "`model: vfa`"),
        "underlying_income": (is_variable and group.oci, "`model: vfa` with `oci: true`"),
        "hedged_change": (group.risk_mitigation, "`risk_mitigation: true`"),
    }
    for key, (needed, setting) in needs.items():
        if needed and getattr(actual, key) is None:
            reading.refuse((*path, "actual", key), f"{setting} needs this amount for the year. Add it, even if 0.")
        elif not needed and getattr(actual, key) is not None:
            reading.refuse((*path, "actual", key), f"only {setting} uses this amount. Remove it, or set that.")
    flows = new and read_cash_flows(reading, (*path, "new_business", "cash_flows"))
    return Elapsed(actual, NewBusiness(flows, new.risk_adjustment) if new and flows else None, None)
