"""The first page: the ratios, and anything that should worry the reader."""

from collections.abc import Iterator

from escompte.figures import Valuation
from escompte.reports import bar_charts
from escompte.reports.bar_charts import Bar
from escompte.reports.blocks import Block, Card, Cards, Heading, Notices, Paragraph
from escompte.reports.chart import AMBER, BLUE, NAVY, RED, Chart
from escompte.reports.sections.funds import funds_of
from escompte.reports.standings import Cover, concerns, covers, shown_ratio, tone_of
from escompte.reports.summary import holder_name
from escompte.reports.table import GROUP
from escompte.reports.words import Words


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    found = covers(result)
    yield Cards([*(_card(cover, words) for cover in found), *_value_cards(result, words)])
    yield Heading(words.say("Points of attention"))
    if worries := concerns(result, words):
        yield Notices(worries)
    elif found:
        yield Notices([("good", words.say("Every capital requirement is covered."))])
    if result.given:
        text = "Figures given by the study, not computed: {count}. They are listed with the assumptions."
        yield Notices([("plain", words.say(text, count=len(result.given)))])
    if result.warnings:
        yield Paragraph(words.say("The calculation gave these warnings."))
        yield Notices([("plain", warning) for warning in result.warnings], in_english=True)
    else:
        yield Paragraph(words.say("The calculation gave no warning."))
    if len(known := [cover for cover in found if cover.ratio is not None]) > 1:
        yield _ratios(known, words)


def _card(cover: Cover, words: Words) -> Card:
    keys = ("own_funds", "scr") if cover.framework == "solvency2" else ("margin_held", "margin.required")
    amounts = (cover.own_funds, cover.requirement)
    details = [(words.label(key), words.money(amount)) for key, amount in zip(keys, amounts, strict=True)]
    name = holder_name(cover.holder, words)
    label = name if cover.framework == "solvency2" else f"{name} ({words.label(cover.framework)})"
    return Card(label, shown_ratio(cover.ratio, words), details, tone_of(cover.ratio))


def _value_cards(result: Valuation, words: Words) -> Iterator[Card]:
    for parts, keys in (
        (funds_of(result), ("best_estimate", "discretionary", "time_value")),
        (result.ifrs17, ("csm", "risk_adjustment", "loss_component")),
    ):
        if parts:
            columns = [[getattr(part, key) for part in parts.values()] for key in keys]
            main, *others = (words.money(None if None in column else sum(column)) for column in columns)
            yield Card(words.label(keys[0]), main, list(zip(map(words.label, keys[1:]), others, strict=True)))


def _ratios(found: list[Cover], words: Words) -> Chart:
    bars = []
    for cover in found:
        is_group = cover.holder == GROUP
        colour = {"bad": RED, "watch": AMBER}.get(tone_of(cover.ratio), NAVY if is_group else BLUE)
        text = shown_ratio(cover.ratio, words)
        bars.append(Bar(holder_name(cover.holder, words), 0, cover.ratio or 0, text, colour, is_group))
    caption = ("ratios", words.say("Solvency ratios"), words.say("Eligible own funds over the capital requirement"))
    return bar_charts.bars(caption, bars, mark=(1, words.percent(1)))
