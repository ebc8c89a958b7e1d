/** The gateway's IKE_AUTH with EAP (RFC 7296 2.16, TS 33.234 6.1.5.1, TS 24.302 7.4.1). */
import { u32 } from "@wlancore/bytes";
import { familyOf, type Family } from "@wlancore/ip";
import type { EspSuite } from "@wlancore/transforms";
import type { DeviceIdentity, Gateway } from "../api/common.ts";
import type {
  Refusal,
  ResponderConfig,
  ResponderOutput,
  TunnelGrant,
  TunnelRequest,
} from "../api/responder.ts";
import { decodeIdentity, encodeIdentity, fqdnIdentity } from "../codec/identity.ts";
import { pathOf } from "../codec/message.ts";
import {
  backoffNotify,
  deviceIdentityNotify,
  gatewayNotify,
  readDeviceIdentity,
} from "../codec/notify-data.ts";
import { hasNotify, notify, type NotifyName } from "../codec/notify.ts";
import { CERT_ENCODING, EAP_CODE, find, findAll, type Payload } from "../codec/payloads.ts";
import { mskAuth, sameAuth, signedOctets } from "../crypto/auth.ts";
import { signAuth } from "../crypto/signatures.ts";
import { gatewayText, redirection } from "../exchanges/redirect.ts";
import {
  attributesOf,
  CFG,
  configurationReply,
  readConfigurationRequest,
} from "../negotiation/configuration.ts";
import { grantedSelectors, inFamiliesOf, narrow, readSelectors } from "../negotiation/selectors.ts";
import { requestedSelectors, selectorPayloads } from "../negotiation/selectors.ts";
import { accept, chooseEsp, type Choice } from "../negotiation/suites.ts";
import { installChild } from "../session/children.ts";
import { rejectSyntax } from "../session/dispatch.ts";
import { because, closeAndDelete, closeQuietly, establish, type Closure } from "../session/lifecycle.ts";
import type { Context } from "../session/state.ts";
import { respond, type Message } from "../session/transport.ts";
import type { Opening } from "./opening.ts";

type Ctx = Context<ResponderConfig, ResponderOutput>;

/** The first request, which says all that the device wants. */
interface Application {
  readonly payloads: readonly Payload[];
  readonly idi: Buffer;
  /** The one that we send. */
  readonly idr: Buffer;
  readonly eapOnly: boolean;
}

/** Named for what is awaited: a request of the device, or an answer of the caller. */
type Stage =
  | { readonly awaits: "first-request" }
  | { readonly awaits: "eap-start" | "eap-response" | "eap-answer"; readonly application: Application }
  | { readonly awaits: "last-request"; readonly application: Application; readonly msk: Buffer }
  | {
      readonly awaits: "grant";
      readonly application: Application;
      readonly auth: Payload;
      readonly choice: Choice<EspSuite>;
      readonly request: TunnelRequest;
    };

const MAX_EAP_ROUNDS = 20;
/** Time for a device to read its last response, and perhaps to delete the IKE SA itself. */
const DELETE_DELAY_MS = 500;

export class GatewayAuth {
  private stage: Stage = { awaits: "first-request" };
  private deviceIdentity: DeviceIdentity | undefined;
  private rounds = 0;

  constructor(private readonly opening: Opening) {}

  onRequest(ctx: Ctx, { payloads, datagram }: Message): void {
    const { stage } = this;
    ctx.state.ike = { ...ctx.state.ike, path: pathOf(datagram) };
    this.deviceIdentity ??= readDeviceIdentity(payloads);
    if (stage.awaits === "first-request") this.onFirstRequest(ctx, payloads);
    else if (stage.awaits === "last-request") this.onLastRequest(ctx, payloads, stage.application, stage.msk);
    else this.onEapResponse(ctx, payloads, stage.application);
  }

  private onFirstRequest(ctx: Ctx, payloads: readonly Payload[]): void {
    const { config } = ctx;
    const [idi, idr] = [find(payloads, "IDi")?.body, find(payloads, "IDr")?.body];
    if (!idi || !find(payloads, "SA") || !find(payloads, "TSi") || !find(payloads, "TSr")) {
      return rejectSyntax(ctx, ctx.state.sa, "the first IKE_AUTH request needs IDi, SA, TSi and TSr");
    }
    if (find(payloads, "AUTH")) {
      return this.refuse(
        ctx,
        because("eap-required", "the device sent AUTH at once, where it should use EAP"),
      );
    }
    const offered = config.eapOnly === "when-offered" && hasNotify(payloads, "EAP_ONLY_AUTHENTICATION");
    const eapOnly = (offered || config.eapOnly === "unless-certreq") && !find(payloads, "CERTREQ");
    const asked = idr && decodeIdentity(idr);
    const application = { payloads, idi, idr: encodeIdentity(asked ?? fqdnIdentity(config.fqdn)), eapOnly };
    this.stage = { awaits: "eap-start", application };
    ctx.emit({
      kind: "eap-start",
      idi: decodeIdentity(idi),
      idr: asked,
      deviceIdentity: this.deviceIdentity,
      eapOnly,
    });
  }

