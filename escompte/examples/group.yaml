# A French group: three life insurers, a pension fund and a non-life insurer.
# Every policy and asset is synthetic.
# `escompte check .` lists what is wrong or assumed; `escompte run .` values the study.
name: Groupe Exemple
$economy

entities:
  vie:                             # the parent: retail savings, and an old book with high guarantees
    tax_rate: 25.83%
    assets: vie_own_assets.csv     # held outside the funds; holdings in the group are listed under `group`
    past_year: $vie_past_year      # for operational risk
    surplus_funds: {method: full}  # the admissible PPB counts as tier 1
    share_capital: @12_000_000
    subordinated: [{amount: @5_000_000, tier: tier2}]
    dividends: @1_500_000            # foreseeable
    intangibles: @300_000
    counterparties:
      - {name: Bank 1, type: margined_derivative, rating: A, amount: @900_000, collateral: @700_000}
      - {type: receivable, amount: @1_200_000}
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
        ring_fenced: true          # it has a notional SCR of its own
        revisable_annuities: true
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

  pensions:                        # an FRPS: a margin and ten-year stress tests in place of an SCR
    framework: frps
    tax_rate: 25.83%
    assets: pensions_own_assets.csv
    capital: $pensions_capital
    margin_items: {gains_approved: true}
    stress_tests: {tec: {1: 2.1%, 2: 2.2%, 5: 2.7%, 10: 3.35%, 15: 3.7%}, tme: 3.4%}
    funds:
      collectif:
        <<: *usual
        policies: pensions_collectif_policies.csv
        assets: pensions_collectif_assets.csv
        ppb: $pensions_collectif_ppb
        capitalisation_reserve: $pensions_collectif_reserve
        transfers: 1%
        dynamic_lapses: none
        crediting: {policy: reserve, target: {ten_year: 90%}, ppb_years: 15}

  dommages:                        # non-life and short-term health, by lines of business
    tax_rate: 25.83%
    assets: dommages_assets.csv
    non_life:
      habitation:
        line: biens_particuliers   # a French class, or a line of Solvency II
        premiums: @9_000_000
        last_premiums: @8_600_000
        claims: {flows: [@3_600_000, @1_400_000, @500_000, @200_000]}
        premium_flows: [@1_800_000, @500_000]
        future_profit: @300_000
      auto:
        line: rc_auto_corporels
        premiums: @3_000_000
        last_premiums: @2_900_000
        claims: {paid: [@350_000, @950_000, @1_300_000, @1_500_000]}   # by accident year, on the market's pattern
      sante:
        line: sante_individuelle
        premiums: @6_000_000
        last_premiums: @5_700_000
        claims: {earned: [@5_700_000, @5_400_000]}   # Bornhuetter-Ferguson
        future_profit: @150_000
    reinsurance:
      - {reinsurer: Reinsurer 1, rating: AA, line: habitation, share: 25%}
    catastrophe: {natural: {storm: @2_000_000, flood: @900_000}, man_made: {fire: @800_000}}
    health_catastrophe:
      mass_accident: {medical_treatment: @400_000_000}
      pandemic: {insured_persons: @8_000, hospital_cost: 4000, consultation_cost: 50}

group:
  parent: vie
  holdings:                        # with no market_value, each is worth its share of the excess of assets
    - {holder: vie, entity: patrimoine, share: 80%}
    - {holder: vie, entity: avenir, share: 100%}
    - {holder: avenir, entity: pensions, share: 100%}
    - {holder: vie, entity: dommages, share: 100%}
  loans:
    - {holder: vie, entity: patrimoine, market_value: @2_000_000, tier: tier2, maturity: 10, coupon: 4.5%, rating: BBB}
  reinsurance:
    - {cedant: avenir, reinsurer: vie, fund: prevoyance, share: 30%, rating: A}

ifrs17:                            # each fund not named here is a group too, under the variable fee model
  avenir/prevoyance: {model: gmm}
  dommages:                        # its three lines, by premium allocation
    model: paa
    entity: dommages
    cash_flows: [{time: 0.5, claims: @1_800_000}, {time: 1, claims: @500_000}]
    incurred_claims:
      - {year: 2025, time: 0.5, claims: @5_850_000, risk_adjustment: @200_000}
      - {year: 2025, time: 1.5, claims: @3_270_000, risk_adjustment: @130_000}
      - {year: 2024, time: 3.2, claims: @4_350_000, risk_adjustment: @350_000}
    given: {unearned_premiums: @2_600_000, risk_capital: @600_000}
  habitation ceded:                # the treaty within the group needs none, and is eliminated
    model: paa
    entity: dommages
    reinsurance: {default_rate: 0.01%}
    cash_flows: [{time: 0.5, claims: @450_000}, {time: 1, claims: @125_000}]
    incurred_claims:
      - {year: 2025, time: 0.5, claims: @900_000, risk_adjustment: @30_000}
      - {year: 2025, time: 2, claims: @525_000, risk_adjustment: @25_000}
    given: {unearned_premiums: @650_000, risk_capital: @150_000}
