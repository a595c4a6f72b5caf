"""The outlook: each path's study is aged a year at a time, and valued in full at each year end."""

from collections.abc import Iterator, Mapping

from escompte.economy.curve_rules import regime_on
from escompte.figures import Valuation, decisions
from escompte.figures.decisions import GROUP, OutlookYear
from escompte.study.document import Document
from escompte.study.questions.model import Outlook
from escompte.study.schema.what_if import Event
from escompte.study.study import Study
from escompte.what_if import transfers
from escompte.what_if.ageing.study import YearEnd, a_year_on
from escompte.what_if.headlines import headline
from escompte.what_if.solving import Inquiry

Past = tuple[Event, ...]


def follow(outlook: Outlook, document: Document) -> Inquiry[tuple[decisions.Outlook, list[str]]]:
    """With its warnings. Paths share their years for as long as the same things have befallen them."""
    start = transfers.outcome(outlook.start, document)
    ends: dict[Past, YearEnd] = {(): YearEnd(start)}
    years: dict[Past, OutlookYear] = {}
    for year in range(outlook.written.years + 1):
        if year:
            names = {events[:year]: name for name, events in outlook.paths.items()}
            ends = {
                past: a_year_on(ends[past[:-1]], outlook, past[-1], outlook.curves[name][year - 1])
                for past, name in names.items()
            }
        valuations = yield [end.study for end in ends.values()]
        for (past, end), valuation in zip(ends.items(), valuations, strict=True):
            years[past] = _year(year, end, valuation, outlook.appetite)
    paths = {name: [years[events[:year]] for year in range(len(events) + 1)] for name, events in outlook.paths.items()}
    found = decisions.Outlook(appetite=dict(outlook.appetite), paths=paths)
    return found, [*_limits(start, found), *_breaches(found)]


def _year(number: int, end: YearEnd, valuation: Valuation, appetite: Mapping[str, float]) -> OutlookYear:
    """A holder with no stated appetite must still cover its requirement."""
    brief = headline(valuation)
    return OutlookYear(
        **dict(brief),
        year=number,
        date=end.study.valuation_date,
        profit=dict(end.profit),
        tax=dict(end.tax),
        dividends=dict(end.dividends),
        breaches=[
            name
            for name, standing in brief.holders.items()
            if standing.ratio is not None and standing.ratio < appetite.get(name, 1.0)
        ],
    )


def _limits(study: Study, found: decisions.Outlook) -> Iterator[str]:
    for name in (name for name, entity in study.entities.items() if entity.given):
        yield f"the given figures of {name} cannot be aged, and stand in every year."
    if study.group and (study.group.given or any(each.market_value is not None for each in study.group.holdings)):
        yield "the group's given figures, and the stated values of its holdings, do not follow the years."
    last = next(iter(found.paths.values()))[-1].date
    if regime_on(last) > study.regime:
        yield (
            f"every year is valued under the {study.regime} rules, though the {regime_on(last)} ones apply on {last}. "
            f"Start it from a variant that sets `regime: {regime_on(last)}` to see those."
        )


def _breaches(found: decisions.Outlook) -> Iterator[str]:
    for path, years in found.paths.items():
        for holder in dict.fromkeys(name for year in years for name in year.breaches):
            when = ", ".join(str(year.date.year) for year in years if holder in year.breaches)
            who = "the group" if holder == GROUP else holder
            yield f"on the path {path}, the ratio of {who} is below {found.appetite.get(holder, 1.0):.0%} in {when}."
