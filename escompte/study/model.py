"""A study once it is read and found sound."""

from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum

from escompte.arrays import Flags, Floats, Integers
from escompte.study import schema


@dataclass(frozen=True)
class Policies:
    """Each array is `[row]`. Amounts are the row's totals."""

    count: Floats
    euro: Floats
    units: Floats
    guaranteed_rate: Floats
    profit_share: Floats
    euro_fee: Floats
    unit_fee: Floats
    premium: Floats
    premium_years: Integers
    premium_load: Floats
    unit_share: Floats
    term: Integers  # 0 for whole life
    ifrs17_group: Integers  # position in `ifrs17_names`
    ifrs17_names: tuple[str, ...]  # "" for rows that name none


@dataclass(frozen=True)
class YearlyRates:
    """A rate for each row and year of the projection. Rows with the same future rates share a profile."""

    rates: Floats  # [profile, year], from year 1
    profile: Integers  # [row]


class AssetClass(IntEnum):
    BOND = 0
    EQUITY = 1
    PROPERTY = 2
    CASH = 3


@dataclass(frozen=True)
class Assets:
    """Each array is `[line]`. Nominal, coupon and maturity are zero except for bonds."""

    asset_class: Integers
    market_value: Floats
    book_value: Floats
    nominal: Floats
    coupon: Floats
    maturity: Floats  # years left
    government: Flags
    equity_type: Integers
    foreign: Flags  # held in another currency than the euro


@dataclass(frozen=True)
class Fund:
    policies: Policies
    deaths: YearlyRates
    lapses: YearlyRates
    assets: Assets
    rules: schema.FundRules

    @property
    def provisions(self) -> float:
        """What the statutory accounts owe policyholders on the euro side: savings and the PPB."""
        return float(self.policies.euro.sum()) + sum(self.rules.ppb.values())


@dataclass(frozen=True)
class Entity:
    tax_rate: float
    assets: Assets | None
    other_liabilities: float
    past_year: schema.PastYear | None
    funds: dict[str, Fund]
    given: dict[str, float]
    given_by_fund: dict[str, dict[str, float]]

    @property
    def valued_elsewhere(self) -> bool:
        """Known by its given figures alone, which then include its holdings."""
        return bool(self.given) and not self.funds and self.assets is None


@dataclass(frozen=True)
class Group:
    parent: str
    holdings: tuple[schema.Holding, ...]
    given: dict[str, float]


@dataclass(frozen=True)
class Curves:
    """Zero rates for maturities 1 to 150."""

    basic: Floats
    adjusted: Floats  # with the volatility adjustment: the one that the projection uses


@dataclass(frozen=True, repr=False)
class Study:
    """A validated study, from `escompte.load`.

    `name`, `valuation_date`, `warnings` and `defaults` are public; the other attributes are internal.
    """

    name: str
    valuation_date: date
    warnings: tuple[str, ...]
    defaults: tuple[str, ...]
    unit: int
    regime: int
    horizon: int
    economy: schema.Economy
    curves: Curves | None
    entities: dict[str, Entity]
    group: Group | None
    ifrs17: dict[str, dict[str, float]] | None  # the given figures of each group of contracts that the study names
    main_file: str
    files: dict[str, bytes] = field(compare=False)

    def __repr__(self) -> str:
        return f"<Study {self.name!r} at {self.valuation_date}>"
