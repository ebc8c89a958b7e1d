import { andsf } from "./andsf.ts";
import { authentication } from "./authentication.ts";
import { authorization } from "./authorization.ts";
import { core } from "./core.ts";
import { device } from "./device.ts";
import { endings } from "./endings.ts";
import { findings } from "./findings.ts";
import { interworking } from "./interworking.ts";
import { radius } from "./radius.ts";
import { tunnel } from "./tunnel.ts";

export interface Explanation {
  /** What happened. */
  readonly summary: string;
  /** What to change. */
  readonly remedy: string;
}

const catalogue = {
  ...authentication,
  ...authorization,
  ...tunnel,
  ...radius,
  ...interworking,
  ...andsf,
  ...endings,
  ...core,
  ...findings,
  ...device,
};

/** Why something was refused or ended. The name is the same in the log, the metric, the trace and the CLI. */
export type Cause = keyof typeof catalogue;

export const CAUSES: Readonly<Record<Cause, Explanation>> = catalogue;

/** The same causes under the headings of docs/troubleshooting.md. */
export const CAUSE_GROUPS: Readonly<Record<string, Readonly<Record<string, Explanation>>>> = {
  Authentication: authentication,
  Authorization: authorization,
  IKEv2: tunnel,
  RADIUS: radius,
  "Diameter and S2b": interworking,
  "The ANDSF": andsf,
  "Why a session ended": endings,
  "The core": core,
  "What the audit finds": findings,
  "The simulated device": device,
};

export type FindingKind = keyof typeof findings;

export const FINDING_KINDS = Object.keys(findings) as FindingKind[];

export function isCause(name: unknown): name is Cause {
  return typeof name === "string" && Object.hasOwn(CAUSES, name);
}

/** For a name from another process, which may be of a later release. */
export function causeOr(name: string, fallback: Cause): Cause {
  return isCause(name) ? name : fallback;
}

export function explain(name: string | null | undefined): Explanation | undefined {
  return isCause(name) ? CAUSES[name] : undefined;
}
