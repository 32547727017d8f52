"""The audit, on copies of the committed tables."""

import csv
import os
import shutil
import subprocess

import numpy as np
import pytest
from running import poissonness, rows_of
from scipy import stats

from poissonness.replication.compare import compare_half_width, compare_value
from poissonness.replication.on_record import RECORD
from poissonness.replication.outcome import failures, headline, reproduced
from poissonness.replication.printed import OurTables, Printed, key_of, printed_values
from poissonness.replication.verdicts import cell_level, judge
from poissonness.studies.summary import Estimate, Key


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


@pytest.mark.slow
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
    printed = Printed("kim_whitt_2014", 3, Key("exp", "", "cu", "passed"), str(theirs), "")
    expected = stats.fisher_exact([[theirs, 10_000 - theirs], [ours, 10_000 - ours]]).pvalue
    estimate = Estimate(value=ours, se=0, replications=10_000)
    assert compare_value(printed, estimate).pvalue == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("replications", [10, 200])
@pytest.mark.parametrize("shape", [1, 0.02, 0.001])
def test_skewed_pvalues_and_few_replications_raise_no_false_alarm(shape, replications):
    rng = np.random.default_rng(1)
    for _ in range(150):
        theirs, ours = rng.beta(shape, 1, 10_000), rng.beta(shape, 1, replications)
        texts = f"{theirs.mean():.2f}", f"{1.96 * theirs.std() / 100:.4f}"
        printed = Printed("kim_whitt_2015", 2, Key("exp", "", "cu", "mean_p"), *texts)
        kurtosis = stats.kurtosis(ours / ours.max(), fisher=False) if ours.std() > 1e-50 else 3
        estimate = Estimate(
            value=ours.mean(), se=stats.sem(ours), replications=replications, kurtosis=kurtosis
        )
        assert compare_value(printed, estimate).pvalue > cell_level()
        assert compare_half_width(printed, estimate, 10_000) > cell_level()


@pytest.mark.parametrize("arguments", [["1999"], ["2014", "13"]])
def test_a_wrong_paper_or_table_is_bad_usage(root, arguments):
    assert arguments[-1] in poissonness("audit", *arguments, cwd=root, status=2)


@pytest.mark.slow
def test_a_fresh_clone_gets_verdicts_on_the_committed_tables_and_is_told_so(tables):
    def audit():
        return poissonness("audit", "2015", "III", cwd=tables.parent)

    assert "not computed here, as far as the folder results shows" in audit()
    git = ["git", "-C", tables.parent, "-c", "user.name=test", "-c", "user.email=test"]
    for arguments in (["init"], ["add", "tables"], ["commit", "--no-gpg-sign", "-m", "Tables"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    output = audit()
    assert "0 differ" in output
    assert "the committed tables, not computed here" in output


def test_only_the_audit_reads_the_printed_values(root):
    readers = [p for p in (root / "src").rglob("*.py") if '/ "published"' in p.read_text()]
    assert [path.parent.name for path in readers] == ["replication"]


@pytest.mark.slow
def test_table_11_alone_is_not_reproduced_though_no_cell_of_a_small_run_differs(root):
    sentence = reproduced(judge(root / "tables"))
    assert sentence.startswith("23 of the 24 tables are reproduced; Kim and Whitt (2014) Table 11")
    assert sentence in poissonness("audit", cwd=root)
    assert sentence in (root / "README.md").read_text(encoding="utf-8")


def test_cells_on_record_are_counted_apart_and_keep_their_released_verdict(root):
    (table,) = judge(root / "tables", "kim_whitt_2014", 11)
    assert table.counts == {"agrees": 65, "on record": 6}
    assert "65 agree, 0 are explained by a finding, 6 are on record" in headline([table])
    rows = [row for row in rows_of(root / "tables/audit.csv") if row["on_record"]]
    assert [row["verdict"] for row in rows] == ["agrees"] * 6


def test_with_2000_replications_table_11_differs_and_stays_on_record(tables):
    larger = tables / "extended/departures_2000.csv"
    shutil.copy(larger, tables / "kim_whitt_2014/table_11.csv")
    (table,) = judge(tables, "kim_whitt_2014", 11)
    assert ([c.verdict for c in table.cells].count("differs"), failures([table])) == (1, [])
    assert table.pvalue < 1e-4
    on_record = [cell for cell in table.cells if cell.on_record]
    assert len(on_record) == len(rows_of(RECORD))
    for cell in on_record:
        assert cell.z < -2.5
        assert float(cell.on_record.value) == pytest.approx(cell.ours.value, rel=0.005)


@pytest.mark.parametrize("cell", rows_of(RECORD), ids=lambda cell: str(key_of(cell)))
def test_a_change_to_a_cell_on_record_fails_the_audit(tables, cell):
    """The threshold is 4.8 standard errors, and a variance that grows with the mean adds to it."""
    where = key_of(cell)._asdict()
    shift(tables / "kim_whitt_2014/table_11.csv", lambda row: 15 * float(row["se"]), **where)
    (line,) = failures(judge(tables, "kim_whitt_2014", 11))
    assert line.endswith(f"where we recorded {cell['ours']}")


def test_36_passes_changed_to_20_fail_the_command(tables):
    where = {"case": "r=0.2;alpha=0.3", "setting": "L=14", "test": "lewis", "quantity": "passed"}
    shift(tables / "kim_whitt_2014/table_11.csv", lambda row: -16, **where)
    assert "ours 20, where" in poissonness("audit", "2014", "11", cwd=tables.parent, status=1)


def test_the_half_widths_of_table_12_are_too_narrow_by_the_root_of_10(root):
    ours = OurTables((root / "tables").joinpath).table("extended/limits_1000.csv")
    printed = [p for p in printed_values() if (p.paper, p.table) == ("kim_whitt_2014", 12)]
    for replications, agreeing in {1000: 32, 100: 0}.items():
        pvalues = [compare_half_width(p, ours[p.key], replications) for p in printed]
        assert sum(p >= cell_level() for p in pvalues) == agreeing


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_the_command_suits_a_terminal_without_greek(root, encoding):
    output = poissonness("audit", cwd=root, env=os.environ | {"PYTHONIOENCODING": encoding})
    assert "The maximum of xi" in output
    assert "+ agrees" in output
