// eapol_test, radclient and hostapd against a whole lab.
import { describe, expect, test } from "vitest";
import { WLANCORE, type Card } from "../support/lab.ts";
import { until } from "../support/wait.ts";
import { Core } from "./core.ts";
import * as peers from "./peers/index.ts";
import { RADIUS_SECRET, WRONG_KEY, type EapMethod } from "./peers/index.ts";
import type * as Ue from "./ue-remote.ts";

const METHODS = ["sim", "aka", "aka-prime"] as const;
const HOME = { imsi: "262010000000001", realm: "wlan.mnc001.mcc262.3gppnetwork.org" };

const core = new Core({
  radius: { proxy: [{ realm: HOME.realm, server: "192.0.2.2:11812", secret: "home-secret" }] },
});
const { lab } = core;
const eapol = (card: Card, method: EapMethod, options: Partial<peers.EapolOptions> = {}) =>
  peers.eapolTest(core.network.device, { ...card, method, server: core.network.core.ipv4, ...options });
const radclient = (
  type: peers.RadclientOptions["type"],
  attributes: peers.RadclientOptions["attributes"],
  more = {},
) => peers.radclient(core.network.device, { server: core.network.core.ipv4, type, attributes, ...more });
const add = (method: EapMethod, ...flags: string[]) =>
  lab.add(...(method === "sim" ? ["--sim"] : []), ...flags);

describe.each(METHODS)("eapol_test with %s", (method) => {
  test.each([true, false])("is full and then fast, with result indications %s", async (resultIndication) => {
    const result = await eapol(await add(method), method, { reauthentications: 2, resultIndication });
    expect(result, result.log.slice(-3000)).toMatchObject({
      ok: true,
      full: 1,
      fast: 2,
      notifications: resultIndication ? 3 : 0,
    });
  });

  test("comes back under pseudonyms", async () => {
    const card = await add(method);
    const { ok, full, identities } = await eapol(card, method, {
      reauthentications: 2,
      fastReauthentication: false,
    });
    expect([ok, full, new Set(identities).size]).toEqual([true, 3, 3]);
    expect(identities.map((identity) => identity.includes(card.imsi))).toEqual([true, false, false]);
  });

  if (method !== "sim")
    test("resynchronizes", async () => {
      expect(await eapol(await add(method), method, { sqn: 1 << 24 })).toMatchObject({
        ok: true,
        resynchronizations: 1,
      });
    });

  test("is refused with a wrong key", async () => {
    const card = await add(method);
    expect(await eapol({ ...card, k: WRONG_KEY }, method)).toMatchObject({ ok: false, rejected: true });
    await lab.flow(card.imsi, { cause: method === "sim" ? "client-error" : "autn-rejected" });
  });
});

test("a barred subscriber, a wrong secret and a missing Message-Authenticator each have their cause", async () => {
  const card = await lab.add("--barred");
  expect(await eapol(card, "aka")).toMatchObject({ ok: false, rejected: true });
  expect(await eapol(card, "aka", { secret: "other", timeoutSeconds: 1 })).toMatchObject({
    ok: false,
    rejected: false,
  });
  const bare = { "User-Name": peers.rootNai("aka", card.imsi, "wlan"), "User-Password": "none" };
  await core.network.device.run(process.execPath, [
    "-e",
    sendWithoutAuthenticator(core.network.core.ipv4, bare["User-Name"]),
  ]);
  expect((await radclient("auth", { ...bare, "Message-Authenticator": Buffer.of(0) })).response).toBe(
    "Access-Reject",
  );
  for (const cause of [
    "subscriber-barred",
    "radius-wrong-secret",
    "radius-no-message-authenticator",
    "eap-required",
  ])
    await lab.flow(card.imsi, { cause });
});

/** radclient adds the attribute by itself in some releases, so this one is made by hand. */
function sendWithoutAuthenticator(server: string, name: string): string {
  const eap = Buffer.concat([Buffer.of(2, 1, 0, name.length + 5, 1), Buffer.from(name)]);
  const body = Buffer.concat([
    Buffer.alloc(16, 7),
    Buffer.of(1, name.length + 2),
    Buffer.from(name),
    Buffer.of(79, eap.length + 2),
    eap,
  ]);
  const hex = Buffer.concat([Buffer.of(1, 1, 0, body.length + 4), body]).toString("hex");
  return `const s=require("dgram").createSocket("udp4");s.send(Buffer.from("${hex}","hex"),1812,"${server}",()=>s.close())`;
}

