import type { Datapath } from "@wlancore/datapath";
import type { Platform, Turns } from "@wlancore/platform";
import type { Swm } from "./aaa/swm.ts";
import type { AddressLeases } from "./address-leases.ts";
import type { Admission } from "./admission/admission.ts";
import type { Apn } from "./apns.ts";
import type { Checkpoints } from "./checkpoints.ts";
import type { Config } from "./config.ts";
import type { PrivateNetworks } from "./private-networks.ts";
import type { Relay } from "./relay.ts";
import type { Replicas } from "./replicas.ts";
import type { Reports } from "./reports.ts";
import type { S2b } from "./s2b/s2b.ts";
import type { Tables } from "./schema.ts";
import type { Transport } from "./transport.ts";
import type { TunnelTable } from "./tunnel-table.ts";

/** What all the tunnels of one gateway process share. */
export interface Context {
  readonly config: Config;
  readonly platform: Platform<Tables>;
  readonly datapath: Datapath;
  readonly transport: Transport;
  readonly apns: ReadonlyMap<string, Apn>;
  readonly addresses: AddressLeases;
  readonly replicas: Replicas;
  readonly relay: Relay;
  readonly reports: Reports;
  readonly checkpoints: Checkpoints;
  readonly tunnels: TunnelTable;
  readonly turns: Turns;
  readonly admission: Admission;
  readonly privateNetworks: PrivateNetworks;
  /** With an outside AAA server, and with an APN on S2b. */
  readonly swm: Swm | undefined;
  readonly s2b: S2b | undefined;
  /** Where devices reach this gateway. */
  readonly publicAddresses: readonly string[];
  readonly countDrop: (cause: string) => void;
}
