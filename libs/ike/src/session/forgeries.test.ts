import { getDiffieHellman } from "node:crypto";
import { fromHex } from "@wlancore/bytes";
import { generateKeyPair, GROUPS, namesOf, type Group } from "@wlancore/transforms";
import { describe, expect, test } from "vitest";
import { seededRandom } from "#test/random.ts";
import { decodePlain, encodePlain } from "../codec/message.ts";
import { notify } from "../codec/notify.ts";
import { encodePayloads, type Payload } from "../codec/payloads.ts";
import { PROTOCOL } from "../codec/proposals.ts";
import { seal } from "../crypto/envelope.ts";
import type { IkeKeys } from "../crypto/keys.ts";
import { acceptInit } from "../index.ts";
import { act } from "../testing/actions.ts";
import { DEVICE, esp, GRANT, ike, valueOf } from "../testing/configs.ts";
import { arriving, attached, Pair, type Side } from "../testing/pair.ts";

const ELSEWHERE = { address: "203.0.113.66", port: 4500 };
const PEER = { device: "gateway", gateway: "device" } as const;
const random = seededRandom("forgeries");

/** The kinds of output that an action draws from one end. */
function outputsOf(pair: Pair, side: Side, action: () => void): string[] {
  const from = pair[side].outputs.length;
  action();
  return pair[side].outputs.slice(from).map(({ kind }) => kind);
}

describe("replayed IKE is refused", () => {
  test.each([true, false])("all of a tunnel's life, to either end, changes nothing (MOBIKE %s)", (mobike) => {
    const pair = attached({ device: { mobike } });
    for (const action of [
      "rekey-ike",
      "add-child",
      "rekey-child",
      "move",
      "delete-children",
      "check-liveness",
    ] as const)
      for (const side of ["device", "gateway"] as const) act(pair, side, action).run(4000);
    pair.device.give({ kind: "add-child" });
    const captured = [...pair.run().wire];
    pair.options.network = () => [];
    for (const side of ["device", "gateway"] as const) {
      const before = JSON.stringify(pair[side].state);
      const kinds = outputsOf(pair.run(0), side, () => {
        for (const { datagram } of captured) pair.deliver(side, { ...arriving(datagram), remote: ELSEWHERE });
      });
      expect(new Set(kinds)).toEqual(new Set(["dropped", "send"]));
      expect(JSON.stringify(pair[side].state)).toBe(before);
    }
    // All that was sent is a response once more.
    for (const { datagram, header } of pair.wire.slice(captured.length))
      expect(header.response && captured.some((it) => it.datagram.octets.equals(datagram.octets))).toBe(true);
  });

  test("a whole attach, to a gateway that has forgotten it, gets no further than IKE_SA_INIT", () => {
    const requests = attached().wire.filter(({ from }) => from === "device");
    // The same SPI, as if by chance, but another nonce and key pair.
    const spiR = requests[1]!.header.spiR;
    const pair = new Pair({ seed: 1, gateway: { newIkeSpi: () => spiR }, network: () => [] });
    for (const { datagram } of requests) pair.deliver("gateway", arriving(datagram));
    expect(pair.gateway.all("dropped")[0]?.cause).toBe("ike-integrity-check-failed");
    expect(pair.gateway.all("eap-start")).toEqual([]);
  });

  test("the last IKE_AUTH request, from elsewhere, does not draw the tunnel there", () => {
    const pair = new Pair({ answers: { "tunnel-request": undefined } }).run(100);
    pair.deliver("gateway", { ...arriving(pair.wire.at(-1)!.datagram), remote: ELSEWHERE });
    pair.gateway.give({ kind: "grant", grant: GRANT });
    expect(pair.gateway.all("child-installed")).toMatchObject([{ child: { path: { remote: DEVICE } } }]);
  });
});

/** RFC 6989 2 and RFC 7748 6.1. */
function invalidValues(group: Group): Buffer[] {
  const { kind, publicLength, openssl } = GROUPS[group];
  const valid = generateKeyPair(group, random).publicValue;
  const ending = (octets: Buffer, last: number) => Buffer.from(octets).fill(last, publicLength - 1);
  const zero = Buffer.alloc(publicLength);
  const common = [zero, valid.subarray(1), Buffer.concat([zero.subarray(0, 1), valid])];
  if (kind === "ecp") return [...common, Buffer.alloc(publicLength, 0xff), ending(valid, valid.at(-1)! ^ 1)];
  if (kind === "modp") {
    const p = getDiffieHellman(openssl).getPrime();
    return [...common, ending(zero, 1), ending(p, 0xfe), p, Buffer.alloc(publicLength, 0xff)];
  }
  // 1, p-1, p and p+1, which are of small order.
  const nearP = ["ec", "ed", "ee"].map((first) => fromHex(`${first}${"ff".repeat(30)}7f`));
  return [...common, Buffer.from(zero).fill(1, 0, 1), ...nearP];
}

