# The year after study.yaml, which must be run first: see its opening lines.
name: Exemple Vie, first year
$shared

ifrs17_previous: 2025/result.json

ifrs17:
  savings:
    model: vfa
    coverage_units: {by: savings, real_world: true}
    actual: $savings
    new_business: {cash_flows: new_savings_2026.csv, risk_adjustment: $new_risk}
  term/2025:
    model: gmm
    oci: true
    actual: $old_term
  term/2026:                       # a new cohort, recognised from its actual flows and its closing estimate
    model: gmm
    oci: true
    locked_in_rate: 2.6%
    actual: $new_term
  accident:
    model: paa
    entity: vie
    ended: true                    # its cover is over, and some claims are still to pay
    actual: {premiums: 100000, acquisition: 12000, claims: 51000, expenses: 8500}
    incurred_claims:
    - {year: 2026, time: 0.5, claims: 22000, risk_adjustment: 1500}
