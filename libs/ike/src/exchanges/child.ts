/** Creating and rekeying child SAs (RFC 7296 1.3.1, 1.3.3, 2.8.1 and 2.25.1; TS 24.234 8.2.2.5). */
import { EMPTY, fail, ok, u32, type Result } from "@wlancore/bytes";
import type { TrafficSelector } from "@wlancore/ip";
import { GROUPS, sharedSecret, type EspProposal, type EspSuite } from "@wlancore/transforms";
import type { RequestCause } from "../api/causes.ts";
import { invalidKeNotify, readWantedGroup } from "../codec/notify-data.ts";
import { findNotify, notify, type Notify, type NotifyName } from "../codec/notify.ts";
import { find, type Payload } from "../codec/payloads.ts";
import { PROTOCOL } from "../codec/proposals.ts";
import { NONCE_LENGTH } from "../crypto/keys.ts";
import { peerError } from "../negotiation/errors.ts";
import { finishKeyExchange, kePayload, newKeyPair } from "../negotiation/key-exchange.ts";
import { inFamiliesOf, narrow, readSelectors, selectorPayloads } from "../negotiation/selectors.ts";
import type { Selectors } from "../negotiation/selectors.ts";
import { accept, chooseEsp, isSingleSuite, offer, offersGroup } from "../negotiation/suites.ts";
import type { Choice, GroupOrNone } from "../negotiation/suites.ts";
import { childByInbound, childCount, installChild, isInForce, lineageOf } from "../session/children.ts";
import { drainChild, removeChild, sendOn, withdrawChild, type Agreement } from "../session/children.ts";
import { closeAndDelete } from "../session/lifecycle.ts";
import {
  endOfPatience,
  keysOf,
  type Child,
  type ChildIntent,
  type Chore,
  type Context,
} from "../session/state.ts";
import { request, respond, type Message } from "../session/transport.ts";
import { deleteChild, expireChild, queueDeletion } from "./delete.ts";
import { onRevivalFailed } from "./resume.ts";
import { losesTo, lowestNonce, planRetry, refuse, refuseKeyExchange, reportFailure } from "./rekeying.ts";
import type { CreationRequest, RequestFailure } from "./rekeying.ts";

const MAX_ADDITIONS = 64;

/** The end of each child SA's life, which waits for nothing. */
export function* childTimers(ctx: Context): Iterable<Chore> {
  for (const child of ctx.state.children) {
    if (isInForce(child)) yield [child.expireAtMs, () => expireChild(ctx, child)];
    if (child.status === "replaced") yield [child.dueMs, () => deleteChild(ctx, child, "rekeyed")];
    if (child.status === "draining") yield [child.dueMs, () => removeChild(ctx, child, "rekeyed")];
  }
}

export function* childRequests(ctx: Context): Iterable<Chore> {
  const { state } = ctx;
  for (const child of state.children) {
    if (child.status === "live") yield [child.dueMs, () => requestRekey(ctx, child)];
  }
  const [addition] = state.additions;
  if (addition) yield [addition.dueMs, () => requestAddition(ctx, addition.networks)];
}

export function rekeyChildrenNow({ state, nowMs }: Context, spiIn: number | undefined): void {
  for (const child of state.children) {
    if (child.status === "live" && child.spiIn === (spiIn ?? child.spiIn)) child.dueMs = nowMs;
  }
}

export function addChild(ctx: Context, networks: readonly TrafficSelector[]): void {
  const { state } = ctx;
  if (state.additions.length < MAX_ADDITIONS)
    state.additions = [...state.additions, { networks, dueMs: ctx.nowMs }];
  else reportFailure(ctx, "add-child", fail("too-many-requests", `${MAX_ADDITIONS} child SAs are waiting`));
}

function requestAddition(ctx: Context, networks: readonly TrafficSelector[]): void {
  const { state } = ctx;
  state.additions = state.additions.slice(1);
  const selectors = { local: state.policy.local, remote: inFamiliesOf(state.policy.local, networks) };
  if (selectors.remote.length > 0)
    requestChild(ctx, { selectors, rekeys: undefined, regrouped: false }, "none");
  else reportFailure(ctx, "add-child", fail("selectors-unacceptable", "we have no address of that family"));
}

function requestRekey(ctx: Context, { spiIn, lineage, selectors, group }: Child): void {
  requestChild(ctx, { selectors, rekeys: { spiIn, lineage }, regrouped: false }, group);
}

