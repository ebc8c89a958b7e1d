import { readFile, writeFile } from "node:fs/promises";
import { messageOf, NftTable, type Platform } from "@wlancore/platform";
import { ConfigError, type ApnConfig } from "@wlancore/platform/config";
import { tunName } from "./apns.ts";
import type { Tables } from "./schema.ts";

const FAMILIES = [
  { pool: "ipv4Pool", nft: "ip", forwarding: "/proc/sys/net/ipv4/ip_forward" },
  { pool: "ipv6Pool", nft: "ip6", forwarding: "/proc/sys/net/ipv6/conf/all/forwarding" },
] as const;

/** Lets the devices of a `tun` APN out under the host's own address, and undoes that on exit. */
export async function startNat(apns: readonly ApnConfig[], { lifetime }: Platform<Tables>): Promise<void> {
  const rules = apns.flatMap((apn, index) =>
    FAMILIES.flatMap((family) => {
      const pool = apn.nat ? apn[family.pool] : null;
      return pool
        ? [{ family, text: `${family.nft} saddr ${pool} oifname != "${tunName(apn, index)}" masquerade` }]
        : [];
    }),
  );
  if (rules.length === 0) return;
  try {
    const table = new NftTable("nat");
    const hook = "type nat hook postrouting priority srcnat;";
    await table.replace(`chain postrouting {\n${hook}\n${rules.map(({ text }) => text).join("\n")}\n}`);
    lifetime.onStop(() => table.remove());
    for (const { forwarding } of new Set(rules.map(({ family }) => family))) {
      if ((await readFile(forwarding, "utf8")).trim() === "1") continue;
      await writeFile(forwarding, "1");
      lifetime.onStop(() => writeFile(forwarding, "0"));
    }
  } catch (error) {
    throw new ConfigError(
      `NAT needs nft and CAP_NET_ADMIN (${messageOf(error)}); provide them, or take \`nat\` out.`,
    );
  }
}
