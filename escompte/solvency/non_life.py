"""The charges of non-life business, and of health business like it (Articles 114 to 120, and 145 to 163)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from escompte.solvency.basic_scr import variance
from escompte.solvency.basis import Basis
from escompte.solvency.non_life_provisions import ValuedLine
from escompte.solvency.regime import Regime
from escompte.study.lines_of_business import HEALTH_LINES, MARKET_LOSSES
from escompte.study.schema.non_life import Catastrophe, HealthCatastrophe, SumsInsured
from escompte.terms import Term, maximum, named, sqrt, total

MODULES = {False: "non_life", True: "health.non_slt"}


@dataclass(frozen=True)
class LineShare:
    """The part of a line, its own or another entity's, that an entity carries before and after reinsurance."""

    name: str
    line: ValuedLine
    own: bool
    gross: float
    net: float


def premium_and_reserve(basis: Basis, shares: Sequence[LineShare], health: bool, premiums: bool = True) -> Term:
    """Three standard deviations of the volume. Without `premiums`, the risk on reserves alone."""
    by_line: dict[str, list[LineShare]] = defaultdict(list)
    for share in shares:
        if share.line.is_health == health:
            by_line[share.line.line].append(share)
    deviations = {line: _deviation(basis, line, parts, premiums) for line, parts in by_line.items()}
    regime = basis.regime
    correlations = dict.fromkeys(combinations(HEALTH_LINES, 2), regime.health_lines) if health else regime.lines
    return regime.premium_reserve_multiple * sqrt(variance(deviations, correlations)) if by_line else Term(0.0)


def lapse(regime: Regime, shares: Sequence[LineShare], health: bool) -> Term:
    profit = sum(share.net * share.line.stated.future_profit for share in shares if share.line.is_health == health)
    return regime.non_life_lapse * named("future_profit", profit, "the lines, net of reinsurance")


def catastrophe(stated: Catastrophe, unit: int) -> Term:
    """Natural perils are independent of each other, and of the worst man-made scenario."""
    natural = [
        *(
            named(f"{peril}_share", share) * MARKET_LOSSES[peril] / unit
            for peril, share in stated.market_shares.items()
        ),
        *(named(f"[{name}]", loss) for name, loss in stated.natural.items()),
    ]
    man_made = maximum(0, *(named(f"[{name}]", loss) for name, loss in stated.man_made.items()))
    return sqrt(total(loss**2 for loss in [*natural, man_made]))


def health_catastrophe(regime: Regime, stated: HealthCatastrophe) -> Term:
    def hit(scenario: str, sums: SumsInsured) -> Term:
        return total(regime.persons_hit[event] * named(f"{scenario}.{event}", amount) for event, amount in sums)

    pandemic = {name: named(f"pandemic.{name}", amount) for name, amount in stated.pandemic}
    care = total(share * pandemic[cost] for cost, share in regime.pandemic_care.items())
    losses = (
        regime.mass_accident_ratio * hit("mass_accident", stated.mass_accident),
        hit("concentration", stated.concentration),
        regime.pandemic_on_income * pandemic["income_protection"]
        + regime.pandemic_share_ill * pandemic["insured_persons"] * care,
    )
    return sqrt(total(loss**2 for loss in losses))


def _deviation(basis: Basis, line: str, shares: Sequence[LineShare], with_premiums: bool) -> Term:
    """Articles 116 and 117: the line's standard deviation times its volume, net of reinsurance."""
    regime = basis.regime

    def net(name: str) -> float:
        return sum(share.net * getattr(share.line.stated, name) for share in shares)

    premiums = max(net("premiums"), net("last_premiums")) + net("future_premiums")
    premiums = (premiums + regime.long_premium_weight * net("future_long_premiums")) * with_premiums
    reserves = max(sum(share.net * share.line.claims.value(basis.curves.adjusted) for share in shares), 0.0)
    covered = all(share.line.stated.excess_of_loss for share in shares)
    on_premiums = regime.premium_deviation[line] * (regime.excess_of_loss.get(line, 1.0) if covered else 1.0)
    premium = on_premiums * named(f"{line}.premiums", premiums, "its volume, net of reinsurance")
    reserve = regime.reserve_deviation[line] * named(f"{line}.reserves", reserves, "its claims, net of reinsurance")
    spread_out = max(share.line.stated.diversification for share in shares)
    diversified = regime.undiversified_volume + (1 - regime.undiversified_volume) * spread_out
    return sqrt(premium**2 + premium * reserve + reserve**2) * diversified
