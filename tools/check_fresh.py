"""Fail if the committed tables, or the README's headline counts, are not what the workflow makes.

python tools/check_fresh.py OLD_TABLES    compare a copy of the committed tables with tables/
python tools/check_fresh.py --write       put the audit's headline into the README
"""

import re
import sys
from decimal import Decimal
from pathlib import Path

from poissonness.files import PROJECT
from poissonness.papers.verdicts import headline, judge

NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
HEADLINE = re.compile(r"Of [\d,]+ printed values, .*? differ\.")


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


def main(argument):
    readme = PROJECT / "README.md"
    text, current = readme.read_text(encoding="utf-8"), headline(judge(PROJECT / "tables"))
    if argument == "--write":
        readme.write_text(HEADLINE.sub(current, text), encoding="utf-8")
        return []
    problems = list(stale(Path(argument), PROJECT / "tables"))
    if HEADLINE.findall(text) != [current]:
        problems.append(f"README.md should say: {current}")
    return problems


if __name__ == "__main__":
    sys.exit("\n".join(main(sys.argv[1])) or None if len(sys.argv) == 2 else __doc__)