/** With `none`, the first group of our first proposal decides whether there is a KE payload. */
function requestChild(
  ctx: Context,
  wish: Pick<ChildIntent, "selectors" | "rekeys" | "regrouped">,
  knownGroup: GroupOrNone,
): void {
  const { config } = ctx;
  const { selectors, rekeys, regrouped } = wish;
  const group = knownGroup === "none" ? (config.espProposals[0]?.group[0] ?? "none") : knownGroup;
  const keyPair = group === "none" ? undefined : newKeyPair(config, group);
  const spiIn = config.newEspSpi();
  const ni = config.random(NONCE_LENGTH);
  const payloads: Payload[] = [
    ...(rekeys ? [espNotify("REKEY_SA", u32(rekeys.spiIn))] : []),
    offer(config.espProposals, u32(spiIn)),
    { kind: "Nonce", data: ni },
    ...(keyPair ? [kePayload(keyPair)] : []),
    ...selectorPayloads(selectors, "initiator"),
  ];
  const intent = { selectors, rekeys, regrouped, spiIn, ni, keyPair, rival: undefined, overtaken: [] };
  request(ctx, ctx.state.sa, "CREATE_CHILD_SA", payloads, { kind: "create-child", ...intent });
}

function espNotify(name: NotifyName, spi: Buffer): Notify {
  return { ...notify(name), protocol: PROTOCOL.ESP, spi };
}

export function onChildResponse(ctx: Context, message: Message, intent: ChildIntent): void {
  const error = peerError(message.payloads, "no-esp-proposal");
  if (error) return onChildError(ctx, message, intent, error);
  const agreement = readAgreement(ctx, message, intent);
  if (!agreement.ok) {
    // RFC 6989 2.5.
    if (agreement.cause === "invalid-ke-value") return closeAndDelete(ctx, agreement);
    // The peer believes in this child SA, whose SPI it may not even have told us.
    queueDeletion(ctx, { spiIn: intent.spiIn, spiOut: 0 });
    return onChildError(ctx, message, intent, agreement);
  }
  ctx.state.collisions = 0;
  const spiOut = agreement.value.choice.proposal.spi.readUInt32BE();
  const lineage = intent.rekeys && lineageOf(ctx.state, intent.rekeys.lineage);
  const old = childByInbound(ctx.state, intent.rekeys?.spiIn);
  if (intent.overtaken.includes(spiOut) || lineage?.length === 0) {
    queueDeletion(ctx, { spiIn: intent.spiIn, spiOut });
    if (lineage) postponeRekey(old, ctx.nowMs);
    else reportFailure(ctx, "add-child", fail("unknown-child-sa", "the peer deleted the child SA at once"));
    return;
  }
  const child = installChild(ctx, agreement.value, old ?? lineage?.at(-1));
  if (!lineage) return;
  if (losesTo(intent.rival, agreement.value)) return deleteChild(ctx, child, "rekeyed");
  const rival = childByInbound(ctx.state, intent.rival?.spi);
  if (rival?.status === "live") markReplaced(ctx, rival);
  sendOn(ctx, child);
  if (old && isInForce(old) && ctx.state.children.includes(old)) deleteChild(ctx, old, "rekeyed");
}

function onChildError(
  ctx: Context,
  { payloads }: Message,
  intent: ChildIntent,
  failure: RequestFailure,
): void {
  const old = childByInbound(ctx.state, intent.rekeys?.spiIn);
  // If the peer has rekeyed or deleted it meanwhile, there is nothing left to do.
  if (intent.rekeys && old?.status !== "live") return;
  const group = readWantedGroup(payloads);
  if (group && !intent.regrouped && offersGroup(ctx.config.espProposals, group)) {
    return requestChild(ctx, { ...intent, regrouped: true }, group);
  }
  if (old?.dormant) return onRevivalFailed(ctx, old, failure);
  const { dueMs, routine } = planRetry(ctx, old ? "rekey-child" : "add-child", failure);
  postponeRekey(old, dueMs);
  if (old && failure.cause === "unknown-child-sa") {
    withdrawChild(ctx, old, "deleted-by-peer");
    drainChild(ctx, old);
  }
  if (!old && routine)
    ctx.state.additions = [{ networks: intent.selectors.remote, dueMs }, ...ctx.state.additions];
}

function postponeRekey(child: Child | undefined, dueMs: number): void {
  if (child?.status === "live") child.dueMs = dueMs;
}

function readAgreement(
  ctx: Context,
  { sa, payloads, replayable: dormant }: Message,
  intent: ChildIntent,
): Result<Agreement, RequestCause> {
  const { spiIn, ni, keyPair } = intent;
  const ke = find(payloads, "KE");
  const nr = find(payloads, "Nonce")?.data;
  if (!nr) return fail("malformed-ike-message", "the CREATE_CHILD_SA response has no nonce");
  const terms = readChildTerms(ctx.config.espProposals, payloads, intent.selectors, ke?.group);
  if (!terms.ok) return terms;
  const { group } = terms.value.choice;
  const secret = group === "none" ? ok(EMPTY) : finishKeyExchange(keyPair, group, ke);
  if (!secret.ok) return secret;
  return ok({
    ...terms.value,
    us: "initiator",
    ikeKeys: keysOf(sa),
    spiIn,
    ni,
    nr,
    secret: secret.value,
    dormant,
  });
}

