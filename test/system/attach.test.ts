import { addressOf } from "@wlancore/ip";
import { parseEspProposals, parseIkeProposals } from "@wlancore/transforms";
import { Device } from "@wlancore/ue";
import { decode, encode } from "dns-packet";
import { afterEach, expect, test } from "vitest";
import { newCard } from "#test/lab.ts";
import { deviceOf, hostAndPort, must, useLab } from "#test/local-lab.ts";
import { exchange, udpSocket } from "#test/udp.ts";
import { until } from "#test/wait.ts";

const apns = [
  { name: "internet" },
  { name: "ims", deviceToDevice: true, homeAgent: { ipv6: "2001:db8::7", ipv4: "192.0.2.7" } },
  { name: "tiny", ipv4Pool: "10.99.0.0/30", ipv6Pool: null },
  { name: "far", gateway: "127.0.0.2" },
];
const lab = useLab({
  config: {
    apns,
    aaa: { eap: { mobilityModes: ["nbm", "dsmipv6"] } },
    epdg: {
      listen: ["127.0.0.1", "127.0.0.2"],
      addresses: ["127.0.0.1", "127.0.0.2"],
      requestDeviceIdentity: true,
      backoffSeconds: 60,
    },
    console: { dns: { allow: ["127.0.0.1"] } },
  },
});
const notifies = (result: any) => result.notifies.map(({ name }: any) => name);
afterEach(async () => {
  for (const { imsi } of (await lab.api("GET", "/sessions")).items)
    await lab.api("POST", "/sessions/abort", { imsi });
  await lab.empty();
});

test("a tunnel carries both families, and its release frees everything and reports the bytes", async () => {
  const card = await lab.subscriber({ chargingCharacteristics: "0400" });
  const tunnel = await lab.attach(card, { deviceIdentity: { type: "imei", digits: "490154203237518" } });
  expect(tunnel).toMatchObject({
    ipv4: expect.stringMatching(/^198\.18\./),
    dns: ["198.18.0.1", "fd77:6c63:1::1"],
  });
  for (const address of tunnel.dns)
    expect(must(await tunnel.ping(address, { count: 1, size: 100 })).received).toBe(1);
  expect(await lab.sessions(card)).toMatchObject([
    { apn: "internet", ipv4: tunnel.ipv4, childSas: 1, imei: "490154203237518" },
  ]);
  expect(await lab.counts()).toMatchObject({
    registrations: 1,
    grants: 1,
    tunnels: 1,
    addresses: 2,
    filters: 1,
  });

  await tunnel.detach();
  await lab.empty();
  const bytes = 128 + 148;
  expect((await lab.api("GET", `/accounting?imsi=${card.imsi}`)).items).toMatchObject([
    {
      status: "tunnel-stop",
      uplinkBytes: bytes,
      downlinkBytes: bytes,
      terminateCause: "deleted-by-peer",
      chargingCharacteristics: "0400",
    },
  ]);
});

test.each([
  ["autn-rejected", {}, { k: "00".repeat(16) }, []],
  ["user-unknown", {}, { imsi: "001019999999990" }, ["USER_UNKNOWN"]],
  ["apn-not-subscribed", { apns: [{ name: "internet" }] }, {}, ["NO_APN_SUBSCRIPTION"]],
  ["subscriber-barred", { barred: true }, {}, ["NON_3GPP_ACCESS_TO_EPC_NOT_ALLOWED"]],
  ["ip-access-barred", { ipAccessBarred: true }, {}, ["NON_3GPP_ACCESS_TO_EPC_NOT_ALLOWED"]],
  [
    "subscription-expired",
    { validUntil: "2001-01-01T00:00:00Z" },
    {},
    ["NON_3GPP_ACCESS_TO_EPC_NOT_ALLOWED"],
  ],
])(
  "%s is one cause in the trace, the metric and the log, and leaves nothing",
  async (cause, fields, wrong, expected) => {
    const card = { ...(await lab.subscriber(fields)), ...wrong };
    const result = await lab.tryAttach(card, { apn: "ims" });
    expect(notifies(result)).toEqual([...expected, "AUTHENTICATION_FAILED"]);
    if (expected.length > 0) expect(result).toMatchObject({ backoffMs: 60_000 });
    expect(await lab.flow(card.imsi, { name: "attach" })).toMatchObject({
      outcome: "failed",
      cause,
      remedy: expect.any(String),
    });
    expect(await lab.metrics("epdg")).toContain(
      `wlancore_flows_total{flow="attach",outcome="failed",cause="${cause}"} 1`,
    );
    await lab.supervisor.waitForLog(new RegExp(`imsi=${card.imsi} .*cause=${cause}`));
    await lab.empty();
  },
);