  private onEapResponse(ctx: Ctx, payloads: readonly Payload[], application: Application): void {
    const packet = find(payloads, "EAP")?.packet;
    if (packet?.[0] !== EAP_CODE.response) {
      return rejectSyntax(ctx, ctx.state.sa, "an IKE_AUTH request lacks the EAP response that is due");
    }
    if (++this.rounds > MAX_EAP_ROUNDS) {
      return this.refuse(ctx, because("too-many-eap-rounds", `EAP was not over in ${MAX_EAP_ROUNDS} rounds`));
    }
    this.stage = { awaits: "eap-answer", application };
    ctx.emit({ kind: "eap-response", packet, deviceIdentity: this.deviceIdentity });
  }

  sendEapRequest(ctx: Ctx, packet: Buffer): void {
    const { stage } = this;
    if (stage.awaits !== "eap-start" && stage.awaits !== "eap-answer") return;
    const asks = stage.awaits === "eap-start" && ctx.config.requestDeviceIdentity && !this.deviceIdentity;
    const question = asks ? [deviceIdentityNotify()] : [];
    respond(ctx, ctx.state.sa, [...this.introduction(ctx), { kind: "EAP", packet }, ...question]);
    this.stage = { awaits: "eap-response", application: stage.application };
  }

  sendEapSuccess(ctx: Ctx, packet: Buffer, msk: Buffer): void {
    if (this.stage.awaits !== "eap-answer") return;
    respond(ctx, ctx.state.sa, [{ kind: "EAP", packet }]);
    this.stage = { awaits: "last-request", application: this.stage.application, msk };
  }

  /** What the first response begins with, even if it refuses, so that the device can believe the refusal. */
  private introduction({ config }: Ctx): Payload[] {
    if (this.stage.awaits !== "eap-start") return [];
    const { payloads, idr, eapOnly } = this.stage.application;
    if (eapOnly) return [{ kind: "IDr", body: idr }];
    const { chain, privateKey } = config.credential;
    const wantsOcsp = findAll(payloads, "CERTREQ").some(({ encoding }) => encoding === CERT_ENCODING.OCSP);
    const staple = wantsOcsp ? config.ocspResponse?.() : undefined;
    return [
      { kind: "IDr", body: idr },
      ...chain.map((data): Payload => ({ kind: "CERT", encoding: CERT_ENCODING.X509, data })),
      ...(staple ? [{ kind: "CERT", encoding: CERT_ENCODING.OCSP, data: staple } as const] : []),
      signAuth(privateKey, signedOctets(this.opening, "responder", idr), this.opening.peerHashes),
    ];
  }

  private onLastRequest(ctx: Ctx, payloads: readonly Payload[], application: Application, msk: Buffer): void {
    if (!sameAuth(find(payloads, "AUTH"), mskAuth(this.opening, "initiator", application.idi, msk))) {
      return this.refuse(
        ctx,
        because("wrong-auth-payload", "the device's AUTH is not made with the MSK of this EAP exchange"),
      );
    }
    const auth = mskAuth(this.opening, "responder", application.idr, msk);
    const proposals = findAll(application.payloads, "SA").flatMap((it) => it.proposals);
    const choice = chooseEsp(ctx.config.espProposals, { kind: "SA", proposals }, "first-child");
    if (!choice.ok) return endWithoutChild(ctx, auth, "NO_PROPOSAL_CHOSEN", choice);
    const wanted = this.tunnelRequest(ctx, application);
    if (!wanted.ipv4 && !wanted.ipv6) {
      const closure = because(
        "no-address-requested",
        "the device asked for no address in a configuration payload",
      );
      return endWithoutChild(ctx, auth, "FAILED_CP_REQUIRED", closure);
    }
    const request = withinSelectors(wanted);
    if (!request.ipv4 && !request.ipv6) {
      const closure = because(
        "selectors-unacceptable",
        "the device's selectors cover no family that it asked for",
      );
      return endWithoutChild(ctx, auth, "TS_UNACCEPTABLE", closure);
    }
    this.stage = { awaits: "grant", application, auth, choice: choice.value, request };
    ctx.emit({ kind: "tunnel-request", request });
  }

