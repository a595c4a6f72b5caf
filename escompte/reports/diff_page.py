"""A difference between two results, for people to read."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from escompte.figures import Figure, Valuation
from escompte.reports import bar_charts
from escompte.reports.bar_charts import Step
from escompte.reports.blocks import Block, Grid, Heading, Notices, Page, Paragraph, Row, Section
from escompte.reports.diff import Difference, FigureChange, InputChange, compare
from escompte.reports.sections.grids import in_units
from escompte.reports.words import MISSING, Words

MOST_ROWS = 45  # in each table of the HTML page
_CHARTED = 12


def diff_page(before: Valuation, after: Valuation, language: str, most_rows: int | None) -> Page:
    found = compare(before, after)
    words = Words.sized(language, found.unit, [10 * change.size for change in found.amounts + found.by_year])
    sections = {
        "inputs": (words.say("Inputs"), list(_inputs(found, words, most_rows))),
        "figures": (words.say("Figures"), list(_figures(found, words, most_rows))),
        "warnings": (words.say("Warnings"), list(_warnings(found, words))),
    }
    first, second = (f"{result.name}, {words.date(result.valuation_date)}" for result in (before, after))
    return Page(
        language,
        words.say("Comparison"),
        after.name,
        words.say("A: {first}. B: {second}.", first=first, second=second),
        [Section(name, title, blocks) for name, (title, blocks) in sections.items() if blocks],
        words.say("Changes are B less A. Of a list by year, only the year that changed the most is shown."),
    )


def _inputs(found: Difference, words: Words, most_rows: int | None) -> Iterator[Block]:
    kinds: dict[str, list[InputChange]] = {
        words.say("Run"): found.facts,
        words.say("Setting"): found.settings,
        words.say("File"): found.files,
    }
    if not found.inputs_are_known:
        yield Paragraph(words.say("One result was stored without its settings and files, so these are not compared."))
    elif not any(kinds.values()):
        yield Paragraph(words.say("The inputs are the same."))
    for title, changes in kinds.items():
        rows = [Row([change.key, change.before or MISSING, change.after or MISSING]) for change in changes]
        if rows:
            yield Grid("", "", [title, "A", "B"], _cut(rows, most_rows, words), texts=3)


def _figures(found: Difference, words: Words, most_rows: int | None) -> Iterator[Block]:
    if most_rows is not None:
        found = replace(found, ratios=_without_echoes(found.ratios), amounts=_without_echoes(found.amounts))
    kinds = {
        words.say("Ratios"): (found.ratios, ""),
        words.say("Amounts"): (found.amounts, in_units(words)),
        words.say("Amounts by year"): (found.by_year, in_units(words)),
        words.say("Rates, counts and tests"): (found.others, ""),
    }
    if not any(changes for changes, _ in kinds.values()):
        yield Paragraph(words.say("The figures are the same."))
    for title, (changes, note) in kinds.items():
        if changes:
            is_detail = changes is found.by_year or changes is found.others
            most = most_rows and (max(most_rows // 3, 1) if is_detail else most_rows)
            header = ["", "A", "B", words.say("Change"), words.say("Relative")]
            yield Grid(title, note, header, _cut([_row(change, words) for change in changes], most, words))
        if changes is found.ratios and len(moved := [change for change in changes if change.change]) > 1:
            steps = [[Step(c.key.removeprefix("entities."), c.change or 0, words.points(c.change))] for c in moved]
            yield bar_charts.tornado(("ratios", words.say("Change in the ratios"), ""), steps, _CHARTED)


def _without_echoes(changes: list[FigureChange]) -> list[FigureChange]:
    """One amount often stands under several keys of an entity or the group: only the shortest is kept."""
    kept: dict[tuple[object, ...], FigureChange] = {}
    for change in changes:
        parts = change.key.split(".")
        owner = parts[: {"group": 1, "what_if": 4}.get(parts[0], 2)]
        same = (*owner, *(figure and f"{figure:.9g}" for figure in (change.before, change.after)))
        kept[same] = min(kept.get(same, change), change, key=lambda one: (one.key.count("."), "total" not in one.key))
    return list(kept.values())


def _warnings(found: Difference, words: Words) -> Iterator[Block]:
    if found.new_warnings:
        yield Heading(words.say("Only in B"))
        yield Notices([("watch", warning) for warning in found.new_warnings], in_english=True)
    if found.gone_warnings:
        yield Heading(words.say("Only in A"))
        yield Notices([("plain", warning) for warning in found.gone_warnings], in_english=True)


def _row(change: FigureChange, words: Words) -> Row:
    def show(figure: Figure, signed: bool = False) -> str:
        if change.measure == "amount":
            return words.amount(figure, signed=signed)
        if change.measure in ("ratio", "rate"):
            digits = 1 if change.measure == "ratio" else 3
            return words.points(figure, digits) if signed else words.percent(figure, digits)
        return words.number(figure, 4 if change.measure == "factor" else 0, signed=signed)

    relative = ""
    if change.measure in ("amount", "count") and change.before and change.change:
        relative = "+" * (change.change > 0) + words.percent(change.change / abs(change.before), 1)
    return Row([change.key, show(change.before), show(change.after), show(change.change, signed=True), relative])


def _cut(rows: Sequence[Row], most: int | None, words: Words) -> Sequence[Row]:
    if most is None or len(rows) <= most + 1:
        return rows
    rest = words.say("({count} more)", count=words.number(len(rows) - most))
    return [*rows[:most], Row([rest, *[""] * (len(rows[0].cells) - 1)])]
