"""Cash flows by year, and their value at each year's end."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from escompte.arrays import Floats, Integers
from escompte.economy.curves import LONGEST, MATURITIES, discount_factors
from escompte.study.contract_groups.model import FLOWS, IN_ADVANCE, CashFlows

NO_DISCOUNT = np.zeros(LONGEST)


def factors(curve: Floats, times: Floats) -> Floats:
    """Forward rates are constant within a year, and the last one holds beyond the curve."""
    logs = np.log(discount_factors(curve))
    beyond = (logs[-1] - logs[-2]) * np.maximum(times - LONGEST, 0)
    return np.asarray(np.exp(np.interp(times, np.arange(LONGEST + 1), logs) + beyond))


def rolled(curve: Floats, years: int = 1) -> Floats:
    """The same forward rates, seen so many years later."""
    later = factors(curve, MATURITIES + years) / factors(curve, np.full(1, years))
    return np.asarray(later ** (-1 / MATURITIES) - 1)


def a_year_before(curve: Floats) -> Floats:
    """The curve that rolls into this one after a year at its own one-year rate."""
    return np.asarray((discount_factors(curve)[:-1] / (1 + curve[0])) ** (-1 / MATURITIES) - 1)


def shifted(flows: CashFlows, years: int) -> CashFlows:
    """The same flows, seen so many years earlier."""
    # What is paid in arrears at time 0 belongs to year 1, and must stay with it.
    return replace(flows, time=np.where(flows.time > 0, flows.time + years, np.nextafter(float(years), np.inf)))


def span(flows: CashFlows) -> int:
    """The last year in which anything happens, and at least 1."""
    columns = (name for name in vars(flows) if name != "time")
    return max(int(_years(flows, name)[getattr(flows, name) != 0].max(initial=1)) for name in columns)


def by_year(flows: CashFlows, name: str, weights: Floats | float = 1.0) -> Floats:
    """`[year]`, from year 1 to the span."""
    years = span(flows)
    return np.bincount(_years(flows, name) - 1, getattr(flows, name) * weights, years)[:years].astype(float)


def remaining(amounts: Floats) -> Floats:
    """From `[year]` to what is left of them at each year's end, from year 0."""
    return np.append(np.cumsum(amounts[::-1])[::-1], 0.0)


def still_to_come(flows: CashFlows, curve: Floats, names: Iterable[str] = FLOWS) -> Floats:
    """`[year]`, from year 0: the value at its end of later years' outgo less premiums."""
    weights = factors(curve, flows.time)
    present = sum(by_year(flows, name, -weights if name == "premiums" else weights) for name in names)
    return remaining(np.asarray(present)) / factors(curve, np.arange(span(flows) + 1.0))


def present_value(flows: CashFlows, curve: Floats, names: Iterable[str] = FLOWS) -> float:
    return float(still_to_come(flows, curve, names)[0])


def fitted(flows: CashFlows, curve: Floats, value: float) -> CashFlows:
    """With benefits scaled, so that the flows are worth `value`. If there are none, the gap is paid after a year."""
    benefits = present_value(flows, curve, ("claims", "investment_components"))
    gap = value - present_value(flows, curve)
    if benefits > 0:
        scale = 1 + gap / benefits
        return replace(flows, claims=scale * flows.claims, investment_components=scale * flows.investment_components)
    return CashFlows.joined([flows, CashFlows.at(np.ones(1), claims=np.full(1, gap * (1 + curve[0])))])


def _years(flows: CashFlows, name: str) -> Integers:
    years = np.floor(flows.time) + 1 if name in IN_ADVANCE else np.maximum(np.ceil(flows.time), 1)
    return years.astype(np.int64)
