# Brown and Zhao (2002) remark that sqrt(N + 3/8) does slightly better than sqrt(N + 1/4).
version: 1
folder: extended
replications: 100000
cases:
  n=20;lambda=5: {model: counts, n: 20, mean: 5}
  n=12;lambda=12: {model: counts, n: 12, mean: 12}
  n=5;lambda=25: {model: counts, n: 5, mean: 25}
  n=107;lambda=2.18: {model: counts, n: 107, mean: 2.18}
experiments:
  offsets: {tests: [anscombe, anscombe_quarter], other_levels: [0.01], record: [pvalues]}
tables:
  root_offset:
    title: The true size of Anscombe's test with the offsets 3/8 and 1/4
    from: offsets
    quantities: [size_0.05, size_0.01, ks_distance]
    rows: [case, test]
