# Kim and Whitt (2014), Sections 5 and 6: the power of the tests of a Poisson process.
version: 1
cases: [exp, e2, e4, e6, h2_1.25, h2_1.5, h2_2, h2_4, h2_10, mixture, ln_1,
        rri_0.1, rri_0.5, rri_0.9, earma_0.25, earma_0.5, earma_1, earma_3, earma_5.25,
        mh2_2, mh2_5, mh2_10, mh2_20, rrih2_0.1, rrih2_0.5, rrih2_0.9]

experiments:
  t200:
    sizes: [200]
    tests: &four [standard, cu, log, lewis]
    record: [ecdf, pvalues]
  # The tests that Sections 2.3 and 5.1 mention and do not tabulate, on the samples of t200.
  t200_variants:
    sizes: [200]
    tests: [standard_ad, cu_ad, log_ad, lewis_ad, lewis_greater, lewis_less]
    cases: [e2, e4, e6, h2_1.25, h2_1.5, h2_2, h2_4, h2_10, mixture, ln_1,
            earma_0.25, earma_0.5, earma_1, earma_3, earma_5.25]
  t200_estimated: &estimated
    sizes: [200]
    tests: &two [estimated_mean, lilliefors]
    # The paper's Lilliefors p-values come from a table that ends at these values.
    lilliefors_clamp: [0.001, 0.5]
  t2000: {sizes: [2000], tests: *four}
  t200_pieces:
    <<: *estimated
    subintervals: 10
    tests: &six [standard, cu, log, lewis, estimated_mean, lilliefors]
  n200: {<<: *estimated, sampling: fixed_n, tests: *six, record: [pvalues], moments: true}
  n200_subsamples: {sampling: fixed_n, sizes: [200], subsamples: 10, tests: &three [cu, log, lewis]}
  n200_pieces:
    sampling: fixed_n
    sizes: [200]
    subintervals: 10
    tests: *three
    cases: [h2_1.25, h2_1.5, earma_1, earma_3, mh2_10, mh2_20]

tables:
  table_02:
    title: Power at level 0.05 on [0, 200], against H2 renewal arrivals with c² = 2
    from: {t200: &ranked [lewis, standard, log, cu]}
    cases: [h2_2]
    quantities: [power, mean_p]
    rows: [quantity]
  table_03:
    title: Tests of a rate-1 Poisson process on [0, 200], at level 0.05
    from: t200
    quantities: &counts [passed, mean_p]
  table_04:
    title: Tests of the untransformed gaps. Standard has n = 200; the others are on [0, 200]
    from: {n200: [standard], t200_estimated: *two}
    quantities: *counts
  table_05:
    title: Power at level 0.05 on [0, 2000], against H2 renewal arrivals with c² = 1.25
    from: {t2000: *ranked}
    cases: [h2_1.25]
    quantities: [power, mean_p]
    rows: [quantity]
  table_06:
    title: Tests of a rate-1 Poisson process on [0, 2000], at level 0.05
    from: t2000
    quantities: *counts
  table_07:
    title: Tests on [0, 200] cut into 10 subintervals, at level 0.05
    from: {t200_pieces: *four}
    quantities: *counts
  table_08:
    title: Tests of the untransformed gaps on [0, 200] cut into 10 subintervals, at level 0.05
    from: {t200_pieces: *two}
    quantities: *counts
  table_09:
    title: Tests of a fixed number of gaps, n = 200, at level 0.05
    from: {n200: *four}
    quantities: *counts
  table_10:
    title: Tests of n = 200 untransformed gaps with the mean estimated, at level 0.05
    from: {n200: *two}
    quantities: *counts
  subinterval-rows:
    folder: findings
    title: Tests of n = 200 gaps whose span is cut into 10 equal subintervals, at level 0.05
    from: n200_pieces
    quantities: *counts
  log-ad-weaker:
    folder: findings
    title: Power at level 0.05 on [0, 200], of the Anderson-Darling and the one-sided tests
    from: t200_variants
    quantities: [power]
  subsamples:
    folder: claims
    title: Tests of n = 200 gaps in 10 subsamples of 20, at level 0.05
    from: n200_subsamples
    quantities: *counts
  moments_2014:
    folder: claims
    title: >-
      The mean and scv of n = 200 gaps, and of their transformed values. Those of uniform values
      are 1/2 and 1/3
    from: {n200: *four}
    quantities: [mean_before, scv_before, mean_after, scv_after]

figures:
  figure_1:
    title: Average ecdfs for H2 renewal arrivals (c² = 2) on [0, 200]
    notebook: average_ecdf
    options: {experiment: t200, cases: [h2_2], exponential_scale: [standard, log]}
    reading: >-
      The Lewis average is the furthest from the null cdf, and lies above it. The CU average lies on
      the null cdf, as it does for any stationary process.
  figure_2:
    title: Average ecdfs for Erlang (E2) renewal arrivals on [0, 200]
    notebook: average_ecdf
    options: {experiment: t200, cases: [e2], exponential_scale: [standard, log]}
    reading: >-
      Regular gaps put the Lewis average below the null cdf, on the other side from bursty ones.
      CU again sees nothing.
  figure_3:
    title: Ecdfs of the p-values on [0, 200]
    notebook: pvalue_ecdf
    options: {experiment: t200, cases: [h2_2, e2]}
    reading: >-
      Against H2 gaps Lewis is the most powerful at every level. Against E2 gaps three curves
      coincide in the corner, and CU rejects less often than under the null.
