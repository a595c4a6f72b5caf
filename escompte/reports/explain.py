"""A figure as a tree of the formulas that its calculation recorded."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import Any

from escompte.errors import UsageError, printable
from escompte.figures import Figure, Valuation
from escompte.figures.workings import Operand, Working
from escompte.study.text import listed, nearest, quoted

# With no depth asked for, the tree goes as deep as fits in this.
_MOST_LINES = 150
_WIDTH = 116
_ASCII = str.maketrans({"−": "-", "×": "*"})
_NO_FORMULA = "no formula: it is read off the study or a run"
_SECTIONS = {"entities", "group", "ifrs17", "ifrs17_totals"}


def explain(result: Valuation, key: str, depth: int | None = None) -> str:
    """`key` may leave out its start, if that names one figure. `depth` counts levels, and 0 is all of them."""
    for name, variant in result.what_if.items():
        if key.startswith(f"what_if.{name}."):
            if not variant.workings:
                remedy = "Write it as a variant of its own."
                raise UsageError(printable(f"{quoted(name)} is one of a grid or a set, and has no workings. {remedy}"))
            return explain(variant, key.removeprefix(f"what_if.{name}."), depth)
    values = dict(_figures(result.model_dump(include=_SECTIONS))) | {k: w.value for k, w in result.workings.items()}
    starts = [f"{part}.{name}." for part in ("entities", "ifrs17") for name in getattr(result, part)]
    key = _resolved(key, values, [*starts, "entities.", "group.", "ifrs17."])
    top = Operand(name=key, value=values[key], key=key)
    tree = _Tree(result.workings, top, depth or (1 if depth is None else len(values)))
    for levels in count(2) if depth is None else ():
        deeper = _Tree(result.workings, top, levels)
        if not tree.is_cut or len(deeper.lines) > _MOST_LINES:
            break
        tree = deeper
    if tree.is_cut:
        tree.lines += ["", "A figure marked ... has a formula too. Ask for its key, or for --depth 0, the whole tree."]
    return "\n".join(map(printable, tree.lines))


class _Tree:
    """A figure is opened the first time that it appears. One that is zero is opened only at the top."""

    def __init__(self, workings: Mapping[str, Working], top: Operand, depth: int) -> None:
        self.lines: list[str] = []
        self.is_cut = False
        self._workings, self._opened = workings, set[str]()
        self._add(top, "", "", depth)

    def _add(self, operand: Operand, branch: str, indent: str, depth: int) -> None:
        head, working = f"{branch}{operand.name} = {_number(operand.value)}", self._workings.get(operand.key)
        if working is None:
            source = operand.source or (_NO_FORMULA if operand.value or not branch else "")
            self.lines.append(f"{head}  ({source})" if source else head)
        elif operand.key in self._opened:
            self.lines.append(f"{head}  (above)")
        elif branch and operand.value == 0 and not any(part.value for part in working.inputs):
            self.lines.append(head)
        elif depth == 0:
            self.is_cut = True
            self.lines.append(f"{head}  ... {operand.key}")
        else:
            self._opened.add(operand.key)
            self.lines.append(f"{head}  ({working.article})" if working.article else head)
            self._open(working, indent, depth)

    def _open(self, working: Working, indent: str, depth: int) -> None:
        margin = indent + ("| " if working.inputs else "  ")
        formula = f"= {working.formula}".translate(_ASCII)
        lines = textwrap.wrap(formula, max(_WIDTH - len(margin), 60), subsequent_indent="  ", break_long_words=False)
        self.lines += [margin + line for line in lines]
        for place, part in enumerate(working.inputs, start=1):
            is_last = place == len(working.inputs)
            self._add(part, indent + ("`- " if is_last else "|- "), indent + ("   " if is_last else "|  "), depth - 1)


def _number(value: Figure) -> str:
    if value is None:
        return "null"
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value + 0.0:,.6g}"


def _figures(tree: Any, key: str = "") -> Iterator[tuple[str, Figure]]:
    if isinstance(tree, dict):
        for name, branch in tree.items():
            yield from _figures(branch, f"{key}.{name}" if key else name)
    elif tree is None or isinstance(tree, float):
        yield key, tree


def _resolved(key: str, known: Mapping[str, Figure], starts: Sequence[str]) -> str:
    """The whole key. A branch stands for its `total`."""
    for ending in (key, f"{key}.total"):
        if ending in known:
            return ending
        found = [start + ending for start in starts if start + ending in known]
        if len(found) == 1:
            return found[0]
        if found:
            raise UsageError(printable(f"{quoted(key)} could be {listed(found, 12)}. Give the whole key."))
    parts = dict.fromkeys(whole.removeprefix(f"{key}.").split(".")[0] for whole in known if whole.startswith(f"{key}."))
    if parts:
        raise UsageError(printable(f"{quoted(key)} holds several figures. Add one of: {', '.join(parts)}."))
    close = nearest(key, known)
    remedy = f"Did you mean {close!r}?" if close else "Use a key of result.json, such as entities.NAME.scr.total."
    raise UsageError(printable(f"The result has no figure {quoted(key)}. {remedy}"))
