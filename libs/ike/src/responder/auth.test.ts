import { addressOf, formatSelector, prefixOf, selectorFromPrefix } from "@wlancore/ip";
import { describe, expect, test } from "vitest";
import { find, type Payload } from "../codec/payloads.ts";
import { fqdnIdentity, grantFits, ID_TYPE, naiIdentity } from "../index.ts";
import type { InitiatorConfig, InitiatorSession, Refusal, ResponderConfig, TunnelGrant } from "../index.ts";
import { esp, GRANT, NAI, ROUTE, valueOf } from "../testing/configs.ts";
import { attached, EAP_FAILURE, EAP_REQUEST, EAP_SUCCESS, Pair, type Options } from "../testing/pair.ts";

const refuse = (refusal: Partial<Refusal>) =>
  ({ kind: "refuse", refusal: { cause: "ours", detail: "our words", ...refusal } }) as const;
const granting = (changes: Partial<TunnelGrant>): Options["answers"] => ({
  "tunnel-request": { kind: "grant", grant: { ...GRANT, ...changes } },
});
const network = (prefix: string) => selectorFromPrefix(prefixOf(prefix));
const causes = (pair: Pair) => [pair.gateway.closed?.cause, pair.device.closed?.cause];
const editFirstRequest =
  (change: (payloads: Payload[]) => Payload[]): Options["edit"] =>
  (from, payloads) =>
    from === "device" && find(payloads, "IDi") ? change(payloads) : payloads;

test("an attach, as in TS 33.234 6.1.5.1", () => {
  const pair = attached({ device: { initialContact: true } });
  expect(pair.names("device")).toEqual([
    "IDi CERTREQ IDr CP SA TSi TSr N(INITIAL_CONTACT) N(MOBIKE_SUPPORTED)",
    "EAP",
    "AUTH",
  ]);
  expect(pair.names("gateway")).toEqual([
    "IDr CERT AUTH EAP",
    "EAP",
    "AUTH CP SA TSi TSr N(MOBIKE_SUPPORTED)",
  ]);
  expect(pair.gateway.all("eap-start")).toMatchObject([{ idi: naiIdentity(NAI), idr: fqdnIdentity("ims") }]);
  expect(pair.gateway.all("tunnel-request")).toMatchObject([
    { request: { initialContact: true, ipv6: undefined } },
  ]);
  expect(pair.gateway.outputs.slice(-5).map(({ kind }) => kind)).toEqual([
    "child-installed",
    "message",
    "checkpoint",
    "send",
    "established",
  ]);
  expect(
    pair.gateway
      .all("message")
      .map(({ note }) => note.direction + note.messageId)
      .join(),
  ).toBe("in0,out0,in1,out1,in2,out2,in3,out3");
  expect(pair.gateway.session.ikeKeys()).toEqual(pair.device.session.ikeKeys());
  expect(pair.inStep).toBe(true);
});

describe("IDr", () => {
  test("is echoed as it was sent", () => {
    const idr = { type: ID_TYPE.KEY_ID, data: Buffer.from("IMS.mnc001.mcc001.gprs") };
    const pair = attached({ device: { idr, gatewayName: "epdg.example" } });
    expect(find(pair.sent("gateway")[0]!, "IDr")).toEqual(find(pair.sent("device")[0]!, "IDr"));
  });

  test("is our own name if none was sent", () => {
    const pair = attached({ device: { idr: undefined } });
    expect(pair.gateway.all("eap-start")[0]!.idr).toBeUndefined();
    expect(find(pair.sent("gateway")[0]!, "IDr")!.body.toString()).toBe("\x02\0\0\0epdg.example");
  });
});

