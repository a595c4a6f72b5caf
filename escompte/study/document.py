"""The study file as plain data that remembers its lines."""

import json
import re
from dataclasses import dataclass
from typing import Any

import msgpack
import yaml

from escompte.errors import Fault, StudyError
from escompte.study import study_sheet, text
from escompte.study.source import Source
from escompte.study.workbook_file import is_workbook, open_workbook

KeyPath = tuple[str | int, ...]

MOST_VALUES = 5_000_000
MOST_ALIASED_VALUES = 1_000_000
DEEPEST = 32
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,30})")
_DECIMAL = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass(frozen=True)
class Document:
    file: str
    data: dict[str, Any]
    lines: dict[KeyPath, int]

    def at(self, path: KeyPath) -> Any:
        value: Any = self.data
        for key in path:
            value = value[key]
        return value

    def line(self, path: KeyPath) -> int | None:
        """The line of `path`, or of the nearest key above it that is written."""
        return next((self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines), None)

    def fault(self, path: KeyPath, message: str) -> Fault:
        return Fault(self.file, self.line(path), dotted(path) or None, message)


def dotted(path: KeyPath) -> str:
    """Rows of a list count from 1."""
    return "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in path).removeprefix(".")


def read(source: Source) -> Document:
    """The study file, or the sheet of keys of a study that is a workbook."""
    try:
        content = source.read(source.main)
    except OSError as error:
        raise _refusal(source.main, None, f"{error.strerror}. Zip the study again.") from None
    if not is_workbook(content):
        return parse(source.main, content)
    lines: dict[KeyPath, int] = {}
    try:
        workbook = open_workbook(source, source.main, content)
        label, data = study_sheet.read_keys(workbook, lines, _YamlReader(source.main, {}).read)
        _limit_depth(data)
    except RecursionError:
        raise _too_deep(source.main) from None
    return Document(label, data, lines)


def parse(file: str, content: bytes) -> Document:
    lines: dict[KeyPath, int] = {}
    try:
        if file.lower().endswith(".msgpack"):
            data = _parse_msgpack(file, content)
        elif file.lower().endswith(".json"):
            data = _parse_json(file, text.decode(file, content)[0])
        else:
            data = _YamlReader(file, lines).read(text.decode(file, content)[0])
        _limit_depth(data)
    except RecursionError:
        raise _too_deep(file) from None
    if not isinstance(data, dict):
        raise _refusal(file, None, "this is not a study. A study is a mapping of keys, starting with `format: 1`.")
    return Document(file, data, lines)


def _limit_depth(data: Any) -> None:
    level = [data]
    for _ in range(DEEPEST + 1):
        branches = (
            tree.values() if isinstance(tree, dict) else tree for tree in level if isinstance(tree, dict | list)
        )
        level = [value for branch in branches for value in branch if isinstance(value, dict | list)]
    if level:
        raise RecursionError


def _parse_json(file: str, content: str) -> Any:
    try:
        data = json.loads(content, object_pairs_hook=lambda pairs: _mapping(file, pairs))
        json.dumps(data, ensure_ascii=False).encode()  # JSON can spell half a character, which nothing can print.
    except json.JSONDecodeError as error:
        raise _refusal(file, error.lineno, f"this is not valid JSON: {error.msg}. Correct it.") from None
    except ValueError:
        raise _refusal(file, None, "it holds an impossible character or an endless number. Remove it.") from None
    return data


def _parse_msgpack(file: str, content: bytes) -> Any:
    try:
        return msgpack.unpackb(content, strict_map_key=False, object_pairs_hook=lambda pairs: _mapping(file, pairs))
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException):
        raise _refusal(file, None, "this is not valid msgpack. Send the study as one msgpack map.") from None


def _mapping(file: str, pairs: Any) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if str(key) in mapping:
            raise _refusal(file, None, f"the key {text.quoted(key)} is written twice in one mapping. Keep one.")
        mapping[str(key)] = value
    return mapping


