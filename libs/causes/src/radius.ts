/** RADIUS, between access points, proxies and servers. */
export const radius = {
  "radius-unknown-client": {
    summary: "The request came from an address that is no RADIUS client.",
    remedy: "Add the address to aaa.radius.clients.",
  },
  "radius-wrong-secret": {
    summary: "The request is not signed with the client's secret.",
    remedy: "Set the same secret on the access point and in aaa.radius.clients.",
  },
  "radius-no-message-authenticator": {
    summary: "The request has no Message-Authenticator.",
    remedy: "Turn it on at the access point: EAP demands it (RFC 3579 3.2).",
  },
  "radius-replayed": {
    summary: "The Event-Timestamp of a Disconnect or CoA is more than five minutes off.",
    remedy: "Set both servers' clocks. If they agree, someone is replaying the home server's packets.",
  },
  "radius-malformed": {
    summary: "A RADIUS packet does not parse, or came to the wrong port.",
    remedy: "Check the client's ports for authentication and accounting.",
  },
  "radius-too-long": {
    summary: "A RADIUS packet would be over 4,096 octets.",
    remedy: "Shorten the chain of proxies, or the attributes that they add.",
  },
  "radius-timeout": {
    summary: "The RADIUS server did not answer.",
    remedy: "Check its address and port, and the secret: a server ignores a request with a wrong one.",
  },
  "radius-unreachable": {
    summary: "The RADIUS request could not be sent.",
    remedy: "Check the route to the server.",
  },
  "radius-busy": { summary: "Too many RADIUS requests are in flight.", remedy: "Lower the rate." },
  "radius-no-mppe-keys": {
    summary: "The Access-Accept has no keys.",
    remedy: "Have the server send MS-MPPE-Recv-Key and MS-MPPE-Send-Key.",
  },
  "wrong-mppe-keys": {
    summary: "The keys in the Access-Accept are not the device's.",
    remedy: "Check the secret on each hop.",
  },
  "access-rejected": {
    summary: "The RADIUS server refused the device.",
    remedy: "Read the server's trace or log for its reason.",
  },
  "unknown-realm": {
    summary: "The identity's realm is not reachable from here.",
    remedy: "Add the realm to aaa.realms, or its home server to aaa.radius.proxy.",
  },
  "home-server-rejected": {
    summary: "The subscriber's home server refused.",
    remedy: "Read that server's trace or log.",
  },
  "home-server-unreachable": {
    summary: "The subscriber's home server did not answer.",
    remedy: "Check its address and secret in aaa.radius.proxy, and that it knows us as a client.",
  },
  "proxy-loop": {
    summary: "The request has passed too many proxies.",
    remedy: "Check that no two proxies send the realm to each other.",
  },
  "access-point-unreachable": {
    summary: "The access point did not answer a Disconnect or CoA.",
    remedy: "Turn on dynamic authorization there, and check disconnectPort in aaa.radius.clients.",
  },
  "access-point-refused": {
    summary: "The access point refused a Disconnect or CoA.",
    remedy: "Look up the Error-Cause in RFC 5176 3.5.",
  },
};
