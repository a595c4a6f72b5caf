"""Value a study in this process, on all cores, with no Redis."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import nullcontext
from dataclasses import replace

from escompte.errors import UsageError
from escompte.plan.options import Options
from escompte.plan.programme import Programme
from escompte.plan.tasks import Output, Task, execute
from escompte.result import Result
from escompte.study.study import Study
from gpu_kernels import choice
from gpu_kernels.host import cores
from gpu_kernels.turns import in_turn

# With this many, the cell step is most of a task.
_POINTS_A_CLASS_FOR_TURNS = 128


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
    classes = sum(len(fund.book.classes) for fund in plan.base.funds.values())
    takes_turns = engine.name == "cpu" and plan.base.size().points > _POINTS_A_CLASS_FOR_TURNS * classes

    def compute(task: Task) -> Output:
        with in_turn() if takes_turns else nullcontext():
            return execute(task, plan.inputs, engine)

    pool = ThreadPoolExecutor(1 if engine.name == "cuda" else cores())
    try:
        for stage in plan.stages(outputs):
            running = {pool.submit(compute, task): task for task in stage}
            for future in as_completed(running):
                outputs[running[future].id] = future.result()
                done += running[future].cell_years
                report(done / most)
    finally:
        pool.shutdown(cancel_futures=True)
    valuation = plan.result(outputs, engine, time.perf_counter() - started)
    report(1.0)
    return Result(**dict(valuation))
