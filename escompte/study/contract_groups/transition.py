"""What the approaches to transition need of the past, and the pools that groups may form for it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from escompte.arrays import Floats
from escompte.study.contract_groups.flows import read_cash_flows, read_claims, read_curve, read_elapsed
from escompte.study.contract_groups.model import FLOWS, ClaimsToPay, ContractGroup, History, PastClosing
from escompte.study.document import KeyPath
from escompte.study.reading import Reading
from escompte.study.schema import ifrs17 as schema
from escompte.study.tables import Column, Table, read_table
from escompte.study.text import quoted
from escompte.study.values import AMOUNT, SIGNED

_PARTS = ("technical_result", "financial_margin", "commissions", "overheads")
_COLUMNS = {
    "year": Column(schema.CALENDAR_YEAR, required=True),
    **dict.fromkeys(("margin", *_PARTS), Column(SIGNED)),
    **dict.fromkeys(("coverage_units", *FLOWS), Column(AMOUNT)),
}
_ESTIMATES = ("cash_flows", "discount_rate", "risk_adjustment")
_CHOICES = {"approach", "history_years", "risk_adjustment_release", "capitalisation_reserve", "route", "negotiation"}


def with_transition(reading: Reading, group: ContractGroup, attributable: float) -> ContractGroup:
    settings, path = group.settings.transition, ("ifrs17", group.name, "transition")
    if settings is None:
        return group
    for approach, key in (("full", "closings"), ("modified", "history")):
        if settings.approach == approach and not getattr(settings, key):
            reading.refuse((*path, key), f"the {approach} retrospective approach needs it. Add it.")
    if settings.approach is None:
        reading.assume((*path, "approach"), "full if there are closings, modified if there is a history, or fair_value")
    history = None if settings.history is None else _read_history(reading, (*path, "history"), group, attributable)
    if history and settings.history_years:
        last = slice(-settings.history_years, None)
        flows = {name: amounts[last] for name, amounts in history.flows.items()}
        history = History(history.coverage_units[last], history.margins[last], flows)
    if group.model == "gmm" and group.locked_in is None and (history or settings.closings):
        reading.warn(path, "with no `locked_in_rate`, a later curve stands for that of the group's first year.")
    return replace(group, history=history, closings=_read_closings(reading, (*path, "closings"), group, settings))


def _read_history(reading: Reading, path: KeyPath, group: ContractGroup, attributable: float) -> History | None:
    table = read_table(reading, path, _COLUMNS)
    if table is None or not table.sound:
        return None
    table.refuse_repeats("year")
    _refuse_gaps(reading, path, table.integers("year").tolist(), group.year)
    by_flows, by = any(map(table.has, FLOWS)), group.settings.coverage_units.by
    if by_flows and (group.model == "vfa" or table.has("margin")):
        table.refuse_header("margin", "give past margins, or under `model: gmm` past cash flows in their place.")
    by_parts = not table.has("margin") and any(map(table.has, _PARTS))
    units = {"margins": "margin", "financial_margins": "financial_margin"}.get(by or "", "coverage_units")
    for name in dict.fromkeys([units, *([] if by_flows else ["margin"])]):
        if not (name == "margin" and by_parts):
            table.refuse(table.empty(name), name, "the history needs it in each year. Fill it in.")
    if not table.sound:
        return None
    columns = _in_order(table)
    if by_parts:
        technical, financial, commissions, overheads = (columns[name] for name in _PARTS)
        columns["margin"] = technical + financial - commissions - attributable * overheads
    return History(
        coverage_units=np.maximum(columns[units], 0),
        margins=columns["margin"] - (group.model == "gmm") * columns["financial_margin"],
        flows={name: columns[name] for name in FLOWS if by_flows},
    )


def _in_order(table: Table) -> dict[str, Floats]:
    order = np.argsort(table["year"])
    return {name: np.nan_to_num(table[name])[order] for name in _COLUMNS}


def _refuse_gaps(reading: Reading, path: KeyPath, years: Sequence[int], last: int) -> None:
    if missing := [str(year) for year in range(min(years), last + 1) if year not in years]:
        reading.refuse(path, f"it has no row for {', '.join(missing)}. Give every year from {min(years)} to {last}.")
    if max(years) > last:
        reading.refuse(path, f"{max(years)} is after the valuation date. End it with {last}.")


def _read_closings(
    reading: Reading, path: KeyPath, group: ContractGroup, settings: schema.Transition
) -> tuple[PastClosing, ...]:
    years, closings = [closing.year for closing in settings.closings], []
    if years:
        _refuse_gaps(reading, path, years, group.year)
    for position, closing in enumerate(settings.closings):
        place, year = (*path, position), closing.year
        if year in years[:position]:
            reading.refuse((*place, "year"), f"a row above is for {year} too. Keep one of the two.")
        if year == min(years) and closing.new_business is None:
            reading.refuse((*place, "new_business"), "the first year recognises the group's contracts. Add them.")
        if year > min(years) + 1 and closing.new_business and group.annual_cohorts:
            reading.refuse((*place, "new_business"), f"the cohort of {min(years)} is closed. Make it another group.")
        for key in (*_ESTIMATES, "incurred_claims"):
            if year == group.year and getattr(closing, key) is not None:
                reading.refuse((*place, key), "the last year closes on the group's own estimates. Remove this key.")
            elif year < group.year and key in _ESTIMATES and getattr(closing, key) is None:
                reading.refuse((*place, key), f"the closing of {year} needs it. Add it.")
        closings.append(
            PastClosing(
                year=year,
                elapsed=read_elapsed(reading, place, group.settings, closing.actual, closing.new_business),
                cash_flows=None if closing.cash_flows is None else read_cash_flows(reading, (*place, "cash_flows")),
                curve=read_curve(reading, (*place, "discount_rate"), closing.discount_rate),
                risk_adjustment=closing.risk_adjustment or 0.0,
                incurred_claims=read_claims(reading, (*place, "incurred_claims"), closing.incurred_claims, year),
            )
        )
    return tuple(sorted(closings, key=lambda closing: closing.year))


def pooled(reading: Reading, groups: dict[str, ContractGroup]) -> dict[str, ContractGroup]:
    """Paragraphs C10 and C23: each pool takes the place of its members, and the choices of the first."""
    pools: dict[str, list[ContractGroup]] = defaultdict(list)
    apart = {}
    for name, group in groups.items():
        if group.settings.transition and group.settings.transition.pool:
            pools[group.settings.transition.pool].append(group)
        else:
            apart[name] = group
    for name, members in pools.items():
        for member in members:
            _review_member(reading, member, members[0], name in groups)
        settings = members[0].settings.model_copy(update={"cohort": None, "profitability": None})
        claims = zip(*(vars(member.incurred_claims).values() for member in members), strict=True)
        apart[name] = replace(
            members[0],
            name=name,
            settings=settings,
            given={},
            incurred_claims=ClaimsToPay(*map(np.concatenate, claims)),
            history=_added([member.history for member in members if member.history]),
            members=tuple(members),
        )
    return apart


def _review_member(reading: Reading, member: ContractGroup, first: ContractGroup, is_taken: bool) -> None:
    def nature(group: ContractGroup) -> tuple[object, ...]:
        history, settings = group.history, group.settings
        return group.model, group.is_held, settings.discount_rate, settings.entity, history and bool(history.flows)

    def choices(group: ContractGroup) -> tuple[object, ...]:
        assert group.settings.transition
        return group.settings.transition.model_dump(include=_CHOICES), group.settings.coverage_units.discounted

    path = ("ifrs17", member.name, "transition", "pool")
    if is_taken:
        reading.refuse(path, "a group has this name already. Choose another for the pool.")
    elif member.closings or member.settings.acquisition != schema.Acquisition():
        reading.refuse(path, "a group with `closings` or `acquisition` stays apart. Remove those, or this key.")
    elif nature(member) != nature(first):
        other = quoted(first.name)
        reading.refuse(path, f"its model, entity, rate or kind of history is not that of {other}. Keep them apart.")
    elif choices(member) != choices(first):
        reading.warn(path, f"the pool takes the choices of {quoted(first.name)}, which differ from this group's.")


def _added(histories: Sequence[History]) -> History | None:
    """They all end with the same year, but may start with different ones."""
    if not histories:
        return None
    years = max(len(history.margins) for history in histories)

    def added(columns: Sequence[Floats]) -> Floats:
        return np.asarray(np.sum([np.pad(column, (years - len(column), 0)) for column in columns], axis=0))

    return History(
        coverage_units=added([history.coverage_units for history in histories]),
        margins=added([history.margins for history in histories]),
        flows={name: added([h.flows[name] for h in histories if h.flows]) for name in histories[0].flows},
    )
