import { concat, EMPTY, fromHex } from "@wlancore/bytes";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { entryOf, MESSAGE_GRAMMAR } from "./dictionary.ts";
import {
  answerTo,
  APPLICATION,
  checkAnswer,
  checkForm,
  checkRequest,
  COMMAND,
  decodeMessage,
  describe,
  DICTIONARY,
  encodeMessage,
  experimental,
  Framer,
  Identifiers,
  rawAvp,
  readdress,
  redact,
  redirectHosts,
  redirectTo,
  refusal,
  requestAvps,
  resultOf,
  type AvpName,
  type Avps,
  type Message,
  type RawAvp,
} from "./index.ts";
import { joinAvps } from "./raw.ts";
import { message, sampleOf } from "./testing/samples.ts";

const ORIGIN = { host: "aaa.example.org", realm: "example.org" };
const DER = requestAvps(
  ORIGIN,
  message({ "Session-Id": "s;1", "Auth-Request-Type": 3, "EAP-Payload": fromHex("00ff80") }),
);
const EVERYTHING: Avps = Object.fromEntries(
  Object.entries(MESSAGE_GRAMMAR).map(([name, rule]) => [
    name,
    rule === "*" ? [sampleOf(name as AvpName)] : sampleOf(name as AvpName),
  ]),
);
const UNKNOWN: RawAvp = { code: 7, vendor: 32473, mandatory: true, data: fromHex("ff") };
const raw = (name: AvpName, data: Buffer): RawAvp => ({ ...rawAvp(name, sampleOf(name)), data });

function decoded(bytes: Buffer): Message {
  const result = decodeMessage(bytes);
  if (!result.ok) throw new Error(result.detail);
  return result.value;
}
const arrived = (avps: Avps, header = {}) => decoded(encodeMessage(message(avps, header)));

test("the layout is that of RFC 6733 3 and 4.1, with Session-Id first", () => {
  const bytes = encodeMessage(
    message({ "SIP-Authenticate": fromHex("00ff80"), "Session-Id": "a" }, { retransmitted: true }),
  );
  expect(bytes.toString("hex")).toBe(
    "01000030d000010c010000300000000100000002" +
      "000001074000000961000000" +
      "00000261c000000f000028af00ff8000",
  );
});

test("every AVP has a code of its own, and comes back as it was", () => {
  for (const entry of Object.values(DICTIONARY)) expect(entryOf({ ...entry, data: EMPTY })).toBe(entry);
  expect(arrived(EVERYTHING)).toEqual(message(EVERYTHING));
  const edges = {
    "Event-Timestamp": new Date("1999-01-01Z"),
    "User-Name": "\ufeffé\ufffd",
    "UE-Local-IP-Address": Buffer.alloc(16, 1),
  };
  expect(arrived(edges).avps).toEqual(edges);
  expect(() => encodeMessage(message({ "Session-Timeout": -1 }))).toThrow(RangeError);
});

test("unknown AVPs are kept, in groups too, and only a server minds the M bit", () => {
  const avps = { ...DER, AMBR: { other: [UNKNOWN] }, other: [{ ...UNKNOWN, mandatory: false }] };
  const request = arrived(avps);
  expect(request.avps).toEqual(avps);
  expect(checkRequest(request)).toMatchObject({ resultCode: 5001, avp: UNKNOWN });
  expect([
    checkRequest(request, true),
    checkForm(request),
    checkRequest(arrived({ ...avps, AMBR: {} })),
  ]).toEqual([undefined, undefined, undefined]);
});

