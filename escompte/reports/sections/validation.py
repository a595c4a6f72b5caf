"""The curves, and the tests that the scenarios and the projection must pass."""

from collections.abc import Iterator

from escompte.figures import EconomyFigures, FundFigures, Valuation
from escompte.plan.review import FAILED_MARTINGALE, MATERIAL_LEAKAGE
from escompte.reports import line_charts
from escompte.reports.blocks import Block, Grid, Paragraph, Row
from escompte.reports.chart import WIDE, Chart
from escompte.reports.holders import funds_of
from escompte.reports.line_charts import Frame
from escompte.reports.words import MISSING, Words

_CHARTED_MATURITIES = 60
_HALF_INTERVAL = 1.96  # standard errors, for 95%


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    economy, funds = result.economy, funds_of(result)
    if economy is None:
        return
    if funds:
        yield _fund_tests(funds, words)
    if economy.martingale:
        yield _martingale_tests(economy, words)
        yield from _martingale_charts(economy, words)
    elif funds:
        yield Paragraph(words.say("With no scenarios, there is no martingale test and no sampling error."))
    if errors := economy.calibration_errors:
        rows = [Row([words.label(kind), words.percent(error, 3)]) for kind, error in errors.items()]
        yield Grid(words.say("Calibration"), "", ["", words.say("Root mean square gap in volatility")], rows)
    frame = Frame(
        "curves", words.say("Risk-free curve"), words.say("Zero rates"), words, True, WIDE, across="{number} year"
    )
    curves = ("curve", "curve_up", "curve_down")
    yield line_charts.lines(frame, {words.label(key): getattr(economy, key)[:_CHARTED_MATURITIES] for key in curves})


def _verdict(cells: list[str], gap: float | None, limit: float, words: Words) -> Row:
    if gap is None:
        return Row([*cells, MISSING])
    return (
        Row([*cells, words.say("Passed")])
        if abs(gap) <= limit
        else Row([*cells, words.say("Failed")], alarms=[len(cells) - 1, len(cells)])
    )


def _fund_tests(funds: dict[str, FundFigures], words: Words) -> Grid:
    rows = []
    for name, fund in funds.items():
        error = None if fund.standard_error is None else _HALF_INTERVAL * fund.standard_error
        cells = [name, words.amount(fund.best_estimate), words.amount(error), words.number(fund.imbalance, 2)]
        rows.append(_verdict([*cells, words.percent(fund.leakage, 3)], fund.leakage, MATERIAL_LEAKAGE, words))
    note = words.say(
        "In {units}. Leakage is the share of assets that goes to no one; it passes within {limit}.",
        units=words.units,
        limit=words.percent(MATERIAL_LEAKAGE, 1),
    )
    header = [words.label("best_estimate"), words.say("± at 95%"), words.label("imbalance"), words.label("leakage")]
    return Grid(words.say("Precision and leakage"), note, ["", *header, words.say("Test")], rows)


def _martingale_tests(economy: EconomyFigures, words: Words) -> Grid:
    rows = []
    for name, test in economy.martingale.items():
        gap = max((abs(mean - 1) for mean in test.mean), default=None)
        cells = [words.label(f"martingale.{name}"), words.percent(gap, 2), words.number(test.worst_deviation, 1)]
        rows.append(_verdict(cells, test.worst_deviation, FAILED_MARTINGALE, words))
    note = words.say(
        "One euro invested today must be worth one euro, once deflated. {count} scenarios, before any rescaling; "
        "a test passes within {limit} standard errors.",
        count=words.number(economy.scenarios),
        limit=words.number(FAILED_MARTINGALE),
    )
    header = ["", words.say("Widest gap"), words.label("worst_deviation"), words.say("Test")]
    return Grid(words.say("Martingale tests"), note, header, rows)


def _martingale_charts(economy: EconomyFigures, words: Words) -> Iterator[Chart]:
    for name, test in economy.martingale.items():
        frame = Frame(f"martingale/{name}", words.label(f"martingale.{name}"), "", words, is_rate=True)
        errors = [None if error is None else _HALF_INTERVAL * error for error in test.standard_error]
        yield line_charts.band(frame, test.mean, errors, 1, [words.say("Mean"), words.say("95% interval")])
