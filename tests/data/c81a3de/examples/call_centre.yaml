# A day of 600 or 2,400 calls, with a wave in the rate and a coarse clock, cut into 24 pieces.
version: 1
title: A day at a call centre
replications: 1000
cases:
  poisson: exp
  redials: {generator: "redials.py:gaps", share: 0.1}
rate: {amplitude: 0.4, cycles: 1}
sizes: [600, 2400]
subintervals: 24
rounding: 0.05
unround: true
tests: [cu, lewis, omnibus]
