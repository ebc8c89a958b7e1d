import { fail, ok, type Result } from "@wlancore/bytes";
import { isApn } from "@wlancore/identity";
import {
  familyOf,
  formatAddress,
  nthAddress,
  overlaps,
  parseEndpoint,
  parsePrefix,
  prefixOf,
  type Family,
} from "@wlancore/ip";
import { z } from "zod";
import { address, checkedBy, mapping, matching, network, prefixes, text, whole } from "./fields.ts";

export const MAX_APNS = 64;

const apnName = text
  .transform((name) => name.toLowerCase())
  .refine(isApn, "expected an APN: letters, digits, hyphens and dots, such as ims");

function pool(
  family: Family,
  shortest: number,
  longest: number,
): z.ZodOptional<z.ZodNullable<z.ZodType<string>>> {
  const check = (value: string): Result<unknown> => {
    const prefix = parsePrefix(value);
    if (!prefix.ok) return prefix;
    const { address: first, length } = prefix.value;
    const fits = familyOf(first) === family && length >= shortest && length <= longest;
    return fits
      ? ok(value)
      : fail("bad-prefix", `expected an IPv${family} prefix from /${shortest} to /${longest}`);
  };
  return checkedBy(check).nullish();
}

export const radiusSecret = matching(/^.{1,128}$/, "a secret of 1 to 128 characters");
export const radiusServer = checkedBy((value) => parseEndpoint(value, 1812));

const apn = mapping({
  name: apnName,
  breakout: z.enum(["sandbox", "tun", "s2b"], "expected sandbox, tun or s2b").default("sandbox"),
  /** `null` turns the family off. */
  ipv4Pool: pool(4, 8, 30),
  ipv6Pool: pool(6, 32, 63),
  dns: z.array(address).max(8).optional(),
  pcscf: z.array(address).max(8).optional(),
  mtu: whole(1280, 9000).default(1400),
  maxChildSasPerIkeSa: whole(1, 1024).optional(),
  deviceToDevice: z.boolean().default(false),
  tunDevice: matching(/^[\w-]{1,15}$/, "an interface name of up to 15 letters and digits").optional(),
  nat: z.boolean().default(false),
  homeAgent: mapping({ ipv6: z.ipv6(), ipv4: z.ipv4().optional() }).optional(),
  /** The only gateway that may serve this APN (TS 23.234 7.9.1). */
  gateway: address.optional(),
  /** With `s2b`: the PGW, unless the profile names one. By default DNS is asked. */
  pgw: matching(/^[\w.:-]{1,253}$/, "an address or a domain name").optional(),
  s2bProtocol: z.enum(["gtp", "pmip"], "expected gtp or pmip").default("gtp"),
  /** A second authentication, by an enterprise's server (TS 33.234 6.1.5.3). */
  privateNetwork: mapping({
    radius: radiusServer,
    /** By default the port after that of `radius`. */
    accounting: radiusServer.optional(),
    secret: radiusSecret,
    method: z.enum(["eap", "pap", "chap"], "expected eap, pap or chap").default("eap"),
  }).optional(),
  /** Makes it the emergency APN, and says for whom. Each value includes those before it. */
  emergency: z
    .enum(["subscribers", "no-uicc", "anyone"], "expected subscribers, no-uicc or anyone")
    .optional(),
  /** All that its tunnels may reach. For the emergency APN by default its gateway, `dns` and `pcscf`. */
  allowed: z.array(network).max(64).optional(),
});

type Written = z.output<typeof apn>;

export interface ApnConfig extends Written {
  ipv4Pool: string | null;
  ipv6Pool: string | null;
  dns: string[];
  pcscf: string[];
}

/** The first host of each pool. */
export function gatewayAddresses({ ipv4Pool, ipv6Pool }: Pick<ApnConfig, "ipv4Pool" | "ipv6Pool">): string[] {
  return prefixes([ipv4Pool, ipv6Pool]).map((prefix) => formatAddress(nthAddress(prefix, 1)));
}

export function emergencyApn({ apns: all }: { apns: readonly ApnConfig[] }): ApnConfig | undefined {
  return all.find(({ emergency }) => emergency);
}

const SPARE_POOLS = {
  // The range for benchmarks first (RFC 2544), since no real network uses it.
  4: ["198.18.0.0/16", "198.19.0.0/16", ...Array.from({ length: 200 }, (_, i) => `10.${45 + i}.0.0/16`)],
  6: Array.from({ length: 200 }, (_, i) => `fd77:6c63:${(i + 1).toString(16)}::/48`),
};

function complete(written: Written[], context: z.RefinementCtx): ApnConfig[] {
  const taken: string[] = [];
  const clash = (candidate: string): string | undefined =>
    taken.find((other) => overlaps(prefixOf(other), prefixOf(candidate)));
  const report = (index: number, key: string, message: string): void =>
    context.addIssue({ code: "custom", path: [index, key], message });

  for (const [index, each] of written.entries()) {
    if (written.findIndex(({ name }) => name === each.name) < index)
      report(index, "name", "this APN is listed twice");
    if (each.nat && each.breakout !== "tun")
      report(index, "nat", "only an APN with `breakout: tun` can have NAT");
    if (each.emergency && written.findIndex(({ emergency }) => emergency) < index)
      report(index, "emergency", "only one APN can be the emergency APN");
    if (each.emergency && each.privateNetwork)
      report(index, "emergency", "a private network can't be the emergency APN");
    if (each.breakout === "s2b" && each.emergency && !each.allowed)
      report(index, "emergency", "the PGW's addresses are not known here, so list them under `allowed`");
    if (each.breakout === "s2b" && (each.ipv4Pool ?? each.ipv6Pool))
      report(index, "breakout", "with `s2b` the PGW gives the addresses, so leave the pools out");
    const enterprise = each.privateNetwork;
    if (enterprise?.radius.endsWith(":65535") && !enterprise.accounting)
      report(index, "privateNetwork", "no port follows 65535, so set `accounting`");
    if (each.breakout !== "s2b" && each.pgw)
      report(index, "pgw", "only an APN with `breakout: s2b` has a PGW");
    for (const key of ["ipv4Pool", "ipv6Pool"] as const) {
      const value = each[key];
      if (!value) continue;
      const other = clash(value);
      if (other) report(index, key, `it overlaps ${other}; give each APN a pool of its own`);
      taken.push(value);
    }
  }

  const spare = (family: Family): string | null => {
    const found = SPARE_POOLS[family].find((candidate) => !clash(candidate));
    if (found) taken.push(found);
    return found ?? null;
  };
  return written.map((each, index) => {
    if (each.breakout === "s2b")
      return { ...each, ipv4Pool: null, ipv6Pool: null, dns: each.dns ?? [], pcscf: each.pcscf ?? [] };
    const sandbox = each.breakout === "sandbox";
    // A host may have IPv6 turned off, so a TUN device gets it only when asked.
    const { ipv4Pool = spare(4), ipv6Pool = sandbox ? spare(6) : null } = each;
    if (!ipv4Pool && !ipv6Pool) report(index, "ipv4Pool", "the APN needs an ipv4Pool or an ipv6Pool");
    const own = sandbox ? gatewayAddresses({ ipv4Pool, ipv6Pool }) : [];
    return { ...each, ipv4Pool, ipv6Pool, dns: each.dns ?? own, pcscf: each.pcscf ?? own };
  });
}

export const apns = z
  .array(apn, "expected a list of APNs")
  .min(1, "list at least one APN, or leave the key out")
  .max(MAX_APNS)
  .transform(complete)
  .prefault([{ name: "internet" }, { name: "ims" }]);
