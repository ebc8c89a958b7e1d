// What real phones do, against a whole lab. Notes about one message's form are tests in libs/ike, libs/eap and libs/ip.
import { fromHex } from "@wlancore/bytes";
import { EAP_TYPE, type Supplicant } from "@wlancore/eap";
import { parseEspProposals, parseIkeProposals, formatSuite } from "@wlancore/transforms";
import { Device, Engine, type AttachOptions } from "@wlancore/ue";
import { describe, expect, onTestFinished, test } from "vitest";
import { must, useLab } from "#test/local-lab.ts";
import { until } from "#test/wait.ts";

const suites = (ike: string, esp: string) => ({
  ikeProposals: must(parseIkeProposals(ike)),
  espProposals: must(parseEspProposals(esp)),
});
const CBC = "aes128-aes192-aes256-aesxcbc-sha1-sha256-sha384-sha512";
const ANDROID: Partial<AttachOptions> = {
  ...suites(`${CBC}-modp1024-modp1536-modp2048`, CBC),
  cas: [],
  apn: "ims",
  mtu: 1280,
};
const GROUP_1 = suites("aes128-sha1-modp768", "aes128-sha1");

describe("with the shipped config", () => {
  const lab = useLab();
  const failures = async () => (await lab.metrics("epdg")).match(/^wlancore_flows_total.*failed.*/gm);

  test("Android's offer gets group 14 and no certificate, and the retry is no failure", async () => {
    const payloads: string[] = [];
    const tunnel = await lab.attach(await lab.subscriber(), {
      ...ANDROID,
      onMessage: (note) => payloads.push(...note.payloads),
    });
    expect(tunnel.ikeSuite.group).toBe("modp2048");
    expect(payloads).not.toContain("CERT");
    must(await tunnel.ping(tunnel.pcscf[0]));
    expect(await lab.metrics("epdg")).toMatch(/wlancore_ike_retries_total\{reason=.*\} [1-9]/);
    expect(await failures()).toBeNull();
  });

  test.each([
    ["an iPhone with group 2", "aes256-sha1-modp1024", "aes256-sha1", "aes256-sha1-prfsha1-modp1024"],
    ["an iPhone with 3DES", "3des-sha1-modp1536", "3des-sha1", "3des-sha1-prfsha1-modp1536"],
    [
      "the SWu emulator",
      "aes128-sha1-modp2048-modp1024",
      "aes128gcm8,aes128-sha1",
      "aes128-sha1-prfsha1-modp2048",
    ],
  ])("%s attaches", async (_, ike, esp, chosen) => {
    const tunnel = await lab.attach(await lab.subscriber(), suites(ike, esp));
    expect(formatSuite(tunnel.ikeSuite)).toBe(chosen);
    must(await tunnel.ping("198.18.0.1"));
  });

  test("group 1 alone is refused, with both lists in the trace, which is found by address", async () => {
    expect(
      await lab.tryAttach(await lab.subscriber(), { ...GROUP_1, localAddress: "127.0.0.8" }),
    ).toMatchObject({ notifies: [{ name: "NO_PROPOSAL_CHOSEN" }] });
    expect(await lab.json("trace", "--address", "127.0.0.8")).toMatchObject([
      { cause: "no-ike-proposal", detail: expect.stringMatching(/modp768.*modp2048/) },
    ]);
  });

  test("a first message on the NAT-T port is answered from there", async () => {
    const { host, nattPort } = lab.gateway().gateway;
    must(
      await (await lab.attach(await lab.subscriber(), { gateway: { host, nattPort } })).ping("198.18.0.1"),
    );
  });

  test.each([
    ["IMS", "ims"],
    ["ims.mnc001.mcc001.gprs", "ims"],
    ["ims.apn.epc.mnc001.mcc001.3gppnetwork.org", "ims"],
    ["epdg.epc.mnc001.mcc001.pub.3gppnetwork.org", "internet"],
    [undefined, "internet"],
  ])("IDr %s names the APN %s", async (idr, apn) => {
    const card = await lab.subscriber();
    await lab.attach(card, { apn: idr });
    expect(await lab.sessions(card)).toMatchObject([{ apn }]);
  });

  test("an IDi without an IMSI is followed up with AKA-Identity", async () => {
    const card = await lab.subscriber();
    await lab.attach(card, { outerIdentity: "iphone@carrier.example" });
    await lab.flow(card.imsi, { name: "attach" }, ({ spans }) =>
      spans.some((span: any) => span.attributes.answer === "EAP-Request/AKA-Identity"),
    );
  });

  test("an EAP response of another type ends in EAP-Failure (RFC 7296 2.16)", async () => {
    class Confused extends Device {
      protected override supplicant(...args: Parameters<Device["supplicant"]>): Supplicant {
        const honest = super.supplicant(...args);
        return {
          async handle(packet) {
            const output = await honest.handle(packet);
            if (output.kind === "send" && output.packet[4] === EAP_TYPE.aka) output.packet[4] = EAP_TYPE.md5;
            return output;
          },
        };
      }
    }
    const { imsi, ...card } = await lab.subscriber();
    const [k, opc] = [fromHex(card.k), fromHex(card.opc)];
    const payloads: (readonly string[])[] = [];
    const device = new Confused({ imsi, credentials: { algorithm: "milenage", k, opc } });
    await lab.tryAttach(device, { onMessage: (note) => void payloads.push(note.payloads) });
    expect(payloads.at(-1)).toEqual(["N(AUTHENTICATION_FAILED)", "EAP"]);
    await lab.flow(imsi, { name: "attach", cause: "unexpected-eap" });
  });

  test.each([
    [20, 21],
    [16389, 16390],
    [16384, 16386],
  ])("P-CSCF is given under the attributes %d and %d", async (ipv4, ipv6) => {
    expect(
      (await lab.attach(await lab.subscriber(), { apn: "ims", pcscf: { ipv4, ipv6 } })).pcscf,
    ).toHaveLength(2);
  });

  test("a second APN gets its own IKE SA, and INITIAL_CONTACT clears only its own APN's, once authenticated", async () => {
    const card = await lab.subscriber({ apns: [{ name: "*", maxIkeSas: 5 }] });
    const contact = { apn: "ims", settings: { initialContact: true } };
    const [internet, stale] = [await lab.attach(card), await lab.attach(card, contact)];
    await lab.tryAttach({ ...card, k: "00".repeat(16) }, contact);
    expect(await lab.sessions(card)).toHaveLength(2);
    await lab.attach(card, contact);
    await stale.closed;
    await lab.flow(card.imsi, { name: "eviction", cause: "initial-contact" });
    must(await internet.ping("198.18.0.1"));
  });

  test("a 3 KB message over UDP crosses the tunnel in both families", async () => {
    const tunnel = await lab.attach(await lab.subscriber(), ANDROID);
    const invite = Buffer.alloc(3072, "INVITE ");
    for (const address of tunnel.pcscf)
      expect(must(await tunnel.request({ address, port: 7 }, invite))).toEqual(invite);
  });

  test("a silent HSS gets the device NETWORK_FAILURE, and holds up no tunnel", async () => {
    const [card, other] = [await lab.subscriber(), await lab.attach(await lab.subscriber())];
    const pid = await lab.pid("hss-adapter");
    process.kill(pid, "SIGSTOP");
    onTestFinished(() => void process.kill(pid, "SIGCONT"));
    const attempt = lab.tryAttach(card, { ...ANDROID, timeoutMs: 15_500 });
    must(await other.rekeyChildSa());
    expect(await attempt).toMatchObject({ cause: "network-failure" });
    await lab.flow(card.imsi, { cause: "hss-unavailable" });
  });
});

