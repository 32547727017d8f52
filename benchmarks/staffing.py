"""`poissonness staff` against `poissonness arrivals`, on 20 simulated days with surges.

Each is a fresh process. The two alternate, and the least CPU time of each is kept.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from reading import OURS, run
from timing import report

CENTRES = Path(__file__).resolve().parents[1] / "tools" / "centres.py"
CALLS_PER_VOLUME = 151  # in 20 days, for each call an hour at the peak
REPEATS = 3


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "calls.csv")
        for calls in (50_000, 1_000_000):
            volume = calls / CALLS_PER_VOLUME
            with path.open("w") as log:
                write = [sys.executable, CENTRES, "surges", "--days=20", f"--volume={volume}"]
                subprocess.run(write, stdout=log, check=True)
            commands = [("arrivals", path), ("staff", path, "--service", "5min")]
            runs = [[run(OURS, *command) for command in commands] for _ in range(REPEATS)]
            checking, planning = (min(pair[side].cpu for pair in runs) for side in (0, 1))
            report(f"staff over arrivals, {calls:,} calls", planning / checking)
            report("  its peak memory, GB", max(pair[1].memory for pair in runs))


if __name__ == "__main__":
    main()
