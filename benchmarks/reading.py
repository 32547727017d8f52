"""`poissonness arrivals` and `staff`, beside the last release, and beside pandas reading the file.

    python benchmarks/reading.py [--rows 50000 5000000] [--repeats 3]

Each side is a fresh process, so all pay for their imports. They alternate, and the least CPU time
of each is kept. The logs are simulated: a call centre of about 10,000 calls a day.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import release

SHIPPED_LOGS = [
    release.TODAY.project / "resources" / name
    for name in ("bank/standard_arrivals.csv", "examples/simulated_calls.csv")
]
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
if len(sys.argv) > 3:
    table = table.append_column("team", pa.array(rng.integers(int(sys.argv[3]), size=rows)))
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


def first_runs(released, folder):
    """An empty cache of compiled code stands for a new install."""
    print("| log | first run, s | later, s | first run over the release's |")
    print("| --- | --: | --: | --: |")
    for log in SHIPPED_LOGS:
        times = []
        for name, code in (("today", release.TODAY), ("released", released)):
            cache = Path(folder, f"cache_{name}_{log.stem}")
            environment = code.environment | {"NUMBA_CACHE_DIR": str(cache)}
            times.append(
                [run(OURS, "arrivals", log, environment=environment).cpu for _ in range(2)]
            )
        (first, later), (first_then, _) = times
        print(f"| {log.name} | {first:.1f} | {later:.1f} | {first / first_then:.2f} |", flush=True)


def large_logs(released, path, sizes, repeats):
    commands = [("arrivals", path), ("staff", path, "--service", "5min")]
    print(
        "| command | rows | s | GB | time over the release's | memory over it | over pandas' time |"
    )
    print("| --- | --: | --: | --: | --: | --: | --: |")
    for rows in sizes:
        run(WRITE, path, str(rows))
        for command in commands:
            sides = [
                partial(run, OURS, *command),
                partial(run, OURS, *command, environment=released.environment),
                partial(run, PANDAS, path),
            ]
            # The first round at the smallest size fills Numba's cache.
            rounds = [[side() for side in sides] for _ in range(repeats + (rows == sizes[0]))]
            ours, old, pandas = (
                Usage(*map(min, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)
            )
            print(
                f"| {command[0]} | {rows:,} | {ours.cpu:.1f} | {ours.memory:.2f} "
                f"| {ours.cpu / old.cpu:.2f} | {ours.memory / old.memory:.2f} "
                f"| {ours.cpu / pandas.cpu:.1f} |",
                flush=True,
            )


def by_group(path, repeats, rows=1_000_000, groups=20):
    run(WRITE, path, str(rows), str(groups))
    rounds = [
        [run(OURS, "arrivals", path, *flags).cpu for flags in ([], ["--by", "team"])]
        for _ in range(repeats)
    ]
    whole, apart = map(min, zip(*rounds, strict=True))
    print(f"{groups} groups of {rows:,} rows: {apart:.1f} s, {apart / whole:.1f} times one run")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, nargs="+", default=[50_000, 5_000_000])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        released = release.unpack(folder)
        first_runs(released, folder)
        large_logs(released, str(Path(folder, "calls.csv")), options.rows, options.repeats)
        by_group(str(Path(folder, "calls.csv")), options.repeats)


if __name__ == "__main__":
    main()
