/** Emergency access for devices that no subscription vouches for (TS 33.234 6.1.5.1.1, 7). */
import type { Cause } from "@wlancore/causes";
import { EapTlsServer, encodeEap, type TlsEngine } from "@wlancore/eap";
import { tlsServerEngines } from "@wlancore/eap/tls-engine";
import { equipmentOf } from "@wlancore/identity";
import { messageOf, Refusal, type Vault } from "@wlancore/platform";
import { ConfigError, emergencyApn, readConfiguredFile } from "@wlancore/platform/config";
import type { Profile } from "@wlancore/protos";
import { sql, type Kysely } from "kysely";
import type { Config } from "../config.ts";
import { naiOf } from "../nai.ts";
import type { Tables } from "../schema.ts";
import { CALLER, guestProfile } from "../sessions/guests.ts";
import type { Authenticator, Opening, Step } from "./authenticator.ts";

/** Anyone can be one, under any name. */
const MAX_CALLERS = 10_000;
const UNVOUCHED: readonly Cause[] = ["user-unknown", "hss-unavailable", "slf-unavailable", "hss-refused"];

/** Its sessions stand under a name that no IMSI has, so it can evict no subscriber's. */
function caller(
  name: string,
  steps: Pick<Authenticator, "start"> & Partial<Authenticator>,
): Authenticator & { profile: Profile } {
  const imsi = CALLER + name;
  return {
    imsi,
    profile: guestProfile(imsi, { apns: [] }),
    receive: () =>
      Promise.resolve({ kind: "rejected", cause: "unexpected-eap", detail: "no EAP request is open" }),
    abandon: () => Promise.resolve(),
    ...steps,
    start: () =>
      steps.start().catch((error: unknown): Step => {
        const { cause, message } = Refusal.from(error);
        return { kind: "rejected", cause, detail: message };
      }),
  };
}

export class Emergencies {
  private readonly policy;
  private readonly newEngine: (() => TlsEngine) | undefined;

  constructor(
    private readonly db: Kysely<Tables>,
    private readonly vault: Vault,
    config: Config,
  ) {
    this.policy = emergencyApn(config)?.emergency;
    if (this.policy && this.policy !== "subscribers") this.newEngine = tlsEngines(config);
  }

  /** Nothing for a device that gives an IMSI, or while such access is off: the EAP server then refuses it. */
  withoutCard({
    identity,
    identifier = 0,
    access,
    emergency,
    earlierMsk,
  }: Opening): Authenticator | undefined {
    const { newEngine } = this;
    const nai = naiOf(identity.toString());
    const name = nai && equipmentOf(nai);
    if (!newEngine || (!name && !earlierMsk)) return undefined;
    if (name && access === "wlan") return this.onWifi(name, new EapTlsServer(newEngine(), identifier));
    return caller(name ?? "unnamed", {
      start: async () => {
        if (!emergency)
          throw new Refusal("emergency-apn-only", "a device without a card reaches no other APN");
        const msk = name && earlierMsk ? await this.earlierMsk(CALLER + name) : undefined;
        if (!msk)
          throw new Refusal(
            "emergency-wlan-required",
            "the tunnel is not keyed from an EAP-TLS under this identity",
          );
        return {
          kind: "accepted",
          packet: encodeEap({ code: "success", identifier }),
          msk,
          method: "tls",
          fast: false,
        };
      },
    });
  }

  /** For a card that the HSS does not vouch for, at our own gateway. */
  skipping(
    { access, emergency, identifier }: Opening,
    { imsi }: Authenticator,
    first: Step,
  ): Authenticator | undefined {
    const cause =
      first.kind === "rejected" ? first.cause : first.kind === "send" ? first.failure?.cause : undefined;
    const wanted = this.policy === "anyone" && access === "tunnel" && emergency && identifier === undefined;
    if (!wanted || !imsi || !cause || !UNVOUCHED.includes(cause)) return undefined;
    return caller(`imsi${imsi}`, {
      start: async () => {
        await this.checkRoom();
        return {
          kind: "accepted",
          packet: encodeEap({ code: "failure", identifier: 0 }),
          msk: Buffer.alloc(0),
          method: "none",
          fast: false,
        };
      },
    });
  }

  /** For the WLAN session of a caller, whose tunnel is keyed from it. */
  seal(imsi: string, msk: Buffer): string | undefined {
    return imsi.startsWith(CALLER) ? this.vault.seal(`MSK of ${imsi}`, msk).toString("base64") : undefined;
  }

  private onWifi(name: string, server: EapTlsServer): Authenticator {
    return caller(name, {
      start: () => this.checkRoom().then(() => server.start()),
      async receive(packet) {
        const step = await server.handle(packet);
        return step.kind === "accepted" ? { ...step, method: "tls", fast: false } : step;
      },
      abandon: () => Promise.resolve(server.close()),
    });
  }

  private async earlierMsk(imsi: string): Promise<Buffer | undefined> {
    const sessions = await this.db
      .selectFrom("sessions")
      .select("detail")
      .where("imsi", "=", imsi)
      .where("position", ">", 0)
      .execute();
    const [sealed] = sessions.flatMap(({ detail }) => (detail.kind === "wlan" && detail.sealedMsk) || []);
    return sealed === undefined
      ? undefined
      : this.vault.tryOpen(`MSK of ${imsi}`, Buffer.from(sealed, "base64"));
  }

  private async checkRoom(): Promise<void> {
    const { rows } =
      await sql`select from registrations where starts_with(imsi, ${sql.lit(CALLER)}) offset ${MAX_CALLERS} limit 1`.execute(
        this.db,
      );
    if (rows.length > 0)
      throw new Refusal("overloaded", `${MAX_CALLERS} devices have unauthenticated emergency access already`);
  }
}

function tlsEngines({ aaa, epdg }: Config): () => TlsEngine {
  const files = aaa.certificate ?? epdg.certificate;
  if (!files) throw new ConfigError("Emergency access without a card runs EAP-TLS, so set aaa.certificate.");
  const read = (key: "chain" | "key"): string =>
    readConfiguredFile(files[key], `aaa.certificate.${key}`).toString();
  const credential = { chain: read("chain"), key: read("key") };
  try {
    return tlsServerEngines(credential);
  } catch (error) {
    throw new ConfigError(`aaa.certificate: ${messageOf(error)}.`);
  }
}
