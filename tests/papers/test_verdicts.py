"""The audit, on copies of the committed tables."""

import csv
import shutil

import numpy as np
import pytest
from running import poissonness, rows_of
from scipy import stats

from poissonness.papers.compare import compare_half_width, compare_value
from poissonness.papers.printed import Estimate, Printed, printed_values
from poissonness.papers.verdicts import cell_level, failures, judge


@pytest.fixture
def tables(root, tmp_path):
    return shutil.copytree(root / "tables", tmp_path / "tables")


def shift(path, amount, **where):
    rows = rows_of(path)
    for row in rows:
        if where.items() <= row.items():
            row["value"] = float(row["value"]) + amount(row)
    with path.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def test_every_printed_value_has_a_verdict(root):
    tables = judge(root / "tables")
    assert sum(len(table.cells) for table in tables) == len(printed_values()) == 3313
    assert failures(tables) == []


def test_a_wrong_count_is_named_and_fails_the_command(tables):
    where = {"case": "h2_2", "test": "cu", "quantity": "passed"}
    shift(tables / "kim_whitt_2015/table_02.csv", lambda row: 500, **where)
    output = poissonness("audit", "2015", "II", cwd=tables.parent, status=1)
    assert "Table II, h2_2 cu passed: printed" in output
    assert "0 differ" in poissonness("audit", "kim_whitt_2015", "3", cwd=tables.parent)


def test_a_small_bias_in_every_cell_fails_the_table_alone(tables):
    path = tables / "kim_whitt_2015/table_02.csv"
    shift(path, lambda row: 2 * float(row["se"]), test="cu", quantity="passed")
    (table,) = judge(tables, "kim_whitt_2015", 2)
    assert (table.counts["differs"], table.verdict) == (0, "differs")
    assert "cu passed" in table.weakest


@pytest.mark.parametrize(
    ("finding", "paper", "number", "case"),
    [
        ("subinterval-rows", "kim_whitt_2014", 9, "earma_1"),
        ("cdf-overflow", "kim_whitt_2015", 6, "ln_4"),
    ],
)
def test_a_broken_experiment_explains_nothing(tables, finding, paper, number, case):
    def verdict():
        (table,) = judge(tables, paper, number)
        return next(c.verdict for c in table.cells if c.printed.key == (case, "", "cu", "passed"))

    assert verdict() == "explained"
    shift(tables / f"findings/{finding}.csv", lambda row: -600, case=case, quantity="passed")
    assert verdict() == "differs"


@pytest.mark.parametrize(("theirs", "ours"), [(0, 3), (9990, 10_000), (4000, 4200)])
def test_counts_get_fishers_exact_test(theirs, ours):
    printed = Printed("kim_whitt_2014", 3, ("exp", "", "cu", "passed"), str(theirs), "")
    expected = stats.fisher_exact([[theirs, 10_000 - theirs], [ours, 10_000 - ours]]).pvalue
    assert compare_value(printed, Estimate(ours, 0, 10_000, 3)).pvalue == pytest.approx(expected)


@pytest.mark.parametrize("replications", [10, 200])
@pytest.mark.parametrize("shape", [1, 0.02, 0.001])
def test_skewed_pvalues_and_few_replications_raise_no_false_alarm(shape, replications):
    rng = np.random.default_rng(1)
    for _ in range(150):
        theirs, ours = rng.beta(shape, 1, 10_000), rng.beta(shape, 1, replications)
        texts = f"{theirs.mean():.2f}", f"{1.96 * theirs.std() / 100:.4f}"
        printed = Printed("kim_whitt_2015", 2, ("exp", "", "cu", "mean_p"), *texts)
        kurtosis = stats.kurtosis(ours / ours.max(), fisher=False) if ours.std() > 1e-50 else 3
        estimate = Estimate(ours.mean(), stats.sem(ours), replications, kurtosis)
        assert compare_value(printed, estimate).pvalue > cell_level()
        assert compare_half_width(printed, estimate, 10_000) > cell_level()


@pytest.mark.parametrize("arguments", [["1999"], ["2014", "13"]])
def test_a_wrong_paper_or_table_is_bad_usage(root, arguments):
    assert arguments[-1] in poissonness("audit", *arguments, cwd=root, status=2)


def test_only_the_audit_reads_the_printed_values(root):
    readers = [p for p in (root / "src").rglob("*.py") if '/ "published"' in p.read_text()]
    assert [path.parent.name for path in readers] == ["papers"]
