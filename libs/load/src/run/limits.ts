/** What to expect of the gateway: what the scenario says, or else the core, or else a probe. */
import type { LoadOptions } from "../api.ts";
import { deviceCheck } from "../checks.ts";
import type { Cards } from "../fleet/fleet.ts";
import { PROBE_DEPTH, type LimitKind } from "../fleet/probe.ts";
import type { Limits } from "../result.ts";
import { groupBy } from "../sums.ts";
import type { Crew } from "./crew.ts";
import type { Recorder } from "./recorder.ts";
import type { Planned } from "./subscribers.ts";

const NAMES = {
  childSas: { check: "child-sa-limit", what: "child SAs" },
  ikeSas: { check: "ike-sa-limit", what: "IKE SAs" },
} as const;

export async function findLimits(
  { scenario, core, subscribers, signal }: LoadOptions,
  devices: readonly Planned[],
  cards: Cards,
  crew: Crew,
  recorder: Recorder,
): Promise<Limits[]> {
  const told = async (kind: LimitKind, apn: string | undefined): Promise<number | undefined> => {
    if (kind === "childSas") return core?.childSaLimit(apn).catch(() => undefined);
    return subscribers ? undefined : scenario.subscribers.maxIkeSas;
  };

  const probe = async (kind: LimitKind, { number }: Planned): Promise<Limits[LimitKind]> => {
    const wish = scenario.device[kind];
    const depth = Math.max(PROBE_DEPTH[kind], wish === "over-limit" ? 0 : wish);
    const { check, what } = NAMES[kind];
    const object = (detail: string): void =>
      recorder.addCheck(deviceCheck(check, 1, [{ imsi: cards.get(number)?.imsi ?? "", detail }]));
    recorder.enter("probe");
    const found = (await crew.all("probe", number, kind, depth)).find((each) => each !== undefined);
    if (!found?.ok) {
      object(`the probe for the limit failed: ${found?.detail ?? ""}`);
      return undefined;
    }
    if (found.value === null && wish === "over-limit") {
      object(`the scenario expects a limit, but the probe got ${depth + 1} ${what}`);
    }
    return { value: found.value, source: "probe" };
  };

  const find = async (kind: LimitKind, device: Planned): Promise<Limits[LimitKind]> => {
    const stated = scenario.limits[kind];
    if (stated !== undefined) return { value: stated, source: "scenario" };
    const value = await told(kind, device.apn);
    if (value !== undefined) return { value, source: "core" };
    return scenario.device[kind] === 1 || signal?.aborted ? undefined : probe(kind, device);
  };

  const limits: Limits[] = [];
  const sound = devices.filter(({ ours, flaw }) => ours && !flaw);
  for (const [apn, [device]] of groupBy(sound, ({ apn }) => apn ?? null)) {
    limits.push({ apn, childSas: await find("childSas", device), ikeSas: await find("ikeSas", device) });
  }
  return limits;
}
