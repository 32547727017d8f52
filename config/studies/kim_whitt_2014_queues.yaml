# Kim and Whitt (2014), Table 1: what the arrival process does to a many-server queue.
version: 1
folder: kim_whitt_2014
replications: 100
cases: [exp, h2_2, h2_4, e2, e4, rri_0.5, rri_0.9, earma_1, earma_5.25]
experiments:
  queue: &queue
    {arrival_rate: 25, servers: [28, 30, 35], mean_patience: 1, customers: 100000, warm_up: 1000}
  # For the claim about extra servers.
  more_for_h2: {<<: *queue, cases: [h2_4], servers: [31, 32]}
  more_for_earma: {<<: *queue, cases: [earma_5.25], servers: [37, 38, 39]}
tables:
  table_01:
    title: >-
      The G/M/s+M queue with arrival rate 25 and mean service and patience times of 1, over
      100,000 customers less the first 1,000
    from: queue
    rows: [setting, case]
