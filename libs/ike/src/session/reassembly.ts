/** RFC 7383 2.6. Only authentic fragments get here. */
import { concat, fail, ok, type Result } from "@wlancore/bytes";
import type { Datagram } from "../api/common.ts";
import type { Header } from "../codec/header.ts";
import type { Chain } from "../codec/payloads.ts";
import type { Opened } from "../crypto/envelope.ts";
import type { IkeSa } from "./state.ts";

const MAX_FRAGMENTS = 128;
const MAX_OCTETS = 32_768;

export interface Whole {
  readonly chain: Chain;
  readonly datagrams: readonly Datagram[];
}

/** The message that this datagram completes, if it does. An IKE SA collects one request and one response. */
export function reassemble(
  sa: IkeSa,
  { response, messageId }: Header,
  part: Opened,
  datagram: Datagram,
): Result<Whole | undefined, "bad-ike-fragment"> {
  const slot = response ? "partialResponse" : "partialRequest";
  const held = sa[slot]?.messageId === messageId ? sa[slot] : undefined;
  if (!part.numbering) {
    sa[slot] = undefined;
    return ok({ chain: part, datagrams: [datagram] });
  }
  const { number, total } = part.numbering;
  if (number === 0 || number > total || total > MAX_FRAGMENTS || total < (held?.total ?? 0)) {
    return fail("bad-ike-fragment", `fragment ${number} of ${total} cannot be part of message ${messageId}`);
  }
  // A greater total means that the sender has begun again with smaller fragments.
  const earlier = held?.total === total ? held.fragments : [];
  if (earlier.some((it) => it.part.numbering?.number === number)) return ok(undefined);
  const fragments = [...earlier, { part, datagram }];
  if (fragments.reduce((sum, it) => sum + it.datagram.octets.length, 0) > MAX_OCTETS) {
    return fail(
      "bad-ike-fragment",
      `the fragments of message ${messageId} come to over ${MAX_OCTETS} octets`,
    );
  }
  const discardAtMs = earlier.length > 0 ? held?.discardAtMs : undefined;
  sa[slot] = fragments.length < total ? { messageId, total, fragments, discardAtMs } : undefined;
  if (fragments.length < total) return ok(undefined);
  fragments.sort((a, b) => (a.part.numbering?.number ?? 0) - (b.part.numbering?.number ?? 0));
  const firstType = fragments[0]?.part.firstType ?? 0;
  const octets = concat(...fragments.map((it) => it.part.octets));
  return ok({ chain: { firstType, octets }, datagrams: fragments.map((it) => it.datagram) });
}
