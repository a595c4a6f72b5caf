"""How each entity and the group stand against their requirements, and what should worry the reader."""

from collections.abc import Iterator
from dataclasses import dataclass

from escompte.figures import Figure, Valuation, figure_at
from escompte.plan.review import FAILED_MARTINGALE, MATERIAL_LEAKAGE
from escompte.reports.blocks import Tone
from escompte.reports.holders import funds_of, solvent_holders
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
    minimum_ratio: Figure = None  # to the MCR, or to a group's minimum SCR

    @property
    def tone(self) -> Tone:
        """The worse of the two."""
        tones = (tone_of(self.ratio), tone_of(self.minimum_ratio))
        return "bad" if "bad" in tones else "watch" if "watch" in tones else tones[0]


def covers(result: Valuation) -> list[Cover]:
    """The group comes first."""
    found = []
    if group := result.group:
        amounts = (group.own_funds.eligible_scr, group.scr.total)
        found.append(Cover(GROUP, "solvency2", *amounts, group.ratio, group.minimum_ratio))
    for name, entity in result.entities.items():
        if margin := entity.margin:
            held = None if margin.available is None else margin.available + (margin.gains or 0)
            found.append(Cover(name, entity.framework, held, margin.required, entity.ratio))
        else:
            amounts = (entity.own_funds.eligible_scr, entity.scr.total)
            found.append(Cover(name, entity.framework, *amounts, entity.ratio, figure_at(entity, "mcr.ratio")))
    return found


def tone_of(ratio: Figure) -> Tone:
    return "plain" if ratio is None else "bad" if ratio < 1 else "watch" if ratio < THIN_COVER else "good"


def concerns(result: Valuation, words: Words) -> list[tuple[Tone, str]]:
    """The gravest first. The calculation's own warnings are not among them."""
    found = [
        *_on_covers(result, words),
        *_on_bases(result, words),
        *_on_margins(result, words),
        *_on_contracts(result, words),
        *_on_decisions(result, words),
        *_on_tests(result, words),
    ]
    return sorted(found, key=lambda concern: concern[0] != "bad")


def _on_covers(result: Valuation, words: Words) -> Iterator[tuple[Tone, str]]:
    for cover in covers(result):
        name, tone = holder_name(cover.holder, words), tone_of(cover.ratio)
        gap = words.money(abs((cover.own_funds or 0) - (cover.requirement or 0)))
        places = {"name": name, "ratio": words.ratio(cover.ratio), "gap": gap}
        if tone_of(cover.minimum_ratio) == "bad":
            text = "{name}: the minimum requirement is not covered. Its cover is {ratio}."
            yield "bad", words.say(text, name=name, ratio=words.ratio(cover.minimum_ratio))
        elif tone_of(cover.minimum_ratio) == "watch" and tone == "good":
            text = "{name}: the minimum requirement is barely covered, at {ratio}."
            yield "watch", words.say(text, name=name, ratio=words.ratio(cover.minimum_ratio))
        if tone == "bad":
            text = "{name}: the requirement is not covered. The ratio is {ratio}, {gap} short."
            yield tone, words.say(text, **places)
        elif tone == "watch":
            yield tone, words.say("{name}: the cover is thin. The ratio is {ratio}, with {gap} to spare.", **places)
    if unknown := [holder_name(cover.holder, words) for cover in covers(result) if cover.ratio is None]:
        yield "watch", words.say("{name}: the ratio could not be computed.", name=_some(unknown, words))


def _on_bases(result: Valuation, words: Words) -> Iterator[tuple[Tone, str]]:
    """A cover that holds only on the study's own basis."""
    for holder, held in solvent_holders(result).items():
        name = holder_name(holder, words)
        falls = {
            "ratio_without_surplus_funds": words.say("without surplus funds"),
            "without_volatility_adjustment.ratio": words.say("without the volatility adjustment"),
            "regimes.revised.ratio": words.say("under the rules of 2027"),
        }
        for key, basis in falls.items():
            if tone_of(ratio := figure_at(held, key)) == "bad" and tone_of(held.ratio) != "bad":
                text = "{name}: {basis}, the ratio would fall to {ratio}."
                yield "watch", words.say(text, name=name, basis=basis, ratio=words.ratio(ratio))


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


def _on_tests(result: Valuation, words: Words) -> Iterator[tuple[Tone, str]]:
    tests = result.economy.martingale.values() if result.economy else ()
    failed = sum(abs(test.worst_deviation or 0) > FAILED_MARTINGALE for test in tests)
    failed += sum(abs(fund.leakage or 0) > MATERIAL_LEAKAGE for fund in funds_of(result).values())
    if failed:
        yield "watch", words.say("Validation tests that failed: {count}. The figures may be imprecise.", count=failed)


def _some(names: list[str], words: Words, most: int = 5) -> str:
    rest = f" {words.say('({count} more)', count=len(names) - most)}" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
