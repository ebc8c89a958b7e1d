import { addressOf, contains, formatAddress, prefixOf, type Prefix } from "@wlancore/ip";
import { formatSuite } from "@wlancore/transforms";
import type { AttachFailure, AttachOptions, PingReport, Tunnel } from "@wlancore/ue";
import type { Network } from "@wlancore/api";
import { interruption, type Context } from "../context.ts";

import { printJson, say } from "../output.ts";
import { withKeyRemedy } from "./card.ts";
import type { AttachFlags } from "./flags.ts";
import {
  authenticationText,
  coreReason,
  hold,
  pingText,
  reasonText,
  reportFailure,
  type Reason,
} from "./outcome.ts";
import { findGateway } from "./target.ts";
import type { Subject } from "./terminal.ts";

/** The device itself has turned the gateway down, or never heard from it. */
const OWN_CAUSES =
  /certificate|ocsp|peer-unreachable|handshake-timeout|no-route|name-not-resolved|imsi-withheld/;

type Apn = Network["apns"][number];

export async function attach(context: Context, subject: Subject, flags: AttachFlags): Promise<void> {
  const { device, name: imsi, plmn, home, remember } = subject;
  const startMs = Date.now();
  const result = await device.attach({
    ...(await findGateway({ plmn }, flags, home)),
    ...attachOptions(flags),
  });
  remember?.();
  if (!result.ok) return reportRefusal(context, subject, result, startMs);

  const tunnel = result.value;
  const done = new AbortController();
  const interrupted = interruption();
  interrupted.addEventListener("abort", () => done.abort());
  try {
    const apn = home?.network.apns.find((each) => poolsOf(each).some((pool) => holds(pool, tunnel)));
    const facts = {
      imsi,
      apn: apn?.name ?? flags.apn ?? null,
      ...describe(tunnel),
      attachMs: Date.now() - startMs,
    };
    context.tell(summary(facts));
    const { problem, ...more } = await use(context, tunnel, flags, apn);
    if (problem)
      return reportFailure(context, "The tunnel came up, but failed", problem, { ...facts, ...more });
    // Now, and not at the end, so that a script can read the address of a tunnel that is being held.
    if (context.json) printJson({ ok: true, cause: null, ...facts, ...more });

    const closure = await Promise.race([
      tunnel.closed,
      hold(flags.hold ?? (flags.tun ? Infinity : 0), done.signal),
    ]);
    if (!closure) return;
    say(reasonText("The tunnel was ended", closure));
    process.exitCode = 1;
  } finally {
    done.abort();
    await tunnel.detach();
  }
}

function attachOptions(flags: AttachFlags): Partial<AttachOptions> {
  const { apn, method, family, imei, emergency, user, password = "" } = flags;
  return {
    emergency,
    revealImsi: () => !flags.withholdImsi,
    login: user === undefined ? undefined : { user, password },
    apn,
    method,
    ikeProposals: flags.ike,
    espProposals: flags.esp,
    families: family && [family === "4" ? 4 : 6],
    requestedAddresses: flags.address,
    deviceIdentity:
      imei === undefined ? undefined : { type: imei.length === 15 ? "imei" : "imeisv", digits: imei },
    timeoutMs: flags.timeout * 1000,
    settings: { initialContact: flags.initialContact ?? false },
  };
}

async function reportRefusal(
  context: Context,
  { name: imsi, home, madeUpKeys }: Subject,
  failure: AttachFailure,
  startMs: number,
): Promise<void> {
  const { cause, detail, notifies, initiatorSpi, backoffMs } = failure;
  const client = OWN_CAUSES.test(cause) ? undefined : home?.client;
  const reason = await coreReason(client, startMs, (attributes) => attributes["ike.spi"] === initiatorSpi);
  const fields = {
    imsi,
    notifies: notifies.map(({ name }) => name),
    backoffSeconds: backoffMs === undefined ? null : backoffMs / 1000,
  };
  reportFailure(
    context,
    `${imsi} did not attach`,
    withKeyRemedy(reason ?? { cause, detail }, madeUpKeys),
    fields,
  );
}

interface Facts extends Pick<Tunnel, "dns" | "pcscf" | "method" | "identity" | "fast" | "resynchronized"> {
  ipv4: string | null;
  ipv6: string | null;
  ike: string;
  esp: string | null;
}

function describe(tunnel: Tunnel): Facts {
  const { ipv4, ipv6, dns, pcscf, ikeSuite, espSuite, method, identity, fast, resynchronized } = tunnel;
  const suites = { ike: formatSuite(ikeSuite), esp: espSuite ? formatSuite(espSuite) : null };
  return {
    ipv4: ipv4 ?? null,
    ipv6: ipv6 ?? null,
    dns,
    pcscf,
    ...suites,
    method,
    identity,
    fast,
    resynchronized,
  };
}

function summary(facts: Facts & { imsi: string; apn: string | null; attachMs: number }): string {
  const { imsi, apn, ipv4, ipv6, ike, esp, attachMs } = facts;
  const addresses = [ipv4, ipv6].filter(Boolean).join(" and ");
  return `${imsi} attached${apn ? ` to ${apn}` : ""} in ${attachMs} ms, as ${addresses}\n  ${authenticationText(facts)}, IKE ${ike}, ESP ${esp ?? "none"}`;
}

function poolsOf({ ipv4Pool, ipv6Pool }: Apn): Prefix[] {
  return [ipv4Pool, ipv6Pool].flatMap((pool) => (pool ? prefixOf(pool) : []));
}

function holds(pool: Prefix, { ipv4, ipv6 }: Tunnel): boolean {
  return [ipv4, ipv6].some((address) => address !== undefined && contains(pool, addressOf(address)));
}

interface Used {
  childSas: number;
  ping?: PingReport & { address: string };
  problem?: Reason;
}

/** More child SAs, then the ping, then the TUN device, as far as they are asked for and succeed. */
async function use(
  context: Context,
  tunnel: Tunnel,
  flags: AttachFlags,
  apn: Apn | undefined,
): Promise<Used> {
  while (tunnel.childSas.length < (flags.childSas ?? 1)) {
    const added = await tunnel.addChildSa();
    if (!added.ok) return { childSas: tunnel.childSas.length, problem: added };
  }
  const used: Used = { childSas: tunnel.childSas.length };
  if (flags.ping) {
    const reachable = (each: string): boolean =>
      (each.includes(":") ? tunnel.ipv6 : tunnel.ipv4) !== undefined;
    const address = flags.pingAddress
      ? formatAddress(flags.pingAddress)
      : ([...(apn?.gatewayAddresses ?? []), ...tunnel.dns, ...tunnel.pcscf].find(reachable) ??
        firstHost(tunnel));
    const pinged = await tunnel.ping(address);
    if (!pinged.ok) return { ...used, problem: pinged };
    used.ping = { address, ...pinged.value };
    context.tell(pingText(address, pinged.value));
  }
  if (flags.tun) {
    const opened = await tunnel.openTun(flags.tun, flags.route ?? (apn ? poolsOf(apn) : []));
    if (!opened.ok) return { ...used, problem: opened };
    context.tell(`  ${flags.tun} carries the tunnel; Ctrl-C detaches`);
  }
  return used;
}

/** Where a gateway names no server, it is most often the first host of the device's /24 or /64. */
function firstHost({ ipv4, ipv6 = "::" }: Tunnel): string {
  const address = addressOf(ipv4 ?? ipv6);
  return formatAddress(address.fill(0, ipv4 ? 3 : 8).fill(1, address.length - 1));
}
