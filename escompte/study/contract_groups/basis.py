"""What all the groups of contracts share: their curves, expenses and contract boundary."""

import numpy as np

from escompte.arrays import Floats
from escompte.study.contract_groups.flows import read_curve
from escompte.study.contract_groups.model import AccountingBasis
from escompte.study.document import KeyPath
from escompte.study.model import Curves, Entity
from escompte.study.reading import Reading
from escompte.study.schema import ifrs17 as schema
from escompte.study.settings import list_defaults

BASIS = "ifrs17_basis"


def read_basis(
    reading: Reading, settings: schema.Ifrs17Basis, entities: dict[str, Entity], curves: Curves | None
) -> AccountingBasis:
    if any(entity.funds for entity in entities.values()):
        list_defaults(reading, settings, (BASIS,), ("attributable_expenses", "top_ups", "risk_adjustment"))
        if settings.curve is None:
            reading.assume((BASIS, "curve"), "the study's, with its volatility adjustment")
    other_date = read_curve(reading, (BASIS, "transition_curve"), settings.transition_curve)
    if other_date is not None and curves is None:
        reading.refuse((BASIS, "transition_curve"), "it takes the place of economy.curve, which is absent. Add that.")
    return AccountingBasis(
        settings=settings,
        curve=_discount_curve(reading, (BASIS, "curve"), settings.curve, curves),
        fair_value_curve=_discount_curve(reading, (BASIS, "fair_value", "curve"), settings.fair_value.curve, curves),
        move=None if other_date is None or curves is None else other_date - curves.adjusted,
    )


def _discount_curve(
    reading: Reading, path: KeyPath, written: schema.DiscountCurve | None, curves: Curves | None
) -> Floats | None:
    """Paragraphs B80 and B81."""
    if written is None:
        return None
    premium, portfolio, credit = (
        read_curve(reading, (*path, key), getattr(written, key))
        for key in ("liquidity_premium", "portfolio_yield", "credit_risk")
    )
    if premium is None:
        return None if portfolio is None else portfolio - (np.zeros(1) if credit is None else credit)
    if curves is None:
        reading.refuse(path, "a bottom-up curve starts from economy.curve, which is absent. Add that.")
        return None
    return curves.basic + premium
