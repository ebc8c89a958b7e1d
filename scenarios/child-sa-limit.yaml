name: child-sa-limit
description: Each device asks for one child SA more than its IKE SA may have, and rekeys at the limit.
phases:
  - { kind: ramp, ues: 200, rate: 20 }
  - { kind: hold, seconds: 5 }
device:
  childSas: over-limit
  childRekeys: { everySeconds: 4 }
# The limit is the core's, or else what a probe finds. To insist on one:
# limits: { childSas: 2 }
