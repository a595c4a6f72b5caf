"""The best estimate of a non-life line: from its flows, or by a proxy of ACAM's guidance for QIS4, section 6."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.study.lines_of_business import HEALTH_LINES
from escompte.study.schema.non_life import Claims, Line


@dataclass(frozen=True)
class Payments:
    times: Floats  # in years
    amounts: Floats

    @classmethod
    def yearly(cls, amounts: Floats | list[float]) -> "Payments":
        """Each in the middle of its year."""
        return cls(np.arange(len(amounts)) + 0.5, np.asarray(amounts, dtype=float))

    def __add__(self, other: "Payments") -> "Payments":
        return Payments(np.concatenate([self.times, other.times]), np.concatenate([self.amounts, other.amounts]))

    def discounted(self, curve: Floats) -> Floats:
        factors = np.log(discount_factors(curve))
        return self.amounts * np.exp(np.interp(self.times, np.arange(len(factors)), factors))

    def value(self, curve: Floats) -> float:
        return float(self.discounted(curve).sum())

    def duration(self, curve: Floats) -> float:
        value = self.value(curve)
        return float(self.discounted(curve) @ self.times) / value if value > 0 else 0.0


@dataclass(frozen=True)
class ValuedLine:
    stated: Line
    claims: Payments  # construction's unreported claims included (guidance 8-5)
    payments: Payments  # those, and the flows of the premium provision

    @property
    def line(self) -> str:
        return self.stated.market.line

    @property
    def is_health(self) -> bool:
        return self.line in HEALTH_LINES

    @property
    def book_value(self) -> float:
        return float(self.payments.amounts.sum()) if self.stated.book_value is None else self.stated.book_value


def value_line(line: Line) -> ValuedLine:
    claims, market = line.claims or Claims(flows=[]), line.market
    duration = (market.duration or 0.0) if claims.duration is None else claims.duration
    to_come = Payments(np.array([duration]), np.array([(claims.reserves or 0.0) + line.unreported]))
    pattern = np.array(claims.pattern or market.pattern or [1.0])
    if claims.flows is not None:
        to_come += Payments.yearly(claims.flows)
    elif claims.paid is not None:
        developed = pattern[np.minimum(np.arange(len(claims.paid)), len(pattern) - 1)] / pattern[-1]
        to_come += _unpaid(np.array(claims.paid) / developed, pattern)
    elif claims.earned is not None:
        ratio = (market.loss_ratio or 0.0) if claims.loss_ratio is None else claims.loss_ratio
        to_come += _unpaid(ratio * np.array(claims.earned), pattern)
    return ValuedLine(line, to_come, to_come + Payments.yearly(line.premium_flows))


def _unpaid(ultimate: Floats, pattern: Floats) -> Payments:
    """From each accident year's cost in the end, the latest first. The tail is paid in the year after the pattern."""
    shares, flows = np.diff(pattern) / pattern[-1], np.zeros(len(pattern) - 1)
    for age, cost in enumerate(ultimate[: len(shares)]):
        flows[: len(shares) - age] += cost * shares[age:]
    return Payments.yearly(flows)
