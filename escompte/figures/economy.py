"""Curves and scenarios."""

from escompte.figures.base import Figure, Figures


class MartingaleTest(Figures):
    """By year, the mean deflated value of what cost 1, before any rescaling. It should be 1."""

    mean: list[float]
    standard_error: list[Figure]
    worst_deviation: Figure  # in standard errors


class EconomyFigures(Figures):
    curve: list[float]
    curve_up: list[float]
    curve_down: list[float]
    scenarios: int
    parameters: dict[str, float]  # of the dynamics, as written or calibrated; none with a scenario table
    calibration_errors: dict[str, float]
    martingale: dict[str, MartingaleTest]
