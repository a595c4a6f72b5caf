"""How each entity and the group stand against their requirements, and what should worry the reader."""

from collections.abc import Iterator
from dataclasses import dataclass

from escompte.figures import Figure, Valuation
from escompte.reports.blocks import Tone
from escompte.reports.summary import holder_name, path_name, variant_name
from escompte.reports.table import GROUP
from escompte.reports.words import Words

# No rule sets this: it is the ratio below which the report calls the cover thin.
THIN_COVER = 1.3


@dataclass(frozen=True)
class Cover:
    """Eligible own funds against the SCR, or the available margin and its gains against the required one."""

    holder: str
    framework: str
    own_funds: Figure
    requirement: Figure
    ratio: Figure


def covers(result: Valuation) -> list[Cover]:
    """The group comes first."""
    group = result.group
    found = [Cover(GROUP, "solvency2", group.own_funds.eligible_scr, group.scr.total, group.ratio)] if group else []
    for name, entity in result.entities.items():
        amounts = (entity.own_funds.eligible_scr, entity.scr.total)
        if margin := entity.margin:
            amounts = (None if margin.available is None else margin.available + (margin.gains or 0), margin.required)
        found.append(Cover(name, entity.framework, *amounts, entity.ratio))
    return found


def tone_of(ratio: Figure) -> Tone:
    return "plain" if ratio is None else "bad" if ratio < 1 else "watch" if ratio < THIN_COVER else "good"


def shown_ratio(ratio: Figure, words: Words) -> str:
    """A ratio just short of 100% is never rounded up to it."""
    if ratio is not None and 0.995 <= ratio < 1:
        return words.percent(min(ratio, 0.999), 1)
    return words.percent(ratio)


def concerns(result: Valuation, words: Words) -> list[tuple[Tone, str]]:
    """The gravest first. The calculation's own warnings are not among them."""
    found = [
        *_on_covers(result, words),
        *_on_margins(result, words),
        *_on_contracts(result, words),
        *_on_decisions(result, words),
    ]
    return sorted(found, key=lambda concern: concern[0] != "bad")


def _on_covers(result: Valuation, words: Words) -> Iterator[tuple[Tone, str]]:
    for cover in covers(result):
        name, tone = holder_name(cover.holder, words), tone_of(cover.ratio)
        gap = words.money(abs((cover.own_funds or 0) - (cover.requirement or 0)))
        places = {"name": name, "ratio": shown_ratio(cover.ratio, words), "gap": gap}
        if cover.ratio is None:
            yield "watch", words.say("{name}: the ratio could not be computed.", name=name)
        elif tone == "bad":
            yield (
                tone,
                words.say("{name}: the requirement is not covered. The ratio is {ratio}, {gap} short.", **places),
            )
        elif tone == "watch":
            yield tone, words.say("{name}: the cover is thin. The ratio is {ratio}, with {gap} to spare.", **places)


def _on_margins(result: Valuation, words: Words) -> Iterator[tuple[Tone, str]]:
    held = {cover.holder: cover.own_funds for cover in covers(result)}
    for name, margin in ((name, entity.margin) for name, entity in result.entities.items() if entity.margin):
        if (funds := held[name]) is not None and funds < (margin.guarantee_fund or 0):
            text = "{name}: the margin is below the guarantee fund of {amount}."
            yield "bad", words.say(text, name=name, amount=words.money(margin.guarantee_fund))
        needed = {case: max(years.capital_needed) for case, years in margin.stress_tests or ()}
        if failed := [words.label(f"stress_tests.{case}").lower() for case, amount in needed.items() if amount > 0]:
            text = "{name}: the margin falls short within ten years, by up to {amount}, in these tests: {names}."
            yield "watch", words.say(text, name=name, amount=words.money(max(needed.values())), names=", ".join(failed))


def _on_contracts(result: Valuation, words: Words) -> Iterator[tuple[Tone, str]]:
    if onerous := {name: group.loss_component for name, group in result.ifrs17.items() if group.loss_component}:
        text = "IFRS 17: onerous contracts carry a loss of {loss} ({names})."
        yield "watch", words.say(text, loss=words.money(sum(onerous.values())), names=_some(list(onerous), words))


def _on_decisions(result: Valuation, words: Words) -> Iterator[tuple[Tone, str]]:
    if not result.decisions:
        return
    for holder in (cover.holder for cover in covers(result) if tone_of(cover.ratio) != "bad"):
        variants = result.decisions.variants.items()
        standings = {variant_name(name, variant, words): variant.holders.get(holder) for name, variant in variants}
        if names := [name for name, standing in standings.items() if standing and tone_of(standing.ratio) == "bad"]:
            text = "{name}: the requirement would not be covered in these variants: {names}."
            yield "watch", words.say(text, name=holder_name(holder, words), names=_some(names, words))
    for path, years in (result.decisions.outlook.paths if result.decisions.outlook else {}).items():
        firsts = {holder: year.date.year for year in reversed(years) for holder in year.breaches}
        if firsts:
            names = [f"{holder_name(holder, words)} ({year})" for holder, year in sorted(firsts.items())]
            text = "Outlook, path “{path}”: the ratio falls below the risk appetite for {names}."
            yield "watch", words.say(text, path=path_name(path, words), names=_some(names, words))


def _some(names: list[str], words: Words, most: int = 5) -> str:
    rest = f" {words.say('({count} more)', count=len(names) - most)}" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
