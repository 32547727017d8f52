// The replication article. Its findings, and every number of ours, come from content.json, which
// article.py makes from the run. The text here states only what no run can change.
#let data = json("content.json")
#let said = data.text
#let title = "[Re] Three papers on testing whether arrivals are Poisson"
#let accent = rgb("#8c1515")

#set document(title: title, author: "The poissonness developers", date: none)
#set page(paper: "a4", margin: (x: 2.3cm, y: 2.3cm), numbering: "1", header: context {
  if counter(page).get().first() > 1 { text(8pt, fill: luma(90), title) }
})
#set text(font: ("Libertinus Serif", "DejaVu Sans Mono"), size: 10.3pt, lang: "en", region: "gb")
#set par(justify: true)
#set heading(numbering: "1.1")
#show heading: set text(fill: accent)
#show heading.where(level: 1): set block(above: 1.6em, below: 0.9em)
#show heading.where(level: 2): set text(10.5pt)
// The papers have their own Table 1 and Figure 1.
#set figure(numbering: n => "R" + str(n))
#show raw: set text(8pt)
#show figure.caption: set text(9pt)
#show figure.caption: set align(left)
#show figure.where(kind: table): set figure.caption(position: top)
#show table: set par(justify: false)
#show regex("[✓◆○✗]"): set text(font: "DejaVu Sans Mono")
// Text from the run has straight apostrophes, which only markup would turn.
#show "'": "’"
#show regex("Finding \d+"): it => link(label("finding-" + it.text.split().last()), it)
// A long table runs on to the next page, so that no page is left half empty.
#let flowing(body) = {
  show figure: set block(breakable: true)
  show figure.caption: set block(sticky: true)
  body
}

#let hairline = 0.2pt + luma(200)
#let rule(weight) = table.hline(stroke: weight)

#let listing(it, size: 9pt, columns: auto, ruled: false) = figure(caption: it.title, {
  set text(size)
  table(
    columns: if columns == auto { it.headings.len() } else { columns },
    align: (x, _) => if x < it.labels { left } else { right },
    stroke: (_, y) => if ruled and y > 1 { (top: hairline) },
    inset: (x: 5pt, y: 2.6pt),
    table.header(rule(0.7pt), ..it.headings.map(strong), rule(0.4pt)),
    ..it.rows.flatten().map(table.cell.with(breakable: false)),
    rule(0.7pt),
  )
})

// As wide as the text, unless that would make it taller than 6 cm.
#let picture(stem) = layout(room => {
  let height = measure(image(stem + ".pdf", width: room.width)).height
  image(stem + ".pdf", width: room.width * calc.min(1, 6cm / height))
})

#let blocks(section) = {
  for part in section.blocks {
    if type(part) == str {
      par(part)
    } else if part.kind == "table" {
      listing(part)
    } else if part.kind == "formula" {
      math.equation(block: true, eval(part.typst, mode: "math"))
    } else {
      figure(picture(part.stem), caption: part.caption)
    }
  }
}

#text(9pt, fill: accent, tracking: 0.08em)[REPLICATION / STATISTICS AND OPERATIONS RESEARCH]
#v(0.2em)
#par(justify: false, text(16.5pt, weight: "bold", title))
The poissonness developers \
#text(9pt, fill: luma(80))[
  This article has not been reviewed, and has no DOI. We have had no contact with the papers'
  authors.
]

#block(fill: luma(245), inset: 10pt, width: 100%)[
  *Abstract.* Brown and Zhao (2002) and Kim and Whitt (2014, 2015) compare tests of whether counts
  and arrival times come from a Poisson process. We recompute all 24 of their tables and 19 of their
  figures from the papers' words alone, and test each printed value against ours.
  #said.outcome.join(" ") We describe #said.findings.len() findings. Most are small slips, but
  one of Brown and Zhao's tests does not keep its level for small means. We also derive the limiting
  power of the conditional-uniform test, which answers a question that the 2014 paper leaves open.

  #emph(said.about_the_run)
]
#if said.failures.len() > 0 [
  *The audit of this run fails:*
  #list(..said.failures)
]

= What the papers claim

Models of call centres and hospitals usually assume that arrivals are Poisson. The three papers ask
how that assumption should be tested, and answer by simulation.

*Brown and Zhao (2002)* test counts, such as the calls in the same quarter of an hour on many days.
They propose a statistic that is built on Anscombe's square-root transformation, and compare it with
the likelihood ratio, dispersion and Neyman–Scott statistics. They conclude that the new test keeps
its level about as well as the best of the others, and that the Neyman–Scott test should not be
used. Their examples are calls to a bank in Israel.

