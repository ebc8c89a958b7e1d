/** The simulated device's own host. */
export const device = {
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
