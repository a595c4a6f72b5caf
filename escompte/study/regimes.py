"""Which Solvency II rules a study is valued under."""

from escompte.economy.curve_rules import regime_on
from escompte.study import schema
from escompte.study.reading import Reading


def regime_of(settings: schema.StudyFile) -> int:
    return settings.regime or regime_on(settings.valuation_date)


def read_regime(reading: Reading, settings: schema.StudyFile) -> int:
    if settings.regime is None:
        reading.assume(("regime",), f"{regime_of(settings)}, in force on the valuation date")
    return regime_of(settings)
