import { randomBytes } from "node:crypto";
import { EAP_TYPE, encodeEap, type EapPacket } from "@wlancore/eap";
import {
  Attr,
  attribute,
  Code,
  decodePacket,
  eapAttributes,
  ErrorCause,
  find,
  findEap,
} from "@wlancore/radius";
import { optional, signRequest, type Packet } from "@wlancore/radius";
import { describe, expect, test } from "vitest";
import { deviceOf, must, useLab } from "#test/local-lab.ts";
import { exchange, relay, udpSocket } from "#test/udp.ts";

const clients = [
  { address: "127.0.0.0/8", secret: "lab" },
  { address: "127.0.0.7", secret: "lab", trusted: true, accessNetwork: "ETHERNET" },
];
const lab = useLab({
  config: {
    aaa: { replicas: 2, eap: { fastReauth: { limit: 2 } }, identityKeys: { keep: 2 }, radius: { clients } },
  },
});
const codeOf = (datagram: Buffer) => must(decodePacket(datagram)).code;

test("the Access-Accept carries the subscription's terms, and a chargeable identity on request", async () => {
  const card = await lab.subscriber({ sessionTimeoutSeconds: 600, filterId: "staff", vlan: 42 });
  const attributes = [attribute(Attr.ChargeableUserIdentity, Buffer.of(0))];
  const { authorization, resultIndicated } = must(
    await deviceOf(card).authenticate({ ...lab.radius(), attributes }),
  );
  expect(authorization).toMatchObject({
    userName: expect.stringContaining(card.imsi),
    sessionTimeoutSeconds: 600,
    reauthenticate: true,
    filterIds: ["staff"],
    vlan: 42,
  });
  expect(
    Buffer.concat([authorization.chargeableUserIdentity!, ...authorization.classes]).includes(card.imsi),
  ).toBe(false);
  expect([resultIndicated, (await lab.show(card)).registration]).toEqual([
    true,
    expect.objectContaining({ radioNetwork: "wlancore" }),
  ]);
});

test("a client's trust and access network reach the device, which refuses another network's name", async () => {
  const device = deviceOf(await lab.subscriber(), { methods: ["aka-prime"] });
  const options = { ...lab.radius(), localAddress: "127.0.0.7", fast: false };
  expect(must(await device.authenticate({ ...options, networkName: "ETHERNET" })).trust).toBe("trusted");
  expect(await device.authenticate({ ...options, networkName: "WLAN" })).toMatchObject({
    cause: "wrong-network-name",
  });
});

test("fast re-authentication works on any replica up to its limit, and then a tunnel's is fast too", async () => {
  const card = await lab.subscriber();
  const device = deviceOf(card);
  const fast: boolean[] = [];
  for (let i = 0; i < 4; i++) fast.push(must(await device.authenticate(lab.radius(i % 2))).fast);
  expect(fast).toEqual([false, true, true, false]);
  expect((await lab.attach(device)).fast).toBe(true);
  expect((await lab.show(card)).sqn).toBe(2 * 32);
});

test("a re-authentication identity works once", async () => {
  const card = await lab.subscriber();
  const device = deviceOf(card);
  must(await device.authenticate(lab.radius()));
  const thief = deviceOf(card, { memory: { ...device.memory, fast: { ...device.memory.fast! } } });
  must(await device.authenticate(lab.radius()));
  expect((await thief.authenticate(lab.radius(1))).ok).toBe(false);
  await lab.flow(card.imsi, { cause: "reauth-identity-reused" });
  expect(await lab.sessions(card)).toHaveLength(1);
});

test("a pseudonym outlives one rotation of the keys, and after its key is gone the IMSI is asked for", async () => {
  const card = await lab.subscriber();
  const device = deviceOf(card);
  const showsImsi = async () => {
    const tap = await relay(() => lab.radius().server);
    must(await device.authenticate({ ...lab.radius(), server: tap, fast: false }));
    return Buffer.concat(tap.requests).includes(card.imsi);
  };
  expect([await showsImsi(), await showsImsi()]).toEqual([true, false]);
  await lab.json("identity-keys", "rotate");
  expect(await showsImsi()).toBe(false);
  for (let i = 0; i < 4; i++) await lab.api("POST", "/identity-keys/rotate");
  expect(await lab.json("identity-keys", "list")).toMatchObject([
    { indicator: 5, active: true },
    { indicator: 4, active: false },
  ]);
  expect(await showsImsi()).toBe(true);
});

test("a request that lands on the other replica is forwarded to its owner", async () => {
  const balancer = await relay((index) => lab.radius(index % 2).server);
  must(await deviceOf(await lab.subscriber()).authenticate({ ...lab.radius(), server: balancer }));
  expect(await lab.metrics("aaa-1")).toContain('method="Wa Forward"');
});

