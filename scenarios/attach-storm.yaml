name: attach-storm
description: A site's Wi-Fi comes back, and its phones all attach at once on top of a steady load.
phases:
  - { kind: ramp, ues: 300, rate: 10, toRate: 30 }
  - { kind: hold, seconds: 3 }
  - { kind: spike, ues: 150, withinSeconds: 1, seconds: 3 }
  - { kind: churn, seconds: 5, rate: 15 }
mix:
  methods: { aka: 8, aka-prime: 1, sim: 1 }
  ike: { aes128-sha256-modp2048: 2, aes256gcm16-prfsha384-x25519: 1, aes128-sha256-ecp256: 1 }
  esp: { aes128gcm16: 1, aes128-sha256: 1 }
device:
  timeoutSeconds: 30
bad:
  share: 0.02
  kinds: { wrong-key: 2, unknown-imsi: 2, unknown-apn: 1, no-proposal: 1, silent: 1 }
thresholds:
  p99Ms: 10000
  failureShare: 0.01
