import { randomBytes } from "node:crypto";
import { Attr, attribute, Code, signRequest } from "@wlancore/radius";
import { AccessPoint, type Device, type Order } from "@wlancore/ue";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { deviceOf, must, useLab, type LocalLab } from "#test/local-lab.ts";
import { exchange, freeUdpPort, relay, udpSocket } from "#test/udp.ts";
import { until } from "#test/wait.ts";

/** A lab with two aaa replicas, and an access point that takes its orders. */
function useNetwork(aaa: object = {}, more: object = {}) {
  let disconnectPort: number;
  const lab = useLab(async () => {
    disconnectPort = await freeUdpPort();
    const radius = { clients: [{ address: "127.0.0.0/8", secret: "lab", disconnectPort }] };
    return { config: { aaa: { replicas: 2, radius, ...aaa }, ...more } };
  });
  const orders: Order[] = [];
  let accessPoint: AccessPoint;
  beforeAll(async () => {
    accessPoint = new AccessPoint(lab.radius());
    must(
      await accessPoint.listen({ address: "127.0.0.1", port: disconnectPort }, (order) =>
        orders.push(must(order)),
      ),
    );
  });
  afterAll(() => accessPoint.close());
  return {
    lab,
    join: async (device: Device, options: object = {}) =>
      must(await device.authenticate({ accessPoint, ...options })),
    ordered: (kind: Order["kind"], { association }: { association: { mac: string } }) =>
      until(`a ${kind}`, () =>
        orders.find((order) => order.kind === kind && order.sessions[0]?.association.mac === association.mac),
      ),
  };
}

const purged = (lab: LocalLab, card: any) =>
  until("the purge", async () => (await lab.show(card)).registration === null);

