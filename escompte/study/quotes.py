"""The rates that the study quotes for its curve."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST, MATURITIES
from escompte.errors import StudyError
from escompte.study import eiopa, headers, schema
from escompte.study.cells import locate, open_grid, read_file
from escompte.study.reading import Reading, TableRead
from escompte.study.schema.tables import CurveFile
from escompte.study.tables import Column, Table, is_one_file, read_table, table_of
from escompte.study.text import quoted, suggestion
from escompte.study.values import INTEREST, Number, is_number
from escompte.study.wide_tables import numeric_headers, read_wide
from escompte.study.workbook_file import Workbook

PATH = ("economy", "curve")
_SWAP_KEYS = ("swaps", "credit_adjustment")
_ZERO_COLUMNS = {
    "maturity": Column(Number(0, LONGEST, above_low=True), required=True),
    "rate": Column(INTEREST, required=True),
}
_SWAP_COLUMNS = _ZERO_COLUMNS | {"maturity": Column(Number(1, LONGEST, whole=True), required=True)}


@dataclass(frozen=True)
class Quotes:
    maturities: Floats  # in order
    rates: Floats
    are_swaps: bool = False  # par rates, net of the credit adjustment; otherwise zero rates
    published: "Published | None" = None


@dataclass(frozen=True)
class Published:
    """What EIOPA's workbook gives beside the basic curve."""

    extrapolation: schema.Extrapolation
    volatility_adjustment: float
    adjusted: Floats  # zero rates with that adjustment, for maturities 1 to 150


def read_quotes(reading: Reading) -> Quotes | None:
    written = reading.document.at(PATH)
    if is_number(written):
        rate = reading.number(PATH, INTEREST)
        return None if rate is None else Quotes(MATURITIES, np.full(LONGEST, rate))
    if not isinstance(written, dict) or "swaps" not in written:
        try:
            return _read_file(reading) if is_one_file(written) else _of(read_table(reading, PATH, _ZERO_COLUMNS))
        except StudyError as error:
            reading.faults += error.faults
            return None
    for key in written.keys() - set(_SWAP_KEYS):
        reading.refuse((*PATH, key), f"unknown key {quoted(key)}. {suggestion(key, _SWAP_KEYS)}")
    adjustment = 0.0
    if "credit_adjustment" in written:
        adjustment = reading.number((*PATH, "credit_adjustment"), Number(0, 0.01, rate=True)) or 0.0
    swaps = _of(read_table(reading, (*PATH, "swaps"), _SWAP_COLUMNS))
    return swaps and Quotes(swaps.maturities, swaps.rates - adjustment, are_swaps=True)


def _read_file(reading: Reading) -> Quotes | None:
    """EIOPA's workbook, a table of maturities and rates, or one with a column for each maturity."""
    settings = locate(reading, PATH, list(_ZERO_COLUMNS), CurveFile)
    currency = getattr(settings, "currency", None)
    file = settings.file or reading.source.main
    sheet, workbook = (settings.sheet or eiopa.BASIC).casefold(), None
    if sheet in (eiopa.BASIC.casefold(), eiopa.ADJUSTED.casefold()):
        workbook = eiopa.find_workbook(reading.source, file, read_file(reading, PATH, file))
    if workbook and sheet == eiopa.ADJUSTED.casefold():
        message = "shocks apply to the basic curve. Remove this key, and set economy.volatility_adjustment to true."
        reading.refuse((*PATH, "sheet"), message)
    if workbook:
        return _published(reading, workbook, currency or "EUR")
    if currency:
        reading.refuse((*PATH, "currency"), "this chooses a curve of EIOPA's whole workbook. Remove it, or `sheet`.")
    known = headers.recogniser(list(_ZERO_COLUMNS), settings.columns)
    grid = open_grid(reading, PATH, settings, lambda titles: known(titles) or _are_maturities(titles))
    if not _are_maturities(grid.header):
        return _of(table_of(reading, grid, settings, _ZERO_COLUMNS))
    wide = read_wide(reading, grid, settings, _ZERO_COLUMNS["rate"])
    for row in np.flatnonzero((wide.cells != wide.cells[0]).any(axis=1))[:1].tolist():
        message = "this curve is not that of the first row. Name the curves of year 0, which are all the same."
        raise StudyError([wide.table.fault(row, None, message)])
    return Quotes(wide.headers, wide.cells[0])


def _are_maturities(titles: list[str]) -> bool:
    found = list(numeric_headers(titles).values())
    return bool(found) and found[0] > 0 and 1 in found and 5 <= found[-1] <= LONGEST


def _published(reading: Reading, workbook: Workbook, currency: str) -> Quotes:
    basic, adjusted = (eiopa.read_curve(workbook, sheet, currency) for sheet in (eiopa.BASIC, eiopa.ADJUSTED))
    if reading.valuation_date not in (None, basic.day):
        reading.warn(PATH, f"EIOPA's workbook is of {basic.day}, and the study of {reading.valuation_date}.")
    rule = schema.Extrapolation(ufr=basic.ufr, last_liquid_point=basic.last_liquid_point, alpha=basic.alpha)
    form = (
        f"EIOPA's workbook of {basic.day}, UFR {basic.ufr * 100:g}%, last liquid point {basic.last_liquid_point:g}, "
        f"volatility adjustment {adjusted.volatility_adjustment * 100:g}%"
    )
    reading.tables.append(TableRead(workbook.file, form, LONGEST, ((basic.name, "rate", "rates"),), ()))
    reading.table_rows[workbook.file] = LONGEST
    return Quotes(MATURITIES, basic.rates, published=Published(rule, adjusted.volatility_adjustment, adjusted.rates))


def _of(table: Table | None) -> Quotes | None:
    if table is None:
        return None
    table.refuse_repeats("maturity")
    order = np.argsort(table["maturity"])
    return Quotes(table["maturity"][order], table["rate"][order]) if table.sound else None
