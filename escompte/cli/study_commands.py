"""The commands that value a study with no service."""

from typing import Annotated

import typer

import escompte
from escompte.cli import output
from escompte.cli import parameters as p


def run(
    study: p.StudyPath,
    out: p.Out = None,
    as_json: p.AsJson = False,
    scenarios: p.Scenarios = None,
    backend: p.Backend = p.BackendName.AUTO,
    only: p.Only = None,
    no_compress: p.NoCompress = False,
    regime: p.Regime = None,
    language: output.Language = output.LanguageName.EN,
) -> None:
    """Value a study on all the cores of this machine."""
    output.check_writable(out)
    loaded = escompte.load(study)
    with output.progress_bar("Valuing") as progress:
        result = escompte.run(
            loaded,
            scenarios=scenarios,
            backend=backend.value,
            only=only and only.value,
            compress=not no_compress,
            regime=regime and regime.value,
            progress=progress,
        )
    output.show(result, out, as_json, language.value)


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
