import { seededRandom } from "#test/random.ts";
import type { Result } from "@wlancore/bytes";
import {
  SoftCard,
  checkAuts,
  createAlgorithm,
  makeQuintuplet,
  makeTriplet,
  nextSqn,
  resynchronizedSqn,
  type Credentials,
} from "@wlancore/sim";
import {
  EapPeer,
  EapServer,
  decodeEap,
  describeEap,
  type Answer,
  type EapMethod,
  type EapPeerOptions,
  type EapServerOptions,
  type FastContext,
  type PeerMemory,
  type PeerOutput,
  type Question,
  type ServerOutput,
  type VectorQuestion,
} from "../index.ts";
import { decodeMessage, encodeMessage, type Outgoing } from "../message.ts";
import { methodOf } from "../packet.ts";

export const METHODS: EapMethod[] = ["sim", "aka", "aka-prime"];
export const IMSI = "001010000000001";
export const REALM = "wlan.mnc001.mcc001.3gppnetwork.org";
export const CREDENTIALS: Credentials = {
  algorithm: "milenage",
  k: Buffer.alloc(16, 1),
  opc: Buffer.alloc(16, 2),
};

export function valueOf<T>(result: Result<T>): T {
  if (!result.ok) throw new Error(result.detail);
  return result.value;
}

/** The least that a service must do to answer the server's questions. */
export class Service {
  readonly random = seededRandom("service");
  readonly questions: Question[] = [];
  readonly pseudonyms = new Set<string>();
  readonly contexts = new Map<string, FastContext>();
  methods: EapMethod[] = ["aka-prime", "aka", "sim"];
  sqn = 0;
  readonly #auc = createAlgorithm(CREDENTIALS);

  answer(question: Question): Answer {
    this.questions.push(question);
    if (question.kind === "resolve") return this.#resolve(question.identity);
    return question.kind === "authorize" ? { kind: "authorized" } : this.#vector(question);
  }

  #resolve(identity: string): Answer {
    const username = identity.replace(/^.*!|@.*$/g, "");
    const context = this.contexts.get(`${username}@${REALM}`);
    this.contexts.delete(`${username}@${REALM}`);
    if (context) return { kind: "fast", context, nextReauthId: this.#reauthId() };
    if (username.slice(1) === IMSI || this.pseudonyms.has(username))
      return { kind: "subscriber", imsi: IMSI, methods: this.methods };
    return {
      kind: "unresolved",
      form: username[0] === "p" ? "pseudonym" : username[0] === "r" ? "reauth" : "other",
    };
  }

