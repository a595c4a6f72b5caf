"""The outlook: each path's study is aged a year at a time, and valued in full at each year end."""

from collections.abc import Iterator, Mapping

from escompte.economy.curve_rules import regime_on
from escompte.figures import Valuation, decisions
from escompte.figures.decisions import GROUP, OutlookYear
from escompte.study.document import Document
from escompte.study.questions.model import CENTRAL, Outlook
from escompte.study.schema.what_if import Event
from escompte.study.study import Study
from escompte.what_if import books, transfers, treaties
from escompte.what_if.ageing.contracts import Margins
from escompte.what_if.ageing.study import YearEnd, a_year_on
from escompte.what_if.headlines import headline
from escompte.what_if.solving import Inquiry

Past = tuple[Event, ...]


def follow(outlook: Outlook, document: Document) -> Inquiry[tuple[decisions.Outlook, list[str]]]:
    """With its warnings. Paths share their years for as long as the same things have befallen them."""
    start = transfers.outcome(outlook.start, document)
    ends: dict[Past, YearEnd] = {(): YearEnd(start)}
    years: dict[Past, OutlookYear] = {}
    margins: dict[Past, Margins] = {}
    for year in range(outlook.written.years + 1):
        if year:
            names = {events[:year]: name for name, events in outlook.paths.items()}
            ends = {
                past: a_year_on(ends[past[:-1]], outlook, past[-1], outlook.closings[name][year - 1])
                for past, name in names.items()
            }
        valuations = yield [end.study for end in ends.values()]
        for (past, end), valuation in zip(ends.items(), valuations, strict=True):
            if year:
                margins[past] = margins[past[:-1]].a_year_on(end.study, valuation.ifrs17, end.emerged)
            else:
                margins[past] = Margins(start, valuation.ifrs17)
            years[past] = _year(year, end, valuation, margins[past], outlook.appetite)
    paths = {name: [years[events[:year]] for year in range(len(events) + 1)] for name, events in outlook.paths.items()}
    found = decisions.Outlook(appetite=dict(outlook.appetite), paths=paths)
    return found, [*_limits(start, outlook, found), *_breaches(found)]


def _year(
    number: int, end: YearEnd, valuation: Valuation, margins: Margins, appetite: Mapping[str, float]
) -> OutlookYear:
    """A holder with no stated appetite must still cover its requirement."""
    brief = headline(valuation).model_copy(update={"csm": margins.csm} if number else {})
    return OutlookYear(
        **dict(brief),
        year=number,
        date=end.study.valuation_date,
        regime=valuation.regime,
        profit=dict(end.profit),
        tax=dict(end.tax),
        dividends=dict(end.dividends),
        breaches=[
            name
            for name, standing in brief.holders.items()
            if standing.ratio is not None and standing.ratio < appetite.get(name, 1.0)
        ],
    )


def _limits(study: Study, outlook: Outlook, found: decisions.Outlook) -> Iterator[str]:
    for name, entity in study.entities.items():
        if entity.given:
            yield f"the given figures of {name} cannot be aged, and stand in every year."
        if keys := books.stated_in_margin(entity):
            yield f"what {name} states under {', '.join(keys)} cannot be aged, and stands in every year."
        renewing = (key for key, line in entity.solvency.non_life.items() if line.premiums)
        if lines := [key for key in renewing if "combined_ratio" not in outlook.renewal(name, key).model_fields_set]:
            yield f"{name} renews {', '.join(lines)} at a combined ratio of 100%. State theirs under `non_life`."
        if entity.solvency.subordinated and outlook.written.debt_rate is None:
            yield f"the subordinated debt of {name} costs only the one-year rate. Give `debt_rate`."
        if any(treaty.ceded for treaty in treaties.ceded_by(study, name)):
            yield f"the amounts that {name} states as `ceded` stand in every year."
    if study.group and (study.group.given or any(each.market_value is not None for each in study.group.holdings)):
        yield "the group's given figures, and the stated values of its holdings, do not follow the years."
    first, *_, last = years = found.paths[CENTRAL]
    if last.regime == 2016 != regime_on(last.date):
        yield f"every year is valued under the 2016 rules, as asked, though the 2027 ones apply on {last.date}."
    if first.regime != last.regime:
        changed = next(year.date for year in years if year.regime == last.regime)
        yield f"the {last.regime} rules apply from the valuation of {changed}. State `regime` to keep one throughout."
        economy = study.economy
        is_stated = economy.volatility_adjustment_2027 is not None or economy.reference_portfolio
        if economy.volatility_adjustment and not is_stated:
            yield "the volatility adjustment keeps its rate under the 2027 rules. Give volatility_adjustment_2027."


def _breaches(found: decisions.Outlook) -> Iterator[str]:
    standings = (each for years in found.paths.values() for year in years for each in year.holders.items())
    for holder in dict.fromkeys(name for name, each in standings if each.may_hide_a_breach):
        yield f"where the ratio of {'the group' if holder == GROUP else holder} is null, no breach can be seen."
    for path, years in found.paths.items():
        for holder in dict.fromkeys(name for year in years for name in year.breaches):
            when = ", ".join(str(year.date.year) for year in years if holder in year.breaches)
            who = "the group" if holder == GROUP else holder
            yield f"on the path {path}, the ratio of {who} is below {found.appetite.get(holder, 1.0):.0%} in {when}."
