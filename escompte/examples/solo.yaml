# A French life insurer with one fund. Every policy and asset is synthetic: replace the tables with your own.
# `escompte check .` lists what is wrong or assumed; `escompte run .` values the study.
name: Exemple Vie
$economy

entities:
  vie:
    tax_rate: 25.83%
    assets: own_assets.csv         # held outside the funds
    past_year: $past_year          # for operational risk
    funds:
      general:
        policies: policies.csv     # one row a policy: savings, some with floors, and annuities
        assets: assets.csv         # those behind units are implied, not listed
        mortality: {M: TH00-02, F: TF00-02}
        annuity_mortality: {M: TGH05, F: TGF05}
        lapses: lapses.csv         # structural, by seniority
        dynamic_lapses: acpr_mid   # the middle of the ACPR's corridor
        expenses: {per_policy: 35, on_savings: 0.2%}
        crediting:
          policy: reserve          # aim at the ten-year rate, through the PPB
          legal_minimum: true
          gains_limit: 15%         # of unrealised gains on equity and property, each year
        ppb: $ppb                  # by the year in which it falls due
        capitalisation_reserve: $reserve
        unit_mix: {equity: 55%, bond: 30%, property: 10%, cash: 5%}

outputs:
  without_volatility_adjustment: false   # true values the study a second time, for template S.22.01

ifrs17: {}                         # a CSM for each fund, or for each ifrs17_group of the policies
