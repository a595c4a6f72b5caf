"""The targets under `targets`: what is solved for, whose ratio counts, and where the search may go."""

from collections.abc import Mapping
from functools import reduce

from escompte.study.document import KeyPath
from escompte.study.questions import names
from escompte.study.questions.editor import Change, Editor
from escompte.study.questions.model import Target, Variant
from escompte.study.schema import what_if as keys
from escompte.study.study import Study
from escompte.study.text import quoted, suggestion

# Each risk's key, and how far a reverse stress takes it unless told otherwise.
RISKS = {
    "rates_down": ("economy.curve_shift", -0.04),
    "rates_up": ("economy.curve_shift", 0.06),
    "equity": ("economy.equity_move", -0.99),
    "property": ("economy.property_move", -0.99),
    "spreads": ("economy.spread_shift", 0.1),
    "government_spreads": ("economy.government_spread_shift", 0.1),
    "lapses_up": ("scale.lapses", 10.0),
    "lapses_down": ("scale.lapses", 0.0),
    "expenses": ("scale.expenses", 5.0),
}


def read_target(
    editor: Editor, study: Study, variants: Mapping[str, Variant], path: KeyPath, written: keys.Target
) -> Target:
    """Raises `ValueError`, or `StudyError` if the study cannot be read at an end of the range."""
    if path[-1] in variants:
        raise ValueError("a variant has this name, and the solution would take its place. Rename one of the two.")
    start = names.start(study, variants, written.variant)
    holder = names.holder(start.study, written.entity)
    between = (written.between[0], written.between[1]) if written.between else None
    at_least = {names.holder(start.study, name): ratio for name, ratio in written.at_least.items()}
    if written.solve == "capital":
        for name in filter(None, (written.entity, written.from_)):
            names.one_of("entity", name, start.study.entities)
        if written.from_ == holder:
            raise ValueError("an entity cannot fund itself. Change `from`, or leave it out.")
        return Target(written, path, start, holder, "capital", between, at_least, None)
    if written.solve == "share":
        _check_share(start, written)
        return Target(written, path, start, holder, "share", between or (0.0, 1.0), at_least, None)
    key, between = _risk(start.study, str(written.risk), between)

    def with_value(value: float) -> Study:
        changes = [Change(*change, path) for change in (*start.changes, (key, value))]
        return editor.study(changes, path)

    for end in between:
        with_value(end)
    return Target(written, path, start, holder, key, between, at_least, with_value)


def _check_share(start: Variant, written: keys.Target) -> None:
    numbers = [str(number) for number, each in enumerate(start.transfers, start=1) if each.kind == "policies"]
    if not numbers:
        raise ValueError("its variant transfers no policies. Name one that does.")
    if str(written.transfer or numbers[0]) not in numbers or (written.transfer is None and len(numbers) > 1):
        raise ValueError(f"say which transfer's share is sought. Write `transfer` as one of: {', '.join(numbers)}.")
    if not all(0 <= end <= 1 for end in written.between or ()):
        raise ValueError("a share lies from 0 to 100%. Correct `between`.")


def _risk(study: Study, risk: str, between: tuple[float, float] | None) -> tuple[str, tuple[float, float]]:
    """A named risk starts from where the study has it. Any other key needs its range."""
    if risk in RISKS:
        key, end = RISKS[risk]
        return key, between or (float(reduce(getattr, key.split("."), study)), end)  # type: ignore[arg-type]
    if "." not in risk:
        raise ValueError(f"there is no risk {quoted(risk)}. {suggestion(risk, RISKS)}")
    if between is None:
        raise ValueError(f"say how far {risk} may move. Write `between: [from, to]`.")
    return risk, between
