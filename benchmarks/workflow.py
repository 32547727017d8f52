"""The whole default workflow from clean: its time, memory and scratch space.

Growth with the replications is measured on one case of 2015 Table VI, as the whole takes long.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from timing import report

from poissonness.files import PROJECT


class Run(NamedTuple):
    wall: float
    cpu: float
    memory: float  # of the largest process, in GB
    scratch: float  # the peak of results/, in GB
    tables: dict


def folder_size(folder):
    total = 0
    for root, _, names in os.walk(folder):
        for name in names:
            with suppress(FileNotFoundError):
                total += Path(root, name).stat().st_size
    return total


def run(cores, replications=10_000, study=None):
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "snakemake", "--cores", str(cores), "--directory", folder]
        command += ["--quiet", "all", "--config", f"replications={replications}"]
        if study:
            Path(folder, "one.yaml").write_text(study)
            command[3:3] = ["tables/one/power.csv"]
            command += ["studies=one.yaml"]
        # One core means one core: Snakemake and the kernels get no second one on the side.
        allowed = sorted(os.sched_getaffinity(0))[:cores]
        start, scratch = time.perf_counter(), 0
        process = subprocess.Popen(
            command,
            cwd=PROJECT,
            stdout=subprocess.DEVNULL,
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            scratch = max(scratch, folder_size(Path(folder, "results")))
            time.sleep(0.5)
        wall, (_, status, usage) = time.perf_counter() - start, ended
        if status:
            sys.exit("the workflow failed")
        tables = {p.relative_to(folder): p.read_bytes() for p in Path(folder).glob("tables/**/*.*")}
        cpu = usage.ru_utime + usage.ru_stime
        return Run(wall, cpu, usage.ru_maxrss / 2**20, scratch / 2**30, tables)


if __name__ == "__main__":
    two = run(2)
    print(f"The workflow on 2 cores: {two.wall:.0f} s, {two.cpu:.0f} s of CPU")
    report("Largest job, GB", two.memory, at_most=1)
    report("Peak scratch space, GB", two.scratch, at_most=2)
    one = run(1)
    report("Wall time on 1 core over that on 2", one.wall / two.wall, at_least=1.7)
    print("The tables are", "identical" if one.tables == two.tables else "DIFFERENT")
    study = "{cases: [earma_1], hypothesis: exp, sizes: [2000]}"
    once, tenfold = run(2, 20_000, study), run(2, 200_000, study)
    report("Ten times the replications: CPU time grows by", tenfold.cpu / once.cpu, at_most=11)
    growth = tenfold.memory / once.memory
    report("Ten times the replications: the largest job grows by", growth, at_most=1.05)
