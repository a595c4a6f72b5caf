# A group moves its retirement business to a new FRPS by two routes, and compares them.
# Every policy and asset is synthetic. `escompte run . --out result` writes the bridge of each ratio.
name: Groupe Exemple, création d'un FRPS
$economy

entities:
  vie:                             # the parent: savings and pensions share one fund
    tax_rate: 25.83%
    assets: vie_own_assets.csv
    past_year: $vie_past_year
    funds:
      general:
        policies: vie_policies.csv # the column `retirement` marks the rows that may enter an FRPS
        assets: vie_assets.csv
        ppb: $vie_ppb
        capitalisation_reserve: $vie_reserve
        <<: &usual
          mortality: {M: TH00-02, F: TF00-02}
          annuity_mortality: {M: TGH05, F: TGF05}
          lapses: lapses.csv
          transfers: 1%            # in place of lapses, for retirement business
          expenses: {per_policy: 35, on_savings: 0.2%}
          crediting: {policy: reserve, legal_minimum: true, gains_limit: 15%}
          unit_mix: {equity: 55%, bond: 30%, property: 10%, cash: 5%}

  avenir:                          # a subsidiary, with more pensions than savings
    tax_rate: 25.83%
    assets: avenir_own_assets.csv
    past_year: $avenir_past_year
    funds:
      general:
        <<: *usual
        policies: avenir_policies.csv
        assets: avenir_assets.csv
        ppb: $avenir_ppb
        capitalisation_reserve: $avenir_reserve

group:
  parent: vie
  holdings:
    - {holder: vie, entity: avenir, share: 100%}
  reinsurance:
    - {cedant: avenir, reinsurer: vie, fund: general, share: 20%, rating: A}

outputs: {without_volatility_adjustment: false}

what_if:
  through_avenir:                  # gather the pensions in the subsidiary, which then founds the FRPS
    set: &frps
      entities.frps:
        framework: frps
        tax_rate: 25.83%
        margin_items: {gains_approved: true, debt_rate: 4.5%}
        stress_tests: {tec: {1: 2.1%, 2: 2.2%, 5: 2.7%, 10: 3.35%, 15: 3.7%}, tme: 3.4%}
    transfers:                     # rows that follow each other under one `step` are one bar of the bridge
      - {step: Gather, from: vie/general, to: avenir/vie, where: {retirement: true}}
      - {step: Gather, from: vie, to: avenir, capital: $vie_capital}
      - {step: Found the FRPS, from: avenir, to: frps, capital: $capital}
      - {step: Found the FRPS, from: avenir/vie, to: frps/vie, share: 100%}
      - {step: Found the FRPS, from: avenir/general, to: frps/avenir, where: {retirement: true}}

  direct:                          # the parent founds it, partly with debt, and each insurer transfers its own pensions
    set: *frps
    transfers:
      - {step: Found the FRPS, from: vie, to: frps, capital: $shares}
      - {step: Found the FRPS, from: vie, to: frps, loan: $loan, maturity: 10, coupon: 4.5%, rating: BBB}
      - {step: Found the FRPS, from: vie/general, to: frps/vie, where: {retirement: true}}
      - {step: End the treaty, from: avenir/general, to: vie, cede: 0}
      - {step: Move avenir's pensions, from: avenir/general, to: frps/avenir, where: {retirement: true}}

targets:
  frps_at_250:                     # what more the parent must pay, after the direct route
    {solve: capital, variant: direct, entity: frps, from: vie, ratio: 250%}
