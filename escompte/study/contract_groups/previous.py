"""Last year's stored result, as the opening of this year's roll-forward."""

import json
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from pydantic import ValidationError

from escompte.economy.curves import LONGEST
from escompte.study.contract_groups.model import ContractGroup, Opening
from escompte.study.reading import Reading
from escompte.study.schema import StudyFile
from escompte.study.text import quoted

PATH = ("ifrs17_previous",)
_FORMAT = 1


def open_groups(reading: Reading, settings: StudyFile, groups: dict[str, ContractGroup]) -> dict[str, ContractGroup]:
    """The same groups, each with its opening balances."""
    is_whole = not reading.faults  # or some groups may be missing for another reason
    openings = _read_openings(reading, settings)
    if openings is None:
        return groups
    for name, opening in openings.items():
        if is_whole and name not in groups and (opening.has_contracts or opening.acquisition.prepaid):
            reading.refuse(
                PATH,
                f"it has the group {quoted(name)}, and this study has not. Give its policies that label, or if none "
                "is left, name it under `ifrs17` with `ended: true` and its `actual`.",
            )
    return {name: _opened(reading, group, openings.get(name)) for name, group in groups.items()}


def _opened(reading: Reading, group: ContractGroup, opening: Opening | None) -> ContractGroup:
    path, settings, elapsed = ("ifrs17", group.name), group.settings, group.elapsed
    if opening is None:
        begins = settings.new_business or settings.cohort in (group.year, group.year + 1)
        if not begins and not settings.acquisition.prepaid:
            reading.refuse(
                path,
                f"the previous result has no group {quoted(group.name)}. Use last year's name, or if the group is "
                f"new, write `cohort: {group.year}` or its `new_business`.",
            )
            return group
    elif (opening.model, opening.reinsurance_held) != (group.model, group.is_held):
        was = f"{opening.model}{' with `reinsurance`' * opening.reinsurance_held}"
        reading.refuse((*path, "model"), f"the previous result measures this group by {was}. Keep its model.")
    if elapsed is None:
        reading.refuse((*path, "actual"), "a roll-forward needs the year's cash flows. Add them, or `actual: {}`.")
        return group
    if opening and opening.has_contracts:
        if group.locked_in is not None:
            reading.warn((*path, "locked_in_rate"), "it is ignored: the previous result holds the locked-in curve.")
        known = {"cohort": opening.cohort or settings.cohort, "profitability": opening.profitability}
        settings = settings.model_copy(update=known)
    elif group.locked_in is None and group.model == "gmm":
        reading.assume((*path, "locked_in_rate"), "the closing curve")
    return replace(group, settings=settings, elapsed=replace(elapsed, opening=opening))


def _read_openings(reading: Reading, settings: StudyFile) -> dict[str, Opening] | None:
    file = settings.ifrs17_previous or ""
    try:
        stored = json.loads(reading.source.read(file))
        problem = _mismatch(stored, settings)
    except OSError as error:
        problem = f"cannot be read: {error.strerror}. Run last year's study with --out, and name its result.json."
    except (ValueError, RecursionError):
        problem = "is not JSON. Name the result.json that `escompte run --out` wrote."
    if problem:
        reading.refuse(PATH, f"{quoted(file)} {problem}")
        return None
    openings = {name: _opening(reading, name, figures) for name, figures in stored["ifrs17"].items()}
    sound = {name: opening for name, opening in openings.items() if opening}
    return sound if len(sound) == len(openings) else None


def _mismatch(stored: Any, settings: StudyFile) -> str | None:
    if not isinstance(stored, dict) or not isinstance(stored.get("ifrs17"), dict):
        return "is not a result of Escompte. Name the result.json that `escompte run --out` wrote."
    if stored.get("format") != _FORMAT:
        return f"has the format {quoted(stored.get('format'))}, not {_FORMAT}. Run last year's study again."
    wanted = _year_before(settings.valuation_date).isoformat()
    if stored.get("valuation_date") != wanted:
        return f"is the result at {quoted(stored.get('valuation_date'))}. Name the closing of {wanted}."
    if stored.get("unit") != settings.unit:
        return f"has the unit {quoted(stored.get('unit'))}, and this study {settings.unit}. Use the same in both."
    return None


def _year_before(day: date) -> date:
    """The end of February stays the end of February."""
    after = day + timedelta(days=1)
    return after.replace(year=after.year - 1, day=min(after.day, 28 if after.month == 2 else 31)) - timedelta(days=1)


def _opening(reading: Reading, name: str, figures: object) -> Opening | None:
    try:
        opening = Opening.model_validate(figures)
    except ValidationError as error:
        missing = ".".join(map(str, error.errors()[0]["loc"])) or "figures"
    else:
        curves = [opening.curves.current, opening.curves.locked_in, *opening.curves.by_claim_year.values()]
        if any(len(curve) != LONGEST or min(curve) <= -1 for curve in curves):
            missing = "curves"
        elif None in (*dict(opening.incurred_claims).values(), *dict(opening.acquisition).values()):
            missing = "balances"
        elif not all(dict(opening.projection).values()):
            missing = "projection"
        else:
            return opening
    reading.refuse(
        PATH,
        f"its group {quoted(name)} has no usable {missing}. Run last year's study again, with its shocks, and with "
        "policies or cash flows for this group.",
    )
    return None
