import { formatSuite } from "@wlancore/transforms";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEEDED } from "#test/random.ts";
import { decodePlain, encodePlain } from "../codec/message.ts";
import type { Payload } from "../codec/payloads.ts";
import { acceptInit, type Datagram } from "../index.ts";
import { esp, GATEWAY, gatewayConfig, ike, ROUTE, valueOf } from "../testing/configs.ts";
import { attached, Pair, type Options } from "../testing/pair.ts";
import { START_MS } from "../testing/pki.ts";

const suiteOf = (pair: Pair) => formatSuite(pair.gateway.all("established")[0]!.suite);
const childOf = (pair: Pair) => pair.gateway.all("child-installed")[0]!.child;
const stages = (pair: Pair) => pair.outcomes.map((it) => (it.kind === "retry" ? it.reason : it.kind));
const NOW = { nowMs: START_MS, demandCookie: false };

function firstRequest(edit = (payloads: readonly Payload[]) => payloads): Datagram {
  const { datagram, header } = new Pair().wire[0]!;
  return { ...datagram, octets: encodePlain(header, edit(valueOf(decodePlain(datagram.octets)))) };
}

describe("suites", () => {
  test.each([
    ["3des-sha1-prfsha1-modp1024", "3des-sha1"],
    ["aes128-aesxcbc-prfaesxcbc-modp1024", "aes128-aesxcbc"],
    ["aes128-sha1-prfsha1-modp2048", "aes128-sha1"],
    ["aes256-sha512-prfsha512-ecp521", "aes256-sha384-esn"],
    ["aes256gcm16-prfsha384-ecp384", "aes128gcm8"],
    ["chacha20poly1305-prfsha256-x25519", "chacha20poly1305-esn"],
  ])("%s with %s", (ikeSuite, espSuite) => {
    const pair = attached({ device: { ikeProposals: ike(ikeSuite), espProposals: esp(espSuite) } });
    expect([suiteOf(pair), formatSuite(childOf(pair).suite), pair.inStep]).toEqual([
      ikeSuite,
      espSuite,
      true,
    ]);
  });

  test("Android guesses group 2, is told 14 with no state kept, and attaches", () => {
    const transforms = "aes128-aes192-aes256-aesxcbc-sha1-sha256-sha384-sha512";
    const device = {
      ikeProposals: ike(`${transforms}-modp1024-modp1536-modp2048`),
      espProposals: esp(transforms),
    };
    const pair = attached({ device });
    expect(stages(pair)).toEqual(["other-group", "accepted"]);
    expect(suiteOf(pair)).toBe("aes128-sha256-prfsha256-modp2048");
  });

  test("a strong guess is taken, though we would rank another first", () => {
    const pair = attached({ device: { ikeProposals: ike("aes128-sha256-ecp256-x25519") } });
    expect([stages(pair), suiteOf(pair)]).toEqual([["accepted"], "aes128-sha256-prfsha256-ecp256"]);
  });

  test("a weak group works only if named, and loses to a stronger one in any proposal", () => {
    const weak = "aes128-sha1-modp768";
    const gateway = { ikeProposals: ike(`${weak}, compatible`) };
    expect(new Pair({ device: { ikeProposals: ike(weak) } }).run().device.closed?.cause).toBe(
      "no-ike-proposal",
    );
    expect(suiteOf(attached({ gateway, device: { ikeProposals: ike(weak) } }))).toContain("modp768");
    const both = ike(`${weak}, aes128-sha1-modp2048`);
    expect(suiteOf(attached({ gateway, device: { ikeProposals: both } }))).toContain("modp2048");
  });

  test("NULL encryption, offered first, is never picked for IKE", () => {
    const [usable] = ike("aes128-sha1-modp2048");
    const pair = attached({ device: { ikeProposals: [{ ...usable!, encryption: ["null"] }, usable!] } });
    expect(suiteOf(pair)).toBe("aes128-sha1-prfsha1-modp2048");
  });

  test("with no match, the detail sets the two lists side by side", () => {
    const gateway = { ikeProposals: ike("aes128gcm16-prfsha256-x25519") };
    const pair = new Pair({ gateway, device: { ikeProposals: ike("3des-sha1-modp1024") } }).run();
    const detail =
      "no suite for the IKE SA: offered 3des-sha1-prfsha1-modp1024; configured aes128gcm16-prfsha256-x25519";
    expect(pair.outcomes).toMatchObject([{ kind: "refused", cause: "no-ike-proposal", detail }]);
    expect(pair.device.closed?.notifies).toEqual([{ name: "NO_PROPOSAL_CHOSEN", type: 14 }]);
    expect(pair.device.finished).toBe(true);
  });
});

