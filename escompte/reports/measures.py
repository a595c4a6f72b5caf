"""What a number measures, which its key tells."""

from typing import Literal

Measure = Literal["amount", "ratio", "points", "rate", "count", "year", "factor"]

_BY_NAME: dict[str, Measure] = {
    **dict.fromkeys(("policies", "rows", "scenarios", "bytes"), "count"),
    **dict.fromkeys(("year", "maturity", "scenario", "regime", "step"), "year"),
    **dict.fromkeys(("curve", "curve_up", "curve_down", "leakage", "leakage_standard_error"), "rate"),
    **dict.fromkeys(("euro_fee", "unit_fee", "profit_share", "share"), "rate"),
    **dict.fromkeys(("release_share", "probability", "confidence_level"), "rate"),
    **dict.fromkeys(("ratio_change", "by_own_funds", "by_requirement"), "points"),
    **dict.fromkeys(("imbalance", "worst_deviation"), "factor"),
}
_BY_PARENT: dict[str, Measure] = {
    "credited_rate": "rate",
    "ratios": "ratio",
    **dict.fromkeys(("martingale", "parameters", "calibration_errors"), "factor"),
}


def measure_of(key: str) -> Measure:
    """`key` is dotted, and holds no name that a user chose."""
    *parents, name = key.split(".")
    if (parents[-1:], name) == (["groups"], "floor"):  # a flag; the MCR's floor is an amount
        return "count"
    if inherited := [_BY_PARENT[parent] for parent in parents if parent in _BY_PARENT]:
        return _BY_NAME[name] if _BY_NAME.get(name) == "year" else inherited[0]
    words = name.split("_")
    return _BY_NAME.get(name) or ("ratio" if "ratio" in words else "rate" if "rate" in words else "amount")


def is_short(figure: float | None, measure: Measure) -> bool:
    """Whether it is a ratio below 100%."""
    return measure == "ratio" and figure is not None and figure < 1
