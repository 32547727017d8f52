# Kim and Whitt (2014), Table 11: are the departures from a time-varying queue Poisson?
# docs/findings.md says how this reading of the model was chosen.
version: 1
folder: kim_whitt_2014
replications: 200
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
  table_11:
    title: >-
      Tests of the departures in [6, 20] from the Mt/H2/st+M queue, with relative amplitude r,
      abandonment target α and subintervals of length L. Each test pools 10 runs
    from: departures
    quantities: [sample_size, mean_p, passed]
    rows: [case, quantity]
    out_of: 50
