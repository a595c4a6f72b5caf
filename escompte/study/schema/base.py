"""What the sections of the study file share. Tables are only located here; `tables` reads them."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator

from escompte.study import values
from escompte.study.values import Number

MOST_SCENARIOS = 1_000_000
LONGEST_HORIZON = 120

Amount = Annotated[float, BeforeValidator(values.AMOUNT)]
Signed = Annotated[float, BeforeValidator(values.SIGNED)]
Share = Annotated[float, BeforeValidator(values.SHARE)]
Fee = Annotated[float, BeforeValidator(values.FEE)]
Interest = Annotated[float, BeforeValidator(values.INTEREST)]
Correlation = Annotated[float, BeforeValidator(Number(-1, 1, rate=True))]
Volatility = Annotated[float, BeforeValidator(Number(0, 0.8, rate=True))]
Gap = Annotated[float, BeforeValidator(Number(-0.5, 0.5, rate=True))]
Years = Annotated[int, BeforeValidator(Number(1, LONGEST_HORIZON, whole=True))]
Words = Annotated[str, BeforeValidator(values.words)]

# A number, a name, a file, `{file, columns}` or a list of rows, as the key allows.
TableOrValue = Any
Given = dict[str, Any]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _empty_means_absent(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            return {} if written is None else written
        return {key: value for key, value in written.items() if value is not None or key not in cls.model_fields}


def adding_up(shares: dict[int, float]) -> dict[int, float]:
    if abs(sum(shares.values()) - 1) > 1e-9:
        raise ValueError(f"these shares add up to {sum(shares.values()) * 100:g}%. Make them add up to 100%.")
    return shares
