name: ike-sa-limit
description: Each device opens one IKE SA more than it may have on its APN, which must cost it the oldest.
phases:
  - { kind: ramp, ues: 200, rate: 10 }
  - { kind: hold, seconds: 2 }
device:
  ikeSas: over-limit
# For the subscribers that the tester adds. With a file of subscribers, a probe finds the limit.
subscribers:
  maxIkeSas: 2