*Kim and Whitt (2014)* test arrival times. Given their number, Poisson arrivals in an interval are
sorted uniform variables, whatever the rate. The conditional-uniform (CU) test applies a
Kolmogorov–Smirnov (KS) test to them directly. The Log test of Brown et al. (2005) first takes
logarithms of the time that is left. The test of Lewis (1965) first applies a transformation of
Durbin (1961), which sorts the gaps between arrivals. The paper concludes that the Lewis test is the
most powerful when the gaps are not exponential. When they are exponential but dependent, no test
has much power, and the CU test has the most.

*Kim and Whitt (2015)* carry this over to a sample from any continuous distribution. They turn the
sample into exponential gaps, and apply the Lewis test. They conclude that this is usually more
powerful than the standard KS test, and than Durbin's transformation of the sample itself.

= How we read them

We had no code of the authors', so each table is computed from the papers' descriptions. This
section gives the definitions, and the choices that the descriptions leave open.

== The tests

Let $T_1 <= dots <= T_n$ be the arrivals in $[0, t)$, with $T_0 = 0$. Each test makes values that
are independent and uniform under the null hypothesis, and takes the KS distance $D$ between their
empirical distribution function (ecdf) and the uniform one.

- The *standard* test takes $1 - exp(-(T_j - T_(j-1)))$, and so must know that the rate is 1.
- The *CU* test takes $U_j = T_j \/ t$.
- The *Log* test takes $1 - exp(-X_j)$, where $X_j = -(n + 1 - j) log((t - T_j) \/ (t - T_(j-1)))$.
- The *Lewis* test sorts the $n + 1$ spacings of the $U_j$ as $C_1 <= dots <= C_(n+1)$, with
  $C_0 = 0$. It takes the partial sums of $Z_j = (n + 2 - j)(C_j - C_(j-1))$.

For counts $X_1, dots, X_n$, Anscombe's statistic is $T = 4 sum (Y_i - macron(Y))^2$, where
$Y_i = sqrt(X_i + 3\/8)$. The main test refers it to $chi^2$ with $n - 1$ degrees of freedom. For
Poisson counts with mean $lambda$, the mean of $T \/ (n - 1)$ is called $xi(lambda)$, and the
standard deviation of $T$ relative to that of $chi^2$ is called $rho(lambda)$.

== The arrival processes

Every process is stationary, with a mean gap of 1. The Erlang (E$k$), hyperexponential (H2) and
lognormal (LN) processes have independent gaps, whose squared coefficient of variation is $c^2$.
The EARMA process has exponential gaps that are correlated, and is named by the sum of the
correlations. In the RRI process, a gap repeats the last one with probability $p$. The mH2 process
merges $m$ H2 processes of rate $1 \/ m$, each in equilibrium.

== Choices that the papers leave open

- *Paths.* One path for each process and replication serves all tables of power. An interval starts
  after 1,000 units of time, and a fixed number of gaps starts after 1,000 gaps.
- *P-values* come from the distribution of $D$ for the sample's own size. Those of the Kolmogorov
  limit are too high by enough to fail our audit.
- *The standard test on an interval* takes the gaps from the start to the last arrival. It leaves
  out the last gap, which the end of the interval cuts short.
- *With a fixed number of gaps*, the CU, Log and Lewis tests use the $n - 1$ ratios $T_k \/ T_n$.
- *Subintervals* are transformed one by one, and the values are then pooled for a single test. An
  estimated mean is one mean of all the pooled gaps.
- *Lilliefors's p-values* are held between 0.001 and 0.5. That gives the printed mean of 0.37 under
  the null hypothesis.
- *Fitted distributions* are fitted by maximum likelihood, so a variance has the divisor $n$.
- *In 2014 Table 1*, we take "EARMA(5)" to be EARMA(5.25). A customer's wait ends at service or at
  abandonment.
- *The bank's calls* count if they left the voice-response unit between 16:30 and 16:45, on Sunday
  to Thursday, and then reached an agent or waited for one.

= What is reproduced

A printed value and ours are two Monte Carlo estimates. We test whether they could estimate the same
number, allowing for the error of both and for the printed rounding. Counts get Fisher's exact test,
and means a $t$ test. Mean p-values get a quasi-binomial test, because their variance shrinks near
zero. Printed half-widths are tested too. Each table is also tested as a whole, for a small bias that
no single cell would show. #said.strength

#said.about_the_wholes

