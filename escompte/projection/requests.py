"""Runs that a set of rules asks for on a basis of its own, beside the valuation and its shocks."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from escompte.economy.scenarios import ScenarioSet
from escompte.projection.inputs import PackedFund
from escompte.projection.runs import Run, RunValues, Wanted

FundKey = tuple[str, str]  # the entity's name and the fund's


@dataclass(frozen=True)
class Request:
    fund: PackedFund
    runs: Mapping[str, Run]
    wanted: Wanted
    # The study's scenarios, their certainty equivalent, or a set of its own such as `economy.prescribed` makes.
    scenarios: Literal["study", "central"] | ScenarioSet = "study"

    def lanes(self, study_count: int) -> int:
        """Of each run."""
        if isinstance(self.scenarios, ScenarioSet):
            return max(self.scenarios.generator.count, 1)
        return study_count if self.scenarios == "study" else 1


@dataclass(frozen=True)
class Answer:
    fund: PackedFund
    runs: Mapping[str, RunValues]