test("a SIM whose SQN is ahead resynchronizes, and later ones need not", async () => {
  const card = await lab.subscriber();
  const device = deviceOf(card, { sqn: 2 ** 40 });
  expect((await lab.attach(device)).resynchronized).toBe(true);
  expect((await lab.show(card)).sqn).toBe(2 ** 40 + 32);
  expect((await lab.attach(device, { fast: false })).resynchronized).toBe(false);
});

test("EAP-SIM, EAP-AKA' and TUAK work in a tunnel, and a later attach hides the IMSI and is fast", async () => {
  const sim = deviceOf(await lab.subscriber({ sim: true }), { methods: ["sim"] });
  const tuak = { imsi: newCard().imsi, k: "ab".repeat(32), opc: "cd".repeat(32) };
  await lab.api("POST", "/subscribers", { ...tuak, algorithm: "tuak", tuak: { resBits: 128 } });
  const credentials = {
    algorithm: "tuak",
    k: Buffer.from(tuak.k, "hex"),
    topc: Buffer.from(tuak.opc, "hex"),
    resBits: 128,
  } as const;
  for (const [device, method] of [
    [sim, "sim"],
    [new Device({ imsi: tuak.imsi, credentials, methods: ["aka-prime"] }), "aka-prime"],
  ] as const) {
    expect(await lab.attach(device)).toMatchObject({ method, fast: false });
    const [fast, pseudonymous] = [
      await lab.attach(device),
      await lab.attach(device, { fast: false, apn: "ims" }),
    ];
    expect([fast.fast, pseudonymous.fast]).toEqual([true, false]);
    expect(fast.identity + pseudonymous.identity).not.toContain(device.imsi);
    expect(await lab.sessions(device)).toHaveLength(2);
  }
});

test("a static address is the subscriber's alone, and a requested one is kept on a handover", async () => {
  const owner = await lab.subscriber({
    apns: [{ name: "internet", ipv4: "198.18.7.7", ipv6: "fd77:6c63:1:77::/64" }],
  });
  expect(await lab.attach(owner)).toMatchObject({ ipv4: "198.18.7.7", ipv6: "fd77:6c63:1:77::1" });
  const requesting = async (...addresses: string[]) =>
    lab.attach(await lab.subscriber(), { requestedAddresses: addresses.map(addressOf) });
  expect((await requesting("198.18.7.7")).ipv4).not.toBe("198.18.7.7");
  const handover = await requesting("198.18.9.9", "fd77:6c63:1:99::abcd");
  expect(handover).toMatchObject({ ipv4: "198.18.9.9", ipv6: "fd77:6c63:1:99::abcd" });
  expect((await handover.ping("fd77:6c63:1::1", { count: 1 })).ok).toBe(true);
});

test("an exhausted pool, or a family that the APN lacks, is a clean refusal", async () => {
  const [first, second] = [await lab.subscriber(), await lab.subscriber()];
  const tunnel = await lab.attach(first, { apn: "tiny" });
  expect(notifies(await lab.tryAttach(second, { apn: "tiny" }))).toEqual(["INTERNAL_ADDRESS_FAILURE"]);
  await lab.flow(second.imsi, { cause: "address-pool-exhausted" });
  await lab.tryAttach(second, { apn: "tiny", families: [6] });
  await lab.flow(second.imsi, { cause: "address-family-unavailable" });
  await tunnel.detach();
  await lab.empty();
  expect((await lab.attach(second, { apn: "tiny" })).ipv4).toBe("10.99.0.2");
});

