// Gives a live session what a peer with its keys could send, and then lets its timers run.
import { concat, u16 } from "@wlancore/bytes";
import { restoreResponder } from "@wlancore/ike";
import { createProtection } from "@wlancore/transforms";
import { encodeHeader, HEADER_LENGTH, type Header } from "../../../libs/ike/src/codec/header.ts";
import { encodePayloads, PAYLOAD_TYPE } from "../../../libs/ike/src/codec/payloads.ts";
import { messageKeys, type IkeKeys } from "../../../libs/ike/src/crypto/keys.ts";
import { allSas } from "../../../libs/ike/src/session/state.ts";
import { GRANT } from "../../../libs/ike/src/testing/configs.ts";
import { EAP_REQUEST, EAP_RESPONSE, EAP_SUCCESS, MSK } from "../../../libs/ike/src/testing/pair.ts";
import { check, joined, once, partsOf, pick, type Target } from "../target.ts";
import {
  copyOf,
  gatewaySession,
  rewindRandom,
  type AnyEnd,
  type AnyOutput,
  type Situation,
} from "./situations.ts";

const EXCHANGES = ["IKE_SA_INIT", "IKE_AUTH", "CREATE_CHILD_SA", "INFORMATIONAL"] as const;
/** Bits of a message's first octet. The lowest two are its exchange. */
const FLAG = { response: 4, fragment: 8, ownPadding: 16, elsewhere: 32, otherSa: 64, damaged: 128 };
const TICKS = 12;

/** `text` of a fragment begins with its number and total. */
export function encrypted(
  keys: IkeKeys,
  header: Header,
  firstType: number,
  text: Buffer,
  flags: number,
): Buffer {
  const protection = createProtection(
    keys.suite,
    messageKeys(keys, header.fromInitiator ? "initiator" : "responder"),
  );
  const { ivLength, icvLength, blockLength } = protection;
  const numbers = text.subarray(0, flags & FLAG.fragment ? 4 : 0);
  const chain = text.subarray(numbers.length);
  const gap = blockLength - (chain.length % blockLength);
  const padded =
    flags & FLAG.ownPadding
      ? concat(Buffer.alloc(gap % blockLength), chain)
      : concat(chain, Buffer.alloc(gap, gap - 1));
  const length = 4 + numbers.length + ivLength + padded.length + icvLength;
  const outer = encodeHeader(header, flags & FLAG.fragment ? PAYLOAD_TYPE.SKF : PAYLOAD_TYPE.SK, length);
  return protection.protect(
    concat(outer, Buffer.of(firstType, 0), u16(length), numbers),
    Buffer.alloc(ivLength),
    padded,
  );
}

/**
 * A message is its flags, the type of its first payload, and its payloads. It gets the ID that is awaited. A
 * damaged one ends in three more octets: what to add to that ID, and a place and a mask for a change on the wire.
 */
function deliver(end: AnyEnd, { datagram, header: honest }: Situation, message: Buffer): void {
  const [flags = 0, firstType = 0] = message;
  const text = message.subarray(2, flags & FLAG.damaged ? -3 : undefined);
  const [step = 0, place = 0, mask = 0] = message.subarray(2 + text.length);
  const sa = pick(allSas(end.state), flags & FLAG.otherSa ? 1 : 0);
  const response = Boolean(flags & FLAG.response);
  const header = {
    spiI: sa.spiI,
    spiR: sa.keys ? sa.spiR : honest.spiR,
    exchange: pick(EXCHANGES, flags),
    fromInitiator: !sa.initiator,
    response,
    messageId: ((response ? (sa.outstanding?.messageId ?? 0) : sa.nextPeerId) + ((step << 24) >> 24)) >>> 0,
  };
  const octets =
    sa.keys && header.exchange !== "IKE_SA_INIT"
      ? encrypted(sa.keys, header, firstType, text, flags)
      : concat(encodeHeader(header, firstType, text.length), text);
  octets[place % octets.length] ^= mask;
  const remote = flags & FLAG.elsewhere ? { address: "192.0.2.99", port: 999 } : datagram.remote;
  end.give({ kind: "datagram", datagram: { ...datagram, remote, octets } });
}

