/** What a device tries on its tunnels, to judge whether the gateway keeps its limits and carries packets. */
import type { Tunnel } from "@wlancore/ue";
import type { Profile } from "../plan/profile.ts";
import type { Site } from "./site.ts";
import { atMost } from "./waits.ts";

/** A second each. A gateway that stalls must not fail the verdict, but once it has failed, waiting buys nothing. */
const PING_TRIES = { untilOneIsLost: 10, after: 3 };

export interface Held {
  readonly tunnel: Tunnel;
  childSas: number;
  /** A newer IKE SA of the device is being set up, so a Delete from the gateway is an eviction. */
  contested: boolean;
}

export async function addChildSas(site: Site, imsi: string, profile: Profile, held: Held): Promise<void> {
  const { meter } = site;
  const { asked, limit } = site.quota(profile, "childSas");
  if (asked === 1) return;
  let objection: string | undefined;
  for (let index = held.childSas; index < asked; index++) {
    const added = await held.tunnel.addChildSa();
    if (added.ok) held.childSas++;
    else if (added.cause === "tunnel-closed") return;
    else if (added.cause !== "child-sa-limit") {
      meter.note("faults", imsi, added);
      objection ??= `child SA ${index + 1} was refused as ${added.cause}, not with NO_ADDITIONAL_SAS`;
    }
    meter.count(added.ok ? "childSasEstablished" : "childSasRefused");
  }
  const due = Math.min(asked, limit);
  if (held.childSas !== due) objection = `got ${held.childSas} of ${asked} child SAs; due: ${due}`;
  meter.judge("child-sa-limit", imsi, objection);
}

export async function judgeEvictions(
  site: Site,
  imsi: string,
  opened: readonly Held[],
  limit: number,
): Promise<void> {
  const surplus = opened.slice(0, Math.max(0, opened.length - limit));
  const surplusGone = Promise.all(surplus.map(({ tunnel }) => tunnel.closed));
  await atMost(site.timeoutMs, surplusGone);
  const list = (some: readonly Held[]): string =>
    some.map((it) => opened.indexOf(it) + 1).join(", ") || "none";
  const [found, due] = [list(opened.filter(({ tunnel }) => !tunnel.isOpen)), list(surplus)];
  const objection = `of its ${opened.length} IKE SAs, oldest first, evicted: ${found}; due: ${due}`;
  site.meter.judge("ike-sa-limit", imsi, found === due ? undefined : objection);
}

function pingTries({ lostAnEcho, stopping }: Site): number {
  return lostAnEcho || stopping ? PING_TRIES.after : PING_TRIES.untilOneIsLost;
}

/** Packets take the newest child SA, so each in turn is pinged through and then deleted. */
export async function pingThroughEach(site: Site, imsi: string, profile: Profile, held: Held): Promise<void> {
  const { tunnel } = held;
  const host = site.pingAddress(profile, tunnel);
  for (let left = tunnel.childSas.length; host !== undefined && left > 0 && tunnel.isOpen; left--) {
    let echo = await tunnel.ping(host, { count: 1, timeoutMs: 1000 });
    for (let tries = 1; !echo.ok && tries < pingTries(site); tries++) {
      echo = await tunnel.ping(host, { count: 1, timeoutMs: 1000 });
    }
    site.lostAnEcho ||= !echo.ok;
    const objection = echo.ok ? undefined : `child SA ${left}: ${host} gave no echo (${echo.cause})`;
    site.meter.judge("packets-flow", imsi, objection);
    if (!echo.ok || left === 1 || !(await tunnel.deleteChildSa()).ok) break;
    held.childSas--;
  }
}
