"""The findings in Kim and Whitt (2015)."""

from poissonness.common.display.table import Table
from poissonness.replication.blocks import Block
from poissonness.replication.findings.finding import Evidence, Finding, agreeing
from poissonness.replication.run import Run
from poissonness.studies.processes.models import label_of

KW15 = "kim_whitt_2015"
_LOG_TESTS, _LOG_F = "findings/log-not-dominated.csv", "findings/log-f-matters.csv"


def _powers(run: Run, file: str, cases: list[str], tests: dict[str, str], title: str) -> Table:
    rows = [
        [label_of(case) or case, *(f"{run.value(file, case, t, 'power'):.3f}" for t in tests)]
        for case in cases
    ]
    return Table(["Case", *tests.values()], rows, title=title)


def _cdf_overflow(run: Run) -> list[Block]:
    rows = []
    for case in ("h2_10", "ln_4", "ln_10"):
        cell = run.cell(KW15, 6, case, "cu", "passed")
        overflowing = run.value("findings/cdf-overflow.csv", case, "cu", "passed")
        counts = int(cell.printed.value), cell.ours.value, overflowing
        rows.append([label_of(case) or case, *(f"{count:,.0f}" for count in counts)])
    return [
        "In double precision, 1 − exp(−x) rounds to 1 for x above 37.4, and −log(1 − F) is then "
        "infinite. We avoid that by working with the logarithm of the survival function. If we "
        "instead count each sample with such a value as rejected, "
        f"{agreeing(run, 'cdf-overflow')} of the three cases below agree. Those cells are the "
        "counts and their mean p-values. So the CU test is a little weaker than the table shows.",
        Table(
            ["Case", "Printed", "Ours", "With the overflow"],
            rows,
            title="Samples of 10,000 that pass the CU test",
        ),
    ]


def _log_not_dominated(run: Run) -> list[Block]:
    tests = {"sort_log": "Sort-Log", "log": "Log", "durbin": "Durbin", "lewis": "Lewis", "cu": "CU"}
    cases = ["h2_2", "earma_1", "earma_3", "earma_5.25", "mh2_20"]
    title = "Power at level 0.05 with n = 200 and an exponential null, of the two Log tests"
    return [
        "The Sort-Log test applies the Log transformation to the sorted values of F(X) themselves. "
        "The paper leaves the Sort-Log and Log tests out of its tables, as they were “consistently "
        "dominated” by the Durbin or the Lewis test. That holds for independent values. Against "
        "EARMA values and many merged streams, a Log test beats both. The CU test is stronger "
        "still in those cases, so the paper's advice stands.",
        _powers(run, _LOG_TESTS, cases, tests, title),
    ]


def _log_f_matters(run: Run) -> list[Block]:
    tests: dict[str, str] = {}
    for test, label in {"lewis": "Lewis", "log": "Log", "cu": "CU"}.items():
        tests |= {test: label, f"{test}_logf": "from −log F"}
    cases = ["e2", "h2_2", "h2_10", "ln_4", "earma_5.25"]
    title = "Power at level 0.05 with n = 200 and an exponential null, from −log(1 − F) and −log F"
    return [
        "A value X becomes an exponential gap through −log(1 − F(X)), or through −log F(X). The "
        "paper reports no “great differences” between the two, and tabulates only the first. But "
        "the second sends every large value to nearly 0, and so hides a long right tail. Against "
        "such data it loses much of the power. The paper's own choice is the one to use. Its "
        "numbers for the other are not printed, so this rests on our experiment alone.",
        _powers(run, _LOG_F, cases, tests, title),
    ]


def _standard_ahead(run: Run) -> list[Block]:
    standard, lewis = (run.cell(KW15, 5, "h2_10", test, "passed") for test in ("standard", "lewis"))
    return [
        "The text says that its conclusions carry over, on the whole, to other null hypotheses. "
        "Under the lognormal one, the Lewis test loses its lead. In Table V, "
        f"{int(standard.printed.value):,} samples of H2 data with c² = 10 pass the standard test, "
        f"and {int(lewis.printed.value):,} pass the Lewis test. Over the independent cases, we get "
        f"this {run.claim(KW15, 'rank-lewis-ln_4').ours}. The two best tests are thus about equal."
    ]


def _cu_loses_least(run: Run) -> list[Block]:
    known, fitted = (run.cell(KW15, table, "e6", "lewis", "passed") for table in (8, 11))
    return [
        "The text says that fitting the normal distribution costs the Lewis test the least power. "
        f"But for E6 data, {known.printed.value} samples of 10,000 pass that test in Table VIII, "
        f"and {int(fitted.printed.value):,} in Table XI. Over all cases, we find each test's "
        f"{run.claim(KW15, 'fitted-normal-loss').ours}. So the remark holds beside the standard "
        "and Durbin tests. The CU test loses less, as it has little power where the others lose "
        "most."
    ]


def _lewis_not_first(run: Run) -> list[Block]:
    standard, lewis = (run.cell(KW15, 2, "h2_10", test, "passed") for test in ("standard", "lewis"))
    return [
        "The text calls the Lewis test consistently the most powerful against independent, "
        "non-exponential data. In Table II, H2 data with c² = 10 are an exception: "
        f"{standard.printed.value} samples of 10,000 pass the standard test, and "
        f"{lewis.printed.value} pass the Lewis test. We get {standard.our_value} and "
        f"{lewis.our_value}. The difference does not matter in practice."
    ]


FINDINGS = (
    Finding(
        "cdf-overflow",
        KW15,
        "Table VI",
        "Three counts match a computation that overflows",
        Evidence.EXPERIMENT,
        (f"{KW15}/table_06.csv", "findings/cdf-overflow.csv"),
        _cdf_overflow,
    ),
    Finding(
        "log-not-dominated",
        KW15,
        "Section 5",
        "The Log tests are not dominated for dependent values",
        Evidence.EXPERIMENT,
        (_LOG_TESTS,),
        _log_not_dominated,
    ),
    Finding(
        "log-f-matters",
        KW15,
        "Section 5",
        "Starting from −log F can lose most of the power",
        Evidence.EXPERIMENT,
        (_LOG_F,),
        _log_f_matters,
    ),
    Finding(
        "lewis-not-first",
        KW15,
        "Section 5.1",
        "The standard test is just ahead of the Lewis test in one case",
        Evidence.CONTRADICTION,
        (f"{KW15}/table_02.csv",),
        _lewis_not_first,
    ),
    Finding(
        "standard-ahead",
        KW15,
        "Section 5.3",
        "Under a lognormal null, the Lewis test is no better than the standard test",
        Evidence.CONTRADICTION,
        (f"{KW15}/table_05.csv",),
        _standard_ahead,
    ),
    Finding(
        "cu-loses-least",
        KW15,
        "Section 7",
        "Fitting costs the CU test less power than the Lewis test",
        Evidence.CONTRADICTION,
        (f"{KW15}/table_08.csv", f"{KW15}/table_11.csv"),
        _cu_loses_least,
    ),
)
