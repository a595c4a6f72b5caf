"""The margins of an FRPS, and under Solvency I."""

from escompte.figures.base import Figure, Figures


class Line(Figures):
    """One step towards the margins. `key` is the one that `escompte explain` takes, within the entity."""

    part: str
    label: str
    key: str
    value: Figure
    is_rate: bool


class StressCase(Figures):
    """By year, at its end. `capital_needed` is what would bring that year's margin back to what is required."""

    provisions: list[float]
    units: list[float]
    profit: list[float]
    required: list[float]
    guarantee_fund: list[float]
    available: list[float]
    gains: list[float]
    ratio: list[Figure]
    capital_needed: list[float]


class StressTests(Figures):
    base: StressCase
    lower_rates: StressCase
    lower_returns: StressCase
    lower_mortality: StressCase


class Margin(Figures):
    """`available` leaves out the unrealised `gains` that are admitted. The entity's ratio counts both."""

    required: Figure
    guarantee_fund: Figure
    available: Figure
    gains: Figure
    value_to_holder: Figure
    lines: list[Line]
    stress_tests: StressTests | None
