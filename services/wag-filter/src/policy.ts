import { familyOf, formatAddress, parseAddress } from "@wlancore/ip";
import type { CheckPacketRequest, CheckPacketResponse, Rule } from "@wlancore/protos";
import type { WagFilterConfig } from "./config.ts";

export const SETS = {
  macs: "ether_addr",
  admitted4: "ipv4_addr",
  admitted6: "ipv6_addr",
  tunnels4: "ipv4_addr . ipv4_addr",
  tunnels6: "ipv6_addr . ipv6_addr",
};

/** A set's name and a member in nft's syntax, as in `admitted4 { 192.0.2.7 }`. */
export type Element = `${keyof typeof SETS} { ${string} }`;

/** Only what parses as an address gets in, so nothing that an access point sent can reach nft as syntax. */
export function elementsOf({ mac, deviceAddress, gatewayAddress }: Omit<Rule, "sessionId">): Element[] {
  const elements: Element[] = /^([0-9a-f]{2}:){5}[0-9a-f]{2}$/.test(mac) ? [`macs { ${mac} }`] : [];
  const [device, gateway] = [parseAddress(deviceAddress), parseAddress(gatewayAddress)];
  if (!device.ok) return elements;
  const family = familyOf(device.value);
  if (!gatewayAddress) elements.push(`admitted${family} { ${formatAddress(device.value)} }`);
  if (gateway.ok && familyOf(gateway.value) === family) {
    elements.push(`tunnels${family} { ${formatAddress(device.value)} . ${formatAddress(gateway.value)} }`);
  }
  return elements;
}

/** Who may reach what. ruleset.ts says the same to the kernel. */
export class Policy {
  /** Devices behind one NAT share an element, so each is counted. */
  private readonly uses = new Map<Element, number>();
  private readonly subscribers = new Map<string, Rule[]>();
  private ruleCount = 0;

  constructor(private readonly config: WagFilterConfig) {}

  get rules(): number {
    return this.ruleCount;
  }

  get elements(): Element[] {
    return [...this.uses.keys()];
  }

  has(element: Element): boolean {
    return this.uses.has(element);
  }

  /** Gives the elements that may have come or gone. */
  set(imsi: string, rules: Rule[]): Element[] {
    const old = this.subscribers.get(imsi) ?? [];
    const [before, after] = [old.flatMap(elementsOf), rules.flatMap(elementsOf)];
    for (const element of after) this.count(element, 1);
    for (const element of before) this.count(element, -1);
    this.ruleCount += rules.length - old.length;
    if (rules.length > 0) this.subscribers.set(imsi, rules);
    else this.subscribers.delete(imsi);
    return [...before, ...after];
  }

  check({ source, destination, mac, kind }: CheckPacketRequest): CheckPacketResponse {
    const { gateways = [], dns = gateways, admit } = this.config;
    const holds = (rule: Omit<Rule, "sessionId">): boolean =>
      elementsOf(rule).some((element) => this.has(element));
    const among = (addresses: string[]): boolean => addresses.some((each) => sameAddress(each, destination));
    const tunnel = holds({ mac: "", deviceAddress: source, gatewayAddress: destination });
    if (tunnel && (kind === "esp" || kind === "ike"))
      return { passes: true, reason: "a tunnel is established between the two" };
    if (kind === "esp") return { passes: false, reason: "only an established tunnel passes ESP" };
    if (!tunnel && admit !== "everyone" && !holds({ mac, deviceAddress: source, gatewayAddress: "" })) {
      return { passes: false, reason: "the device has no WLAN session" };
    }
    if (kind === "ike" && among(gateways))
      return { passes: true, reason: "an admitted device may start IKE with a gateway" };
    if (kind === "dns" && among(dns)) return { passes: true, reason: "an admitted device may ask DNS" };
    return { passes: false, reason: "an admitted device reaches only DNS, and IKE at the gateways" };
  }

  private count(element: Element, change: number): void {
    const uses = (this.uses.get(element) ?? 0) + change;
    if (uses > 0) this.uses.set(element, uses);
    else this.uses.delete(element);
  }
}

function sameAddress(a: string, b: string): boolean {
  const [first, second] = [parseAddress(a), parseAddress(b)];
  return first.ok && second.ok && first.value.equals(second.value);
}
