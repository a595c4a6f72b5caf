"""Transfers of policies between funds and entities. Raises `ValueError`, with the remedy."""

from dataclasses import replace

import numpy as np

from escompte.arrays import Flags, Floats
from escompte.projection.requests import FundKey
from escompte.solvency.surplus_funds import admissible_by_fund
from escompte.study import schema
from escompte.study.contract_groups.model import label_of
from escompte.study.model import Entity, Fund
from escompte.study.questions import names
from escompte.study.schema.what_if import Transfer
from escompte.study.study import Study
from escompte.what_if import books, portfolios, treaties
from escompte.what_if.payments import warned
from escompte.what_if.portfolios import Portfolio
from escompte.what_if.selection import matching

_READ_FROM_FUNDS = ("statement.life", "statement.unit_linked", "margin_items.gains")


class Business:
    """Follows each fund through a variant's transfers, so that what came with it leaves with it."""

    def __init__(self, study: Study) -> None:
        self._horizon = study.horizon
        self._held: dict[str, dict[str, Portfolio]] = {}
        funds = [fund for entity in study.entities.values() for fund in entity.funds.values()]
        self._has_marks = not all(np.isnan(fund.policies.retirement).all() for fund in funds)

    def transfer(self, study: Study, asked: Transfer) -> Study:
        (seller, source), (buyer, target) = (names.fund(study, str(name)) for name in (asked.from_, asked.to))
        selling, buying = self._funds(study, seller), self._funds(study, buyer)
        whole = selling[names.one_of(f"fund of {seller} named", source, selling)]
        _refuse_given(study, {(seller, source), (buyer, target)})
        chosen = matching(whole.fund.policies, asked.where)
        warnings = self._on_eligibility(whole, chosen, asked) if study.entities[buyer].framework == "frps" else []
        going, staying = portfolios.split(whole, chosen * (1.0 if asked.share is None else asked.share))
        if going is None:
            return study
        if study.ifrs17:
            going = replace(going, fund=_in_its_groups(going.fund, (seller, source), (buyer, target)))
        is_new = target not in buying
        if staying:
            selling[source] = staying
        else:
            del selling[source]
        if not is_new and (rules := portfolios.differing_rules(buying[target].fund, going.fund)):
            warnings.append(f"{asked.to}: the policies from {asked.from_} take its own {', '.join(rules)}.")
        buying[target] = going if is_new else portfolios.merged(buying[target], going)

        entities = dict(study.entities)
        if seller != buyer:
            entities[buyer] = _with_part(entities[buyer], going, 1, study.entities[seller])
            entities[seller] = _with_part(entities[seller], going, -1, study.entities[seller])
            warnings += _on_what_is_stated(study, seller, buyer)
        for name in (seller, buyer):
            entities[name] = replace(entities[name], funds={key: held.fund for key, held in self._held[name].items()})
        study = warned(replace(study, entities=entities), *warnings)
        return treaties.following(study, (seller, source), (buyer, target), is_new)

    def _funds(self, study: Study, name: str) -> dict[str, Portfolio]:
        """Last year's premiums are shared among funds by euro provisions, and its expenses on units by units."""
        entity = study.entities[name]
        if name not in self._held:
            past, admissible = entity.past_year or schema.PastYear(), admissible_by_fund(entity)
            by_row = {key: books.provisions(fund, self._horizon) for key, fund in entity.funds.items()}
            euro = sum(rows.sum() for rows in by_row.values()) or 1.0
            units = sum(fund.policies.units.sum() for fund in entity.funds.values()) or 1.0
            self._held[name] = {
                key: Portfolio(
                    fund,
                    by_row[key],
                    admissible[key],
                    _premiums(past) * by_row[key].sum() / euro,
                    past.unit_expenses * fund.policies.units.sum() / units,
                )
                for key, fund in entity.funds.items()
            }
        return self._held[name]

    def _on_eligibility(self, whole: Portfolio, chosen: Flags, asked: Transfer) -> list[str]:
        """Code des assurances L381-1: an FRPS covers supplementary pension commitments, and nothing else."""
        if not self._has_marks:
            return [
                f"{asked.to}: no policy of the study is marked in the column `retirement`, "
                f"so those from {asked.from_} are taken to be eligible for an FRPS."
            ]
        if others := np.sum(chosen & (whole.fund.policies.retirement != 1)):
            raise ValueError(
                f"only retirement business may enter an FRPS, and {others:,} of these rows are not marked so. "
                "Write `where: {retirement: true}`, or mark them in the column `retirement`."
            )
        return []


def _in_its_groups(fund: Fund, source: FundKey, target: FundKey) -> Fund:
    """Contracts stay in their IFRS 17 group, even if that was named for the fund that they leave."""
    labels = (label_of(*source, written) for written in fund.policies.ifrs17_names)
    kept = tuple("" if label == label_of(*target, "") else label for label in labels)
    return replace(fund, policies=replace(fund.policies, ifrs17_names=kept))


def _premiums(past: schema.PastYear) -> Floats:
    before = past.euro_premiums if past.euro_premiums_before is None else past.euro_premiums_before
    return np.array([past.euro_premiums, before])


def _with_part(entity: Entity, part: Portfolio, sign: int, seller: Entity) -> Entity:
    """What the study states for an entity as a whole, once the part has come (1) or gone (−1)."""
    claim, past = entity.surplus_funds, entity.past_year
    if part.admissible_ppb and seller.surplus_funds:
        claim = claim or replace(seller.surplus_funds, admissible=0.0)
        claim = replace(claim, admissible=max(claim.admissible + sign * part.admissible_ppb, 0.0))
    if seller.past_year:
        past = past or schema.PastYear()
        premiums, before = np.maximum(_premiums(past) + sign * part.premiums, 0).tolist()
        expenses = max(past.unit_expenses + sign * part.unit_expenses, 0.0)
        past = past.model_copy(
            update={"euro_premiums": premiums, "euro_premiums_before": before, "unit_expenses": float(expenses)}
        )
    return books.with_equity(replace(entity, surplus_funds=claim, past_year=past), sign * part.surplus, 0.0)


def _refuse_given(study: Study, funds: set[FundKey]) -> None:
    for name, fund in sorted(funds):
        entity = study.entities[name]
        if entity.valued_elsewhere or entity.given_by_fund.get(fund):
            raise ValueError(f"{name}/{fund} is known by given figures, which cannot follow a transfer. Remove them.")


def _on_what_is_stated(study: Study, *parties: str) -> list[str]:
    stated = {each.entity for each in (study.group.holdings if study.group else ()) if each.market_value is not None}
    return [
        *(
            f"entities.{name}: its given figures do not follow the transfer."
            for name in parties
            if study.entities[name].given
        ),
        *(
            f"entities.{name}.{key}: what it states does not follow the transfer. Change it under `set`."
            for name in parties
            for key in books.stated_in_margin(study.entities[name])
            if key in _READ_FROM_FUNDS
        ),
        *(
            f"group: the stated market value of {name} does not follow the transfer."
            for name in parties
            if name in stated
        ),
    ]
