"""`given` figures: the result's own keys, stated by the user in place of what would be computed."""

from collections.abc import Collection
from typing import Any

from escompte import figures
from escompte.study.document import KeyPath
from escompte.study.reading import Reading
from escompte.study.text import quoted, suggestion
from escompte.study.values import AMOUNT, SIGNED, Number

# The parts that only restate other figures cannot be given.
_RESTATED = (
    *("scr_detail", "without_volatility_adjustment", "regimes", "ratio_without_surplus_funds", "bridge", "provisions"),
    *("balance_sheet.investments", "own_funds.for_", "own_funds.items", "method_2", "funds_ring_fenced"),
)
ENTITY_KEYS, GROUP_KEYS = (
    [key for key in figures.figure_keys(model) if not key.startswith(_RESTATED)]
    for model in (figures.EntityFigures, figures.GroupFigures)
)
FUND_KEYS = ("assets", "best_estimate", "guaranteed", "discretionary", "unit_linked", "pvfp")

_NEVER_POSITIVE = ("lac_tp", "lac_dt", "diversification")
_SIGNED_LOSSES = ("interest_up", "interest_down")
_SIGNED_MCR = ("linear", "linear_life", "ratio")
_NEVER_NEGATIVE = (
    "risk_margin",
    "risk_adjustment",
    "csm",
    "loss_component",
    "tier1_restricted",
    "tier2",
    "tier3",
    "admissible",
    "value",
)


def read_given(reading: Reading, path: KeyPath, written: dict[str, Any], keys: Collection[str]) -> dict[str, float]:
    """Nested figures to dotted keys."""
    given: dict[str, float] = {}

    def walk(tree: Any, place: KeyPath, prefix: str) -> None:
        known = dict.fromkeys(key.removeprefix(prefix).partition(".")[0] for key in keys if key.startswith(prefix))
        if not isinstance(tree, dict):
            reading.refuse(
                place, f"{quoted(tree)} does not fit here. Write a mapping with keys of: {', '.join(known)}."
            )
            return
        for name, value in tree.items():
            key = prefix + name
            if key in keys:
                figure = reading.number((*place, name), _kind(key))
                given.update({} if figure is None else {key: figure})
            elif any(other.startswith(f"{key}.") for other in keys):
                walk(value, (*place, name), f"{key}.")
            else:
                reading.refuse((*place, name), f"unknown key {quoted(name)}. {suggestion(name, known)}")

    walk(written, path, "")
    return given


def _kind(key: str) -> Number:
    leaf = key.rpartition(".")[2]
    if leaf in _NEVER_POSITIVE:
        return Number(high=0)
    if key.startswith("mcr.inputs."):
        return SIGNED
    if leaf in _NEVER_NEGATIVE or (
        key.startswith(("scr.", "mcr.", "unavailable.")) and leaf not in _SIGNED_MCR and leaf not in _SIGNED_LOSSES
    ):
        return AMOUNT
    return Number(rate=True) if leaf == "ratio" else SIGNED
