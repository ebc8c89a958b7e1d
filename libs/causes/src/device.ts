/** The simulated device's own host. */
export const device = {
  "modem-unavailable": {
    summary: "The modem's serial device can't be opened, or has gone.",
    remedy: "Check the path and its permissions, and stop ModemManager if it holds the port.",
  },
  "modem-timeout": {
    summary: "The modem did not answer a command.",
    remedy: "Try the modem's other ports: only some take AT commands.",
  },
  "modem-unsupported": {
    summary: "The modem lacks a command or an EAP method, or does not allow it.",
    remedy: "Few modems have +CEAP; try --csim.",
  },
  "modem-error": {
    summary: "The modem or its card refused a command, or gave an answer that can't be read.",
    remedy: "Look the evidence's command up in the modem's manual.",
  },
  "sim-missing": { summary: "The modem has no card.", remedy: "Insert one." },
  "sim-locked": {
    summary: "The card wants its PIN or PUK, or refused the PIN.",
    remedy: "Give --pin. Three wrong ones block the card.",
  },
  "imsi-withheld": {
    summary:
      "The server could not read the device's pseudonym, and the device did not give its IMSI. The server sees `client-error`.",
    remedy: "If you trust the network, leave out --withhold-imsi once.",
  },
  "no-network-selected": {
    summary: "The device found no network that it may use.",
    remedy: "Read the selection's steps.",
  },
  "bad-world": {
    summary: "A network of the world has no RADIUS server, or its `ca` file no certificate.",
    remedy: "Start a lab, or mend the network's `radius` or `gateways`.",
  },
  "name-not-resolved": { summary: "The name has no address.", remedy: "Check the name, or give an address." },
  "no-route": { summary: "This host has no route to the peer.", remedy: "Check the address." },
  "no-reply": {
    summary: "Nothing answered through the tunnel.",
    remedy: "Check that the address is one that the APN reaches.",
  },
  "tunnel-closed": { summary: "The tunnel has ended.", remedy: "Attach again." },
  "socket-failed": { summary: "A socket could not be opened.", remedy: "Check the local address and port." },
  "no-addon": {
    summary: "The native addon is not built.",
    remedy: "Install a C compiler, and run `npm run setup` again.",
  },
  "no-privilege": {
    summary: "The process lacks a privilege.",
    remedy: "Run as root, or with the capability that the message names.",
  },
  "no-tun-driver": {
    summary: "There is no /dev/net/tun.",
    remedy: "Load the tun module, or give the container the device.",
  },
  "tun-name-in-use": { summary: "An interface has that name already.", remedy: "Choose another name." },
  "route-in-use": { summary: "The host has that route already.", remedy: "Choose another prefix." },
  "tun-failed": { summary: "The TUN device failed.", remedy: "Read the message for the kernel's reason." },
};
