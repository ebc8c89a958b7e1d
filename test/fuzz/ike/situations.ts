// Sessions of both roles, each caught as a message is about to reach it.
import { KeyObject, X509Certificate } from "node:crypto";
import type {
  Datagram,
  InitiatorOutput,
  Peeked,
  ResponderConfig,
  ResponderOutput,
  ResponderSession,
} from "@wlancore/ike";
import { naiIdentity, peek, randomSources } from "@wlancore/ike";
import type { Payload } from "../../../libs/ike/src/codec/payloads.ts";
import { allSas } from "../../../libs/ike/src/session/state.ts";
import { DEVICE, esp, ike } from "../../../libs/ike/src/testing/configs.ts";
import type { End } from "../../../libs/ike/src/testing/end.ts";
import {
  EAP_FAILURE,
  EAP_SUCCESS,
  MSK,
  Pair,
  type Options,
  type Side,
} from "../../../libs/ike/src/testing/pair.ts";
import { LEAF, ocspResponse } from "../../../libs/ike/src/testing/pki.ts";
import { seededRandom } from "../../support/random.ts";
import { valueOf } from "../target.ts";

export type AnyOutput = InitiatorOutput | ResponderOutput;
export type AnyEnd = End<object, AnyOutput>;

type GatewaySession = ResponderSession & { config: ResponderConfig };

export function gatewaySession({ session }: AnyEnd): GatewaySession | undefined {
  return "snapshot" in session ? (session as GatewaySession) : undefined;
}

export interface Situation {
  to: Side;
  end: AnyEnd;
  nowMs: number;
  /** What the honest peer sent. */
  datagram: Datagram;
  header: Peeked;
  payloads: Payload[] | undefined;
  /** Which of the session's IKE SAs it was for. */
  sa: number;
  options: Options;
  /** The AUTH values of the honest peer. */
  proofs: Buffer[];
}

let random = seededRandom("situations");

/** So that an input does the same each time. */
export function rewindRandom(): void {
  random = seededRandom("input");
}

const COMMON = {
  ...randomSources((length) => random(length)),
  ikeProposals: ike("aes128gcm16-prfsha256-x25519,aes128-sha256-x25519-ecp256"),
  espProposals: esp("aes128gcm16,aes128-sha256-x25519"),
  fragmentSize: undefined,
};
const CBC = { ikeProposals: ike("aes128-sha256-x25519"), espProposals: esp("aes128-sha256-x25519") };
const OCSP = ocspResponse(LEAF, "good");
const WISH = { ipv4: {}, ipv6: {}, pcscf: { ipv4: 20, ipv6: 21 }, homeAgent: true };
const REFUSAL = { cause: "barred", detail: "", notify: "USER_UNKNOWN", backoffMs: 60_000 } as const;
const SECOND = { kind: "eap-success", packet: EAP_SUCCESS, msk: MSK, secondAuthentication: true } as const;

/** The first two go on to use their tunnels. */
const PROFILES: Options[] = [
  {
    device: { wish: WISH, ocsp: "request", deviceIdentity: { type: "imei", digits: "490154203237518" } },
    gateway: { requestDeviceIdentity: true, ocspResponse: () => OCSP },
  },
  {
    device: { ...CBC, offerEapOnly: true, requestCertificate: false, initialContact: true, mobike: false },
    demandCookie: true,
    natOffset: 1000,
  },
  { device: { secondIdi: naiIdentity("user@example.org") }, answers: { "eap-response": SECOND } },
  {
    device: { earlierMsk: MSK },
    gateway: { earlierMsk: true },
    answers: { "eap-start": { kind: "eap-success", packet: EAP_SUCCESS, msk: MSK } },
  },
  {
    device: { acceptSkippedAuthentication: true },
    answers: { "eap-start": { kind: "skip-authentication", eapFailure: EAP_FAILURE } },
  },
  {
    device: { ikeProposals: ike("aes128-sha256-modp2048-x25519") },
    answers: { "eap-start": { kind: "refuse", refusal: REFUSAL } },
  },
  { answers: { "tunnel-request": { kind: "redirect", gateway: { fqdn: "other.example" } } } },
];

/** A copy that shares only what cannot change. */
export function copyOf<T>(value: T, copies = new Map<unknown, unknown>()): T {
  if (typeof value !== "object" || !value || ArrayBuffer.isView(value)) return value;
  if (value instanceof KeyObject || value instanceof X509Certificate) return value;
  if (copies.has(value)) return copies.get(value) as T;
  if (value instanceof Set) return new Set(value) as T;
  if (value instanceof Map) return new Map([...value].map(([key, each]) => [key, copyOf(each, copies)])) as T;
  const copy = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value));
  copies.set(value, copy);
  for (const [key, each] of Object.entries(value)) copy[key] = key === "config" ? each : copyOf(each, copies);
  return copy;
}

function useTunnel(pair: Pair): void {
  const act = (...inputs: [Side, object][]) => {
    for (const [side, input] of inputs) (pair[side] as AnyEnd).give(input);
    pair.run(5000);
  };
  act(["device", { kind: "add-child" }]);
  for (const kind of ["check-liveness", "rekey-child", "rekey-ike"]) {
    act(["device", { kind }]);
    act(["gateway", { kind }]);
    if (kind !== "check-liveness") act(["device", { kind }], ["gateway", { kind }]);
  }
  act(["device", { kind: "move", local: { ...DEVICE, address: "192.0.2.3" } }]);
  act(["device", { kind: "delete-children", spisIn: [...pair.device.children.keys()].slice(0, 1) }]);
  pair.crash().restore();
  act(["device", { kind: "check-liveness" }], ["gateway", { kind: "resume" }]);
  act(["gateway", { kind: "delete", cause: "aborted", detail: "" }]);
}

export function record(): { situations: Situation[]; pairs: Pair[] } {
  const situations: Situation[] = [];
  const pairs = PROFILES.map((profile, index) => {
    const options = {
      ...profile,
      device: { ...COMMON, ...profile.device },
      gateway: { ...COMMON, ...profile.gateway },
    };
    const pair = new Pair(options);
    const deliver = pair.deliver.bind(pair);
    const proofs = { device: [] as Buffer[], gateway: [] as Buffer[] };
    pair.deliver = (to, datagram) => {
      const header = valueOf(peek(datagram.octets));
      const { payloads } = pair.wire.find((it) => it.datagram.octets.equals(datagram.octets))!;
      for (const payload of payloads ?? []) if (payload.kind === "AUTH") proofs[to].push(payload.data);
      if (to === "device" || pair.gateways.length > 0) {
        // Without the pair, and without what the session has put out so far.
        const end = copyOf(
          pair[to] as AnyEnd,
          new Map<unknown, unknown>([
            [pair, undefined],
            [pair[to].outputs, []],
          ]),
        );
        const sa = allSas(end.state).findIndex(({ spiI }) => spiI === header.spiI);
        if (sa >= 0 && !pair[to].closed)
          situations.push({
            to,
            end,
            nowMs: pair.nowMs,
            datagram,
            header,
            payloads,
            sa,
            options,
            proofs: proofs[to],
          });
      }
      deliver(to, datagram);
    };
    pair.run();
    if (index < 2) useTunnel(pair);
    return pair;
  });
  return { situations, pairs };
}
