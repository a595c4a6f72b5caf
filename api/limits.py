"""What the service accepts. Each limit can be set by `ESCOMPTE_` and its name in capitals."""

from collections.abc import Mapping

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from escompte.errors import ServiceError
from escompte.study.source import MOST_UNPACKED_BYTES


class Limits(BaseModel):
    model_config = ConfigDict(frozen=True)

    max_upload_bytes: int = Field(2**30, gt=0, description="The body of a request.")
    max_unpacked_bytes: int = Field(MOST_UNPACKED_BYTES, gt=0, le=MOST_UNPACKED_BYTES, description="A zip's files.")
    max_rows: int = Field(20_000_000, gt=0, description="Lines in all the files of a study.")
    max_reading_bytes: int = Field(32 * 2**30, gt=0, description="The memory of the process that checks a study.")
    max_reading_seconds: int = Field(1500, gt=0, description="The time to check a study.")
    max_live_jobs: int = Field(1000, gt=0, description="A caller's queued and running jobs.")
    keep_seconds: int = Field(30 * 24 * 3600, gt=0, le=2**31, description="How long a finished job is kept.")

    @classmethod
    def read(cls, environment: Mapping[str, str]) -> "Limits":
        written = {name: environment[_variable(name)] for name in cls.model_fields if environment.get(_variable(name))}
        try:
            return cls.model_validate(written)
        except ValidationError as error:
            first = error.errors()[0]
            raise ServiceError(f"{_variable(str(first['loc'][0]))} is wrong. {first['msg']}.") from None

    def cite(self, name: str) -> str:
        return f"the limit of {getattr(self, name):,} ({_variable(name)})"


def _variable(name: str) -> str:
    return f"ESCOMPTE_{name.upper()}"
