"""A study from Python data, whose tables may be pandas tables."""

import io
import json
import os
import re
from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from escompte.errors import UsageError
from escompte.study.columns import as_cell, as_text
from escompte.study.document import DEEPEST, KeyPath, dotted
from escompte.study.source import Source, read_beside

_MAIN = "study.json"


def from_keys(keys: Mapping[str, Any]) -> Source:
    if not isinstance(keys, Mapping):
        raise UsageError("make_study takes the study's keys as a dict. For a folder or a file, use escompte.load.")
    files: dict[str, bytes] = {}
    files[_MAIN] = json.dumps(_plain({"format": 1, **keys}, (), files)).encode()
    return Source(_MAIN, lambda name: files.get(name) or read_beside(Path(_MAIN), name))


def _plain(value: Any, path: KeyPath, files: dict[str, bytes]) -> Any:
    """Each table becomes a Parquet file named for its key, so that the study can be stored and sent like any other."""
    if len(path) > DEEPEST:
        raise UsageError(f"The study is nested more than {DEEPEST} levels deep. Flatten it.")
    if isinstance(value, pd.DataFrame | pd.Series):
        stem = re.sub(r"[^\w.-]+", "_", dotted(path).removesuffix(".file")).strip("_.")
        name = next(n for n in (f"{stem}{'_' * count}.parquet" for count in range(len(files) + 1)) if n not in files)
        files[name] = _parquet(value.to_frame() if isinstance(value, pd.Series) else value)
        return name
    if isinstance(value, Mapping):
        return {str(key): _plain(branch, (*path, str(key)), files) for key, branch in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(branch, (*path, index), files) for index, branch in enumerate(value)]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, str | int | float | os.PathLike | None):
        return os.fspath(value) if isinstance(value, os.PathLike) else value
    raise UsageError(f"{dotted(path)} is a {type(value).__name__}. Write a number, text, a date or a pandas table.")


def _parquet(frame: pd.DataFrame) -> bytes:
    import pyarrow
    from pyarrow import parquet

    def column(cells: "pd.Series[Any]") -> Any:
        try:
            return pyarrow.array(cells, from_pandas=True)
        except (pyarrow.ArrowException, OverflowError):  # Numbers and text together, such as years and dates.
            return pyarrow.array([as_text(as_cell(cell)) for cell in cells.astype(object).where(cells.notna(), "")])

    frame = frame.reset_index(drop=not any(frame.index.names) or bool(set(frame.index.names) & set(frame.columns)))
    columns = [column(frame.iloc[:, place]) for place in range(frame.shape[1])]
    buffer = io.BytesIO()
    parquet.write_table(pyarrow.table(columns, names=[str(name) for name in frame.columns]), buffer)
    return buffer.getvalue()
