# Kim and Whitt (2014), Table 12 and Figures 4-7: the KS distance on a very long interval.
version: 1
folder: kim_whitt_2014
replications: 100
cases: [exp, e2, h2_2, earma_0.25, earma_0.5, earma_1, earma_3, earma_5.25]
experiments:
  long:
    sizes: [200000]
    tests: &four [standard, cu, log, lewis]
    record: [scaled_distance]
  growing:
    cases: [earma_5.25]
    sizes: [20, 200, 2000, 20000, 200000]
    tests: *four
    deviation_at: 0.2
tables:
  table_12:
    title: The mean of √t D at t = 200,000
    from: long
    quantities: [mean_scaled_d]
figures:
  figure_4:
    title: √t D for Poisson arrivals, at t = 200,000
    notebook: scaled_distance
    options: {experiment: long, case: exp}
    reading: The null holds, and all four histograms follow the Kolmogorov density.
  figure_5:
    title: √t D for H2 renewal arrivals (c² = 2), at t = 200,000
    notebook: scaled_distance
    options: {experiment: long, case: h2_2}
    reading: >-
      The standard, Log and Lewis distances have left the Kolmogorov density far behind. The CU
      distance is only stretched, by about the root of c².
  figure_6:
    title: √t D for EARMA(5.25) arrivals, at t = 200,000
    notebook: scaled_distance
    options: {experiment: long, case: earma_5.25}
    reading: >-
      The gaps are exponential, so no distance diverges. Dependence stretches all four, and CU's
      the most.
  figure_7:
    title: Mean scaled deviation where F(x) = 0.2, for EARMA(5.25) arrivals
    notebook: scaled_deviation
    options: {experiment: growing}
    reading: Every curve levels off, so none of the tests is consistent against this process.
