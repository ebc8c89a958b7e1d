import { randomBytes } from "node:crypto";
import { EapPeer, type EapMethod, type EapPeerOptions, type PeerMemory } from "@wlancore/eap";
import {
  decorateNai,
  EMERGENCY_APN,
  permanentUsername,
  realmOf,
  type Plmn,
  type RealmKind,
} from "@wlancore/identity";
import type { Card } from "@wlancore/sim";

export type Methods = EapPeerOptions["methods"];

/** What a device brings to every authentication, over Wi-Fi or in a tunnel. */
export interface Subscription {
  readonly imsi: string;
  readonly plmn: Plmn;
  readonly card: Card;
  readonly methods: Methods;
  readonly memory: PeerMemory;
}

export interface EapOptions extends Pick<EapPeerOptions, "outerIdentity" | "networkName" | "mobilityModes"> {
  /** The only method to take. By default any of the device's, and its first decides the identity. */
  readonly method?: EapMethod;
  /** In place of the home network's 3GPP realm. */
  readonly realm?: string;
  /** Decorates the NAI, to reach home through this network or realm (TS 24.234 4.2.3). */
  readonly visited?: Plmn | string;
  readonly emergency?: boolean;
  /** True by default, where the server offers it. */
  readonly resultIndication?: boolean;
  /** False makes it a full authentication, though the device could make a fast one. */
  readonly fast?: boolean;
}

export function createPeer(subscription: Subscription, kind: RealmKind, options: EapOptions): EapPeer {
  const { imsi, plmn, card, methods, memory } = subscription;
  const { method, visited, outerIdentity, networkName, mobilityModes } = options;
  const realm = options.realm ?? (options.emergency ? `${EMERGENCY_APN}.` : "") + realmOf(plmn, kind);
  const visitedRealm = typeof visited === "object" ? realmOf(visited, kind) : visited;
  if (options.fast === false) delete memory.fast;
  return new EapPeer({
    card,
    memory,
    realm,
    methods: method ? [method] : methods,
    permanentIdentity: (chosen) => `${permanentUsername(imsi, chosen)}@${realm}`,
    decorate: visitedRealm === undefined ? undefined : (nai) => decorateNai(nai, visitedRealm),
    resultIndications: options.resultIndication,
    outerIdentity,
    networkName,
    mobilityModes,
    random: randomBytes,
  });
}
