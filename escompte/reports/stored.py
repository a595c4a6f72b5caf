"""A result that an earlier or a later release stored, as today's tree."""

import json
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from escompte.errors import UsageError, printable
from escompte.figures import Valuation

FILE = "result.json"

V = TypeVar("V", bound=Valuation)


def read(kind: type[V], path: Path) -> V:
    """`path` is a `result.json`, or its folder."""
    file = path / FILE if path.is_dir() else path
    remedy = "Name a result.json or its folder; `escompte run STUDY --out DIR` writes one."
    try:
        return from_tree(kind, json.loads(file.read_bytes()))
    except OSError as error:
        problem = str(error.strerror)
    except ValidationError as error:
        first = error.errors()[0]
        problem = f"this is not a result ({'.'.join(map(str, first['loc'])) or 'at its top'}: {first['msg']})"
    except (ValueError, RecursionError):
        problem = "this is not JSON"
    except UsageError as error:
        problem, remedy = str(error), "Upgrade Escompte."
    raise UsageError(printable(f"{file}: {problem}. {remedy}"))


def from_tree(kind: type[V], tree: Any) -> V:
    """Within one format, keys are only ever added: a figure that the tree lacks is null, and an unknown one is left."""
    if isinstance(tree, dict) and tree.get("format", 1) != 1:
        raise UsageError(f"this result has format {tree['format']!r}, and this release reads format 1")
    return kind.model_validate(_conformed(kind, tree))


def _conformed(kind: Any, tree: Any) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return _conformed(arguments[0], tree)
    if origin is dict and isinstance(tree, dict):
        return {name: _conformed(arguments[1], branch) for name, branch in tree.items()}
    if origin is list and isinstance(tree, list) and arguments[0] is not float:
        return [_conformed(arguments[0], branch) for branch in tree]
    if _is_model(kind) and isinstance(tree, dict):
        fields = kind.model_fields.items()
        absent = {name: _absent(field.annotation) for name, field in fields if name not in tree and field.is_required()}
        return absent | {name: _conformed(field.annotation, tree[name]) for name, field in fields if name in tree}
    return tree


def _absent(kind: Any) -> Any:
    if get_origin(kind) in (dict, list):
        return get_origin(kind)()
    return _conformed(kind, {}) if _is_model(kind) else None


def _is_model(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)
