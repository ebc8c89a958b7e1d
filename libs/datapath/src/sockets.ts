import type { Endpoint } from "@wlancore/ip";
import type { Transport } from "./port.ts";

/** The open transports, by port and then by address. */
export class Sockets {
  private readonly byPort = new Map<number, Map<string, Transport>>();

  add(transport: Transport): void {
    const { address, port } = transport.local;
    this.byPort.set(port, (this.byPort.get(port) ?? new Map<string, Transport>()).set(address, transport));
  }

  boundTo({ address, port }: Endpoint): Transport | undefined {
    return this.byPort.get(port)?.get(address);
  }

  /** The one bound to this endpoint, or else to the wildcard address of its family. */
  serving(local: Endpoint): Transport | undefined {
    return (
      this.boundTo(local) ??
      this.boundTo({ ...local, address: local.address.includes(":") ? "::" : "0.0.0.0" })
    );
  }

  async close(local: Endpoint): Promise<void> {
    const transport = this.boundTo(local);
    const onPort = this.byPort.get(local.port);
    onPort?.delete(local.address);
    if (onPort?.size === 0) this.byPort.delete(local.port);
    await transport?.close();
  }

  async closeAll(): Promise<void> {
    const all = [...this.byPort.values()].flatMap((onPort) => [...onPort.values()]);
    await Promise.all(all.map(({ local }) => this.close(local)));
  }
}