test.each<[ResponderConfig["eapOnly"], boolean, boolean, string]>([
  ["when-offered", true, false, "IDr EAP"],
  ["when-offered", true, true, "IDr CERT AUTH EAP"],
  ["when-offered", false, false, "IDr CERT AUTH EAP"],
  ["unless-certreq", false, false, "IDr EAP"],
  ["unless-certreq", false, true, "IDr CERT AUTH EAP"],
  ["never", true, false, "IDr CERT AUTH EAP"],
])(
  "EAP-only %s, with the notify %s and a CERTREQ %s: %s",
  (eapOnly, offerEapOnly, requestCertificate, reply) => {
    expect(
      attached({ gateway: { eapOnly }, device: { offerEapOnly, requestCertificate } }).names("gateway")[0],
    ).toBe(reply);
  },
);

describe("configuration", () => {
  const replyTypes = (pair: Pair) =>
    find(pair.sent("gateway").at(-1)!, "CP")!.attributes.map(({ type }) => type);
  const asking = (...types: number[]) =>
    editFirstRequest((all) =>
      all.map((it) =>
        it.kind === "CP"
          ? { ...it, attributes: types.map((type) => ({ type, value: Buffer.alloc(0) })) }
          : it,
      ),
    );

  test.each([
    [20, 21],
    [16389, 16390],
    [16384, 16386],
  ])("dual stack, with P-CSCF under %d and %d", (ipv4, ipv6) => {
    const pair = attached({ device: { wish: { ipv4: {}, ipv6: {}, pcscf: { ipv4, ipv6 } } } });
    expect(replyTypes(pair)).toEqual([1, 3, ipv4, 8, 10, ipv6]);
    expect(pair.device.all("established")[0]!.configuration).toEqual({ ...GRANT, maxChildren: undefined });
    const { localSelectors, remoteSelectors } = pair.gateway.all("child-installed")[0]!.child;
    expect(remoteSelectors.map(formatSelector)).toEqual(["10.45.0.2/32", "2001:db8:45:2::/64"]);
    expect(localSelectors.map(formatSelector)).toEqual(["0.0.0.0/0", "::/0"]);
  });

  test("a netmask goes only with an IPv4 address, and a prefix under the attribute asked", () => {
    const options = { device: { wish: { ipv4: {}, ipv6: {} } }, edit: asking(1, 2, 15, 7) };
    expect(replyTypes(attached(options))).toEqual([1, 2, 15]);
    expect(replyTypes(attached({ ...options, answers: granting({ ipv4: undefined }) }))).toEqual([15]);
  });

  test("a handover names its addresses", () => {
    const wish = {
      ipv4: { address: addressOf("10.45.0.2") },
      ipv6: { address: addressOf("2001:db8:45:2::7") },
    };
    expect(attached({ device: { wish } }).gateway.all("tunnel-request")[0]!.request).toMatchObject(wish);
  });

  test("the home agent is given only if asked for", () => {
    const homeAgent = { ipv6: addressOf("2001:db8::a"), ipv4: addressOf("192.0.2.10") };
    const given = (asks: boolean) =>
      attached({
        device: { wish: { ipv4: {}, homeAgent: asks } },
        answers: granting({ homeAgent }),
      }).device.all("established")[0]!.configuration.homeAgent;
    expect([given(true), given(false)]).toEqual([homeAgent, undefined]);
  });

  test("the networks are narrowed to what both allow, and grantFits foretells it", () => {
    const networks = [network("198.51.100.0/24")];
    const pair = attached({
      device: { networks: [network("198.51.0.0/16")] },
      answers: granting({ networks }),
    });
    expect(pair.device.all("child-installed")[0]!.child.remoteSelectors).toEqual(networks);
    const { request } = pair.gateway.all("tunnel-request")[0]!;
    expect(grantFits(request, { ...GRANT, networks })).toBe(true);
    expect(grantFits(request, { ...GRANT, networks: [network("203.0.113.0/24")] })).toBe(false);
  });
});

