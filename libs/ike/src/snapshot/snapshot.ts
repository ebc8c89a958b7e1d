/** An established gateway's state as octets: version ‖ state ‖ the first eight octets of the SHA-256 of both. */
import { createHash } from "node:crypto";
import { concat, decoding, fail, Reader, u8, type Result } from "@wlancore/bytes";
import type { SnapshotCause } from "../api/causes.ts";
import { EVERYTHING, keepAll, type Selectors } from "../negotiation/selectors.ts";
import { keysOf, newIkeSa, newState, type IkeSa, type Outstanding, type State } from "../session/state.ts";
import type { ValueOf } from "./fields.ts";
import { storedSa, storedState } from "./layout.ts";

const VERSION = 1;
const CHECKSUM_LENGTH = 8;

type StoredSa = ValueOf<typeof storedSa>;

function checksum(octets: Buffer): Buffer {
  return createHash("sha256").update(octets).digest().subarray(0, CHECKSUM_LENGTH);
}

export function encodeSnapshot(state: State): Buffer {
  const keyed = (sa: IkeSa): StoredSa => ({ ...sa, keys: keysOf(sa) });
  const esp = state.esp === state.ike ? undefined : state.esp;
  const parts = [u8(VERSION)];
  storedState.write({ ...state, sa: keyed(state.sa), otherSas: state.otherSas.map(keyed), esp }, parts);
  const body = Buffer.concat(parts);
  return concat(body, checksum(body));
}

/** The result holds no view of `snapshot`. */
export function decodeSnapshot(snapshot: Buffer): Result<State, SnapshotCause> {
  const [version] = snapshot;
  if (version !== undefined && version !== VERSION) {
    return fail("unknown-snapshot-version", `the snapshot is of version ${version}, not ${VERSION}`);
  }
  const body = snapshot.subarray(0, -CHECKSUM_LENGTH);
  if (!checksum(body).equals(snapshot.subarray(-CHECKSUM_LENGTH))) {
    return fail("damaged-snapshot", "the snapshot does not match its checksum");
  }
  return decoding("damaged-snapshot", () => {
    const reader = new Reader(body.subarray(1), "the snapshot");
    const stored = storedState.read(reader);
    reader.end();
    return stateOf(stored);
  });
}

function stateOf(stored: ValueOf<typeof storedState>): State {
  const policy = keepSelectors(stored.policy, { local: EVERYTHING, remote: [] });
  const sa = saOf(stored.sa, policy);
  return Object.assign(newState("gateway", sa, stored.ike, stored.expireAtMs), stored, {
    phase: "established",
    sa,
    otherSas: stored.otherSas.map((other) => saOf(other, policy)),
    esp: stored.esp ?? stored.ike,
    policy,
    children: stored.children.map((child) => ({
      ...child,
      selectors: keepSelectors(child.selectors, policy),
      dormant: true,
    })),
  } satisfies Partial<State>);
}

function saOf(stored: StoredSa, policy: Selectors): IkeSa {
  return Object.assign(newIkeSa(stored.spiI, stored.spiR, stored.initiator, stored.keys), stored, {
    restored: true,
    outstanding: stored.outstanding && outstandingOf(stored.outstanding, policy),
  });
}

function outstandingOf(
  { messageId, packets, intent }: NonNullable<StoredSa["outstanding"]>,
  policy: Selectors,
): Outstanding {
  const creates = intent.kind === "create-child" || intent.kind === "rekey-ike";
  return {
    exchange: creates ? "CREATE_CHILD_SA" : "INFORMATIONAL",
    messageId,
    packets,
    intent:
      intent.kind === "create-child"
        ? { ...intent, selectors: keepSelectors(intent.selectors, policy) }
        : intent,
    restored: true,
    transmissions: 0,
    dueMs: 0,
  };
}

function keepSelectors({ local, remote }: Selectors, held: Selectors): Selectors {
  return { local: keepAll(local, held.local), remote: keepAll(remote, held.remote) };
}
