"""All the valuations that one job asks for. `escompte run` and the workers both carry it out."""

from collections.abc import Iterator, Mapping

from escompte.figures import Valuation
from escompte.plan.assembly import assemble
from escompte.plan.options import Options
from escompte.plan.plan import Plan, Size
from escompte.plan.store import Store
from escompte.plan.tasks import Output, Task
from escompte.study.study import Study
from gpu_kernels.backend import Backend


class Programme:
    def __init__(self, study: Study, options: Options) -> None:
        store = Store()
        self.inputs = store.inputs
        self.base = Plan(study, options, store)

    def stages(self, outputs: Mapping[str, Output]) -> Iterator[list[Task]]:
        """Each stage's outputs must be in `outputs`, by task id, before the next one is asked for."""
        return self.base.stages(outputs)

    def size(self) -> Size:
        return self.base.size()

    def result(self, outputs: Mapping[str, Output], backend: Backend, seconds: float) -> Valuation:
        return assemble(self.base, outputs, backend, seconds)