describe("DEVICE_IDENTITY", () => {
  const deviceIdentity = { type: "imei", digits: "490154203237518" } as const;
  const eapOnly = { requestCertificate: false, offerEapOnly: true };
  test.each<[string, Partial<InitiatorConfig>, boolean, number]>([
    ["unasked, never", {}, false, -1],
    ["volunteered, at once", { volunteerDeviceIdentity: true }, false, 0],
    ["asked, after the certificate", {}, true, 1],
    ["asked under EAP-only, after EAP", eapOnly, true, 2],
  ])("is told %s", (_name, device, requestDeviceIdentity, message) => {
    const pair = attached({ device: { ...device, deviceIdentity }, gateway: { requestDeviceIdentity } });
    expect(pair.names("device").findIndex((names) => names.includes("DEVICE_IDENTITY"))).toBe(message);
    const { request } = pair.gateway.all("tunnel-request")[0]!;
    expect(request.deviceIdentity).toEqual(message < 0 ? undefined : deviceIdentity);
  });
});

describe("refusals", () => {
  test("in the first response, after IDr, CERT and AUTH", () => {
    const answers = { "eap-start": refuse({ notify: "NO_APN_SUBSCRIPTION", backoffMs: 60_000 }) };
    const pair = new Pair({ answers }).run();
    expect(pair.names("gateway")).toEqual([
      "IDr CERT AUTH N(NO_APN_SUBSCRIPTION) N(AUTHENTICATION_FAILED) N(BACKOFF_TIMER)",
    ]);
    expect(pair.gateway.closed).toMatchObject({ cause: "ours", detail: "our words" });
    expect(pair.device.closed).toMatchObject({
      cause: "apn-not-subscribed",
      backoffMs: 60_000,
      notifies: [
        { name: "NO_APN_SUBSCRIPTION", type: 9002 },
        { name: "AUTHENTICATION_FAILED", type: 24 },
      ],
    });
  });

  test("in EAP, and repeated to a device that missed it", () => {
    const pair: Pair = new Pair({
      answers: { "eap-response": refuse({ eapFailure: EAP_FAILURE }) },
      network: (from) => (from === "gateway" && pair.names(from).length === 2 ? [] : [10]),
    });
    expect(pair.run().names("gateway").slice(1)).toEqual(Array(2).fill("N(AUTHENTICATION_FAILED) EAP"));
    expect(causes(pair)).toEqual(["ours", "authentication-failed"]);
    expect([pair.gateway.finished, pair.run(16_000).gateway.finished]).toEqual([false, true]);
  });

  test.each([
    ["INTERNAL_ADDRESS_FAILURE", "address-pool-exhausted"],
    ["MAX_CONNECTION_REACHED", "max-connections-reached"],
  ] as const)("of the tunnel with %s, which ends the IKE SA too", (notify, cause) => {
    const pair = new Pair({ answers: { "tunnel-request": refuse({ notify }) } }).run(20_000);
    expect(pair.names("gateway")[2]).toBe(`AUTH N(${notify})`);
    expect([...causes(pair), pair.gateway.finished, pair.device.finished]).toEqual([
      "ours",
      cause,
      true,
      true,
    ]);
  });

  test("the gateway deletes a childless IKE SA if the device does not", () => {
    const pair = new Pair({
      answers: { "tunnel-request": refuse({ notify: "NETWORK_FAILURE" }) },
      network: (from, _datagram, { exchange }) =>
        from === "device" && exchange === "INFORMATIONAL" ? [] : [10],
    });
    expect(pair.run().names("gateway").at(-1)).toBe("D(IKE)");
  });

  const wrongMsk = { kind: "eap-success", packet: EAP_SUCCESS, msk: Buffer.alloc(64) } as const;
  const auth: Payload = { kind: "AUTH", method: 2, data: Buffer.alloc(32) };
  test.each<[string, string, Options]>([
    ["wrong-auth-payload", "authentication-failed", { answers: { "eap-response": wrongMsk } }],
    ["no-esp-proposal", "no-esp-proposal", { device: { espProposals: esp("null-sha256") } }],
    ["no-address-requested", "no-address-requested", { device: { wish: {} } }],
    ["selectors-unacceptable", "selectors-unacceptable", { device: { networks: [network("::/0")] } }],
    ["eap-required", "authentication-failed", { edit: editFirstRequest((all) => [...all, auth]) }],
    ["malformed-ike-message", "malformed-ike-message", { edit: editFirstRequest((all) => all.slice(1)) }],
    [
      "too-many-eap-rounds",
      "authentication-failed",
      { answers: { "eap-response": { kind: "eap-request", packet: EAP_REQUEST } } },
    ],
    ["gateway-refused-by-device", "untrusted-certificate", { device: { trustedCas: [] } }],
    ["handshake-timeout", "peer-unreachable", { answers: { "eap-start": undefined } }],
  ])("%s asks for no tunnel", (atGateway, atDevice, options) => {
    const pair = new Pair(options).run(90_000);
    expect(causes(pair)).toEqual([atGateway, atDevice]);
    expect(pair.gateway.all("tunnel-request")).toEqual([]);
    expect([pair.gateway.finished, pair.device.finished]).toEqual([true, true]);
  });

  test("a delete between two requests refuses the next", () => {
    const pair = new Pair().run(35);
    pair.gateway.give({ kind: "delete", cause: "aborted", detail: "" });
    expect(causes(pair.run())).toEqual(["aborted", "authentication-failed"]);
  });
});

