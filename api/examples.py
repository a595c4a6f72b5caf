"""The example studies, as zips that can be edited or submitted as they are."""

import io
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

from flask import Response, abort, send_file
from flask_openapi.blueprint import APIBlueprint

from api.models import BYTES, ExamplePath, Examples
from api.problems import described
from escompte.examples.writing import EXAMPLES, write_example
from escompte.study.source import to_zip

routes = APIBlueprint(
    "examples",
    __name__,
    url_prefix="/v1",
    abp_tags=[{"name": "examples"}],
    abp_security=[{"token": []}],
    abp_responses=described(400, 401, 403, 422),
)


@routes.get("/examples", responses={200: Examples})
def names() -> Any:
    """List the example studies."""
    return Examples(examples=list(EXAMPLES)).model_dump()


@routes.get("/examples/<name>", responses={200: {"content": {"application/zip": BYTES}}, **described(404)})
def example(path: ExamplePath) -> Response:
    """Give an example study, as `escompte init` writes it."""
    if path.name not in EXAMPLES:
        abort(404, f"There is no such example. Choose {', '.join(EXAMPLES)}.")
    return send_file(io.BytesIO(_zipped(path.name)), "application/zip", True, f"{path.name}.zip")


@cache
def _zipped(name: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="escompte-") as folder:
        write_example(Path(folder), name)
        return to_zip("study.yaml", {file.name: file.read_bytes() for file in Path(folder).iterdir()})
