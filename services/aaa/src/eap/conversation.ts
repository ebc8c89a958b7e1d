import { randomBytes } from "node:crypto";
import type { Cause } from "@wlancore/causes";
import {
  EapServer,
  NOTIFICATION,
  type Accepted,
  type Answer,
  type EapMethod,
  type Question,
  type Resolution,
  type ServerOutput,
  type VectorQuestion,
} from "@wlancore/eap";
import { parseNai, realmOf, type Nai } from "@wlancore/identity";
import { annotate, isRefusal, note, Refusal, required } from "@wlancore/platform";
import type { Profile } from "@wlancore/protos";
import type { Config } from "../config.ts";
import type { Hss } from "../hss.ts";
import { sameNetwork } from "../policy.ts";
import type { Authenticator, Failure, Opening, Step } from "./authenticator.ts";
import type { FastContexts, StoredContext } from "./fast-contexts.ts";
import type { Identities } from "./identities.ts";
import { SubscriberRecord } from "./subscriber-record.ts";

const MAX_REALM_LENGTH = 200;
const KEY_FAULTS: readonly Cause[] = ["autn-rejected", "wrong-mac", "client-error"];

export interface EapServices {
  config: Config;
  hss: Hss;
  identities: Identities;
  contexts: FastContexts;
}

const NOTIFICATIONS: Partial<Record<Cause, number>> = {
  "subscriber-barred": NOTIFICATION.temporarilyDenied,
  "outside-access-hours": NOTIFICATION.temporarilyDenied,
  "subscription-expired": NOTIFICATION.notSubscribed,
  "wlan-access-barred": NOTIFICATION.notSubscribed,
  "visited-network-barred": NOTIFICATION.notSubscribed,
  "ssid-not-allowed": NOTIFICATION.notSubscribed,
};

/** One EAP authentication: it answers the EAP server's questions from the HSS and the stores. */
export class Conversation implements Authenticator {
  /** Whom the peer last claimed to be. */
  imsi: string | undefined;
  /** Whom its first identity names. */
  private named: string | undefined;
  private record: SubscriberRecord | undefined;
  /** The context of the unused re-authentication identity that the peer gave. */
  private fast: StoredContext | undefined;
  private realm: string;
  private busy = false;
  private readonly methods: EapMethod[];
  private readonly server: EapServer<Cause>;

  /** @param defers if the HSS names another AAA server, it ends with that name */
  constructor(
    private readonly services: EapServices,
    private readonly opening: Opening,
    private readonly defers: boolean,
  ) {
    const { eap } = services.config.aaa;
    const onWa = opening.access === "wlan";
    this.realm = realmOf(services.config.plmn, onWa ? "wlan" : "nai.epc");
    this.methods = opening.onlyAkaPrime
      ? ["aka-prime"]
      : methodOrder(opening.identity, onWa && eap.preferAkaPrime);
    // TS 24.302 6.3.3.1.2.
    const modes = eap.mobilityModes.filter((mode) => opening.mobilityModes?.includes(mode) ?? true);
    this.server = new EapServer<Cause>({
      identity: opening.identity,
      identifier: opening.identifier,
      askIdentity: onWa ? "always" : "if-unresolved",
      methods: this.methods,
      networkName: opening.networkName,
      trust: opening.trust,
      // IKE protects a tunnel's result already.
      resultIndications: onWa && eap.resultIndications,
      mobilityModes: modes.length > 0 ? modes : undefined,
      random: randomBytes,
    });
  }

  get profile(): Profile | undefined {
    return this.record?.profile;
  }

  get heldReauthId(): boolean {
    return this.fast !== undefined;
  }

  async start(): Promise<Step> {
    const elsewhere = this.defers ? await this.otherServer() : undefined;
    if (elsewhere)
      return {
        kind: "rejected",
        cause: "registered-elsewhere",
        detail: `the HSS names ${elsewhere}`,
        elsewhere,
      };
    const step = await this.drive(this.server.start());
    this.named = this.imsi;
    return step;
  }

