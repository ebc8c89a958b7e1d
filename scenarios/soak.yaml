name: soak
description: Ten minutes of calls, rekeys, moves and churn. Memory should be level, and nothing left at the end.
phases:
  - { kind: ramp, ues: 1000, rate: 15 }
  - { kind: churn, seconds: 500, rate: 3 }
  - { kind: hold, seconds: 30 }
mix:
  methods: { aka: 8, aka-prime: 1, sim: 1 }
  esp: { aes128gcm16: 1, aes128-sha256: 1 }
device:
  childSas: 2
  fastReauthentication: 0.5
  livenessSeconds: 30
  childRekeys: { everySeconds: 90 }
  ikeRekeys: { everySeconds: 150 }
  moves: { share: 0.1, everySeconds: 60 }
traffic:
  ping: { share: 0.5, everySeconds: 10 }
  voice: { share: 0.01 }
  bulk: { share: 0.003, kilobitsPerSecond: 1000 }
thresholds:
  p99Ms: 2000
  retransmissionShare: 0.01
  # A move may cost the packets that are on their way.
  packetLossShare: 0.005
