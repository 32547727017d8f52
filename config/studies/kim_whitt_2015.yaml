# Kim and Whitt (2015): the power of four tests of an i.i.d. sample against a given distribution.
version: 1
cases: [exp, e2, e4, e6, h2_1.25, h2_1.5, h2_2, h2_4, h2_10, mixture, ln_0.25, ln_1, ln_4, ln_10,
        rri_0.1, rri_0.5, rri_0.9, earma_0.25, earma_0.5, earma_1, earma_3, earma_5.25,
        mh2_2, mh2_5, mh2_10, mh2_20, rrih2_0.1, rrih2_0.5, rrih2_0.9,
        normal, e2_normal, e4_normal, e6_normal]

experiments:
  exp_200:
    <<: &positive
      sizes: [200]
      tests: [standard, durbin, cu, lewis]
      cases: [exp, e2, e4, e6, h2_1.25, h2_1.5, h2_2, h2_4, h2_10, mixture,
              ln_0.25, ln_1, ln_4, ln_10, rri_0.1, rri_0.5, rri_0.9,
              earma_0.25, earma_0.5, earma_1, earma_3, earma_5.25,
              mh2_2, mh2_5, mh2_10, mh2_20, rrih2_0.1, rrih2_0.5, rrih2_0.9]
    hypothesis: exp
    record: [ecdf]
    moments: true
  # The tests that Section 5 mentions and does not tabulate, on the samples of exp_200.
  variants_200:
    {<<: *positive, hypothesis: exp, tests: [sort_log, log, cu_logf, log_logf, lewis_logf]}
  e2_200: {<<: *positive, hypothesis: e2}
  h2_200: {<<: *positive, hypothesis: h2_2}
  lognormal_200: {<<: *positive, hypothesis: ln_4}
  exp_2000: {<<: *positive, hypothesis: exp, sizes: [2000]}
  normal_50: {sizes: [50], hypothesis: normal, centre: true}
  normal_200:
    sizes: [200]
    hypothesis: normal
    centre: true
    cases: [exp, e2_normal, e4_normal, e6_normal]
    record: [ecdf]
  fitted_lognormal_200:
    <<: *positive
    hypothesis: {fit: lognormal}
    # The paper's allowance for the fitting: the nominal p-value must exceed these.
    nominal_levels: &levels {standard: 0.38, durbin: 0.05, cu: 0.05, lewis: 0.16}
  fitted_lognormal_2000:
    {<<: *positive, sizes: [2000], hypothesis: {fit: lognormal}, nominal_levels: *levels}
  fitted_normal_50: {sizes: [50], hypothesis: {fit: normal}, nominal_levels: *levels}
  fitted_normal_200:
    cases: [normal, e2_normal, e4_normal, e6_normal]
    hypothesis: {fit: normal}
    nominal_levels: *levels
  fitted_null:
    cases: [ln_1]
    hypothesis: {fit: lognormal}
    nominal_levels: *levels
    record: [pvalues]
  literal_cdf: {cases: [h2_10, ln_4, ln_10], sizes: [2000], hypothesis: exp, tests: [cu], literal_cdf: true}

