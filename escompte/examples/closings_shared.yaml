$economy

entities:
  vie:
    tax_rate: 25.83%
    assets: own_assets_$year.csv
    past_year: $past_year
    funds:
      general:
        policies: savings_$year.csv
        assets: assets_$year.csv
        mortality: {M: TH00-02, F: TF00-02}
        lapses: lapses_$year.csv
        dynamic_lapses: acpr_mid
        expenses: {per_policy: 35, on_savings: 0.2%}
        crediting: {policy: reserve}
        ppb: $ppb
        capitalisation_reserve: $reserve
        top_ups: {free_rate: 2%, free_load: 1%, free_years: 10}
        unit_mix: {equity: 55%, bond: 30%, property: 10%, cash: 5%}
      protection:
        policies: term_$year.csv
        assets: [{class: cash, market_value: $cash, issuer: Bank 1, rating: A}]
        mortality: {M: TH00-02, F: TF00-02}
        lapses: 4%
        expenses: {per_policy: 20}
        crediting: {legal_minimum: false}

ifrs17_basis:
  curve: {liquidity_premium: 0.3%} # bottom-up
  attributable_expenses: 90%
  top_ups: true                    # Solvency II leaves them out
  risk_adjustment: {method: confidence_level, level: 75%}
  cohort_exemption: [savings]      # the EU's, for mutualised contracts
  real_world: {equity_premium: 4%, property_premium: 2.5%}
