"""Read a fund's biometric and lapse tables, and give each row the rates that its product needs."""

import numpy as np

from escompte.arrays import Flags, Integers
from escompte.study import schema
from escompte.study.continuation import claim_rates, read_continuation
from escompte.study.document import KeyPath
from escompte.study.lapses import LapseTable, lapse_rates, read_lapse_table
from escompte.study.model import Decrements, Product, YearlyRates
from escompte.study.mortality import LifeTable, Lives, death_rates, read_life_tables
from escompte.study.policies import cover_years
from escompte.study.policy_table import CLAIMS, LIFE_ANNUITIES, PROTECTION, among
from escompte.study.reading import Reading
from escompte.study.tables import Table

_NOBODY = [LifeTable("none", np.zeros((1, 1)))]


class DecrementReader:
    """Reads every table first, so that their faults are known even if the policies cannot be read."""

    def __init__(self, reading: Reading, path: KeyPath, fund: schema.Fund) -> None:
        self._reading = reading
        self._path = path
        self._fund = fund
        if fund.mortality is None:
            reading.warn(path, "it has no mortality, so nobody dies. Write `mortality: 0` if that is meant.")
        keys: list[tuple[str, ...]] = [
            (key,) for key in ("mortality", "annuity_mortality") if getattr(fund, key) is not None
        ]
        keys += [("care", key) for key in ("incidence", "mortality") if fund.care]
        self._lives = {key: read_life_tables(reading, (*path, *key)) or _NOBODY for key in keys}
        self._lapses = {
            key: (getattr(fund, key) is not None and read_lapse_table(reading, (*path, key))) or LapseTable.flat(0)
            for key in ("lapses", "transfers")
        }
        self._claims = {
            product: read_continuation(reading, (*path, "continuation", product.name.lower()), product)
            for product in CLAIMS
            if getattr(fund.continuation, product.name.lower()) is not None
        }

    def decrements(self, policies: Table, study: schema.StudyFile) -> Decrements:
        self._refuse_without_table(policies)
        years, horizon = cover_years(policies), study.horizon
        span = max(int(years.max()), horizon)
        savings, care = among(policies, Product.SAVINGS), among(policies, Product.CARE)
        saving_years = np.where(policies.empty("term"), horizon, np.minimum(policies.integers("term"), horizon))
        converts = policies["conversion"] > 0
        annuitant = ("annuity_mortality",) if ("annuity_mortality",) in self._lives else ("mortality",)

        def rates(key: tuple[str, ...], needed: Integers, of_spouse: bool = False) -> YearlyRates:
            lives = Lives(policies, needed, span, study.valuation_date.year, of_spouse)
            return death_rates(self._reading, (*self._path, *key), self._lives.get(key, _NOBODY), lives)

        payments, still_open = claim_rates([table for table in self._claims.values() if table], policies, span)
        return Decrements(
            deaths=rates(("mortality",), np.where(savings, saving_years, years * among(policies, *PROTECTION))),
            lapses=lapse_rates(self._lapse_tables(policies, converts), policies, span),
            annuitant_deaths=rates(annuitant, years * (among(policies, *LIFE_ANNUITIES) | converts)),
            spouse_deaths=rates(annuitant, years * (policies["reversion"] > 0), of_spouse=True),
            care_entries=rates(("care", "incidence"), years * care),
            care_deaths=rates(("care", "mortality"), years * care),
            claim_payments=payments,
            claims_open=still_open,
        )

    def _lapse_tables(self, policies: Table, converts: Flags) -> list[tuple[LapseTable, Flags]]:
        """Retirement business cannot be surrendered, only transferred. Annuities in payment never leave."""
        transfers = among(policies, Product.DEFERRED_ANNUITY) | (converts & (self._fund.transfers is not None))
        lapses = among(policies, Product.SAVINGS, *PROTECTION) & ~transfers
        return [(self._lapses["lapses"], lapses), (self._lapses["transfers"], transfers)]

    def _refuse_without_table(self, policies: Table) -> None:
        missing = {f"continuation.{product.name.lower()}": product for product in CLAIMS if product not in self._claims}
        missing |= {} if self._fund.care else {"care": Product.CARE}
        for key, product in missing.items():
            if among(policies, product).any():
                self._reading.refuse(
                    self._path, f"it holds {product.name.lower()} rows. Give their tables under `{key}`."
                )
