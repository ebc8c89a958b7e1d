import { chmod, mkdtemp, rm } from "node:fs/promises";
import { basename } from "node:path";
import type { Background } from "../../support/process.ts";
import { must, Namespace } from "./namespace.ts";

export interface NetworkOptions {
  /** How many device namespaces. Default 1. */
  devices?: number;
  /** Puts a router between the devices and the core. */
  router?: boolean;
}

const CORE_LINK = { ipv4: "192.0.2.", ipv6: "2001:db8:1::" };
const ACCESS_LINK = { ipv4: "203.0.113.", ipv6: "2001:db8:2::" };
type Link = typeof CORE_LINK;
const ROUTER_ON_CORE_LINK = 254;

/**
 * Namespaces with no way to the host or beyond. The core is 192.0.2.1 and 2001:db8:1::1. The devices
 * are hosts 2, 3, … of the same link or, behind a router, of 203.0.113.0/24 and 2001:db8:2::/64.
 */
export class Network {
  core!: Namespace;
  router?: Namespace;
  readonly devices: Namespace[] = [];
  private readonly names: string[] = [];
  private readonly processes: Background[] = [];

  private constructor(readonly folder: string) {}

  static async create(options: NetworkOptions = {}): Promise<Network> {
    if (process.getuid?.() !== 0) throw new Error("the interop tests need root, to make network namespaces");
    // Not under TMPDIR: the path of a daemon's socket has to fit in 107 octets.
    const network = new Network(await mkdtemp("/tmp/wlancore-"));
    try {
      await chmod(network.folder, 0o755);
      await network.build(options);
      return network;
    } catch (error) {
      await network.close();
      throw error;
    }
  }

  /** The first device. */
  get device(): Namespace {
    return this.devices[0];
  }

  /** Stops what was spawned, newest first, and removes the namespaces and their files. */
  async close(): Promise<void> {
    for (const process of this.processes.splice(0).reverse()) await process.stop();
    for (const name of this.names.splice(0)) await must("ip", ["netns", "delete", name]);
    await rm(this.folder, { recursive: true, force: true });
  }

  private async build({ devices = 1, router = false }: NetworkOptions): Promise<void> {
    const link = router ? ACCESS_LINK : CORE_LINK;
    this.core = await this.add("core", CORE_LINK, 1);
    if (router) this.router = await this.addRouter();
    const hub = this.router ?? this.core;
    if (devices > 1) await hub.ip(`link add ${hub.interface} type bridge`);
    for (let i = 0; i < devices; i++) {
      const device = await this.add(`device${i}`, link, 2 + i);
      if (devices > 1) {
        await join(hub, `port${i}`, device);
        await hub.ip(`link set port${i} master ${hub.interface} up`);
      } else {
        await join(hub, hub.interface, device);
      }
      await device.ip(...configure(device.interface, link, 2 + i), ...(router ? routeVia(link, 1) : []));
      this.devices.push(device);
    }
    await hub.ip(...configure(hub.interface, link, 1));
  }

  private async addRouter(): Promise<Namespace> {
    const router = await this.add("router", ACCESS_LINK, 1);
    await join(router, "wan0", this.core);
    await router.ip(...configure("wan0", CORE_LINK, ROUTER_ON_CORE_LINK));
    await setKernel(router, "ipv4/ip_forward", 1);
    await setKernel(router, "ipv6/conf/all/forwarding", 1);
    await this.core.ip(
      ...configure(this.core.interface, CORE_LINK, 1),
      ...routeVia(CORE_LINK, ROUTER_ON_CORE_LINK),
    );
    return router;
  }

  private async add(role: string, link: Link, host: number): Promise<Namespace> {
    const name = `${basename(this.folder)}-${role}`;
    await must("ip", ["netns", "add", name]);
    this.names.push(name);
    const namespace = new Namespace(name, link.ipv4 + host, link.ipv6 + host, this.folder, this.processes);
    // Duplicate address detection would keep IPv6 silent for a second.
    await setKernel(namespace, "ipv6/conf/default/accept_dad", 0);
    await namespace.ip("link set lo up");
    return namespace;
  }
}

function join(near: Namespace, port: string, far: Namespace): Promise<void> {
  return near.ip(`link add ${port} type veth peer name ${far.interface} netns ${far.name}`);
}

function configure(name: string, { ipv4, ipv6 }: Link, host: number): string[] {
  return [
    `address add ${ipv4}${host}/24 dev ${name}`,
    `address add ${ipv6}${host}/64 dev ${name}`,
    `link set ${name} up`,
  ];
}

function routeVia({ ipv4, ipv6 }: Link, host: number): string[] {
  return [`route add 0.0.0.0/0 via ${ipv4}${host}`, `route add ::/0 via ${ipv6}${host}`];
}

async function setKernel(namespace: Namespace, setting: string, value: number): Promise<void> {
  await namespace.must("sh", ["-c", `echo ${value} >/proc/sys/net/${setting}`]);
}
