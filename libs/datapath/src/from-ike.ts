import type { ChildSa } from "@wlancore/ike";
import type { ChildSaConfig } from "./api.ts";

/** What IKE has agreed on, for either end's packet path. */
export function childSaConfig(child: ChildSa, sending: boolean): ChildSaConfig {
  return {
    inboundSpi: child.spiIn,
    outboundSpi: child.spiOut,
    suite: child.suite,
    inboundKeys: child.keysIn,
    outboundKeys: child.keysOut,
    localSelectors: child.localSelectors,
    remoteSelectors: child.remoteSelectors,
    udpEncapsulated: child.encapsulated,
    sending,
  };
}
