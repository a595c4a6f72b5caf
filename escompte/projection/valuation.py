"""From the values of a fund's runs to its figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.sampling import standard_error
from escompte.figures import Flows, FundFigures
from escompte.projection.runs import FLOW, RunValues
from escompte.sheet import Sheet
from escompte.study.model import Fund


@dataclass(frozen=True)
class ValuedFund:
    """All that the rules know of a fund."""

    fund: Fund
    figures: FundFigures
    base: RunValues
    shocked: Mapping[str, RunValues] | None  # by the key of the charge; a shock that changes nothing is absent


def merge(blocks: Sequence[RunValues]) -> RunValues:
    """Join the blocks of one run, in the order of their scenarios."""
    sizes = [len(block.best_estimate) for block in blocks]

    def mean(name: str) -> Floats:
        return np.asarray(sum(getattr(b, name) * size for b, size in zip(blocks, sizes, strict=True)) / sum(sizes))

    return RunValues(
        assets=blocks[0].assets,
        best_estimate=np.concatenate([block.best_estimate for block in blocks]),
        discretionary=np.concatenate([block.discretionary for block in blocks]),
        pvfp=np.concatenate([block.pvfp for block in blocks]),
        unit_linked=float(mean("unit_linked")),
        left_at_horizon=float(mean("left_at_horizon")),
        imbalance=max(block.imbalance for block in blocks),
        flows=mean("flows"),
        discretionary_flows=mean("discretionary_flows"),
        deflated_flows=mean("deflated_flows"),
        by_group=mean("by_group"),
    )


def fund_figures(fund: Fund, base: RunValues, central: RunValues, given: Mapping[str, float]) -> FundFigures:
    """`central` is the certainty equivalent; it is `base` itself in a study with no scenarios."""
    sheet = Sheet(given)
    mean, discretionary = float(base.best_estimate.mean()), float(base.discretionary.mean())
    sheet.put("assets", base.assets)
    sheet.put("discretionary", discretionary)
    sheet.put(
        "guaranteed",
        given.get("best_estimate", mean + sheet.gaps.get("discretionary", 0)) - sheet.amount("discretionary"),
    )
    sheet.put("best_estimate", mean + sum(sheet.gaps.get(part, 0.0) for part in ("guaranteed", "discretionary")))
    sheet.put("unit_linked", base.unit_linked)
    sheet.put("pvfp", base.pvfp.mean())
    assets = sheet.amount("assets")
    leak = assets - sheet.amount("best_estimate") - sheet.amount("pvfp")
    errors = [
        0.0 if base is central else standard_error(v) for v in (base.best_estimate, base.best_estimate + base.pvfp)
    ]
    return FundFigures(
        **sheet.tree(),
        policies=fund.policies.count.sum(),
        rows=len(fund.policies.count),
        leakage=leak / assets if assets > 0 else None,
        standard_error=errors[0],
        leakage_standard_error=errors[1] / assets if assets > 0 and errors[1] is not None else None,
        time_value=mean - float(central.best_estimate.mean()),
        guarantee_cost=0.0,
        imbalance=base.imbalance,
        flows=_flows(base.flows),
        guaranteed_flows=_flows(base.flows - base.discretionary_flows),
    )


def _flows(flows: Floats) -> Flows:
    return Flows(
        **{name: flows[kind].tolist() for name, kind in FLOW._asdict().items()}, annuities=[0.0] * len(flows[0])
    )
