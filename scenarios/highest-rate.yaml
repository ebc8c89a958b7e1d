name: highest-rate
description: The highest rate at which 99 attaches in 100 take under half a second, and none fails.
search:
  fromRate: 50
  toRate: 1600
  seconds: 5
  steps: 10
thresholds:
  p99Ms: 500
