"""Time each back end of this machine on the `solo` example, and check that they agree."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from escompte.examples.writing import write_example
from escompte.local import run
from escompte.result import Result
from escompte.study.loading import load
from gpu_kernels import choice

TOLERANCE = 1e-10
_COMPARED = ("best_estimate", "guaranteed", "discretionary", "pvfp", "guarantee_cost")


@dataclass(frozen=True)
class Timing:
    backend: str
    device: str
    seconds: float
    cell_years: int
    gap: float  # the widest from `numpy`, as a share of the best estimate


def timings(policies: int, scenarios: int, starting: Callable[[str], None]) -> Iterator[Timing]:
    """The valuation alone, every row a point of its own. `numpy`, the reference, comes first."""
    with tempfile.TemporaryDirectory(prefix="escompte-") as folder:
        write_example(Path(folder), "solo", policies)
        study = load(folder)
    reference: list[float] = []
    for name in reversed(choice.available()):
        starting(name)
        run(study, scenarios=0, backend=name, only="valuation", compress=False)  # so that no compiling is timed
        result = run(study, scenarios=scenarios, backend=name, only="valuation", compress=False)
        reference = reference or _figures(result)
        gap = max(abs(found - wanted) for found, wanted in zip(_figures(result), reference, strict=True)) / reference[0]
        yield Timing(name, result.run.device, result.run.seconds, result.run.cell_years, gap)


def as_markdown(measured: list[Timing]) -> str:
    rows = [
        ("Back end", "Device", "Seconds", "Million cell-years a second", "Times numpy", "Gap to numpy"),
        ("---", "---", *["---:"] * 4),
    ]
    for t in measured:
        speed = (
            f"{t.seconds:.2f}",
            f"{t.cell_years / t.seconds / 1e6:,.1f}",
            f"{measured[0].seconds / t.seconds:,.1f}",
        )
        rows.append((t.backend, t.device, *speed, f"{t.gap:.0e}"))
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _figures(result: Result) -> list[float]:
    return [getattr(fund, key) for e in result.entities.values() for fund in e.funds.values() for key in _COMPARED]
