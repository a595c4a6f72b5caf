"""The outlook: each holder's ratio along each path."""

from collections.abc import Iterator

from escompte.figures import Valuation
from escompte.figures.decisions import OutlookYear, Standing
from escompte.reports import line_charts
from escompte.reports.blocks import Block, Grid, Row
from escompte.reports.chart import HALF, WIDE
from escompte.reports.line_charts import Frame
from escompte.reports.sections.grids import MOST_CHARTED
from escompte.reports.summary import holder_name, path_name
from escompte.reports.words import Words

_ABSENT = Standing(own_funds=None, requirement=None, ratio=None)


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    if not (result.decisions and (outlook := result.decisions.outlook)):
        return
    main = result.decisions.holder
    standings = (pair for years in outlook.paths.values() for year in years for pair in year.holders.items())
    with_a_ratio = dict.fromkeys(holder for holder, standing in standings if standing.ratio is not None)
    holders = sorted(with_a_ratio, key=lambda holder: holder != main)
    for holder in holders[:MOST_CHARTED]:
        appetite = outlook.appetite.get(holder)
        text = "The dashed line is 100%." if appetite is None else "The dashed line is the appetite, {ratio}."
        frame = Frame(
            f"outlook/{holder}",
            words.say("Ratio: {name}", name=holder_name(holder, words)),
            words.say(text, ratio=words.percent(appetite)),
            words,
            is_rate=True,
            width=WIDE if holder == main else HALF,
            first=result.valuation_date.year,
            across="",
        )
        ratios = {
            path_name(path, words): [year.holders.get(holder, _ABSENT).ratio for year in years]
            for path, years in outlook.paths.items()
        }
        yield line_charts.lines(frame, ratios, mark=appetite or 1)
    for path, years in outlook.paths.items():
        yield _path(path, years, main, holders, words)


def _path(path: str, years: list[OutlookYear], main: str | None, holders: list[str], words: Words) -> Grid:
    rows = []
    for holder in holders:
        standings, name = [year.holders.get(holder, _ABSENT) for year in years], holder_name(holder, words)
        breaches = [column for column, year in enumerate(years, start=1) if holder in year.breaches]
        ratios = [words.ratio(standing.ratio) for standing in standings]
        rows.append(Row([words.say("Ratio: {name}", name=name), *ratios], is_total=holder == main, alarms=breaches))
        for key in ("own_funds", "requirement") if holder == main else ():
            rows.append(Row([words.label(key), *(words.amount(getattr(each, key)) for each in standings)], depth=1))
    for key in ("profit", "dividends"):
        if any(amount for year in years for amount in getattr(year, key).values()):
            totals = [words.amount(sum(getattr(year, key).values())) for year in years[1:]]
            rows.append(Row([words.label(f"sum.{key}"), "", *totals]))
    if any(year.csm for year in years):
        rows.append(Row([words.label("csm"), *(words.amount(year.csm) for year in years)]))
    if len({year.regime for year in years}) > 1:
        rows.append(Row([words.say("Solvency II rules"), *(str(year.regime) for year in years)]))
    note = words.say("In {units}. A ratio below the appetite is in red.", units=words.units)
    header = ["", *(str(year.date.year) for year in years)]
    return Grid(words.say("Path: {name}", name=path_name(path, words)), note, header, rows)
