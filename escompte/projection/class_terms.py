"""The terms of a fund's classes on the device. Each is `[class, 1]`, so that it broadcasts over lanes."""

from typing import Any

from escompte.arrays import Flags, Floats, OnDevice
from escompte.book.classes import Classes
from escompte.study.model import Product, Sharing
from escompte.study.schema import POLICIES
from gpu_kernels.absent import ABSENT


class Mask:
    """Some of the classes. `mask * values` keeps their values, at no cost if they are all or none."""

    def __init__(self, xp: Any, flags: Flags, lanes: int) -> None:
        self.any, self.all = bool(flags.any()), bool(flags.all())
        self._weights = xp.by_class(flags, lanes) if self.any and not self.all else ABSENT

    def __mul__(self, values: OnDevice) -> OnDevice:
        return values if self.all else self._weights * values


class ClassTerms:
    def __init__(self, xp: Any, classes: Classes, lanes: int) -> None:
        def column(values: Floats) -> OnDevice:
            return xp.by_class(values, lanes)

        def mask(flags: Flags) -> Mask:
            return Mask(xp, flags, lanes)

        savings, sharing = classes.product == Product.SAVINGS, classes.sharing == Sharing.CREDITING
        self.guaranteed_rate = column(classes.guaranteed_rate)
        self.profit_share = column(classes.profit_share)
        self.euro_fee = column(classes.euro_fee)
        self.unit_fee = column(classes.unit_fee)
        # What a class's share of the yield must pass before it is credited more than its guarantee.
        self.hurdle = column((classes.guaranteed_rate + classes.euro_fee) * sharing)
        self.sharing = mask(sharing)
        self.steered = mask(classes.crediting != POLICIES.index("contractual"))
        self.gives_margin = mask(classes.crediting == POLICIES.index("reserve_and_margin"))
        self.revalued_by_fund = mask(classes.sharing == Sharing.REVALUATION_FUND)
        self.reacts_to_rate = mask(savings & ~classes.units_only)
        self.units_only = mask(classes.units_only)
        self.multi_support = mask(classes.multi_support)
        self.retirement = mask(classes.retirement)
        self.pays_social_charges = mask(savings & ~classes.retirement)
