"""The group."""

from collections.abc import Iterator

from escompte.figures import Valuation
from escompte.reports.blocks import Block
from escompte.reports.sections import balance, capital
from escompte.reports.sections.grids import side_by_side
from escompte.reports.words import Words


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    group, name = result.group, words.say("Group")
    if group is None:
        return
    yield from side_by_side(words, words.say("Own funds and cover"), balance.OWN_FUNDS, {name: group})
    if group.scr.gross.basic:
        yield capital.waterfall("(group)", name, group.scr, "consolidated", words)
