"""The flows of a projection as they happen, and their values at the end. Nothing leaves the device before then."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from escompte.arrays import Floats, OnDevice
from escompte.projection.runs import FLOW, RunValues
from gpu_kernels.points import Backend


class Ledger:
    """Amounts are `[lane]`, and a `deflator` is that of the date of payment."""

    def __init__(self, backend: Backend, horizon: int, lanes: int, group_shares: Floats | None) -> None:
        """`group_shares` asks for values by homogeneous group, and says how they share what belongs to none."""
        self._backend = backend
        xp: Any = backend.xp
        # Year 0 holds what is paid at the valuation date.
        self._flows, self._discretionary_flows, self._deflated = xp.zeros((3, len(FLOW), horizon + 1, lanes))
        self.discretionary, self.pvfp, self.unit_linked, self.left_at_horizon, self.imbalance = xp.zeros((5, lanes))
        self._group_shares = group_shares
        self._by_group = xp.zeros((0 if group_shares is None else len(group_shares), lanes))

    @property
    def by_group(self) -> bool:
        return self._group_shares is not None

    def record(
        self, kind: int, year: int, deflator: OnDevice, amount: OnDevice, discretionary: OnDevice = None
    ) -> None:
        """`discretionary` is the part of the amount that is above the guarantee."""
        self._flows[kind, year] += amount
        self._deflated[kind, year] += deflator * amount
        if discretionary is not None:
            self._discretionary_flows[kind, year] += discretionary
            self.discretionary += deflator * discretionary

    def attribute(self, deflator: OnDevice, outgo: OnDevice) -> None:
        """Outgo less premiums, `[homogeneous group, lane]`."""
        self._by_group += deflator * outgo

    def values(self, assets: Sequence[float]) -> list[RunValues]:
        """One for each run, given its opening assets."""

        def by_run(values: OnDevice) -> Floats:
            host = self._backend.to_host(values)
            return np.moveaxis(host.reshape(*host.shape[:-1], len(assets), host.shape[-1] // len(assets)), -2, 0)

        flows, discretionary_flows, deflated = map(by_run, (self._flows, self._discretionary_flows, self._deflated))
        by_kind = deflated.sum(axis=2)
        best_estimate = np.delete(by_kind, FLOW.premiums, axis=1).sum(axis=1) - by_kind[:, FLOW.premiums]
        by_group = by_run(self._by_group).mean(axis=-1)
        if self._group_shares is not None:
            by_group += (best_estimate.mean(axis=-1) - by_group.sum(axis=1))[:, None] * self._group_shares
        discretionary, pvfp, unit_linked, left, imbalance = map(
            by_run, (self.discretionary, self.pvfp, self.unit_linked, self.left_at_horizon, self.imbalance)
        )
        return [
            RunValues(
                assets=assets[run],
                best_estimate=best_estimate[run],
                discretionary=discretionary[run],
                pvfp=pvfp[run],
                unit_linked=float(unit_linked[run].mean()),
                left_at_horizon=float(left[run].mean()),
                imbalance=float(imbalance[run].max()),
                flows=flows[run, :, 1:].mean(axis=-1),
                discretionary_flows=discretionary_flows[run, :, 1:].mean(axis=-1),
                deflated_flows=deflated[run, :, 1:].mean(axis=-1),
                by_group=by_group[run],
            )
            for run in range(len(assets))
        ]
