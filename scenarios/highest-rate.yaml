name: highest-rate
description: The highest rate at which 99 attaches in 100 take under half a second, and none fails.
search:
  fromRate: 10
  toRate: 1280
  seconds: 5
  steps: 12
thresholds:
  p99Ms: 500
