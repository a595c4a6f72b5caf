"""The keys of an entity that only an FRPS or an institution under Solvency I has."""

from escompte.study.schema.base import Amount, Section


class MarginKeys(Section):
    capital: Amount = 0
