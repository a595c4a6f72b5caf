"""The figures of the Code des assurances that the projection applies."""

# Article A132-11: the least shares of the financial and of the technical result that go to policyholders.
FINANCIAL_SHARE = 0.85
TECHNICAL_SHARE = 0.90

# Article A132-16: what goes into the PPB reaches policyholders within this many years.
PPB_YEARS = 8
