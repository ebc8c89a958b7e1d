/** Who the device is: EAP and the SIM. */
export const authentication = {
  "tls-handshake-failed": {
    summary: "The TLS handshake of EAP-TLS failed.",
    remedy: "Let the device trust the core's CA, and allow TLS 1.2.",
  },
  "user-unknown": {
    summary: "The HSS has no such subscriber.",
    remedy:
      "Add the IMSI with `wlancore subscribers add`, or check `wlancore slf locate` if there are several HSSs.",
  },
  "autn-rejected": {
    summary: "The SIM refused the network's AUTN: its K or OPc is not the HSS's.",
    remedy:
      "Compare both with `wlancore subscribers show IMSI --secrets`. If the card's vendor gave you OP, store it with --op, not --opc.",
  },
  "wrong-mac": {
    summary: "The device and aaa derived different keys.",
    remedy:
      "Check K, that an OP was not given as OPc, and that the device derives its keys from the identity that it sent last.",
  },
  "wrong-res": {
    summary: "The device has the right keys, but its RES is wrong.",
    remedy: "Check the length of RES; for TUAK set it with --res-bits.",
  },
  "client-error": {
    summary: "The device gave up in EAP. With EAP-SIM this is how a wrong key shows.",
    remedy: "Compare K and OPc with `wlancore subscribers show IMSI --secrets`, then read the device's log.",
  },
  "resync-failed": {
    summary: "The SIM's sequence number could not be resynchronized.",
    remedy:
      "Check K and OPc, or set an SQN beyond the card's with `wlancore subscribers update IMSI --sqn N`.",
  },
  "sqn-exhausted": {
    summary: "The subscriber's SQN has reached its highest value.",
    remedy: "Program the card afresh, then delete the subscriber and add it again.",
  },
  "no-usim": {
    summary: "AKA was asked of a SIM without a USIM application.",
    remedy: "Use EAP-SIM, or take --sim off the subscriber.",
  },
  "method-not-allowed": {
    summary: "The subscription does not allow this EAP method.",
    remedy: "Use EAP-AKA with a USIM and EAP-SIM with a SIM, or set aaa.eap.simForUsim.",
  },
  "no-eap-method": {
    summary: "The device and aaa have no EAP method in common.",
    remedy:
      "Turn on the method that suits the card. For EAP-SIM with a USIM, set aaa.eap.simForUsim. A device without a card needs an APN with `emergency: no-uicc`.",
  },
  "unresolved-identity": {
    summary: "The device gave no identity that holds an IMSI.",
    remedy: "Configure the device with a root NAI, such as 0IMSI@nai.epc.mnc001.mcc001.3gppnetwork.org.",
  },
  "identity-mismatch": {
    summary: "The device authenticated as another subscriber than its IDi names.",
    remedy:
      "If its SIM was changed, have it forget the old one's identities. Otherwise it is posing as that subscriber.",
  },
  "reauth-identity-reused": {
    summary: "A re-authentication identity was used a second time.",
    remedy:
      "Let the device authenticate in full. If it never repeats one itself, someone is replaying its messages.",
  },
  "eap-replayed": {
    summary: "An EAP response came again, or late.",
    remedy: "Nothing, if it is rare. Otherwise look for what duplicates or replays packets.",
  },
  "eap-timeout": {
    summary: "The device stopped answering during EAP.",
    remedy: "Look for loss between the device and the access point, and read the device's log.",
  },
  "eap-required": {
    summary: "The request does not use EAP.",
    remedy: "Set the device or access point to EAP-AKA, EAP-AKA' or EAP-SIM.",
  },
  "unknown-conversation": {
    summary: "No authentication is in progress for this message.",
    remedy: "Let the device start again. If it is slow, raise aaa.eap.timeoutSeconds.",
  },
  "malformed-eap": {
    summary: "An EAP message does not parse.",
    remedy: "Open the capture from `wlancore trace IMSI --pcap DIR`.",
  },
  "unexpected-eap": {
    summary: "An EAP message came out of order.",
    remedy: "Open the capture from `wlancore trace IMSI --pcap DIR`.",
  },
  "too-many-eap-rounds": {
    summary: "EAP went on for too many rounds.",
    remedy: "Look in the trace for the message that repeats.",
  },
  "wrong-checkcode": {
    summary: "The identity round was altered on its way.",
    remedy: "Look for a proxy or access point that rewrites EAP.",
  },
  "wrong-counter": {
    summary: "A fast re-authentication has the wrong counter.",
    remedy: "Let the device authenticate in full.",
  },
  "bidding-down": {
    summary: "EAP-AKA was used though both ends prefer EAP-AKA'.",
    remedy: "Let the device use EAP-AKA', and look for what interferes.",
  },
  "wrong-network-name": {
    summary: "The device sees another access network than aaa names.",
    remedy: "Set accessNetwork for this client in aaa.radius.clients.",
  },
  "no-kdf": {
    summary: "The two ends have no key derivation for EAP-AKA' in common.",
    remedy: "Use KDF 1 at the other end.",
  },
  "no-sim-version": {
    summary: "The two ends have no version of EAP-SIM in common.",
    remedy: "Use version 1 at the other end.",
  },
  "bad-sim-challenge": {
    summary: "The server's RANDs are too few, or repeat.",
    remedy: "Check the server's source of triplets.",
  },
  "unusable-vector": {
    summary: "The HSS's vector does not suit the EAP method.",
    remedy: "Check the subscriber's algorithm and its lengths.",
  },
  "eap-failure": {
    summary: "The server refused the device.",
    remedy: "Read the server's trace or log for its reason.",
  },
  "unauthenticated-emergency-not-supported": {
    summary: "A device without a card asked for emergency access.",
    remedy: "Use a device with a SIM: the core admits no other.",
  },
};
