name: wifi-authentication
description: Devices join Wi-Fi over RADIUS, and then authenticate again, half of them the fast way.
access: wifi
phases:
  - { kind: ramp, ues: 300, rate: 20 }
  - { kind: churn, seconds: 15, rate: 20 }
mix:
  methods: { aka: 2, aka-prime: 1, sim: 1 }
device:
  fastReauthentication: 0.5
bad:
  share: 0.02
  kinds: { wrong-key: 1, unknown-imsi: 1 }
thresholds:
  p99Ms: 2000
