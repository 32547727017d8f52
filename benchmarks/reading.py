"""`poissonness arrivals` on large CSV files, against pandas reading and parsing the same file.

    python benchmarks/reading.py [--rows 1000000 3000000 10000000] [--repeats 3]

Each side is a fresh process, so both pay for their imports. The two alternate, and the least time
of each is kept. The logs are simulated: a call centre of about 10,000 calls a day.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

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


def run(code, *arguments):
    """Elapsed seconds, CPU seconds and peak gigabytes of one Python process."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-c", code, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    unit = 1 if sys.platform == "darwin" else 1024
    return (
        time.perf_counter() - start,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss * unit / 1e9,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, nargs="+", default=[10**6, 3 * 10**6, 10**7])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| rows | pandas, s | ours, s | ratio | CPU ratio | s per million | peak memory, GB |")
    print("| ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "calls.csv"))
        run(WRITE, path, "20000")
        run(OURS, "arrivals", path)  # fills Numba's cache
        for rows in options.rows:
            run(WRITE, path, str(rows))
            runs = [
                (run(PANDAS, path), run(OURS, "arrivals", path)) for _ in range(options.repeats)
            ]
            theirs, ours = (min(pair[side][0] for pair in runs) for side in (0, 1))
            cpu = min(pair[1][1] for pair in runs) / min(pair[0][1] for pair in runs)
            memory = max(pair[1][2] for pair in runs)
            print(
                f"| {rows:,} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.2f} | {cpu:.2f} "
                f"| {ours / rows * 1e6:.2f} | {memory:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
