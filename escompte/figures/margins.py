"""The margins of an FRPS, and under Solvency I."""

from escompte.figures.base import Figure, Figures


class Margin(Figures):
    required: Figure
    guarantee_fund: Figure
    available: Figure
    gains: Figure
    value_to_holder: Figure
