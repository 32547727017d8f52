# What Kim and Whitt (2015) leave to their appendix.
version: 1
folder: extended
cases: [exp, e2, e4, e6, h2_1.25, h2_1.5, h2_2, h2_4, h2_10, mixture, ln_0.25, ln_1, ln_4, ln_10,
        rri_0.1, rri_0.5, rri_0.9, earma_0.25, earma_0.5, earma_1, earma_3, earma_5.25,
        mh2_2, mh2_5, mh2_10, mh2_20, rrih2_0.1, rrih2_0.5, rrih2_0.9,
        normal, e2_normal, e4_normal, e6_normal]
experiments:
  variants:
    cases: &positive [exp, e2, e4, e6, h2_1.25, h2_1.5, h2_2, h2_4, h2_10, mixture,
                      ln_0.25, ln_1, ln_4, ln_10, rri_0.1, rri_0.5, rri_0.9,
                      earma_0.25, earma_0.5, earma_1, earma_3, earma_5.25,
                      mh2_2, mh2_5, mh2_10, mh2_20, rrih2_0.1, rrih2_0.5, rrih2_0.9]
    hypothesis: exp
    tests: [sort_log, durbin, log, lewis, cu, cu_logf, log_logf, lewis_logf, sort_log_ad, durbin_ad,
            sort_log_greater, sort_log_less, durbin_greater, durbin_less]
  e2_2000: {cases: *positive, sizes: [2000], hypothesis: e2}
  h2_2000: {cases: *positive, sizes: [2000], hypothesis: h2_2}
  lognormal_2000: {cases: *positive, sizes: [2000], hypothesis: ln_4}
  normal_200: {sizes: [200], hypothesis: normal, centre: true}
  fitted_normal_200:
    sizes: [200]
    hypothesis: {fit: normal}
    nominal_levels: {standard: 0.38, durbin: 0.05, cu: 0.05, lewis: 0.16}
tables:
  log_tests:
    title: Power at level 0.05 with n = 200 and an exponential null, of Sort-Log and Log
    from: {variants: [sort_log, log, durbin, lewis]}
    quantities: [power]
  sorted_variants:
    title: Power at level 0.05 with n = 200 and an exponential null, of the other Sort-Log and Durbin statistics
    from: {variants: [sort_log_ad, sort_log_greater, sort_log_less, durbin_ad, durbin_greater, durbin_less]}
    quantities: [power]
  log_f:
    title: Power at level 0.05 with n = 200 and an exponential null, from −log(1 − F) and from −log F
    from: {variants: [cu, cu_logf, log, log_logf, lewis, lewis_logf]}
    quantities: [power]
  e2_null:
    title: Power at level 0.05 with n = 2,000 and the Erlang (E2) null
    from: e2_2000
    quantities: [power]
  h2_null:
    title: Power at level 0.05 with n = 2,000 and the H2 (c² = 2) null
    from: h2_2000
    quantities: [power]
  lognormal_null:
    title: Power at level 0.05 with n = 2,000 and the LN(1, 4) null
    from: lognormal_2000
    quantities: [power]
  normal_null:
    title: Power at level 0.05 with n = 200 and the standard normal null
    from: normal_200
    quantities: [power]
  fitted_normal_null:
    title: Power with n = 200 and a fitted normal null, at the levels of 2015 Table IX
    from: fitted_normal_200
    quantities: [power]
