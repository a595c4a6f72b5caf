"""A non-life line one year on. One that expects premiums renews itself in proportion, and any other runs off."""

from dataclasses import dataclass

import numpy as np

from escompte.solvency.non_life_provisions import Payments, value_line
from escompte.study.schema.non_life import Claims, Line
from escompte.study.schema.what_if import Renewal

_AMOUNTS = (
    *("premiums", "future_premiums", "future_long_premiums", "written_premiums"),
    *("unreported", "premium_flows", "book_value", "future_profit"),
)
_CLAIMS = ("flows", "paid", "earned", "reserves")


@dataclass(frozen=True)
class AgedLine:
    """Gross of reinsurance."""

    line: Line
    profit: float
    cash: float  # the profit, and the rise in book provisions


def aged_line(line: Line, renewal: Renewal, extra_claims: float, cash_rate: float) -> AgedLine:
    """`extra_claims` is a share of the year's premiums, paid within it."""
    before = value_line(line).book_value
    if line.premiums:
        later = _grown(line, 1 + renewal.growth)
        profit = line.premiums * (1 - renewal.combined_ratio - extra_claims)
        return AgedLine(later, profit, profit + value_line(later).book_value - before)
    later, paid = _run_off(line, cash_rate)
    return AgedLine(later, before - value_line(later).book_value - paid, -paid)


def _grown(line: Line, factor: float) -> Line:
    def times(section: Line | Claims, keys: tuple[str, ...]) -> dict[str, object]:
        amounts = {key: getattr(section, key) for key in keys}
        return {key: (factor * np.array(amount)).tolist() for key, amount in amounts.items() if amount is not None}

    claims = line.claims and line.claims.model_copy(update=times(line.claims, _CLAIMS))
    return line.model_copy(update=times(line, _AMOUNTS) | {"claims": claims, "last_premiums": line.premiums})


def _run_off(line: Line, cash_rate: float) -> tuple[Line, float]:
    """With what it pays in the year, and the interest that this forgoes until the year's end."""
    valued = value_line(line)
    whole: Payments = valued.payments
    (lump, *yearly), duration, is_due = valued.claims.amounts.tolist(), float(whole.times[0]), whole.times <= 1
    left, total = float(whole.amounts[~is_due].sum()), float(whole.amounts.sum())
    claims = Claims.model_construct(flows=yearly[1:], reserves=lump * (duration > 1), duration=max(duration - 1, 0.0))
    keys = dict.fromkeys((*_AMOUNTS, "last_premiums"), 0.0) | {
        "claims": claims,
        "premium_flows": line.premium_flows[1:],
        "book_value": valued.book_value * left / total if total else 0.0,
    }
    return line.model_copy(update=keys), float(whole.amounts[is_due] @ (1 + cash_rate) ** (1 - whole.times[is_due]))
