"""Check the study file against its schema, in the user's words, and list the defaults that apply."""

from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from escompte.errors import StudyError
from escompte.study.document import KeyPath
from escompte.study.reading import Reading
from escompte.study.schema import StudyFile
from escompte.study.text import quoted, suggestion

Keys = TypeVar("Keys", bound=BaseModel)

_SHAPES = {
    "model_type": "a mapping of keys",
    "dict_type": "a mapping of keys",
    "list_type": "a list",
    "bool_type": "true or false",
}


def read_settings(reading: Reading) -> StudyFile | None:
    try:
        return read_section(reading, (), StudyFile)
    except StudyError as error:
        reading.faults += error.faults
        return None


def read_section(reading: Reading, path: KeyPath, kind: type[Keys]) -> Keys:
    """The keys under `path`. Raises `StudyError`."""
    written = reading.document.at(path)
    try:
        return kind.model_validate(written)
    except ValidationError as error:
        faults = []
        for details in error.errors():
            below = tuple(key for key in details["loc"] if key != "[key]")
            faults.append(reading.document.fault((*path, *_as_written(written, below)), _explain(details, below, kind)))
        raise StudyError(faults) from None


def list_defaults(reading: Reading, section: BaseModel, path: KeyPath, names: tuple[str, ...] = ()) -> None:
    """Note each plain setting of `section` (or each of `names`) that the user left to its default."""
    for name in names or type(section).model_fields:
        value = getattr(section, name)
        if isinstance(value, BaseModel):
            list_defaults(reading, value, (*path, name))
        elif name not in section.model_fields_set and isinstance(value, str | int | float):
            reading.assume((*path, name), str(value).lower() if isinstance(value, bool) else str(value))


def _as_written(data: Any, path: KeyPath) -> KeyPath:
    """Where one row may stand for a list of one, the user wrote no position."""
    if not path or not isinstance(data, dict | list):
        return path
    key, *rest = path
    if isinstance(data, dict) and isinstance(key, int):
        return _as_written(data, tuple(rest))
    return (key, *_as_written(data.get(key) if isinstance(data, dict) else data[int(key)], tuple(rest)))


def _explain(details: ErrorDetails, path: KeyPath, root: type[BaseModel]) -> str:
    kind, context = details["type"], details.get("ctx", {})
    if kind == "extra_forbidden":
        return f"unknown key {quoted(path[-1])}. {suggestion(path[-1], _keys_at(root, path[:-1]))}"
    if kind == "missing":
        return "this key is required. Add it."
    if kind == "value_error":
        return str(context["error"])
    if kind == "literal_error":
        return f"{quoted(details['input'])} is not supported. Write {context['expected']}."
    if kind in _SHAPES:
        return f"{quoted(details['input'])} does not fit here. Write {_SHAPES[kind]}."
    return f"{quoted(details['input'])} does not fit here: {details['msg']}."


def _keys_at(kind: Any, path: KeyPath) -> list[str]:
    for key in path:
        kind = get_args(kind)[-1] if get_origin(kind) in (dict, list) else kind.model_fields[key].annotation
        if type(None) in get_args(kind):
            kind = get_args(kind)[0]
        if get_origin(kind) is Annotated:
            kind = get_args(kind)[0]
    return [field.alias or name for name, field in kind.model_fields.items()]