test.each<[string, Avps, number, RawAvp]>([
  ["a missing AVP", { "Auth-Request-Type": undefined }, 5005, raw("Auth-Request-Type", Buffer.alloc(4))],
  [
    "a missing member",
    { other: [raw("Subscription-Id", EMPTY)] },
    5005,
    raw("Subscription-Id-Type", Buffer.alloc(4)),
  ],
  ["a second instance", { other: [rawAvp("Session-Id", "2")] }, 5009, rawAvp("Session-Id", "2")],
  ["bad UTF-8", { other: [raw("User-Name", fromHex("ff"))] }, 5004, raw("User-Name", fromHex("ff"))],
  ["a line break in a name", { "Destination-Host": "a\nb" }, 5004, rawAvp("Destination-Host", "a\nb")],
  ["an unknown request type", { "Auth-Request-Type": 9 }, 5004, rawAvp("Auth-Request-Type", 9)],
  ["another accounting application", { "Acct-Application-Id": 3 }, 5004, rawAvp("Acct-Application-Id", 3)],
  ["another application", { "Auth-Application-Id": 5 }, 5004, rawAvp("Auth-Application-Id", 5)],
  [
    "a short address",
    { other: [raw("UE-Local-IP-Address", fromHex("000101"))] },
    5004,
    raw("UE-Local-IP-Address", fromHex("000101")),
  ],
  ["a short number", { other: [raw("RAT-Type", fromHex("00"))] }, 5014, raw("RAT-Type", fromHex("00"))],
  [
    "a member that overruns",
    { other: [raw("AMBR", fromHex("0000001b40000fff"))] },
    5014,
    raw("Session-Timeout", Buffer.alloc(4)),
  ],
])("%s is answered with its Failed-AVP", (_, change, code, avp) => {
  const request = arrived({ ...DER, ...change });
  const answer = decoded(encodeMessage(answerTo(request, ORIGIN, refusal(checkRequest(request)!))));
  expect(answer).toMatchObject({
    error: false,
    avps: { "Session-Id": "s;1", "Result-Code": code, "Failed-AVP": [avp] },
  });
});

test("a bad header is a fault, or no message at all", () => {
  const bytes = encodeMessage(message(DER));
  expect(checkForm(decoded(concat(Buffer.of(2), bytes.subarray(1))))?.resultCode).toBe(5011);
  expect(checkForm(arrived(DER, { error: true }))?.resultCode).toBe(3008);
  expect(checkForm(decoded(readdress(concat(bytes, Buffer.of(0)), message({}))))?.resultCode).toBe(5015);
  expect(checkRequest(arrived(DER, { command: 999 }))?.resultCode).toBe(3001);
  expect(decodeMessage(bytes.subarray(0, -4))).toMatchObject({ cause: "diameter-malformed" });
});

test("in an answer, a barring that does not parse is not taken for none", () => {
  const answer = (other: RawAvp[]) =>
    arrived({ "Result-Code": 2001, "Non-3GPP-User-Data": { other } }, { request: false });
  expect(checkAnswer(answer([raw("Non-3GPP-IP-Access", fromHex("01"))]))?.resultCode).toBe(5014);
  expect(checkAnswer(answer([UNKNOWN]))).toBeUndefined();
  expect(checkAnswer(arrived({}, { request: false }))?.detail).toBe("Result-Code is missing");
});

test("an answer echoes what its command wants, and a protocol error has the E bit", () => {
  const proxies = ["b", "a"].map((host) => ({ "Proxy-Host": host, "Proxy-State": fromHex("ff") }));
  const request = message(
    { ...DER, "Proxy-Info": proxies, "User-Name": "1" },
    { application: APPLICATION.swx, command: COMMAND.MAR },
  );
  const answer = answerTo(request, ORIGIN, { ...experimental(5001), "Destination-Host": "x" });
  expect(answer.avps).toEqual({
    "Session-Id": "s;1",
    "Vendor-Specific-Application-Id": { "Vendor-Id": 10415, "Auth-Application-Id": 16777265 },
    "Auth-Session-State": 1,
    "Origin-Host": ORIGIN.host,
    "Origin-Realm": ORIGIN.realm,
    "User-Name": "1",
    "Proxy-Info": proxies,
    ...experimental(5001),
  });
  expect(resultOf(answer)).toEqual({ code: 5001, experimental: true, success: false, name: "userUnknown" });
  const redirect = answerTo(
    request,
    ORIGIN,
    redirectTo(["HSS.example.org", "aaas://b.example:5868;transport=tcp", "http://c"]),
  );
  expect([redirect.error, redirectHosts(redirect)]).toEqual([true, ["hss.example.org", "b.example"]]);
  expect([request, answer, { ...answer, command: 9 }].map(describe)).toEqual([
    "MAR",
    "MAA 5001",
    "Answer 9 5001",
  ]);
});

