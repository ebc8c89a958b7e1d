import { createSecretKey, hkdfSync, type KeyObject } from "node:crypto";
import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { detourAddress, detourReplica, type Datapath, type Path } from "@wlancore/datapath";
import type { Platform } from "@wlancore/platform";
import { listenError, splitAddress } from "@wlancore/platform/config";
import { decodeFrame, encodeFrame, type Frame } from "./relay-frame.ts";
import type { Replicas } from "./replicas.ts";
import type { Tables } from "./schema.ts";
import type { Transport } from "./transport.ts";

const MAX_SEND_QUEUE = 1024;

interface Parts {
  readonly replicas: Replicas;
  readonly datapath: Datapath;
  readonly transport: Transport;
  readonly countDrop: (cause: string) => void;
  readonly ike: (message: Buffer, path: Path, bare: boolean) => void;
}

/**
 * Takes a device's datagram to the replica that owns its SPI. The answers come back the same way, since only the
 * replica that a load balancer chose has its replies translated. It listens on UDP, at the number of the gRPC port.
 */
export class Relay {
  private readonly key: KeyObject;
  private readonly socket: Socket;
  private readonly local;
  private readonly relayed;

  constructor(
    { metrics, lifetime, credential }: Platform<Tables>,
    rpc: string,
    private readonly parts: Parts,
  ) {
    this.key = createSecretKey(Buffer.from(hkdfSync("sha256", credential, "", "wlancore relay", 32)));
    this.relayed = metrics.counter("relayed_datagrams", "Datagrams sent to another gateway.", ["kind"]);
    this.local = splitAddress(rpc);
    this.socket = createSocket(isIPv6(this.local.host) ? "udp6" : "udp4");
    this.socket.on("message", (octets) => this.receive(octets));
    lifetime.onStop(() => this.socket.close());
  }

  async open(): Promise<void> {
    const { host, port } = this.local;
    await once(this.socket.bind(port, host), "listening").catch((error: unknown) => {
      throw listenError(error, host, port, "--rpc");
    });
    this.socket.on("error", () => this.parts.countDrop("send-failed"));
  }

  /** False if no other replica has that number, or the datagram has been relayed once already. */
  toOwner(owner: number, kind: Frame["kind"], datagram: Buffer, path: Path): boolean {
    return detourReplica(path.local.address) === undefined && this.send(owner, kind, datagram, path);
  }

  toDevice(datagram: Buffer, path: Path): void {
    // With that replica gone, the load balancer may well choose this one.
    if (!this.send(detourReplica(path.local.address) ?? 0, "to-device", datagram, path))
      this.parts.transport.sendAsIs(datagram, path.peer, path.local.port === this.parts.transport.ikePort);
  }

  private send(to: number, kind: Frame["kind"], datagram: Buffer, { local, peer }: Path): boolean {
    const { replicas, transport, countDrop } = this.parts;
    const address = replicas.addressOf(to);
    if (address === undefined) return false;
    if (this.socket.getSendQueueCount() > MAX_SEND_QUEUE) countDrop("send-queue-full");
    else {
      const { host, port } = splitAddress(address);
      const frame = {
        kind,
        sender: replicas.own,
        onIkePort: local.port === transport.ikePort,
        device: peer,
        datagram,
      };
      this.socket.send(
        encodeFrame(this.key, frame),
        port,
        isIPv6(this.local.host) && !isIPv6(host) ? `::ffff:${host}` : host,
      );
      this.relayed.inc({ kind });
    }
    return true;
  }

  private receive(octets: Buffer): void {
    const { datapath, transport, countDrop, ike } = this.parts;
    const frame = decodeFrame(this.key, octets);
    if (!frame) return countDrop("wrong-credential");
    const { kind, sender, onIkePort, device, datagram } = frame;
    if (kind === "to-device") return transport.sendAsIs(datagram, device, onIkePort);
    const local = {
      address: detourAddress(sender, isIPv6(device.address)),
      port: onIkePort ? transport.ikePort : transport.nattPort,
    };
    if (kind === "esp") datapath.receiveEsp(datagram, { local, peer: device });
    else ike(datagram, { local, peer: device }, kind === "bare-ike");
  }
}
