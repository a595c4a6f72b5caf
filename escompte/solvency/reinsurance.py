"""What an entity can recover from its reinsurers, and what it would lose by their default (Articles 41, 42 and 61)."""

from dataclasses import dataclass, replace

from escompte.solvency import business, counterparty, non_life
from escompte.solvency.basis import Basis
from escompte.solvency.business import Business
from escompte.solvency.counterparty import Exposure
from escompte.solvency.fund_losses import underwriting_charge
from escompte.study.ratings import UNRATED
from escompte.study.schema.group import GroupTreaty
from escompte.study.schema.solvency import Cession, Rated, Treaty

_JUST_COVERED = Rated(solvency_ratio=1)


@dataclass(frozen=True)
class Recoverable:
    treaty: Cession
    by_segment: dict[str, float]  # best estimates, before the adjustment
    deposit: float  # what the cedant owes the reinsurer in return
    adjustment: float  # for expected default; zero or negative
    exposure: Exposure

    @property
    def ceded(self) -> float:
        return sum(self.by_segment.values())


def recoverables(basis: Basis, carried: Business) -> list[Recoverable]:
    return [_recoverable(basis, carried, treaty) for treaty in carried.ceded]


def deposits_with_cedants(basis: Basis, carried: Business) -> list[Exposure]:
    """Article 189(2): what a cedant holds for its reinsurer, less the provisions that it would be set off against."""
    chance = counterparty.probability(basis.regime, _JUST_COVERED)
    return [
        Exposure(share.name.partition("/")[0], max(loss, 0.0), chance, within_group=True)
        for share in carried.funds
        for loss in [share.gross * (business.deposit(share.fund) - share.fund.figures.best_estimate)]
        if not share.own
    ]


def _recoverable(basis: Basis, carried: Business, treaty: Cession) -> Recoverable:
    """A quota share is on original terms. It takes off its share of the underwriting charge (Article 196)."""
    regime, share, curve, deposit = basis.regime, treaty.share or 0.0, basis.curves.adjusted, 0.0
    if treaty.fund:
        fund = next(part.fund for part in carried.funds if part.own and part.name == treaty.fund)
        by_segment = {segment: share * value for segment, value in business.by_segment(fund).items()}
        years, mitigation = business.duration(fund), share * underwriting_charge(regime, fund)
        deposit = share * business.deposit(fund)
    elif treaty.line:
        part = next(part for part in carried.lines if part.own and part.name == treaty.line)
        payments, is_health = part.line.payments, part.line.is_health
        by_segment = {"non_life_health" if is_health else "non_life": share * payments.value(curve)}
        years = payments.duration(curve)
        mitigation = non_life.premium_and_reserve(basis, [replace(part, net=share)], is_health).amount
    else:
        by_segment = {"other_life" if treaty.business == "life" else "non_life": treaty.ceded or 0.0}
        years, mitigation = treaty.duration, treaty.mitigation
    ceded, security = sum(by_segment.values()), treaty.collateral + max(deposit, 0.0)
    chance = counterparty.probability(regime, _rated(basis, treaty))
    adjustment = -regime.recoverable_loss * chance / (1 - chance) * years * max(ceded - security, 0.0)
    loss = counterparty.loss_given_default(regime.reinsurance_loss, ceded + adjustment, mitigation, security)
    exposure = Exposure(treaty.reinsurer, loss, chance, is_reinsurer=True, within_group=isinstance(treaty, GroupTreaty))
    return Recoverable(treaty, by_segment, deposit, adjustment, exposure)


def _rated(basis: Basis, treaty: Cession) -> Rated:
    """A market pool counts as BBB. An unrated entity of the group is taken to just cover its SCR."""
    if isinstance(treaty, Treaty) and treaty.pool:
        return Rated.model_construct(rating=int(basis.regime.pool_step))
    is_unknown = treaty.rating == UNRATED and treaty.solvency_ratio is None
    return _JUST_COVERED if is_unknown and isinstance(treaty, GroupTreaty) else treaty
