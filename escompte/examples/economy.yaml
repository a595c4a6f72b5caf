format: 1
valuation_date: 2025-12-31
unit: 1                            # euros per amount, in and out: 1, 1000 or 1000000
horizon: 50                        # years

# Rates are fractions (0.025) or carry their sign (2.5%).
economy:
  curve: curve.csv                 # zero rates by maturity; these are illustrative, not EIOPA's
  extrapolation: {ufr: 3.3%, last_liquid_point: 20}
  volatility_adjustment: 0.14%
  scenarios: 1000                  # 0: the certainty equivalent alone
  seed: 1
  rates: {mean_reversion: 0.03, volatility: 0.7%}    # Hull-White; the short rate's absolute volatility
  equity: {volatility: 18%, dividend_yield: 2.5%, symmetric_adjustment: 0}
  property: {volatility: 8%, rent_yield: 3%}
  correlations: {rates_equity: 0.1, rates_property: 0.1, equity_property: 0.5}
  inflation: 2%
