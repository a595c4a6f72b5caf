"""What the parts of the result share."""

from typing import Any, get_args

from pydantic import BaseModel, ConfigDict

Figure = float | None


class Figures(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def figure_keys(model: type[BaseModel]) -> list[str]:
    """The dotted key of every single figure under `model`, its optional parts included."""
    keys = []
    for name, field in model.model_fields.items():
        kind = field.annotation
        part = get_args(kind)[0] if type(None) in get_args(kind) else kind
        if isinstance(part, type) and issubclass(part, BaseModel):
            keys += [f"{name}.{key}" for key in figure_keys(part)]
        elif kind in (float, Figure):
            keys.append(name)
    return keys


def figure_at(tree: BaseModel | None, key: str) -> Figure:
    """Null if a part on the way is."""
    node: Any = tree
    for name in key.split("."):
        node = None if node is None else getattr(node, name)
    return node
