import { concat, fromHex } from "@wlancore/bytes";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { testVectors } from "#test/vectors.ts";
import { hideUserPassword } from "./hiding.ts";
import * as radius from "./index.ts";
import { Attr, attribute, Code, signRequest, signResponse, verifyRequest, verifyResponse } from "./index.ts";
import { encodePacket } from "./packet.ts";
import { decoded, random, requestOf, SECRET, valueOf } from "./testing/packets.ts";

const LENIENT = { requireMessageAuthenticator: false };
const user = attribute(Attr.UserName, "nemo");

testVectors("radius.json", (vector) => {
  const secret = vector.secretText;
  const [request, response] = [decoded(fromHex(vector.request)), decoded(fromHex(vector.response))];
  expect(encodePacket(request)).toEqual(fromHex(vector.request));
  expect(verifyRequest(request, secret, LENIENT).ok).toBe(true);
  expect(verifyResponse(response, request, secret, LENIENT).ok).toBe(true);
  expect(verifyResponse(response, request, "other", LENIENT)).toMatchObject({ cause: "radius-wrong-secret" });
  if (vector.userPasswordText) {
    const password = Buffer.from(vector.userPasswordText);
    expect(valueOf(radius.revealUserPassword(request, secret))).toEqual(password);
    expect(request.attributes).toContainEqual(hideUserPassword(password, request.authenticator, secret));
  }
  if (vector.requestMessageAuthenticator) {
    expect(verifyRequest(request, "other")).toMatchObject({ cause: "radius-wrong-secret" });
  }
});

describe.each([
  ["access", Code.AccessRequest, Code.AccessChallenge],
  ["accounting", Code.AccountingRequest, Code.AccountingResponse],
  ["Status-Server", Code.StatusServer, Code.AccountingResponse],
  ["Disconnect", Code.DisconnectRequest, Code.DisconnectAck],
  ["CoA", Code.CoaRequest, Code.CoaNak],
])("%s", (name, requestCode, code) => {
  const { packet: request, datagram } = requestOf(requestCode, user);
  const answer = valueOf(signResponse({ code, attributes: [user] }, request, SECRET));

  test("verifies under its secret alone", () => {
    expect(decoded(datagram)).toEqual(request);
    expect(verifyRequest(request, SECRET).ok).toBe(true);
    expect(verifyResponse(decoded(answer), request, SECRET).ok).toBe(true);
    expect(verifyRequest(request, "other")).toMatchObject({ cause: "radius-wrong-secret" });
    expect(verifyResponse(decoded(answer), request, "other")).toMatchObject({ cause: "radius-wrong-secret" });
  });

  test("starts with Message-Authenticator, but for accounting", () => {
    const type = name === "accounting" ? user.type : Attr.MessageAuthenticator.type;
    expect([request, decoded(answer)].map(({ attributes }) => attributes[0]?.type)).toEqual([type, type]);
  });

  test("does not survive the flip of any bit", () => {
    const survivors = (original: Buffer, verify: (packet: radius.Packet) => { ok: boolean }) =>
      Array.from({ length: original.length * 8 }, (_, bit) => {
        const damaged = Buffer.from(original);
        damaged[bit >> 3] ^= 1 << (bit & 7);
        return radius.decodePacket(damaged);
      }).filter((packet) => packet.ok && verify(packet.value).ok);
    expect(survivors(datagram, (packet) => verifyRequest(packet, SECRET))).toEqual([]);
    expect(survivors(answer, (packet) => verifyResponse(packet, request, SECRET))).toEqual([]);
  });
});

test("Message-Authenticator may be waived, but not for EAP or Status-Server", () => {
  const bare = { ...requestOf(Code.AccessRequest).packet, attributes: [user] };
  const missing = { cause: "radius-no-message-authenticator" };
  expect(verifyRequest(bare, SECRET)).toMatchObject(missing);
  expect(verifyRequest(bare, SECRET, LENIENT).ok).toBe(true);
  expect(verifyRequest({ ...bare, code: Code.StatusServer }, SECRET, LENIENT)).toMatchObject(missing);
  const eap = { ...bare, attributes: radius.eapAttributes(Buffer.alloc(0)) };
  expect(verifyRequest(eap, SECRET, LENIENT)).toMatchObject(missing);
});

test("a second Message-Authenticator, or a response of the wrong kind, is malformed", () => {
  const { packet } = requestOf(Code.AccessRequest);
  const twice = { ...packet, attributes: [...packet.attributes, ...packet.attributes] };
  const ack = decoded(valueOf(signResponse({ code: Code.CoaAck, attributes: [] }, packet, SECRET)));
  for (const result of [
    verifyRequest(twice, SECRET),
    verifyRequest(ack, SECRET),
    verifyResponse(ack, packet, SECRET),
  ]) {
    expect(result).toMatchObject({ cause: "radius-malformed" });
  }
});

