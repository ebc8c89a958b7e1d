import type { ChildSa, Path as IkePath } from "@wlancore/ike";
import type { ChildSaConfig, Path } from "./api.ts";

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

export function espPath({ local, remote }: IkePath): Path {
  return { local, peer: remote };
}
