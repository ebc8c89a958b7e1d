import type { TunnelRequest } from "@wlancore/ike";
import { addressOf } from "@wlancore/ip";
import type { ApnConfig } from "@wlancore/platform/config";
import { pdnOf } from "@wlancore/platform/diameter";
import type { AuthorizeResponse } from "@wlancore/protos";
import { expect, test } from "vitest";
import type { Config } from "../config.ts";
import type { Tunnel } from "../tunnel.ts";
import { pdnRequest } from "./request.ts";

const [IMSI, IMEI] = ["001010000000001", "352099001761481"];
const apn = { name: "sos", emergency: "anyone" } as ApnConfig;

function requestOf(imsi: string, imei = "", wanted: object = { ipv4: {} }) {
  const terms = { staticIpv4: "", staticIpv6: "", msisdn: "" } as AuthorizeResponse;
  return pdnRequest(
    { plmn: { mcc: "001", mnc: "01" }, apns: [apn], epdg: {} } as Config,
    apn,
    { imsi, imei } as Tunnel,
    wanted as TunnelRequest,
    { ...terms, pdn: pdnOf([], "sos") },
    { address: "192.0.2.9", port: 2123 },
  );
}

test("only an IPv4 address or an IPv6 prefix is kept in a handover, and an interface ID is neither", () => {
  const asking = (v4: string, v6: string) => {
    const wanted = { ipv4: { address: addressOf(v4) }, ipv6: { address: addressOf(v6) } };
    const { handover, ipv4, ipv6 } = requestOf(IMSI, "", wanted);
    return [handover, ipv4, ipv6];
  };
  expect(asking("0.0.0.0", "::9")).toEqual([false, undefined, undefined]);
  expect(asking("10.45.0.2", "::9")).toEqual([true, addressOf("10.45.0.2"), undefined]);
  expect(asking("0.0.0.0", "2001:db8::9")).toEqual([true, undefined, addressOf("2001:db8::9")]);
});

test("a PGW hears only an IMSI that was authenticated, and knows any other caller by its IMEI", () => {
  expect(requestOf(IMSI)).toMatchObject({ imsi: IMSI, emergency: "authenticated" });
  const claimed = requestOf(`sos-imsi${IMSI}`, IMEI);
  expect(claimed).toMatchObject({ imei: IMEI, nai: `imei${IMEI}@sos.invalid`, emergency: "unauthenticated" });
  expect(JSON.stringify(claimed)).not.toContain(IMSI);
  expect(requestOf(`sos-imei${IMEI.slice(0, 14)}`, "490154203237518").imei).toBe("352099001761480");
  for (const name of [`sos-imsi${IMSI}`, "sos-mac020000000001"])
    expect(() => requestOf(name)).toThrow(/IMEI/);
});
