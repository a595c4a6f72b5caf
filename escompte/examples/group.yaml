# A French life group: a parent and two subsidiaries. Every policy and asset is synthetic.
# `escompte check .` lists what is wrong or assumed; `escompte run .` values the study.
name: Groupe Exemple
$economy

entities:
  vie:                             # the parent: retail savings, and an old book with high guarantees
    tax_rate: 25.83%
    assets: vie_own_assets.csv     # held outside the funds; holdings in the group are listed under `group`
    past_year: $vie_past_year      # for operational risk
    surplus_funds: {method: full}  # the admissible PPB counts as tier 1
    funds:
      general:
        policies: vie_general_policies.csv
        assets: vie_general_assets.csv
        ppb: $vie_general_ppb      # by the year in which it falls due
        capitalisation_reserve: $vie_general_reserve
        <<: &usual                 # assumptions that the other funds take up with `<<: *usual`
          mortality: {M: TH00-02, F: TF00-02}
          annuity_mortality: {M: TGH05, F: TGF05}
          lapses: lapses.csv
          dynamic_lapses: acpr_mid
          expenses: {per_policy: 35, on_savings: 0.2%}
          crediting: {policy: reserve, legal_minimum: true, gains_limit: 15%}
          unit_mix: {equity: 55%, bond: 30%, property: 10%, cash: 5%}
      legacy:
        <<: *usual
        policies: vie_legacy_policies.csv
        assets: vie_legacy_assets.csv
        ppb: $vie_legacy_ppb
        capitalisation_reserve: $vie_legacy_reserve
        crediting: {policy: contractual, legal_minimum: true}

  patrimoine:                      # large policies, much of them in units
    tax_rate: 25.83%
    assets: patrimoine_own_assets.csv
    past_year: $patrimoine_past_year
    funds:
      general:
        <<: *usual
        policies: patrimoine_general_policies.csv
        assets: patrimoine_general_assets.csv
        ppb: $patrimoine_general_ppb
        capitalisation_reserve: $patrimoine_general_reserve
        expenses: {per_policy: 80, on_savings: 0.25%, on_assets: 0.05%}
        switches: {to_units: 1%, to_euro: 1%, sensitivity: 0.1, limit: 3%}
        social_charges: 17.2%
        crediting:                 # aims between the market and its own last rate, and gives up margin for it
          policy: reserve_and_margin
          target: {ten_year: 50%, last_rate: 40%}
          last_rate: 2.6%
          margin_limit: 50%

  avenir:                          # retirement and protection
    tax_rate: 25.83%
    assets: avenir_own_assets.csv
    past_year: $avenir_past_year
    funds:
      retraite:                    # pension savings that convert, deferred annuities, and annuities in payment
        <<: *usual
        policies: avenir_retraite_policies.csv
        assets: avenir_retraite_assets.csv
        ppb: $avenir_retraite_ppb
        capitalisation_reserve: $avenir_retraite_reserve
        transfers: 1%              # in place of lapses
        dynamic_lapses: none
        crediting: {policy: reserve, target: {ten_year: 90%}, ppb_years: 15}
        reinvestment: {10: 40%, 20: 60%}
        liquidity_reserve: 0       # the PRE is projected
      prevoyance:                  # term and borrower cover, long-term care, and claims in payment
        policies: avenir_prevoyance_policies.csv
        assets: avenir_prevoyance_assets.csv
        capitalisation_reserve: $avenir_prevoyance_reserve
        mortality: {M: TH00-02, F: TF00-02}
        lapses: 3%
        expenses: {per_policy: 20}
        crediting: {legal_minimum: false}
        continuation: {disability: disability.csv, incapacity: incapacity.csv}
        care: {incidence: care_incidence.csv, mortality: care_mortality.csv}
        revaluation_fund: {amount: $avenir_prevoyance_set_aside, rate: 1%, income_share: 85%}

group:
  parent: vie
  holdings:                        # with no market_value, each is worth its share of the excess of assets
    - {holder: vie, entity: patrimoine, share: 100%}
    - {holder: vie, entity: avenir, share: 100%}

ifrs17: {}                         # a CSM for each fund, or for each ifrs17_group of the policies
