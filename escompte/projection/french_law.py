"""The figures of French law that hold under every framework."""

from escompte.terms import Parameter

# The least shares of the financial and of the technical result that go to policyholders.
FINANCIAL_SHARE = Parameter(0.85, "Code des assurances A132-11")
TECHNICAL_SHARE = Parameter(0.90, "Code des assurances A132-11")

# The share of a net unrealised loss that goes to the liquidity reserve each year.
LIQUIDITY_RESERVE_PACE = Parameter(1 / 3, "Code des assurances R343-5")

SURPLUS_FUNDS_FLAT_RATE = Parameter(0.70, "ACPR, note on the order of 24 December 2019")
SURPLUS_FUNDS_FIRST_YEAR = Parameter(8, "ACPR, note on the order of 24 December 2019")

TAX_LOSS_ALLOWANCE = Parameter(1_000_000, "Code général des impôts 209, in euros", checked=False)
TAX_LOSS_SHARE = Parameter(0.5, "Code général des impôts 209", checked=False)


def offset_by_losses(profit: float, unit: int) -> float:
    """The most of a year's profit that past tax losses may offset: all up to the allowance, and a share of the rest."""
    in_full = min(profit, TAX_LOSS_ALLOWANCE / unit)
    return in_full + TAX_LOSS_SHARE * (profit - in_full)
