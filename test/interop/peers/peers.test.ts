// The peers against each other: when a test of ours fails and these pass, the harness is not to blame.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { until } from "../../support/wait.ts";
import * as peers from "./index.ts";
import { eapolTest, Network, ping, StrongswanDevice, StrongswanGateway, WRONG_KEY } from "./index.ts";

let network: Network;
beforeAll(async () => {
  network = await Network.create({ router: true, devices: 2 });
});
afterAll(() => network.close());

describe("strongSwan against strongSwan", () => {
  let gateway: StrongswanGateway;
  beforeAll(async () => {
    gateway = await StrongswanGateway.start(network.core);
  });

  async function attach(connection: Partial<peers.Connection> = {}, namespace = network.device) {
    const device = await StrongswanDevice.start(namespace);
    onTestFinished(() => device.stop());
    return {
      device,
      ...(await device.attach({ gateway: network.core.ipv4, ca: gateway.pki.ca, ...connection })),
    };
  }

  test("attaches, carries traffic, rekeys and detaches", async () => {
    const { device, ok, sa, log } = await attach({ families: ["ipv4", "ipv6"], children: 2, pcscf: true });
    expect(ok, log).toBe(true);
    expect(sa).toMatchObject({ ipv4: "198.18.0.1", ipv6: "2001:db8:a0::1" });
    expect(sa?.children.map(({ suite }) => suite)).toEqual(Array(2).fill("AES_CBC-128/HMAC_SHA2_256_128"));
    expect(log).toMatch(/CPRQ\([^)]*PCSCF4/);
    expect(log).toContain(`received P-CSCF server IP ${gateway.host.ipv4}`);
    await device.rekeyChild("phone-1");
    await device.rekeyIke("phone");
    expect(await ping(network.device, gateway.host.ipv6)).toMatchObject({ sent: 3, received: 3 });
    expect((await peers.iperf3(network.device, network.core, gateway.host.ipv4)).bytes).toBeGreaterThan(0);
    await device.detach("phone");
    expect(await gateway.sas()).toEqual([]);
  });

  test("holds two APNs, and deletes and adds a child", async () => {
    const { device } = await attach({ children: 2 });
    const ims = await device.attach({
      name: "ims",
      apn: "ims",
      gateway: network.core.ipv4,
      ca: gateway.pki.ca,
    });
    expect((await ping(network.device, gateway.host.ipv4, { source: ims.ipv4 })).received).toBe(3);
    await device.deleteChild("phone-2");
    expect((await device.addChild("phone-2")).ok).toBe(true);
    expect((await gateway.sas()).map(({ children }) => children.length).sort()).toEqual([1, 2]);
  });

  test("a wrong key is refused", async () => {
    expect(await attach({ k: WRONG_KEY })).toMatchObject({
      ok: false,
      log: expect.stringContaining("match XMAC"),
    });
  });

  test("attaches over IPv6 in spite of loss, and tshark decrypts it", async () => {
    const loss = await peers.losePackets(network.core, 20);
    onTestFinished(() => loss.stop());
    const capture = await peers.Capture.start(network.core);
    const { device, ok, log } = await attach({ gateway: network.core.ipv6, esp: "aes128gcm16" });
    expect(ok, log).toBe(true);
    await ping(network.device, gateway.host.ipv4);
    await capture.stop();
    expect(await loss.dropped()).toBeGreaterThan(0);
    const packets = await capture.fields(["frame.protocols"], { keys: device.keys });
    expect(packets.map((packet) => packet["frame.protocols"]).join()).toMatch(/isakmp:eap.*esp:ip:icmp/);
  });

  // Both ends are strongSwan, which on a busy machine has missed a move.
  test("the gateway follows a device that moves", { retry: 1 }, async ({ task }) => {
    const address = `203.0.113.${99 + (task.result?.retryCount ?? 0)}`;
    await attach({}, network.devices[1]);
    await network.devices[1].moveTo(address);
    await until("the move", async () => (await gateway.sas()).some((sa) => sa.remoteHost === address));
    expect((await ping(network.devices[1], gateway.host.ipv4)).received).toBeGreaterThan(0);
  });
});

test("strongSwan resynchronizes with hostapd behind an EAP-only gateway, and is then fast", async () => {
  const own = await Network.create();
  onTestFinished(() => own.close());
  const { core, device: namespace } = own;
  const { port, secret } = await peers.startHostapd(core);
  await StrongswanGateway.start(core, { eapOnly: true, radius: { server: "127.0.0.1", port, secret } });
  const device = await StrongswanDevice.start(namespace, { checkSqn: true, privacy: true });
  const attach = () => device.attach({ gateway: core.ipv4 });
  expect(await attach()).toMatchObject({ ok: true, log: expect.stringContaining("SYNCHRONIZATION_FAILURE") });
  expect(await attach()).toMatchObject({
    ok: true,
    log: expect.stringContaining("using stored reauthentication"),
  });
});

describe("against hostapd", () => {
  let server: string;
  beforeAll(async () => {
    ({ server } = await peers.startHostapd(network.core));
  });

  test.each(["sim", "aka", "aka-prime"] as const)(
    "eapol_test passes with %s, but not on a wrong key",
    async (method) => {
      const result = await eapolTest(network.device, {
        server,
        method,
        reauthentications: 1,
        resultIndication: true,
      });
      expect(result).toMatchObject({ ok: true, full: 1, fast: 1, notifications: 2 });
      expect(new Set(result.identities).size).toBe(2);
      expect(await eapolTest(network.device, { server, method, k: WRONG_KEY })).toMatchObject({
        ok: false,
        rejected: true,
      });
    },
  );

  test("eapol_test resynchronizes", async () => {
    const result = await eapolTest(network.device, { server, method: "aka", sqn: 1 << 20 });
    expect(result).toMatchObject({ ok: true, resynchronizations: 1 });
  });

  test("radclient is answered under the right secret alone", async () => {
    const request = {
      server,
      type: "acct",
      attributes: { "Acct-Status-Type": "Start" },
      timeoutSeconds: 1,
    } as const;
    const capture = await peers.Capture.start(network.core);
    expect((await peers.radclient(network.device, request)).response).toBe("Accounting-Response");
    expect((await peers.radclient(network.device, { ...request, secret: "other" })).response).toBeUndefined();
    await capture.stop();
    expect(await capture.faults()).toEqual([]);
  });
});