function honestMessage({ header, payloads, datagram: { octets }, sa }: Situation): Buffer {
  const chain = payloads
    ? encodePayloads(payloads)
    : { firstType: octets[16], octets: octets.subarray(HEADER_LENGTH) };
  const flags =
    EXCHANGES.indexOf(header.exchange) | (header.response ? FLAG.response : 0) | (sa > 0 ? FLAG.otherSa : 0);
  return concat(Buffer.of(flags, chain.firstType), chain.octets);
}

const damaged = (message: Buffer, ...how: number[]) =>
  concat(Buffer.of(message[0] | FLAG.damaged), message.subarray(1), Buffer.from(how));

function inFragments(message: Buffer): Buffer[] {
  const [head, middle] = [Buffer.of(message[0] | FLAG.fragment, message[1]), 2 + ((message.length - 2) >> 1)];
  return [
    concat(head, u16(2), u16(2), message.subarray(middle)),
    concat(head, u16(1), u16(2), message.subarray(2, middle)),
  ];
}

/** What the session's owner says to an output. */
function answerTo(output: AnyOutput, { options }: Situation): object | undefined {
  const second =
    output.kind === "eap" ? output.second : "purpose" in output && output.purpose === "private-network";
  if (output.kind === "eap") {
    const success = { kind: "eap-success", msk: second ? undefined : MSK };
    return output.packet.equals(EAP_SUCCESS) ? success : { kind: "eap-response", packet: EAP_RESPONSE };
  }
  const answers: Record<string, object | undefined> = {
    "eap-start": { kind: "eap-request", packet: EAP_REQUEST },
    "eap-response": { kind: "eap-success", packet: EAP_SUCCESS, msk: second ? undefined : MSK },
    "tunnel-request": { kind: "grant", grant: GRANT },
    ...(!second && options.answers),
  };
  return answers[output.kind];
}

function run(situation: Situation, input: Buffer): AnyEnd {
  rewindRandom();
  const [end, world] = [copyOf(situation.end), { nowMs: situation.nowMs }];
  const [{ session }, gateway] = [end, gatewaySession(end)];
  const act = (output: AnyOutput): void => {
    if (output.kind === "established" || output.kind === "tunnel-request") {
      // Fragments may split a proof, but its halves are still there.
      const shown = (proof: Buffer) =>
        input.includes(proof.subarray(0, 8)) || input.includes(proof.subarray(-8));
      check(situation.proofs.some(shown), "only the honest peer's AUTH opens a tunnel");
    }
    const snapshot = output.kind === "checkpoint" && gateway?.snapshot();
    if (gateway && snapshot)
      check(restoreResponder(gateway.config, snapshot, world.nowMs).ok, "a checkpoint can be restored");
    const answer = answerTo(output, situation);
    if (answer) session.handle(answer, world.nowMs);
  };
  // An End also holds the session to the promises that its outputs make.
  Object.assign(end, { world, act });
  for (const message of partsOf(input)) if (!end.finished) deliver(end, situation, message);
  for (let tick = 0; tick < TICKS && session.deadlineMs !== undefined; tick++) {
    check(session.deadlineMs > world.nowMs, "the next deadline is in the future");
    world.nowMs = session.deadlineMs;
    end.give({ kind: "tick" });
  }
  return end;
}

/** The input's first octet picks the situation. */
export function liveTarget(all: () => Situation[], to: Situation["to"], phase: string): Target {
  const own = once(() => all().filter((it) => it.to === to && it.end.state.phase === phase));
  return {
    seeds() {
      const seeds = own().flatMap((situation, index) => {
        const [message, next] = [situation, pick(own(), index + 1)].map(honestMessage);
        const forms = [
          message,
          joined(message, next),
          ...(index % 4 === 0
            ? [joined(damaged(message, 0, 40, 1), message, damaged(message, 255, 0, 0))]
            : []),
          ...(index % 4 === 1 ? [joined(...inFragments(message))] : []),
        ];
        return forms.map((form) => concat(Buffer.of(index), form));
      });
      const opens = (it: Situation) => run(it, honestMessage(it)).all("child-installed").length > 0;
      check(own().some(opens), "the honest messages still work on the copies of the sessions");
      return seeds;
    },
    run: (input) => run(pick(own(), input[0]), input.subarray(1)),
  };
}
