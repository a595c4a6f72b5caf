"""Which Solvency II rules a study is valued under."""

from datetime import date

from escompte.study import schema
from escompte.study.reading import Reading

# Delegated Regulation (EU) 2026/269 applies from this day.
REVISED_REGIME_STARTS = date(2027, 1, 30)


def read_regime(reading: Reading, settings: schema.StudyFile) -> int:
    if settings.regime is None and settings.valuation_date >= REVISED_REGIME_STARTS:
        reading.refuse(
            ("valuation_date",),
            "the revised Solvency II rules apply on this date, and only the earlier ones are supported. "
            "Write `regime: 2016` to value under those.",
        )
    elif settings.regime is None:
        reading.assume(("regime",), "2016, in force on the valuation date")
    return settings.regime or 2016