test("redact zeroes each key, wherever it is, and nothing else", () => {
  const vector = (fill: number): Avps => {
    const [key, rand] = [Buffer.alloc(8, fill), Buffer.alloc(16, 1)];
    return {
      "EAP-Master-Session-Key": key,
      "Failed-AVP": [rawAvp("Integrity-Key", key)],
      "SIP-Auth-Data-Item": [
        {
          "SIP-Authenticate": rand,
          "SIP-Authorization": key,
          "Confidentiality-Key": key,
          "Integrity-Key": key,
        },
        { "Authentication-Information-SIM": concat(rand, key), "Authorization-Information-SIM": key },
        { "SIP-Authorization": Buffer.alloc(30, 2) },
      ],
    };
  };
  const bytes = encodeMessage(message(vector(0xee)));
  expect(decoded(redact(bytes)).avps).toEqual(vector(0));
  expect(decoded(bytes).avps).toEqual(vector(0xee));

  let nested = rawAvp("Integrity-Key", Buffer.alloc(16, 0xee));
  const cut = raw("SIP-Auth-Data-Item", joinAvps([nested]).subarray(0, -1));
  for (let depth = 0; depth < 2000; depth++) nested = rawAvp("Failed-AVP", [nested]);
  expect(redact(encodeMessage(message({ other: [nested, cut] }))).includes("eeee", "hex")).toBe(false);
});

test("no damage makes anything throw", () => {
  const whole = encodeMessage(message(EVERYTHING));
  const damage = fc.array(fc.tuple(fc.integer({ min: 4, max: whole.length - 1 }), fc.nat(255)), {
    maxLength: 30,
  });
  fc.assert(
    fc.property(damage, (changes) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      const request = decoded(bytes);
      const fault = checkRequest(request);
      const answer = answerTo(request, ORIGIN, fault ? refusal(fault) : request.avps);
      expect(decoded(encodeMessage(answer)).hopByHop).toBe(request.hopByHop);
      expect(redact(bytes)).toHaveLength(bytes.length);
    }),
    SEEDED,
  );
});

test("the framer finds the messages however the stream is cut, and stops at an impossible length", () => {
  const sent = [DER, {}, DER].map((avps) => encodeMessage(message(avps)));
  const stream = concat(...sent);
  fc.assert(
    fc.property(fc.array(fc.nat(stream.length)), (cuts) => {
      const framer = new Framer();
      const chunks = [0, ...cuts.sort((a, b) => a - b)].map((at, i, all) => stream.subarray(at, all[i + 1]));
      expect(chunks.flatMap((chunk) => framer.push(chunk).messages)).toEqual(sent);
    }),
    SEEDED,
  );
  for (const header of ["01000013", "01010004"]) {
    expect(new Framer().push(concat(stream, fromHex(header)))).toMatchObject({
      messages: sent,
      failure: { cause: "diameter-malformed" },
    });
  }
});

test("identifiers wrap, and Session-Ids carry into their high half", () => {
  const identifiers = new Identifiers("a.example", 4_095_000, (length) => Buffer.alloc(length, 0xff));
  expect([identifiers.hopByHop(), identifiers.endToEnd()]).toEqual([0, 0]);
  expect([identifiers.sessionId(), identifiers.sessionId("x")]).toEqual([
    "a.example;4096;0",
    "a.example;4096;1;x",
  ]);
});