  async abandon(cause: Cause): Promise<void> {
    await this.record?.abandon(cause);
  }

  /** Before the first request, since another server can't take over a conversation that has begun. */
  private async otherServer(): Promise<string | undefined> {
    const nai = parseNai(this.opening.identity.toString());
    const imsi =
      nai.ok && nai.value.user.kind !== "reauth" ? this.services.identities.imsiOf(nai.value) : undefined;
    // A failure comes up again, where EAP can report it.
    return (
      imsi &&
      this.recordOf(imsi)
        .otherServer(this.methods[0] ?? "aka")
        .catch(() => undefined)
    );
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
    if (output.kind === "accepted") await this.keepContext(output);
    if (output.kind === "rejected") output = await this.examine(output);
    if (output.kind === "send" && output.failure)
      output = { ...output, failure: await this.examine(output.failure) };
    this.busy = false;
    return output;
  }

  private async examine<Failed extends Failure>(failure: Failed): Promise<Failed> {
    const finding = KEY_FAULTS.includes(failure.cause) && this.profile && (await this.record?.examine());
    return finding ? { ...failure, detail: `${failure.detail}; ${finding}` } : failure;
  }

  private async answer(question: Question): Promise<Answer<Cause>> {
    switch (question.kind) {
      case "resolve":
        return this.resolve(question.identity);
      case "need-vector":
        return this.vector(question);
      case "authorize": {
        await this.checkIdi(question.imsi);
        if (question.fast) await this.services.contexts.consume(required(this.fast, "the context").username);
        const profile = await required(this.record, "the subscriber").confirm();
        this.opening.authorize?.(profile);
        return { kind: "authorized" };
      }
    }
  }

  /**
   * A gateway goes by IDi, whereas on Wa the first identity counts for nothing (TS 24.234 6.1.1.3.1). This waits for
   * the proof, or anyone could try out which IMSI is behind a temporary identity.
   */
  private async checkIdi(imsi: string): Promise<void> {
    const { named = imsi } = this;
    if (named === imsi || this.opening.access !== "tunnel") return;
    try {
      await this.services.hss.profile(named);
    } catch (error) {
      // A temporary identity under a retired key may decrypt to an IMSI by chance.
      if (isRefusal(error, "user-unknown")) return;
      throw error;
    }
    throw new Refusal("identity-mismatch", `IDi names ${named}, but the device has proved to be ${imsi}`);
  }

  private async resolve(identity: string): Promise<Resolution> {
    const parsed = parseNai(identity);
    if (!parsed.ok) return { kind: "unresolved", form: "other" };
    const nai = parsed.value;
    const { kind } = nai.user;
    annotate({ "identity.kind": kind });
    if (nai.emergency && (kind === "imei" || kind === "mac")) {
      throw new Refusal(
        "unauthenticated-emergency-not-supported",
        "the device has no card to authenticate with",
      );
    }
    if (nai.homeRealm && !nai.alternative && nai.homeRealm.length <= MAX_REALM_LENGTH)
      this.realm = nai.homeRealm;
    const form = kind === "reauth" || kind === "pseudonym" ? kind : "other";
    try {
      const found = form === "reauth" ? await this.resolveFast(nai) : await this.resolveSubscriber(nai);
      return found ?? { kind: "unresolved", form };
    } catch (error) {
      // A temporary identity under a retired key may decrypt to an IMSI by chance.
      if (form !== "other" && isRefusal(error, "user-unknown")) return { kind: "unresolved", form };
      throw error;
    }
  }

  private async resolveSubscriber(nai: Nai): Promise<Resolution | undefined> {
    const imsi = await this.services.identities.resolve(nai);
    if (imsi === undefined) return undefined;
    return { kind: "subscriber", imsi, methods: this.allowedMethods(await this.load(imsi)) };
  }

