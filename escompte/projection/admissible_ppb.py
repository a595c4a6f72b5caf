"""Surplus funds by the full method: follow the admissible PPB into savings, and out with the benefits."""

from typing import Any

from escompte.arrays import OnDevice
from escompte.projection.arithmetic import per
from escompte.projection.inputs import PackedFund
from escompte.projection.market import Year
from escompte.projection.ppb import Ppb


class AdmissiblePpb:
    """The part that is not admissible is credited first. Once credited, the PPB earns no interest here."""

    def __init__(self, xp: Any, fund: PackedFund, lanes: int) -> None:
        self._xp = xp
        self._waiting = fund.admissible_ppb * xp.ones(lanes)
        self._in_savings, self.value = xp.zeros((2, lanes))

    def follow(self, year: Year, ppb: Ppb, credited: OnDevice, closing: OnDevice) -> None:
        """It leaves at the pace of the fund's euro provisions: `credited` before the exits, `closing` after."""
        xp = self._xp
        waiting = xp.minimum(self._waiting, ppb.left_of_opening(year.number))
        in_savings = self._in_savings + self._waiting - waiting
        self._waiting, self._in_savings = waiting, in_savings * xp.clip(per(xp, closing, credited), 0, 1)
        self.value = self.value + year.closing_deflator * (in_savings - self._in_savings)

    def wind_up(self, year: Year) -> None:
        self.value = self.value + year.closing_deflator * (self._waiting + self._in_savings)