test("a repeated request gets the stored answer and burns no vector, and a replay from elsewhere is refused", async () => {
  const card = await lab.subscriber();
  const { server } = lab.radius();
  const tap = await relay(() => server);
  must(await deviceOf(card).authenticate({ ...lab.radius(), server: tap }));
  const answers = [...tap.answers];
  for (const request of [...tap.requests])
    expect(answers).toContainEqual(await exchange(tap.socket, server, request));
  expect((await lab.show(card)).sqn).toBe(32);

  expect(codeOf(await exchange(await udpSocket(), server, tap.requests.at(-1)!))).toBe(Code.AccessReject);
  await lab.flow(card.imsi, { cause: "eap-replayed" });
});

test("a response of another type is ignored (RFC 3579 2.2), and an EAP-Request ends the conversation (2.6.2)", async () => {
  const { imsi } = await lab.subscriber();
  const { server, secret } = lab.radius();
  const socket = await udpSocket();
  const send = async (eap: EapPacket, state?: Buffer): Promise<Packet> => {
    const attributes = [...eapAttributes(encodeEap(eap)), ...optional(Attr.State, state)];
    const { datagram } = must(signRequest({ code: Code.AccessRequest, attributes }, 0, secret, randomBytes));
    return must(decodePacket(await exchange(socket, server, datagram)));
  };
  const data = Buffer.from(`0${imsi}@wlan.mnc001.mcc001.3gppnetwork.org`);
  const first = await send({ code: "response", identifier: 0, type: EAP_TYPE.identity, data });
  const [stray, state] = [{ identifier: 1, type: EAP_TYPE.md5, data }, find(first, Attr.State)];

  const ignored = await send({ ...stray, code: "response" }, state);
  expect([findEap(ignored), find(ignored, Attr.ErrorCause)]).toEqual([
    findEap(first),
    ErrorCause.InvalidEapPacket,
  ]);
  expect((await send({ ...stray, code: "request" }, state)).code).toBe(Code.AccessReject);
  await lab.flow(imsi, { name: "wifi-authentication", cause: "unexpected-eap" });
});

test("200 authentications of one subscriber at once never share an SQN", async () => {
  const card = await lab.subscriber();
  const devices = Array.from({ length: 200 }, () => deviceOf(card));
  const results = await Promise.all(
    devices.map((device, i) => device.authenticate({ ...lab.radius(i % 2), timeoutMs: 30_000 })),
  );
  expect(results.filter(({ ok }) => !ok)).toEqual([]);
  expect(new Set(devices.map(({ card }) => card.sqn)).size).toBe(200);
});

describe("authorization", () => {
  const hourAway = new Date(Date.now() + 12 * 3_600_000).toISOString().slice(11, 13);
  const visited = { mcc: "262", mnc: "01" };

  test.each([
    ["subscriber-barred", { barred: true }, {}],
    ["wlan-access-barred", { wlanAccessBarred: true }, {}],
    ["ssid-not-allowed", { ssids: ["office"] }, {}],
    ["outside-access-hours", { accessHours: [`${hourAway}:00-${hourAway}:30`] }, {}],
    ["visited-network-barred", { visitedNetworks: ["20801"] }, { visited }],
    ["visited-network-barred", { roamingBarred: true }, { visited }],
    ["method-not-allowed", {}, { method: "sim" }],
    ["method-not-allowed", { sim: true }, { method: "aka" }],
  ] as const)("%s with %j", async (cause, fields, options) => {
    const card = await lab.subscriber(fields);
    expect((await deviceOf(card).authenticate({ ...lab.radius(), ...options })).ok).toBe(false);
    await lab.flow(card.imsi, { name: "wifi-authentication", cause });
    expect([await lab.sessions(card), (await lab.show(card)).registration]).toEqual([[], null]);
  });

  test("what the subscription lists is let in, and the two bars are apart", async () => {
    const card = await lab.subscriber({
      ssids: ["office"],
      visitedNetworks: ["26201"],
      ipAccessBarred: true,
    });
    must(await deviceOf(card).authenticate({ ...lab.radius(), ssid: "office", visited }));
    expect(await lab.sessions(card)).toMatchObject([
      { radioNetwork: "office", visitedNetwork: expect.stringMatching(/^2620?01$/) },
    ]);
    await lab.attach(await lab.subscriber({ wlanAccessBarred: true }));
  });
});

test.each([{ realm: "elsewhere.example" }, { outerIdentity: "anyone@unreachable.3gppnetwork.org" }])(
  "%j gets the list of networks",
  async (options) => {
    const tap = await relay(() => lab.radius().server);
    await deviceOf(await lab.subscriber()).authenticate({ ...lab.radius(), server: tap, ...options });
    const answer = must(decodePacket(tap.answers[0]));
    expect(findEap(answer)!.toString()).toMatch(
      /\0NAIRealms=wlan\.mnc001\.mcc001\.3gppnetwork\.org;nai\.epc\./,
    );
    expect(find(answer, Attr.State)).toBeDefined();
  },
);

test("both realms and the emergency realm are ours", async () => {
  const device = deviceOf(await lab.subscriber());
  for (const options of [{ realm: "nai.epc.mnc001.mcc001.3gppnetwork.org" }, { emergency: true }]) {
    must(await device.authenticate({ ...lab.radius(), ...options, fast: false }));
  }
});
