"""The first page: the ratios, and anything that should worry the reader."""

from collections.abc import Iterator
from dataclasses import replace

from escompte.figures import Valuation
from escompte.reports import bar_charts
from escompte.reports.bar_charts import Bar
from escompte.reports.blocks import Block, Card, Cards, Heading, Notices, Paragraph
from escompte.reports.chart import AMBER, BLUE, NAVY, RED, Chart
from escompte.reports.holders import funds_of
from escompte.reports.sections.grids import total_of
from escompte.reports.standings import Cover, concerns, covers, tone_of
from escompte.reports.summary import as_grid, bases_panel, holder_name
from escompte.reports.table import GROUP
from escompte.reports.words import Words

_MOST_WARNINGS = 5  # on the first page


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    found = covers(result)
    yield Cards([*(_card(cover, words) for cover in found), *_value_cards(result, words)])
    yield Heading(words.say("Points of attention"))
    worries = concerns(result, words)
    if found and all(cover.ratio is not None for cover in found) and all(tone != "bad" for tone, _ in worries):
        worries.append(("good", words.say("Every capital requirement is covered.")))
    if worries:
        yield Notices(worries)
    if result.given:
        text = "Figures given by the study, not computed: {count}. They are listed with the assumptions."
        yield Notices([("plain", words.say(text, count=len(result.given)))])
    yield from _first_warnings(result, words)
    if len(known := [cover for cover in found if cover.ratio is not None]) > 1:
        yield _ratios(known, words)
    if (panel := bases_panel(result, words)).rows:
        yield replace(as_grid(replace(panel, title=""), words), title=words.say("The ratios on other bases"))


def all_warnings(result: Valuation, words: Words) -> Iterator[Block]:
    """Unless the first page has them all."""
    if len(result.warnings) > _MOST_WARNINGS:
        yield Notices([("plain", warning) for warning in result.warnings], in_english=True)


def _first_warnings(result: Valuation, words: Words) -> Iterator[Block]:
    """Those on the figures come before those on the lines of a file."""
    files = tuple(result.run.inputs.files) if result.run.inputs else ()
    first = sorted(result.warnings, key=lambda warning: warning.startswith(files))[:_MOST_WARNINGS]
    if not first:
        yield Paragraph(words.say("The calculation gave no warning."))
        return
    text = "The calculation gave these warnings."
    if len(result.warnings) > len(first):
        text = "The calculation gave {count} warnings. Here are the first; “Warnings” lists them all."
    yield Paragraph(words.say(text, count=len(result.warnings)))
    yield Notices([("plain", warning) for warning in first], in_english=True)


def _card(cover: Cover, words: Words) -> Card:
    keys = ("own_funds", "scr") if cover.framework == "solvency2" else ("margin_held", "margin.required")
    amounts = (cover.own_funds, cover.requirement)
    details = [(words.label(key), words.money(amount)) for key, amount in zip(keys, amounts, strict=True)]
    if cover.minimum_ratio is not None:
        key = "minimum_ratio" if cover.holder == GROUP else "mcr.ratio"
        details.append((words.label(key), words.ratio(cover.minimum_ratio)))
    name = holder_name(cover.holder, words)
    label = name if cover.framework == "solvency2" else f"{name} ({words.label(cover.framework)})"
    return Card(label, words.ratio(cover.ratio), details, cover.tone)


def _value_cards(result: Valuation, words: Words) -> Iterator[Card]:
    issued = [group for group in result.ifrs17.values() if not group.reinsurance_held]
    for title, parts, keys in (
        ("funds_best_estimate", list(funds_of(result).values()), ("best_estimate", "discretionary", "time_value")),
        ("csm", issued, ("csm", "risk_adjustment", "loss_component")),
    ):
        if parts:
            main, *others = (words.money(total_of([getattr(part, key) for part in parts])) for key in keys)
            yield Card(words.label(title), main, list(zip(map(words.label, keys[1:]), others, strict=True)))


def _ratios(found: list[Cover], words: Words) -> Chart:
    bars = []
    for cover in found:
        is_group = cover.holder == GROUP
        colour = {"bad": RED, "watch": AMBER}.get(tone_of(cover.ratio), NAVY if is_group else BLUE)
        text = words.ratio(cover.ratio)
        bars.append(Bar(holder_name(cover.holder, words), 0, cover.ratio or 0, text, colour, is_group))
    caption = ("ratios", words.say("Solvency ratios"), words.say("Eligible own funds over the capital requirement"))
    return bar_charts.bars(caption, bars, mark=(1, words.percent(1)))
