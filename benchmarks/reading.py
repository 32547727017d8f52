"""`poissonness arrivals`, beside the first release, and beside pandas reading the same file.

    python benchmarks/reading.py [--rows 1000000 5000000 10000000] [--repeats 3]

Each side is a fresh process, so all pay for their imports. They alternate, and the least time of
each is kept. The large logs are simulated: a call centre of about 10,000 calls a day.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import release
from timing import report

SMALL_LOG = release.TODAY.project / "resources" / "bank" / "standard_arrivals.csv"
WRITE = """
import sys, numpy as np, pyarrow as pa, pyarrow.csv
rows, rng = int(sys.argv[2]), np.random.default_rng(1)
seconds = 86400 * rng.integers(max(1, rows // 10_000), size=rows)
seconds += (3600 * (7.5 + 13.5 * rng.beta(2, 2, rows))).astype(int)
table = pa.table({
    "call_id": np.arange(rows),
    "arrived": np.datetime64("2022-01-03", "s") + np.sort(seconds),
    "queue": pa.array(["sales", "support", "billing"]).take(rng.integers(3, size=rows)),
})
pyarrow.csv.write_csv(table, sys.argv[1], pyarrow.csv.WriteOptions(quoting_style="none"))
"""
PANDAS = "import sys, pandas; pandas.to_datetime(pandas.read_csv(sys.argv[1])['arrived'])"
OURS = "from poissonness.cli.main import main; main()"


class Usage(NamedTuple):
    wall: float
    cpu: float
    memory: float  # the peak, in GB


def run(code, *arguments, environment=None):
    start = time.perf_counter()
    command = [sys.executable, "-c", code, *arguments]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    unit = 1 if sys.platform == "darwin" else 1024
    cpu = usage.ru_utime + usage.ru_stime
    return Usage(time.perf_counter() - start, cpu, usage.ru_maxrss * unit / 1e9)


def small_log(released, folder):
    """An empty cache of compiled code stands for a new install."""
    times = []
    for name, code in (("released", released), ("today", release.TODAY)):
        environment = code.environment | {"NUMBA_CACHE_DIR": str(Path(folder, f"cache_{name}"))}
        first, *later = (
            run(OURS, "arrivals", SMALL_LOG, environment=environment) for _ in range(4)
        )
        print(f"821 rows, {name}: {first.wall:.1f} s at first, {min(later).wall:.1f} s later")
        times.append(first.wall)
    report("The first run on 821 rows, over the release's", times[1] / times[0], at_most=0.3)


def large_logs(released, path, sizes, repeats):
    sides = [
        lambda: run(OURS, "arrivals", path),
        lambda: run(OURS, "arrivals", path, environment=released.environment),
        lambda: run(PANDAS, path),
    ]
    run(WRITE, path, str(min(sizes)))
    for side in sides:  # fills Numba's cache
        side()
    print("| rows | s | over the release's | in CPU time | over pandas' | GB | the release's GB |")
    print("| --: | --: | --: | --: | --: | --: | --: |")
    for rows in sizes:
        run(WRITE, path, str(rows))
        rounds = [[side() for side in sides] for _ in range(repeats)]
        ours, old, pandas = (
            Usage(min(wall), min(cpu), max(memory))
            for wall, cpu, memory in (zip(*runs, strict=True) for runs in zip(*rounds, strict=True))
        )
        print(
            f"| {rows:,} | {ours.wall:.1f} | {ours.wall / old.wall:.2f} | {ours.cpu / old.cpu:.2f} "
            f"| {ours.wall / pandas.wall:.1f} | {ours.memory:.2f} | {old.memory:.2f} |",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, nargs="+", default=[10**6, 5 * 10**6, 10**7])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        released = release.unpack(folder)
        small_log(released, folder)
        large_logs(released, str(Path(folder, "calls.csv")), options.rows, options.repeats)


if __name__ == "__main__":
    main()
