# What Kim and Whitt (2014) leave to their appendix, on the design of their Table 3, and this
# project's omnibus test on the same samples.
version: 1
folder: extended
cases: [exp, e2, e4, e6, h2_1.25, h2_1.5, h2_2, h2_4, h2_10, mixture, ln_1,
        rri_0.1, rri_0.5, rri_0.9, earma_0.25, earma_0.5, earma_1, earma_3, earma_5.25,
        mh2_2, mh2_5, mh2_10, mh2_20, rrih2_0.1, rrih2_0.5, rrih2_0.9]
experiments:
  t200:
    sizes: [200]
    tests: [standard, standard_ad, cu, cu_ad, log, log_ad, lewis, lewis_ad,
            standard_greater, standard_less, cu_greater, cu_less, log_greater, log_less,
            lewis_greater, lewis_less, omnibus,
            "bonferroni:cu+lewis", "holm:cu+lewis", "simes:cu+lewis"]
tables:
  anderson_darling:
    title: Power at level 0.05 on [0, 200], by Kolmogorov-Smirnov and by Anderson-Darling
    from: {t200: [standard, standard_ad, cu, cu_ad, log, log_ad, lewis, lewis_ad]}
    quantities: [power]
  one_sided:
    title: Power at level 0.05 on [0, 200] of the one-sided tests
    from:
      t200: [standard_greater, standard_less, cu_greater, cu_less, log_greater, log_less,
             lewis_greater, lewis_less, lewis]
    quantities: [power]
  composites:
    title: Power at level 0.05 on [0, 200] of CU and Lewis, alone and combined
    from: {t200: [cu, lewis, "bonferroni:cu+lewis", "holm:cu+lewis", "simes:cu+lewis"]}
    quantities: [power]
  omnibus:
    title: Power at level 0.05 on [0, 200] of the omnibus test, beside the papers' tests
    from: {t200: [cu, log, lewis, omnibus]}
    quantities: [power]
