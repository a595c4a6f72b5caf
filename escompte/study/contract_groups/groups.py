"""Each group of contracts: its settings, its tables, and what cannot hold together among them."""

from collections.abc import Iterator
from dataclasses import replace

from escompte import figures
from escompte.study import given
from escompte.study.contract_groups import previous, transition
from escompte.study.contract_groups.basis import BASIS, read_basis
from escompte.study.contract_groups.flows import read_cash_flows, read_claims, read_curve, read_elapsed
from escompte.study.contract_groups.labels import Label, group_labels
from escompte.study.contract_groups.model import NO_FLOWS, ContractGroup, ContractGroups
from escompte.study.model import Curves, Entity
from escompte.study.reading import Reading
from escompte.study.schema import StudyFile
from escompte.study.schema import ifrs17 as schema
from escompte.study.text import quoted, suggestion

# Of the roll-forward, only the lines that leave the reconciliations whole may be given.
_KEYS = [
    *(key for key in figures.figure_keys(figures.ContractGroupFigures) if not key.startswith("roll_forward.")),
    *("roll_forward.release_share", "roll_forward.csm.entity_share"),
]
_ROLLED = (
    *("csm", "loss_component", "liability", "loss_recovery", "unearned_premiums", "accumulated_oci"),
    *("acquisition", "incurred_claims"),
)

Problems = Iterator[tuple[str, str]]  # a dotted key of the group, and what is wrong with it


def read_contract_groups(
    reading: Reading, settings: StudyFile, entities: dict[str, Entity], curves: Curves | None
) -> ContractGroups | None:
    if not reading.document.data.keys() & schema.Ifrs17Keys.model_fields.keys():
        return None
    group_of = group_labels(reading, settings, entities)
    basis, named = read_basis(reading, settings.ifrs17_basis, entities, curves), settings.ifrs17 or {}
    groups = {name: _read_group(reading, name, settings) for name in dict.fromkeys([*group_of.values(), *named])}
    if settings.ifrs17_previous:
        groups = previous.open_groups(reading, settings, groups)
        if basis.move is not None:
            reading.refuse((BASIS, "transition_curve"), "a roll-forward closes on its own date's curve. Remove this.")
    groups, measured = transition.pooled(reading, groups), groups
    for name, group in measured.items():
        has_policies = name in group_of.values()
        problems = [
            *_on_sources(group, has_policies, has_curve=curves is not None or basis.curve is not None),
            *_on_options(group, has_policies, basis.settings),
            *_on_the_year(group, has_policies, is_rolled=bool(settings.ifrs17_previous)),
            *_on_names(group, settings, groups),
        ]
        for key, problem in problems:
            reading.refuse(("ifrs17", name, *key.split(".")), problem)
    portfolios = {group.settings.portfolio or "" for group in measured.values()}
    for portfolio in basis.settings.cohort_exemption:
        if portfolio not in portfolios and not reading.faults:
            problem = f"no group is in the portfolio {quoted(portfolio)}. {suggestion(portfolio, sorted(portfolios))}"
            reading.refuse((BASIS, "cohort_exemption"), problem)
    return ContractGroups(basis, groups, group_of)


def _read_group(reading: Reading, name: str, study: StudyFile) -> ContractGroup:
    path, year = ("ifrs17", name), study.valuation_date.year
    written = (study.ifrs17 or {}).get(name, schema.ContractGroup())
    implied = {"model": "gmm" if written.reinsurance else "vfa", **vars(Label.parse(name))}
    settings = written.model_copy(update={key: getattr(written, key) or implied[key] for key in implied})
    if written.model is None:
        reading.assume((*path, "model"), str(settings.model))
    group = ContractGroup(
        name=name,
        settings=settings,
        year=year,
        annual_cohorts=settings.portfolio not in study.ifrs17_basis.cohort_exemption,
        given=given.read_given(reading, (*path, "given"), settings.given, _KEYS),
        incurred_claims=read_claims(reading, (*path, "incurred_claims"), settings.incurred_claims, year),
        curve=read_curve(reading, (*path, "discount_rate"), settings.discount_rate),
        locked_in=read_curve(reading, (*path, "locked_in_rate"), settings.locked_in_rate),
    )
    if settings.actual:
        group = replace(group, elapsed=read_elapsed(reading, path, settings, settings.actual, settings.new_business))
    if settings.cash_flows is not None:
        group = replace(group, cash_flows=read_cash_flows(reading, (*path, "cash_flows")) or NO_FLOWS)
        if not group.given.keys() & {"risk_capital", "confidence_level"}:
            reading.assume((*path, "given", "risk_capital"), "the standard formula's shocks on claims and expenses")
    elif settings.ended:
        group = replace(group, cash_flows=NO_FLOWS)
    return transition.with_transition(reading, group, study.ifrs17_basis.attributable_expenses)


