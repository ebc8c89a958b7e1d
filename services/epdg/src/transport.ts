import type { Socket } from "node:dgram";
import type { Datapath, ListenCause, Path as EspPath } from "@wlancore/datapath";
import type { Datagram, Path } from "@wlancore/ike";
import { bindUdp, listenError } from "@wlancore/platform";
import { ConfigError } from "@wlancore/platform/config";
import { IKE_PORTS, type EpdgConfig } from "./config.ts";

const ERROR_CODES: Partial<Record<ListenCause, string>> = {
  "port-in-use": "EADDRINUSE",
  "no-privilege": "EACCES",
  "address-not-local": "EADDRNOTAVAIL",
};

export function espPath({ local, remote }: Path): EspPath {
  return { local, peer: remote };
}

/** IKE's two ports. The NAT-T one belongs to the packet engine, since ESP shares it. */
export class Transport {
  readonly ikePort: number;
  readonly nattPort: number;
  private readonly sockets = new Map<string, Socket>();

  constructor(
    private readonly config: EpdgConfig,
    private readonly datapath: Datapath,
  ) {
    this.ikePort = config.ikePort ?? IKE_PORTS.ikePort;
    this.nattPort = config.nattPort ?? IKE_PORTS.nattPort;
  }

  /** @param receive gets what comes to the IKE port */
  async open(receive: (datagram: Datagram) => void): Promise<void> {
    for (const address of this.config.listen) {
      const local = { address, port: this.ikePort };
      const socket = await bindUdp(address, local.port, "epdg.ikePort");
      this.sockets.set(address, socket);
      socket.on("message", (octets, from) =>
        receive({ octets, local, remote: { address: from.address, port: from.port }, natT: false }),
      );

      const natT = await this.datapath.listen({ address, port: this.nattPort });
      if (!natT.ok) {
        const error = Object.assign(new Error(natT.detail), { code: ERROR_CODES[natT.cause] });
        throw listenError(error, address, this.nattPort, "epdg.nattPort");
      }
      const plain = this.config.plainEsp ? await this.datapath.listenPlainEsp(address) : undefined;
      if (plain?.ok === false)
        throw new ConfigError(`epdg.plainEsp: ${plain.detail}; mend that, or turn it off.`);
    }
  }

  send(datagram: Datagram): void {
    const { octets, local, remote, natT } = datagram;
    if (natT) this.datapath.sendIke(octets, espPath(datagram));
    // Nothing can be sent to port 0.
    else if (remote.port > 0) this.sockets.get(local.address)?.send(octets, remote.port, remote.address);
  }

  close(): void {
    for (const socket of this.sockets.values()) socket.close();
    this.sockets.clear();
  }
}
