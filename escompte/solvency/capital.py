"""An entity's SCR, from its losses."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.figures import Scr, figure_keys
from escompte.figures.solvency import CounterpartyFigures, ScrDetail
from escompte.sheet import Sheet
from escompte.solvency import adjustments, business, counterparty, segments
from escompte.solvency.adjustments import Volumes
from escompte.solvency.basic_scr import SIDES, write_basic_scr
from escompte.solvency.fund_losses import irrevocable
from escompte.solvency.losses import EntityLosses, entity_losses
from escompte.solvency.ring_fencing import Apart, Fence, set_apart
from escompte.solvency.undertaking import Undertaking
from escompte.study.schema import PastYear
from escompte.terms import Term, maximum, named, total

BEFORE_TAX = ("gross.basic", "operational", "lac_tp", "ring_fencing")


@dataclass(frozen=True)
class Capital:
    """What the SCR rests on, for the risk margin, own funds and the group."""

    losses: EntityLosses
    absorbing: Term
    volumes: Volumes
    fences: Mapping[str, Fence]  # of all its own funds
    apart: Apart


def write_no_scr(sheet: Sheet, model: type[Scr] = Scr) -> None:
    for key in figure_keys(model):
        sheet.write(f"scr.{key}", None)


def write_before_tax(sheet: Sheet, one: Undertaking) -> Capital:
    regime, losses = one.basis.regime, entity_losses(sheet, one)
    write_basic_scr(sheet, regime, losses.losses)
    gross, net = (sheet.term(f"scr.{side}.basic") for side in SIDES)
    absorbing, volumes = _absorbing(sheet, one), volumes_of(sheet, one)
    sheet.write("scr.operational", adjustments.operational(regime, gross, volumes), "Article 204")
    sheet.write("scr.lac_tp", adjustments.absorption_by_provisions(gross, net, absorbing), "Article 206")
    fences = {
        share.name: Fence(
            losses.by_fund[share.name],
            share.net * max(figures.discretionary - irrevocable(share.fund), 0.0),
            min(business.own_capital(share.fund), max(figures.assets - figures.best_estimate, 0.0))
            + figures.surplus_funds.value,
        )
        for share in one.business.funds
        for figures in [share.fund.figures]
        if share.own
    }
    apart = set_apart(sheet, regime, "notional", ring_fenced(one, fences), absorbing)
    sheet.write("scr.ring_fencing", apart.adjustment, "Article 217")
    return Capital(losses, absorbing, volumes, fences, apart)


def ring_fenced(one: Undertaking, fences: Mapping[str, Fence]) -> dict[str, Fence]:
    return {name: fence for name, fence in fences.items() if one.funds[name].packed.rules.ring_fenced}


def write_after_tax(sheet: Sheet, one: Undertaking, capital: Capital) -> None:
    """Profits that remain after the shock must first keep the deferred tax asset that the balance sheet holds."""
    rate, profits = named("tax_rate", one.entity.tax_rate), one.entity.solvency.deferred_tax.future_profits_after_shock
    loss = sheet.note("scr.before_tax", total(sheet.term(f"scr.{key}") for key in BEFORE_TAX), "Article 207")
    liability = maximum(sheet.known("balance_sheet.net_deferred_tax"), 0)
    recoverable = adjustments.recoverable_tax(one.basis, rate, profits, "future_profits_after_shock")
    future = maximum(recoverable - sheet.term("balance_sheet.deferred_tax_asset"), 0)
    absorbed = sheet.write("scr.lac_dt", adjustments.absorption_by_taxes(rate * loss, liability, future), "Article 207")
    scr = sheet.write(
        "scr.total",
        maximum(loss + absorbed, 0) if sheet.gives("scr.lac") else loss + absorbed,
        "Directive, Article 103",
    )
    losses = capital.losses
    names = counterparty.single_names(losses.exposures.type1(one.basis))
    detail = ScrDetail(
        asset_falls=dict(losses.asset_falls),
        counterparties=[
            CounterpartyFigures(
                name=name.name or counterparty.DIVERSIFIED,
                loss_given_default=name.loss_given_default,
                probability=name.probability,
            )
            for name in names
        ],
        overdue_receivables=losses.type2["overdue"],
        other_type2=losses.type2["other"] + losses.type2["defaulted"],
        notional={name: part.amount for name, part in capital.apart.notional(scr).items()},
        lac_dt_from_future_profits=min(absorbed.amount + liability.amount, 0.0),
        lac_dt_limit=min(-rate.amount * loss.amount, absorbed.amount),
    )
    sheet.attach("scr_detail", detail)


def volumes_of(sheet: Sheet, one: Undertaking, with_accepted: bool = True) -> Volumes:
    """A group leaves out the business that its entities accept from each other."""
    past, carried, by_segment = one.entity.past_year or PastYear(), one.business, segments.best_estimates(one)
    non_life = sum(by_segment[segment].amount for segment in segments.NON_LIFE)
    units = sum(share.gross * share.fund.figures.unit_linked for share in carried.funds if share.own or with_accepted)
    life = sheet.amount("balance_sheet.best_estimate") + sheet.amount("surplus_funds.value") - non_life - units
    if not with_accepted:
        life -= by_segment["accepted"].amount
        non_life = sum(part.line.payments.value(one.basis.curves.adjusted) for part in carried.lines if part.own)
    earned = sum(part.gross * part.line.stated.last_premiums for part in carried.lines if part.own or with_accepted)
    earned = earned if past.non_life_premiums is None else past.non_life_premiums
    return Volumes(
        life_premiums=past.euro_premiums,
        life_premiums_before=past.euro_premiums if past.euro_premiums_before is None else past.euro_premiums_before,
        life_provisions=life,
        unit_expenses=past.unit_expenses,
        non_life_premiums=earned,
        non_life_premiums_before=earned if past.non_life_premiums_before is None else past.non_life_premiums_before,
        non_life_provisions=non_life,
    )


def _absorbing(sheet: Sheet, one: Undertaking) -> Term:
    """The discretionary benefits that can absorb losses."""
    shares = one.business.funds
    ceded = sum((share.gross - share.net) * share.fund.figures.discretionary for share in shares)
    set_aside = sum(
        share.net * min(irrevocable(share.fund), max(share.fund.figures.discretionary, 0)) for share in shares
    )
    absorbing = sheet.known("balance_sheet.discretionary") - named("ceded", ceded, "the quota shares")
    return sheet.note("absorbing", absorbing - named("irrevocable", set_aside, "the revaluation funds"), "Article 206")
