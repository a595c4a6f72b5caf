"""The result of a valuation, as Python sees it."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from escompte.errors import UsageError
from escompte.figures import Valuation
from escompte.reports import notebook, stored, tables, terminal

if TYPE_CHECKING:
    import pandas as pd

    from escompte.reports.chart import Chart


class Result(Valuation):
    """The tree of `result.json`, as attributes: `result.entities["vie"].scr.total`.

    Wherever it is asked for, `language` is `en` or `fr`.
    """

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Result":
        """A `result.json`, or the folder that holds it. Figures that an earlier release did not give are null."""
        return stored.read(cls, Path(path))

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def to_html(self, language: str = "en") -> str:
        """The report."""
        from escompte.reports.page import as_html
        from escompte.reports.report import report

        return as_html(report(self, language))

    def table(self, name: str = "summary") -> "pd.DataFrame":
        """A table by its name, such as summary, funds, scr, ifrs17, flows or accounts."""
        if name not in tables.TABLES:
            raise UsageError(f"There is no table {name!r}. Choose one of: {', '.join(tables.TABLES)}.")
        return notebook.as_frame(tables.TABLES[name](self))

    def explain(self, key: str, depth: int | None = None) -> str:
        """How a figure was reached, such as `entities.vie.scr.total`: its formula, then those of its inputs."""
        from escompte.reports.explain import explain

        return explain(self, key, depth)

    def charts(self, language: str = "en") -> dict[str, "Chart"]:
        """The report's charts by name, such as `scr/vie`. Each shows itself in a notebook, and has `save(path)`."""
        from escompte.reports.report import charts

        return charts(self, language)

    def save(self, folder: str | os.PathLike[str], language: str = "en") -> list[Path]:
        """Write `result.json`, `result.xlsx` and `report.html` into a folder, made if need be. Returns their paths."""
        from escompte.reports.workbook import workbook

        Path(folder).mkdir(parents=True, exist_ok=True)
        paths = [Path(folder, name) for name in (stored.FILE, "result.xlsx", "report.html")]
        paths[0].write_bytes(f"{self.to_json()}\n".encode())  # first, since the others can be made again from it
        paths[1].write_bytes(workbook(self, language))
        paths[2].write_bytes(self.to_html(language).encode())
        return paths

    def __str__(self) -> str:
        return terminal.as_text(self)

    def __repr__(self) -> str:
        return f"<Result {self.name!r} at {self.valuation_date}>"

    def _repr_html_(self) -> str:
        return notebook.as_html(self)
