// Dynamic authorization (RFC 5176), at the access point.
import type { Socket } from "node:dgram";
import { fail, ok, type Result } from "@wlancore/bytes";
import { formatEndpoint } from "@wlancore/ip";
import {
  Attr,
  Code,
  decodePacket,
  ErrorCause,
  find,
  optional,
  parseStationId,
  signResponse,
  verifyRequest,
  type Packet,
  type Secret,
  type VerifyCause,
} from "@wlancore/radius";
import type { WlanSession } from "./session.ts";

/** A Disconnect-Request or CoA-Request that verified, and was answered. */
export interface Order {
  readonly kind: "disconnect" | "coa";
  readonly request: Packet;
  /** Those that it was carried out on. */
  readonly sessions: readonly WlanSession[];
  /** Set if the answer was a NAK. */
  readonly errorCause?: number;
}

/** A failure is a datagram that was dropped unanswered. A retransmission is not reported again. */
export type OrderReport = (order: Result<Order, VerifyCause>) => void;

const KINDS = new Map<number, Order["kind"]>([
  [Code.DisconnectRequest, "disconnect"],
  [Code.CoaRequest, "coa"],
]);
const ANSWERS = {
  disconnect: { ack: Code.DisconnectAck, nak: Code.DisconnectNak },
  coa: { ack: Code.CoaAck, nak: Code.CoaNak },
};
const MAX_STORED_ANSWERS = 1024;

export function serveOrders(
  socket: Socket,
  secret: Secret,
  obey: (kind: Order["kind"], request: Packet) => Order,
  report: OrderReport,
): void {
  const answered = new Map<string, Buffer>();
  const answer = (request: Packet, key: string): Buffer | undefined => {
    const kind = KINDS.get(request.code);
    if (!kind) {
      report(
        fail("radius-malformed", `code ${request.code} is neither a Disconnect-Request nor a CoA-Request`),
      );
      return undefined;
    }
    const order = obey(kind, request);
    report(ok(order));
    const code = ANSWERS[kind][order.errorCause === undefined ? "ack" : "nak"];
    const response = signResponse(
      { code, attributes: optional(Attr.ErrorCause, order.errorCause) },
      request,
      secret,
    );
    if (!response.ok) return undefined;
    const [oldest = ""] = answered.keys();
    if (answered.size === MAX_STORED_ANSWERS) answered.delete(oldest);
    answered.set(key, response.value);
    return response.value;
  };

  socket.on("message", (datagram, from) => {
    const decoded = decodePacket(datagram);
    // The Request Authenticator is a signature here, and RFC 5176 3.4 leaves the attribute optional.
    const request = decoded.ok
      ? verifyRequest(decoded.value, secret, { requireMessageAuthenticator: false, nowMs: Date.now() })
      : decoded;
    if (!request.ok) return report(request);
    const key = `${formatEndpoint(from)} ${request.value.authenticator.toString("hex")}`;
    const response = answered.get(key) ?? answer(request.value, key);
    if (response && from.port > 0) socket.send(response, from.port, from.address);
  });
}

/** The sessions that agree with every attribute that names one (RFC 5176 3), or else an Error-Cause. */
export function selectSessions(
  request: Packet,
  nasIdentifier: string,
  sessions: Iterable<WlanSession>,
): Pick<Order, "sessions" | "errorCause"> {
  const refuse = (errorCause: number): Pick<Order, "sessions" | "errorCause"> => ({
    sessions: [],
    errorCause,
  });
  const id = find(request, Attr.AcctSessionId);
  const station = find(request, Attr.CallingStationId);
  const userName = find(request, Attr.UserName);
  const cui = find(request, Attr.ChargeableUserIdentity);
  if ((find(request, Attr.NasIdentifier) ?? nasIdentifier) !== nasIdentifier) {
    return refuse(ErrorCause.NasIdentificationMismatch);
  }
  if ((id ?? station ?? userName ?? cui) === undefined) return refuse(ErrorCause.MissingAttribute);
  if (find(request, Attr.ServiceType) !== undefined) return refuse(ErrorCause.UnsupportedService);
  const matching = [...sessions].filter(
    ({ association, identity, authorization }) =>
      (id === undefined || id === association.id) &&
      (station === undefined || parseStationId(station).mac === association.mac) &&
      (userName === undefined || userName === identity || userName === authorization.userName) &&
      (cui === undefined || authorization.chargeableUserIdentity?.equals(cui)),
  );
  return matching.length > 0 ? { sessions: matching } : refuse(ErrorCause.SessionContextNotFound);
}