tables:
  table_01:
    title: Power at level 0.05 with n = 200 and an exponential null, against H2 data with c² = 2
    from: {exp_200: &ranked [lewis, standard, cu, durbin]}
    cases: [h2_2]
    quantities: [power, mean_p]
    rows: [quantity]
  table_02:
    title: Tests of the exponential null with n = 200, at level 0.05
    from: exp_200
    quantities: &counts [passed, mean_p]
  table_03:
    title: Tests of the Erlang (E2) null with n = 200, at level 0.05
    from: e2_200
    quantities: *counts
  table_04:
    title: Tests of the H2 (c² = 2) null with n = 200, at level 0.05
    from: h2_200
    quantities: *counts
  table_05:
    title: Tests of the lognormal LN(1, 4) null with n = 200, at level 0.05
    from: lognormal_200
    quantities: *counts
  table_06:
    title: Tests of the exponential null with n = 2,000, at level 0.05
    from: exp_2000
    quantities: *counts
  table_07:
    title: Power at level 0.05 with n = 50 and a standard normal null, against Exp − 1 data
    from: {normal_50: *ranked}
    cases: [exp]
    quantities: [power, mean_p]
    rows: [quantity]
  table_08:
    title: Tests of the standard normal null with n = 50, at level 0.05. Cases with mean 1 have 1 subtracted
    from: normal_50
    quantities: *counts
  table_09:
    title: >-
      Tests of a fitted lognormal null with n = 200. A sample passes above a nominal p-value of
      0.38 (standard), 0.16 (Lewis) or 0.05
    from: fitted_lognormal_200
    quantities: [passed]
  table_10:
    title: Tests of a fitted lognormal null with n = 2,000, at the levels of Table IX
    from: fitted_lognormal_2000
    quantities: [passed]
  table_11:
    title: Tests of a fitted normal null with n = 50, at the levels of Table IX
    from: fitted_normal_50
    quantities: [passed]
  cdf-overflow:
    folder: findings
    title: >-
      The CU test of the exponential null with n = 2,000, when a sample is rejected as soon as
      1 − exp(−x) rounds to 1 for one of its values
    from: literal_cdf
    quantities: *counts
  log-not-dominated:
    folder: findings
    title: Power at level 0.05 with n = 200 and an exponential null, of Sort-Log and Log
    from: {variants_200: [sort_log, log], exp_200: [durbin, lewis, cu]}
    quantities: [power]
  log-f-matters:
    folder: findings
    title: Power at level 0.05 with n = 200 and an exponential null, from −log(1 − F) and from −log F
    from: {exp_200: [cu, lewis], variants_200: [log, cu_logf, lewis_logf, log_logf]}
    quantities: [power]
  fitted_normal_200:
    folder: claims
    title: Power against a fitted normal null with n = 200, at the levels of Table IX
    from: fitted_normal_200
    quantities: [power]
  moments_2015:
    folder: claims
    title: >-
      The mean and scv of n = 200 values, and of their transformed values under the exponential
      null. Those of uniform values are 1/2 and 1/3
    from: exp_200
    quantities: [mean_before, scv_before, mean_after, scv_after]

figures:
  figure_1:
    title: Average ecdfs for H2 data (c² = 2), n = 200, exponential null
    notebook: average_ecdf
    options: {experiment: exp_200, cases: [h2_2]}
    reading: The Lewis average is the furthest from the null cdf. Those of Durbin and CU barely move.
  figure_2:
    title: Average ecdfs for Erlang (E2) data, n = 200, exponential null
    notebook: average_ecdf
    options: {experiment: exp_200, cases: [e2]}
    reading: The Lewis average lies below the null cdf throughout, and further than the standard one.
  figure_3:
    title: Average ecdfs for lognormal LN(1, 4) data, n = 200, exponential null
    notebook: average_ecdf
    options: {experiment: exp_200, cases: [ln_4]}
    reading: The long tail lifts the Lewis average far above the null cdf.
  figure_4:
    title: Average ecdfs for RRI(0.5) data, n = 200, exponential null
    notebook: average_ecdf
    options: {experiment: exp_200, cases: [rri_0.5]}
    reading: >-
      The values are exponential, so only Durbin's average moves: each repeated value leaves a
      spacing of 0, and half of the transformed sample is 0.
  figure_5:
    title: Average ecdfs for Exp − 1 data, n = 200, standard normal null
    notebook: average_ecdf
    options: {experiment: normal_200, cases: [exp]}
    reading: The data have the null's mean and variance, yet all tests but CU see the skewness.
  figure_6:
    title: Average ecdfs for E2 − 1 plus normal noise, n = 200, standard normal null
    notebook: average_ecdf
    options: {experiment: normal_200, cases: [e2_normal]}
    reading: These data are nearly normal. Only the Lewis average leaves the null cdf by much.
  cu_power:
    title: The power of the CU test at level 0.05, beside its limit for large samples
    notebook: limiting_power
    options: {experiments: [exp_200, exp_2000]}
    reading: >-
      The power depends on the index of dispersion alone in the limit, and more data bring it
      towards the curve, not towards 1.
