const unusable = (what: string): { summary: string; remedy: string } => ({
  summary: `The packet path was given ${what} that it cannot use.`,
  remedy: "This is a bug in wlancore. Report it, with the message from the log.",
});

/** The core itself, and its admin API. */
export const core = {
  "aaa-unavailable": {
    summary: "aaa does not answer.",
    remedy: "Run `wlancore status`, and read the log of aaa.",
  },
  "hss-unavailable": {
    summary: "The HSS does not answer.",
    remedy: "Run `wlancore status`, and read the log of hss-adapter.",
  },
  "slf-unavailable": {
    summary: "The SLF does not answer.",
    remedy: "Run `wlancore status`, and read the log of slf.",
  },
  "epdg-unavailable": {
    summary: "The gateway does not answer.",
    remedy: "Run `wlancore status`, and read the log of epdg.",
  },
  "wag-filter-unavailable": {
    summary: "wag-filter does not answer.",
    remedy: "Run `wlancore status`, and read the log of wag-filter.",
  },
  "andsf-unavailable": {
    summary: "andsf does not answer.",
    remedy: "Run `wlancore status`, and read the log of andsf.",
  },
  "console-unavailable": {
    summary: "The console does not answer.",
    remedy: "Start the lab with `wlancore up`, or check --state or --url.",
  },
  "database-unavailable": {
    summary: "Postgres does not answer.",
    remedy: "Run `wlancore status`, and check postgres.url and the free disk.",
  },
  "bus-unavailable": {
    summary: "NATS does not answer.",
    remedy: "Run `wlancore status`, and check nats.url.",
  },
  overloaded: {
    summary: "A bound on work in progress was reached.",
    remedy: "Lower the rate, add replicas, or raise epdg.maxHalfOpen and epdg.maxTunnels.",
  },
  "half-open-limit": {
    summary: "One address has too many IKE SAs that have sent no IKE_AUTH.",
    remedy: "Look for a flood from it. If it is a large NAT, raise epdg.maxHalfOpenPerAddress.",
  },
  "unknown-hss": { summary: "No HSS has that name.", remedy: "Use a name from hssAdapter.instances." },
  "wrong-credential": {
    summary: "The call has no valid token.",
    remedy: "Give --token the admin token. Services all need the same WLANCORE_RPC_TOKEN.",
  },
  "read-only-token": { summary: "This token may only read.", remedy: "Use the admin token." },
  "cross-site-request": {
    summary: "A page of another site called the admin API.",
    remedy: "Use the console's own page. A proxy before it must pass the Host header on.",
  },
  "wrong-master-key": {
    summary: "The master key does not open what is stored.",
    remedy: "Start with the WLANCORE_MASTER_KEY that the data was written under.",
  },
  "invalid-request": { summary: "The request is not valid.", remedy: "Correct what the message names." },
  "bad-config": { summary: "The config cannot be used.", remedy: "Correct what the message names." },
  "lab-failed": {
    summary: "The lab could not do something on this host.",
    remedy: "Follow the message, and read the logs in the lab's folder.",
  },
  "bad-subscriber-file": {
    summary: "The file has faults, so none of it was stored.",
    remedy: "Correct the rows that the message names, and import it again.",
  },
  "not-found": { summary: "There is no such thing.", remedy: "List what there is, and check the name." },
  "subscriber-exists": {
    summary: "The IMSI is stored already.",
    remedy: "Change it with `wlancore subscribers update`.",
  },
  "subscriber-changed": { summary: "The subscriber was changed at the same moment.", remedy: "Try again." },
  "thread-failed": {
    summary:
      "A thread of the packet path ended, so the gateway stops, and its successor restores the tunnels.",
    remedy: "Check the host's memory. If it has enough, report the message from the log.",
  },
  "bad-tunnel": unusable("a tunnel"),
  "bad-child-sa": unusable("a child SA"),
  "bad-bearer": unusable("an S2b bearer"),
  "internal-error": {
    summary: "This is a bug in wlancore.",
    remedy: "Report it, with the trace and the stack from the log.",
  },
};
