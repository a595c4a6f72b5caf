"""The keys that ask what would happen otherwise, or later."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from escompte.study.schema.base import Amount, Fee, Gap, Interest, Section, Share, TableOrValue, Words
from escompte.study.schema.solvency import Rated, Tier
from escompte.study.values import Number

LONGEST_OUTLOOK = 10

Shift = Annotated[float, BeforeValidator(Number(-0.1, 0.1, rate=True))]
Move = Annotated[float, BeforeValidator(Number(-0.99, 1, rate=True))]
Factor = Annotated[float, BeforeValidator(Number(0, 20, rate=True))]
Ratio = Annotated[float, BeforeValidator(Number(0, 20, rate=True, above_low=True))]
AnyNumber = Annotated[float, BeforeValidator(Number(rate=True))]
OutlookYears = Annotated[int, BeforeValidator(Number(1, LONGEST_OUTLOOK, whole=True))]


def _listed(written: object) -> object:
    return written if isinstance(written, list) else [written]


class MarketMoves(Section):
    """Keys of `economy`. Each keeps book values, and reprices the assets and the units."""

    curve_shift: Shift = 0
    equity_move: Move = 0
    property_move: Move = 0
    spread_shift: Shift = 0
    government_spread_shift: Shift = 0


class Scale(Section):
    """Factors on the assumptions of every fund."""

    lapses: Factor = 1
    expenses: Factor = 1


class Bounds(Section):
    min: AnyNumber | None = None
    max: AnyNumber | None = None


Within = Annotated[
    Bounds, BeforeValidator(lambda written: written if isinstance(written, dict) else {"min": written, "max": written})
]
OneOf = Annotated[list[Words], BeforeValidator(_listed)]


class Filter(Section):
    """A row must meet every condition."""

    product: OneOf | None = None
    segment: OneOf | None = None
    ifrs17_group: OneOf | None = None
    retirement: StrictBool | None = None
    age: Within | None = None
    seniority: Within | None = None
    term: Within | None = None
    guaranteed_rate: Within | None = None
    profit_share: Within | None = None
    euro: Within | None = None
    units: Within | None = None


LOAN_TERMS = {"tier", "maturity", "coupon", "rating", "solvency_ratio"}
TREATY_TERMS = {"rating", "solvency_ratio", "collateral"}
# For each kind of transfer: the keys that it needs, and those that it may have.
_TRANSFER_KEYS: dict[str, tuple[set[str], set[str]]] = {
    "policies": ({"from_", "to"}, {"share", "where"}),
    "capital": ({"to"}, {"from_", "paid_in"}),
    "dividend": ({"from_"}, {"to", "paid_in"}),
    "loan": ({"from_", "to"}, LOAN_TERMS),
    "repay": ({"from_", "to"}, set()),
    "cede": ({"from_"}, {"to", "reinsurer", *TREATY_TERMS}),
}


class Transfer(Rated):
    step: Words = ""
    from_: Words | None = Field(None, alias="from")
    to: Words | None = None
    share: Share | None = None
    where: Filter | None = None
    capital: Amount | None = None
    dividend: Amount | None = None
    paid_in: Literal["assets", "cash"] = "assets"
    loan: Amount | None = None
    tier: Tier | Literal["senior"] = "tier2"
    maturity: Annotated[float, BeforeValidator(Number(0, 100, above_low=True))] | None = None
    coupon: Fee = 0
    repay: Share | None = None
    cede: Share | None = None
    reinsurer: Words | None = None
    collateral: Amount = 0

    @property
    def kind(self) -> str:
        return next((key for key in _TRANSFER_KEYS if key in self.model_fields_set), "policies")

    @model_validator(mode="after")
    def _moves_one_thing(self) -> "Transfer":
        written, (needed, allowed) = self.model_fields_set, _TRANSFER_KEYS[self.kind]
        if len(written & _TRANSFER_KEYS.keys()) + bool(written & {"share", "where"}) != 1:
            raise ValueError(
                "a transfer moves one thing. Give `share` or `where`, "
                "or else one of `capital`, `dividend`, `loan`, `repay` and `cede`."
            )
        for key in sorted(needed - written):
            raise ValueError(f"this transfer needs `{key.rstrip('_')}`. Add it.")
        for key in sorted(written - needed - allowed - {"step", self.kind}):
            raise ValueError(f"`{key}` does not apply to this kind of transfer ({self.kind}). Remove it.")
        if self.kind == "cede" and (self.to is None) == (self.reinsurer is None):
            raise ValueError("name the reinsurer: `to` for an entity of the group, or else `reinsurer`.")
        if self.from_ == self.to:
            raise ValueError("`from` and `to` are the same. Change one of them.")
        return self


class Variant(Section):
    set: dict[str, Any] = Field(default_factory=dict)
    grid: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(default_factory=dict)
    ready_made: Literal["sensitivities", "ifrs17_transition"] | None = None
    transfers: list[Transfer] = Field(default_factory=list)


_TARGET_KEYS = {
    "capital": ("ratio", "from_", "paid_in"),
    "share": ("transfer", "at_least"),
    "reverse_stress": ("risk", "ratio"),
}


class Target(Section):
    solve: Literal["capital", "share", "reverse_stress"]
    variant: Words | None = None
    entity: Words | None = None
    between: Annotated[list[AnyNumber], Field(min_length=2, max_length=2)] | None = None
    ratio: Ratio | None = None
    from_: Words | None = Field(None, alias="from")
    paid_in: Literal["assets", "cash"] = "assets"
    transfer: Annotated[int, BeforeValidator(Number(1, whole=True))] | None = None
    at_least: dict[str, Ratio] = Field(default_factory=dict)
    risk: Words | None = None

    @model_validator(mode="after")
    def _has_its_own_keys(self) -> "Target":
        for key in sorted(self.model_fields_set - {"solve", "variant", "entity", "between", *_TARGET_KEYS[self.solve]}):
            raise ValueError(f"`{key.rstrip('_')}` does not apply to `solve: {self.solve}`. Remove it.")
        for key in {"capital": ("entity", "ratio"), "share": ("variant",), "reverse_stress": ("risk",)}[self.solve]:
            if getattr(self, key) is None:
                raise ValueError(f"`solve: {self.solve}` needs `{key}`. Add it.")
        if self.between and self.between[0] == self.between[1]:
            raise ValueError("the two ends of `between` are the same. Widen it.")
        return self


class Event(MarketMoves):
    """What befalls one year of an adverse path."""

    year: OutlookYears = 1
    lapses: Factor = 1
    new_business: Factor = 1
    extra_claims: Factor = 0


class NewBusiness(Section):
    fund: Words
    policies: TableOrValue
    growth: Gap = 0
    acquisition_cost: Fee = 0


class Renewal(Section):
    """How a non-life line goes on."""

    combined_ratio: Annotated[float, BeforeValidator(Number(0, 3, rate=True))] = 1
    growth: Gap = 0


class Outlook(Section):
    years: OutlookYears = 5
    variant: Words | None = None
    curve: Literal["forward", "constant"] = "forward"
    equity_premium: Shift = 0
    property_premium: Shift = 0
    new_business: list[NewBusiness] = Field(default_factory=list)
    non_life: dict[str, Renewal] = Field(default_factory=dict)
    debt_rate: Interest | None = None
    dividends: dict[str, Share] = Field(default_factory=dict)
    appetite: dict[str, Ratio] = Field(default_factory=dict)
    paths: dict[str, Annotated[list[Event], BeforeValidator(_listed)]] = Field(default_factory=dict)


class WhatIfKeys(Section):
    """Keys at the top of the study."""

    scale: Scale = Scale()
    what_if: dict[str, Variant] = Field(default_factory=dict)
    targets: dict[str, Target] = Field(default_factory=dict)
    outlook: Outlook | None = None
