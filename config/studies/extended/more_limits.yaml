# Table 12 of Kim and Whitt (2014) with ten times its replications.
version: 1
folder: extended
replications: 1000
cases: [exp, e2, h2_2, earma_0.25, earma_0.5, earma_1, earma_3, earma_5.25]
experiments:
  long: {sizes: [200000], tests: [standard, cu, log, lewis], record: [scaled_distance]}
tables:
  limits_1000:
    title: The mean of √t D at t = 200,000
    from: long
    quantities: [mean_scaled_d]
