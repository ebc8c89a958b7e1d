import type { Cause } from "@wlancore/causes";
import { realmOf } from "@wlancore/identity";
import { isRefusal, Refusal, required } from "@wlancore/platform";
import type { Profile, PurgeDue } from "@wlancore/protos";
import { LRUCache } from "lru-cache";
import type { Config } from "../config.ts";
import type { Hss } from "../hss.ts";
import type { Session } from "../schema.ts";
import { CALLER, guestProfile } from "./guests.ts";
import type { Holding } from "./holding.ts";
import { applyProfile } from "./profiles.ts";
import type { Registry } from "./registry.ts";

/** Longer than a gateway lets a handshake last. */
const PENDING_MS = 90_000;
/** Beyond that the oldest are left to expire. */
const MAX_UNCANCELLED = 10_000;
const CANCEL_BATCH = 500;

interface Cancellation {
  imsi: string;
  cause: Cause;
}

/** The first of a session's two steps, and the registration at the HSS that goes with it. */
export class Registrar {
  private readonly aaaServer: string;
  private readonly uncancelled = new LRUCache<string, Cancellation>({ max: MAX_UNCANCELLED });

  constructor(
    private readonly registry: Registry,
    private readonly hss: Hss,
    private readonly config: Config,
    diameterHost: string | undefined,
  ) {
    this.aaaServer = config.aaa.name ?? diameterHost ?? `aaa.${realmOf(config.plmn, "wlan")}`;
  }

  /**
   * Holds a session that does not count yet, then registers. In that order no change of the subscription is
   * missed: an earlier one is in the HSS's answer, and the event of a later one finds the session.
   *
   * @param check refuses by throwing, before anything is stored
   * @returns the profile as of the registration
   */
  async reserve(
    id: string,
    profile: Profile,
    detail: Session["detail"],
    check: (holding: Holding) => void = () => undefined,
  ): Promise<Profile> {
    const { imsi } = profile;
    const held = await this.registry
      .open(profile.guest && !imsi.startsWith(CALLER) ? guestProfile(imsi) : profile, (holding) => {
        check(holding);
        const expiresAt = new Date(Date.now() + PENDING_MS);
        holding.save({ id, imsi, detail, position: 0, startedAt: new Date(), expiresAt });
        return { epoch: holding.epoch, version: holding.profile.version };
      })
      .catch(async (error: unknown) => {
        if (isRefusal(error, "database-unavailable")) await this.cancel(imsi, id, error);
        throw error;
      });
    if (profile.guest) return profile;
    try {
      const access = detail.kind === "wlan" ? detail.access : null;
      const request = { imsi, aaaServer: this.aaaServer, epoch: held.epoch, access };
      const current = required((await this.hss.ask(imsi, (wx) => wx.Register(request))).profile, "profile");
      if (current.credentialsVersion !== profile.credentialsVersion) {
        throw new Refusal("subscriber-changed", `the keys of ${imsi} changed during the authentication`);
      }
      if (current.version > held.version) await this.update(current);
      return current;
    } catch (error) {
      await this.cancel(imsi, id, error);
      throw error;
    }
  }

  /** Takes back a reservation, or a commit whose answer was lost. No refusal waits for a Postgres that is away. */
  async cancel(imsi: string, id: string, error: unknown): Promise<void> {
    const { cause } = Refusal.from(error);
    const later = (): void => void this.uncancelled.set(id, { imsi, cause });
    if (cause === "database-unavailable") later();
    else await this.forget(id, { imsi, cause }).catch(later);
  }

  async finishCancelling(): Promise<void> {
    const due = [...this.uncancelled.entries()].slice(-CANCEL_BATCH);
    await Promise.all(due.map(([id, each]) => this.forget(id, each).then(() => this.uncancelled.delete(id))));
  }

  private async forget(id: string, { imsi, cause }: Cancellation): Promise<void> {
    await this.registry.change(imsi, (holding) => {
      const session = holding.find(id);
      if (session) holding.forget(session, cause);
    });
  }

  async update(profile: Profile): Promise<void> {
    await this.registry.change(profile.imsi, (holding) => applyProfile(holding, profile, this.config));
  }

  async purge({ imsi, epoch }: PurgeDue): Promise<void> {
    await this.hss
      .ask(imsi, (wx) => wx.Purge({ imsi, epoch }))
      .catch((error: unknown) => {
        if (!isRefusal(error, "user-unknown")) throw error;
      });
  }
}
