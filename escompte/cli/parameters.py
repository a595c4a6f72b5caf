"""The arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class BackendName(StrEnum):
    AUTO = "auto"
    CUDA = "cuda"
    CPU = "cpu"
    NUMPY = "numpy"


class Part(StrEnum):
    VALUATION = "valuation"


class RegimeName(StrEnum):
    CURRENT = "2016"
    REVISED = "2027"
    BOTH = "both"


StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="A folder, its study.yaml, a zip or a workbook.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write result.json, result.xlsx and report.html here.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result, alone, as JSON.")]
Scenarios = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Replace the study's count. 0 is the certainty equivalent.")
]
Backend = Annotated[BackendName, typer.Option(help="auto takes the first of cuda, cpu and numpy that works.")]
Only = Annotated[Part | None, typer.Option(help="valuation: the best estimate, with no shocks.")]
NoCompress = Annotated[
    bool, typer.Option("--no-compress", help="Project every row as a point of its own: slower, and the same.")
]
Policies = Annotated[int | None, typer.Option(min=20, max=10_000_000, metavar="N", help="The size of the example.")]
Regime = Annotated[RegimeName | None, typer.Option(help="Replace the study's regime, or compare both.")]
