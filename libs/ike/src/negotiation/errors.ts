import type { Failure } from "@wlancore/bytes";
import { NOTIFY_CAUSES, type NotifyCause, type ReceivedNotify } from "../api/causes.ts";
import { errorNotifies, NOTIFY, notifyName } from "../codec/notify.ts";
import { findAll, type Payload } from "../codec/payloads.ts";

export interface PeerError extends Failure<NotifyCause> {
  readonly notifies: readonly ReceivedNotify[];
}

const CAUSES: Partial<Record<string, NotifyCause>> = NOTIFY_CAUSES;

/** The error in a response, if any. The first notify that we know gives the cause. */
export function peerError(
  payloads: readonly Payload[],
  noProposal: "no-ike-proposal" | "no-esp-proposal",
): PeerError | undefined {
  const notifies = errorNotifies(payloads).map(({ type }) => ({ name: notifyName(type), type }));
  if (notifies.length === 0) return undefined;
  const causes = notifies.flatMap(({ name, type }) =>
    type === NOTIFY.NO_PROPOSAL_CHOSEN ? noProposal : (CAUSES[name] ?? []),
  );
  const detail = `the peer answered ${notifies.map(({ name, type }) => `${name} (${type})`).join(" and ")}`;
  return { ok: false, cause: causes[0] ?? "refused-by-peer", detail, notifies };
}

/** RFC 7296 2.5: the type of a payload that we may not skip, and do not know. */
export function unsupportedCritical(payloads: readonly Payload[]): number | undefined {
  return findAll(payloads, "unknown").find(({ critical }) => critical)?.type;
}

export function criticalDetail(type: number): string {
  return `the peer sent a critical payload of the unknown type ${type}`;
}
