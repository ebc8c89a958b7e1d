import { fits, inArea } from "./area.ts";
import type { AccessPriority, Discovery, Location, Network, Policy } from "./policy.ts";
import { describePeriod, inPeriod, type LocalTime } from "./time.ts";

export interface Situation {
  readonly at: LocalTime;
  readonly location: Location;
  readonly roaming: boolean;
}

export interface Verdict {
  readonly name: string;
  /** `valid`: its conditions hold, but it is not the one in force. */
  readonly state: "active" | "valid" | "invalid";
  readonly reason: string;
}

export interface Evaluation {
  readonly active: Policy | undefined;
  /** One for each rule, by priority. */
  readonly verdicts: readonly Verdict[];
}

/**
 * Finds the active rule: the valid one with the lowest priority, and the first by name among equals.
 * Given the networks in range, it passes over a rule that names none of them (TS 24.312, RulePriority).
 */
export function evaluate(
  policies: readonly Policy[],
  situation: Situation,
  inRange?: readonly Network[],
): Evaluation {
  let active: Policy | undefined;
  const verdicts = policies
    .toSorted((a, b) => a.priority - b.priority || (a.name < b.name ? -1 : 1))
    .map((policy): Verdict => {
      const { name, priority } = policy;
      const fault = whyInvalid(policy, situation);
      if (fault) return { name, state: "invalid", reason: fault };
      if (active)
        return { name, state: "valid", reason: `${active.name} comes first, at priority ${active.priority}` };
      if (inRange?.every((network) => priorityOf(policy, network) === undefined))
        return { name, state: "valid", reason: "it names none of the networks in range" };
      active = policy;
      return { name, state: "active", reason: `it is the first valid rule, at priority ${priority}` };
    });
  return { active, verdicts };
}

function whyInvalid(policy: Policy, { at, location, roaming }: Situation): string | undefined {
  const { area, times } = policy;
  if (policy.roaming === !roaming) return roamingFault(roaming);
  const inside = area ? inArea(area, location) : true;
  if (inside === undefined) return "the device is not known to be in its area";
  if (!inside) return OUTSIDE;
  if (times && !times.some((period) => inPeriod(period, at)))
    return `${at.replace("T", " ")} is outside its times (${times.map(describePeriod).join(", ")})`;
  return undefined;
}

export const OUTSIDE = "the device is outside its area";

export function roamingFault(roaming: boolean): string {
  return roaming
    ? "it is for use at home, and the device roams"
    : "it is for roaming, and the device is at home";
}

/** The entry that names the network most exactly decides, so `wlan` can be forbidden but for one SSID. */
export function priorityOf(policy: Policy, network: Network): AccessPriority | undefined {
  const exactness = ({ ssid, hessid, napId }: Network): number =>
    (hessid ? 2 : 0) + ((ssid ?? napId) ? 1 : 0);
  return policy.access
    .filter((access) => fits<Network>(access, network, ["technology", "ssid", "hessid", "napId"]))
    .sort((a, b) => exactness(b) - exactness(a))[0]?.priority;
}

/** The value of AccessNetworkPriority. */
export function priorityCode(priority: AccessPriority): number {
  return typeof priority === "number" ? priority : { restricted: 254, forbidden: 255 }[priority];
}

/** Whether the rule that was active asks for a new pull, now that the situation has changed. */
export function needsUpdate(wasActive: Policy, situation: Situation): boolean {
  return wasActive.update === true && whyInvalid(wasActive, situation) !== undefined;
}

/** The networks that are worth scanning for here. */
export function networksNear(discovery: readonly Discovery[], location: Location): Discovery[] {
  return discovery.filter(({ area }) => !area || inArea(area, location) !== false);
}