  private tunnelRequest({ config }: Ctx, { payloads }: Application): TunnelRequest {
    const { local, remote } = readSelectors(payloads, "responder");
    return {
      ...readConfigurationRequest(attributesOf(payloads, CFG.REQUEST), config.pcscfAttributes),
      initialContact: hasNotify(payloads, "INITIAL_CONTACT"),
      redirectSupported: this.opening.redirectSupported,
      deviceIdentity: this.deviceIdentity,
      deviceSelectors: remote,
      networkSelectors: local,
    };
  }

  grant(ctx: Ctx, grant: TunnelGrant): void {
    if (this.stage.awaits !== "grant") return;
    const { config, state } = ctx;
    const { application, auth, choice, request } = this.stage;
    const policy = grantedSelectors(request, grant);
    const selectors = narrow(requestedSelectors(request), policy);
    if (!selectors.ok) return endWithoutChild(ctx, auth, "TS_UNACCEPTABLE", selectors);

    const { dns, pcscf, homeAgent } = grant;
    const given = {
      ipv4: request.ipv4 && grant.ipv4,
      ipv6: request.ipv6 && grant.ipv6,
      dns,
      pcscf,
      homeAgent,
    };
    state.policy = policy;
    state.maxChildren = grant.maxChildren;
    state.mobike = config.mobike && hasNotify(application.payloads, "MOBIKE_SUPPORTED");
    state.ike = { ...state.ike, path: state.sa.unanswered?.path ?? state.ike.path };
    state.esp = state.ike;
    const { ni, nr, keys } = this.opening;
    const spiIn = config.newEspSpi();
    installChild(ctx, { us: "responder", ikeKeys: keys, ni, nr, spiIn, choice, selectors: selectors.value });
    respond(ctx, state.sa, [
      auth,
      configurationReply(attributesOf(application.payloads, CFG.REQUEST), given, config.pcscfAttributes),
      accept(choice, u32(spiIn)),
      ...selectorPayloads(selectors.value, "responder"),
      ...(state.mobike ? [notify("MOBIKE_SUPPORTED")] : []),
    ]);
    establish(ctx, given);
  }

  redirect(ctx: Ctx, gateway: Gateway): void {
    if (this.stage.awaits !== "grant") return;
    if (!this.opening.redirectSupported) {
      const detail = `the device belongs on ${gatewayText(gateway)}, but did not offer to be redirected`;
      return this.refuse(ctx, {
        ...because("redirect-not-supported", detail),
        notify: "PDN_CONNECTION_REJECTION",
      });
    }
    respond(ctx, ctx.state.sa, [this.stage.auth, gatewayNotify("REDIRECT", gateway)]);
    closeAndDelete(ctx, redirection(gateway), DELETE_DELAY_MS);
  }

  /** TS 24.234 8.2.2.2. With no request to answer, the device's next one gets the refusal. */
  refuse(ctx: Ctx, refusal: Refusal): void {
    const { cause, detail, notify: name, backoffMs, eapFailure } = refusal;
    const { sa } = ctx.state;
    if (!sa.unanswered) return closeQuietly(ctx, { cause, detail });
    const backoff = backoffMs === undefined ? [] : [backoffNotify(backoffMs)];
    if (this.stage.awaits === "grant" && name)
      return endWithoutChild(ctx, this.stage.auth, name, { cause, detail }, backoff);
    respond(ctx, sa, [
      ...this.introduction(ctx),
      ...(name ? [notify(name)] : []),
      notify("AUTHENTICATION_FAILED"),
      ...backoff,
      ...(eapFailure ? [{ kind: "EAP", packet: eapFailure } as const] : []),
    ]);
    closeQuietly(ctx, { cause, detail });
  }
}

/** Both ends are authenticated, so the IKE SA stands (RFC 7296 2.21.2). It is of no use, and we delete it. */
function endWithoutChild(
  ctx: Ctx,
  auth: Payload,
  error: NotifyName,
  closure: Closure,
  more: readonly Payload[] = [],
): void {
  respond(ctx, ctx.state.sa, [auth, notify(error), ...more]);
  closeAndDelete(ctx, closure, DELETE_DELAY_MS);
}

/** An address is no use in a family that the selectors do not cover. */
function withinSelectors(request: TunnelRequest): TunnelRequest {
  const usable = inFamiliesOf(request.networkSelectors, request.deviceSelectors);
  const covers = (family: Family): boolean =>
    usable.some(({ startAddress }) => familyOf(startAddress) === family);
  return {
    ...request,
    ipv4: covers(4) ? request.ipv4 : undefined,
    ipv6: covers(6) ? request.ipv6 : undefined,
  };
}
