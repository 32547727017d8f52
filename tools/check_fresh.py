"""Fail if the committed numbers and documents are not what the workflow makes.

python tools/check_fresh.py OLD        compare OLD/tables, OLD/figures and OLD/docs with ours
python tools/check_fresh.py --write    put the audit's counts into the README
"""

import re
import sys
from decimal import Decimal
from pathlib import Path

from pypdf import PdfReader

from poissonness.common.files import PROJECT
from poissonness.replication import outcome
from poissonness.replication.claims.claim import read_claims
from poissonness.replication.verdicts import judge

NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def close(old, new):
    """Processors differ in the last bit, which can tip the last printed digit of a fraction."""
    a, b = Decimal(old), Decimal(new)
    last_digit = Decimal(10) ** min(a.as_tuple().exponent, b.as_tuple().exponent)
    whole = a == int(a) and b == int(b)
    return abs(a - b) <= max(0 if whole else last_digit, abs(a) / 10**5, Decimal("1e-12"))


def same_line(old, new):
    a, b = NUMBER.split(old), NUMBER.split(new)
    return a[::2] == b[::2] and all(map(close, a[1::2], b[1::2]))


def lines_of(path):
    """The article is compared by its text, as its figures' bytes depend on the processor.

    Its line of libraries is left out, as another Python is pinned to other versions.
    """
    if not path.exists():
        return []
    if path.suffix == ".pdf":
        lines = (line for page in PdfReader(path).pages for line in page.extract_text().split("\n"))
        return [line for line in lines if not line.startswith("Libraries:")]
    return path.read_text(encoding="utf-8").splitlines()


def stale(old_folder, new_folder, patterns=("**/*.csv", "**/*.md")):
    for new in sorted(path for pattern in patterns for path in new_folder.glob(pattern)):
        old = old_folder / new.relative_to(new_folder)
        if old.exists() and old.read_bytes() == new.read_bytes():
            continue
        before, after = lines_of(old), lines_of(new)
        if len(before) != len(after) or not all(map(same_line, before, after)):
            yield f"{new} is not as committed"


def sentences():
    """Each of the README's sentences on the audit: its pattern, and what it should say."""
    tables = judge(PROJECT / "tables")
    return {
        r"(\d+ of the|All) \d+ tables are reproduced.*?\.": outcome.reproduced(tables),
        r"Of [\d,]+ printed values, .*?\.": outcome.headline(tables),
        r"Of \d+ claims, .*": outcome.of_claims(read_claims(PROJECT / "tables/claims.csv")),
    }


def main(argument):
    readme = PROJECT / "README.md"
    text = readme.read_text(encoding="utf-8")
    if argument == "--write":
        for pattern, current in sentences().items():
            text = re.sub(pattern, current, text)
        readme.write_text(text, encoding="utf-8")
        return []
    problems = [
        problem
        for folder in ("tables", "figures")
        for problem in stale(Path(argument, folder), PROJECT / folder)
    ]
    problems += stale(Path(argument, "docs"), PROJECT / "docs", ("findings.md", "replication.pdf"))
    return problems + [f"README.md should say: {s}" for s in sentences().values() if s not in text]


if __name__ == "__main__":
    sys.exit("\n".join(main(sys.argv[1])) or None if len(sys.argv) == 2 else __doc__)
