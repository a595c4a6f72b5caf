"""The entities, the group and the funds of a result. A *holder* is an entity, by its name, or the group, as `GROUP`."""

from escompte.figures import EntityFigures, FundFigures, GroupFigures, Valuation
from escompte.reports.table import GROUP


def insurers_of(result: Valuation) -> dict[str, EntityFigures]:
    """The entities under Solvency II."""
    return {name: entity for name, entity in result.entities.items() if entity.framework == "solvency2"}


def solvent_holders(result: Valuation) -> dict[str, EntityFigures | GroupFigures]:
    """Those that have an SCR, the group first."""
    return {**({GROUP: result.group} if result.group else {}), **insurers_of(result)}


def funds_of(result: Valuation) -> dict[str, FundFigures]:
    return {f"{owner}/{name}": fund for owner, entity in result.entities.items() for name, fund in entity.funds.items()}
