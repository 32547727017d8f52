# The tests along a family of renewal processes, which is Poisson at a = 1.
version: 1
folder: extended
replications: 2000
cases:
  exp: exp
  gamma: {scipy: gamma, vary: {a: [0.5, 0.7, 0.85, 1, 1.2, 1.5, 2]}}
sizes: [50, 200]
tests: [standard, cu, log, lewis]
null_case: exp
record: [pvalues]
tables: {}
figures:
  power_by_parameter:
    title: Power at level 0.05 against gamma gaps with the shape a
    notebook: power_by_parameter
  size_power:
    title: Power against actual size, for bursty and for regular gamma gaps
    notebook: size_power
    options: {cases: [gamma(a=0.7), gamma(a=1.5)]}
