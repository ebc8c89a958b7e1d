import { ok, type Result } from "@wlancore/bytes";
import {
  childSaConfig,
  espPath,
  type BreakoutCause,
  type Traffic,
  type TunnelCounters,
} from "@wlancore/datapath";
import type { ChildSa, InitiatorOutput, Path, TunnelConfiguration } from "@wlancore/ike";
import type { Prefix } from "@wlancore/ip";
import type { Engine, TunnelListener } from "./engine.ts";

/** Numbers their names. */
let breakouts = 0;

/** Keeps the datapath in step with one IKE session. */
export class Carrier {
  /** Those that send, by inbound SPI, oldest first. */
  readonly children = new Map<number, ChildSa>();
  /** Also those that only receive, just before or after a rekey. */
  private readonly installed = new Map<number, ChildSa>();
  /** The datapath's tunnels, each with a breakout of the same name. New child SAs go into the last. */
  private readonly ids: string[] = [];
  private configuration?: TunnelConfiguration;

  constructor(
    private readonly engine: Engine,
    private readonly listener: TunnelListener,
    readonly mtu: number,
    public path: Path,
  ) {}

  get hasTun(): boolean {
    return this.ids.length > 1;
  }

  follow(output: InitiatorOutput): void {
    const { datapath, espSpis } = this.engine;
    switch (output.kind) {
      case "child-installed":
        espSpis.add(output.child.spiIn);
        this.installed.set(output.child.spiIn, output.child);
        if (output.replaces === undefined) this.children.set(output.child.spiIn, output.child);
        this.path = output.child.path;
        this.install(output.child, output.replaces === undefined);
        break;
      case "established":
        this.establish(output.configuration);
        break;
      case "child-switched":
        this.switchChild(output.from, output.to);
        break;
      case "child-removed":
        espSpis.delete(output.spiIn);
        this.installed.delete(output.spiIn);
        this.children.delete(output.spiIn);
        datapath.removeChildSa(output.spiIn);
        break;
      case "moved":
        this.path = output.path;
        for (const id of this.ids) datapath.moveTunnel(id, espPath(output.path), output.encapsulated);
        break;
      default:
    }
  }

  send(packets: readonly Buffer[]): void {
    const [local] = this.ids;
    if (local !== undefined) this.engine.datapath.sendPackets(local, packets);
  }

  /** Child SAs that are made from now on lead to the TUN device. */
  async addTun(device: string, prefixes: readonly Prefix[]): Promise<Result<void, BreakoutCause>> {
    const name = String(++breakouts);
    const { ipv4, ipv6 } = this.configuration ?? {};
    const addresses = [ipv4, ipv6?.address].filter((address) => address !== undefined);
    const added = await this.engine.datapath.addBreakout({
      kind: "tun",
      name,
      mtu: this.mtu,
      device,
      addresses,
      prefixes,
    });
    if (!added.ok) return added;
    if (this.configuration) this.addTunnel(name, this.configuration);
    else this.engine.datapath.removeBreakout(name);
    return ok(undefined);
  }

  async counters(): Promise<Required<TunnelCounters>> {
    const all = (await this.engine.datapath.tunnelCounters(this.ids)).filter((each) => each !== undefined);
    const sum = (key: keyof Traffic): number => all.reduce((total, each) => total + each[key], 0);
    return {
      packetsIn: sum("packetsIn"),
      bytesIn: sum("bytesIn"),
      packetsOut: sum("packetsOut"),
      bytesOut: sum("bytesOut"),
      lastAuthenticMs: Math.max(0, ...all.map((each) => each.lastAuthenticMs ?? 0)),
    };
  }

  release(): void {
    for (const spi of this.installed.keys()) this.engine.espSpis.delete(spi);
    this.installed.clear();
    this.children.clear();
    this.configuration = undefined;
    for (const id of this.ids.splice(0)) {
      this.engine.tunnels.delete(id);
      this.engine.datapath.removeBreakout(id);
    }
  }

  /** The first child SA has waited for this, since the datapath needs the tunnel's addresses. */
  private establish(configuration: TunnelConfiguration): void {
    const name = String(++breakouts);
    this.configuration = configuration;
    void this.engine.datapath.addBreakout({ kind: "local", name, mtu: this.mtu });
    this.addTunnel(name, configuration);
    for (const child of this.children.values()) this.install(child, true);
  }

  private switchChild(from: number, to: number): void {
    const child = this.installed.get(to);
    if (child) this.children.set(to, child);
    this.children.delete(from);
    this.engine.datapath.setSending(to, true);
    this.engine.datapath.setSending(from, false);
  }

  private addTunnel(id: string, { ipv4, ipv6 }: TunnelConfiguration): void {
    this.ids.push(id);
    this.engine.tunnels.set(id, this.listener);
    this.engine.datapath.addTunnel({
      id,
      breakout: id,
      path: espPath(this.path),
      ipv4,
      ipv6: ipv6?.address,
    });
  }

  private install(child: ChildSa, sending: boolean): void {
    const id = this.ids.at(-1);
    if (id === undefined) return;
    this.engine.datapath.addChildSa(id, childSaConfig(child, sending));
  }
}