describe("by default", () => {
  const { lab, join, ordered } = useNetwork(
    { eap: { timeoutSeconds: 2 }, wlan: { graceSeconds: 0 } },
    { hssAdapter: { instances: ["main", "east"] } },
  );

  test("a second WLAN session is judged by MAC, radio network and VPLMN, and the oldest beyond the limit ends", async () => {
    const card = await lab.subscriber({ maxWlanSessions: 2 });
    const device = deviceOf(card);
    const oldest = await join(device);
    const [{ id }] = await lab.sessions(card);
    must(await device.authenticate(lab.radius(1)));
    await join(device);
    expect(await lab.sessions(card)).toMatchObject([{ id }]);

    await join(device, { mac: "02:00:00:00:aa:01" });
    must(await device.authenticate({ ...lab.radius(1), mac: "02:00:00:00:aa:01", ssid: "other" }));
    await ordered("disconnect", oldest);
    await lab.flow(card.imsi, { name: "eviction", cause: "wlan-session-limit" });

    const abroad = must(
      await device.authenticate({
        ...lab.radius(),
        mac: "02:00:00:00:aa:01",
        ssid: "other",
        visited: { mcc: "262", mnc: "01" },
      }),
    );
    expect(abroad.fast, "a new VPLMN gets fresh vectors").toBe(false);
    expect((await lab.sessions(card)).map(({ radioNetwork }) => radioNetwork)).toEqual(["other", "other"]);
  });

  test("a re-authentication that times out is reported to the HSS, and ends its session", async () => {
    const card = await lab.subscriber();
    const device = deviceOf(card);
    const session = await join(device);
    const fading = await relay((index) => (index < 2 ? lab.radius().server : undefined));
    expect((await device.authenticate({ ...lab.radius(), server: fading, timeoutMs: 1000 })).ok).toBe(false);
    await ordered("disconnect", session);
    await lab.flow(card.imsi, { cause: "eap-timeout" }, ({ spans }) =>
      spans.some(({ name }: any) => name === "Wx ReportFailure"),
    );
    expect((await lab.show(card)).lastFailure.cause).toBe("eap-timeout");
  });

  test("an attempt that the device gave up does not end the session that a later one renewed", async () => {
    const card = await lab.subscriber();
    const device = deviceOf(card);
    await join(device);
    const fading = await relay((index) => (index < 2 ? lab.radius().server : undefined));
    await device.authenticate({ ...lab.radius(), server: fading, timeoutMs: 500 });
    await join(device);
    await lab.flow(card.imsi, { cause: "eap-timeout" });
    expect([(await lab.sessions(card)).length, (await lab.show(card)).lastFailure]).toEqual([1, null]);
  });

  test("a stranger who fails under a subscriber's name, even with its MAC address, ends nothing", async () => {
    const card = await lab.subscriber();
    await join(deviceOf(card));
    const tunnel = await lab.attach(card);
    const stranger = deviceOf({ ...card, k: "00".repeat(16) });
    expect([(await stranger.authenticate(lab.radius(1))).ok, (await lab.tryAttach(stranger)).ok]).toEqual([
      false,
      false,
    ]);
    await lab.flow(card.imsi, { name: "wifi-authentication", cause: "autn-rejected" });
    expect(await lab.sessions(card)).toHaveLength(2);
    expect((await lab.show(card)).lastFailure.cause).toBe("autn-rejected");
    must(await tunnel.ping("198.18.0.1"));
  });

  test("an update sends a CoA, and ends the tunnel whose APN was withdrawn", async () => {
    const card = await lab.subscriber({ vlan: 1 });
    const session = await join(deviceOf(card));
    const [internet, ims] = [await lab.attach(card), await lab.attach(card, { apn: "ims" })];
    await lab.json(
      "subscribers",
      "update",
      card.imsi,
      "--vlan",
      "2",
      "--filter-id",
      "guests",
      "--apn",
      "internet",
    );
    await ordered("coa", session);
    expect(session.authorization).toMatchObject({ vlan: 2, filterIds: ["guests"] });
    await ims.closed;
    must(await internet.ping("198.18.0.1"));
    const { caused } = await lab.flow(
      card.imsi,
      { name: "profile-update" },
      (trace) => trace.caused.length === 2,
    );
    expect(caused.map(({ name }: any) => name).sort()).toEqual(["change-of-authorization", "release"]);
    expect((await lab.api("GET", `/filters?imsi=${card.imsi}`)).items).toHaveLength(2);
  });

  test.each([
    ["subscriber-barred", ["update", "--barred"]],
    ["subscriber-deleted", ["delete"]],
  ])("%s ends every session and tunnel", async (cause, [verb, ...flags]) => {
    const card = await lab.subscriber();
    const [session, tunnel] = [await join(deviceOf(card)), await lab.attach(card)];
    await lab.json("subscribers", verb, card.imsi, ...flags);
    await Promise.all([ordered("disconnect", session), tunnel.closed]);
    expect(await lab.sessions(card)).toEqual([]);
    await lab.flow(card.imsi, { name: "cancellation", cause }, ({ caused }) =>
      caused.some(({ name }: any) => name === "purge"),
    );
  });

  test("an accounting stop ends the WLAN session, and the registration goes with the last tunnel", async () => {
    const card = await lab.subscriber();
    const [session, tunnel] = [await join(deviceOf(card)), await lab.attach(card)];
    must(await session.startAccounting());
    must(await session.stopAccounting({ inputOctets: 5_000_000_000n, outputOctets: 7n }));
    expect(await lab.sessions(card)).toMatchObject([{ kind: "tunnel" }]);
    expect((await lab.api("GET", `/accounting?imsi=${card.imsi}`)).items[1]).toMatchObject({
      status: "stop",
      uplinkBytes: 5e9,
    });
    await lab.flow(card.imsi, { name: "accounting-stop" });
    expect((await lab.show(card)).registration).not.toBeNull();
    await tunnel.detach();
    await purged(lab, card);
  });

  test("a session that is not renewed times out, and so does a tunnel whose subscription ends", async () => {
    const card = await lab.subscriber({ sessionTimeoutSeconds: 1 });
    const tunnel = await lab.attach(card);
    await ordered("disconnect", await join(deviceOf(card)));
    await lab.flow(card.imsi, { name: "timeout", cause: "session-timeout" });
    await lab.update(card, { validUntil: new Date(Date.now() + 1000).toISOString() });
    await tunnel.closed;
    await lab.flow(card.imsi, { name: "release", cause: "subscription-expired" });
    await purged(lab, card);
  });

  test("a purge waits for a subscriber who is between two HSSs", async () => {
    const card = await lab.subscriber();
    const tunnel = await lab.attach(card);
    const db = await lab.postgres();
    await db.query("update hss_main.subscribers set moving = true where imsi = $1", [card.imsi]);
    await tunnel.detach();
    await lab.flow(card.imsi, { name: "purge", cause: "subscriber-changed" });
    await db.query("update hss_main.subscribers set moving = false where imsi = $1", [card.imsi]);
    await purged(lab, card);
  });

  test("a subscriber who is moved to the other HSS keeps its tunnel and SQN, and is found again", async () => {
    const card = await lab.subscriber();
    const device = deviceOf(card);
    for (const replica of [0, 1]) must(await device.authenticate({ ...lab.radius(replica), fast: false }));
    const tunnel = await lab.attach(device);
    expect(await lab.json("slf", "set", `${card.imsi}-001010000000999`, "east")).toEqual({ moved: 1 });
    expect(await lab.json("slf", "list")).toMatchObject({
      catchAll: "main",
      ranges: [{ first: card.imsi, hss: "east" }],
    });
    for (const replica of [0, 1])
      expect(must(await device.authenticate({ ...lab.radius(replica), fast: false })).resynchronized).toBe(
        false,
      );
    expect([await lab.show(card), await lab.show(await lab.subscriber())]).toMatchObject([
      { hss: "east", sqn: 4 * 32 },
      { hss: "east" },
    ]);
    expect((await lab.cli("slf", "set", card.imsi, "west")).stderr).toContain("unknown-hss");
    expect(await lab.json("slf", "remove", `${card.imsi}-001010000000999`)).toEqual({ moved: 2 });
    await lab.update(card, { barred: true });
    await tunnel.closed;
  });
});