describe.each(namesOf(GROUPS))("an invalid Diffie-Hellman value is refused in %s", (group) => {
  const values = invalidValues(group);
  const withKe = (payloads: readonly Payload[], data: Buffer) =>
    payloads.map((it) => (it.kind === "KE" ? { ...it, data } : it));
  // The key pairs are not what is tested, and the larger groups are slow.
  const keyPair = generateKeyPair(group, random);
  const both = {
    ikeProposals: ike(`aes128-sha256-${group}`),
    espProposals: esp(`aes128gcm16-${group}`),
    takeKeyPair: () => keyPair,
  };

  test("in IKE_SA_INIT, by both ends", () => {
    const pair = new Pair({
      device: both,
      gateway: both,
      network: (from) => (from === "device" ? [1] : []),
    }).run(10);
    for (const value of values) {
      const [request, response] = pair.wire.map(({ header, datagram }) => ({
        ...arriving(datagram),
        octets: encodePlain(header, withKe(valueOf(decodePlain(datagram.octets)), value)),
      }));
      const outcome = acceptInit(pair.gatewayConfig, request!, { nowMs: pair.nowMs, demandCookie: false });
      pair.deliver("device", response!);
      for (const dropped of [outcome, pair.device.outputs.at(-1)])
        expect(dropped).toMatchObject({ kind: "dropped", cause: "invalid-ke-value" });
    }
  });

  // RFC 6989 2.5. Both roles share the code, so each asks for one kind.
  test.each([
    ["device", "rekey-child"],
    ["gateway", "rekey-ike"],
  ] as const)("in the %s's %s and in its response, with the end of the IKE SA", (asker, rekey) => {
    for (const sender of [asker, PEER[asker]]) {
      for (const value of values.slice(-2)) {
        const pair = attached({ device: both, gateway: both });
        const [ours, before] = [pair[PEER[sender]], pair.names(PEER[sender]).length];
        pair.options.edit = (from, payloads) => (from === sender ? withKe(payloads, value) : payloads);
        act(pair, asker, rekey).run();
        expect(ours.closed?.cause).toBe("invalid-ke-value");
        expect(pair.names(PEER[sender]).slice(before)).toEqual(
          expect.arrayContaining(sender === asker ? ["N(INVALID_SYNTAX)"] : ["D(IKE)"]),
        );
        expect([ours.all("child-installed").length, ours.all("ike-rekeyed").length]).toEqual([1, 0]);
        expect([pair.run(200_000).device.finished, pair.gateway.finished]).toEqual([true, true]);
      }
    }
  });
});

describe.each(["device", "gateway"] as const)("a forged Delete is refused by the %s", (side) => {
  test.each(["aes128-sha256-x25519", "aes128gcm16-prfsha256-x25519"])("under %s", (suite) => {
    const options = { device: { ikeProposals: ike(suite) } };
    const pair = attached(options);
    const {
      sa,
      ike: { path },
      children,
    } = pair[side].state;
    const { spiI, spiR, nextPeerId: messageId } = sa;
    const header = {
      spiI,
      spiR,
      messageId,
      exchange: "INFORMATIONAL",
      fromInitiator: side === "gateway",
      response: false,
    } as const;
    const deliver = (octets: Buffer) => outputsOf(pair, side, () => pair.deliver(side, { ...path, octets }));
    const sealed = (payload: Payload, keys: IkeKeys = sa.keys!, changes = {}) =>
      seal(keys, { ...header, ...changes }, encodePayloads([payload]), Infinity, random)[0]!;
    const flipped = (octets: Buffer, at: number, bits: number) =>
      Buffer.from(octets).fill(octets[at]! ^ bits, at, at + 1);
    const ikeDelete: Payload = { kind: "D", protocol: PROTOCOL.IKE, spis: [] };
    const childDelete: Payload = { kind: "D", protocol: PROTOCOL.ESP, spis: [children[0]!.spiOut] };
    const strangersKeys = attached({ ...options, seed: 1 }).device.state.sa.keys!;

    for (const payload of [
      ikeDelete,
      childDelete,
      notify("AUTHENTICATION_FAILED"),
      notify("INVALID_IKE_SPI"),
    ]) {
      const [genuine, reflected] = [
        sealed(payload),
        sealed(payload, sa.keys, { fromInitiator: side === "device" }),
      ];
      const forgeries = [
        encodePlain(header, [payload]),
        encodePlain({ ...header, exchange: "IKE_SA_INIT" }, [payload]),
        encodePlain({ ...header, exchange: "IKE_SA_INIT", messageId: 0, response: true }, [payload]),
        sealed(payload, strangersKeys),
        reflected,
        flipped(reflected, 19, 0x08),
        flipped(sealed(payload, sa.keys, { messageId: messageId ^ 0x10 }), 23, 0x10),
        ...[...genuine.keys()].map((at) => flipped(genuine, at, 1)),
      ];
      expect(forgeries.flatMap(deliver)).toEqual(forgeries.map(() => "dropped"));
    }
    expect(pair.inStep).toBe(true);
    expect(deliver(sealed(ikeDelete))).toContain("closed");
  });
});
