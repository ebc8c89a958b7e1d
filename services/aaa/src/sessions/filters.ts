import { isDeepStrictEqual } from "node:util";
import { events, lapsingCache, type RpcClients } from "@wlancore/platform";
import type { CoreConfig } from "@wlancore/platform/config";
import { protos, type FiltersChanged, type Rule } from "@wlancore/protos";
import type { Holding } from "./holding.ts";

const MAX_RECENT = 10_000;
const RECENT_MS = 30_000;

export function rulesOf({ wlanSessions, tunnels }: Holding): Rule[] {
  return [
    ...wlanSessions.map(({ id, detail: { access, deviceAddress } }) => ({
      sessionId: id,
      mac: access.mac,
      deviceAddress,
      gatewayAddress: "",
    })),
    ...tunnels
      .filter(({ detail }) => detail.deviceAddress)
      .map(({ id, detail: { deviceAddress, gatewayAddress } }) => ({
        sessionId: id,
        mac: "",
        deviceAddress,
        gatewayAddress,
      })),
  ];
}

/** Wg: keeps wag-filter's rules equal to the sessions. */
export class Filters {
  /** So that a change which has gone ahead of its event is not sent twice. */
  private readonly recent = lapsingCache<number, Promise<unknown>>({ max: MAX_RECENT, ttl: RECENT_MS });
  private readonly wg;

  constructor(clients: RpcClients, { services }: CoreConfig) {
    this.wg = clients.stub(protos.wg.v1.WgService, services.wagFilter, {
      unavailable: "wag-filter-unavailable",
      deadlineMs: 1000,
    });
  }

  /** The event is what makes sure that a change arrives. Gives the change if a device is waiting for it. */
  announce(holding: Holding, before: Rule[], version: number): FiltersChanged | undefined {
    const rules = rulesOf(holding);
    if (isDeepStrictEqual(rules, before)) return undefined;
    const change = { imsi: holding.profile.imsi, version, rules };
    holding.emit(events.filtersChanged, change);
    return rules.some((rule) => !before.some((old) => isDeepStrictEqual(old, rule))) ? change : undefined;
  }

  /** Installs new rules before the device is told that it may send. A wag-filter that is away refuses no one. */
  async hurry(change: FiltersChanged): Promise<void> {
    await this.deliver(change).catch(() => undefined);
  }

  async deliver(change: FiltersChanged): Promise<void> {
    const call = this.recent.get(change.version) ?? this.wg.SetRules(change);
    this.recent.set(change.version, call);
    await call.catch((error: unknown) => {
      this.recent.delete(change.version);
      throw error;
    });
  }
}
