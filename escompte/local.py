"""Value a study on all the cores of this machine, with no Redis."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from escompte.errors import UsageError
from escompte.plan.crew import carry_out
from escompte.plan.options import Options
from escompte.plan.programme import Programme
from escompte.plan.tasks import Output, Task, execute
from escompte.result import Result
from escompte.study.study import Study
from gpu_kernels import choice
from gpu_kernels.host import cores

# Whatever its size, a fund's year takes about as long as this many cells do.
_CELL_YEARS_A_FUND_YEAR = 500_000
# A stage with less work is over before more processes would have paid for their start.
_FEWEST_CELL_YEARS_TO_FORK = 50_000_000


def run(
    study: Study,
    *,
    scenarios: int | None = None,
    backend: str = "auto",
    only: str | None = None,
    compress: bool = True,
    regime: int | str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """Value a study from `escompte.load`.

    `scenarios` replaces the study's count, `backend` is auto, cuda, cpu or numpy, and `only="valuation"` skips the
    shocks. `compress=False` projects every row as a point of its own. `regime` is 2016, 2027, or "both" to compare
    them.
    `progress` is called with the share of the work done.
    """
    started = time.perf_counter()
    if not isinstance(study, Study):
        raise UsageError("run takes a study. Write escompte.run(escompte.load(path)).")
    options = Options(scenarios, backend, only, compress, None if regime is None else str(regime))
    try:
        engine = choice.backend(backend)
    except choice.BackendUnavailableError as error:
        raise UsageError(str(error)) from None
    plan = Programme(study, replace(options, backend=engine.name))
    outputs: dict[str, Output] = {}
    report, most, done = progress or (lambda _: None), max(plan.size().cell_years, 1), 0

    def deliver(task: Task, output: Output) -> None:
        nonlocal done
        outputs[task.id], done = output, done + task.cell_years
        report(min(done / most, 1.0))  # New business may outgrow the size foreseen.

    compute, hands = partial(execute, inputs=plan.inputs, backend=engine), 1 if engine.name == "cuda" else cores()
    for stage in plan.stages(outputs):
        work = sum(task.cell_years + study.horizon * _CELL_YEARS_A_FUND_YEAR for task in stage)
        carry_out(stage, compute, deliver, hands, fork=work >= _FEWEST_CELL_YEARS_TO_FORK)
    valuation = plan.result(outputs, engine, time.perf_counter() - started)
    report(1.0)
    return Result(**dict(valuation))