def _on_sources(group: ContractGroup, has_policies: bool, has_curve: bool) -> Problems:
    settings = group.settings
    if has_policies:
        for key in ("cash_flows", "discount_rate", "entity", "ended", "reinsurance"):
            if getattr(settings, key) not in (None, False) or (key == "discount_rate" and group.curve is not None):
                yield key, "this group has policies, and is measured with their fund on ifrs17_basis. Remove this key."
    elif settings.ended and settings.cash_flows is not None:
        yield "ended", "a group that has ended has no `cash_flows` left. Keep one of the two."
    if group.given.get("csm") and group.given.get("loss_component"):
        yield "given.loss_component", "a group has a CSM or a loss component, never both. Keep one of the two."
    if group.given.get("future_coverage_units", 0) < 0:
        yield "given.future_coverage_units", "units cannot be negative. Write a number of 0 or more."
    discounts = settings.cash_flows is not None or settings.incurred_claims is not None or settings.new_business
    if discounts and settings.discount_rate is None and not has_curve:
        yield "discount_rate", "its cash flows need a rate. Write one here, or economy.curve."


def _on_options(group: ContractGroup, has_policies: bool, basis: schema.Ifrs17Basis) -> Problems:
    settings, units = group.settings, group.settings.coverage_units
    if group.is_held and group.model == "vfa":
        yield "model", "reinsurance held has no direct participation (paragraph B109). Write gmm or paa."
    if settings.risk_mitigation and group.model != "vfa":
        yield "risk_mitigation", "it is an option of `model: vfa`. Remove it."
    if settings.premium_allocation.model_fields_set and group.model != "paa":
        yield "premium_allocation", "these are options of `model: paa`. Remove them, or set that."
    if settings.transition and group.model == "paa":
        yield "transition", "under `model: paa` there is no CSM to find. Give `unearned_premiums` instead."
    if not group.annual_cohorts and (group.model == "paa" or group.is_held):
        yield "portfolio", "only participating contracts are exempt from annual cohorts. Choose another portfolio."
    if units.real_world and not (group.model == "vfa" and has_policies and basis.real_world):
        yield "coverage_units.real_world", "it needs policies, `model: vfa` and ifrs17_basis.real_world. Set them."
    if units.by in ("savings", "margins", "financial_margins") and settings.cash_flows is not None:
        yield "coverage_units.by", "only policies have these. Put the units in the table's column `coverage_units`."
    in_table = group.cash_flows is not None and group.cash_flows.coverage_units.any()
    if units.by == "own" and units.own is None and not in_table:
        yield "coverage_units.own", "`by: own` needs the units of each year. List them."
    if units.own is not None and not any(units.own) and not settings.ended:
        yield "coverage_units.own", "with no unit, all the CSM would go at once. List those of each year to come."
    if units.own is not None and units.by not in (None, "own"):
        yield "coverage_units.own", f"`by: {units.by}` would ignore this list. Keep one of the two."


def _on_the_year(group: ContractGroup, has_policies: bool, is_rolled: bool) -> Problems:
    settings, opening = group.settings, group.elapsed and group.elapsed.opening
    acquisition = settings.acquisition
    held = acquisition.prepaid + ((opening and opening.acquisition.prepaid) or 0.0)
    if acquisition.allocated > held * (1 + 1e-9):
        yield "acquisition.allocated", f"only {held:,.2f} is prepaid. Allocate no more."
    if not is_rolled:
        for key in filter(lambda key: getattr(settings, key), ("actual", "new_business")):
            yield key, "it belongs to a roll-forward. Name last year's result.json in ifrs17_previous."
        return
    if settings.transition:
        yield "transition", "a group that is rolled forward has made its transition. Remove this key."
    if not has_policies and group.cash_flows is None and not held:
        yield "cash_flows", "a roll-forward needs the group's policies or this table. If none is left: `ended: true`."
    for key in group.given:
        if key.partition(".")[0] in _ROLLED:
            yield f"given.{key}", "a roll-forward finds this balance from the year's movements. Remove it."
    if settings.new_business and group.annual_cohorts and (settings.cohort or group.year) < group.year:
        problem = f"the cohort of {settings.cohort} is closed (paragraph 22). Put new contracts in a new group"
        yield "new_business", f"{problem}, or list the portfolio in ifrs17_basis.cohort_exemption."


def _on_names(group: ContractGroup, study: StudyFile, groups: dict[str, ContractGroup]) -> Problems:
    entity, treaty = group.settings.entity, group.settings.reinsurance
    if entity is not None and entity not in study.entities:
        remedy = suggestion(entity, study.entities) if study.entities else "Remove this key."
        yield "entity", f"there is no entity {quoted(entity)}. {remedy}"
    issued = [name for name, other in groups.items() if not other.is_held]
    if treaty and treaty.covers is not None and treaty.covers not in issued:
        remedy = suggestion(treaty.covers, issued) if issued else "Add that group."
        yield "reinsurance.covers", f"no group of contracts issued is named {quoted(treaty.covers)}. {remedy}"
    elif treaty and treaty.covers and group.elapsed and not group.elapsed.opening:
        elapsed = groups[treaty.covers].elapsed
        if elapsed and elapsed.opening and elapsed.opening.loss_component:
            problem = "that group was onerous before this treaty, which recovers none of its loss (paragraph B119C)"
            yield "reinsurance.covers", f"{problem}. Remove `covers` and `share`."
