"""The findings in Kim and Whitt (2014)."""

import math

from poissonness.common.display.table import Table
from poissonness.queueing.erlang import erlang
from poissonness.replication.blocks import Block
from poissonness.replication.claims.cu_limit import chi_square, printed_distances
from poissonness.replication.compare import compare_value
from poissonness.replication.findings.finding import Evidence, Finding, agreeing
from poissonness.replication.findings.kim_whitt_2015 import KW15
from poissonness.replication.run import Run

KW14 = "kim_whitt_2014"
_OTHER_DISTANCES = "findings/log-ad-weaker.csv"


def _swapped_wait_columns(run: Run) -> list[Block]:
    everyone, served, abandon = (
        run.cell(KW14, 1, "exp", "", quantity, "s=28")
        for quantity in ("wait_all", "wait_served", "pct_abandon")
    )
    exact = erlang(25, 1, 28, patience=1).abandoned
    return [
        "The mean waits of all customers and of served customers appear under each other's "
        f"headings. For Poisson arrivals and 28 servers, the table prints {everyone.printed.value} "
        f"and {served.printed.value}. We get {everyone.our_value} and {served.our_value}. With a "
        "mean patience of 1, the mean wait of all customers must equal the probability of "
        f"abandoning. The Erlang A formula gives {exact:.5f} for that, and the same row prints "
        f"{abandon.printed.value}%. With the columns exchanged, "
        f"{agreeing(run, 'swapped-wait-columns')} agree."
    ]


def _log_power_misprint(run: Run) -> list[Block]:
    power, passed = (
        run.cell(KW14, 2, "h2_2", "log", "power"),
        run.cell(KW14, 3, "h2_2", "log", "passed"),
    )
    count = int(passed.printed.value)
    return [
        f"The Log test's power is printed as {power.printed.value}. Table 2 is a summary of "
        f"Table 3, where {count:,} of 10,000 samples pass, which is a power of "
        f"{1 - count / passed.printed.out_of:.3f}. We get {power.ours.value:.3f}. The ranking of "
        "the tests is the same with either printed value."
    ]


def _half_width_misprint(run: Run) -> list[Block]:
    cell, twin = (run.cell(KW14, table, "earma_1", "standard", "mean_p") for table in (4, 9))
    return [
        "The standard test's mean p-value for EARMA(1) has the half-width "
        f"{cell.printed.half_width}. Table 9 prints the same cell with {twin.printed.half_width}, "
        f"and we get {cell.half_width:.4f}. No conclusion depends on it."
    ]


def _subinterval_rows(run: Run) -> list[Block]:
    cell, twin = (run.cell(*table, "earma_1", "cu", "passed") for table in ((KW14, 9), (KW15, 2)))
    files = "findings/subinterval-rows.csv", "claims/subsamples.csv"
    by_time, by_number = (run.value(file, "earma_1", "cu", "passed") for file in files)
    counts = [
        c.printed
        for c in run.table(KW14, 9).cells
        if c.explanation and c.printed.key.quantity == "passed"
    ]
    near, far = (
        sum(compare_value(count, run.ours.estimate(file, count.key)).z ** 2 for count in counts)
        for file in files
    )
    return [
        "In six rows, the CU, Log and Lewis columns seem to come from another experiment. The rows "
        "are H2 with c² = 1.25 and 1.5, EARMA(1) and EARMA(3), and mH2 with m = 10 and 20. For "
        f"EARMA(1), the table says that {int(cell.printed.value):,} samples pass the CU test. We "
        f"get {cell.ours.value:,.0f}, and Table II of the 2015 paper prints "
        f"{int(twin.printed.value):,} for the same experiment.",
        f"When the span of the 200 gaps is cut into 10 equal subintervals, we get {by_time:,.0f}, "
        f"and {agreeing(run, 'subinterval-rows')} agree. Section 4.3 describes a similar "
        f"experiment, with ten subsamples of 20 gaps each, which gives {by_number:,.0f}. Over the "
        f"{len(counts)} counts, the squared standardised differences from the print sum to "
        f"{near:,.0f} for subintervals, and to {far:,.0f} for subsamples.",
        "Our text copy of this table came with its cells out of order, and we restored the order "
        "with the help of our simulation. So this finding needs checking against the journal. A "
        "fault of order would misplace numbers, though, and would hardly give those of another "
        "experiment.",
    ]


def _repeated_row(run: Run) -> list[Block]:
    def cell(alpha: float, length: float, test: str, quantity: str) -> str:
        found = run.cell(KW14, 11, f"r=0.2;alpha={alpha}", test, quantity, f"L={length}")
        return f"{found.printed.value} ({found.our_value})"

    columns = [(0.5, "cu"), (0.5, "lewis"), (2, "cu"), (2, "lewis"), (14, "lewis")]
    rows = [
        [str(alpha), label, *(cell(alpha, *column, quantity) for column in columns)]
        for alpha in (0.3, 0.01)
        for quantity, label in (("mean_p", "Mean p"), ("passed", "Passes"))
    ]
    names = [f"{'CU' if test == 'cu' else 'Lewis'}, L = {length}" for length, test in columns]
    return [
        "For r = 0.2, the five legible counts of passes are the same for both abandonment targets, "
        "though the mean p-values are not. In the row for α = 0.3, the counts do not go with the "
        "p-values: a mean p of 0.27 has 47 passes of 50, and a mean p of 0.46 has 38. So that row "
        "seems to be a copy of the row for α = 0.01.",
        Table(["α", "", *names], rows, 2, "The printed values for r = 0.2, with ours in brackets"),
        "This would explain one of the cells on record, the 47 passes for α = 0.3 and L = 14. The "
        "fault may be in our text copy of the paper, and not in the journal.",
    ]


