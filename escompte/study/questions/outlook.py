"""The keys under `outlook`: the paths, the new business, and whose dividends and appetite they are."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate

from escompte.economy.smith_wilson import ExtrapolationError
from escompte.study import schema
from escompte.study.decrements import DecrementReader
from escompte.study.document import KeyPath
from escompte.study.model import Fund
from escompte.study.moves import scaled
from escompte.study.policies import policies_of
from escompte.study.policy_table import read_policy_table
from escompte.study.questions import names
from escompte.study.questions.editor import Change, Editor
from escompte.study.questions.model import CENTRAL, Closing, NewBusiness, Outlook, Variant
from escompte.study.questions.rolling import closings
from escompte.study.reading import Reading
from escompte.study.schema import what_if as keys
from escompte.study.study import Study

PATH = ("outlook",)
MOST_PATHS = 20


def read_outlook(
    editor: Editor, first: Reading, study: Study, variants: Mapping[str, Variant], written: keys.Outlook
) -> Outlook:
    """Raises `ValueError`, or `StudyError` for the faults of a table."""
    start = names.start(study, variants, written.variant)
    _check(start.study, written)
    edited = editor.reading([Change(*change, PATH) for change in start.changes])
    settings = schema.StudyFile.model_validate(edited.document.data)
    data = edited.document.data | {"outlook": first.document.data["outlook"]}
    reading = replace(first, document=replace(edited.document, data=data))
    paths = {name: _by_year(name, events, written.years) for name, events in {CENTRAL: [], **written.paths}.items()}
    ends = {name: _closings(start.study, written, name, events) for name, events in paths.items()}
    sales = [
        _read_new_business(reading, settings, start, (*PATH, "new_business", index), each)
        for index, each in enumerate(written.new_business)
    ]
    reading.stop_if_faulty()
    appetite = {names.holder(start.study, name): ratio for name, ratio in written.appetite.items()}
    return Outlook(written, start, appetite, tuple(filter(None, sales)), paths, ends)


def _check(study: Study, written: keys.Outlook) -> None:
    if study.curves is None:
        raise ValueError("the outlook needs a curve. Write economy.curve.")
    if written.years >= study.horizon:
        raise ValueError(f"it goes as far as the horizon of {study.horizon} years. Lengthen `horizon`.")
    if CENTRAL in written.paths:
        raise ValueError(f"`{CENTRAL}` is the path on which nothing befalls. Give yours another name.")
    if len(written.paths) > MOST_PATHS:
        raise ValueError(f"it has {len(written.paths)} paths, and the limit is {MOST_PATHS}. Ask for fewer.")
    for name in written.dividends:
        names.one_of("entity", name, study.entities)
    lines = [(name, line) for name, entity in study.entities.items() for line in entity.solvency.non_life]
    for name in written.non_life:
        names.one_of("non-life entity or line", name, [*dict(lines), *map("/".join, lines)])
    for name in (name for name, entity in study.entities.items() if entity.given_by_fund):
        raise ValueError(f"the funds of {name} have given figures, which cannot be aged. Remove them.")


def _closings(study: Study, written: keys.Outlook, name: str, events: tuple[keys.Event, ...]) -> tuple[Closing, ...]:
    try:
        return tuple(closings(study, accumulate(event.curve_shift for event in events), written.curve == "forward"))
    except ExtrapolationError as error:
        raise ValueError(f"on the path {name}, {error}. Check its shifts.") from None


def _by_year(name: str, events: list[keys.Event], years: int) -> tuple[keys.Event, ...]:
    by_year = {event.year: event for event in events}
    if len(by_year) < len(events):
        raise ValueError(f"the path {name} has two rows for one year. Merge them.")
    if max(by_year, default=0) > years:
        raise ValueError(f"the path {name} goes to year {max(by_year)}, and the outlook to {years}. Raise `years`.")
    return tuple(by_year.get(year, keys.Event(year=year)) for year in range(1, years + 1))


def _read_new_business(
    reading: Reading, settings: schema.StudyFile, start: Variant, path: KeyPath, written: keys.NewBusiness
) -> NewBusiness | None:
    """New policies take the fund's tables. A fund that a transfer opens has those of the fund that it came from."""
    study = start.study
    try:
        entity, name = origin = names.fund(study, written.fund)
        for transfer in reversed(start.transfers):
            if origin[1] not in study.entities[origin[0]].funds and transfer.to == "/".join(origin):
                origin = names.fund(study, str(transfer.from_))
        model = study.entities[origin[0]].funds[names.one_of("fund", origin[1], study.entities[origin[0]].funds)]
    except ValueError as error:
        reading.refuse((*path, "fund"), str(error))
        return None
    section = settings.entities[origin[0]].funds[origin[1]]
    tables = DecrementReader(reading, ("entities", origin[0], "funds", origin[1]), section)
    table = read_policy_table(reading, (*path, "policies"))
    decrements = tables.decrements(table, settings) if table else None
    if table is None or decrements is None or not table.sound:
        return None
    sold: Fund = replace(
        model, policies=policies_of(table, model.rules, study.economy.inflation), decrements=decrements, assets=None
    )
    return NewBusiness(written, entity, name, scaled(sold, study.scale))
