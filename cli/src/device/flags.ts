import type { EapMethod } from "@wlancore/eap";
import type { Plmn } from "@wlancore/identity";
import type { Address, Prefix } from "@wlancore/ip";
import type { EspProposal, IkeProposal } from "@wlancore/transforms";
import type { Host } from "../arguments.ts";

/** Those of `wlancore attach`, parsed. */
export interface AttachFlags {
  hold?: number;
  method?: EapMethod;
  visited?: Plmn;
  timeout: number;

  emergency?: boolean;
  modem?: string;
  csim?: boolean;
  pin?: string;
  /** False with --no-card. */
  card: boolean;
  user?: string;
  password?: string;

  k?: string;
  opc?: string;
  op?: string;
  sqn?: number;
  sim?: boolean;
  plmn?: Plmn;
  identities?: string;
  withholdImsi?: boolean;

  apn?: string;
  ike?: IkeProposal[];
  esp?: EspProposal[];
  ping?: boolean;
  pingAddress?: Address;
  tun?: string;
  route?: Prefix[];
  childSas?: number;
  family?: "4" | "6";
  address?: Address[];
  imei?: string;
  initialContact?: boolean;
  gateway?: Host;
  nattPort?: number;
  dns?: Host;
  ca?: string;
  eapOnly?: boolean;
  gatewayName?: string;

  wifi?: boolean;
  radius?: Host;
  secret?: string;
  accountingPort?: number;
  ssid?: string;
  mac?: string;
  realm?: string;
}
