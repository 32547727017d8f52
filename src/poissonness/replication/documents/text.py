"""All the text that the article, the report and docs/findings.md have in common."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from poissonness.common.display.table import Table
from poissonness.common.text import in_words
from poissonness.replication import listing, outcome
from poissonness.replication.blocks import Block, Formula, Picture, Section
from poissonness.replication.claims.cu_limit import stretch
from poissonness.replication.findings import FINDINGS
from poissonness.replication.findings.finding import Finding
from poissonness.replication.findings.kim_whitt_2014 import KW14
from poissonness.replication.findings.kim_whitt_2015 import KW15
from poissonness.replication.run import Run
from poissonness.stats.cu_limit import KOLMOGOROV_MEAN, limiting_power
from poissonness.studies.processes.models import label_of

REFERENCES = (
    "L. D. Brown and L. H. Zhao (2002). A test for the Poisson distribution. Sankhyā, Series A "
    "64(3), 611–625.",
    "S.-H. Kim and W. Whitt (2014). Choosing arrival process models for service systems: tests of "
    "a nonhomogeneous Poisson process. Naval Research Logistics 61(1), 66–90.",
    "S.-H. Kim and W. Whitt (2015). The power of alternative Kolmogorov-Smirnov tests based on "
    "transformations of the data. ACM Transactions on Modeling and Computer Simulation 25(4), "
    "article 24.",
)
SECOND_HAND = (
    "L. Brown, N. Gans, A. Mandelbaum, A. Sakov, H. Shen, S. Zeltyn and L. Zhao (2005). "
    "Statistical analysis of a telephone call center: a queueing-science perspective. Journal of "
    "the American Statistical Association 100, 36–50.",
    "J. Durbin (1961). Some methods for constructing exact tests. Biometrika 48, 41–55.",
    "P. A. W. Lewis (1965). Some results on tests for Poisson processes. Biometrika 52, 67–77.",
    "Y. Liu and W. Whitt (2012). Stabilizing customer abandonment in many-server queues with "
    "time-varying arrivals. Operations Research 60, 1551–1564.",
)
TABLE_11 = "table-11"  # the name of its section
# The claims that state the papers' main conclusions.
_MAIN_CLAIMS = ("rank-lewis", "rank-cu", "rank-anscombe", "rank-neyman-scott")
# A p-value below this is called evidence of a difference. It decides no verdict.
_NOTABLE = 0.01


@dataclass(frozen=True)
class Text:
    about_the_run: str
    outcome: list[str]
    failures: list[str]
    strength: str
    about_the_wholes: str
    about_the_claims: str
    introduction: str  # to the findings
    overview: Table
    findings: list[Section]
    table_11: Section
    cu_limit: Section
    limits: list[str]
    references: Sequence[str] = REFERENCES
    second_hand: Sequence[str] = SECOND_HAND


def text_of(run: Run) -> Text:
    return Text(
        about_the_run=_about(run),
        outcome=[
            outcome.reproduced(run.tables),
            outcome.headline(run.tables),
            outcome.of_claims(run.claims),
            _conclusions(run),
        ],
        failures=outcome.failures(run.tables),
        strength=outcome.strength(run.tables),
        about_the_wholes=outcome.ABOUT_THE_WHOLES,
        about_the_claims=outcome.ABOUT_THE_CLAIMS,
        introduction=(
            f"There are {len(FINDINGS)} places where a paper's print disagrees with a correct "
            "computation, or with itself, and where we can say why. The causes are our inference, "
            "and the authors have not confirmed them. Among more than 3,000 numbers they are few, "
            "and it is the papers' detail that made them traceable. One matters in practice: the "
            "variant of Brown and Zhao's test in their equation (18) should not be used when the "
            "mean is small."
        ),
        overview=listing.findings(FINDINGS, run.cells, run.claims),
        findings=[finding.section(run) for finding in FINDINGS],
        table_11=_table_11(run),
        cu_limit=_cu_limit(run),
        limits=_limits(run),
    )


def naming_findings(table: Table, shown: Callable[[str, Finding], str]) -> Table:
    """`shown` takes the place of each cell that names a finding, and gets the mark before that."""
    findings = {finding.name: finding for finding in FINDINGS}

    def renamed(cell: str) -> str:
        *mark, name = cell.split(" ")
        return shown(" ".join(mark), findings[name]) if name in findings else cell

    return replace(table, rows=[list(map(renamed, row)) for row in table.rows])


def _about(run: Run) -> str:
    n, theirs = run.settings.replications, max(cell.printed.replications for cell in run.cells)
    sentences = [
        f"Our numbers come from a run with {n:,} replications and the seed {run.settings.seed}."
    ]
    if n < theirs:
        sentences.append(
            f"This is a small run: the papers have {theirs:,}, so our numbers are noisier than "
            "theirs."
        )
    return " ".join(sentences)


def _conclusions(run: Run) -> str:
    failed = [c for c in run.claims if c.id in _MAIN_CLAIMS and c.verdict != "agrees"]
    if not failed:
        return "The papers' main conclusions hold."
    return f"This run contradicts a main conclusion: {in_words([f'“{c.claim}”' for c in failed])}."


def _table_11(run: Run) -> Section:
    table = run.table(KW14, 11)
    shows = "shows" if table.pvalue < _NOTABLE else "does not by itself show"
    steady = run.cell(KW14, 11, "r=0;alpha=0.3", "lewis", "mean_p", "L=14")
    blocks: list[Block] = [
        "Table 11 tests the departures from a queue whose arrival rate is a sine wave with the "
        "relative amplitude r, on subintervals of length L. We get its pattern, but on long "
        "subintervals our Lewis test rejects more often than the paper's. The test of the table as "
        f"a whole gives p = {table.pvalue:.2g}, so this run {shows} the difference. The clearest "
        "cases have a varying rate. With a constant rate, α = 0.3 and L = 14, the mean p-value is "
        f"printed as {steady.printed.value}, and we get {steady.our_value}.",
        listing.on_record([table]),
        "These cells are on record: they were the furthest from the print in a larger run of 2,000 "
        "replications, whose values we recorded. The audit compares them with those recorded "
        "values. So the known difference does not fail the audit, and a new one does. A repeated "
        "row may explain the first cell. We know no cause for the others.",
        "The paper leaves its staffing method to Liu and Whitt (2012), which we could not consult, "
        "so the queue is our reconstruction. With the abandonment target α and the patience rate "
        "θ, a customer is meant to wait w = −log(1 − α)/θ. The offered load is then",
        Formula(
            "m(t) = (1 − α) ∫ λ(t − w − x) P(S > x) dx,",
            "m(t) = (1 - alpha) integral_0^(t - w) lambda(t - w - x) thin P(S > x) dif x,",
        ),
        "where S is a service time. At each time, we take the number of servers for which the "
        "Erlang A formula, at the arrival rate m(t)/(1 − α), gives the abandonment nearest to α. "
        "Runs start empty at time 0. When the staffing falls, the next server to finish leaves. We "
        "chose this reading because it matches the printed sample sizes, so their agreement is no "
        "independent check.",
        "The workflow's target “extended” tries six other readings, each of which leaves the "
        "difference or misses the sample sizes. Three of them change the staffing: to the fewest "
        "servers that meet α, to one server fewer than that, or to the offered load itself. Two "
        "change what happens when the staffing falls: a server who must leave either returns the "
        "call to the queue, or finishes it without counting as staff. The last superposes the runs "
        "before they are transformed.",
    ]
    files = [f"tables/{KW14}/table_11.csv"]
    return Section(
        TABLE_11,
        "Table 11 of the 2014 paper is not fully reproduced",
        blocks,
        files,
        "poissonness audit 2014 11",
    )


def _cu_limit(run: Run) -> Section:
    distance, power = run.claim(KW14, "cu-limit-distance"), run.claim(KW15, "cu-limit-power")
    blocks: list[Block] = [
        "Section 7 of the 2014 paper says that the CU test's power against dependent gaps is “yet "
        "to be explained”. A short limit explains it. We do not know whether it is in the later "
        "literature, and claim no novelty.",
        "Let N(t) count the arrivals of a stationary process with rate 1. If its gaps are weakly "
        "dependent, then (N(tu) − tu)/√t tends to c B(u), where B is a Brownian motion. The "
        "constant c² is the limit of the index of dispersion, Var N(t) / E N(t). In terms of the "
        "gaps' squared coefficient of variation (scv) and their correlations r(k) at each lag k,",
        Formula("c² = scv × (1 + 2 Σ r(k)).", 'c^2 = "scv" times (1 + 2 sum_(k >= 1) r(k)).'),
        "The CU test divides the arrival times by t, so their ecdf is F(u) = N(tu)/N(t). Since "
        "N(t)/t tends to 1,",
        Formula(
            "√t (F(u) − u) = (t / N(t)) [(N(tu) − tu) − u (N(t) − t)] / √t → c (B(u) − u B(1)).",
            "sqrt(t) (F(u) - u) = t / N(t) dot ((N(t u) - t u) - u (N(t) - t)) / sqrt(t) "
            "quad --> quad c (B(u) - u B(1)).",
        ),
        "The limit is c times a Brownian bridge, whose largest absolute value is the Kolmogorov "
        "variable K. So the scaled KS distance √t D tends to c K, and at level 0.05,",
        Formula(
            "E[√t D] → 0.8687 c, and the power → P(K > 1.358 / c).",
            'E[sqrt(t) D] -> 0.8687 c, quad "and the power" -> P(K > 1.358 \\/ c).',
        ),
        "For independent gaps, c² is just the scv, as in the names of the cases. The CU test thus "
        "sees a process through c alone. Every correlation adds to c, so positive dependence gives "
        "it power. That power never tends to 1, however long the log. For regular gaps c is below "
        "1, and the test rejects less often than it does under the null.",
        _beside_the_limit(run),
        "The limit needs no printed value, so it also checks our simulation. About the limits, our "
        f"means have {distance.ours}, and the printed means have {distance.published}. The power "
        "reaches its limit more slowly. Over the cases of 2015 Table VI, where n = 2,000, the "
        f"printed power is {power.published}. Ours is {power.ours}.",
        Picture(
            f"{KW15}/cu_power",
            "The CU test's power at level 0.05, beside its limit for large samples.",
        ),
    ]
    files = [f"tables/{KW14}/table_12.csv", f"figures/{KW15}/cu_power.csv", "tables/claims.csv"]
    return Section("cu-limit", "Why the CU test has power against dependence", blocks, files)


def _beside_the_limit(run: Run) -> Table:
    rows = []
    for mean in (cell for cell in run.table(KW14, 12).cells if cell.printed.key.test == "cu"):
        case = mean.printed.key.case
        c, passed = stretch(case), run.cell(KW15, 6, case, "cu", "passed")
        printed, ours = 1 - int(passed.printed.value) / 10_000, 1 - passed.ours.value / 10_000
        means = f"{KOLMOGOROV_MEAN * c:.2f}", mean.printed.value, mean.our_value
        powers = (f"{power:.3f}" for power in (limiting_power(c * c), printed, ours))
        rows.append([label_of(case) or case, f"{c * c:g}", *means, *powers])
    return Table(
        ["Case", "c²", "Mean: limit", "printed", "ours", "Power: limit", "printed", "ours"],
        rows,
        title="The CU test's mean √t D in 2014 Table 12, and its power in 2015 Table VI",
    )


def _limits(run: Run) -> list[str]:
    limits = [
        f"We worked from text copies of the papers. They lack {run.missing_values} printed values, "
        "which could not be audited, and all figures. So our figures follow the captions and the "
        "text, and were not compared with the printed ones.",
        "We could not consult the papers' online appendices, or any code of the authors'.",
        "The queue behind 2014 Table 11 is our reconstruction, and that table is not fully "
        "reproduced.",
    ]
    if (days := run.claim("brown_zhao_2002", "caption-1")).verdict == "untested":
        limits.append(
            f"Brown and Zhao's Figure 1 has {days.ours.partition(': ')[2]}. The other days could "
            "not be had, and nothing stands in for them."
        )
    if run.settings.bank_archive is None:
        limits.append(
            "The 821 time stamps behind Brown and Zhao's Figure 2 are model-transcribed: a "
            "language model copied them from a public extract. The bank's data are by Ilan Guedj "
            "and Avi Mandelbaum."
        )
    return limits
