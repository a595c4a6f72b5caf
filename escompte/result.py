"""The result of a valuation, as Python sees it."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from escompte.errors import UsageError
from escompte.figures import Valuation
from escompte.reports import tables

if TYPE_CHECKING:
    import pandas as pd


class Result(Valuation):
    """The tree of `result.json`, as attributes: `result.entities["vie"].scr.total`."""

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def table(self, name: str = "summary") -> "pd.DataFrame":
        """A sheet of the workbook by its name, such as summary, funds, scr, ifrs17, flows or accounts."""
        import pandas as pd

        if name not in tables.TABLES:
            raise UsageError(f"There is no table {name!r}. Choose one of: {', '.join(tables.TABLES)}.")
        table = tables.TABLES[name](self)
        frame = pd.DataFrame(table.rows, columns=table.columns)
        return frame.set_index(table.columns[: table.labels]).astype(float)

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write `result.json` and `result.xlsx` into a folder, which is made if need be. Returns their paths."""
        from escompte.reports.workbook import workbook

        files = {"result.json": (self.to_json() + "\n").encode(), "result.xlsx": workbook(self)}
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (Path(folder) / name).write_bytes(content)
        return [Path(folder) / name for name in files]

    def __str__(self) -> str:
        from escompte.reports.terminal import as_text

        return as_text(self)

    def __repr__(self) -> str:
        return f"<Result {self.name!r} at {self.valuation_date}>"

    def _repr_html_(self) -> str:
        from escompte.reports.notebook import as_html

        return as_html(self)
