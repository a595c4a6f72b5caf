"""Each fund: its best estimate, its cash flows, and the spread of its credited rate and PPB."""

from collections.abc import Iterator

from escompte.figures import FundFigures, Valuation
from escompte.reports import bar_charts, line_charts
from escompte.reports.blocks import Block, Paragraph
from escompte.reports.chart import AMBER, BLUE, NAVY, PALE, SERIES, TEAL, WIDE, Chart
from escompte.reports.holders import funds_of
from escompte.reports.line_charts import Frame
from escompte.reports.sections.grids import MOST_CHARTED, in_units, listed
from escompte.reports.words import Words

_COLUMNS = ("policies", "assets", "best_estimate", "guaranteed", "discretionary", "time_value", "pvfp")
_OUTGO = {
    "lapses": BLUE,
    "deaths": NAVY,
    "annuities": SERIES[5],
    "maturities": PALE,
    "transfers": SERIES[4],
    "social_charges": SERIES[7],
    "expenses": AMBER,
}


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    funds = funds_of(result)
    if not funds:
        return
    yield listed(words, words.say("The funds"), _COLUMNS, funds)
    largest = sorted(funds, key=lambda name: -funds[name].assets)[:MOST_CHARTED]
    charted = {name: fund for name, fund in funds.items() if name in largest}
    yield _shares(charted, words)
    if len(charted) < len(funds):
        yield Paragraph(words.say("The {count} largest are charted. The workbook has them all.", count=len(charted)))
    for name, fund in charted.items():
        yield from _charts(name, fund, words, has_scenarios=bool(result.economy and result.economy.scenarios))


def _shares(funds: dict[str, FundFigures], words: Words) -> Chart:
    parts = ("guaranteed", "discretionary", "pvfp")
    return bar_charts.stacks(
        ("funds", words.say("Whom the assets of each fund will go to"), in_units(words)),
        list(funds),
        {words.label(part): [getattr(fund, part) for fund in funds.values()] for part in parts},
        [words.amount(fund.assets) for fund in funds.values()],
    )


def _charts(name: str, fund: FundFigures, words: Words, has_scenarios: bool) -> Iterator[Chart]:
    yield _flows(name, fund, words)
    for key, is_rate in (("credited_rate", True), ("ppb", False)):
        spread, mean = getattr(fund.percentiles, key), getattr(fund.accounts, key)
        if not any([*mean, *spread.p95]):
            continue
        note = words.say("Across risk-neutral scenarios" if has_scenarios else "In the certainty equivalent")
        title = words.say("{figure}: {name}", figure=words.label(key), name=name)
        frame = Frame(f"{key}/{name}", title, note if is_rate else f"{note}, {words.units}", words, is_rate)
        years = _years_in_force(fund)
        if has_scenarios:
            cut = spread.model_copy(update={level: values[:years] for level, values in spread})
            yield line_charts.fan(frame, cut, mean[:years])
        else:
            yield line_charts.lines(frame, {key: mean[:years]}, from_zero=True)


def _flows(name: str, fund: FundFigures, words: Words) -> Chart:
    parts = {key: getattr(fund.flows, key) for key in _OUTGO} | {"premiums": [-paid for paid in fund.flows.premiums]}
    kept = [key for key, values in parts.items() if any(values)] or ["lapses"]
    note = words.say("Means, not discounted, in {units}. The last year settles what is left.", units=words.units)
    return line_charts.columns(
        Frame(f"flows/{name}", words.say("Cash flows: {name}", name=name), note, words, width=WIDE),
        {words.label(f"flows.{key}"): parts[key] for key in kept},
        [_OUTGO.get(key, TEAL) for key in kept],
    )


def _years_in_force(fund: FundFigures) -> int:
    """Once a fund has run off, its rate of zero would only hide the others."""
    provisions = fund.accounts.provisions
    return max((year for year, left in enumerate(provisions, start=1) if left > 0), default=len(provisions))
