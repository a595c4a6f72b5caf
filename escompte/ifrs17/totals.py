"""Groups of contracts added up by portfolio, by entity and in all. Those of associates are in their entity's alone."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from escompte.figures import ContractGroupFigures, GroupFigures, figure_keys
from escompte.figures.ifrs17 import ByComponent, ByCoverage, Ifrs17Totals, Income, Totals
from escompte.ifrs17 import bridge, consolidation
from escompte.ifrs17.context import Context, cited
from escompte.ifrs17.entity_lines import internal_treaties
from escompte.ifrs17.parts import Part, added
from escompte.sheet import Sheet
from escompte.solvency.entity import ValuedEntity
from escompte.study.contract_groups.model import ContractGroup
from escompte.study.study import Study


def write_totals(
    study: Study,
    figures: Mapping[str, ContractGroupFigures],
    entities: Mapping[str, ValuedEntity],
    consolidated: GroupFigures | None,
    context: Context,
) -> Ifrs17Totals:
    assert study.ifrs17
    sheets = {name: context.open(f"ifrs17_totals.entities.{name}", {}) for name in entities}
    members = consolidation.members_of(study.group, entities, sheets) if study.group else {}
    associates = [name for name, member in members.items() if not member.is_controlled]
    everything: list[Part] = []
    by_portfolio: dict[str, list[Part]] = defaultdict(list)
    by_entity: dict[str, list[Part]] = {name: [] for name in entities}
    for name, group in study.ifrs17.groups.items():
        sheet, shares = context.sheets[f"ifrs17.{name}"], context.pooled_shares(group)
        weights = _weights(group, context)
        if not weights and entities:
            context.warn(group, "it is in no entity's balance sheet or bridge. Name its `entity`.")
        if not weights or weights.keys() - associates:
            inside = 1 - sum(weights.get(entity, 0.0) for entity in associates)
            everything.append(Part(group, sheet, figures[name], inside, shares))
            by_portfolio[figures[name].portfolio].append(everything[-1])
        for entity, weight in weights.items():
            own = [share for share in shares if share.fund[0] == entity]
            by_entity[entity].append(Part(group, sheet, figures[name], weight, own))

    whole = _add_up(context.open("ifrs17_totals.total", {}), everything)
    treaties = list(internal_treaties(study.group, entities))
    for name, valued in entities.items():
        bridge.write(_add_up(sheets[name], by_entity[name]), valued, by_entity[name], treaties, context)
    if study.group and consolidated:
        consolidation.write(whole, study.group, consolidated, members, treaties, context)
    return Ifrs17Totals(
        total=Totals(**whole.tree()),
        entities={name: Totals(**sheet.tree()) for name, sheet in sheets.items()},
        portfolios={
            name: Totals(**_add_up(context.open(f"ifrs17_totals.portfolios.{name}", {}), parts).tree())
            for name, parts in by_portfolio.items()
        },
    )


def _weights(group: ContractGroup, context: Context) -> dict[str, float]:
    """By entity."""
    sizes: dict[str, float] = defaultdict(float)
    for share in context.pooled_shares(group):
        sizes[share.fund[0]] += share.size
    if len(sizes) > 1:
        context.warn(group, f"its policies are in {' and '.join(sizes)}, whose totals share its figures by size.")
    if not sizes and group.settings.entity:
        return {group.settings.entity: 1.0}
    return {entity: size / sum(sizes.values()) if len(sizes) > 1 else 1.0 for entity, size in sizes.items()}


def _add_up(sheet: Sheet, parts: Sequence[Part]) -> Sheet:
    """Paragraph 78: contracts issued and reinsurance held are shown apart."""
    issued, held = [part for part in parts if not part.group.is_held], [part for part in parts if part.group.is_held]
    for key in ("pv_cash_flows", "risk_adjustment", "csm", "loss_component", "liability"):
        sheet.write(key, added(issued, key), cited("78"))
    sheet.write("acquisition_asset", added(parts, "acquisition.asset"), cited("79"))
    sheet.write("reinsurance_asset", added(held, "liability"), cited("78"))
    sheet.write("reinsurance_csm", added(held, "csm"), cited("78"))
    releases = [part.weight * np.array(found.csm_release) for part in issued if (found := part.figures.projection)]
    if issued and len(releases) == len(issued):
        years = max(map(len, releases))
        sheet.attach("csm_release", np.sum([np.pad(one, (0, years - len(one))) for one in releases], axis=0).tolist())
    if parts and all(part.figures.roll_forward for part in parts):
        for line in Income.model_fields:
            sheet.write(f"income.{line}", added(issued, f"roll_forward.income.{line}"), cited("80"))
        sheet.write("reinsurance_result", added(held, "roll_forward.income.profit"), cited("82"))
        with_csm = [part for part in issued if part.group.model != "paa"]
        for table, model, some, paragraph in (
            ("by_coverage", ByCoverage, issued, "100"),
            ("by_component", ByComponent, with_csm, "101"),
        ):
            for key in figure_keys(model) if some else ():
                sheet.write(f"{table}.{key}", added(some, f"roll_forward.{table}.{key}"), cited(paragraph))
    return sheet
