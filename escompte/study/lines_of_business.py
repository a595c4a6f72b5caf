"""Non-life lines of business, and the French classes that fall into them.

The classes' figures are market data from ACAM's guidance for QIS4 (2008), sections 5, 6 and 8-3.
"""

from dataclasses import dataclass

HEALTH_LINES = ("medical_expense", "income_protection", "workers_compensation", "non_proportional_health")
NON_LIFE_LINES = (
    *("motor_liability", "other_motor", "marine_aviation_transport", "fire", "general_liability", "credit"),
    *("legal_expenses", "assistance", "miscellaneous"),
    *("non_proportional_casualty", "non_proportional_marine", "non_proportional_property"),
)
LINES = (*HEALTH_LINES, *NON_LIFE_LINES)


@dataclass(frozen=True)
class Market:
    line: str
    reference_duration: float | None = None  # for duration-based equity
    duration: float | None = None  # for the discounting proxy
    pattern: tuple[float, ...] | None = None  # claims paid to date, by year of development, then in the end
    loss_ratio: float | None = None


_INDIVIDUAL = (3.0, 1.04, (1.0, 1.27, 1.33, 1.36, 1.38, 1.42), 0.67)
_COLLECTIVE = (3.0, 1.60, (1.0, 1.46, 1.62, 1.78, 1.82, 1.97), 0.81)

FRENCH_CLASSES = {
    "sante_individuelle": Market("medical_expense", *_INDIVIDUAL),
    "sante_collective": Market("medical_expense", *_COLLECTIVE),
    "deces_accidentel_accessoire": Market("medical_expense", *_INDIVIDUAL),
    "indemnites_courtes": Market("medical_expense", *_INDIVIDUAL),
    "incapacite_invalidite_individuelle": Market("workers_compensation", *_INDIVIDUAL),
    "incapacite_invalidite_collective": Market("workers_compensation", *_COLLECTIVE),
    "emprunteurs": Market("workers_compensation", *_COLLECTIVE),
    "rc_auto_corporels": Market("motor_liability", 2.88, 2.88, (1.0, 2.77, 3.82, 4.49, 4.99, 7.58), 1.04),
    "rc_auto_materiels": Market("motor_liability", 2.88, 2.88, (1.0, 1.54, 1.59, 1.62, 1.65, 1.68), 1.04),
    "dommages_auto": Market("other_motor", 0.76, 0.76, (1.0, 1.22, 1.22, 1.23, 1.23, 1.24), 0.77),
    "biens_particuliers": Market("fire", 1.47, 1.47),
    "biens_professionnels": Market("fire", 1.88, 1.88),
    "catastrophes_naturelles": Market("fire", 2.70, 2.70),
    "construction_dommages_ouvrage": Market("fire", 14.85, 14.85),
    "construction_rc": Market("general_liability", 14.85, 14.85),
    "rc_generale": Market("general_liability", 7.99, 7.99, (1.0, 2.57, 3.65, 4.50, 5.23, 11.80), 0.99),
    "credit_caution": Market("credit", 5.36, 5.36),
    "transport": Market("marine_aviation_transport", 2.75, 2.75),
    "protection_juridique": Market("legal_expenses", 1.29, 1.29),
    "assistance": Market("assistance", 1.29, 1.29),
    "pertes_pecuniaires": Market("miscellaneous", 1.29, 1.29),
}
MARKETS = {**{line: Market(line) for line in LINES}, **FRENCH_CLASSES}

# The market's loss in each natural catastrophe of the guidance's section 4-1, in euros.
MARKET_LOSSES = {"flood": 5e9, "storm": 14e9, "earthquake": 15e9}
