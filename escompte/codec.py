"""Dataclasses, pydantic models and arrays to msgpack and back. The reader names the type; nothing is pickled."""

import hashlib
from datetime import date
from functools import cache
from typing import Any, TypeVar

import msgpack
import numpy as np
from pydantic import TypeAdapter

_ARRAY = 1
T = TypeVar("T")


def encode(value: object) -> bytes:
    return bytes(msgpack.packb(_adapter(type(value)).dump_python(value), default=_pack_other))  # type: ignore[arg-type]


def decode(kind: type[T], data: bytes) -> T:
    tree = msgpack.unpackb(data, ext_hook=_unpack_array, strict_map_key=False)
    value: T = _adapter(kind).validate_python(tree)  # type: ignore[arg-type]
    return value


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _pack_other(value: object) -> object:
    if isinstance(value, np.ndarray):
        return msgpack.ExtType(_ARRAY, msgpack.packb([value.dtype.str, value.shape, value.tobytes()]))
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"cannot encode {type(value).__name__}")


def _unpack_array(_: int, data: bytes) -> object:
    dtype, shape, content = msgpack.unpackb(data)
    return np.frombuffer(content, dtype=dtype).reshape(shape).copy()
