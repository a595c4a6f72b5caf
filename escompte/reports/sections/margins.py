"""The margins of an FRPS or under Solvency I, and an FRPS's ten-year tests."""

from collections.abc import Iterator

from escompte.figures import Valuation
from escompte.figures.margins import StressCase, StressTests
from escompte.reports import line_charts
from escompte.reports.blocks import Block, Grid, Row
from escompte.reports.chart import WIDE
from escompte.reports.line_charts import Frame
from escompte.reports.sections.grids import Line, in_units, side_by_side
from escompte.reports.words import MISSING, Words

_MARGIN = (
    Line("margin.available"),
    Line("margin.gains"),
    Line("margin.required"),
    Line("ratio", is_total=True),
    Line("margin.guarantee_fund"),
    Line("margin.value_to_holder"),
)


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    for framework in ("frps", "solvency1"):
        entities = {name: entity for name, entity in result.entities.items() if entity.framework == framework}
        title = words.say("Solvency margin: {framework}", framework=words.label(framework))
        yield from side_by_side(words, title, _MARGIN, entities)
    for name, entity in result.entities.items():
        if tests := entity.margin and entity.margin.stress_tests:
            title, note = words.say("Ten-year tests: {name}", name=name), words.say("The ratio at each year’s end")
            ratios = {words.label(f"stress_tests.{case}"): [entity.ratio, *years.ratio] for case, years in tests}
            frame = Frame(f"stress_tests/{name}", title, note, words, True, WIDE, first=0)
            yield line_charts.lines(frame, ratios, mark=1)
            yield _verdicts(tests, words)


def _verdicts(tests: StressTests, words: Words) -> Grid:
    titles = [words.say("Lowest ratio"), words.say("First year short"), words.label("capital_needed")]
    rows = [_verdict(words.label(f"stress_tests.{case}"), years, words) for case, years in tests]
    return Grid("", in_units(words), ["", *titles, words.say("Test")], rows)


def _verdict(name: str, years: StressCase, words: Words) -> Row:
    lowest = min((ratio for ratio in years.ratio if ratio is not None), default=None)
    short = next((str(year) for year, needed in enumerate(years.capital_needed, start=1) if needed > 0), None)
    cells = [name, words.ratio(lowest), short or MISSING, words.amount(max(years.capital_needed))]
    return Row([*cells, words.say("Failed")], alarms=range(1, 5)) if short else Row([*cells, words.say("Passed")])
