// Our simulated device against servers that we did not write.
import { prefixOf } from "@wlancore/ip";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { until } from "../support/wait.ts";
import * as peers from "./peers/index.ts";
import { Network, StrongswanGateway, SUBSCRIBER, WRONG_KEY } from "./peers/index.ts";
import type * as Ue from "./ue-remote.ts";

let network: Network;
let ue: peers.Remote<typeof Ue>;
let hostapd: peers.Hostapd;

beforeAll(async () => {
  network = await Network.create();
  ue = await peers.loadIn(network.device, new URL("ue-remote.ts", import.meta.url));
  const acceptAttributes = ["27:d:600", "11:s:guests", "25:x:00ff", "64:d:13", "65:d:6", "81:s:42"];
  hostapd = await peers.startHostapd(network.core, { acceptAttributes });
});
afterAll(() => network.close());
beforeEach(() => ue.insertCard(SUBSCRIBER));
afterEach(() => ue.reset());

describe("against strongSwan's gateway", () => {
  let gateway: StrongswanGateway;

  async function start(options?: peers.GatewayOptions) {
    gateway = await StrongswanGateway.start(network.core, options);
    onTestFinished(() => gateway.stop());
  }
  const attach = (options: Partial<Ue.Attach> = {}) =>
    ue.attach({ gateway: { host: network.core.ipv4 }, ca: gateway.pki.ca, apn: "internet", ...options });
  async function attached(options?: Partial<Ue.Attach>) {
    const result = await attach(options);
    expect(result.ok, `${JSON.stringify(result)}\n${gateway.log}`).toBe(true);
    return result;
  }
  async function expectPings(address = gateway.host.ipv4, size = 56) {
    expect(await ue.tunnel("ping", address, { size })).toMatchObject({ value: { sent: 3, received: 3 } });
  }
  const children = async () =>
    (await gateway.sas()).flatMap((sa) => sa.children).filter((it) => it.state === "INSTALLED");

  test.each([
    ["aes256gcm16-prfsha384-x25519", "aes128gcm16", "AES_GCM_16-128"],
    ["aes128-sha256-modp2048", "aes256-sha256", "AES_CBC-256/HMAC_SHA2_256_128"],
    ["aes128-aesxcbc-ecp256", "aes128-aesxcbc", "AES_CBC-128/AES_XCBC_96"],
    ["3des-sha1-modp1024", "3des-sha1", "3DES_CBC/HMAC_SHA1_96"],
  ])("pings with %s and %s, and detaches", async (ike, esp, suite) => {
    await start();
    const tunnel = await attached({ ike, esp });
    const [{ ipv4, ipv6, initiatorSpi }] = await gateway.sas();
    const hosts = expect.arrayContaining(Object.values(gateway.host));
    expect(tunnel).toMatchObject({ ipv4, ipv6, initiatorSpi, dns: hosts, pcscf: hosts, method: "aka" });
    for (const address of Object.values(gateway.host)) {
      await expectPings(address);
      await expectPings(address, 3000);
    }
    expect(await children()).toMatchObject([{ suite }]);
    expect(await ue.tunnel("detach")).toMatchObject({ cause: "detached" });
    await until("the delete", async () => (await gateway.sas()).length === 0);
  });

  test("each refusal has its cause, and leaves the gateway no tunnel", async () => {
    await start({ ike: "aes128-sha256-modp2048" });
    const stranger = await peers.makePki(network.device, []);
    expect(await attach({ ca: stranger.ca })).toMatchObject({ cause: "untrusted-certificate" });
    expect(await attach({ ike: "aes256-sha512-modp2048" })).toMatchObject({ cause: "no-ike-proposal" });
    expect(await attach({ esp: "aes192gcm8" })).toMatchObject({ cause: "no-esp-proposal" });
    expect(await attach({ apn: "other" })).toMatchObject({
      cause: "authentication-failed",
      notifies: [{ name: "AUTHENTICATION_FAILED" }],
    });
    await ue.insertCard({ ...SUBSCRIBER, k: WRONG_KEY });
    expect(await attach()).toMatchObject({ cause: "autn-rejected", initiatorSpi: expect.any(String) });
    // strongSwan ignores the device's farewell during IKE_AUTH, and keeps that SA half open.
    expect((await gateway.sas()).filter(({ state }) => state === "ESTABLISHED")).toEqual([]);
  });

  test("over IPv6, straight to the NAT-T port, with an ECDSA certificate", async () => {
    await start({ keyType: "ecdsa" });
    await attached({ gateway: { host: network.core.ipv6, port: 4500 } });
    await expectPings();
  });

  test("with EAP alone, and a card whose SQN is ahead", async () => {
    await start({ eapOnly: true });
    // strongSwan knows no IND and adds 1, so only the last IND makes it reach a new SEQ.
    await ue.insertCard(SUBSCRIBER, 2 ** 47 + 31);
    expect(await attached({ ca: undefined })).toMatchObject({ resynchronized: true });
    await expectPings();
  });

  test("a Wi-Fi authentication makes the tunnel's a fast one", async () => {
    await start({ radius: { server: "127.0.0.1", port: hostapd.port, secret: hostapd.secret } });
    await ue.authenticate({ server: { host: hostapd.server }, secret: hostapd.secret });
    expect(await attached()).toMatchObject({ fast: true });
    await expectPings();
  });

  const spis = async (): Promise<number[]> => (await ue.tunnel("childSas")).map((child: any) => child.spiOut);
  const agreed = async () =>
    (await children())
      .map(({ spiIn }) => parseInt(spiIn, 16))
      .sort()
      .join() === (await spis()).sort().join();

  test("adds, rekeys and deletes SAs", async () => {
    await start();
    await attached();
    for (const [step, count] of [
      ["addChildSa", 2],
      ["rekeyChildSa", 2],
      ["rekeyIkeSa", 2],
      ["deleteChildSa", 1],
    ] as const) {
      expect(await ue.tunnel(step), step).toMatchObject({ ok: true });
      expect(await spis()).toHaveLength(count);
      await until("both ends to hold the same child SAs", agreed);
      await expectPings();
    }
    expect(await ue.tunnel("deleteChildSa", 1)).toMatchObject({ cause: "unknown-child-sa" });
  });

  test("moves to another port, and to another address", async () => {
    await start();
    await attached();
    onTestFinished(() => network.device.moveTo(network.device.ipv4));
    for (const address of [network.device.ipv4, "192.0.2.99"]) {
      const [before] = await spis();
      if (address !== network.device.ipv4) await network.device.moveTo(address);
      const { value: local } = await ue.tunnel("move");
      expect(await gateway.sas()).toMatchObject([{ remoteHost: address, remotePort: local.port }]);
      // strongSwan's userspace ESP follows a move only by rekeying.
      await until("the rekey", async () => !(await spis()).includes(before) && agreed());
      await expectPings();
    }
  });

  test("follows the gateway's rekeys and its delete", async () => {
    await start();
    await attached();
    await gateway.rekeyChild("internet");
    await expectPings();
    await gateway.rekeyIke("internet");
    await expectPings();
    await gateway.detach("internet");
    expect(await ue.tunnel("closed")).toMatchObject({ cause: "deleted-by-peer" });
    for (const step of ["rekeyIkeSa", "move"] as const) {
      expect(await ue.tunnel(step)).toMatchObject({ cause: "tunnel-closed" });
    }
  });

  test("notices a gateway that has died", async () => {
    await start();
    await attached({ settings: { livenessMs: 500, retransmitMs: [500, 500, 500] } });
    await gateway.stop("SIGKILL");
    expect(await ue.tunnel("closed")).toMatchObject({ cause: "peer-unreachable" });
  });

  test("attaches through loss, answers ping, and asks over UDP", async () => {
    await start();
    const loss = await peers.losePackets(network.device, 34);
    onTestFinished(() => loss.stop());
    const { ipv4 } = (await attached()) as { ipv4: string };
    expect(await peers.ping(network.core, ipv4)).toMatchObject({ received: 3 });

    const echo = `const s = dgram.createSocket("udp4").bind(7, "${gateway.host.ipv4}", () => console.log("ready"));
      s.on("message", (data, from) => s.send(data, from.port, from.address));`;
    await network.core.spawn(process.execPath, ["-e", echo]).waitForLog(/ready/);
    const [to, value] = [{ address: gateway.host.ipv4, port: 7 }, Buffer.alloc(3000, "INVITE")];
    expect(await ue.tunnel("request", to, value)).toEqual({ ok: true, value });
    expect(await ue.tunnel("request", { ...to, port: 9 }, value, 100)).toMatchObject({ cause: "no-reply" });
    const big = await ue.tunnel("ping", to.address, { size: 3000, dontFragment: true });
    expect(big).toMatchObject({ cause: "packet-too-big" });
  });

  test("tunnels share one socket", async () => {
    await start();
    for (let i = 0; i < 10; i++) {
      await ue.insertCard({ ...SUBSCRIBER, imsi: `00101000000010${i}` });
      await attached({ shared: true });
    }
    expect(new Set((await gateway.sas()).map((sa) => sa.remotePort)).size).toBe(1);
    expect(await ue.pingFromAll(gateway.host.ipv4)).toMatchObject(Array(10).fill({ value: { received: 3 } }));
  });

  test.each(["aes128gcm16", "aes128-sha256"])(
    "carries all the host's traffic through a TUN device with %s",
    async (esp) => {
      await start();
      await attached({ esp });
      await expectPings();
      expect(await ue.tunnel("openTun", "ue0", ["0.0.0.0/0", "::/0"].map(prefixOf))).toMatchObject({
        ok: true,
      });
      expect(await peers.ping(network.device, gateway.host.ipv6)).toMatchObject({ received: 3 });
      expect((await peers.iperf3(network.device, network.core, gateway.host.ipv4)).bytes).toBeGreaterThan(
        1e5,
      );
      expect(await network.device.must("ip", ["route", "get", network.core.ipv4])).not.toContain("ue0");
      await ue.tunnel("detach");
      expect(await network.device.must("ip", ["link"])).not.toContain("ue0");
    },
  );
});

