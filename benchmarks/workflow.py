"""The whole default workflow from clean, beside the last release: time, memory and scratch space.

Growth with the replications is measured on one case of 2015 Table VI, as the whole takes long.
To run only some parts, name their functions: python benchmarks/workflow.py beside_release
"""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import release
from timing import report

ONE_CASE = "{cases: [earma_1], hypothesis: exp, sizes: [2000]}"
TRIVIAL = """
rule all:
    input: expand("out/{{i}}", i=range({jobs}))
rule one:
    output: "out/{{i}}"
    shell: "touch {{output}}"
"""


class Run(NamedTuple):
    wall: float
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


def run(folder, *arguments, cores=2, replications=10_000, code=release.TODAY):
    command = [sys.executable, "-m", "snakemake", *arguments, "--cores", str(cores)]
    command += ["--directory", folder, "--quiet", "all", "--config", f"replications={replications}"]
    command += ["studies=one.yaml"] * Path(folder, "one.yaml").exists()
    # One core means one core: Snakemake and the kernels get no second one on the side.
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    start, scratch, ended = time.perf_counter(), [0], threading.Event()
    process = subprocess.Popen(
        command,
        cwd=code.project,
        env=code.environment,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )

    def watch():
        while not ended.wait(1):
            scratch.append(folder_size(Path(folder, "results")))

    (watcher := threading.Thread(target=watch)).start()
    _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    ended.set()
    watcher.join()
    if status:
        sys.exit("the workflow failed")
    files = [*Path(folder).glob("tables/**/*.csv"), *Path(folder).glob("figures/**/*.csv")]
    numbers = {file.relative_to(folder): file.read_bytes() for file in files}
    cpu = usage.ru_utime + usage.ru_stime
    return Run(wall, cpu, usage.ru_maxrss / 2**20, max(scratch) / 2**30, numbers)


def from_clean(*arguments, study=None, **options):
    with tempfile.TemporaryDirectory() as folder:
        if study:
            Path(folder, "one.yaml").write_text(study)
        return run(folder, *arguments, **options)


def beside_release():
    with tempfile.TemporaryDirectory() as scratch:
        sides = {"released": release.unpack(scratch), "today": release.TODAY}
        for code in sides.values():  # fills Numba's cache
            from_clean(replications=100, code=code)
        folders = {name: str(Path(scratch, name)) for name in sides}
        full, idle = {name: [] for name in sides}, {name: [] for name in sides}
        # A shared machine's speed drifts over minutes, so the two take turns.
        for _ in range(2):
            for name, code in sides.items():
                shutil.rmtree(folders[name], ignore_errors=True)
                full[name].append(run(folders[name], code=code))
        for _ in range(7):
            for name, code in sides.items():
                idle[name].append(run(folders[name], code=code))
    for name in sides:
        shown = "; ".join(f"{each.wall:.0f} s, {each.cpu:.0f} s of CPU" for each in full[name])
        print(f"The workflow on 2 cores, {name}: {shown}")
        print(f"Nothing to do, {name}: {least_cpu(idle[name]).cpu:.2f} s of CPU")
    old, new = map(least_cpu, full.values())
    report("CPU time, over the release's", new.cpu / old.cpu)
    old_idle, new_idle = map(least_cpu, idle.values())
    report("With nothing to do, over the release's", new_idle.cpu / old_idle.cpu)
    report("Largest job, GB", new.memory)
    report("Peak scratch space, GB", new.scratch)
    compare("of the release", old, new)


def least_cpu(runs):
    return min(runs, key=lambda each: each.cpu)


def compare(name, other, ours):
    changed = [str(file) for file in other.numbers if other.numbers[file] != ours.numbers.get(file)]
    print(
        f"Of the {len(other.numbers)} CSV files {name}, these differ: "
        f"{', '.join(changed) or 'none'}"
    )


def cores():
    one, two = from_clean(cores=1), from_clean(cores=2)
    report("Wall time on 1 core over that on 2", one.wall / two.wall)
    compare("on 1 core", one, two)


def nothing_to_do():
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as trivial:
        print(f"At 100 replications: {run(ours, replications=100).cpu:.0f} s of CPU")
        jobs = len(list(Path(ours).rglob("receipt.json")))
        Path(trivial, "Snakefile").write_text(TRIVIAL.format(jobs=jobs))
        bare = release.TODAY._replace(project=trivial)
        run(trivial, code=bare)
        pairs = [(run(ours, replications=100).wall, run(trivial, code=bare).wall) for _ in range(5)]
    least, floor = map(min, zip(*pairs, strict=True))
    print(f"Nothing to do, with {jobs} jobs: {least:.1f} s")
    report("That, over a trivial Snakefile's time", least / floor)


def growth():
    once, tenfold = (
        from_clean("tables/one/power.csv", study=ONE_CASE, replications=n)
        for n in (20_000, 200_000)
    )
    report("Ten times the replications: CPU time grows by", tenfold.cpu / once.cpu)
    memory = tenfold.memory / once.memory
    report("Ten times the replications: the largest job grows by", memory)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (beside_release, cores, nothing_to_do, growth)}
    for name in sys.argv[1:] or parts:
        parts[name]()
