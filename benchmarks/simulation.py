"""Drawing 10 million arrivals from a model, beside NumPy drawing and sorting as many uniforms."""

import resource
import sys
from pathlib import Path

import numpy as np
from timing import best_times

from poissonness import fit_arrivals

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools"))
import centres

ARRIVALS, DAYS = 10_000_000, 364


def main():
    print("| model | s | over NumPy's time |\n| --- | --: | --: |")
    for name in ("poisson", "surges", "follow-ups", "e2", "h2"):
        times = centres.simulate(name, np.random.default_rng(1), days=28)
        model = fit_arrivals(centres.MONDAY + times.astype("timedelta64[s]"))
        volume = ARRIVALS / len(model.simulate(DAYS, rng=1))
        ours, numpy = best_times(
            lambda model=model, volume=volume: model.simulate(DAYS, volume=volume, rng=1),
            lambda: np.sort(np.random.default_rng(1).random(ARRIVALS)),
            rounds=3,
        )
        print(f"| {name} | {ours:.2f} | {ours / numpy:.1f} |", flush=True)
    unit = 1 if sys.platform == "darwin" else 1024
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9:.2f} GB")


if __name__ == "__main__":
    main()
