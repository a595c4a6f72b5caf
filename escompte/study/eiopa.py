"""EIOPA's monthly workbook of risk-free rates, alone or in the zip in which it is published.

Its sheets of shocked curves are never read: many editions hold stale figures there.
"""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import MATURITIES
from escompte.errors import Fault, StudyError
from escompte.study import source, text
from escompte.study.values import INTEREST, Number
from escompte.study.workbook_file import Workbook, is_workbook, open_workbook

BASIC, ADJUSTED = "RFR_spot_no_VA", "RFR_spot_with_VA"

# Above each curve: its country, its date, its instruments and its parameters.
_CODE = re.compile(r"([A-Z]{2,3})_([0-9]{1,2})_([0-9]{1,2})_([0-9]{4})_\w+_LLP_.*")
_COUNTRIES = {
    **{"GBP": "UK GB", "USD": "US", "CHF": "CH", "JPY": "JP", "CAD": "CA", "AUD": "AU", "NZD": "NZ", "CNY": "CN"},
    **{"SEK": "SE", "NOK": "NO", "DKK": "DK", "ISK": "IS", "PLN": "PL", "CZK": "CZ", "HUF": "HU", "RON": "RO"},
    **{"BGN": "BG", "HRK": "HR", "RUB": "RU", "TRY": "TR", "BRL": "BR", "CLP": "CL", "COP": "CO", "MXN": "MX"},
    **{"HKD": "HK", "INR": "IN", "MYR": "MY", "SGD": "SG", "KRW": "KR", "TWD": "TW", "THB": "TH", "ZAR": "ZA"},
}


@dataclass(frozen=True)
class EiopaCurve:
    name: str
    day: date
    rates: Floats  # for maturities 1 to 150
    ufr: float
    last_liquid_point: float
    alpha: float | None
    volatility_adjustment: float


def find_workbook(files: source.Source, file: str, content: bytes) -> Workbook | None:
    """None if the file is not EIOPA's. Raises `StudyError`."""
    if not is_workbook(content):
        return None
    archive = source.open_zip(content, file) if content.startswith(b"PK") else None
    if archive and not source.is_zipped_workbook(archive):
        entries = [
            e for e in archive.infolist() if re.search(r"(^|/)[^./~][^/]*term.structures\.xlsx?$", e.filename, re.I)
        ]
        if len(entries) != 1:
            message = f"it holds {len(entries)} workbooks named ..._Term_Structures.xlsx. Name one, or EIOPA's own zip."
            raise StudyError([Fault(file, None, None, message)])
        files.count_unpacked(f"{file} (its workbook)", entries[0].file_size)
        try:
            content = source.unpack(archive, entries[0])
        except OSError as error:
            raise StudyError([Fault(file, None, None, f"{error.strerror}. Download it again.")]) from None
    workbook = open_workbook(files, file, content)
    return workbook if workbook.find(BASIC) else None


def read_curve(workbook: Workbook, sheet: str, currency: str) -> EiopaCurve:
    """`currency` may also be a country's name, as the workbook has it. Raises `StudyError`."""

    def refusal(row: int | None, column: str | None, message: str) -> StudyError:
        return StudyError([Fault(workbook.label(sheet), row, column, message)])

    rows = workbook.rows(workbook.find(sheet) or "") if workbook.find(sheet) else []
    top = next((n for n, (_, cells) in enumerate(rows[:20]) if n and any(_CODE.fullmatch(str(c)) for c in cells)), None)
    if top is None:
        raise refusal(None, None, "this is not the sheet that EIOPA publishes. Use its workbook as downloaded.")
    names = [str(name) for name in rows[top - 1][1]]
    codes = {place: code for place, cell in enumerate(rows[top][1]) if (code := _CODE.fullmatch(str(cell)))}
    wanted = _COUNTRIES.get(currency.upper(), currency.upper()).split()
    place = next((p for p in codes if codes[p][1] in wanted or text.folded(names[p]) == text.folded(currency)), None)
    if place is None:
        known = ["EUR", *(name for name, of in _COUNTRIES.items() if any(c[1] in of.split() for c in codes.values()))]
        raise refusal(top, None, f"it has no curve for {text.quoted(currency)}. {text.suggestion(currency, known)}")
    by_label: dict[Any, tuple[int, Any]] = {cells[min(codes) - 1]: (line, cells[place]) for line, cells in rows[top:]}

    def number(label: str | float, kind: Number, scale: float = 1) -> float:
        line, cell = by_label.get(label, (None, ""))
        try:
            return kind(round(cell / scale, 12) if isinstance(cell, float | int) else cell)
        except ValueError as error:
            raise refusal(line, names[place], f"for {label}, {error} Or use the workbook as downloaded.") from None

    def is_given(label: str) -> bool:
        return by_label.get(label, (0, ""))[1] not in ("", "n/a")

    try:
        day = date(*(int(codes[place][part]) for part in (4, 3, 2)))
    except ValueError:
        raise refusal(top + 1, names[place], "this code holds no date. Use the workbook as downloaded.") from None
    return EiopaCurve(
        name=names[place],
        day=day,
        rates=np.array([number(maturity, Number(-0.1, 0.9)) for maturity in MATURITIES.tolist()]),
        ufr=number("UFR", INTEREST, scale=100),
        last_liquid_point=number("LLP", Number(1, 100)),
        alpha=number("alpha", Number(0.01, 1)) if is_given("alpha") else None,
        volatility_adjustment=number("VA", INTEREST, scale=10_000) if is_given("VA") else 0.0,
    )
