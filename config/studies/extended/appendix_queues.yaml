# The queue of Kim and Whitt (2014), Table 1, at a lower rate and without abandonment.
version: 1
folder: extended
replications: 100
cases: [exp, h2_2, h2_4, e2, e4, rri_0.5, rri_0.9, earma_1, earma_5.25]
experiments:
  rate_10: {arrival_rate: 10, servers: [12, 14, 16]}
  patient: {arrival_rate: 25, servers: [28, 30, 35], mean_patience: null}
tables:
  queue_rate_10:
    title: The G/M/s+M queue with arrival rate 10
    from: rate_10
    rows: [setting, case]
  queue_without_abandonment:
    title: The G/M/s queue with arrival rate 25
    from: patient
    quantities: [wait_all, pct_wait]
    rows: [setting, case]
