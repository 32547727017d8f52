version: 1
replications: 30
cases: [exp, earma_1]
experiments:
  main: {sizes: [40], tests: [cu, lewis_ad, omnibus, "simes:cu+lewis"], record: [ecdf]}
  queue: {servers: [2], arrival_rate: 1.5, customers: 300, warm_up: 10}