test("radclient's Status-Server is answered, and its accounting is stored once and ends the session", async () => {
  expect((await radclient("status", { "Message-Authenticator": Buffer.of(0) })).response).toBe(
    "Access-Accept",
  );
  const card = await lab.add();
  expect((await eapol(card, "aka", { mac: "02:00:00:00:07:07" })).ok).toBe(true);
  const common = {
    "User-Name": peers.rootNai("aka", card.imsi, "wlan"),
    "Calling-Station-Id": "02-00-00-00-07-07",
    "Acct-Session-Id": "7",
    "Proxy-State": Buffer.of(1, 2),
  };
  const stop = {
    "Acct-Status-Type": "Stop",
    "Acct-Input-Octets": 5,
    "Acct-Input-Gigawords": 1,
    "Acct-Session-Time": 60,
    "Acct-Terminate-Cause": "Lost-Carrier",
  };
  for (const record of [{ "Acct-Status-Type": "Start" }, stop, { ...stop, "Acct-Delay-Time": 3 }]) {
    expect(await radclient("acct", { ...common, ...record })).toMatchObject({
      response: "Accounting-Response",
      attributes: { "Proxy-State": "0x0102" },
    });
  }
  expect(await lab.json("accounting", "list", "--imsi", card.imsi)).toMatchObject([
    { status: "start" },
    { status: "stop", uplinkBytes: 2 ** 32 + 5, seconds: 60, terminateCause: "lost-carrier" },
  ]);
  expect(await lab.json("sessions", "list", "--imsi", card.imsi)).toEqual([]);
});

test("an access point gets a CoA and, after a loss, a Disconnect; tshark finds no fault in them", async () => {
  const { device, core: far } = core.network;
  const ue = await peers.loadIn<typeof Ue>(device, new URL("ue-remote.ts", import.meta.url));
  const card = await lab.add();
  const capture = await peers.Capture.start(far);
  await ue.insertCard(card);
  expect(await ue.authenticate({ server: { host: far.ipv4 }, secret: RADIUS_SECRET })).toMatchObject({
    ok: true,
  });
  await ue.listen(device.ipv4);
  await lab.json("subscribers", "update", card.imsi, "--vlan", "12", "--filter-id", "guests");
  await lab.flow(card.imsi, { name: "change-of-authorization", outcome: "ok" });
  const loss = await peers.losePackets(device, 1, ["udp dport 3799"]);
  await lab.json("sessions", "abort", card.imsi);
  await lab.flow(card.imsi, { name: "disconnect", outcome: "ok" });
  await loss.stop();
  await capture.stop();

  const args = ["-o", `radius.shared_secret:${RADIUS_SECRET}`, "-o", "radius.validate_authenticator:TRUE"];
  const rows = await capture.fields(["radius.code", "radius.Tunnel_Private_Group_Id"], {
    args,
    filter: "udp.port == 3799",
  });
  expect(rows.map((row) => Object.values(row).join(" ").trim())).toEqual(["43 12", "44", "40", "40", "41"]);
  expect(await capture.faults({ args })).toEqual([]);
});

test("our peer passes against hostapd with all three methods, directly and through our proxy", async () => {
  const { device, core: far } = core.network;
  const card = { ...peers.SUBSCRIBER, imsi: HOME.imsi };
  await peers.startHostapd(device, { port: 11_812, secret: "home-secret", subscribers: [card] });
  const attach = async (method: string, server: string, secret: string, k = card.k) => {
    const flags = [
      "--radius",
      server,
      "--secret",
      secret,
      "--method",
      method,
      "--k",
      k,
      "--opc",
      card.opc,
      "--json",
    ];
    return JSON.parse((await device.run(WLANCORE[0], [WLANCORE[1], "attach", card.imsi, ...flags])).stdout);
  };
  for (const method of METHODS) {
    expect(await attach(method, `${device.ipv4}:11812`, "home-secret")).toMatchObject({ ok: true, method });
    expect(await attach(method, far.ipv4, RADIUS_SECRET)).toMatchObject({ ok: true, method });
  }
  expect(await attach("aka", far.ipv4, RADIUS_SECRET, WRONG_KEY)).toMatchObject({ ok: false });
  await until(
    "four proxied flows",
    async () => (await lab.json("trace", card.imsi, "--name", "proxied-authentication")).length === 4,
  );
});
