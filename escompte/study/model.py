"""The parts of a study, once they are read and found sound."""

from dataclasses import dataclass
from enum import IntEnum

from escompte.arrays import Flags, Floats, Integers, Texts
from escompte.economy.term_structure import Curves as Curves
from escompte.study import schema
from escompte.study.margins import MarginInputs
from escompte.study.schema.group import GroupTreaty, Loan
from escompte.study.schema.solvency import SolvencyKeys


class Product(IntEnum):
    SAVINGS = 0
    ANNUITY = 1
    DEFERRED_ANNUITY = 2
    TERM = 3
    BORROWER = 4
    DISABILITY = 5
    INCAPACITY = 6
    CARE = 7


class Sharing(IntEnum):
    """How a row takes part in profits."""

    NONE = 0
    CREDITING = 1
    REVALUATION_FUND = 2


@dataclass(frozen=True)
class Policies:
    """Each array is `[row]`. Amounts are the row's totals."""

    product: Integers
    count: Floats
    euro: Floats  # savings; for protection, the reserve that is given
    units: Floats
    cover: Floats  # the yearly annuity, or the sum assured
    guaranteed_rate: Floats  # net of the fee
    profit_share: Floats
    euro_fee: Floats
    unit_fee: Floats
    crediting: Integers  # position in `schema.POLICIES`
    sharing: Integers
    premium: Floats  # with scheduled top-ups, if they are within the contract boundary
    top_up: Floats  # the scheduled top-ups that are left out of `premium`
    premium_years: Integers
    premium_load: Floats
    unit_share: Floats
    term: Integers  # 0 for whole life
    cover_years: Integers  # until the last payment that an annuity or a cover can make; 0 for plain savings
    death_floor: Floats
    maturity_floor: Floats
    conversion: Floats
    reversion: Floats
    frequency: Integers
    indexation: Floats
    loan_rate: Floats
    ifrs17_group: Integers  # position in `ifrs17_names`
    ifrs17_names: tuple[str, ...]  # "" for rows that name none
    # What only a transfer's filter reads:
    age: Floats  # NaN where it is not given
    seniority: Floats
    retirement: Floats  # 1 for business that may enter an FRPS, 0 for other, NaN where it is not marked
    segment: Integers  # position in `segment_names`
    segment_names: tuple[str, ...]


@dataclass(frozen=True)
class YearlyRates:
    """A rate for each row and year. Rows with the same future rates share a profile."""

    rates: Floats  # [profile, year], from year 1 to the horizon or the end of the last cover
    profile: Integers  # [row]


@dataclass(frozen=True)
class Decrements:
    """Each has a profile of zeros for the rows that it does not concern."""

    deaths: YearlyRates
    lapses: YearlyRates  # for retirement business, transfers
    annuitant_deaths: YearlyRates
    spouse_deaths: YearlyRates
    care_entries: YearlyRates
    care_deaths: YearlyRates
    # For claims in payment, from year 0: the share of a year's annuity that is paid, and the share still in payment.
    claim_payments: YearlyRates
    claims_open: YearlyRates


class AssetClass(IntEnum):
    BOND = 0
    EQUITY = 1
    PROPERTY = 2
    CASH = 3


class EquityType(IntEnum):
    NONE = 0
    TYPE_1 = 1
    TYPE_2 = 2
    INFRASTRUCTURE = 3
    INFRASTRUCTURE_CORPORATE = 4
    STRATEGIC_1 = 5
    STRATEGIC_2 = 6
    LONG_TERM_1 = 7
    LONG_TERM_2 = 8
    DURATION_BASED = 9


class BondType(IntEnum):
    ORDINARY = 0
    COVERED = 1
    INFRASTRUCTURE = 2
    INFRASTRUCTURE_CORPORATE = 3
    SENIOR_STS = 4
    SENIOR_SECURITISATION = 5
    SECURITISATION = 6
    OTHER_GOVERNMENT = 7  # outside the EEA, in its own currency
    DEFAULTED = 8


@dataclass(frozen=True)
class Assets:
    """Each array is `[line]`, with funds looked through. Nominal, coupon and maturity are zero except for bonds."""

    asset_class: Integers
    market_value: Floats
    book_value: Floats
    nominal: Floats
    coupon: Floats  # for a floater, its spread over the one-year rate
    maturity: Floats  # years left
    floating: Flags
    indexed: Flags
    government: Flags  # of a state or a central bank
    equity_type: Integers
    bond_type: Integers
    step: Integers  # credit quality step, or `ratings.UNRATED`
    issuer: Texts  # "" for a line that counts as diversified
    currency: Integers  # position in `currencies.CURRENCIES`
    duration: Floats  # modified; 0 where it is to be computed
    at_risk: Floats  # the share of a line that bears market risk: below 1 for some pledged assets


@dataclass(frozen=True)
class Fund:
    policies: Policies
    decrements: Decrements
    assets: Assets | None  # None for cash equal to the book liabilities
    rules: schema.FundRules
    has_transfers: bool


@dataclass(frozen=True)
class SurplusFunds:
    method: str
    admissible: float
    outflows: Floats | None  # [year], from year 1; None to take those of the funds


@dataclass(frozen=True)
class Entity:
    framework: str
    margin: MarginInputs | None  # None under Solvency II
    tax_rate: float
    assets: Assets | None
    pledged: Assets | None  # received from reinsurers: at risk, but not owned
    solvency: SolvencyKeys
    other_liabilities: float
    past_year: schema.PastYear | None
    surplus_funds: SurplusFunds | None
    funds: dict[str, Fund]
    given: dict[str, float]
    given_by_fund: dict[str, dict[str, float]]

    @property
    def valued_elsewhere(self) -> bool:
        """Known by its given figures alone, which then include its holdings."""
        return bool(self.given) and not self.funds and self.assets is None and not self.solvency.non_life


@dataclass(frozen=True)
class Group:
    parent: str
    holdings: tuple[schema.Holding, ...]
    given: dict[str, float]
    loans: tuple[Loan, ...] = ()
    reinsurance: tuple[GroupTreaty, ...] = ()
    tax_group: bool = False
    participation_tax_rate: float = 0.0
