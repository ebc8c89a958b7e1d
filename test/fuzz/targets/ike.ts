// Covers: ike, transforms
import { createHash } from "node:crypto";
import { concat, u16 } from "@wlancore/bytes";
import { acceptInit, peek, restoreResponder } from "@wlancore/ike";
import { prefixOf, selectorFromPrefix } from "@wlancore/ip";
import { parseEspProposals, parseIkeProposals } from "@wlancore/transforms";
import { parseCertificate } from "../../../libs/ike/src/certificates/certificate.ts";
import { verifyChain } from "../../../libs/ike/src/certificates/chain.ts";
import { ocspObjection } from "../../../libs/ike/src/certificates/ocsp.ts";
import type { Header } from "../../../libs/ike/src/codec/header.ts";
import { decodeChain } from "../../../libs/ike/src/codec/message.ts";
import { encodePayloads, payloadName, type Payload } from "../../../libs/ike/src/codec/payloads.ts";
import { reassemble } from "../../../libs/ike/src/session/reassembly.ts";
import type { IkeSa } from "../../../libs/ike/src/session/state.ts";
import { DEVICE, GATEWAY, gatewayConfig } from "../../../libs/ike/src/testing/configs.ts";
import { LEAF, NAMES, ocspResponse, ROOT, START_MS } from "../../../libs/ike/src/testing/pki.ts";
import { liveTarget } from "../ike/live.ts";
import { gatewaySession, record } from "../ike/situations.ts";
import { check, once, texts, times, valueOf, withLength, type Dimension, type Family } from "../target.ts";

const CHECKSUM_LENGTH = 8;
const recorded = once(record);
const situations = () => recorded().situations;
const config = gatewayConfig();
const PATH = { local: GATEWAY, remote: DEVICE, natT: true };

function chainOf(payloads: Payload[]): Buffer {
  const { firstType, octets } = encodePayloads(payloads);
  return concat(Buffer.of(firstType), octets);
}

const decode = (input: Buffer) => decodeChain({ firstType: input[0] ?? 0, octets: input.subarray(1) });

export const targets: Family["targets"] = {
  codec: {
    seeds: () => situations().flatMap(({ payloads }) => (payloads ? chainOf(payloads) : [])),
    run(input) {
      const payloads = decode(input);
      if (!payloads.ok) return;
      payloads.value.forEach(payloadName);
    },
  },
  init: {
    seeds: () =>
      recorded().pairs.flatMap(({ wire }) => wire.slice(0, 3).map(({ datagram }) => datagram.octets)),
    run(input) {
      peek(input);
      const octets = withLength(input, 24, 4);
      const outcome = acceptInit(
        config,
        { ...PATH, octets },
        { nowMs: START_MS, demandCookie: input[0] % 4 === 0 },
      );
      if (outcome.kind === "accepted") while (outcome.session.poll());
    },
  },
  "gateway-handshake": liveTarget(situations, "gateway", "handshake"),
  "gateway-established": liveTarget(situations, "gateway", "established"),
  "device-handshake": liveTarget(situations, "device", "handshake"),
  "device-established": liveTarget(situations, "device", "established"),
  certificates: {
    largest: 32_768,
    seeds: () => [LEAF.der, ROOT.der, ocspResponse(LEAF, "good"), ocspResponse(LEAF, "revoked", LEAF)],
    run(input) {
      verifyChain([input, ROOT.der], [ROOT.x509], NAMES, START_MS);
      ocspObjection(input, parseCertificate(LEAF.der)!, parseCertificate(ROOT.der)!, START_MS);
    },
  },
  snapshot: {
    seeds: () => situations().flatMap(({ end }) => gatewaySession(end)?.snapshot() ?? []),
    run(input) {
      restoreResponder(config, input, START_MS);
      // Behind the checksum.
      const body = input.subarray(0, -CHECKSUM_LENGTH);
      const checksum = createHash("sha256").update(body).digest().subarray(0, CHECKSUM_LENGTH);
      const restored = restoreResponder(config, concat(body, checksum), START_MS);
      if (restored.ok) check(restored.value.poll(), "a restored session says so");
    },
  },
  proposals: {
    seeds: () =>
      texts(
        "compatible",
        "aes128-aes256-sha256-prfsha1-modp2048,aes256gcm16-prfsha384-ecp384",
        "null-sha1-esn",
      ),
    run: (input) => [parseIkeProposals(input.toString()), parseEspProposals(input.toString())],
  },
};

function ofPayloads(most: number, usual: number, make: (size: number) => Payload[]): Dimension {
  return { most, usual, make: (size) => chainOf(make(size)), accepts: (input) => decode(input).ok };
}

/** The input is the number of fragments, and then their octets. */
function reassembles(input: Buffer): boolean {
  const [total, sa] = [input.readUInt16BE(), {} as IkeSa];
  const size = (input.length - 2) / total;
  const results = times(total, (i) => {
    const octets = input.subarray(2 + i * size, 2 + (i + 1) * size);
    const part = { firstType: 0, octets, numbering: { number: i + 1, total } };
    return reassemble(sa, { response: false, messageId: 1 } as Header, part, { ...PATH, octets });
  });
  return results.every(({ ok }) => ok);
}

const SELECTOR = selectorFromPrefix(prefixOf("10.0.0.0/8"));
const PROPOSAL = {
  number: 1,
  protocol: 1,
  spi: Buffer.alloc(0),
  transforms: [{ type: 1, id: 12, keyBits: 128 }],
};

export const dimensions: Family["dimensions"] = {
  "payloads in an IKE message": ofPayloads(64, 6, (n) =>
    times(n, () => ({ kind: "V", data: Buffer.alloc(16) })),
  ),
  "proposals in an IKE SA payload": ofPayloads(255, 20, (n) => [
    { kind: "SA", proposals: times(n, () => PROPOSAL) },
  ]),
  "traffic selectors in an IKE payload": {
    ...ofPayloads(32, 3, (n) => [{ kind: "TSi", selectors: times(n, () => SELECTOR) }]),
    far: 255,
    // The surplus is left out, as in any narrowing.
    accepts(input) {
      const [payload] = valueOf(decode(input));
      return payload.kind === "TSi" && payload.selectors.length === input[5];
    },
  },
  "attributes in an IKE configuration payload": ofPayloads(128, 12, (n) => [
    { kind: "CP", type: 1, attributes: times(n, () => ({ type: 3, value: Buffer.alloc(4) })) },
  ]),
  "SPIs in an IKE Delete": ofPayloads(1024, 100, (n) => [
    { kind: "D", protocol: 3, spis: times(n, (i) => 256 + i) },
  ]),
  "fragments of an IKE message": {
    most: 128,
    usual: 4,
    make: (n) => concat(u16(n), Buffer.alloc(200 * n)),
    accepts: reassembles,
  },
  "octets in the fragments of an IKE message": {
    most: 32_768,
    make: (n) => concat(u16(16), Buffer.alloc(n)),
    accepts: reassembles,
  },
};
