"""The figures of the Code des assurances that the projection applies."""

# Article A132-11: the least shares of the financial and of the technical result that go to policyholders.
FINANCIAL_SHARE = 0.85
TECHNICAL_SHARE = 0.90

# Article R343-5: the share of a net unrealised loss that goes to the liquidity reserve each year.
LIQUIDITY_RESERVE_PACE = 1 / 3
