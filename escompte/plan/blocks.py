"""Cut a fund's runs into tasks. Blocks of scenarios depend on the study alone, never on who computes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle

from escompte.book.book import Book
from escompte.plan.tasks import Output, Projecting, Task
from escompte.projection.merging import merge
from escompte.projection.runs import Run, RunValues, Wanted

# What one block may hold. Enough lanes spread the fund level's fixed cost; these bounds keep its memory near 200 MB.
MOST_CELLS = 6_000_000
MOST_CLASS_LANES = 80_000
MOST_SCENARIOS = 504
MOST_LANES = 2048
_LANE_STEP = 8  # the cpu back end steps lanes in packs of eight, and an even block keeps antithetic pairs whole

# A GPU needs far more lanes to be busy, so its tasks take this many times more, in whole blocks and runs.
GPU_WIDTH = 24


@dataclass(frozen=True)
class Batch:
    """The tasks that value some named runs of one fund on the first scenarios of a set."""

    tasks: list[tuple[tuple[str, ...], Task]]

    def values(self, outputs: Mapping[str, Output]) -> dict[str, RunValues]:
        blocks: dict[str, list[RunValues]] = {}
        for names, task in self.tasks:
            for name, values in zip(cycle(names), outputs[task.id].runs):
                blocks.setdefault(name, []).append(values)
        return {name: merge(values) for name, values in blocks.items()}


def cut(
    book: Book, fund: str, scenarios: str, count: int, runs: Mapping[str, Run], wanted: Wanted, width: int
) -> Batch:
    classes = len(book.partition(wanted.by_group)[0])
    lanes = min(MOST_CELLS // len(book.points), MOST_CLASS_LANES // classes, MOST_LANES)
    lanes = max(lanes // _LANE_STEP, 1) * _LANE_STEP
    size = _even_share(count, min(lanes, MOST_SCENARIOS), _LANE_STEP)
    blocks = [(first, min(first + size, count)) for first in range(0, count, size)]
    names, room = list(runs), lanes // size * width
    runs_together = _even_share(len(names), room, 1)
    blocks_together = _even_share(len(blocks), room // runs_together, 1) if width > 1 else 1
    tasks = []
    for start in range(0, len(names), runs_together):
        chosen = tuple(names[start : start + runs_together])
        for first in range(0, len(blocks), blocks_together):
            some = tuple(blocks[first : first + blocks_together])
            work = Projecting(fund, scenarios, some, tuple(runs[name] for name in chosen), wanted)
            tasks.append((chosen, Task(work, cell_years=book.steps * len(chosen) * (some[-1][1] - some[0][0]))))
    return Batch(tasks)


def _even_share(count: int, most: int, step: int) -> int:
    """The size, a multiple of `step` up to `most`, that cuts `count` into the fewest and most equal parts."""
    parts = max(-(-count // most), 1)
    return max(-(-count // (parts * step)), 1) * step
