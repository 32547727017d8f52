# The omnibus test's size away from the design that it was tuned on, and its power against
# alternatives that are in neither paper.
version: 1
folder: extended
cases:
  exp: exp
  weibull_0.85: {scipy: weibull_min, c: 0.85}
  gamma_1.3: {scipy: gamma, a: 1.3}
  pareto_5: {scipy: lomax, c: 5}
  copula_minus_0.3: {generator: "copula.py:gaps", correlation: -0.3}
  copula_minus_0.2: {generator: "copula.py:gaps", correlation: -0.2}
  copula_plus_0.2: {generator: "copula.py:gaps", correlation: 0.2}
experiments:
  whole: {cases: [exp], sizes: [20, 200, 2000], tests: [omnibus]}
  pieces: {cases: [exp], sizes: [200, 2000], subintervals: 100, tests: [omnibus]}
  unrounded: {cases: [exp], sizes: [200, 2000], rounding: 1, unround: true, tests: [omnibus]}
  others: {sizes: [200]}
  ramp: {cases: [exp], sizes: [100, 200], rate: {slope: 0.8}}
tables:
  omnibus_size: {title: Size at level 0.05 on one interval, from: whole, quantities: [power]}
  omnibus_size_pieces: {title: Size at level 0.05 with 100 subintervals, from: pieces, quantities: [power]}
  omnibus_size_unrounded:
    title: Size at level 0.05 after rounding to one mean gap and un-rounding
    from: unrounded
    quantities: [power]
  omnibus_others:
    title: Power at level 0.05 on [0, 200] against alternatives that are not in the papers
    from: others
    quantities: [power]
  omnibus_ramp:
    title: Power at level 0.05 against a Poisson rate that rises by 80% over the interval
    from: ramp
    quantities: [power]
