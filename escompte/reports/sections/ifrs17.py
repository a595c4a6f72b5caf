"""IFRS 17: the CSM."""

from collections.abc import Iterator

from escompte.figures import Valuation
from escompte.reports.blocks import Block
from escompte.reports.sections.grids import listed
from escompte.reports.words import Words

_MEASUREMENT = ("underlying_items", "pv_cash_flows", "risk_adjustment", "csm", "loss_component")


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    if result.ifrs17:
        yield listed(words, words.say("Groups of contracts"), _MEASUREMENT, result.ifrs17)
