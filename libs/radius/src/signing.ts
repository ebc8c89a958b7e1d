import { createHmac } from "node:crypto";
import { fail, ok, secretsEqual, type Failure, type Random, type Result } from "@wlancore/bytes";
import { attribute, find, findAll, isOf, without } from "./attributes.ts";
import { Attr } from "./dictionary.ts";
import { hideUserPassword, MAX_PASSWORD_LENGTH, md5, type Secret } from "./hiding.ts";
import { checkEventTimestamp, isOrder } from "./orders.ts";
import {
  AUTHENTICATOR_LENGTH,
  AUTHENTICATOR_OFFSET,
  checkSize,
  Code,
  encodePacket,
  type Message,
  type Packet,
} from "./packet.ts";

export type VerifyCause =
  "radius-malformed" | "radius-wrong-secret" | "radius-no-message-authenticator" | "radius-replayed";

export interface VerifyOptions {
  /**
   * True unless set, which stops the forgery of CVE-2024-3596. Whatever this says, EAP and Status-Server
   * need the attribute, and accounting does not.
   */
  readonly requireMessageAuthenticator?: boolean;
  /** With it, a Disconnect, a CoA or an answer to one is refused unless its Event-Timestamp is current. */
  readonly nowMs?: number;
}

export interface Request extends Message {
  /** In the clear. It is hidden once the Request Authenticator has been chosen. */
  readonly userPassword?: Buffer;
}

export interface Signed {
  readonly packet: Packet;
  readonly datagram: Buffer;
}

const ZERO = Buffer.alloc(AUTHENTICATOR_LENGTH);
const FIRST_VALUE_OFFSET = AUTHENTICATOR_OFFSET + AUTHENTICATOR_LENGTH + 2;

/** The responses that each request may get. */
const RESPONSES = new Map<number, readonly number[]>([
  [Code.AccessRequest, [Code.AccessAccept, Code.AccessReject, Code.AccessChallenge]],
  [Code.AccountingRequest, [Code.AccountingResponse]],
  [Code.StatusServer, [Code.AccessAccept, Code.AccessReject, Code.AccountingResponse]],
  [Code.DisconnectRequest, [Code.DisconnectAck, Code.DisconnectNak]],
  [Code.CoaRequest, [Code.CoaAck, Code.CoaNak]],
]);

/** Replaces any Message-Authenticator in `request`, so a proxy can pass on what it received. */
export function signRequest(
  request: Request,
  identifier: number,
  secret: Secret,
  random: Random,
): Result<Signed, "radius-too-long"> {
  const { code, userPassword } = request;
  const authenticator = hasRandomAuthenticator(code) ? random(AUTHENTICATOR_LENGTH) : ZERO;
  let { attributes } = request;
  if (userPassword) {
    if (userPassword.length > MAX_PASSWORD_LENGTH) {
      return fail("radius-too-long", `User-Password has more than ${MAX_PASSWORD_LENGTH} octets`);
    }
    attributes = [
      ...without(request, Attr.UserPassword),
      hideUserPassword(userPassword, authenticator, secret),
    ];
  }
  return sign({ code, identifier, authenticator, attributes }, code, secret);
}

/**
 * The datagram that answers `request`. Its Proxy-States are the request's, and no others (RFC 2865 5.33). So is
 * its State, if it answers a CoA (RFC 5176 3.3).
 */
export function signResponse(
  response: Message,
  request: Packet,
  secret: Secret,
): Result<Buffer, "radius-too-long"> {
  const echoed = request.code === Code.CoaRequest ? [Attr.ProxyState, Attr.State] : [Attr.ProxyState];
  const attributes = [
    ...without(response, ...echoed),
    ...request.attributes.filter((each) => echoed.some((definition) => isOf(definition, each))),
  ];
  const signed = sign({ ...request, code: response.code, attributes }, request.code, secret);
  return signed.ok ? ok(signed.value.datagram) : signed;
}

export function verifyRequest(
  request: Packet,
  secret: Secret,
  options: VerifyOptions = {},
): Result<Packet, VerifyCause> {
  if (!RESPONSES.has(request.code)) return fail("radius-malformed", `code ${request.code} is not a request`);
  const basis = hasRandomAuthenticator(request.code) ? request.authenticator : ZERO;
  return verify(request, basis, request.code, secret, options);
}

