"""The workflow from clean, beside the last release: CPU time, memory and scratch space.

A shared machine's speed drifts, so the two run at the same time, on one core each.
To run only some parts, name their functions: python benchmarks/workflow.py one_figure
"""

import os
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import release
from timing import report

ONE_CASE = "{cases: [earma_1], hypothesis: exp, sizes: [2000]}"
FOUR_CASES = "{cases: [exp, e2, h2_2, earma_1], sizes: [50, 200, 800]}"


class Run(NamedTuple):
    cpu: float
    memory: float  # of the largest process, in GB
    scratch: float  # the peak of results/, in GB
    numbers: dict  # the bytes of each CSV under tables/ and figures/


def folder_size(folder):
    total = 0
    for root, _, names in os.walk(folder):
        for name in names:
            with suppress(FileNotFoundError):
                total += Path(root, name).stat().st_size
    return total


def run(*targets, study=None, replications=10_000, code=release.TODAY, core=0):
    with tempfile.TemporaryDirectory() as folder:
        command = ["taskset", "--cpu-list", str(sorted(os.sched_getaffinity(0))[core])]
        command += [sys.executable, "-m", "snakemake", *targets, "--cores", "1", "--quiet", "all"]
        command += ["--directory", folder, "--config", f"replications={replications}"]
        if study:
            Path(folder, "one.yaml").write_text(study)
            command.append("studies=one.yaml")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen(command, cwd=code.project, env=code.environment, **quiet)
        scratch, ended = [0], threading.Event()

        def watch():
            while not ended.wait(2):
                scratch.append(folder_size(Path(folder, "results")))

        (watcher := threading.Thread(target=watch)).start()
        _, status, usage = os.wait4(process.pid, 0)
        ended.set()
        watcher.join()
        if status:
            sys.exit(f"the workflow failed: {' '.join(command)}")
        files = [*Path(folder).glob("tables/**/*.csv"), *Path(folder).glob("figures/**/*.csv")]
        numbers = {file.relative_to(folder): file.read_bytes() for file in files}
    cpu = usage.ru_utime + usage.ru_stime
    return Run(cpu, usage.ru_maxrss / 2**20, max(scratch) / 2**30, numbers)


def side_by_side(name, *targets, **options):
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        sides = [release.unpack(scratch), release.TODAY]

        def both(**changes):
            def side(core):
                return run(*targets, **options | changes, code=sides[core], core=core)

            return pool.map(side, (0, 1))

        list(both(replications=100))  # fills Numba's cache
        old, new = both()
    print(f"{name}: {new.cpu:.0f} s of CPU, and {old.cpu:.0f} s in {release.COMMIT}")
    report("  CPU time, over the release's", new.cpu / old.cpu)
    report("  Largest job, GB", new.memory)
    report("  Peak scratch space, GB", new.scratch)
    changed = [str(file) for file in old.numbers if old.numbers[file] != new.numbers.get(file)]
    print(f"  Of its {len(old.numbers)} CSV files, these differ: {', '.join(changed) or 'none'}")


def whole():
    side_by_side("The whole workflow")


def one_figure():
    side_by_side("2015 Figure 1", "figures/kim_whitt_2015/figure_1.png")


def large_studies():
    for study in (ONE_CASE, FOUR_CASES):
        side_by_side(f"100,000 of {study}", "studies", study=study, replications=100_000)


def growth():
    once, tenfold = (run("studies", study=ONE_CASE, replications=n) for n in (50_000, 500_000))
    report("Ten times the replications: CPU time grows by", tenfold.cpu / once.cpu)
    report("Ten times the replications: the largest job grows by", tenfold.memory / once.memory)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (whole, one_figure, large_studies, growth)}
    for name in sys.argv[1:] or parts:
        parts[name]()
