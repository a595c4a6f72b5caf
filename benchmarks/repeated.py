"""The best of three uncompressed valuations in one process, as lifelib is timed: start-up is left out."""

import json
import sys
import threading

import escompte
from benchmarks import REPEATS


def main() -> None:
    study = escompte.load(sys.argv[1])
    if "--beside-a-thread" in sys.argv:  # which keeps `run` from forking
        threading.Thread(target=threading.Event().wait, daemon=True).start()
    runs = [escompte.run(study, backend="cpu", only="valuation", compress=False).run for _ in range(REPEATS)]
    print(json.dumps({"run": min(runs, key=lambda run: run.seconds).model_dump()}))


if __name__ == "__main__":
    main()