class _YamlReader:
    """Reads scalars as YAML 1.2 does. PyYAML's own rules would make `no` false and `010` eight."""

    def __init__(self, file: str, lines: dict[KeyPath, int]) -> None:
        self._file = file
        self._lines = lines

    def read(self, content: str) -> Any:
        try:
            self._limit_size(content)
            root = yaml.compose(content, Loader=_LOADER)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            problem = getattr(error, "problem", None) or "it holds a character that YAML forbids"
            remedy = "Check the indentation, brackets and quotes here and on the line before."
            raise _refusal(self._file, mark and mark.line + 1, f"this is not valid YAML: {problem}. {remedy}") from None
        return root and self._value(root, ())

    def _limit_size(self, content: str) -> None:
        """Before anything is built: the C composer recurses without a limit, and aliases multiply."""
        opened: list[tuple[str | None, int]] = []  # each collection's anchor, and the values before it
        sizes: dict[str | None, int] = {}
        values = aliased = 0
        for event in yaml.parse(content, Loader=_LOADER):
            if isinstance(event, yaml.AliasEvent):
                size = sizes.get(event.anchor, 1)
                values, aliased = values + size, aliased + size
            elif isinstance(event, yaml.ScalarEvent):
                values += 1
            elif isinstance(event, yaml.CollectionStartEvent):
                opened.append((event.anchor, values))
                values += 1
            elif isinstance(event, yaml.CollectionEndEvent):
                anchor, before = opened.pop()
                sizes[anchor] = values - before
            if len(opened) > DEEPEST:
                raise RecursionError
            if aliased > MOST_ALIASED_VALUES:
                message = f"its aliases repeat more values than the limit of {MOST_ALIASED_VALUES:,}. Use CSV files."
                raise _refusal(self._file, event.start_mark.line + 1 if event.start_mark else None, message)
            if values > MOST_VALUES:
                message = f"it holds more values than the limit of {MOST_VALUES:,}. Move tables to CSV files."
                raise _refusal(self._file, None, message)

    def _value(self, node: yaml.Node, path: KeyPath) -> Any:
        if len(path) > DEEPEST:
            raise RecursionError
        if isinstance(node, yaml.MappingNode):
            pairs = self._pairs(node, path)
            self._lines.update({(*path, name): line for name, (line, _) in pairs.items()})
            return {name: self._value(value, (*path, name)) for name, (_, value) in pairs.items()}
        if isinstance(node, yaml.SequenceNode):
            self._lines.update({(*path, i): item.start_mark.line + 1 for i, item in enumerate(node.value)})
            return [self._value(item, (*path, i)) for i, item in enumerate(node.value)]
        return node.value if getattr(node, "style", None) else _scalar(node.value)

    def _pairs(self, node: yaml.MappingNode, path: KeyPath) -> dict[str, tuple[int, yaml.Node]]:
        """Each key's line and value, with those merged in by `<<`."""
        own: dict[str, tuple[int, yaml.Node]] = {}
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise _refusal(self._file, line, "a key must be a word. Check the brackets and indentation.")
            if key.value in own:
                message = f"this key is already on line {own[key.value][0]}. Keep one of the two."
                raise StudyError([Fault(self._file, line, dotted((*path, key.value)), message)])
            own[key.value] = (line, value)
        if "<<" not in own:
            return own
        line, merged = own.pop("<<")
        if not isinstance(merged, yaml.MappingNode):
            raise _refusal(self._file, line, "`<<` takes one mapping. Write `<<: *name`.")
        return self._pairs(merged, path) | own


def _scalar(word: str) -> Any:
    if word.lower() in _WORDS:
        return _WORDS[word.lower()]
    if _INTEGER.fullmatch(word):
        return int(word)
    return float(word) if _DECIMAL.fullmatch(word) else word


def _too_deep(file: str) -> StudyError:
    return _refusal(file, None, f"it is nested too deeply: the limit is {DEEPEST} levels. Flatten it.")


def _refusal(file: str, line: int | None, message: str) -> StudyError:
    return StudyError([Fault(file, line, None, message)])
