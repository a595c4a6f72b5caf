"""The variants under `what_if`, with grids and ready-made sets spread out."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from escompte.errors import Fault, StudyError
from escompte.study.document import Document, KeyPath
from escompte.study.questions.editor import Change, Editor
from escompte.study.questions.model import Variant
from escompte.study.questions.ready_made import SETS, Member
from escompte.study.schema import what_if as keys
from escompte.study.study import Study

MOST_VARIANTS = 200  # each step of a variant's transfers counts as one
_LONGEST_VALUE = 40


def read_variants(editor: Editor, document: Document, written: Mapping[str, keys.Variant]) -> dict[str, Variant]:
    """Raises `StudyError` with the faults of them all."""
    variants: dict[str, Variant] = {}
    faults: list[Fault] = []
    for name, asked in written.items():
        path = ("what_if", name)
        try:
            room = MOST_VARIANTS - sum(variant.valuations for variant in variants.values())
            for key, variant in _spread(editor, document, path, asked, room):
                if key in variants or (key != name and key in written):
                    faults.append(document.fault(path, f"two variants are named {key}. Rename one."))
                variants[key] = variant
        except StudyError as error:
            faults += error.faults
    if faults:
        raise StudyError(faults)
    return variants


def _spread(
    editor: Editor, document: Document, path: KeyPath, asked: keys.Variant, room: int
) -> Iterator[tuple[str, Variant]]:
    def refuse_beyond(count: int) -> None:
        if count > room:
            total = MOST_VARIANTS - room + count
            message = f"this brings the study to {total:,} variants, and the limit is {MOST_VARIANTS}. Ask for fewer."
            raise StudyError([document.fault((*path, "grid") if asked.grid else path, message)])

    def variant(changes: list[Change], label: str) -> Variant:
        pairs = tuple((change.key, change.value) for change in changes)
        return Variant(editor.study(changes, path), path, pairs, tuple(asked.transfers), label, str(path[-1]))

    cells = math.prod(map(len, asked.grid.values()))
    refuse_beyond(cells)
    fixed = [Change(key, value, (*path, "set", key)) for key, value in asked.set.items()]
    for number, values in enumerate(product(*asked.grid.values()), start=1):
        swept = [Change(key, value, (*path, "grid", key)) for key, value in zip(asked.grid, values, strict=True)]
        name = f"{path[-1]}/{number}" if asked.grid else str(path[-1])
        whole = variant([*fixed, *swept], _in_words(swept or fixed, len(asked.transfers) * (not swept)))
        if not asked.ready_made:
            whole = replace(whole, one_of_a_set=bool(swept))
            refuse_beyond(whole.valuations)
            yield name, whole
            continue
        members = _members(document, path, asked.ready_made, whole.study)
        refuse_beyond(cells * len(members))
        for member in members:
            made = [Change(key, value, (*path, "ready_made")) for key, value in member.changes.items()]
            label = f"{member.label}, {whole.label}" if swept else member.label
            try:
                found = variant([*fixed, *swept, *made], label)
            except StudyError as error:
                if not member.may_lack_data:
                    raise
                editor.warn(path, f"{member.name} is left out, for {error.faults[0].message}")
                continue
            yield f"{name}/{member.name}", replace(found, risk=member.risk, one_of_a_set=True)


def _members(document: Document, path: KeyPath, name: str, study: Study) -> list[Member]:
    if members := list(SETS[name](study)):
        return members
    raise StudyError([document.fault((*path, "ready_made"), "this study has nothing that the set varies. Remove it.")])


def _in_words(changes: list[Change], transfers: int) -> str:
    def shown(value: object) -> str:
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
        return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."

    parts = [f"{change.key} = {shown(change.value)}" for change in changes]
    parts += [f"{transfers} transfer{'s' * (transfers > 1)}"] if transfers else []
    return ", ".join(parts) or "no change"
