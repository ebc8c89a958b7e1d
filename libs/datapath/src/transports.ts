import { createSocket, type Socket } from "node:dgram";
import { isIP } from "node:net";
import { fail, ok, type Failure, type Result } from "@wlancore/bytes";
import { classifyDatagram, isBareIke, stripMarker } from "@wlancore/esp";
import { endpointAddress, formatAddress, formatEndpoint, parseAddress, type Endpoint } from "@wlancore/ip";
import { loadAddon, NativePort, type NativeListener } from "./addon.ts";
import type { ListenCause } from "./api.ts";
import { BATCH_SIZE, PLAIN_ESP_PORT, SOCKET_BUFFER_SIZE } from "./port.ts";
import type { Datagram, Transport, TransportHost } from "./port.ts";

/** Datagrams that may wait for room in a socket's buffer. */
const MAX_SEND_QUEUE = 1024;
const LEAST_BUFFER_SIZE = 128 * 1024;

/** A NAT-T socket (RFC 3948). */
export async function openUdp(
  local: Endpoint,
  host: TransportHost,
  bareIke: boolean,
): Promise<Result<Transport, ListenCause>> {
  const family = isIP(local.address);
  if (family === 0) return fail("address-not-local", `"${local.address}" is not an IP address`);
  const socket = createSocket({
    type: family === 4 ? "udp4" : "udp6",
    ipv6Only: family === 6,
    // Addresses here are never names, and the default lookup would defer every send by a tick.
    lookup: (address, _options, found) => found(null, address, family),
  });
  try {
    await new Promise<void>((resolve, reject) => socket.once("error", reject).bind({ ...local }, resolve));
  } catch (error) {
    socket.close();
    return listenFailure(error, `UDP ${formatEndpoint(local)}`, "CAP_NET_BIND_SERVICE");
  }
  enlargeBuffers(socket, SOCKET_BUFFER_SIZE);
  return ok(new UdpTransport(socket, host, bareIke));
}

/** Linux grants what it can, but the BSDs refuse a size above their limit. */
function enlargeBuffers(socket: Socket, size: number): void {
  try {
    socket.setRecvBufferSize(size);
    socket.setSendBufferSize(size);
  } catch {
    if (size > LEAST_BUFFER_SIZE) enlargeBuffers(socket, size / 2);
  }
}

/** node:dgram gives one datagram at a time; those of one turn of the event loop make a batch. */
class UdpTransport implements Transport {
  readonly local: Endpoint;
  private batch: Datagram[] = [];

  constructor(
    private readonly socket: Socket,
    private readonly host: TransportHost,
    private readonly bareIke: boolean,
  ) {
    const { address, port } = socket.address();
    this.local = { address, port };
    socket.on("message", (octets, from) => this.receive(octets, from));
    socket.on("error", (error) =>
      host.fault("socket-failed", `${formatEndpoint(this.local)}: ${error.message}`),
    );
  }

  send(datagrams: readonly Buffer[], to: Endpoint): void {
    if (this.socket.getSendQueueCount() > MAX_SEND_QUEUE)
      return this.host.drop("send-queue-full", datagrams.length);
    try {
      for (const datagram of datagrams) this.socket.send(datagram, to.port, to.address, this.sent);
    } catch {
      // node:dgram throws for port 0, which any sender can claim.
      this.host.drop("send-failed", datagrams.length);
    }
  }

  close(): Promise<void> {
    return new Promise((resolve) => this.socket.close(resolve));
  }

  private readonly sent = (error: Error | null): void => {
    if (error) this.host.drop("send-failed");
  };

  private receive(octets: Buffer, from: Endpoint): void {
    const bare = this.bareIke && isBareIke(octets);
    const kind = bare ? "ike" : classifyDatagram(octets);
    if (kind === "esp") {
      const waiting = this.batch.push({ octets, from });
      if (waiting === 1) setImmediate(() => this.flush());
      if (waiting === BATCH_SIZE) this.flush();
    } else if (kind === "ike") {
      // What came before a Delete must find its SA.
      this.flush();
      this.host.ike(bare ? octets : stripMarker(octets), from, this.local, bare);
    }
  }

  private flush(): void {
    const { batch } = this;
    if (batch.length === 0) return;
    this.batch = [];
    this.host.esp(batch, this.local);
  }
}

/** A raw socket for ESP as IP protocol 50. */
export function openPlainEsp(text: string, host: TransportHost): Result<Transport, ListenCause> {
  const address = parseAddress(text);
  if (!address.ok) return fail("address-not-local", address.detail);
  const addon = loadAddon();
  if (!addon.ok) return addon;
  const local = { address: formatAddress(address.value), port: PLAIN_ESP_PORT };
  const listener: NativeListener = {
    read(packets, sourceOf) {
      const datagrams = packets.map((packet, index) =>
        plainDatagram(packet, sourceOf(index), address.value.length),
      );
      host.esp(datagrams, local);
    },
    failed: (detail) => host.fault("socket-failed", `ESP on ${local.address}: ${detail}`),
  };
  try {
    const port = new NativePort(
      addon.value,
      (onReadable) => addon.value.openEsp(address.value, SOCKET_BUFFER_SIZE, onReadable),
      listener,
    );
    return ok({
      local,
      send: (datagrams, to) => host.drop("send-failed", port.write(datagrams, endpointAddress(to))),
      close: () => Promise.resolve(port.close()),
    });
  } catch (error) {
    return listenFailure(error, `IP protocol 50 on ${local.address}`, "CAP_NET_RAW");
  }
}

/** A raw socket shows the header of IPv4, but not that of IPv6. */
function plainDatagram(packet: Buffer, source: Buffer, addressLength: number): Datagram {
  return {
    octets: addressLength === 4 ? packet.subarray(((packet[0] ?? 0) & 0x0f) * 4) : packet,
    // Only an unknown SPI makes anyone ask.
    get from() {
      return { address: formatAddress(source.subarray(0, addressLength)), port: PLAIN_ESP_PORT };
    },
  };
}

function listenFailure(error: unknown, what: string, capability: string): Failure<ListenCause> {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "EADDRINUSE") return fail("port-in-use", `${what} is in use by another program`);
  if (code === "EADDRNOTAVAIL") return fail("address-not-local", `${what}: this host has no such address`);
  if (code === "EACCES" || code === "EPERM")
    return fail("no-privilege", `${what} needs root or ${capability}`);
  return fail("socket-failed", `${what}: ${message}`);
}