describe("against hostapd", () => {
  const authenticate = (options: Partial<Parameters<typeof ue.authenticate>[0]> = {}) =>
    ue.authenticate({ server: { host: hostapd.server }, secret: hostapd.secret, ...options });

  describe.each(["sim", "aka", "aka-prime"] as const)("with %s", (method) => {
    test.each([true, false])(
      "full, fast, then full under a pseudonym; result indication %s",
      async (resultIndication) => {
        const accepted = { ok: true, method, resultIndicated: resultIndication };
        const identity = peers.rootNai(method, SUBSCRIBER.imsi, "wlan");
        const hidden = expect.not.stringContaining(SUBSCRIBER.imsi);
        const options = { method, resultIndication };
        expect(await authenticate(options)).toMatchObject({ ...accepted, fast: false, identity });
        expect(await authenticate(options)).toMatchObject({ ...accepted, fast: true, identity: hidden });
        expect(await authenticate({ ...options, fast: false })).toMatchObject({
          ...accepted,
          fast: false,
          identity: hidden,
        });
      },
    );

    test("a wrong key is refused", async () => {
      await ue.insertCard({ ...SUBSCRIBER, k: WRONG_KEY });
      expect(await authenticate({ method })).toMatchObject({
        cause: method === "sim" ? "wrong-mac" : "autn-rejected",
      });
    });
  });

  test("a card whose SQN is ahead resynchronizes", async () => {
    await ue.insertCard(SUBSCRIBER, 2 ** 30);
    expect(await authenticate()).toMatchObject({ ok: true, resynchronized: true });
  });

  test("an unknown IMSI and a wrong secret are refused", async () => {
    await ue.insertCard({ ...SUBSCRIBER, imsi: "001019999999999" });
    expect(await authenticate()).toMatchObject({ cause: "eap-failure", notification: 16384 });
    expect(await authenticate({ secret: "other", timeoutMs: 300 })).toMatchObject({
      cause: "radius-timeout",
    });
  });

  test("the access point reads its grant, accounts, and obeys radclient; tshark finds no fault", async () => {
    const capture = await peers.Capture.start(network.core);
    expect(await authenticate()).toMatchObject({
      authorization: {
        sessionTimeoutSeconds: 600,
        filterIds: ["guests"],
        classes: [Buffer.of(0, 0xff)],
        vlan: 42,
      },
    });
    expect(await ue.account()).toMatchObject(Array(3).fill({ ok: true }));

    await authenticate();
    await ue.listen(network.device.ipv4);
    const attributes = { "Calling-Station-Id": "02-00-00-00-00-01", "Message-Authenticator": Buffer.of(0) };
    const order = (type: "coa" | "disconnect") =>
      peers.radclient(network.core, { server: network.device.ipv4, type, attributes });
    expect((await order("coa")).response).toBe("CoA-ACK");
    expect((await order("disconnect")).response).toBe("Disconnect-ACK");
    expect(await order("disconnect")).toMatchObject({
      response: "Disconnect-NAK",
      attributes: { "Error-Cause": "Session-Context-Not-Found" },
    });
    await capture.stop();
    expect(await capture.fields(["radius.code"], { filter: "radius.code == 4" })).toHaveLength(3);
    expect(await capture.faults()).toEqual([]);
  });
});
