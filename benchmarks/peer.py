"""Time lifelib's savings model `CashValue_ME_EX4`: 9 points by 10,000 scenarios by 121 months."""

import json
import time
from pathlib import Path

import lifelib
import modelx

from benchmarks import REPEATS

SCENARIOS = 10_000


def main() -> None:
    """The best of three, on the call that lifelib's own example times. Loading the model is left out."""
    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries/savings/CashValue_ME_EX4")
    projection = model.Projection
    projection.scen_size = SCENARIOS
    times = []
    for _ in range(REPEATS):
        model.clear_all()
        started = time.perf_counter()
        projection.result_pv()
        times.append(time.perf_counter() - started)
    steps = len(projection.model_point()) * int(projection.max_proj_len())
    print(json.dumps({"run": {"seconds": min(times), "cell_years": steps}}))


if __name__ == "__main__":
    main()
