import { accessSync, constants, existsSync, readFileSync, statfsSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { dirname } from "node:path";
import { RADIUS_PORTS } from "@wlancore/aaa/config";
import { CONSOLE_PORT, DNS_PORT } from "@wlancore/console/config";
import { createDatapath } from "@wlancore/datapath";
import { IKE_PORTS } from "@wlancore/epdg/config";
import { checkCertificateProfile, loadCredential } from "@wlancore/ike";
import { addressOf, contains } from "@wlancore/ip";
import { prefixes, readConfiguredFile } from "@wlancore/platform/config";
import { readConfig, type Config } from "../config.ts";
import type { Context } from "../context.ts";
import { describeFailure } from "../failure.ts";
import { installedNats } from "../lab/nats-binary.ts";
import { Ports, type Wanted } from "../lab/ports.ts";
import { canFetchPostgres, installedPostgres, missingPostgres } from "../lab/postgres-binary.ts";
import { clusterVersion } from "../lab/postgres.ts";
import { findProgram } from "../lab/programs.ts";
import type { State } from "../lab/state.ts";

const CAPABILITIES = { CAP_NET_ADMIN: 12n, CAP_NET_RAW: 13n };
const LEAST_FREE_BYTES = 2 ** 30;
const WANTED_BUFFER_BYTES = 4 << 20;

/** An error keeps the lab from starting, or a part of the config from working. */
interface Finding {
  level: "warning" | "error";
  /** What is wrong, and how to mend it. */
  text: string;
}

type Check = (config: Config, state: State) => Finding[] | Promise<Finding[]>;

const finding = (level: Finding["level"], text: string): Finding[] => [{ level, text }];

const unless = (fine: unknown, level: Finding["level"], text: string): Finding[] =>
  fine ? [] : finding(level, text);
const kernel = (path: string): string =>
  existsSync(`/proc/${path}`) ? readFileSync(`/proc/${path}`, "utf8") : "";

function needs(capability: keyof typeof CAPABILITIES, what: string): Finding[] {
  const held = BigInt(`0x${/CapEff:\s*(\w+)/.exec(kernel("self/status"))?.[1] ?? "0"}`);
  return unless(
    (held >> CAPABILITIES[capability]) & 1n,
    "error",
    `${what} needs ${capability}; run as root, or take it out of the config.`,
  );
}

const CHECKS: Record<string, Check> = {
  "state folder"(_, { folder }) {
    let nearest = folder;
    while (!existsSync(nearest)) nearest = dirname(nearest);
    accessSync(nearest, constants.W_OK);
    const { bavail, bsize } = statfsSync(nearest);
    return unless(
      bavail * bsize >= LEAST_FREE_BYTES,
      "warning",
      `Under 1 GiB is free at ${nearest}; make room, or give --state another folder.`,
    );
  },

  postgres({ postgres }, state) {
    const major = clusterVersion(state);
    if (postgres.url ?? installedPostgres(major)) return [];
    if (!canFetchPostgres()) return unless(false, "error", missingPostgres(major));
    return unless(false, "warning", `${missingPostgres(major)} Otherwise \`up\` will try to fetch it.`);
  },

  nats({ nats }) {
    if (nats.url ?? installedNats(nats.binary)) return [];
    const fetchable = !nats.binary && findProgram("apt-get");
    return finding(
      fetchable ? "warning" : "error",
      `There is no nats-server; ${fetchable ? "`up` will unpack it from apt, or " : ""}install it, or set nats.binary or nats.url.`,
    );
  },

  async ports({ epdg, aaa: { radius }, console }, state) {
    if (state.owner()) return [];
    const udp = (key: string, hosts: string[], configured: number | undefined, standard: number): Wanted => ({
      key,
      protocol: "udp",
      hosts,
      configured,
      standard,
    });
    const wanted: Wanted[] = [
      ...(["ikePort", "nattPort"] as const).map((key) =>
        udp(`epdg.${key}`, epdg.listen, epdg[key], IKE_PORTS[key]),
      ),
      ...(["port", "accountingPort"] as const).map((key) =>
        udp(`aaa.radius.${key}`, [radius.listen], radius[key], RADIUS_PORTS[key]),
      ),
      udp("console.dns.port", [console.dns.listen], console.dns.port, DNS_PORT),
      { ...udp("console.port", [console.listen], console.port, CONSOLE_PORT), protocol: "tcp" },
    ];
    const ports = new Ports(state);
    for (const each of wanted) await ports.choose(each);
    return ports.notices.flatMap((notice) =>
      finding(
        "warning",
        `${notice.replace(/, so .*/, "")}, so the lab will pick another; real devices need it, so free it or run as root.`,
      ),
    );
  },

  async "packet path"({ apns, epdg }) {
    const datapath = createDatapath("gateway", { ike: () => undefined, fault: () => undefined });
    const { path, pathDetail = "" } = await datapath.status().finally(() => datapath.close());
    const tun = apns.some(({ breakout }) => breakout === "tun");
    const buffer = Number(kernel("sys/net/core/rmem_max") || Infinity);
    return [
      ...unless(
        path === "native",
        tun || epdg.plainEsp ? "error" : "warning",
        `Only the slow, portable path runs (${pathDetail}); install a C compiler, and build or install again.`,
      ),
      ...(tun ? needs("CAP_NET_ADMIN", "`breakout: tun`") : []),
      ...unless(
        !tun || existsSync("/dev/net/tun"),
        "error",
        "There is no /dev/net/tun; run `modprobe tun`, or give the container the device.",
      ),
      ...(epdg.plainEsp ? needs("CAP_NET_RAW", "epdg.plainEsp") : []),
      ...unless(
        buffer >= WANTED_BUFFER_BYTES,
        "warning",
        `Small socket buffers lose packets under load; run \`sysctl -w net.core.rmem_max=${WANTED_BUFFER_BYTES}\`.`,
      ),
    ];
  },

  nftables({ apns, wagFilter }) {
    const what =
      wagFilter.interfaces.length > 0 ? "wagFilter.interfaces" : apns.some(({ nat }) => nat) && "`nat`";
    return what
      ? [
          ...unless(findProgram("nft"), "error", `${what} needs nft; install nftables.`),
          ...needs("CAP_NET_ADMIN", what),
        ]
      : [];
  },

  pools({ apns }, state) {
    const own = Object.entries(networkInterfaces()).flatMap(([link, addresses = []]) =>
      addresses.map(({ address }) => ({ link, address })),
    );
    return apns.flatMap(({ name, breakout, ipv4Pool, ipv6Pool }) => {
      const clash = own.find(({ address }) =>
        prefixes([ipv4Pool, ipv6Pool]).some((pool) => contains(pool, addressOf(address))),
      );
      return unless(
        breakout !== "tun" || !clash || state.owner(),
        "error",
        `A pool of ${name} holds the address of ${clash?.link ?? ""}; give the APN another.`,
      );
    });
  },

  s2b({ apns, epdg: { s2b } }) {
    const isLoopback = (host: string): boolean => /^(127\.|::1$|localhost$)/.test(host);
    const far = apns.find(({ breakout, pgw }) => breakout === "s2b" && pgw && !isLoopback(pgw));
    return unless(
      !far || !isLoopback(s2b.listen),
      "warning",
      `epdg.s2b.listen is loopback, from where the PGW of ${far?.name ?? ""} is out of reach if it is on another host; give it this host's address.`,
    );
  },

  certificate({ epdg: { certificate } }) {
    if (!certificate) return [];
    const read = (key: "chain" | "key"): string =>
      readConfiguredFile(certificate[key], `epdg.certificate.${key}`).toString();
    const credential = loadCredential(read("chain"), read("key"));
    if (!credential.ok)
      return finding("error", `epdg.certificate: ${credential.detail}; give the chain and its key, in PEM.`);
    return checkCertificateProfile(credential.value.chain).flatMap((departure) =>
      finding("warning", `${departure}, against TS 33.234 6.6A; have it issued anew if phones refuse it.`),
    );
  },
};

export async function doctor(context: Context, configFile: string | undefined): Promise<void> {
  const failed = (error: unknown): Finding[] => finding("error", describeFailure(error).text);
  const checks: { name: string; findings: Finding[] }[] = [];
  let config: Config;
  try {
    config = readConfig(configFile);
    checks.push({ name: "config", findings: [] });
  } catch (error) {
    config = readConfig(undefined);
    checks.push({ name: "config", findings: failed(error) });
  }
  for (const [name, check] of Object.entries(CHECKS))
    checks.push({ name, findings: await (async () => check(config, context.state))().catch(failed) });

  const ok = checks.every(({ findings }) => findings.every(({ level }) => level !== "error"));
  const lines = checks.flatMap(({ name, findings }) =>
    findings.length > 0
      ? findings.map(({ level, text }) => `${level.padEnd(8)} ${name}: ${text}`)
      : `ok       ${name}`,
  );
  context.answer({ ok, checks }, () => lines.join("\n"));
  if (!ok) process.exitCode = checks[0]?.findings.length ? 2 : 1;
}
