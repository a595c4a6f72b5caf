# Two IFRS 17 closings in a row. Every policy, asset and past figure is synthetic. From this folder:
#   escompte run . --out 2025
#   escompte run study_2026.yaml --out 2026
# This study makes the transition. The second rolls it forward, and its workbook holds the disclosure tables.
name: Exemple Vie, transition
$shared

ifrs17:
  savings:                         # the labels savings/1990 to savings/2025, without their annual cohorts
    model: vfa
    coverage_units: {by: savings, real_world: true}
    transition:
      approach: modified           # fair value is shown beside it
      history: history_2025.csv    # past margins and savings
      risk_adjustment_release: 3%
      negotiation: -30%            # of the IFRS 13 results
  term/2025:
    model: gmm
    oci: true
  accident:                        # a group with cash flows of its own
    model: paa
    entity: vie
    cash_flows:
    - {time: 0, premiums: 100000, acquisition: 12000}
    - {time: 1, claims: 70000, expenses: 8000}