describe("with tunnels tied to WLAN sessions", () => {
  const { lab, join } = useNetwork({
    wlan: { requiredForTunnels: true, endsTunnels: true },
    eap: { simForUsim: true, fastReauth: { lifetimeSeconds: 1 } },
  });

  test("a tunnel needs a WLAN session, and ends with it", async () => {
    const card = await lab.subscriber();
    expect((await lab.tryAttach(card)).ok).toBe(false);
    await lab.flow(card.imsi, { cause: "wlan-session-required" });
    const session = await join(deviceOf(card));
    const tunnel = await lab.attach(card);
    must(await session.stopAccounting());
    await tunnel.closed;
    await lab.flow(card.imsi, { name: "release", cause: "wlan-session-ended" });
    await lab.empty();
  });

  test("a USIM may use EAP-SIM, and a context that has outlived its time leads to a full authentication", async () => {
    const device = deviceOf(await lab.subscriber(), { methods: ["sim"] });
    expect((await join(device)).method).toBe("sim");
    const expiredMs = Date.now() + 1000;
    await until("the context's end", () => Date.now() > expiredMs);
    expect((await join(device)).fast).toBe(false);
  });
});

describe("as a visited network's proxy", () => {
  let back: number;
  const home = useLab(async () => {
    back = await freeUdpPort();
    // Home proxies to the visited network too, as roaming partners do, and must not send its own subscriber back.
    const proxy = [{ realm: "wlan.mnc001.mcc001.3gppnetwork.org", server: "127.0.0.1:9", secret: "roaming" }];
    return {
      config: {
        plmn: { mcc: "262", mnc: "001" },
        epdg: { network: "00101" },
        aaa: {
          radius: {
            proxy,
            disconnectPort: await freeUdpPort(),
            clients: [{ address: "127.0.0.0/8", secret: "roaming", disconnectPort: back }],
          },
        },
      },
    };
  });
  let disconnectPort: number;
  const visited = useLab(async () => {
    disconnectPort = await freeUdpPort();
    const server = {
      server: home.status.endpoints.radius,
      accountingServer: home.status.endpoints.accounting,
      secret: "roaming",
    };
    const proxy = [{ realm: "wlan.mnc001.mcc262.3gppnetwork.org", ...server }];
    return {
      config: {
        aaa: {
          radius: {
            disconnectPort: back,
            proxy,
            clients: [{ address: "127.0.0.0/8", secret: "lab", disconnectPort }],
          },
        },
      },
    };
  });

  test("a gateway in the visited network serves only the APNs that allow it", async () => {
    const apns = [{ name: "internet", visitedGatewayAllowed: true }, { name: "ims" }];
    const card = { ...(await home.subscriber({ imsi: "262001000000002", apns })), imsi: "262001000000002" };
    await home.attach(card, { apn: "internet" });
    expect((await home.tryAttach(card, { apn: "ims" })).ok).toBe(false);
    await home.flow(card.imsi, { cause: "visited-gateway-barred" });
  });

  test("a decorated NAI reaches home with the visited network, and home's Disconnect comes back", async ({
    onTestFinished,
  }) => {
    const card = { ...(await home.subscriber({ imsi: "262001000000001" })), imsi: "262001000000001" };
    const accessPoint = new AccessPoint(visited.radius());
    onTestFinished(() => accessPoint.close());
    must(await accessPoint.listen({ address: "127.0.0.1", port: disconnectPort }, () => {}));
    const device = deviceOf(card, { plmn: { mcc: "262", mnc: "001" } });
    const session = must(await device.authenticate({ accessPoint, visited: { mcc: "001", mnc: "01" } }));
    expect(session.identity).toContain("!");
    expect(session.authorization.userName).toBe(session.identity);
    must(await session.startAccounting());
    expect(await home.sessions(card)).toMatchObject([{ visitedNetwork: "00101" }]);
    expect((await home.api("GET", `/accounting?imsi=${card.imsi}`)).items).toMatchObject([
      { imsi: card.imsi, userName: expect.not.stringContaining("!") },
    ]);

    await home.update(card, { roamingBarred: true });
    await until("the Disconnect", () => accessPoint.sessions.length === 0);
    expect((await deviceOf(card, { plmn: device.plmn }).authenticate({ accessPoint })).ok).toBe(false);
    await home.flow(card.imsi, { name: "wifi-authentication", cause: "visited-network-barred" });
    await visited.flow(card.imsi, { cause: "home-server-rejected" });
  });

  test("a Disconnect that names only the user reaches each access point that has it (RFC 5176 3)", async ({
    onTestFinished,
  }) => {
    const card = {
      ...(await home.subscriber({ imsi: "262001000000003", maxWlanSessions: 2 })),
      imsi: "262001000000003",
    };
    const accessPoints: AccessPoint[] = [];
    let userName = "";
    for (const address of ["127.0.0.2", "127.0.0.3"]) {
      const accessPoint = new AccessPoint({
        ...visited.radius(),
        localAddress: address,
        nasIdentifier: address,
      });
      onTestFinished(() => accessPoint.close());
      must(await accessPoint.listen({ address, port: disconnectPort }, () => {}));
      userName = must(
        await deviceOf(card, { plmn: { mcc: "262", mnc: "001" } }).authenticate({ accessPoint }),
      ).identity;
      accessPoints.push(accessPoint);
    }
    expect(accessPoints.map(({ sessions }) => sessions.length)).toEqual([1, 1]);

    const order = { code: Code.DisconnectRequest, attributes: [attribute(Attr.UserName, userName)] };
    const { datagram } = must(signRequest(order, 0, "roaming", randomBytes));
    const answer = await exchange(await udpSocket(), { host: "127.0.0.1", port: back }, datagram);
    expect([answer[0], ...accessPoints.map(({ sessions }) => sessions.length)]).toEqual([
      Code.DisconnectAck,
      0,
      0,
    ]);
  });
});