def _narrow_intervals(run: Run) -> list[Block]:
    cell, means = run.cell(KW14, 12, "earma_5.25", "cu", "mean_scaled_d"), printed_distances()
    return [
        "The half-widths are about a third of what the stated 100 replications give. For CU and "
        f"EARMA(5.25), the table prints {cell.printed.half_width}, and we get "
        f"{cell.half_width:.2f}. With our half-widths divided by √10 = {math.sqrt(10):.2f}, "
        f"{agreeing(run, 'narrow-intervals')} agree.",
        "A run of 1,000 replications would give such half-widths, but the printed means scatter "
        f"like those of 100. The {len(means)} means of the CU test have known limits, which we "
        f"derive below. About those limits, their χ² is {chi_square(means, 100):.1f} for 100 "
        f"replications, and {chi_square(means, 1000):.0f} for 1,000. So the stated 100 is right, "
        "and the intervals are too narrow.",
    ]


def _log_ad_weaker(run: Run) -> list[Block]:
    log, lewis = (run.value(_OTHER_DISTANCES, "h2_1.5", t, "power") for t in ("log_ad", "lewis_ad"))
    return [
        "The text says that with the Anderson–Darling distance, the Log test has almost the power "
        "of the Lewis test against non-exponential gaps. That holds where both powers are near 1. "
        f"Against H2 gaps with c² = 1.5, we get {log:.2f} for the Log test and {lewis:.2f} for the "
        "Lewis test. This strengthens the paper's case for the Lewis test. The paper's own numbers "
        "are in an appendix that we could not consult."
    ]


def _lilliefors_ahead(run: Run) -> list[Block]:
    lewis = run.cell(KW14, 3, "ln_1", "lewis", "passed")
    other = run.cell(KW14, 4, "ln_1", "lilliefors", "passed")
    return [
        "The text calls Lilliefors's test inferior to the Lewis test against non-exponential gaps. "
        f"Lognormal gaps are an exception: {other.printed.value} samples of 10,000 pass "
        f"Lilliefors's test in Table 4, and {lewis.printed.value} pass the Lewis test in Table 3. "
        f"We get {other.our_value} and {lewis.our_value}. The difference does not matter in "
        "practice."
    ]


def _cu_not_dominated(run: Run) -> list[Block]:
    cu, lewis = (run.cell(KW14, 7, "earma_0.5", test, "passed") for test in ("cu", "lewis"))
    return [
        "The text says that with subintervals the CU test is “uniformly dominated” by the Lewis "
        "test, even for dependent gaps. Its own Table 7 has exceptions. For EARMA(0.5), "
        f"{int(cu.printed.value):,} samples pass the CU test and {int(lewis.printed.value):,} pass "
        f"the Lewis test, so CU rejects more. We get {cu.ours.value:,.0f} and "
        f"{lewis.ours.value:,.0f}. Both tests have little power there."
    ]


FINDINGS = (
    Finding(
        "swapped-wait-columns",
        KW14,
        "Table 1",
        "Two columns of waiting times are exchanged",
        Evidence.EXPERIMENT,
        (f"{KW14}/table_01.csv",),
        _swapped_wait_columns,
    ),
    Finding(
        "log-power-misprint",
        KW14,
        "Table 2",
        "The Log test's power contradicts Table 3",
        Evidence.CONTRADICTION,
        (f"{KW14}/table_02.csv",),
        _log_power_misprint,
    ),
    Finding(
        "half-width-misprint",
        KW14,
        "Table 4",
        "A half-width contradicts Table 9",
        Evidence.CONTRADICTION,
        (f"{KW14}/table_04.csv",),
        _half_width_misprint,
    ),
    Finding(
        "subinterval-rows",
        KW14,
        "Table 9",
        "Six rows match an experiment with 10 subintervals",
        Evidence.EXPERIMENT,
        (f"{KW14}/table_09.csv", "findings/subinterval-rows.csv", "claims/subsamples.csv"),
        _subinterval_rows,
    ),
    Finding(
        "repeated-row",
        KW14,
        "Table 11",
        "A row of counts seems to be repeated",
        Evidence.CONTRADICTION,
        (f"{KW14}/table_11.csv",),
        _repeated_row,
        is_audited=False,
    ),
    Finding(
        "narrow-intervals",
        KW14,
        "Table 12",
        "The intervals are about three times too narrow",
        Evidence.CALCULATION,
        (f"{KW14}/table_12.csv",),
        _narrow_intervals,
    ),
    Finding(
        "log-ad-weaker",
        KW14,
        "Section 5.1",
        "With the Anderson–Darling distance, the Log test stays well behind",
        Evidence.EXPERIMENT,
        (_OTHER_DISTANCES,),
        _log_ad_weaker,
    ),
    Finding(
        "lilliefors-ahead",
        KW14,
        "Section 5.3",
        "Lilliefors's test is just ahead of the Lewis test in one case",
        Evidence.CONTRADICTION,
        (f"{KW14}/table_03.csv", f"{KW14}/table_04.csv"),
        _lilliefors_ahead,
    ),
    Finding(
        "cu-not-dominated",
        KW14,
        "Section 5.5",
        "The Lewis test does not beat the CU test in every case",
        Evidence.CONTRADICTION,
        (f"{KW14}/table_07.csv",),
        _cu_not_dominated,
    ),
)
