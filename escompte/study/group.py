"""The group: its parent, who holds whom, and the loans and treaties between its entities."""

from graphlib import CycleError, TopologicalSorter

from escompte.study import schema
from escompte.study.document import KeyPath
from escompte.study.given import GROUP_KEYS, read_given
from escompte.study.model import Group
from escompte.study.reading import Reading
from escompte.study.settings import list_defaults
from escompte.study.text import quoted, suggestion

_LINKS = {"holdings": ("holder", "entity"), "loans": ("holder", "entity"), "reinsurance": ("cedant", "reinsurer")}


def read_group(reading: Reading, group: schema.Group, entities: list[str]) -> Group:
    named: list[tuple[KeyPath, str]] = [(("group", "parent"), group.parent)]
    for kind, roles in _LINKS.items():
        for index, link in enumerate(getattr(group, kind)):
            first, second = (getattr(link, role) for role in roles)
            named += [(("group", kind, index, roles[0]), first), (("group", kind, index, roles[1]), second)]
            if first == second and kind != "holdings":
                reading.refuse(("group", kind, index), f"{first} is on both sides. Name two different entities.")
    for path, name in named:
        if name not in entities:
            remedy = suggestion(name, entities) if entities else "Add it under `entities`."
            reading.refuse(path, f"there is no entity {quoted(name)}. {remedy}")
    list_defaults(reading, group, ("group",))
    for index, loan in enumerate(group.loans):
        list_defaults(reading, loan, ("group", "loans", index), ("tier",))
    shares = dict.fromkeys(entities, 0.0)
    for index, holding in enumerate(group.holdings):
        shares[holding.entity] = held = shares.get(holding.entity, 0.0) + holding.share
        if held > 1 + 1e-9:
            message = f"this brings the shares in {holding.entity} to {held * 100:g}%. Keep them within 100%."
            reading.refuse(("group", "holdings", index, "share"), message)
        if holding.entity == group.parent:
            message = f"{group.parent} is the parent, which no entity of the group can hold. Remove this holding."
            reading.refuse(("group", "holdings", index, "entity"), message)
        if holding.market_value is None:
            reading.assume(("group", "holdings", index, "market_value"), "its share of the excess of assets")
    try:
        bottom_up(entities, tuple(group.holdings))
    except CycleError as error:
        reading.refuse(("group", "holdings"), f"they form a cycle: {', '.join(error.args[1])}. Remove one of them.")
    return Group(
        parent=group.parent,
        holdings=tuple(group.holdings),
        given=read_given(reading, ("group", "given"), group.given, GROUP_KEYS),
        loans=tuple(group.loans),
        reinsurance=tuple(group.reinsurance),
        tax_group=group.tax_group,
        participation_tax_rate=group.participation_tax_rate,
    )


def bottom_up(entities: list[str], holdings: tuple[schema.Holding, ...]) -> list[str]:
    """The entities, each after all those that it holds."""
    held = {name: [holding.entity for holding in holdings if holding.holder == name] for name in entities}
    return list(TopologicalSorter(held).static_order())
