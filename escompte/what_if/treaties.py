"""Reinsurance made, ended, or carried along by a transfer of policies. Raises `ValueError`, with the remedy."""

from collections.abc import Sequence
from dataclasses import replace

from escompte.projection.requests import FundKey
from escompte.solvency.non_life_provisions import value_line
from escompte.study.questions import names
from escompte.study.schema.group import GroupTreaty
from escompte.study.schema.solvency import Cession, Treaty
from escompte.study.schema.what_if import TREATY_TERMS, Transfer
from escompte.study.study import Study
from escompte.what_if import books
from escompte.what_if.payments import warned


def ceded_by(study: Study, name: str) -> list[Cession]:
    within = study.group.reinsurance if study.group else ()
    return [*study.entities[name].solvency.reinsurance, *(treaty for treaty in within if treaty.cedant == name)]


def ceding(study: Study, name: str, treaties: Sequence[Cession]) -> Study:
    """With these in place of all that the entity cedes."""
    if list(treaties) == ceded_by(study, name):
        return study
    if group := study.group:
        within = [each.model_copy(update={"cedant": name}) for each in treaties if isinstance(each, GroupTreaty)]
        others = [each for each in group.reinsurance if each.cedant != name]
        study = replace(study, group=replace(group, reinsurance=(*others, *within)))
    return books.with_keys(study, name, reinsurance=[each for each in treaties if isinstance(each, Treaty)])


def cede(study: Study, asked: Transfer) -> Study:
    """Sets the share of a fund or a line that a reinsurer takes. From a whole entity, ends all their treaties."""
    source, share = str(asked.from_), asked.cede or 0.0
    cedant, part = (source, None) if source in study.entities else names.fund(study, source)
    entity, reinsurer = study.entities[cedant], _reinsurer(study, cedant, asked)
    if part is None and share:
        raise ValueError(f"say what {cedant} cedes. Write `from` as entity/fund, or as entity/line.")
    if part is not None:
        names.one_of(f"fund or line of {cedant} named", part, [*entity.funds, *entity.solvency.non_life])
    treaties = ceded_by(study, cedant)
    ended = [each for each in treaties if each.reinsurer == reinsurer and part in (None, each.fund or each.line)]
    if not ended and not share:
        raise ValueError(f"{source} has no treaty with {reinsurer} to end. Check the two names.")
    made = [_made(study, cedant, part, asked, ended)] if part and share else []
    kept = [each for each in treaties if each not in ended]
    if part and sum(each.share or 0.0 for each in (*kept, *made) if (each.fund or each.line) == part) > 1 + 1e-9:
        raise ValueError(f"this cedes over 100% of {source} in all. Lower `cede`, or end another treaty first.")
    owed = sum(_provisions(study, cedant, each) for each in made) - sum(_provisions(study, cedant, e) for e in ended)
    return ceding(books.settled(study, cedant, asked.to, owed), cedant, [*kept, *made])


def following(study: Study, source: FundKey, target: FundKey, is_new: bool) -> Study:
    """Once the policies have moved. A new fund takes their quota shares along, and an old one keeps its own."""
    (seller, sold), (buyer, bought) = source, target
    before = [each for each in ceded_by(study, seller) if each.fund == sold]
    study = without_lost_funds(study, seller)
    if is_new and study.entities[buyer].margin is None:
        carried = [each.model_copy(update={"fund": bought}) for each in before if each.reinsurer != buyer]
        study = ceding(study, buyer, [*ceded_by(study, buyer), *carried])
    was, now = _in_words(before), _in_words([each for each in ceded_by(study, buyer) if each.fund == bought])
    text = f"{buyer}/{bought}: the reinsurance of the policies from {seller}/{sold} goes from {was} to {now}."
    return study if was == now else warned(study, text)


def without_lost_funds(study: Study, name: str) -> Study:
    funds = study.entities[name].funds
    return ceding(study, name, [each for each in ceded_by(study, name) if each.fund is None or each.fund in funds])


def _reinsurer(study: Study, cedant: str, asked: Transfer) -> str:
    if asked.to is None:
        if asked.reinsurer in study.entities:
            raise ValueError(f"{asked.reinsurer} is an entity of the study. Name it under `to`.")
        books.refuse_given(study, cedant)
        return str(asked.reinsurer)
    if study.group is None or names.one_of("entity", asked.to, study.entities) == cedant:
        raise ValueError("`to` is another entity of the `group`. Name one from outside under `reinsurer`.")
    books.refuse_given(study, cedant, asked.to)
    return asked.to


def _made(study: Study, cedant: str, part: str, asked: Transfer, ended: list[Cession]) -> Cession:
    """It keeps the terms of the treaty that it replaces, where it states none."""
    for name in filter(None, (cedant, asked.to)):
        if study.entities[name].margin:
            raise ValueError(f"{name} is outside Solvency II, where no quota share is valued. Remove this transfer.")
    keys = {"fund" if part in study.entities[cedant].funds else "line": part, "share": asked.cede}
    sides = {"cedant": cedant, "reinsurer": asked.to} if asked.to else {"reinsurer": asked.reinsurer}
    treaty = ended[0] if ended else (GroupTreaty if asked.to else Treaty).model_validate(keys | sides)
    return treaty.model_copy(update=keys | {key: getattr(asked, key) for key in asked.model_fields_set & TREATY_TERMS})


def _provisions(study: Study, cedant: str, treaty: Cession) -> float:
    """The cash that changes hands with a treaty. The assets of a fund stay with the cedant, as a deposit."""
    if treaty.line:
        return (treaty.share or 0.0) * value_line(study.entities[cedant].solvency.non_life[treaty.line]).book_value
    return treaty.ceded or 0.0


def _in_words(treaties: Sequence[Cession]) -> str:
    return " and ".join(sorted(f"{100 * (each.share or 0):g}% with {each.reinsurer}" for each in treaties)) or "none"
