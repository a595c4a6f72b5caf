"""All the valuations that one job asks for. `escompte run` and the workers both carry it out."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from escompte.figures import Valuation
from escompte.plan.assembly import assemble
from escompte.plan.options import Options
from escompte.plan.plan import Plan, Size
from escompte.plan.store import Store
from escompte.plan.tasks import Output, Task
from escompte.study.study import Study
from escompte.what_if.answers import Answers, Pursuit
from escompte.what_if.loading import workload
from gpu_kernels import choice
from gpu_kernels.backend import Backend

Stages = Iterator[list[Task]]


class Programme:
    """The study, its variants, its targets and its outlook go forward together, a stage at a time.

    Its stages follow from the outputs alone, so any process that replays it finds the same ones.
    """

    def __init__(self, study: Study, options: Options) -> None:
        self._study, self._options, self._store = study, options, Store()
        self.inputs = self._store.inputs
        if study.questions:
            self._store.longest_term = max(
                (
                    self._store.pack(each, fund, 0.0, options.compress).longest_term
                    for each, _ in workload(study)
                    for entity in each.entities.values()
                    for fund in entity.funds.values()
                ),
                default=0,
            )
        self.base = Plan(study, options, self._store)
        variants = study.questions.variants.values() if study.questions else ()
        comparing = {id(variant.study) for variant in variants if variant.compares}
        _, *asked = workload(study)
        sizes = [(self.base.size(), 1), *((self._plan(one, id(one) in comparing).size(), n) for one, n in asked)]
        self._size = replace(
            sizes[0][0],
            runs=sum(count * size.runs for size, count in sizes),
            cell_years=sum(count * size.cell_years for size, count in sizes),
        )
        self._start()

    def stages(self, outputs: Mapping[str, Output]) -> Stages:
        """Each stage's outputs must be in `outputs`, by task id, before the next one is asked for.

        No task comes twice. The stages that this process has already worked out are not worked out again.
        """
        yield from list(self._stages)
        while True:
            self._outputs.update({id_: outputs[id_] for id_ in self._tasks.keys() - self._outputs.keys()})
            try:
                stage = next(self._coming, None)
            except BaseException:
                self._start()  # A generator that has raised would look finished.
                raise
            if stage is None:
                return
            new = {task.id: task for task in stage if task.id not in self._tasks}
            self._tasks |= new
            self._stages.append(sorted(new.values(), key=lambda task: -task.cell_years))
            yield self._stages[-1]

    def size(self) -> Size:
        """At most: shared tasks are counted each time, and a search as if it took all its trials."""
        return self._size

    def result(self, outputs: Mapping[str, Output], backend: Backend, seconds: float) -> Valuation:
        base = assemble(self.base, outputs, backend, seconds)
        if self._answers is None:
            return base
        for _ in self.stages(outputs):
            pass
        work = {"tasks": len(self._tasks), "cell_years": sum(task.cell_years for task in self._tasks.values())}
        return self._answers.added_to(base.model_copy(update={"run": base.run.model_copy(update=work)}))

    def _start(self) -> None:
        self._outputs: dict[str, Output] = {}
        self._tasks: dict[str, Task] = {}
        self._stages: list[list[Task]] = []
        self._answers = Answers(self._study) if self._study.questions else None
        inquiries = self._answers.inquiries() if self._answers else []
        self._coming = _together([self.base.stages(self._outputs), *map(self._pursue, inquiries)])

    def _pursue(self, pursuit: Pursuit) -> Stages:
        studies, backend = next(pursuit.inquiry, None), choice.backend("numpy")
        while studies is not None:
            plans = [self._plan(study, pursuit.compare) for study in studies]
            yield from _together([plan.stages(self._outputs) for plan in plans])
            # The facts of the run are filled in with the result.
            valuations = [assemble(plan, self._outputs, backend, 0.0, pursuit.explained) for plan in plans]
            try:
                studies = pursuit.inquiry.send(valuations)
            except StopIteration:
                return

    def _plan(self, study: Study, compare: bool) -> Plan:
        """It has no files of its own, so that they are hashed once for the job."""
        return Plan(replace(study, files={}), self._options, self._store.fork(), compare)


def _together(several: list[Stages]) -> Stages:
    while True:
        stages = [stage for each in several if (stage := next(each, None)) is not None]
        if not stages:
            return
        yield [task for stage in stages for task in stage]
