# Brown and Zhao (2002): the size of four tests of Poisson counts, and the paper's figures.
version: 1
cases:
  n=20;lambda=5: {model: counts, n: 20, mean: 5}
  n=12;lambda=12: {model: counts, n: 12, mean: 12}
  n=5;lambda=25: {model: counts, n: 5, mean: 25}
  n=107;lambda=2.18: {model: counts, n: 107, mean: 2.18}
  n=1000;lambda=2.18: {model: counts, n: 1000, mean: 2.18}
  n=1000;lambda=5: {model: counts, n: 1000, mean: 5}
  # Alternatives, each with the spread that gives a power near a half.
  n=20;lambda=100±9%: {model: counts, n: 20, mean: 100, spread: 0.09}
  n=400;lambda=25±7%: {model: counts, n: 400, mean: 25, spread: 0.07}
  n=400;lambda=5±15%: {model: counts, n: 400, mean: 5, spread: 0.15}
experiments:
  sizes:
    cases: ["n=20;lambda=5", "n=12;lambda=12", "n=5;lambda=25"]
    other_levels: [0.1, 0.01, 0.005]
    record: [pvalues, statistic]
  other_offset:
    cases: ["n=20;lambda=5", "n=12;lambda=12", "n=5;lambda=25"]
    tests: [anscombe_quarter]
  small_mean:
    cases: ["n=107;lambda=2.18", "n=1000;lambda=2.18"]
    tests: [anscombe, anscombe_normal, anscombe_plug_in, likelihood_ratio, dispersion]
    record: [statistic]
  many_counts:
    cases: ["n=20;lambda=5", "n=1000;lambda=5"]
    tests: [anscombe, likelihood_ratio, dispersion]
  unequal_means:
    cases: ["n=20;lambda=100±9%", "n=400;lambda=25±7%", "n=400;lambda=5±15%"]
    tests: [anscombe, anscombe_plug_in, likelihood_ratio, dispersion, neyman_scott]
tables:
  table_01:
    title: >-
      The true size of each test at four nominal levels, and the KS distance of its statistic
      from the nominal distribution
    from: sizes
    quantities: [size_0.1, size_0.05, size_0.01, size_0.005, ks_distance]
    rows: [case, test]
  plug-in-size:
    folder: findings
    title: The true size of the tests at a nominal 0.05, for Poisson counts with a small mean
    from: small_mean
    quantities: [size_0.05]
    rows: [test]
  likelihood-ratio-size:
    folder: findings
    title: The true size of three tests at a nominal 0.05, for few and for many Poisson counts
    from: many_counts
    quantities: [size_0.05]
    rows: [test]
  count_power:
    folder: claims
    title: Power at a nominal 0.05, against counts whose means are in turn low and high
    from: unequal_means
    quantities: [power]
    rows: [test]
figures:
  figure_1:
    title: Daily calls for internet service on regular weekdays
    notebook: bank_counts
    options:
      sample: internet
      days_in_paper: 107
      months: [August, September, October, November, December]
    reading: >-
      With a mean near 2, the four tests' nominal p-values disagree widely. The p-values that
      condition on the total are close to each other.
  figure_2:
    title: Daily calls for standard service on regular weekdays
    notebook: bank_counts
    options: {sample: standard, days_in_paper: 44, months: [November, December]}
    reading: >-
      The days are those of November and December 1999. The variance exceeds the mean, and all four
      tests reject at 5%, though not at 1%.
  figure_3:
    title: The Neyman–Scott statistic under the null, λ = 12 and n = 12
    notebook: normal_fit
    options: {experiment: sizes, n: 12, mean: 12, test: neyman_scott}
    reading: The statistic is skewed, so at a nominal 0.5% the test rejects about three times too often.
  figure_4:
    title: ξ(λ), the mean of Anscombe's statistic over n − 1
    notebook: anscombe_moments
    options: {moment: xi, means: [0, 30]}
    reading: ξ rises to 1 by a mean of about 4, and stays there.
  figure_5:
    title: Detail of Figure 4
    notebook: anscombe_moments
    options: {moment: xi, means: [3.5, 30]}
    reading: ξ overshoots 1 by a quarter of a per cent at most.
  figure_6:
    title: ρ(λ), the relative spread of Anscombe's statistic
    notebook: anscombe_moments
    options: {moment: rho, means: [0, 30]}
    reading: ρ peaks 5% above 1, so the nominal test rejects a little too often near a mean of 5.