test("a proxy signs anew, keeps order and unknown attributes, and returns only the client's Proxy-States", () => {
  const states = ["01", "02", "03"].map((hex) => attribute(Attr.ProxyState, fromHex(hex)));
  const unknown = { type: 200, value: fromHex("00ff80") };
  const { packet: received } = requestOf(Code.AccessRequest, states[0], unknown, states[1]);
  const onward = { ...received, attributes: [...received.attributes, states[2]] };
  const { packet: sent } = valueOf(signRequest(onward, 9, "home", random));
  expect(valueOf(verifyRequest(sent, "home")).attributes.slice(1)).toEqual([
    states[0],
    unknown,
    ...states.slice(1),
  ]);

  const fromHome = valueOf(signResponse({ code: Code.AccessAccept, attributes: [unknown] }, sent, "home"));
  const back = decoded(valueOf(signResponse(decoded(fromHome), received, SECRET)));
  expect(valueOf(verifyResponse(back, received, SECRET)).attributes.slice(1)).toEqual([
    unknown,
    ...states.slice(0, 2),
  ]);
});

test.each([
  ["a value", { attributes: [attribute(Attr.UserName, "x".repeat(254))] }],
  ["a vendor's value", { attributes: [attribute(Attr.ThreeGppImsi, "1".repeat(300))] }],
  ["a packet", { attributes: radius.eapAttributes(Buffer.alloc(4096)) }],
  ["a password", { attributes: [], userPassword: Buffer.alloc(129, 1) }],
])("%s that is too long is refused", (_, request) => {
  const result = signRequest({ code: Code.AccessRequest, ...request }, 1, SECRET, random);
  expect(result).toMatchObject({ cause: "radius-too-long" });
});

test.each([0, 1, 16, 17, 128])("a password of %i octets is hidden and revealed", (length) => {
  const userPassword = Buffer.alloc(length, 0xe9);
  const { packet } = valueOf(
    signRequest({ code: Code.AccessRequest, attributes: [], userPassword }, 1, SECRET, random),
  );
  expect(valueOf(radius.revealUserPassword(packet, SECRET))).toEqual(userPassword);
});

test("MPPE keys are hidden under two salts, and revealed", () => {
  const { packet } = requestOf(Code.AccessRequest);
  const msk = random(64);
  const attributes = radius.hideMppeKeys(radius.mppeKeysOf(msk), packet, SECRET, () => fromHex("0000"));
  expect(attributes.map(({ value }) => value.toString("hex", 0, 8))).toEqual([
    "0000013710348000",
    "0000013711348001",
  ]);
  const { recv, send } = valueOf(radius.revealMppeKeys({ attributes }, packet, SECRET));
  expect(concat(recv, send)).toEqual(msk);
  const half = radius.revealMppeKeys({ attributes: attributes.slice(1) }, packet, SECRET);
  expect(half).toMatchObject({ cause: "radius-no-mppe-keys" });
});

test("padding is ignored, and a wrong length is malformed", () => {
  const { datagram, packet } = requestOf(Code.AccessRequest, user);
  expect(decoded(concat(datagram, fromHex("ffff")))).toEqual(packet);
  const header = (length: string) => `0101${length}${"00".repeat(16)}`;
  for (const hex of [
    "",
    header("0013"),
    header("0015"),
    header("1001"),
    `${header("0016")}0101`,
    `${header("0016")}0103`,
  ]) {
    expect(radius.decodePacket(fromHex(hex))).toMatchObject({ cause: "radius-malformed" });
  }
});

test("no attribute makes a reader throw, or verifies", () => {
  const { packet: request } = requestOf(Code.AccessRequest);
  const type = fc.constantFrom(26, ...Object.values(Attr).map((definition) => definition.type));
  const prefix = fc.constantFrom("", "00000137", "000001371104", "000028af").map(fromHex);
  const value = fc.tuple(prefix, fc.uint8Array({ maxLength: 40 })).map((parts) => concat(...parts));
  const property = fc.property(fc.array(fc.record({ type, value })), (attributes) => {
    const packet = decoded(encodePacket({ ...request, attributes }));
    radius.describePacket(packet);
    radius.revealMppeKeys(packet, request, SECRET);
    radius.revealUserPassword(packet, SECRET);
    radius.findVlan(packet);
    expect(radius.without(packet)).toEqual(attributes);
    expect(verifyRequest(packet, SECRET).ok).toBe(false);
  });
  fc.assert(property, SEEDED);
});
