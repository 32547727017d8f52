"""Show that the audit catches faults: plant each in a copy of the project, and run it there.

    python tools/plant_faults.py [REPLICATIONS]

The default of 2,000 replications is quicker than the full run, and makes the audit weaker.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from poissonness.common.files import PROJECT

SOURCE = "src/poissonness"
# Each fault's name, the table that shows it, and the file, old text and new text that plant it.
FAULTS = [
    (
        "pooling before transforming",
        ("kim_whitt_2014", 7),
        f"{SOURCE}/stats/gap_tests/conditional.py",
        "        return samples.transformed(transforms.durbin)",
        """        import numpy as np
        cu = transforms.conditional_uniform(samples.spacings)
        gaps = np.diff(np.minimum(cu.values, 1), prepend=0)
        gaps[np.arange(gaps.shape[1]) > cu.n[:, None]] = np.inf
        return transforms.durbin(Spacings(gaps, cu.n + 1, np.arange(len(gaps) + 1)))""",
    ),
    (
        "no Lilliefors clamp",
        ("kim_whitt_2014", 10),
        "config/studies/kim_whitt_2014.yaml",
        "lilliefors_clamp: [0.001, 0.5]",
        "",
    ),
    (
        "an EARMA path with beta and rho exchanged",
        ("kim_whitt_2014", 3),
        f"{SOURCE}/studies/processes/models/earma.py",
        "beta, rho = _OF_THE_PAPERS",
        "rho, beta = _OF_THE_PAPERS",
    ),
    (
        "the limiting in place of the finite-n p-value",
        ("kim_whitt_2015", 8),
        f"{SOURCE}/stats/pvalues.py",
        "ks_pvalue(statistic, size, alternative=kind)",
        "__import__('scipy.special').special.kolmogorov(np.sqrt(size) * statistic)",
    ),
    (
        "divisor n - 1 in the fitted tests",
        ("kim_whitt_2015", 11),
        f"{SOURCE}/stats/fitting.py",
        "keepdims=True) / x.shape[1])",
        "keepdims=True) / (x.shape[1] - 1))",
    ),
    (
        "one printed count edited by 400",
        ("kim_whitt_2014", 3),
        "resources/published/kim_whitt_2014.csv",
        "3,exp,,standard,passed,9479,",
        "3,exp,,standard,passed,9079,",
    ),
]


def audit(code, folder, paper, number, replications):
    """Make one table with the project in `code`, and return the audit's status and faults."""
    command = [sys.executable, "-c", "from poissonness.cli.main import main; main()"]
    options = {"env": os.environ | {"PYTHONPATH": str(code / "src")}, "cwd": folder}
    target = f"tables/{paper}/table_{number:02d}.csv"
    replicate = [*command, "replicate", target, "--replications", replications]
    subprocess.run(replicate, **options, check=True, capture_output=True)
    done = subprocess.run(
        [*command, "audit", paper, str(number)], **options, capture_output=True, text=True
    )
    return done.returncode, done.stdout.partition("The audit fails:\n")[2].splitlines()


def main(replications="2000"):
    missed = 0
    with tempfile.TemporaryDirectory() as scratch:
        code, clean, faulty = (Path(scratch, name) for name in ("code", "clean", "faulty"))
        for name in ("config", "notebooks", "profiles", "resources", "src", "workflow"):
            shutil.copytree(PROJECT / name, code / name)
        shutil.copy(PROJECT / "Snakefile", code)
        clean.mkdir()
        for name, table, file, old, new in FAULTS:
            if audit(code, clean, *table, replications)[0] != 0:
                sys.exit(f"{table} fails without any fault")
            text = (code / file).read_text(encoding="utf-8")
            if text.count(old) != 1:
                sys.exit(f"cannot plant '{name}': {file} has changed")
            shutil.rmtree(faulty, ignore_errors=True)
            shutil.copytree(clean, faulty)  # so that only what the fault touches is recomputed
            (code / file).write_text(text.replace(old, new), encoding="utf-8")
            status, lines = audit(code, faulty, *table, replications)
            (code / file).write_text(text, encoding="utf-8")
            caught = status == 1 and lines
            missed += not caught
            outcome = (
                f"caught, in {len(lines)} places; the last:\n  {lines[-1]}" if caught else "MISSED"
            )
            print(f"{name}: {outcome}", flush=True)
    return missed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
