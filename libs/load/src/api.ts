/** What a caller gives to `runLoad`. */
import type { Plmn } from "@wlancore/identity";
import type { Credentials } from "@wlancore/sim";
import type { GatewayAddress } from "@wlancore/ue";
import type { Scenario } from "./scenario.ts";

export interface TestSubscriber {
  readonly imsi: string;
  /** `gsm-milenage` makes the card a SIM. */
  readonly credentials: Credentials;
  /** The highest that the card has seen. */
  readonly sqn?: number;
}

export interface TargetGateway extends GatewayAddress {
  /** PEM, each with one certificate or several. With none, the gateway proves itself by EAP alone. */
  readonly cas: readonly string[];
  /** A name that its certificate may have in place of the APN. */
  readonly name?: string;
}

export interface TargetApn {
  readonly name: string;
  /** Answers ping inside the tunnel. */
  readonly pingAddress?: string;
}

export interface TargetRadius {
  readonly host: string;
  readonly port: number;
  /** Without it there is no accounting, so the server is not told when a device leaves. */
  readonly accountingPort?: number;
  readonly secret: string;
}

export interface Target {
  /** A device's IKE SAs go to them in turn. */
  readonly gateways?: readonly TargetGateway[];
  /** The first is for a scenario that names none. Without any, devices then ask for their default APN. */
  readonly apns?: readonly TargetApn[];
  /** For an APN that has none. Without either, a device pings its DNS server or P-CSCF, which need not answer. */
  readonly pingAddress?: string;
  readonly radius?: TargetRadius;
  /** The devices' home. By default the IMSI's, with an MNC of two digits. */
  readonly plmn?: Plmn;
}

export interface Order {
  readonly usims: number;
  /** SIMs without a USIM application, for EAP-SIM. */
  readonly sims: number;
  /** Empty if no device names one. */
  readonly apns: readonly string[];
  /** On each APN. */
  readonly maxIkeSas: number;
}

export interface CoreSession {
  readonly id: string;
  readonly imsi: string;
  readonly kind: "wlan" | "tunnel";
  readonly childSas: number;
}

/** Null where the core can't say. */
export type CoreCounts = Readonly<
  Record<"registrations" | "wlanSessions" | "grants" | "tunnels" | "addresses" | "filters", number | null>
>;

export interface ProcessUsage {
  readonly name: string;
  /** Since it started. */
  readonly cpuSeconds: number;
  readonly residentBytes: number;
}

/** Our own core, seen from the inside. A failure of `provision` ends the run; any other fails a check or leaves a gap. */
export interface Core {
  /** Adds subscribers in a range that nobody uses, another tester included. Called once. */
  provision(order: Order): Promise<TestSubscriber[]>;
  /** Removes what `provision` added. Called once, also if that failed. */
  remove(): Promise<void>;
  childSaLimit(apn: string | undefined): Promise<number | undefined>;
  /** Everyone's. */
  sessions(): Promise<readonly CoreSession[]>;
  /** Everyone's. */
  counts(): Promise<CoreCounts>;
  /** The test subscribers that have a registration or a filter rule. Asked only once their sessions are gone. */
  remnants(): Promise<readonly { readonly imsi: string; readonly kind: "registration" | "filter" }[]>;
  /** Of this subscriber's failed flow that is nearest to the time. `cause` is the device's, not the core's. */
  traceOf(failure: { imsi: string; cause: string; atMs: number }): Promise<string | undefined>;
  /** Asked once a second. */
  usage(): Promise<readonly ProcessUsage[]>;
}

export interface Progress {
  /** `provision`, `probe`, a phase such as `ramp 1` or `search 3`, `verify`, `release` or `clean up`. */
  readonly stage: string;
  /** Since the first phase began. */
  readonly seconds: number;
  readonly attempted: number;
  readonly established: number;
  readonly failed: number;
  /** Held now. */
  readonly tunnels: number;
  readonly wlanSessions: number;
  /** These two are of the last second. */
  readonly attachesPerSecond: number;
  readonly p99Ms: number | null;
}

export interface LoadOptions {
  readonly scenario: Scenario;
  readonly target: Target;
  /** Needed without `core`. With both, these are used and nothing is provisioned. */
  readonly subscribers?: readonly TestSubscriber[];
  readonly core?: Core;
  /** `index` is from 1 to `count`. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** By default one for every two cores. */
  readonly workers?: number;
  /** The bundle of `@wlancore/load/worker`. Without it, the devices run on the caller's thread. */
  readonly workerUrl?: URL;
  /** Detaches every device, and still gives the result. */
  readonly signal?: AbortSignal;
  /** Called once a second, and with each new stage. */
  readonly onProgress?: (progress: Progress) => void;
}
