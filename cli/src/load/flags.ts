import type { Address } from "@wlancore/ip";
import type { Host } from "../arguments.ts";

export interface OutputFlags {
  report?: string;
  junit?: string;
  output?: string;
}

/** Those of `wlancore load`, parsed. */
export interface LoadFlags extends OutputFlags {
  ues?: number;
  rate?: number;
  childSas?: number;
  ikeSas?: number;
  hold?: number;
  apn?: string;
  method?: string;

  gateway?: Host[];
  nattPort?: number;
  ca?: string;
  gatewayName?: string;
  pingAddress?: Address;
  radius?: Host;
  secret?: string;
  accountingPort?: number;
  subscribers?: string;
  k?: string;
  opc?: string;
  firstImsi: string;

  seed?: number;
  shard?: { index: number; count: number };
  workers?: number;
}
