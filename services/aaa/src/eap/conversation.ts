import { randomBytes } from "node:crypto";
import type { Cause } from "@wlancore/causes";
import {
  EapServer,
  NOTIFICATION,
  type Answer,
  type EapMethod,
  type Question,
  type ServerOutput,
} from "@wlancore/eap";
import { Refusal } from "@wlancore/platform";
import type { Profile } from "@wlancore/protos";
import { naiOf } from "../nai.ts";
import type { Authenticator, Failure, Opening, Step } from "./authenticator.ts";
import { Claimant, type EapServices } from "./claimant.ts";

const KEY_FAULTS: readonly Cause[] = ["autn-rejected", "wrong-mac", "client-error"];

const NOTIFICATIONS: Partial<Record<Cause, number>> = {
  "subscriber-barred": NOTIFICATION.temporarilyDenied,
  "outside-access-hours": NOTIFICATION.temporarilyDenied,
  "subscription-expired": NOTIFICATION.notSubscribed,
  "wlan-access-barred": NOTIFICATION.notSubscribed,
  "visited-network-barred": NOTIFICATION.notSubscribed,
  "ssid-not-allowed": NOTIFICATION.notSubscribed,
};

/** One EAP authentication by us. It drives the EAP server, whose questions the claimant answers. */
export class Conversation implements Authenticator {
  private busy = false;
  private readonly claimant: Claimant;
  private readonly server: EapServer<Cause>;

  /** @param defers if the HSS names another AAA server, it ends with that name */
  constructor(
    services: EapServices,
    opening: Opening,
    private readonly defers: boolean,
  ) {
    const { eap } = services.config.aaa;
    const onWa = opening.access === "wlan";
    const methods: EapMethod[] = opening.onlyAkaPrime
      ? ["aka-prime"]
      : methodOrder(opening.identity, onWa && eap.preferAkaPrime);
    this.claimant = new Claimant(services, opening, methods);
    // TS 24.302 6.3.3.1.2.
    const modes = eap.mobilityModes.filter((mode) => opening.mobilityModes?.includes(mode) ?? true);
    this.server = new EapServer<Cause>({
      identity: opening.identity,
      identifier: opening.identifier,
      askIdentity: onWa ? "always" : "if-unresolved",
      methods,
      networkName: opening.networkName,
      trust: opening.trust,
      // IKE protects a tunnel's result already.
      resultIndications: onWa && eap.resultIndications,
      mobilityModes: modes.length > 0 ? modes : undefined,
      random: randomBytes,
    });
  }

  get imsi(): string | undefined {
    return this.claimant.imsi;
  }

  get profile(): Profile | undefined {
    return this.claimant.profile;
  }

  get heldReauthId(): boolean {
    return this.claimant.heldReauthId;
  }

  async start(): Promise<Step> {
    const elsewhere = this.defers ? await this.claimant.otherServer() : undefined;
    if (elsewhere)
      return {
        kind: "rejected",
        cause: "registered-elsewhere",
        detail: `the HSS names ${elsewhere}`,
        elsewhere,
      };
    const step = await this.drive(this.server.start());
    this.claimant.named = this.imsi;
    return step;
  }

  abandon(cause: Cause): Promise<void> {
    return this.claimant.abandon(cause);
  }

  async receive(packet: Buffer): Promise<Step> {
    if (this.busy)
      return {
        kind: "discarded",
        cause: "eap-replayed",
        detail: "an earlier response is still being handled",
      };
    return this.drive(this.server.handle({ kind: "eap", packet }));
  }

  private async drive(first: ServerOutput<Cause>): Promise<Step> {
    this.busy = true;
    let output = first;
    while (output.kind === "resolve" || output.kind === "need-vector" || output.kind === "authorize") {
      output = this.server.handle(await this.answer(output).catch(refused));
    }
    if (output.kind === "accepted") await this.claimant.keepContext(output);
    if (output.kind === "rejected") output = await this.examine(output);
    if (output.kind === "send" && output.failure)
      output = { ...output, failure: await this.examine(output.failure) };
    this.busy = false;
    return output;
  }

  private async examine<Failed extends Failure>(failure: Failed): Promise<Failed> {
    const finding = KEY_FAULTS.includes(failure.cause) && (await this.claimant.examine());
    return finding ? { ...failure, detail: `${failure.detail}; ${finding}` } : failure;
  }

  private answer(question: Question): Promise<Answer<Cause>> {
    switch (question.kind) {
      case "resolve":
        return this.claimant.resolve(question.identity);
      case "need-vector":
        return this.claimant.vector(question);
      case "authorize":
        return this.claimant.authorize(question);
    }
  }
}

function refused(error: unknown): Answer<Cause> {
  const { cause, message } = Refusal.from(error);
  return { kind: "refused", cause, detail: message, notification: NOTIFICATIONS[cause] };
}

/** The identity's leading digit proposes the method (TS 24.234 6.1.1.3.1). */
function methodOrder(identity: Buffer, preferAkaPrime: boolean): EapMethod[] {
  const user = naiOf(identity.toString())?.user;
  const proposed = user && "method" in user ? user.method : "aka";
  const first = preferAkaPrime && proposed === "aka" ? "aka-prime" : proposed;
  // The order also sets the bit that protects against bidding down, so no outer identity may change it.
  return [...new Set<EapMethod>([first, preferAkaPrime ? "aka-prime" : "aka", "aka", "aka-prime", "sim"])];
}
