"""S.28.01, the MCR."""

from collections.abc import Iterator

from escompte.figures import EntityFigures
from escompte.reports.templates.form import Filer, Form, Row, in_column

# From R0020, in the template's order.
_LINES = {
    "medical_expense": "Medical expenses",
    "income_protection": "Income protection",
    "workers_compensation": "Workers' compensation",
    "motor_liability": "Motor liability",
    "other_motor": "Other motor",
    "marine_aviation_transport": "Marine, aviation and transport",
    "fire": "Fire and other damage",
    "general_liability": "General liability",
    "credit": "Credit and surety",
    "legal_expenses": "Legal expenses",
    "assistance": "Assistance",
    "miscellaneous": "Miscellaneous losses",
    "non_proportional_health": "Non-proportional health",
    "non_proportional_casualty": "Non-proportional casualty",
    "non_proportional_marine": "Non-proportional marine",
    "non_proportional_property": "Non-proportional property",
}


def _rows(filer: Filer) -> Iterator[Row]:
    mcr = filer.figures.mcr if isinstance(filer.figures, EntityFigures) else None
    if mcr is None or (mcr.total is None and mcr.linear is None):
        return
    absent = 0.0 if filer.is_valued_here and not filer.gives("mcr.linear_non_life") else None
    yield "R0010", "Linear formula, non-life", {"C0010": filer.known("mcr.linear_non_life")}
    for number, (name, label) in enumerate(_LINES.items(), start=2):
        line = mcr.lines.get(name)
        provisions, premiums = (line.best_estimate, line.written_premiums) if line else (absent, absent)
        yield f"R{10 * number:04}", f"  {label}", {"C0020": provisions, "C0030": premiums}
    yield "R0200", "Linear formula, life", {"C0040": filer.known("mcr.linear_life")}
    yield from in_column(
        "C0050",
        ("R0210", "  With profit, guaranteed", filer.known("mcr.inputs.guaranteed")),
        ("R0220", "  With profit, discretionary", filer.known("mcr.inputs.discretionary")),
        ("R0230", "  Unit-linked", filer.known("mcr.inputs.unit_linked")),
        ("R0240", "  Other life and health", filer.known("mcr.inputs.other")),
    )
    yield "R0250", "  Capital at risk", {"C0060": filer.known("mcr.inputs.capital_at_risk")}
    yield from in_column(
        "C0070",
        ("R0300", "Linear MCR", mcr.linear),
        ("R0310", "SCR", filer["scr.total"]),
        ("R0320", "Cap", mcr.cap),
        ("R0330", "Floor", mcr.floor),
        ("R0340", "Combined MCR", mcr.combined),
        ("R0350", "Absolute floor", mcr.absolute_floor),
        ("R0400", "MCR", mcr.total),
    )


MCR = Form(
    {"C0010": "Non-life result", "C0020": "Net best estimate", "C0030": "Net written premiums"}
    | {"C0040": "Life result", "C0050": "Net best estimate, life", "C0060": "Net capital at risk", "C0070": "Overall"},
    _rows,
)
