# The readings of the queue behind Table 11 of Kim and Whitt (2014) that were tried. The main run
# uses the first. docs/findings.md describes them.
version: 1
folder: extended
replications: 100
cases:
  nearest next_free r=0.6 alpha=0.3: {model: departures, r: 0.6, alpha: 0.3, staffing: nearest, leaving: next_free}
  nearest next_free r=0.6 alpha=0.01: {model: departures, r: 0.6, alpha: 0.01, staffing: nearest, leaving: next_free}
  nearest preempt r=0.6 alpha=0.3: {model: departures, r: 0.6, alpha: 0.3, staffing: nearest, leaving: preempt}
  nearest preempt r=0.6 alpha=0.01: {model: departures, r: 0.6, alpha: 0.01, staffing: nearest, leaving: preempt}
  nearest own_call r=0.6 alpha=0.3: {model: departures, r: 0.6, alpha: 0.3, staffing: nearest, leaving: own_call}
  nearest own_call r=0.6 alpha=0.01: {model: departures, r: 0.6, alpha: 0.01, staffing: nearest, leaving: own_call}
  least next_free r=0.6 alpha=0.3: {model: departures, r: 0.6, alpha: 0.3, staffing: least, leaving: next_free}
  least next_free r=0.6 alpha=0.01: {model: departures, r: 0.6, alpha: 0.01, staffing: least, leaving: next_free}
  below next_free r=0.6 alpha=0.3: {model: departures, r: 0.6, alpha: 0.3, staffing: below, leaving: next_free}
  below next_free r=0.6 alpha=0.01: {model: departures, r: 0.6, alpha: 0.01, staffing: below, leaving: next_free}
  dis next_free r=0.6 alpha=0.3: {model: departures, r: 0.6, alpha: 0.3, staffing: dis, leaving: next_free}
  dis next_free r=0.6 alpha=0.01: {model: departures, r: 0.6, alpha: 0.01, staffing: dis, leaving: next_free}
  r=0.2;alpha=0.01: {model: departures, r: 0.2, alpha: 0.01}
experiments:
  pooled: {sizes: [2, 14]}
  superposed: {sizes: [2, 14], superpose: true, cases: ["r=0.2;alpha=0.01"]}
tables:
  departure_readings:
    title: The departure tests under other readings of the staffing and of who leaves when it falls
    from: pooled
    quantities: [sample_size, mean_p]
    rows: [case]
  departures_superposed:
    title: The departure tests when the 10 runs are superposed before they are transformed
    from: superposed
    quantities: [mean_p]
    rows: [case]
