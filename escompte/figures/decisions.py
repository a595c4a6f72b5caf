"""What variants, targets and the outlook show beside the valuations themselves."""

from escompte.figures.base import Figures


class Decisions(Figures):
    pass
