import { isIPv6 } from "node:net";
import { espPath, type Datapath, type ListenCause } from "@wlancore/datapath";
import type { Datagram } from "@wlancore/ike";
import type { Endpoint } from "@wlancore/ip";
import { ConfigError, listenError } from "@wlancore/platform/config";
import { IKE_PORTS, type EpdgConfig } from "./config.ts";

const ERROR_CODES: Partial<Record<ListenCause, string>> = {
  "port-in-use": "EADDRINUSE",
  "no-privilege": "EACCES",
  "address-not-local": "EADDRNOTAVAIL",
};

/**
 * IKE's two ports, both in the packet engine. The IKE port takes all that the NAT-T port does too, so that a
 * device which is given one port other than 500 needs no second.
 */
export class Transport {
  readonly ikePort: number;
  readonly nattPort: number;

  constructor(
    private readonly config: EpdgConfig,
    private readonly datapath: Datapath,
  ) {
    this.ikePort = config.ikePort ?? IKE_PORTS.ikePort;
    this.nattPort = config.nattPort ?? IKE_PORTS.nattPort;
  }

  async open(): Promise<void> {
    for (const address of this.config.listen) {
      for (const key of ["ikePort", "nattPort"] as const) {
        const bound = await this.datapath.listen({ address, port: this[key] }, key === "ikePort");
        if (!bound.ok)
          throw listenError(
            { code: ERROR_CODES[bound.cause], message: bound.detail },
            address,
            this[key],
            `epdg.${key}`,
          );
      }
      const plain = this.config.plainEsp ? await this.datapath.listenPlainEsp(address) : undefined;
      if (plain?.ok === false)
        throw new ConfigError(`epdg.plainEsp: ${plain.detail}; mend that, or turn it off.`);
    }
  }

  /** A whole datagram that another replica made. */
  sendAsIs(datagram: Buffer, peer: Endpoint, onIkePort: boolean): void {
    const address = this.config.listen.find((each) => isIPv6(each) === isIPv6(peer.address)) ?? "";
    const local = { address, port: onIkePort ? this.ikePort : this.nattPort };
    this.datapath.sendIke(datagram, { local, peer }, true);
  }

  send(datagram: Datagram): void {
    this.datapath.sendIke(datagram.octets, espPath(datagram), !datagram.natT);
  }
}
