"""The PPB that an entity may count as surplus funds (ACPR's note on the order of 24 December 2019, step 1)."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST
from escompte.study import schema
from escompte.study.document import KeyPath
from escompte.study.model import SurplusFunds
from escompte.study.reading import Reading
from escompte.study.tables import Column, read_table
from escompte.study.values import AMOUNT, Number

COLUMNS = {"year": Column(Number(1, LONGEST, whole=True), required=True), "amount": Column(AMOUNT, required=True)}


def read_surplus_funds(reading: Reading, path: KeyPath, entity: schema.Entity) -> SurplusFunds | None:
    """What is already allocated, what falls due within the year, and the larger use of the envelope are left out."""
    stated = entity.surplus_funds
    if stated is None:
        if any(fund.ppb for fund in entity.funds.values()):
            reading.assume(path, "none are claimed")
        return None
    in_funds = sum(sum(fund.ppb.values()) for fund in entity.funds.values())
    due_in_funds = sum(fund.ppb.get(1, 0.0) for fund in entity.funds.values())
    ppb = in_funds if stated.ppb is None else stated.ppb
    due = due_in_funds if stated.due_next_year is None else stated.due_next_year
    admissible = max(ppb - due - stated.pre_allocated - max(stated.envelope_used, default=0.0), 0.0)
    if stated.method == "full" and admissible > (in_funds - due_in_funds) * (1 + 1e-9):
        reading.refuse(
            path, "the full method follows the funds' PPB, and they hold less. Lower `ppb`, or change method."
        )
    if stated.method == "simplified" and stated.outflows is None and not entity.funds:
        reading.refuse(
            path, "with no fund to project, the simplified method needs `outflows`. Give them (year, amount)."
        )
    if stated.method == "flat_rate":
        reading.warn(path, "the ACPR accepted the flat rate for the year 2019 only.")
    outflows = None if stated.outflows is None else _read_outflows(reading, (*path, "outflows"))
    return SurplusFunds(stated.method, admissible, outflows)


def _read_outflows(reading: Reading, path: KeyPath) -> Floats | None:
    table = read_table(reading, path, COLUMNS)
    if table is None:
        return None
    table.refuse_repeats("year")
    return np.bincount(table.integers("year") - 1, table["amount"]).astype(float) if table.sound else None
