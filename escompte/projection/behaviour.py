"""How policyholders react to what they earn: lapses, switches and top-ups. Rates are `[class, lane]`."""

from typing import Any

from escompte.arrays import OnDevice
from escompte.projection.class_terms import ClassTerms
from escompte.study.schema import DynamicLapses, FundRules
from gpu_kernels.absent import ABSENT, held


def lapses(xp: Any, rules: FundRules, terms: ClassTerms, euro_gap: OnDevice, unit_gap: OnDevice) -> dict[str, OnDevice]:
    """Each gap is a return less the market rate. A policy follows its euros; its units may have a law of their own."""
    on_euro, on_units = _corridor(xp, rules.dynamic_lapses, euro_gap), _corridor(xp, rules.unit_lapses, unit_gap)
    return {
        "dynamic_lapse": terms.reacts_to_rate * on_euro + terms.units_only * on_units,
        "unit_lapse_gap": terms.reacts_to_rate * (on_units - on_euro) if held(on_units) else ABSENT,
    }


def switches(
    xp: Any, rules: FundRules, terms: ClassTerms, credited: OnDevice, unit_return: OnDevice
) -> dict[str, OnDevice]:
    """Beyond the structural rates, savings chase last year's better return."""
    rule = rules.switches
    if rule is None or not terms.multi_support.any:
        return {}
    chase = xp.clip(rule.sensitivity * (unit_return - credited), -rule.limit, rule.limit)
    return {
        "to_units": terms.multi_support * xp.minimum(rule.to_units + xp.maximum(chase, 0), 1),
        "to_euro": terms.multi_support * xp.minimum(rule.to_euro + xp.maximum(-chase, 0), 1),
    }


def free_top_ups(rules: FundRules, year: int, horizon: int) -> dict[str, float]:
    """Those paid at the start of the year after `year`."""
    rule = rules.top_ups
    if not (rule.within_boundary and rule.free_rate and year < min(rule.free_years, horizon)):
        return {}
    return {"top_up": rule.free_rate * (1 - rule.free_load), "top_up_load": rule.free_load / (1 - rule.free_load)}


def _corridor(xp: Any, law: DynamicLapses | None, gap: OnDevice) -> OnDevice:
    """The ACPR's shape: `max` below alpha, nothing from beta to gamma, `min` above delta, straight between."""
    if law is None:
        return ABSENT
    too_low = xp.clip((gap - law.beta) * (law.max / (law.alpha - law.beta)), 0, law.max)
    return too_low + xp.clip((gap - law.gamma) * (law.min / (law.delta - law.gamma)), law.min, 0)
