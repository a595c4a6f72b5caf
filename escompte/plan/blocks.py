"""Cut a fund's runs into tasks. The cut depends on the study alone, never on who computes."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.plan.tasks import Output, Projecting, Task
from escompte.projection.book import Book
from escompte.projection.runs import Run, RunValues
from escompte.projection.valuation import merge

# What one task may hold. Enough lanes spread the fund level's fixed cost; these bounds keep its memory near 100 MB.
MOST_CELLS = 2_600_000
MOST_CLASS_LANES = 100_000
MOST_LANES = 4096
_LANE_STEP = 8  # the cpu back end steps lanes in packs of eight, and an even block keeps antithetic pairs whole


@dataclass(frozen=True)
class Batch:
    """The tasks that value some named runs of one fund on the first scenarios of a set."""

    tasks: list[tuple[tuple[str, ...], Task]]

    def values(self, outputs: Mapping[str, Output]) -> dict[str, RunValues]:
        blocks: dict[str, list[RunValues]] = {}
        for names, task in self.tasks:
            for name, values in zip(names, outputs[task.id].runs, strict=True):
                blocks.setdefault(name, []).append(values)
        return {name: merge(values) for name, values in blocks.items()}


def cut(book: Book, fund: str, scenarios: str, count: int, runs: Mapping[str, Run], *, by_group: bool = False) -> Batch:
    classes = len(book.groups if by_group else book.classes)
    lanes = min(MOST_CELLS // book.size, MOST_CLASS_LANES // classes, MOST_LANES)
    lanes = max(lanes // _LANE_STEP, 1) * _LANE_STEP
    block = _even_share(count, lanes, _LANE_STEP)
    names = list(runs)
    together = _even_share(len(names), lanes // block, 1)
    years = book.death_rates.shape[1]
    tasks = []
    for start in range(0, len(names), together):
        chosen = tuple(names[start : start + together])
        for first in range(0, count, block):
            size = min(block, count - first)
            work = Projecting(fund, scenarios, first, size, tuple(runs[name] for name in chosen), by_group)
            tasks.append((chosen, Task(work, cell_years=book.size * len(chosen) * size * years)))
    return Batch(tasks)


def _even_share(count: int, most: int, step: int) -> int:
    """The size, a multiple of `step` up to `most`, that cuts `count` into the fewest and most equal parts."""
    parts = max(-(-count // most), 1)
    return max(-(-count // (parts * step)), 1) * step
