/** What `wlancore audit` finds. */
export const findings = {
  "not-audited": {
    summary: "A part of the core could not be asked, so the audit can't vouch for it.",
    remedy: "Run `wlancore status`, and audit again once everything is ready.",
  },
  "address-leased-twice": {
    summary: "Two tunnels have one inner address, so one device gets the other's packets.",
    remedy: "End both with `wlancore sessions abort`.",
  },
  "address-without-tunnel": {
    summary: "An address is taken from its pool, and no tunnel has it.",
    remedy:
      "Restart the gateway that is named, which keeps its tunnels. If none is, delete the row from epdg.addresses.",
  },
  "tunnel-without-address": {
    summary: "A tunnel uses an address that is not leased to it, so another device may be given the same.",
    remedy: "End it with `wlancore sessions abort`.",
  },
  "grant-without-tunnel": {
    summary: "aaa counts a tunnel against the subscriber's limits that its gateway does not have.",
    remedy: "End it with `wlancore sessions abort`.",
  },
  "tunnel-without-grant": {
    summary: "A gateway carries a tunnel that aaa does not know, so no limit, barring or abort reaches it.",
    remedy: "Have the device detach, or stop that gateway with SIGINT, which ends all its tunnels.",
  },
  "limit-exceeded": {
    summary: "A subscriber has more tunnels, APNs, WLAN sessions or child SAs than the limit.",
    remedy: "End the surplus with `wlancore sessions abort`.",
  },
  "filter-without-session": {
    summary: "wag-filter lets a device through whose session has ended.",
    remedy: "Attach the subscriber once, which writes its rules anew.",
  },
  "session-without-filter": {
    summary: "wag-filter has no rule for a session, and drops its packets where it enforces.",
    remedy: "End the session with `wlancore sessions abort`, so that the device comes again.",
  },
  "registration-without-session": {
    summary: "A subscriber who has no session is still registered.",
    remedy:
      "At an HSS, attach and detach the subscriber once. At aaa, delete the row from aaa.registrations.",
  },
  "session-without-registration": {
    summary: "A subscriber with a session is not registered, so no change or barring reaches the session.",
    remedy:
      "At an HSS, end the sessions with `wlancore sessions abort`. At aaa, delete the rows from aaa.sessions.",
  },
  "event-stuck": {
    summary: "An event has stayed in an outbox, or unhandled on the bus, for as long as the audit waited.",
    remedy:
      "Read the log of the service that is named. Under heavy load, or during a push of policies to many devices, audit later or with a longer --settle.",
  },
} as const;
