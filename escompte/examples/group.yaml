# A French life group: a parent and two subsidiaries. Every policy and asset is synthetic.
# `escompte check .` lists what is wrong or assumed; `escompte run .` values the study.
name: Groupe Exemple
$economy

entities:
  vie:                             # the parent: retail savings, and an old book with high guarantees
    tax_rate: 25.83%
    assets: vie_own_assets.csv     # held outside the funds; holdings in the group are listed under `group`
    past_year: $vie_past_year      # for operational risk
    funds:
      general:
        policies: vie_general_policies.csv
        assets: vie_general_assets.csv
        ppb: $vie_general_ppb      # by the year in which it falls due
        capitalisation_reserve: $vie_general_reserve
        <<: &usual                 # assumptions that the other funds take up with `<<: *usual`
          mortality: {M: TH00-02, F: TF00-02}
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
        expenses: {per_policy: 80, on_savings: 0.3%}

  avenir:                          # small policies, many with regular premiums
    tax_rate: 25.83%
    assets: avenir_own_assets.csv
    past_year: $avenir_past_year
    funds:
      general:
        <<: *usual
        policies: avenir_general_policies.csv
        assets: avenir_general_assets.csv
        ppb: $avenir_general_ppb
        capitalisation_reserve: $avenir_general_reserve
        mortality: {M: TGH05, F: TGF05}

group:
  parent: vie
  holdings:                        # with no market_value, each is worth its share of the excess of assets
    - {holder: vie, entity: patrimoine, share: 100%}
    - {holder: vie, entity: avenir, share: 100%}

ifrs17: {}                         # a CSM for each fund, or for each ifrs17_group of the policies
