"""What the plans of one job share, so that a fund that they have in common is packed and hashed once."""

from copy import copy
from dataclasses import replace

from escompte import codec
from escompte.book.book import PackedBook, pack
from escompte.economy.scenarios import ScenarioSet
from escompte.plan.tasks import Input
from escompte.projection.inputs import PackedFund, pack_fund
from escompte.solvency import future_premiums
from escompte.study.model import Fund, Policies
from escompte.study.study import Study

# The rules that only the fund level reads: a variant that changes them takes the same packed book.
_NOT_IN_THE_BOOK = {
    *("expenses", "crediting", "market_rate", "social_charges", "target_mix", "reinvestment", "unit_mix"),
    *("ppb", "capitalisation_reserve", "liquidity_reserve", "revaluation_fund"),
}


class Store:
    """Things are known by their identity, and are kept alive so that no other takes it."""

    def __init__(self) -> None:
        self.inputs: dict[str, Input] = {}
        self._digests: dict[int, tuple[object, str]] = {}
        self._books: dict[tuple[object, ...], tuple[Fund, PackedBook]] = {}
        self._paid_up: dict[int, tuple[Policies, Policies]] = {}
        self.longest_term = 0  # scenarios price bonds at least this far, so that the plans can share one set

    def fork(self) -> "Store":
        """For a passing plan. It finds all that this store knows, and leaves only its inputs behind."""
        fork = copy(self)
        fork._digests, fork._books, fork._paid_up = dict(self._digests), dict(self._books), dict(self._paid_up)
        return fork

    def pack(self, study: Study, fund: Fund, admissible_ppb: float, compress: bool) -> PackedFund:
        assert study.curves
        rules = fund.rules.model_dump_json(exclude=_NOT_IN_THE_BOOK)
        key = (id(fund.policies), id(fund.decrements), rules, study.horizon, compress)
        if key not in self._books:
            self._books[key] = fund, pack(fund, study.horizon, compress)
        return pack_fund(study, fund, self._books[key][1], study.curves.adjusted, admissible_ppb)

    def paid_up(self, fund: Fund) -> Fund | None:
        """With the same rows for every plan that has this fund's, so that they too are packed once."""
        found = future_premiums.paid_up(fund)
        if found is None:
            return None
        _, policies = self._paid_up.setdefault(id(fund.policies), (fund.policies, found.policies))
        return replace(found, policies=policies)

    def keep(self, content: PackedFund | ScenarioSet) -> str:
        """Returns the digest by which tasks name it."""
        if id(content) not in self._digests:
            held = Input(fund=content) if isinstance(content, PackedFund) else Input(scenarios=content)
            digest = codec.digest(codec.encode(held))
            self.inputs.setdefault(digest, held)
            self._digests[id(content)] = content, digest
        return self._digests[id(content)][1]
