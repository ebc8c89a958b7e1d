/** IKEv2, at either end. */
export const tunnel = {
  "second-authentication-required": {
    summary: "The APN demands a second authentication, and the device left it out.",
    remedy: "Give the device its private network's user name and password.",
  },
  "second-authentication-unexpected": {
    summary: "The device began a second authentication that the APN does not demand.",
    remedy: "Take the private network's credentials off the device, or give the APN a privateNetwork.",
  },
  "second-authentication-unsupported": {
    summary: "The gateway does not offer a second authentication (RFC 4739).",
    remedy: "Use a gateway that does, or attach without a private network's credentials.",
  },
  "unsafe-eap-method": {
    summary: "The gateway sent no certificate, and the EAP method cannot prove it instead.",
    remedy: "Have the AAA server use EAP-SIM, AKA or AKA', or set epdg.eapOnly to never.",
  },
  "early-eap-success": {
    summary: "EAP-Success came before any exchange, or without an MSK.",
    remedy: "Check the AAA server: the first method must make keys.",
  },
  "no-ike-proposal": {
    summary: "The device and the gateway have no IKE suite in common.",
    remedy: "Add one of the offered suites to epdg.ike, or set epdg.ikeProfile to compatible.",
  },
  "no-esp-proposal": {
    summary: "The device and the gateway have no ESP suite in common.",
    remedy: "Add one of the offered suites to epdg.esp, or set epdg.ikeProfile to compatible.",
  },
  "no-common-dh-group": {
    summary: "The two ends could not agree on a Diffie-Hellman group.",
    remedy: "Give both a group in common.",
  },
  "invalid-ke-value": {
    summary: "The peer's Diffie-Hellman value is invalid.",
    remedy: "Report it to the peer's maker.",
  },
  "authentication-failed": {
    summary: "The gateway refused the authentication.",
    remedy: "Read the core's trace or log for its reason.",
  },
  "wrong-auth-payload": {
    summary: "The peer's AUTH payload does not verify.",
    remedy: "Check that the peer computes AUTH from the MSK, and over the identity that it sent.",
  },
  "gateway-refused-by-device": {
    summary: "The device does not trust the gateway.",
    remedy:
      "Install the CA that `wlancore status` names on the device, and check that the certificate names the APN.",
  },
  "no-gateway-certificate": {
    summary: "The gateway sent no certificate.",
    remedy: "Give the gateway a certificate, or accept EAP-only authentication.",
  },
  "untrusted-certificate": {
    summary: "The gateway's certificate is not from a trusted CA.",
    remedy: "Give --ca the certificate of the gateway's CA.",
  },
  "certificate-expired": {
    summary: "The gateway's certificate is not valid now.",
    remedy: "Renew it, and check both clocks.",
  },
  "certificate-name-mismatch": {
    summary: "The gateway's certificate names neither the APN nor the gateway.",
    remedy: "Add the name to the certificate as a dNSName, or give --gateway-name.",
  },
  "certificate-revoked": {
    summary: "The gateway's certificate is revoked.",
    remedy: "Give the gateway a new one.",
  },
  "bad-ocsp-response": {
    summary: "The gateway's OCSP response is missing, stale or not authentic.",
    remedy: "Refresh the file in epdg.certificate.ocspResponse.",
  },
  "no-address-requested": {
    summary: "The device asked for no address.",
    remedy: "Have it send a configuration request; in strongSwan, set vips.",
  },
  "no-address-assigned": {
    summary: "The gateway gave no address.",
    remedy: "Give the gateway an address pool.",
  },
  "selectors-unacceptable": {
    summary: "The traffic selectors do not overlap.",
    remedy: "Have the device propose 0.0.0.0/0 and ::/0.",
  },
  "handshake-timeout": {
    summary: "The peer stopped answering before the tunnel was up.",
    remedy: "Check that UDP passes to the NAT-T port too, fragments included, and read the device's log.",
  },
  "network-failure": {
    summary: "The gateway says that its core has failed.",
    remedy: "Run `wlancore status`, and read the trace for the service at fault.",
  },
  "refused-by-peer": {
    summary: "The peer sent an error notify.",
    remedy: "Look the notify up in the peer's documentation.",
  },
  "exchange-collision": {
    summary: "Both ends started an exchange on one SA at once.",
    remedy: "Nothing: it is tried again.",
  },
  "unknown-child-sa": {
    summary: "The peer named a child SA that does not exist.",
    remedy: "Nothing, unless it repeats; then attach again.",
  },
  "move-refused": {
    summary: "The new address was refused, or the device allows no NAT and is behind one.",
    remedy: "Attach again from there, with NAT traversal on.",
  },
  "mobike-not-agreed": {
    summary: "MOBIKE was not agreed for this IKE SA.",
    remedy: "Turn it on at both ends.",
  },
  "too-many-requests": {
    summary: "Too many requests wait on one IKE SA.",
    remedy: "Wait for the peer's answers.",
  },
  "unsupported-critical-payload": {
    summary: "The peer demands a payload that we do not know.",
    remedy: "Turn that extension off at the peer.",
  },
  "malformed-ike-message": {
    summary: "An IKE message does not parse.",
    remedy: "Check that the peer speaks IKEv2, and to the right port.",
  },
  "unknown-ike-spi": {
    summary: "An IKE message belongs to no IKE SA.",
    remedy: "Nothing: the device attaches again once its SA times out.",
  },
  "ike-integrity-check-failed": {
    summary: "An IKE message is not authentic.",
    remedy: "Look for what damages or forges packets.",
  },
  "unexpected-message-id": {
    summary: "An IKE message is out of the window.",
    remedy: "Nothing, if it is rare.",
  },
  "unexpected-ike-message": {
    summary: "An IKE message came out of order.",
    remedy: "Nothing, if it is rare.",
  },
  "bad-ike-fragment": {
    summary: "An IKE fragment does not fit the others.",
    remedy: "Nothing, if it is rare.",
  },
};
