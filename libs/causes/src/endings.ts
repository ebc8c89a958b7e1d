/** Why a session ended. */
export const endings = {
  "deleted-by-peer": { summary: "The other end deleted the SA.", remedy: "Nothing." },
  aborted: { summary: "An operator aborted the session.", remedy: "Nothing: the device may attach again." },
  "subscriber-deleted": { summary: "The subscriber was deleted.", remedy: "Add the subscriber again." },
  "ike-sa-limit": {
    summary: "A newer IKE SA on this APN took the place of this one.",
    remedy: "Allow more with `wlancore subscribers update IMSI --apn NAME:MAX_IKE_SAS`.",
  },
  "wlan-session-limit": {
    summary: "A newer WLAN session took the place of this one.",
    remedy: "Allow more with `wlancore subscribers update IMSI --max-wlan-sessions N`.",
  },
  "initial-contact": {
    summary: "The device attached again, and said that it has no older tunnel.",
    remedy: "If several devices share the SIM, set epdg.initialContact to ignore.",
  },
  "address-taken-over": {
    summary: "A newer tunnel of the subscriber took this one's address.",
    remedy: "Nothing.",
  },
  "static-address-changed": {
    summary: "The subscriber's static address changed.",
    remedy: "Nothing: the device attaches again, and gets the new one.",
  },
  "authorization-changed": {
    summary: "The access point could not be given the new authorization.",
    remedy: "Nothing: the device authenticates again, and gets it.",
  },
  "reauthentication-failed": {
    summary: "The session's re-authentication failed.",
    remedy: "Read the trace of that authentication.",
  },
  "accounting-stop": { summary: "The access point reported the end of the session.", remedy: "Nothing." },
  "access-point-restarted": {
    summary: "The access point reported that it has no sessions any more.",
    remedy: "Nothing.",
  },
  "session-timeout": {
    summary: "The session was not renewed in time.",
    remedy: "Have the access point re-authenticate at Session-Timeout.",
  },
  "wlan-session-ended": {
    summary: "The subscriber's WLAN session ended, and took its tunnels along.",
    remedy: "To keep them, turn off aaa.wlan.endsTunnels.",
  },
  "peer-unreachable": {
    summary: "The peer did not answer through all retransmissions.",
    remedy: "Check the address, the ports and the path. A device that leaves Wi-Fi ends this way.",
  },
  "return-routability-failed": {
    summary: "The device did not prove that it is at its new address.",
    remedy: "Attach again from there.",
  },
  "ike-sa-expired": {
    summary: "The IKE SA could not be rekeyed in time.",
    remedy: "Read the traces of the failed rekeys.",
  },
  "child-sa-expired": {
    summary: "The child SA could not be rekeyed in time.",
    remedy: "Read the traces of the failed rekeys.",
  },
  "released-by-gateway": { summary: "The gateway no longer holds the tunnel.", remedy: "Nothing." },
  "gateway-stopped": { summary: "The gateway was shut down.", remedy: "Attach again once it runs." },
  "gateway-lost": {
    summary: "The gateway's process went away, and no successor could carry the tunnel on.",
    remedy: "Read its log for why.",
  },
};
