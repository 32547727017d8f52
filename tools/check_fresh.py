"""Fail if the committed numbers, or the README's counts, are not what the workflow makes.

python tools/check_fresh.py OLD        compare OLD/tables and OLD/figures with those in the project
python tools/check_fresh.py --write    put the audit's counts into the README
"""

import re
import sys
from decimal import Decimal
from pathlib import Path

from poissonness.files import PROJECT
from poissonness.papers import outcome
from poissonness.papers.claim import read_claims
from poissonness.papers.verdicts import judge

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


def stale(old_folder, new_folder):
    for new in sorted([*new_folder.rglob("*.csv"), *new_folder.rglob("*.md")]):
        old = old_folder / new.relative_to(new_folder)
        before = old.read_text(encoding="utf-8").splitlines() if old.exists() else []
        after = new.read_text(encoding="utf-8").splitlines()
        if len(before) != len(after) or not all(map(same_line, before, after)):
            yield f"{new} is not as committed"


def sentences():
    """Each of the README's sentences on the audit: its pattern, and what it should say."""
    tables = judge(PROJECT / "tables")
    return {
        r"(\d+ of the|All) \d+ tables are reproduced.*?\.": outcome.reproduced(tables),
        r"Of [\d,]+ printed values, .*?\.": outcome.headline(tables),
        r"Of \d+ claims in the text, .*?\.": outcome.of_claims(
            read_claims(PROJECT / "tables/claims.csv")
        ),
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
    return problems + [f"README.md should say: {s}" for s in sentences().values() if s not in text]


if __name__ == "__main__":
    sys.exit("\n".join(main(sys.argv[1])) or None if len(sys.argv) == 2 else __doc__)
