"""The study's IFRS 17 groups of contracts."""

from escompte.study.contract_groups.groups import read_contract_groups
from escompte.study.contract_groups.model import ContractGroups

__all__ = ["ContractGroups", "read_contract_groups"]
