/** Gives each device of this shard a card. */
import { ConfigError } from "@wlancore/platform/config";
import type { Core, LoadOptions, TestSubscriber } from "../api.ts";
import type { Cards } from "../fleet/fleet.ts";
import { profileOf, type Profile } from "../plan/profile.ts";
import { deviceCount } from "../plan/schedule.ts";

export interface Planned extends Pick<Profile, "apn" | "flaw"> {
  readonly number: number;
  readonly sim: boolean;
  readonly ours: boolean;
}

/** Those of all shards. */
export function plannedDevices({ scenario, target, shard = { index: 1, count: 1 } }: LoadOptions): Planned[] {
  return Array.from({ length: deviceCount(scenario) }, (_, number) => {
    const { method, apn, flaw } = profileOf(scenario, target, number);
    return { number, apn, flaw, sim: method === "sim", ours: number % shard.count === shard.index - 1 };
  });
}

export async function provision(core: Core, devices: readonly Planned[], maxIkeSas: number): Promise<Cards> {
  const ours = devices.filter(({ ours }) => ours);
  const sims = ours.filter(({ sim }) => sim).length;
  const apns = [...new Set(ours.flatMap(({ apn }) => apn ?? []))];
  return deal(await core.provision({ usims: ours.length - sims, sims, apns, maxIkeSas }), ours);
}

/** Every shard deals to all the devices, so shards that read the same file take different cards of it. */
export function deal(subscribers: readonly TestSubscriber[], devices: readonly Planned[]): Cards {
  const distinct = [...new Map(subscribers.map((each) => [each.imsi, each])).values()].reverse();
  const sims = distinct.filter(({ credentials }) => credentials.algorithm === "gsm-milenage");
  const usims = distinct.filter(({ credentials }) => credentials.algorithm !== "gsm-milenage");
  const had = `${distinct.length} subscribers, ${usims.length} of them with a USIM`;
  const cards: Cards = new Map();
  for (const { number, sim, ours } of devices) {
    // A USIM can also run EAP-SIM.
    const card = (sim ? sims.pop() : undefined) ?? usims.pop();
    if (!card) {
      const need = `${devices.length} devices, ${devices.filter((it) => !it.sim).length} of them with a USIM`;
      throw new ConfigError(
        `The run has ${need}, but there are only ${had}; add subscribers, or use fewer devices.`,
      );
    }
    if (ours) cards.set(number, card);
  }
  return cards;
}
