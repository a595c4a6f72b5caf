"""The group: its parent and who holds whom."""

from graphlib import CycleError, TopologicalSorter

from escompte.study import schema
from escompte.study.given import GROUP_KEYS, read_given
from escompte.study.model import Group
from escompte.study.reading import Reading
from escompte.study.text import quoted, suggestion


def read_group(reading: Reading, group: schema.Group, entities: list[str]) -> Group:
    named = [(("group", "parent"), group.parent)] + [
        (("group", "holdings", index, role), getattr(holding, role))
        for index, holding in enumerate(group.holdings)
        for role in ("holder", "entity")
    ]
    for path, name in named:
        if name not in entities:
            remedy = suggestion(name, entities) if entities else "Add it under `entities`."
            reading.refuse(path, f"there is no entity {quoted(name)}. {remedy}")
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
    return Group(group.parent, tuple(group.holdings), read_given(reading, ("group", "given"), group.given, GROUP_KEYS))


def bottom_up(entities: list[str], holdings: tuple[schema.Holding, ...]) -> list[str]:
    """The entities, each after all those that it holds."""
    held = {name: [holding.entity for holding in holdings if holding.holder == name] for name in entities}
    return list(TopologicalSorter(held).static_order())
