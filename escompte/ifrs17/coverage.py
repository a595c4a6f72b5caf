"""A year's movements in the remaining coverage, whichever model makes them."""

from dataclasses import dataclass

from escompte.ifrs17.context import Context, cited
from escompte.ifrs17.year import Year
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import ContractGroup
from escompte.terms import Term, named, term

NOTHING = Term(0.0)


@dataclass(frozen=True)
class Coverage:
    """As the issuer of the contracts sees them, each positive in its usual direction."""

    opening: Term  # with the loss component
    closing: Term
    expected_claims: Term  # under premium allocation, the premiums earned
    amortisation: Term
    finance: Term
    losses: Term  # less their reversals
    risk_release: Term = NOTHING
    csm_release: Term = NOTHING
    acquisition_recovery: Term = NOTHING
    allocated_to_losses: Term = NOTHING
    finance_on_losses: Term = NOTHING


def write_release_share(sheet: Sheet, year: Year) -> Term:
    """All that is left goes when no service remains."""
    future = sheet.term("future_coverage_units")
    share = year.units / (year.units + future) if future else named("all", 1, "no coverage is left")
    return sheet.write("roll_forward.release_share", share, cited("B119"))


def allocated_acquisition(group: ContractGroup) -> Term:
    """Paragraph 28C: what leaves the asset for the contracts now recognised."""
    allocated = group.settings.acquisition.allocated
    return named("allocated acquisition", allocated) if allocated else NOTHING


def amortise(sheet: Sheet, group: ContractGroup, year: Year, share: Term) -> Term:
    """Paragraph B125."""
    paid = year.opening("acquisition.unamortised") + year.actual("acquisition") + allocated_acquisition(group)
    amortisation = sheet.note("roll_forward.amortisation", share * paid, cited("B125"))
    sheet.write("acquisition.unamortised", paid - amortisation, cited("B125"))
    return amortisation


def recovered(sheet: Sheet, group: ContractGroup, context: Context, key: str) -> Term:
    """Paragraph B119D: the reinsurer's share of a figure of the group that it covers, while the treaty lasts."""
    treaty = group.settings.reinsurance
    if treaty is None or treaty.covers is None or sheet["future_coverage_units"] == 0:
        return NOTHING
    covered = context.sheets[f"ifrs17.{treaty.covers}"]
    return named("share", treaty.share) * (covered.term(key) if key in covered else term(None))