export function verifyResponse(
  response: Packet,
  request: Packet,
  secret: Secret,
  options: VerifyOptions = {},
): Result<Packet, VerifyCause> {
  if (response.identifier !== request.identifier || !RESPONSES.get(request.code)?.includes(response.code)) {
    return fail("radius-malformed", `a packet of code ${response.code} does not answer this request`);
  }
  return verify(response, request.authenticator, request.code, secret, options);
}

/** `draft.authenticator` is what stands in that field while the signatures are computed. */
function sign(draft: Packet, requestCode: number, secret: Secret): Result<Signed, "radius-too-long"> {
  const others = without(draft, Attr.MessageAuthenticator);
  // It goes first, so that no chosen prefix can precede it.
  const first = usesMessageAuthenticator(requestCode)
    ? [attribute(Attr.MessageAuthenticator, Buffer.from(ZERO))]
    : [];
  const packet = { ...draft, attributes: [...first, ...others] };
  const size = checkSize(packet.attributes);
  if (!size.ok) return size;
  const datagram = encodePacket(packet);
  if (first[0]) {
    first[0].value.set(hmacMd5(datagram, secret));
    datagram.set(first[0].value, FIRST_VALUE_OFFSET);
  }
  const authenticator = hasRandomAuthenticator(packet.code) ? packet.authenticator : md5(datagram, secret);
  datagram.set(authenticator, AUTHENTICATOR_OFFSET);
  return ok({ packet: { ...packet, authenticator }, datagram });
}

function verify(
  packet: Packet,
  basis: Buffer,
  requestCode: number,
  secret: Secret,
  options: VerifyOptions,
): Result<Packet, VerifyCause> {
  const signed = verifySignatures(packet, basis, requestCode, secret, options);
  if (!signed.ok || options.nowMs === undefined || !isOrder({ code: requestCode })) return signed;
  return checkEventTimestamp(packet, options.nowMs);
}

function verifySignatures(
  packet: Packet,
  basis: Buffer,
  requestCode: number,
  secret: Secret,
  { requireMessageAuthenticator = true }: VerifyOptions,
): Result<Packet, VerifyCause> {
  const draft = { ...packet, authenticator: basis };
  const isDigest = !hasRandomAuthenticator(packet.code);
  if (isDigest && !secretsEqual(packet.authenticator, md5(encodePacket(draft), secret))) {
    return wrongSecret("Authenticator");
  }
  if (!usesMessageAuthenticator(requestCode)) return ok(packet);

  const [received, second] = findAll(packet, Attr.MessageAuthenticator);
  if (!received) {
    const required =
      requireMessageAuthenticator || packet.code === Code.StatusServer || find(packet, Attr.EapMessage);
    if (!required) return ok(packet);
    return fail("radius-no-message-authenticator", "the packet has no Message-Authenticator");
  }
  if (second || received.length !== AUTHENTICATOR_LENGTH) {
    return fail("radius-malformed", "Message-Authenticator is repeated, or has the wrong length");
  }
  const matches = secretsEqual(received, messageAuthenticator(draft, secret));
  return matches ? ok(packet) : wrongSecret("Message-Authenticator");
}

/** RFC 3579 3.2, RFC 5176 3.4 */
function messageAuthenticator(draft: Packet, secret: Secret): Buffer {
  const attributes = draft.attributes.map((each) =>
    isOf(Attr.MessageAuthenticator, each) ? { ...each, value: ZERO } : each,
  );
  return hmacMd5(encodePacket({ ...draft, attributes }), secret);
}

function hmacMd5(datagram: Buffer, secret: Secret): Buffer {
  return createHmac("md5", secret).update(datagram).digest();
}

function hasRandomAuthenticator(code: number): boolean {
  return code === Code.AccessRequest || code === Code.StatusServer;
}

/** No RFC defines it for accounting, where the Authenticator of both packets is already a signature. */
function usesMessageAuthenticator(requestCode: number): boolean {
  return requestCode !== Code.AccountingRequest;
}

function wrongSecret(field: string): Failure<"radius-wrong-secret"> {
  return fail(
    "radius-wrong-secret",
    `the ${field} does not match: the two ends have different shared secrets`,
  );
}
