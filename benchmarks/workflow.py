"""The whole default workflow from clean, beside the first release: time, memory and scratch space.

Growth with the replications is measured on one case of 2015 Table VI, as the whole takes long.
"""

import os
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
    tables: dict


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
    tables = {p.relative_to(folder): p.read_bytes() for p in Path(folder).glob("tables/*/*.csv")}
    cpu = usage.ru_utime + usage.ru_stime
    return Run(wall, cpu, usage.ru_maxrss / 2**20, max(scratch) / 2**30, tables)


def from_clean(*arguments, study=None, **options):
    with tempfile.TemporaryDirectory() as folder:
        if study:
            Path(folder, "one.yaml").write_text(study)
        return run(folder, *arguments, **options)


def whole_workflow(released):
    for code in (released, release.TODAY):  # fills Numba's cache
        from_clean(replications=100, code=code)
    # A shared machine's speed drifts over minutes, so the two take turns.
    rounds = [(from_clean(code=released), from_clean()) for _ in range(2)]
    sides = dict(zip(("released", "today"), zip(*rounds, strict=True), strict=True))
    for name, runs in sides.items():
        shown = "; ".join(f"{each.wall:.0f} s, {each.cpu:.0f} s of CPU" for each in runs)
        print(f"The workflow on 2 cores, {name}: {shown}")
    old, two = (min(runs, key=lambda each: each.cpu) for runs in sides.values())
    report("CPU time, over the release's", two.cpu / old.cpu, at_most=0.7)
    report("Largest job, GB", two.memory, at_most=1)
    report("Peak scratch space, GB", two.scratch, at_most=2)
    one = from_clean(cores=1)
    report("Wall time on 1 core over that on 2", one.wall / two.wall, at_least=1.7)
    for name, other in (("on 1 core", one), ("of the release", old)):
        print(f"The tables {name} are", "identical" if other.tables == two.tables else "DIFFERENT")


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
    report("That, over a trivial Snakefile's time", least / floor, at_most=2)


def growth():
    once, tenfold = (
        from_clean("tables/one/power.csv", study=ONE_CASE, replications=n)
        for n in (20_000, 200_000)
    )
    report("Ten times the replications: CPU time grows by", tenfold.cpu / once.cpu, at_most=11)
    memory = tenfold.memory / once.memory
    report("Ten times the replications: the largest job grows by", memory, at_most=1.05)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        whole_workflow(release.unpack(scratch))
    nothing_to_do()
    growth()
