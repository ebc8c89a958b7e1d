import { isIPv6 } from "node:net";
import type { WagFilterConfig } from "./config.ts";
import { SETS } from "./policy.ts";

const list = (items: readonly (string | number)[]): string => `{ ${items.join(", ")} }`;

function toEach(addresses: readonly string[], verdict: string): string {
  const families = { ip: addresses.filter((each) => !isIPv6(each)), ip6: addresses.filter(isIPv6) };
  return Object.entries(families)
    .map(([family, members]) => (members.length > 0 ? `${family} daddr ${list(members)} ${verdict}` : ""))
    .join("\n");
}

// A later fragment has no ports. It is of no use without the first, which is checked.
const LATER_FRAGMENTS = "ip frag-off & 0x1fff != 0 accept\nfrag frag-off != 0 accept";

/** The table's chains never change. Sessions are members of its sets, so a packet costs the same with any number. */
export function ruleset(config: WagFilterConfig): string {
  const { interfaces, gateways = [], dns = gateways, ikePorts = [500], nattPorts = [4500], admit } = config;
  const sets = Object.entries(SETS).map(([name, type]) => `set ${name} { type ${type}; }`);
  return `
    ${sets.join("\n")}
    counter dropped { }
    chain forward {
      type filter hook forward priority filter; policy accept;
      iifname ${list(interfaces.map((name) => `"${name}"`))} jump from_devices
    }
    chain from_devices {
      ip saddr . ip daddr @tunnels4 goto tunnel
      ip6 saddr . ip6 daddr @tunnels6 goto tunnel
      ${admit === "everyone" ? "goto admitted" : ""}
      ether saddr @macs goto admitted
      ip saddr @admitted4 goto admitted
      ip6 saddr @admitted6 goto admitted
      counter name dropped drop
    }
    chain tunnel {
      meta l4proto esp accept
      udp dport ${list([...ikePorts, ...nattPorts])} accept
      ${LATER_FRAGMENTS}
      goto admitted
    }
    chain admitted {
      ${toEach(dns, "meta l4proto { udp, tcp } th dport 53 accept")}
      ${toEach(gateways, "jump ike")}
      counter name dropped drop
    }
    chain ike {
      ${LATER_FRAGMENTS}
      udp dport ${list(ikePorts)} accept
      # Behind the non-ESP marker (RFC 3948 2.2).
      udp dport ${list(nattPorts)} @th,64,32 0 accept
    }`;
}