describe("cookies", () => {
  test("a cookie outlasts a change of group, and late copies of either demand do no harm", () => {
    const device = { ikeProposals: ike("aes128-sha1-modp1024-modp2048") };
    const pair = attached({
      device,
      demandCookie: true,
      network: (from) => (from === "gateway" ? [10, 25] : [10]),
    });
    expect(stages(pair)).toEqual(["cookie", "other-group", "accepted"]);
  });

  test("a cookie holds only for its address, and for a minute or two", () => {
    const pair = new Pair({ demandCookie: true }).run(25);
    const { octets, local, remote } = pair.wire[2]!.datagram;
    const kind = (address: string, ageMs: number) => {
      const datagram = { octets, local: remote, remote: { ...local, address }, natT: false };
      return acceptInit(gatewayConfig(), datagram, { nowMs: START_MS + ageMs, demandCookie: true }).kind;
    };
    expect([kind(local.address, 60_000), kind(local.address, 120_000), kind("192.0.2.9", 0)]).toEqual([
      "accepted",
      "retry",
      "retry",
    ]);
  });
});

describe("NAT traversal", () => {
  const honest = { forceEncapsulation: false, mobike: false };
  test.each<[string, Options, boolean]>([
    ["the gateway signals one", { device: honest }, true],
    ["the device signals one", { gateway: honest }, true],
    ["there is one", { device: honest, gateway: honest, natOffset: 1000 }, true],
    ["there is none", { device: honest, gateway: honest }, false],
  ])("%s", (_name, options, encapsulated) => {
    const pair = attached(options);
    const port = (encapsulated ? 4500 : 500) + (options.natOffset ?? 0);
    expect(childOf(pair)).toMatchObject({ encapsulated, path: { natT: encapsulated, remote: { port } } });
    expect(pair.device.all("child-installed")[0]!.child.encapsulated).toBe(encapsulated);
    expect(pair.run(60_000).device.all("send-keepalive")).toHaveLength(encapsulated ? 3 : 0);
  });

  test("over IPv6, no NAT is found where there is none", () => {
    const ends = (port: number) => ({
      local: { address: "2001:db8::2", port },
      remote: { address: "2001:db8::1", port },
    });
    const pair = attached({
      device: { ...honest, route: { ike: ends(500), natT: ends(4500) } },
      gateway: honest,
    });
    expect(childOf(pair)).toMatchObject({ encapsulated: false, path: { remote: ends(500).local } });
  });

  test("a first message on the NAT-T port is answered from there", () => {
    const pair = attached({ device: { route: { natT: ROUTE.natT } }, natOffset: 7 });
    expect(pair.wire[1]!.datagram).toMatchObject({ natT: true, local: GATEWAY, remote: { port: 4507 } });
  });
});

describe("bad requests", () => {
  test.each<[string, (payloads: readonly Payload[]) => Payload[], string, string]>([
    ["no nonce", (all) => all.filter(({ kind }) => kind !== "Nonce"), "dropped", "malformed-ike-message"],
    [
      "a KE of zeros",
      (all) => all.map((it) => (it.kind === "KE" ? { ...it, data: Buffer.alloc(32) } : it)),
      "dropped",
      "invalid-ke-value",
    ],
    [
      "an unknown critical payload",
      (all) => [...all, { kind: "unknown", type: 99, critical: true }],
      "refused",
      "unsupported-critical-payload",
    ],
  ])("%s", (_name, edit, kind, cause) => {
    expect(acceptInit(gatewayConfig(), firstRequest(edit), NOW)).toMatchObject({ kind, cause });
  });

  test("damage never makes it throw", () => {
    const request = firstRequest();
    const config = gatewayConfig({ ikeProposals: ike("aes128gcm16-prfsha256-x25519") });
    const edits = fc.array(fc.tuple(fc.nat(request.octets.length - 1), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(edits, (changes) => {
      const octets = Buffer.from(request.octets);
      for (const [offset, value] of changes) octets[offset] = value;
      const { kind } = acceptInit(config, { ...request, octets }, NOW);
      expect(["accepted", "retry", "refused", "dropped"]).toContain(kind);
    });
    fc.assert(property, SEEDED);
  });
});
