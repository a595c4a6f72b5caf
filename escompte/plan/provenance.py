"""The settings and files behind a result."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from escompte import codec
from escompte.figures.inputs import InputFile, Inputs
from escompte.study.document import KeyPath, dotted

# A longer list in the study file is a table: it is named by its size and hash, like a file.
MOST_LISTED_ROWS = 30


def describe(
    written: Mapping[str, Any], defaults: Sequence[str], files: Mapping[str, bytes], rows: Mapping[str, int]
) -> Inputs:
    """`rows` is by the label of each table: its file's name, followed by its sheet if it has one."""

    def rows_in(file: str) -> int | None:
        counts = [count for label, count in rows.items() if label == file or label.startswith((f"{file} ", f"{file},"))]
        return sum(counts) if counts else None

    return Inputs(
        settings=dict(_settings(written, ())),
        defaults=list(defaults),
        files={
            name: InputFile(sha256=codec.digest(content), bytes=len(content), rows=rows_in(name))
            for name, content in sorted(files.items())
        },
    )


def _settings(value: Any, path: KeyPath) -> Iterator[tuple[str, str]]:
    if isinstance(value, Mapping) and value:
        for key, branch in value.items():
            yield from _settings(branch, (*path, str(key)))
    elif isinstance(value, list) and len(value) > MOST_LISTED_ROWS:
        digest = codec.digest(json.dumps(value, default=str).encode())
        yield dotted(path), f"{len(value)} rows, SHA-256 {digest[:16]}"
    elif isinstance(value, list) and any(isinstance(row, Mapping | list) for row in value):
        for position, row in enumerate(value):
            yield from _settings(row, (*path, position))
    elif value is not None:
        yield dotted(path), _as_text(value)


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_as_text, value))}]"
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)
