import { isIPv6 } from "node:net";
import { publicFqdn } from "@wlancore/gba";
import { apnFqdn, epdgFqdn, wApnFqdn } from "@wlancore/identity";
import { addressOf, contains, endpointAddress } from "@wlancore/ip";
import { bindUdp, type Platform } from "@wlancore/platform";
import { prefixes } from "@wlancore/platform/config";
import {
  AUTHORITATIVE_ANSWER,
  decode,
  encode,
  RECURSION_DESIRED,
  type Answer,
  type Packet,
} from "dns-packet";
import { DNS_PORT, type Config } from "./config.ts";
import type { Core } from "./core.ts";
import type { Tables } from "./schema.ts";

const REFRESH_MS = 2000;
const TTL_SECONDS = 30;
const MAX_OCTETS = 512;
const RCODE = { answered: 0, nxdomain: 3, refused: 5 };

export function andsfAddresses(
  { andsf }: Pick<Config, "andsf">,
  gateways: readonly { addresses: string[] }[],
): string[] {
  const wildcard = !addressOf(andsf.listen).some(Boolean);
  return (
    andsf.addresses ??
    (wildcard ? [...new Set(gateways.flatMap(({ addresses }) => addresses))] : [andsf.listen])
  );
}

/** The ePDG, W-APN and ANDSF names (TS 23.234 7.9.3, TS 24.302 6.8.2.2.1, 7.2.1). No I/O. */
class Zone {
  private names = new Map<string, string[]>();
  private readonly turns = new Map<string, number>();

  constructor(private readonly config: Pick<Config, "plmn" | "apns" | "andsf">) {}

  setGateways(gateways: readonly { fqdn: string; addresses: string[] }[]): void {
    const { plmn, apns } = this.config;
    const all = [...new Set(gateways.flatMap(({ addresses }) => addresses))];
    this.names = new Map(
      [epdgFqdn(plmn), ...gateways.map(({ fqdn }) => fqdn.toLowerCase())].map((name) => [name, all]),
    );
    for (const role of ["andsf", "bsf"] as const)
      this.names.set(publicFqdn(role, plmn), andsfAddresses(this.config, gateways));
    for (const { name, gateway, emergency } of apns) {
      if (emergency) this.names.set(epdgFqdn(plmn, { emergency: true }), gateway ? [gateway] : all);
      for (const fqdn of [wApnFqdn(name, plmn), apnFqdn(name, plmn)])
        this.names.set(fqdn, gateway ? [gateway] : all);
    }
  }

  /** Nothing for what is no query. */
  answer(datagram: Buffer, allowed: boolean): { outcome: keyof typeof RCODE; reply: Buffer } | undefined {
    if (datagram.length > MAX_OCTETS) return undefined;
    try {
      const query = decode(datagram);
      const [question, ...more] = query.questions ?? [];
      if (query.type !== "query" || !question || more.length > 0) return undefined;
      // A device asks for a tracking area's ePDG first; ours serve them all.
      const name = question.name.toLowerCase().replace(/^tac-lb[0-9a-f]{2}\.tac-hb[0-9a-f]{2}\.tac\./, "");
      const addresses = this.names.get(name);
      const outcome = !allowed ? "refused" : addresses ? "answered" : "nxdomain";
      const { type } = question;
      const wanted = allowed && (type === "A" || type === "AAAA");
      const answers: Answer[] = wanted
        ? this.rotated(
            `${type} ${name}`,
            addresses?.filter((each) => isIPv6(each) === (type === "AAAA")) ?? [],
          ).map((data) => ({ name: question.name, type, ttl: TTL_SECONDS, data }))
        : [];
      const flags = AUTHORITATIVE_ANSWER | ((query.flags ?? 0) & RECURSION_DESIRED) | RCODE[outcome];
      return {
        outcome,
        reply: fitted({ id: query.id, type: "response", flags, questions: [question], answers }),
      };
    } catch {
      return undefined;
    }
  }

  /** So that devices that take the first address share the gateways. */
  private rotated(key: string, addresses: string[]): string[] {
    if (addresses.length === 0) return addresses;
    const turn = (this.turns.get(key) ?? 0) % addresses.length;
    this.turns.set(key, turn + 1);
    return [...addresses.slice(turn), ...addresses.slice(0, turn)];
  }
}

/** There is no TCP, so what does not fit is left out. The rotation gives every gateway its turn all the same. */
function fitted(packet: Packet): Buffer {
  const reply = encode(packet);
  return reply.length <= MAX_OCTETS || !packet.answers?.length
    ? reply
    : fitted({ ...packet, answers: packet.answers.slice(0, -1) });
}

export async function serveDns(
  { lifetime, metrics }: Platform<Tables>,
  core: Core,
  config: Config,
): Promise<void> {
  const { listen, port = DNS_PORT, allow } = config.console.dns;
  const networks = allow && prefixes(allow);
  const zone = new Zone(config);
  const queries = metrics.counter("dns_queries", "Queries to the lab's DNS.", ["outcome"]);
  const socket = await bindUdp(listen, port, "console.dns.port");
  lifetime.onStop(() => socket.close());
  lifetime.every("finding the gateways for DNS", REFRESH_MS, async () => {
    const gateways = await core.gateways();
    // A gateway that is busy or restarting is still where devices should go.
    if (gateways.length > 0) zone.setGateways(gateways);
  });
  socket.on("message", (datagram, from) => {
    const answer = zone.answer(
      datagram,
      networks?.some((prefix) => contains(prefix, endpointAddress(from))) ?? true,
    );
    queries.inc({ outcome: answer?.outcome ?? "malformed" });
    if (answer && from.port > 0) socket.send(answer.reply, from.port, from.address);
  });
}
