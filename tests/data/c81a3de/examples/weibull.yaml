# How many arrivals does it take to tell Weibull gaps from exponential ones?
version: 1
title: Power against Weibull gaps
replications: 2000
cases:
  bursty: {scipy: weibull_min, c: 0.85}
  regular: {scipy: weibull_min, c: 1.2}
sizes: [50, 200, 800]
tests: [cu, log, lewis, omnibus]
