"""The commands that need no service."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import escompte
from escompte.cli import output
from escompte.cli import parameters as p
from escompte.errors import printable


class Example(StrEnum):
    SOLO = "solo"
    GROUP = "group"


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    example: Annotated[Example, typer.Option(help="One insurer, or a parent and two subsidiaries.")] = Example.SOLO,
    policies: p.Policies = None,
) -> None:
    """Write a commented example study to start from."""
    from escompte.examples.writing import write_example

    output.check_writable(folder)
    write_example(folder, example.value, policies)
    print(f"Wrote {folder / 'study.yaml'} and its tables. Next: escompte run {folder}")


def check(study: p.StudyPath) -> None:
    """Read a study, list its faults and assumed defaults, and state the size of the job."""
    from escompte.plan.options import Options
    from escompte.plan.plan import Plan

    loaded = escompte.load(study)
    plan = Plan(loaded, Options())
    size = plan.size()
    output.warn(loaded.warnings)
    print(f"{printable(loaded.name)} at {loaded.valuation_date}: no fault found.")
    if loaded.defaults:
        print("Defaults applied:", *map(printable, loaded.defaults), sep="\n  ")
    print(f"Entities: {len(loaded.entities)}. Funds: {len(plan.funds)}.")
    print(f"Rows of policies: {size.rows:,}, projected as {size.points:,} points.")
    if plan.funds:
        print(
            f"Job: {plan.scenario_count:,} scenarios, {loaded.horizon} years, "
            f"up to {size.runs} runs and {size.cell_years:,} cell-years."
        )


def run(
    study: p.StudyPath,
    out: p.Out = None,
    as_json: p.AsJson = False,
    scenarios: p.Scenarios = None,
    backend: p.Backend = p.BackendName.AUTO,
    only: p.Only = None,
    no_compress: p.NoCompress = False,
) -> None:
    """Value a study in this process, on all cores."""
    output.check_writable(out)
    loaded = escompte.load(study)
    with output.progress_bar("Valuing") as progress:
        result = escompte.run(
            loaded,
            scenarios=scenarios,
            backend=backend.value,
            only=only and only.value,
            compress=not no_compress,
            progress=progress,
        )
    output.show(result, out, as_json)


def bench(
    policies: p.Policies = 10_000,
    scenarios: Annotated[int, typer.Option(min=0, metavar="N", help="More keep a GPU busier.")] = 1000,
) -> None:
    """Time each back end of this machine, check that they agree, and print a table."""
    from escompte.examples import bench
    from gpu_kernels.host import cores

    measured = list(bench.timings(policies or 10_000, scenarios, lambda name: output.say(f"Timing {name}.")))
    print(
        f"Escompte {escompte.__version__}, {cores()} cores: the solo example, {policies:,} policies uncompressed, "
        f"{scenarios:,} scenarios, 50 years, no shocks.\n\n{bench.as_markdown(measured)}"
    )
    if astray := [timing.backend for timing in measured if timing.gap > bench.TOLERANCE]:
        raise escompte.EscompteError(f"{' and '.join(astray)} and numpy differ. Use numpy, and report this table.")