  #vector({ method, resync }: VectorQuestion): Answer {
    const next = { nextPseudonym: `p${this.random(8).toString("hex")}`, nextReauthId: this.#reauthId() };
    this.pseudonyms.add(next.nextPseudonym);
    if (method === "sim")
      return {
        kind: "triplets",
        triplets: [1, 2, 3].map(() => makeTriplet(this.#auc, this.random(16))),
        ...next,
      };
    if (resync)
      this.sqn = resynchronizedSqn(this.sqn, valueOf(checkAuts(this.#auc, resync.rand, resync.auts)));
    this.sqn = valueOf(nextSqn(this.sqn, 0));
    const quintuplet = valueOf(
      makeQuintuplet(this.#auc, { rand: this.random(16), sqn: this.sqn, amf: 0x8000 }),
    );
    return { kind: "quintuplet", quintuplet, ...next };
  }

  #reauthId(): string {
    return `r${this.random(8).toString("hex")}@${REALM}`;
  }
}

export interface Setup {
  readonly server?: Partial<EapServerOptions>;
  readonly peer?: Partial<EapPeerOptions>;
  /** May replace the service's answer. */
  readonly answer?: (question: Question, answer: Answer) => Answer | undefined;
  /** May replace a packet on its way. */
  readonly tamper?: (packet: Buffer, name: string) => Buffer | undefined;
  /** Sees each packet before its receiver does. */
  readonly before?: (packet: Buffer, ends: { server: EapServer; peer: EapPeer }) => void;
}

export interface Run {
  readonly server: ServerOutput;
  readonly peer: PeerOutput | undefined;
  /** The server's requests, with what they ask for or notify: `Identity ANY`, `Notification 1031`. */
  readonly requests: string[];
  readonly packets: Buffer[];
}

/** One device and one service, which keep their state from one authentication to the next. */
export class Lab {
  readonly service = new Service();
  readonly memory: PeerMemory = {};
  readonly random = seededRandom("lab");
  card = new SoftCard(CREDENTIALS);

  constructor(readonly method: EapMethod) {}

  newPeer(options: Partial<EapPeerOptions> = {}): EapPeer {
    const { card, memory, random, method } = this;
    const permanentIdentity = (own: EapMethod) =>
      `${{ sim: 1, aka: 0, "aka-prime": 6 }[own]}${IMSI}@${REALM}`;
    return new EapPeer({
      card,
      memory,
      random,
      methods: [method],
      realm: REALM,
      permanentIdentity,
      ...options,
    });
  }

  /** Runs until the server has an outcome, or either end discards a packet. */
  run(setup: Setup = {}): Run {
    const peer = this.newPeer(setup.peer);
    const server = new EapServer({
      identity: peer.identity(),
      askIdentity: "if-unresolved",
      methods: [this.method],
      networkName: "WLAN",
      random: this.random,
      ...setup.server,
    });
    const packets: Buffer[] = [];
    const carry = (packet: Buffer): Buffer => {
      packets.push(packet);
      setup.before?.(packet, { server, peer });
      return setup.tamper?.(packet, describeEap(packet).name) ?? packet;
    };

    let output = server.start();
    let reply: PeerOutput | undefined;
    while (output.kind !== "discarded") {
      if (!("packet" in output)) {
        const answer = this.service.answer(output);
        output = server.handle(setup.answer?.(output, answer) ?? answer);
        continue;
      }
      reply = peer.handle(carry(output.packet));
      if (output.kind !== "send" || reply.kind !== "send") break;
      output = server.handle({ kind: "eap", packet: carry(reply.packet) });
    }
    if (output.kind === "accepted" && output.next)
      this.service.contexts.set(output.next.reauthId, output.next.context);
    return {
      server: output,
      peer: reply,
      packets,
      requests: packets.filter((packet) => packet[0] === 1).map(summarize),
    };
  }
}

function summarize(request: Buffer): string {
  const { name, attributes } = describeEap(request);
  const notes = attributes.flatMap(
    (attribute) => /^AT_(\w+)_ID_REQ|=(\d+)/.exec(attribute)?.slice(1).join("") ?? [],
  );
  return [name.replace(/^EAP-Request\/(SIM\/|AKA'?-)/, "").replace("Re-a", "Rea"), ...notes].join(" ");
}

/** Builds a packet anew with changes. Without `keys` among them, it keeps its old AT_MAC. */
export function rewrite(octets: Buffer, change: Partial<Outgoing>): Buffer {
  const packet = valueOf(decodeEap(octets));
  const method = "type" in packet && methodOf(packet.type);
  if (!method) throw new Error("not a message of a SIM-based method");
  const { subtype, attributes } = decodeMessage(method, packet);
  const { AT_MAC, AT_IV, AT_ENCR_DATA, ...rest } = attributes;
  const kept = change.subtype ? {} : change.keys ? rest : { ...rest, AT_IV, AT_ENCR_DATA, AT_MAC };
  const message = { subtype, ...change, attributes: { ...kept, ...change.attributes } };
  return encodeMessage({ ...packet, method }, message, seededRandom("rewrite"));
}

/** A `tamper` that changes the packets whose name matches. */
export function on(name: RegExp, change: (packet: Buffer) => Buffer): Setup["tamper"] {
  return (packet, actual) => (name.test(actual) ? change(packet) : undefined);
}

export function flipLastOctet(packet: Buffer): Buffer {
  return Buffer.from(packet).fill(packet.readUInt8(packet.length - 1) ^ 1, packet.length - 1);
}
