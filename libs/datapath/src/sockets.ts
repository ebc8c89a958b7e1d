import { fail, ok, type Failure, type Result } from "@wlancore/bytes";
import { formatEndpoint, type Endpoint } from "@wlancore/ip";
import { loadAddon } from "./addon.ts";
import type { ListenCause, Path } from "./api.ts";
import { detourReplica, openDetour } from "./detour.ts";
import { openDgram } from "./dgram-socket.ts";
import { NativeSocket } from "./native-socket.ts";
import { Peer } from "./peer.ts";
import { PLAIN_ESP_PORT, type Transport, type TransportHost } from "./port.ts";
import type { Tuning } from "./tuning.ts";

/** A NAT-T socket (RFC 3948). */
export async function openUdp(
  local: Endpoint,
  bareIke: boolean,
  { addon, allowed }: Tuning,
  host: TransportHost,
): Promise<Result<Transport, ListenCause>> {
  const wanted = new Peer(local);
  if (wanted.family === 0)
    return fail("address-not-local", `"${formatEndpoint(local)}" is not an IP address and a port`);
  try {
    return ok(
      addon && allowed.has("socket-batches")
        ? new NativeSocket(addon, wanted, { udp: true, bareIke, allowed }, host)
        : await openDgram(wanted, bareIke, host),
    );
  } catch (error) {
    return listenFailure(error, `UDP ${formatEndpoint(local)}`, "CAP_NET_BIND_SERVICE");
  }
}

/** A raw socket for ESP as IP protocol 50. Node has none, so it is the addon's on either path. */
export function openPlainEsp(
  address: string,
  { allowed }: Tuning,
  host: TransportHost,
): Result<Transport, ListenCause> {
  const wanted = new Peer({ address, port: PLAIN_ESP_PORT });
  if (wanted.family === 0) return fail("address-not-local", `"${address}" is not an IP address`);
  const addon = loadAddon();
  if (!addon.ok) return addon;
  try {
    return ok(new NativeSocket(addon.value, wanted, { udp: false, bareIke: false, allowed }, host));
  } catch (error) {
    return listenFailure(error, `IP protocol 50 on ${address}`, "CAP_NET_RAW");
  }
}

function listenFailure(error: unknown, what: string, capability: string): Failure<ListenCause> {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "EADDRINUSE") return fail("port-in-use", `${what} is in use by another program`);
  if (code === "EADDRNOTAVAIL") return fail("address-not-local", `${what}: this host has no such address`);
  if (code === "EACCES" || code === "EPERM")
    return fail("no-privilege", `${what} needs root or ${capability}`);
  return fail("socket-failed", `${what}: ${message}`);
}

/** The open transports, by port and then by address. */
export class Sockets {
  private readonly byPort = new Map<number, Map<string, Transport>>();

  constructor(private readonly detoured: (datagram: Buffer, path: Path) => void) {}

  get all(): Transport[] {
    return [...this.byPort.values()].flatMap((onPort) => [...onPort.values()]);
  }

  add(transport: Transport): void {
    const { address, port } = transport.local;
    this.byPort.set(port, (this.byPort.get(port) ?? new Map<string, Transport>()).set(address, transport));
  }

  boundTo(address: string, port: number): Transport | undefined {
    return this.byPort.get(port)?.get(address);
  }

  /** The one bound to this endpoint, or else to the wildcard address of its family. */
  serving(address: string, port: number): Transport | undefined {
    return (
      this.boundTo(address, port) ??
      this.detour({ address, port }) ??
      this.boundTo(address.includes(":") ? "::" : "0.0.0.0", port)
    );
  }

  private detour(local: Endpoint): Transport | undefined {
    if (local.port === PLAIN_ESP_PORT || detourReplica(local.address) === undefined) return undefined;
    const transport = openDetour(local, (datagram, peer) => this.detoured(datagram, { local, peer }));
    this.add(transport);
    return transport;
  }

  async close({ address, port }: Endpoint): Promise<void> {
    const transport = this.boundTo(address, port);
    const onPort = this.byPort.get(port);
    onPort?.delete(address);
    if (onPort?.size === 0) this.byPort.delete(port);
    await transport?.close();
  }

  async closeAll(): Promise<void> {
    await Promise.all(this.all.map(({ local }) => this.close(local)));
  }
}
