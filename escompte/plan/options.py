"""What a user may choose when asking for a valuation, without editing the study."""

from dataclasses import dataclass

from escompte.errors import UsageError
from escompte.study.schema import MOST_SCENARIOS
from gpu_kernels.choice import NAMES


@dataclass(frozen=True)
class Options:
    scenarios: int | None = None
    backend: str = "auto"
    only: str | None = None
    compress: bool = True
    regime: str | None = None

    def __post_init__(self) -> None:
        count = self.scenarios
        if count is not None and (type(count) is not int or not 0 <= count <= MOST_SCENARIOS):
            raise UsageError(f"scenarios is {count!r}. Give a whole number from 0 to {MOST_SCENARIOS:,}.")
        if self.backend not in ("auto", *NAMES):
            raise UsageError(f"There is no back end {self.backend!r}. Choose auto, {', '.join(NAMES)}.")
        if self.only not in (None, "valuation"):
            raise UsageError(f"only is {self.only!r}. Write `valuation` to skip the shocks, or leave it out.")
        if self.regime not in (None, "2016", "2027", "both"):
            raise UsageError(f"regime is {self.regime!r}. Write 2016, 2027 or both, or leave it out.")

    @property
    def with_shocks(self) -> bool:
        return self.only is None
