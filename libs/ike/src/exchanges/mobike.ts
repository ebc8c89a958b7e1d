/** Changes of address: MOBIKE (RFC 4555, TS 24.302 7.2.3 and 7.4.2) and NAT rebinding (RFC 7296 2.23). */
import { fail, secretsEqual } from "@wlancore/bytes";
import { sameEndpoint, type Endpoint } from "@wlancore/ip";
import type { Path } from "../api/common.ts";
import type { ResponderSettings } from "../api/responder.ts";
import { pathOf } from "../codec/message.ts";
import { findNotify, hasNotify, notify } from "../codec/notify.ts";
import type { Payload } from "../codec/payloads.ts";
import { peerError } from "../negotiation/errors.ts";
import { crossedForbiddenNat, natNotifies, needsEncapsulation } from "../negotiation/nat.ts";
import { because, closeAndDelete } from "../session/lifecycle.ts";
import type { Carriage, Context, MoveIntent } from "../session/state.ts";
import { request, restartRequests, type Message } from "../session/transport.ts";
import { reportFailure } from "./rekeying.ts";

type GatewayContext = Context<Context["config"] & Pick<ResponderSettings, "returnRoutability">>;

const COOKIE2_LENGTH = 16;
const MAX_COOKIE2_LENGTH = 64;

function samePath(a: Path, b: Path): boolean {
  return sameEndpoint(a.local, b.local) && sameEndpoint(a.remote, b.remote);
}

/** Our requests take the new path at once. While `moving`, ESP waits for an exchange to confirm it. */
function redirectRequests(ctx: Context, carriage: Carriage, moving: boolean): void {
  const { state } = ctx;
  const ours = state.sa.outstanding?.intent;
  if (ours?.kind === "move") ours.spoiled = true;
  state.ike = carriage;
  state.moving = moving;
  state.candidate = undefined;
  state.unsaved = true;
  restartRequests(ctx);
}

function moveEsp({ state, emit }: Context): void {
  state.moving = false;
  state.esp = state.ike;
  emit({ kind: "moved", ...state.esp });
}

export function moveDevice(ctx: Context, local: Endpoint, remote: Endpoint | undefined): void {
  const { mobike, ike } = ctx.state;
  if (!mobike)
    return reportFailure(ctx, "move", fail("mobike-not-agreed", "one of the ends did not offer MOBIKE"));
  redirectRequests(ctx, { ...ike, path: { local, remote: remote ?? ike.path.remote, natT: true } }, true);
}

function followDevice(ctx: Context, carriage: Carriage, check: boolean): void {
  const { ike, esp } = ctx.state;
  const sameAs = (other: Carriage): boolean =>
    samePath(carriage.path, other.path) && carriage.encapsulated === other.encapsulated;
  if (sameAs(ike)) return;
  const moving = check && !samePath(carriage.path, esp.path);
  redirectRequests(ctx, carriage, moving);
  if (!moving && !sameAs(esp)) moveEsp(ctx);
}

/**
 * Under MOBIKE the device says when it moves. Otherwise, any new message from behind a NAT shows where it is.
 * What may be a replay moves nothing until the device has answered from there.
 */
export function followMessage(ctx: GatewayContext, message: Message): void {
  const { sa, header, payloads, datagram, replayable } = message;
  const { state, config } = ctx;
  const path = pathOf(datagram);
  if (crossedForbiddenNat(payloads, path)) return;
  if (!state.mobike) {
    if (!replayable) state.candidate = undefined;
    if (!state.ike.encapsulated || !path.natT) return;
    if (!replayable) followDevice(ctx, { ...state.ike, path }, false);
    else if (!samePath(path, state.ike.path)) state.candidate = path;
  } else if (!header.response && hasNotify(payloads, "UPDATE_SA_ADDRESSES")) {
    const encapsulated = needsEncapsulation(config, sa, path, payloads) ?? state.ike.encapsulated;
    followDevice(ctx, { path, encapsulated }, config.returnRoutability || replayable);
  }
}

/** A new port is a NAT's doing and is followed at once. A new address is checked, if the device can answer. */
export function followEsp(ctx: GatewayContext, remote: Endpoint, local = ctx.state.ike.path.local): void {
  const { ike, esp, mobike } = ctx.state;
  if (!esp.encapsulated) return;
  const check = mobike && ctx.config.returnRoutability && remote.address !== esp.path.remote.address;
  followDevice(ctx, { ...ike, path: { ...ike.path, local, remote } }, check);
}

/** When a new address stays silent, the gateway tries the last confirmed one before it gives up. */
export function abandonMove(ctx: Context): boolean {
  if (ctx.state.role !== "gateway" || !ctx.state.moving) return false;
  redirectRequests(ctx, ctx.state.esp, false);
  return true;
}

/** The device's update, or the gateway's check of return routability. */
export function requestMove(ctx: Context): void {
  const { config, state } = ctx;
  const cookie2 = config.random(COOKIE2_LENGTH);
  const update =
    state.role === "device"
      ? [notify("UPDATE_SA_ADDRESSES"), ...natNotifies(config, state.sa, state.ike.path)]
      : [];
  const payloads = [...update, notify("COOKIE2", cookie2)];
  request(ctx, state.sa, "INFORMATIONAL", payloads, { kind: "move", cookie2, spoiled: false });
}

export function onMoveResponse(ctx: Context, { sa, payloads }: Message, intent: MoveIntent): void {
  const { config, state } = ctx;
  const error = peerError(payloads, "no-ike-proposal");
  const echo = findNotify(payloads, "COOKIE2")?.data;
  // A refusal may leave the echo out (RFC 4555 3.5), but no response may have a wrong one (3.7).
  if (echo ? !secretsEqual(echo, intent.cookie2) : !error) {
    return closeAndDelete(ctx, because("return-routability-failed", "the peer did not echo our COOKIE2"));
  }
  if (intent.spoiled) return;
  if (error) {
    redirectRequests(ctx, state.esp, false);
    return reportFailure(ctx, "move", error);
  }
  const { path, encapsulated } = state.ike;
  state.ike = { path, encapsulated: needsEncapsulation(config, sa, path, payloads) ?? encapsulated };
  moveEsp(ctx);
}

/** NAT detection is answered in kind, which is how a device learns of a new mapping (RFC 4555 3.8). */
export function answerMobike({ config }: Context, { sa, payloads, datagram }: Message): Payload[] {
  const cookie2 = findNotify(payloads, "COOKIE2");
  return [
    ...(crossedForbiddenNat(payloads, datagram) ? [notify("UNEXPECTED_NAT_DETECTED")] : []),
    ...(hasNotify(payloads, "NAT_DETECTION_SOURCE_IP") ? natNotifies(config, sa, datagram) : []),
    ...(cookie2 && cookie2.data.length <= MAX_COOKIE2_LENGTH ? [cookie2] : []),
  ];
}
