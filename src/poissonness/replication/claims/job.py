"""The job that writes tables/claims.csv."""

from collections.abc import Mapping
from dataclasses import astuple, fields
from pathlib import Path

from poissonness.replication.bank import BankSample, read_samples
from poissonness.replication.claims.brown_zhao import claims_2002
from poissonness.replication.claims.claim import Claim
from poissonness.replication.claims.cu_limit import limit_of_distance, limit_of_power
from poissonness.replication.claims.departures import departure_claims
from poissonness.replication.claims.kim_whitt import claims_2014, claims_2015
from poissonness.studies.exhibits.tidy import write_csv
from poissonness.studies.summary import Summary


def run(*, summaries: list[Path], samples: Path, output: Path) -> None:
    by_study = {path.parents[1].name: Summary.read(path) for path in summaries}
    judged = judge_claims(by_study, read_samples(samples))
    write_csv(output, [field.name for field in fields(Claim)], map(astuple, judged))


def judge_claims(summaries: Mapping[str, Summary], bank: dict[str, BankSample]) -> list[Claim]:
    power, queues, limits = (summaries[f"kim_whitt_2014{s}"] for s in ("", "_queues", "_limits"))
    return [
        *claims_2014(power, queues, limits, power.seed),
        *departure_claims(power.seed),
        limit_of_distance(limits),
        *claims_2015(summaries["kim_whitt_2015"]),
        limit_of_power(summaries["kim_whitt_2015"]),
        *claims_2002(summaries["brown_zhao_2002"], bank),
    ]