describe("with the settings that some phones need", () => {
  const ike = "aes128-sha1-modp2048-modp768";
  const lab = useLab({
    config: { epdg: { ike, eapOnly: "unless-certreq", initialContact: "ignore", cookieThreshold: 2 } },
  });

  test("group 1 works once it is named, and a stronger group still wins", async () => {
    expect((await lab.attach(await lab.subscriber(), GROUP_1)).ikeSuite.group).toBe("modp768");
    expect(
      (await lab.attach(await lab.subscriber(), suites("aes128-sha1-modp768-modp2048", "aes128-sha1")))
        .ikeSuite.group,
    ).toBe("modp2048");
  });

  test("a phone that omits EAP_ONLY_AUTHENTICATION and CERTREQ gets no certificate", async () => {
    const payloads: string[] = [];
    await lab.tryAttach(await lab.subscriber(), {
      ...GROUP_1,
      cas: [],
      settings: { offerEapOnly: false },
      onMessage: (note) => payloads.push(...note.payloads),
    });
    expect([payloads.includes("EAP"), payloads.includes("CERT")]).toEqual([true, false]);
  });

  test("devices that share a SIM keep their tunnels in spite of INITIAL_CONTACT", async () => {
    const card = await lab.subscriber({ apns: [{ name: "*", maxIkeSas: 2 }] });
    for (let i = 0; i < 2; i++) await lab.attach(card, { ...GROUP_1, settings: { initialContact: true } });
    expect(await lab.sessions(card)).toHaveLength(2);
  });

  test("many devices share one address and port, and a rush meets cookies, not refusals", async () => {
    const engine = new Engine();
    onTestFinished(() => engine.close());
    const cards = await Promise.all(Array.from({ length: 30 }, () => lab.subscriber()));
    const tunnels = await Promise.all(cards.map((card) => lab.attach(card, { ...GROUP_1, engine })));
    expect(new Set(tunnels.map(({ path }) => path.local.port)).size).toBe(1);
    for (const tunnel of tunnels) must(await tunnel.ping("198.18.0.1", { count: 1 }));
    await until("the count", async () =>
      /wlancore_ike_retries_total\{reason="cookie"\}/.test(await lab.metrics("epdg")),
    );
  });
});
