"""`python -m benchmarks.what_if [POLICIES [SCENARIOS]]`: what variants and an outlook cost on the group example."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import yaml

from benchmarks import measuring

_FUND = "entities.patrimoine.funds.general"
_QUESTIONS = {
    "A variant of that fund": f"what_if: {{dear: {{set: {{{_FUND}.expenses.per_policy: 90}}}}}}",
    "The ready-made sensitivities": "what_if: {usual: {ready_made: sensitivities}}",
    "A five-year outlook": "outlook: {years: 5}",
}


def what_if_costs(folder: Path, policies: int = 12_000, scenarios: int = 1000) -> Iterator[tuple[str, str]]:
    """Each question against the study alone, which is valued on one basis like its variants."""
    example, option = folder / "what-if", f"--scenarios={scenarios}"
    with measuring.started("init", str(example), "--example=group", f"--policies={policies}") as init:
        init.wait()
    study = example / "study.yaml"
    text = study.read_text(encoding="utf-8") + "\noutputs: {without_volatility_adjustment: false}\n"
    whole = yaml.safe_load(text)
    alone = whole | {"entities": {"patrimoine": whole["entities"]["patrimoine"]}, "group": None, "ifrs17": {}}
    study.write_text(yaml.safe_dump(alone), encoding="utf-8")
    fund_work = measuring.valuation(example, option).output["run"]["cell_years"]
    study.write_text(text, encoding="utf-8")
    measuring.valuation(example, "--scenarios=16")  # so that no timed run compiles the loops
    base = measuring.valuation(example, option)
    work = base.output["run"]["cell_years"]
    yield f"The group example, {policies:,} policies, {scenarios:,} scenarios", f"{base.seconds:.1f} s"
    yield "One of its six funds, alone", f"{fund_work / work:.3f} of the group's cell-years"
    for measure, keys in _QUESTIONS.items():
        study.write_text(f"{text}{keys}\n", encoding="utf-8")
        found = measuring.valuation(example, option)
        more = found.output["run"]["cell_years"] / work - 1
        valuations = len(found.output["what_if"]) or len(found.output["decisions"]["outlook"]["paths"]["central"]) - 1
        times = f"{found.seconds:.1f} s, {found.seconds / base.seconds:.1f} times the study"
        yield f"{measure} ({valuations} more)", f"{times}; {more:.3f} of its cell-years more"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name, figure in what_if_costs(Path(scratch), *map(int, sys.argv[1:3])):
            print(f"{name}: {figure}", flush=True)
