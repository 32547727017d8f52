# Table 11 of Kim and Whitt (2014) with ten times the default run's replications.
# resources/on_record.csv takes its values from this table.
version: 1
folder: extended
replications: 2000
cases:
  r=0;alpha=0.3: {model: departures, r: 0, alpha: 0.3}
  r=0;alpha=0.01: {model: departures, r: 0, alpha: 0.01}
  r=0.2;alpha=0.3: {model: departures, r: 0.2, alpha: 0.3}
  r=0.2;alpha=0.01: {model: departures, r: 0.2, alpha: 0.01}
  r=0.6;alpha=0.3: {model: departures, r: 0.6, alpha: 0.3}
  r=0.6;alpha=0.01: {model: departures, r: 0.6, alpha: 0.01}
experiments:
  departures: {sizes: [0.5, 2, 14], tests: [cu, lewis]}
tables:
  departures_2000:
    title: >-
      Tests of the departures in [6, 20] from the Mt/H2/st+M queue, with relative amplitude r,
      abandonment target α and subintervals of length L. Each test pools 10 runs
    from: departures
    quantities: [sample_size, mean_p, passed]
    rows: [case, quantity]
    out_of: 50
