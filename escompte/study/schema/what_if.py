"""The keys that ask what would happen otherwise, or later."""

from escompte.study.schema.base import Section


class MarketMoves(Section):
    """Keys of `economy`."""


class WhatIfKeys(Section):
    """Keys at the top of the study."""
