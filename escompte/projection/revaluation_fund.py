"""The fund that revalues disability and incapacity annuities, for as long as it lasts."""

from typing import Any

from escompte.arrays import OnDevice
from escompte.projection.arithmetic import per
from escompte.projection.liabilities import Liabilities
from escompte.study import schema
from gpu_kernels.absent import ABSENT


class RevaluationFund:
    def __init__(self, xp: Any, rule: schema.RevaluationFund | None, inflation: float, lanes: int) -> None:
        self._xp = xp
        self._rule = rule
        self._target = max(inflation, 0.0) if rule is None or rule.rate is None else rule.rate
        self.balance = rule.amount * xp.ones(lanes) if rule else ABSENT

    def revalue(self, liabilities: Liabilities, asset_yield: OnDevice) -> OnDevice:
        """Earn, then pay for the reserves that revaluing takes. Returns the rate that this adds, `[class, lane]`."""
        if self._rule is None:
            return ABSENT
        xp, terms = self._xp, liabilities.terms
        available = self.balance * (1 + self._rule.income_share * xp.maximum(asset_yield, 0))
        in_full = terms.revalued_by_fund * (self._target * (1 + terms.guaranteed_rate))
        cost = liabilities.interest(in_full)
        drawn = xp.minimum(cost, available)
        self.balance = available - drawn
        return in_full * per(xp, drawn, cost)