/** The suite and selectors of a response, in IKE_AUTH too. Both must lie within what we offered. */
export function readChildTerms(
  offered: readonly EspProposal[],
  payloads: readonly Payload[],
  asked: Selectors,
  group: Parameters<typeof chooseEsp>[2],
): Result<
  { choice: Choice<EspSuite>; selectors: Selectors },
  "malformed-ike-message" | "no-esp-proposal" | "selectors-unacceptable"
> {
  const sa = find(payloads, "SA");
  if (!sa || !isSingleSuite(sa))
    return fail("malformed-ike-message", "the response does not name one ESP suite");
  const choice = chooseEsp(offered, sa, group);
  if (!choice.ok) return choice;
  const selectors = narrow(readSelectors(payloads, "initiator"), asked);
  return selectors.ok ? ok({ choice: choice.value, selectors: selectors.value }) : selectors;
}

export function onChildRequest(ctx: Context, message: CreationRequest): void {
  respond(ctx, message.sa, answerChildRequest(ctx, message));
}

function answerChildRequest(ctx: Context, message: CreationRequest): Payload[] {
  const { state } = ctx;
  const ours = state.sa.outstanding?.intent;
  if (ours?.kind === "rekey-ike") return [notify("TEMPORARY_FAILURE")];
  const rekey = findNotify(message.payloads, "REKEY_SA");
  if (!rekey) {
    if (childCount(state) < state.maxChildren) return createChild(ctx, message, undefined);
    const detail = `the IKE SA has ${childCount(state)} child SAs, and its limit is ${state.maxChildren}`;
    return refuse(ctx, notify("NO_ADDITIONAL_SAS"), fail("child-sa-limit", detail));
  }
  const spiOut =
    rekey.protocol === PROTOCOL.ESP && rekey.spi.length === 4 ? rekey.spi.readUInt32BE() : undefined;
  const old = state.children.findLast((child) => child.spiOut === spiOut);
  if (old?.status === "live") return createChild(ctx, message, old);
  // An unknown SPI may be that of a response which is still on its way to us.
  if (old || ours?.kind === "create-child" || state.deletions.some((it) => it.spiOut === spiOut)) {
    return [notify("TEMPORARY_FAILURE")];
  }
  const failure = fail(
    "unknown-child-sa",
    `the peer would rekey SPI ${rekey.spi.toString("hex")}, which is unknown`,
  );
  return refuse(ctx, { ...espNotify("CHILD_SA_NOT_FOUND", rekey.spi), protocol: rekey.protocol }, failure);
}

function createChild(
  ctx: Context,
  { sa, payloads, proposals, ni }: CreationRequest,
  old: Child | undefined,
): Payload[] {
  const { config } = ctx;
  const ke = find(payloads, "KE");
  const choice = chooseEsp(config.espProposals, proposals, ke?.group);
  if (!choice.ok) return refuse(ctx, notify("NO_PROPOSAL_CHOSEN"), choice);
  const selectors = narrow(readSelectors(payloads, "responder"), old?.selectors ?? ctx.state.policy);
  if (!selectors.ok) return refuse(ctx, notify("TS_UNACCEPTABLE"), selectors);
  const { group } = choice.value;
  if (group !== "none" && ke?.group !== GROUPS[group].id) return [invalidKeNotify(group)];
  const keyPair = group === "none" ? undefined : newKeyPair(config, group);
  const secret = keyPair && ke ? sharedSecret(keyPair, ke.data) : ok(EMPTY);
  if (!secret.ok) return refuseKeyExchange(ctx, secret);

  const nonces = { ni, nr: config.random(NONCE_LENGTH) };
  const terms = { choice: choice.value, selectors: selectors.value, secret: secret.value };
  const spiIn = config.newEspSpi();
  installChild(ctx, { ...nonces, ...terms, us: "responder", ikeKeys: keysOf(sa), spiIn }, old);
  if (old) markReplaced(ctx, old);
  const ours = sa.outstanding?.intent;
  if (old && ours?.kind === "create-child" && ours.rekeys?.spiIn === old.spiIn) {
    ours.rival = { spi: spiIn, lowestNonce: lowestNonce(nonces) };
  }
  return [
    accept(choice.value, u32(spiIn)),
    { kind: "Nonce", data: nonces.nr },
    ...(keyPair ? [kePayload(keyPair)] : []),
    ...selectorPayloads(selectors.value, "responder"),
  ];
}

/** We go on sending on it until the peer deletes it, which shows that the peer has the new one. */
function markReplaced(ctx: Context, child: Child): void {
  child.status = "replaced";
  child.dueMs = endOfPatience(ctx);
}
