"""Tasks, their outputs, and the one function that turns the former into the latter."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from escompte import codec
from escompte.economy import scenarios
from escompte.economy.scenarios import Generator, ScenarioSet
from escompte.projection.engine import project
from escompte.projection.inputs import PackedFund
from escompte.projection.runs import Run, RunValues, Wanted
from gpu_kernels.backend import Backend


@dataclass(frozen=True)
class Input:
    """Something large that many tasks read. It is stored once, under the digest of its content."""

    fund: PackedFund | None = None
    scenarios: ScenarioSet | None = None


@dataclass(frozen=True)
class Projecting:
    """One fund, some runs and some blocks of scenarios."""

    fund: str  # the digest of an input
    scenarios: str
    blocks: tuple[tuple[int, int], ...]  # each one's first scenario, and the one after its last
    runs: tuple[Run, ...]
    wanted: Wanted


@dataclass(frozen=True)
class Task:
    work: Generator | Projecting  # a generator asks for its scenarios to be measured
    cell_years: int

    @cached_property
    def id(self) -> str:
        """Equal tasks have equal ids."""
        return codec.digest(codec.encode(self))[:32]

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.work.fund, self.work.scenarios) if isinstance(self.work, Projecting) else ()


@dataclass(frozen=True)
class Output:
    scenarios: ScenarioSet | None = None
    runs: tuple[RunValues, ...] = ()  # for each block, each run


def execute(task: Task, inputs: Mapping[str, Input], backend: Backend) -> Output:
    work = task.work
    if isinstance(work, Generator):
        return Output(scenarios=scenarios.measure(work))
    fund, scenario_set = inputs[work.fund].fund, inputs[work.scenarios].scenarios
    assert fund and scenario_set
    blocks = [range(*block) for block in work.blocks]

    def launch(some: list[range], runs: tuple[Run, ...]) -> list[RunValues]:
        """A device that is out of memory is asked again for half the blocks, then for half the runs."""
        try:
            return project(backend, fund, scenario_set, some, runs, work.wanted)
        except MemoryError:
            if len(some) == len(runs) == 1:
                raise
        if len(some) > 1:
            return launch(some[: len(some) // 2], runs) + launch(some[len(some) // 2 :], runs)
        return launch(some, runs[: len(runs) // 2]) + launch(some, runs[len(runs) // 2 :])

    return Output(runs=tuple(launch(blocks, work.runs)))
