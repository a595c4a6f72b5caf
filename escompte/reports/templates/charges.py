"""The charges of the SCR, without the zeros that stand beneath a total that was given."""

from escompte.figures import Figure
from escompte.reports.templates.form import Filer, less, positive_part
from escompte.solvency.basic_scr import LIFE_RISKS, MARKET_RISKS, MODULES, OTHER_EQUITY, SCENARIOS

_PARTS = {
    "basic": [*(f"{module}.total" for module in MODULES), "intangibles"],
    "market.total": [f"market.{risk}" for risk in MARKET_RISKS],
    "market.equity": [f"market.{risk}" for risk in ("equity_type1", *OTHER_EQUITY)],
    "default.total": ["default.type1", "default.type2"],
    "life.total": [f"life.{risk}" for risk in LIFE_RISKS],
    **SCENARIOS,
}
_WHOLE = {part: whole for whole, parts in _PARTS.items() for part in parts}


def charge(filer: Filer, side: str, key: str) -> Figure:
    """`side` is gross or net. A gain under a shock is no charge."""
    whole = f"scr.{side}.{key}"
    return positive_part(filer[whole] if _is_made_of_its_parts(filer, side, _WHOLE.get(key)) else filer.stated(whole))


def diversification(filer: Filer, side: str, key: str) -> Figure:
    """Within the total `key`."""
    if not _is_made_of_its_parts(filer, side, key):
        return None
    return less(filer[f"scr.{side}.{key}"], *filer.under(f"scr.{side}", *_PARTS[key]))


def _is_made_of_its_parts(filer: Filer, side: str, key: str | None) -> bool:
    """No aggregation exceeds the sum of its parts. A total that does was given, here or by an entity of the group."""
    if key is None:
        return True
    whole, parts = (
        filer[f"scr.{side}.{key}"],
        [max(part or 0.0, 0.0) for part in filer.under(f"scr.{side}", *_PARTS[key])],
    )
    if not whole:
        return _is_made_of_its_parts(filer, side, _WHOLE.get(key))
    return whole <= sum(parts) * (1 + 1e-12)