  private async resolveFast(nai: Nai): Promise<Resolution | undefined> {
    this.imsi ??= this.services.identities.imsiOf(nai);
    const stored = await this.services.contexts.find(nai.username);
    if (!stored) return undefined;
    const { context } = stored;
    const profile = await this.load(context.imsi);
    this.fast = stored;
    const reason = this.whyFull(stored, profile);
    if (reason) {
      note("full authentication instead of a fast one", { reason });
      return undefined;
    }
    const { nextReauthId } = this.services.identities.next(context.imsi, context.method, this.realm);
    return { kind: "fast", context, nextReauthId };
  }

  /** TS 24.234 6.1.1.3.5, and TS 33.234 6.1.1.1 on a new VPLMN. */
  private whyFull(
    { context, credentialsVersion, visitedNetwork }: StoredContext,
    profile: Profile,
  ): string | undefined {
    if (context.counter >= this.services.config.aaa.eap.fastReauth.limit) return "the limit is reached";
    if (credentialsVersion !== profile.credentialsVersion) return "the subscriber's keys have changed";
    if (!this.allowedMethods(profile).includes(context.method)) return "the method is no longer allowed";
    const here = this.opening.visitedNetwork ?? visitedNetwork;
    return sameNetwork(here, visitedNetwork) ? undefined : "the visited network has changed";
  }

  private recordOf(imsi: string): SubscriberRecord {
    if (this.fast?.context.imsi !== imsi) this.fast = undefined;
    this.imsi = imsi;
    if (this.record?.imsi === imsi) return this.record;
    void this.record?.abandon("authentication-failed");
    return (this.record = new SubscriberRecord(this.services.hss, this.opening, imsi));
  }

  private load(imsi: string): Promise<Profile> {
    return this.recordOf(imsi).load();
  }

  /** TS 24.234 6.1.1.3.4 and 6.1.1.3.4.1. */
  private allowedMethods({ sim, provisional }: Profile): EapMethod[] {
    // An outside HSS decides by the vectors that it gives.
    if (provisional) return this.methods;
    const { simForUsim } = this.services.config.aaa.eap;
    return this.methods.filter((method) => (method === "sim" ? sim || simForUsim : !sim));
  }

  private async vector(question: VectorQuestion): Promise<Answer<Cause>> {
    const { imsi, method } = question;
    await this.load(imsi);
    return {
      ...(await this.recordOf(imsi).vector(question)),
      ...this.services.identities.next(imsi, method, this.realm),
    };
  }

  private async keepContext({ next, fast }: Accepted): Promise<void> {
    if (!next || !this.profile) return;
    const inherited = fast ? this.fast : undefined;
    const lifetimeMs = this.services.config.aaa.eap.fastReauth.lifetimeSeconds * 1000;
    await this.services.contexts
      .store({
        username: next.reauthId.split("@")[0] ?? "",
        context: next.context,
        credentialsVersion: this.profile.credentialsVersion,
        visitedNetwork: inherited?.visitedNetwork ?? this.opening.visitedNetwork ?? "",
        // The lifetime is that of the keys, so it runs from the full authentication.
        expiresAt: inherited?.expiresAt ?? new Date(Date.now() + lifetimeMs),
      })
      // The next authentication is then a full one.
      .catch((error: unknown) => note("the context was not stored", { reason: Refusal.from(error).cause }));
  }
}

function refused(error: unknown): Answer<Cause> {
  const { cause, message } = Refusal.from(error);
  return { kind: "refused", cause, detail: message, notification: NOTIFICATIONS[cause] };
}

/** The identity's leading digit proposes the method (TS 24.234 6.1.1.3.1). */
function methodOrder(identity: Buffer, preferAkaPrime: boolean): EapMethod[] {
  const nai = parseNai(identity.toString());
  const proposed = nai.ok && "method" in nai.value.user ? nai.value.user.method : "aka";
  const first = preferAkaPrime && proposed === "aka" ? "aka-prime" : proposed;
  // The order also sets the bit that protects against bidding down, so no outer identity may change it.
  return [...new Set<EapMethod>([first, preferAkaPrime ? "aka-prime" : "aka", "aka", "aka-prime", "sim"])];
}