A cell *agrees* (#data.marks.agrees) if it passes these tests. It is *explained*
(#data.marks.explained) if it fails them, and passes once a finding has amended it. It is *on record*
(#data.marks.at("on record")) if it is one of the known differences of @table-11, and otherwise it
*differs* (#data.marks.differs). No computation reads a printed value.

#place(top + center, float: true, listing(data.counts, size: 8.5pt))

#figure(image("differences.pdf"), caption: data.differences, placement: top)

We also test what the papers say in words, such as their rankings of the tests and their
approximations to the power. @claims lists those claims, with the margin that we read into each.
@tables has every table with the printed values beside ours, and @figures has every figure.

= Findings

#said.introduction

#flowing(listing(data.overview, size: 8.5pt, columns: (auto, auto, 1fr, auto, auto)))

#for (number, finding) in said.findings.enumerate(start: 1) {
  let name = "Finding " + str(number) + ". " + finding.title
  [#heading(level: 2, numbering: none, name) #label("finding-" + str(number))]
  blocks(finding)
}

= #said.table_11.title <table-11>
#blocks(said.table_11)

= #said.cu_limit.title
#blocks(said.cu_limit)

= Limits

#list(..said.limits)

= How to rerun it

We have run the workflow on Linux. It needs `make`, and Python 3.11 to 3.13. In a clone of the project,
the first command below installs the pinned libraries, computes everything, and writes this article.
The others repeat it with another seed in a folder of its own, remake one table, and show one
table's verdicts.

```
make
make ARGS="--directory other --config seed=1"
make ARGS=tables/kim_whitt_2014/table_03.csv
.venv/bin/poissonness audit 2014 9
```

Snakemake chains the stages: simulate, transform, test, aggregate and plot. Each random stream
depends on the seed and on the name of its process alone, so the number of cores changes no result.
Our estimates are in `tables/` with their standard errors, and each verdict is in `tables/audit.csv`.

This article was made by version #data.code.version of `poissonness`. The code behind its numbers and
verdicts has the checksum #raw(data.code.checksum), which `results/provenance.json` gives beside the
commit of each run.

// tools/check_fresh.py knows this line by its first word.
#block(text(9pt)[Libraries: #data.libraries.])

#heading(numbering: none)[References]

#{
  set par(hanging-indent: 1.5em, justify: false)
  set text(9pt)
  for reference in said.references { par(reference) }
  par(emph[We did not consult these, and cite them as Kim and Whitt do:])
  for reference in said.second_hand { par(reference) }
}

#counter(heading).update(0)
#set heading(numbering: "A", supplement: [Appendix])

= The claims <claims>

#said.about_the_claims

#flowing(listing(data.claims, size: 7.5pt, columns: (2cm, 5fr, 1.7fr, 4fr, auto, auto), ruled: true))

= The tables <tables>

In each cell, our value stands above the _printed_ one. Our half-width is the one that the paper's
number of replications should give. \#P is the number of samples that pass the test, and E[p] is the
mean p-value. A cell without a mark agrees, and _n/a_ is a value that our copy of the paper lacks.
A long table goes on under the same caption on the next page.

#let shade = ("explained": rgb("#fdf0cf"), "on record": luma(222), "differs": rgb("#f9d5c4"))

#let pair(it) = if type(it) == str { it } else {
  let mark = if it.standing in shade { data.marks.at(it.standing) + " " }
  table.cell(fill: shade.at(it.standing, default: none), breakable: false)[
    #mark#it.ours \ #text(fill: luma(70), style: "italic", it.printed)
  ]
}

#let paired(grid) = {
  set text(8.3pt)
  set par(leading: 2.8pt)
  let levels = grid.heading_rows.len()
  let headings = grid.heading_rows.enumerate().map(((level, row)) => {
    let last = level == levels - 1
    row.map(((name, span)) => table.cell(
      colspan: span, align: if last { auto } else { center }, strong(name),
    ))
  })
  table(
    columns: grid.headings.len(),
    align: (x, _) => if x < grid.labels { left } else { right },
    stroke: (_, y) => if y > levels { (top: hairline) },
    inset: (x: 5.5pt, y: 2.6pt),
    table.header(rule(0.7pt), ..headings.flatten(), rule(0.4pt)),
    ..grid.rows.flatten().map(pair),
    rule(0.7pt),
  )
}

#for it in data.exhibits.filter(it => it.table != none) {
  // As a header, the caption comes again on the next page.
  block(breakable: it.table.rows.len() > 8, above: 1.6em, grid(
    columns: 100%,
    row-gutter: 0.8em,
    grid.header(text(9pt)[*#it.heading.* #it.title. #it.notes.join(" ")]),
    align(center, paired(it.table)),
  ))
}

= The figures <figures>

#for it in data.exhibits.filter(it => it.table == none) {
  block(breakable: false, width: 100%, above: 1.6em)[
    #block(below: 0.6em, width: 100%, align(center, picture(it.stem)))
    #text(9pt)[*#it.heading.* #it.title. #it.reading]
  ]
}
