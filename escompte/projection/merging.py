"""Put a run's values together: its blocks of scenarios, and the guidance's deterministic split."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from escompte.projection.runs import Detail, RunValues


def merge(blocks: Sequence[RunValues]) -> RunValues:
    """Join the blocks of one run, in the order of their scenarios."""
    sizes = [len(block.best_estimate) for block in blocks]

    def mean(parts: Sequence[object], name: str) -> Any:
        return sum(getattr(part, name) * size for part, size in zip(parts, sizes, strict=True)) / sum(sizes)

    def joined(parts: Sequence[object], name: str) -> Any:
        return np.concatenate([getattr(part, name) for part in parts], axis=-1)

    details = [block.detail for block in blocks if block.detail]
    detail = None
    if details:
        detail = Detail(**{name: (joined if name == "paths" else mean)(details, name) for name in vars(details[0])})
    return RunValues(
        assets=blocks[0].assets,
        best_estimate=joined(blocks, "best_estimate"),
        discretionary=joined(blocks, "discretionary"),
        pvfp=joined(blocks, "pvfp"),
        floor_cost=mean(blocks, "floor_cost"),
        imbalance=max(block.imbalance for block in blocks),
        by_group=mean(blocks, "by_group"),
        detail=detail,
    )


def split_by(values: RunValues, deterministic: RunValues) -> RunValues:
    """Take the guaranteed part from one run at the guarantee, but the cost of floors from the scenarios."""
    guaranteed = (
        (deterministic.best_estimate - deterministic.discretionary)[0] - deterministic.floor_cost + values.floor_cost
    )
    detail, twin = values.detail, deterministic.detail
    if detail and twin:
        detail = replace(detail, discretionary_flows=detail.flows - (twin.flows - twin.discretionary_flows))
    return replace(values, discretionary=values.best_estimate - guaranteed, detail=detail)
