# How many arrivals each test needs, against bursty, regular and dependent gaps.
version: 1
folder: extended
replications: 2000
cases: [h2_1.5, e2, earma_1]
sizes: [25, 50, 100, 200, 400, 800]
tables: {}
figures:
  power_curve:
    title: Power at level 0.05 against the length of the interval
    notebook: power_curve
    reading: >-
      Lewis's test gains fastest against bursty or regular gaps. Against dependent exponential gaps
      only the omnibus test nears full power.