test("devices reach each other only where the APN allows it", async () => {
  const cards = [await lab.subscriber(), await lab.subscriber()];
  for (const [apn, reaches] of [
    ["ims", true],
    ["internet", false],
  ] as const) {
    const [one, other] = await Promise.all(cards.map((card) => lab.attach(card, { apn })));
    expect((await one.ping(other.ipv4!, { count: 1, timeoutMs: reaches ? 10_000 : 300 })).ok).toBe(reaches);
  }
  expect(await lab.metrics("epdg")).toContain('wlancore_packets_dropped_total{cause="device-to-device"} 1');
});

test("with DSMIPv6 the device gets one local address and its home agent's", async () => {
  const tunnel = await lab.attach(await lab.subscriber(), {
    apn: "ims",
    mobilityModes: ["dsmipv6"],
    homeAgent: true,
  });
  expect(tunnel).toMatchObject({
    mobilityMode: "dsmipv6",
    ipv6: undefined,
    homeAgent: ["2001:db8::7", "192.0.2.7"],
  });
});

test("a device is redirected to the APN's gateway, or refused if it can't be", async () => {
  const card = await lab.subscriber();
  const device = deviceOf(card);
  // So that it comes with an identity that works only once.
  await lab.attach(device);
  expect((await lab.attach(device, { apn: "far" })).path.remote.address).toBe("127.0.0.2");
  expect((await lab.tryAttach(card, { apn: "far", settings: { offerRedirect: false } })).ok).toBe(false);
  await lab.flow(card.imsi, { cause: "redirect-not-supported" });
});

test("rekeys and a move are flows, and the move takes the filter rule along", async () => {
  const card = await lab.subscriber();
  const tunnel = await lab.attach(card, {
    ikeProposals: must(parseIkeProposals("chacha20poly1305-prfsha512-ecp521")),
    espProposals: must(parseEspProposals("aes256gcm16-ecp384-esn")),
  });
  must(await tunnel.rekeyChildSa());
  must(await tunnel.rekeyIkeSa());
  must(await tunnel.move("127.0.0.9"));
  for (const name of ["child-rekey", "ike-rekey", "move"]) await lab.flow(card.imsi, { name, outcome: "ok" });
  must(await tunnel.ping("198.18.0.1"));
  await until(
    "the rule to move",
    async () => (await lab.api("GET", `/filters?imsi=${card.imsi}`)).items[0].deviceAddress === "127.0.0.9",
  );
});

test("DNS names every gateway in turn, knows no other APN, and answers only whom it may", async () => {
  const ask = async (name: string, from?: string) => {
    const query = encode({ type: "query", id: 7, questions: [{ type: "A", name }] });
    const { rcode, answers }: any = decode(
      await exchange(await udpSocket(from), hostAndPort(lab.status.endpoints.dns), query),
    );
    return rcode === "NOERROR" ? answers.map(({ data }: any) => data) : rcode;
  };
  const epdg = "epdg.epc.mnc001.mcc001.pub.3gppnetwork.org";
  const [first, second] = [await ask(epdg), await ask(epdg)];
  expect([first.toSorted(), second]).toEqual([["127.0.0.1", "127.0.0.2"], first.toReversed()]);
  expect(await ask("far.w-apn.mnc001.mcc001.pub.3gppnetwork.org")).toEqual(["127.0.0.2"]);
  expect(await ask("other.w-apn.mnc001.mcc001.pub.3gppnetwork.org")).toBe("NXDOMAIN");
  expect(await ask(epdg, "127.0.0.5")).toBe("REFUSED");
});
