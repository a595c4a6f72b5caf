"""What each entity's provisions would absorb without the quota shares within the group, which only move losses."""

from collections.abc import Iterator, Sequence

from escompte.sheet import Sheet
from escompte.solvency.adjustments import absorption_by_provisions
from escompte.solvency.basic_scr import LEAVES, SIDES, Losses, write_basic_scr
from escompte.solvency.fund_losses import irrevocable
from escompte.solvency.group.alone import Alone
from escompte.solvency.regime import Regime
from escompte.study.model import Group
from escompte.terms import Term, named, term, total


def absorption_without_treaties(
    sheet: Sheet, regime: Regime, group: Group, parts: Sequence[Alone], with_treaties: Sequence[Term]
) -> Iterator[Term]:
    """For each of `parts`. A ceded share of a fund goes back to its cedant, with its discretionary benefits."""
    entities = {part.member.name: part.member.entity for part in parts}
    returned: dict[str, list[tuple[float, Losses, Term]]] = {name: [] for name in entities}
    for cedant, reinsurer, fund in dict.fromkeys((t.cedant, t.reinsurer, t.fund) for t in group.reinsurance if t.fund):
        accepting = entities.get(reinsurer) if cedant in entities else None
        for share in accepting.undertaking.business.funds if accepting else ():
            if accepting and accepting.capital and share.name == f"{cedant}/{fund}":
                amount = share.net * max(share.fund.figures.discretionary - irrevocable(share.fund), 0.0)
                moved = accepting.capital.losses.by_fund[share.name], named(f"[{share.name}]", amount, "the treaty")
                returned[cedant].append((1, *moved))
                returned[reinsurer].append((-1, *moved))
    for part, absorbed in zip(parts, with_treaties, strict=True):
        moves, capital = returned[part.member.name], part.member.entity.capital
        if not moves or capital is None or "scr.lac_tp" in part.member.sheet.given:
            yield absorbed
            continue
        annex, sides = sheet.annex(f"without_treaties.{part.member.name}"), []
        for side in SIDES:
            losses = {key: part.charges.known(f"scr.{side}.{key}") for key in LEAVES}
            for sign, moved_losses, _ in moves:
                losses |= {key: losses[key] + sign * term(loss) for key, loss in moved_losses.side(side).items()}
            sides.append(losses)
        write_basic_scr(annex, regime, Losses(sides[0], sides[1], part.member.sheet.gaps))
        absorbing = capital.absorbing + total(sign * amount for sign, _, amount in moves)
        yield absorption_by_provisions(annex.term("scr.gross.basic"), annex.term("scr.net.basic"), absorbing)
