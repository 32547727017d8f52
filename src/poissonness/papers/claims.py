"""The job that writes tables/claims.csv."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from poissonness.files import write_text
from poissonness.papers.claims_brown_zhao import claims_2002
from poissonness.papers.claims_kim_whitt import claims_2014, claims_2015
from poissonness.study.summary import Summary
from poissonness.study.tabulate import csv_text


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    paths = {path.parent.name: path for path in inputs}
    power, queues, limits = (
        Summary(paths[f"kim_whitt_2014{s}"]) for s in ("", "_queues", "_limits")
    )
    claims = [
        *claims_2014(power, queues, limits, job["seed"]),
        *claims_2015(Summary(paths["kim_whitt_2015"])),
        *claims_2002(Summary(paths["brown_zhao_2002"]), json.loads(paths["bank"].read_text())),
    ]
    rows = list(map(asdict, claims))
    write_text(outputs[0], csv_text(list(rows[0]), rows))
