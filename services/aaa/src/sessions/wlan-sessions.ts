import { randomUUID } from "node:crypto";
import type { Cause } from "@wlancore/causes";
import { annotate, events, note, Refusal, valueOf } from "@wlancore/platform";
import type { Profile, WlanAccess } from "@wlancore/protos";
import type { Config } from "../config.ts";
import type { Authenticator } from "../eap/authenticator.ts";
import type { Hss } from "../hss.ts";
import { allowWlan, sameNetwork } from "../policy.ts";
import type { Session, WlanSession } from "../schema.ts";
import { isWlan, type Holding } from "./holding.ts";
import { maxWlanSessions, wlanSessionsFor, wlanTerms } from "./profiles.ts";
import type { Registrar } from "./registrar.ts";
import type { Registry } from "./registry.ts";
import { sameAccessPoint, type Station } from "./station.ts";

/** TS 33.234 6.1.1.1: the same MAC address, radio network and VPLMN make it the same session. */
function ongoing(
  holding: Holding,
  { mac, radioNetwork, visitedNetwork, emergency }: WlanAccess,
): Session<WlanSession> | undefined {
  return wlanSessionsFor(holding, emergency).find(
    ({ detail: { access } }) =>
      access.mac === mac &&
      access.radioNetwork === radioNetwork &&
      sameNetwork(access.visitedNetwork, visitedNetwork),
  );
}

export class WlanSessions {
  constructor(
    private readonly registry: Registry,
    private readonly registrar: Registrar,
    private readonly hss: Hss,
    private readonly config: Config,
  ) {}

  /** TS 23.234 7.2, steps 8 and 9. */
  async admit(
    profile: Profile,
    station: Station,
    more: Pick<WlanSession, "links" | "trusted" | "sealedMsk">,
  ): Promise<Session<WlanSession>> {
    const id = randomUUID();
    const authorization = { sessionTimeoutSeconds: 0, filterId: "", vlan: 0 };
    await this.registrar.reserve(id, profile, {
      kind: "wlan",
      ...station,
      ...more,
      authorization,
      authenticatedMs: Date.now(),
    });
    try {
      const session = await this.registry.change(profile.imsi, (holding) =>
        this.commit(holding, id, profile),
      );
      if (!session)
        throw new Refusal(
          "grant-withdrawn",
          "the subscriber's sessions were ended during the authentication",
        );
      return session;
    } catch (error) {
      await this.registrar.cancel(profile.imsi, id, error);
      throw error;
    }
  }

  private commit(
    holding: Holding,
    id: string,
    { guest, subscription: granted }: Profile,
  ): Session<WlanSession> | undefined {
    const reserved = holding.find(id);
    if (!reserved || !isWlan(reserved)) return undefined;
    const { access, deviceAddress } = reserved.detail;
    const nowMs = Date.now();
    const subscription = (guest && granted) || holding.subscription;
    const allowance = valueOf(allowWlan(subscription, access, nowMs));
    const terms = access.emergency
      ? { ...subscription, filterId: this.config.aaa.wlan.emergencyFilterId, vlan: 0 }
      : subscription;
    const { authorization, expiresAt } = wlanTerms(terms, allowance, this.config.aaa, nowMs);
    const detail = { ...reserved.detail, authorization };

    const same = ongoing(holding, access);
    annotate({ "session.ongoing": same !== undefined });
    if (same) {
      const links = [
        ...(detail.links ?? []),
        ...(same.detail.links ?? []).filter(({ role }) => role === "pgw"),
      ];
      const renewed = {
        ...same,
        expiresAt,
        detail: {
          ...detail,
          deviceAddress: deviceAddress || same.detail.deviceAddress,
          links: links.length > 0 ? links : undefined,
        },
      };
      holding.discard(reserved);
      holding.save(renewed);
      return renewed;
    }
    const session = { ...reserved, expiresAt, detail };
    const limit = access.emergency ? 1 : maxWlanSessions(holding, this.config);
    holding.evict(wlanSessionsFor(holding, access.emergency), limit - 1, "wlan-session-limit");
    holding.commit(session);
    holding.emit(events.wlanSessionStarted, { sessionId: id, imsi: session.imsi, access });
    return session;
  }

  /**
   * An authentication failed. If it was the re-authentication of an ongoing session, the HSS is told
   * (TS 33.234 5.1.7). Anyone can claim an IMSI and a MAC address, so the session ends only if the attempt came
   * through its own access point, under a re-authentication identity that only its device had been given.
   */
  async authenticationFailed(
    authenticator: Authenticator,
    station: Station,
    cause: Cause,
    startedMs: number,
  ): Promise<void> {
    const { profile, heldReauthId = false } = authenticator;
    void authenticator.abandon(cause);
    if (!profile || profile.guest) return;
    await this.reauthenticationFailed(profile.imsi, station, cause, { startedMs, heldReauthId }).catch(
      (error: unknown) => note("the HSS was not told", { reason: Refusal.from(error).cause }),
    );
  }

  private async reauthenticationFailed(
    imsi: string,
    station: Station,
    cause: Cause,
    attempt: { startedMs: number; heldReauthId: boolean },
  ): Promise<void> {
    const reauthentication = await this.registry.change(imsi, (holding) => {
      const session = ongoing(holding, station.access);
      // The device gave this attempt up, and has succeeded in a later one.
      if (session && session.detail.authenticatedMs > attempt.startedMs) return false;
      if (
        session &&
        attempt.heldReauthId &&
        sameAccessPoint(session.detail.accessPoint, station.accessPoint)
      ) {
        holding.end(session, "reauthentication-failed");
      }
      return session !== undefined;
    });
    if (reauthentication) await this.hss.ask(imsi, (wx) => wx.ReportFailure({ imsi, cause }));
  }
}
