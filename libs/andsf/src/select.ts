import { inArea } from "./area.ts";
import { OUTSIDE, evaluate, roamingFault, type Verdict } from "./evaluate.ts";
import type { Discovery, Location, Named, Network, Policy, PolicySet, Technology } from "./policy.ts";
import type { LocalTime } from "./time.ts";

/** An authenticated subscriber, and what its device said of itself. */
export interface Device {
  readonly imsi: string;
  readonly location?: Location;
  /** Left out: all. */
  readonly technologies?: readonly Technology[];
}

export interface Explained {
  readonly name: string;
  /** `withheld`: a pull would not give it to this device. */
  readonly state: Verdict["state"] | "sent" | "withheld";
  readonly reason: string;
}

export interface Explanation {
  /** The name of the active rule. */
  readonly active: string | undefined;
  readonly policies: readonly Explained[];
  readonly discovery: readonly Explained[];
}

export function isFor({ subscribers }: Named, imsi: string): boolean {
  return (
    subscribers?.some((pattern) => {
      if (pattern.endsWith("*")) return imsi.startsWith(pattern.slice(0, -1));
      const [first = "", last = first] = pattern.split("-");
      return imsi.length === first.length && first <= imsi && imsi <= last;
    }) ?? true
  );
}

/** Undefined when the device did not say where it is registered. */
function isRoaming({ imsi, location }: Device): boolean | undefined {
  return location?.rplmn === undefined ? undefined : !imsi.startsWith(location.rplmn);
}

/**
 * What a pull gives this device (TS 24.302 6.8.2.3.2). It is sent whatever may apply: times are for the device
 * to judge, and so is an area or a roaming state that its report leaves open.
 */
export function selectFor(set: PolicySet, device: Device): PolicySet {
  const applies = (entry: Policy | Discovery): boolean => whyWithheld(entry, device) === undefined;
  return {
    policies: set.policies.filter(applies).map(({ subscribers: _, ...policy }) => ({
      ...policy,
      access: policy.access.filter((access) => supports(device, access)),
    })),
    discovery: set.discovery.filter(applies).map(({ subscribers: _, ...entry }) => entry),
  };
}

/** What the server would send, and what the device would make of it. Without an RPLMN it is at home. */
export function explain(set: PolicySet, device: Device, at: LocalTime): Explanation {
  const situation = { at, location: device.location ?? {}, roaming: isRoaming(device) ?? false };
  const { active, verdicts } = evaluate(selectFor(set, device).policies, situation);
  const judge = (entry: Policy | Discovery): Explained => {
    const reason = whyWithheld(entry, device);
    return { name: entry.name, state: reason ? "withheld" : "sent", reason: reason ?? "it may be in range" };
  };
  return {
    active: active?.name,
    policies: [...verdicts, ...set.policies.map(judge).filter(({ state }) => state === "withheld")],
    discovery: set.discovery.map(judge),
  };
}

function whyWithheld(entry: Policy | Discovery, device: Device): string | undefined {
  if (!isFor(entry, device.imsi)) return "it is for other subscribers";
  const networks: readonly Network[] = "access" in entry ? entry.access : [entry];
  if (!networks.some((network) => supports(device, network)))
    return "the device has none of its technologies";
  const roaming = isRoaming(device);
  if (roaming !== undefined && "roaming" in entry && entry.roaming === !roaming) return roamingFault(roaming);
  if (entry.area && inArea(entry.area, device.location ?? {}) === false) return OUTSIDE;
  return undefined;
}

function supports({ technologies }: Device, { technology }: Network): boolean {
  return technologies?.includes(technology) ?? true;
}
