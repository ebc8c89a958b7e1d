import type { Cause } from "@wlancore/causes";
import type { Accepted, Answer, EapMethod, Question, Resolution, VectorQuestion } from "@wlancore/eap";
import { realmOf, type Nai } from "@wlancore/identity";
import { annotate, isRefusal, note, Refusal, required } from "@wlancore/platform";
import type { Profile } from "@wlancore/protos";
import type { Config } from "../config.ts";
import type { Hss } from "../hss.ts";
import { naiOf } from "../nai.ts";
import { sameNetwork } from "../policy.ts";
import type { Opening } from "./authenticator.ts";
import type { FastContexts, StoredContext } from "./fast-contexts.ts";
import type { Identities } from "./identities.ts";
import { SubscriberRecord } from "./subscriber-record.ts";

const MAX_REALM_LENGTH = 200;

export interface EapServices {
  config: Config;
  hss: Hss;
  identities: Identities;
  contexts: FastContexts;
}

/** Whom the peer of one conversation claims to be, and what the HSS and the stores have on that subscriber. */
export class Claimant {
  /** Its last claim. */
  imsi: string | undefined;
  /** Whom its first identity names. */
  named: string | undefined;
  private record: SubscriberRecord | undefined;
  /** The context of the unused re-authentication identity that the peer gave. */
  private fast: StoredContext | undefined;
  private realm: string;

  /** @param methods those that the access allows, best first */
  constructor(
    private readonly services: EapServices,
    private readonly opening: Opening,
    private readonly methods: EapMethod[],
  ) {
    this.realm = realmOf(services.config.plmn, opening.access === "wlan" ? "wlan" : "nai.epc");
  }

  get profile(): Profile | undefined {
    return this.record?.profile;
  }

  get heldReauthId(): boolean {
    return this.fast !== undefined;
  }

  /** Before the first request, since another server can't take over a conversation that has begun. */
  async otherServer(): Promise<string | undefined> {
    const nai = naiOf(this.opening.identity.toString());
    const imsi = nai && nai.user.kind !== "reauth" ? this.services.identities.imsiOf(nai) : undefined;
    // A failure comes up again, where EAP can report it.
    return (
      imsi &&
      this.recordOf(imsi)
        .otherServer(this.methods[0] ?? "aka")
        .catch(() => undefined)
    );
  }

  /** The peer has proved its claim. Refuses by throwing. */
  async authorize({ imsi, fast }: Extract<Question, { kind: "authorize" }>): Promise<Answer<Cause>> {
    await this.checkIdi(imsi);
    if (fast) await this.services.contexts.consume(required(this.fast, "the context").username);
    const profile = await required(this.record, "the subscriber").confirm();
    this.opening.authorize?.(profile);
    return { kind: "authorized" };
  }

  /** What the HSS finds odd about its keys, if anything. */
  async examine(): Promise<string | undefined> {
    return this.profile && this.record?.examine();
  }

  async abandon(cause: Cause): Promise<void> {
    await this.record?.abandon(cause);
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

  async resolve(identity: string): Promise<Resolution> {
    const nai = naiOf(identity);
    if (!nai) return { kind: "unresolved", form: "other" };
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

  async vector(question: VectorQuestion): Promise<Answer<Cause>> {
    const { imsi, method } = question;
    await this.load(imsi);
    return {
      ...(await this.recordOf(imsi).vector(question)),
      ...this.services.identities.next(imsi, method, this.realm),
    };
  }

  async keepContext({ next, fast }: Accepted): Promise<void> {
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
