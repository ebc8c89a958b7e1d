/** The checks that are made device by device. */
import type { Check } from "./result.ts";
import { groupBy, sum } from "./sums.ts";

export const MAX_NAMED = 1000;

/** What each expects, in the order of the verdict. */
const DEVICE_CHECKS = {
  "child-sa-limit": "an IKE SA gets exactly the child SAs allowed, and NO_ADDITIONAL_SAS for the rest",
  "ike-sa-limit": "the oldest IKE SAs beyond the limit are evicted, and no other",
  "tunnels-survive": "a tunnel and its child SAs last until the device leaves",
  "packets-flow": "each child SA that is left carries a ping",
  "rekeys-and-moves": "each rekey and each move succeeds",
  accounting: "each Accounting-Request is answered",
  "bad-devices-refused": "no bad device gets in",
  "core-agrees": "the core lists the same sessions and child SAs as the devices hold",
  "nothing-left": "no session, address, grant, filter or registration is left after the release",
} as const;

export type CheckName = keyof typeof DEVICE_CHECKS;
export type Offender = Check["devices"][number];

export function isDeviceCheck(name: string): name is CheckName {
  return Object.hasOwn(DEVICE_CHECKS, name);
}

export function deviceCheck(name: CheckName, examined: number, offenders: readonly Offender[]): Check {
  const broken = offenders.length;
  const devices = offenders.slice(0, MAX_NAMED);
  return { name, ok: broken === 0, detail: DEVICE_CHECKS[name], examined, broken, devices };
}

/** One of each name. */
export function combineChecks(checks: readonly Check[]): Check[] {
  const order = Object.keys(DEVICE_CHECKS);
  return [...groupBy(checks, ({ name }) => name).values()]
    .map((parts) => ({
      ...(parts.find(({ ok }) => !ok) ?? parts[0]),
      examined: sum(parts, ({ examined }) => examined),
      broken: sum(parts, ({ broken }) => broken),
      devices: parts.flatMap(({ devices }) => devices).slice(0, MAX_NAMED),
    }))
    .sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
}
