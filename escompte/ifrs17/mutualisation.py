"""How the groups of a fund share what its assets earn (paragraphs B67 to B70; Cali's thesis, 7.1.4).

Each year's income and change in the PPB, and all that is left at the end, go by the euro provisions then held.
"""

import numpy as np

from escompte.arrays import Floats
from escompte.ifrs17.discounting import factors
from escompte.ifrs17.fund_flows import account, at_start
from escompte.projection.inputs import PackedFund
from escompte.projection.runs import Detail, Flow

_NOISE = 1e-12  # of the greatest provisions


def keys_by_year(provisions: Floats, first: Floats) -> Floats:
    """`[group, year]`, from their provisions at its start. A year with none keeps the key of the year before."""
    keys = [first]
    for held in np.maximum(provisions.T, 0):
        keys.append(held / held.sum() if held.sum() > _NOISE * provisions.max() else keys[-1])
    return np.transpose(keys[1:])


def excess_by_year(packed: PackedFund, central: Detail, curve: Floats, units: float, whole: float) -> Floats:
    """`[year]`: the present value of what the assets pay out, beyond the provisions and their risk-free return.

    `central` is the certainty equivalent on `curve`, and `whole` the underlying items, of which `units`.
    """
    opening = float(packed.book.provisions.sum())
    discount = factors(curve, np.arange(central.flows.shape[1] + 1.0))
    owed = np.append(opening + units, account(central, "provisions") + account(central, "units")) * discount
    paid = central.deflated_flows.sum(axis=0) - 2 * central.deflated_flows[Flow.PREMIUMS]

    # The income on the opening surplus is the shareholder's own.
    surplus = max(packed.surplus, 0.0)
    reserves = sum(account(central, line) for line in ("provisions", "ppb", "capitalisation_reserve"))
    books = at_start(packed.provisions + packed.rules.capitalisation_reserve, np.asarray(reserves)) + surplus
    own = account(central, "financial_income") * np.divide(surplus, books, out=np.zeros(len(books)), where=books > 0)

    excess = (paid + (account(central, "profit") - own) * discount[1:] + np.diff(owed))[:-1]
    return np.append(excess, whole - owed[0] - excess.sum())