test("retransmissions while an answer is pending start nothing twice, and a stray answer does nothing", () => {
  const pair = new Pair({ answers: { "tunnel-request": undefined } }).run(10_000);
  expect(pair.names("device").filter((names) => names === "AUTH")).toHaveLength(5);
  pair.gateway.give({ kind: "eap-request", packet: EAP_REQUEST });
  pair.gateway.give({ kind: "grant", grant: GRANT });
  pair.gateway.give({ kind: "grant", grant: GRANT });
  expect(pair.run().gateway.all("tunnel-request")).toHaveLength(1);
  expect([pair.device.sending.size, pair.inStep]).toEqual([1, true]);
});

describe("redirect", () => {
  const gateway = { fqdn: "epdg2.example" };
  const answers = { "tunnel-request": { kind: "redirect", gateway } } as const;
  const follow = (pair: Pair) => (pair.device.session as InitiatorSession).followRedirect(ROUTE, pair.nowMs);

  test("sends the device on, and it says where it came from", () => {
    const first = new Pair({ answers }).run();
    expect([first.device.closed?.redirect, ...causes(first)]).toEqual([gateway, "redirected", "redirected"]);
    const second = new Pair({}, valueOf(follow(first))).run(5000);
    expect(second.gateway.all("message")[0]!.note.payloads).toContain("N(REDIRECTED_FROM)");
    expect(second.device.all("established")).toHaveLength(1);
  });

  test("ends a loop", () => {
    let pair = new Pair({ answers }).run();
    for (let i = 0; i < 5; i++) pair = new Pair({ answers }, valueOf(follow(pair))).run(5000);
    expect(follow(pair)).toMatchObject({ cause: "too-many-redirects" });
  });

  test("is a refusal for a device that did not offer it", () => {
    const pair = new Pair({ answers, device: { offerRedirect: false } }).run();
    expect(causes(pair)).toEqual(["redirect-not-supported", "pdn-connection-rejected"]);
  });
});

describe.each([
  ["device", 1],
  ["gateway", 2],
] as const)("EAP-MD5 at the %s (RFC 5998 3)", (side, code) => {
  const edit: Options["edit"] = (_from, all) =>
    all.map((it) =>
      it.kind === "EAP" && it.packet[0] === code ? { ...it, packet: Buffer.of(code, 1, 0, 5, 4) } : it,
    );

  test("cannot stand in for the certificate", () => {
    const pair = new Pair({ device: { offerEapOnly: true, requestCertificate: false }, edit }).run();
    expect([pair[side].closed?.cause, pair.gateway.all("tunnel-request")]).toEqual(["unsafe-eap-method", []]);
  });

  test("is left to EAP when there is one", () => {
    expect(attached({ edit })[side].closed).toBeUndefined();
  });
});
