import type { X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { isIP } from "node:net";
import { fail, messageOf, ok, type Failure, type Result } from "@wlancore/bytes";
import { samePlmn } from "@wlancore/identity";
import { addressOf } from "@wlancore/ip";
import { joinAddress, splitAddress } from "@wlancore/platform/config";
import { certificatesIn } from "../certificates.ts";
import { discoverGateway } from "../discovery.ts";
import type { GatewayChoice } from "../select/access.ts";
import type { World, WorldNetwork } from "../select/world.ts";
import type { Terminal } from "../terminal.ts";
import type { AttachOptions } from "../tunnel/options.ts";
import type { Tunnel } from "../tunnel/tunnel.ts";
import { failedStep, type JourneyOptions } from "./options.ts";

type Target = Pick<AttachOptions, "gateway" | "cas" | "gatewayName">;

export interface Standing {
  readonly tunnel: Tunnel;
  readonly role: GatewayChoice["role"];
  /** As it was named, before any redirect. */
  readonly gateway: string;
}

/** Of one network's, so that a long DNS answer costs a bounded time. */
const MAX_TRIES = 4;

/** Gets a tunnel for one network: gateway after gateway, the visited ones first (TS 23.234 7.9). */
export class Tunneller {
  constructor(
    private readonly device: Terminal,
    private readonly world: World,
    private readonly options: JourneyOptions,
  ) {}

  /** @param old is kept if its gateway comes up in turn, and else left for the caller to end */
  async reach(
    network: WorldNetwork,
    choices: readonly GatewayChoice[],
    old?: Standing,
  ): Promise<Result<Standing>> {
    const { onStep } = this.options;
    let failure: Failure = fail("name-not-resolved", "there is no gateway to try");
    for (const choice of choices) {
      const { role } = choice;
      const clause = `TS 23.234 7.9 step ${role === "visited" ? 2 : 3}`;
      const targets = await this.#find(network, choice);
      if (!targets.ok) onStep(failedStep("gateway", clause, `no ${role} gateway`, (failure = targets)));
      for (const target of targets.ok ? targets.value.slice(0, MAX_TRIES) : []) {
        const gateway = nameOf(target);
        if (old?.gateway === gateway && (await this.#keep(old.tunnel))) return ok(old);
        const tunnel = await this.#attach(target, old?.tunnel);
        if (tunnel.ok) {
          const addresses = addressesOf(tunnel.value).join(" and ");
          onStep({ stage: "tunnel", clause, reason: `the ${role} gateway ${gateway} gives ${addresses}` });
          return ok({ tunnel: tunnel.value, role, gateway });
        }
        onStep(
          failedStep("tunnel", clause, `the ${role} gateway ${gateway} gives no tunnel`, (failure = tunnel)),
        );
      }
    }
    return failure;
  }

  async #find(network: WorldNetwork, { plmn, role, fqdn }: GatewayChoice): Promise<Result<Target[]>> {
    const { dns, attach } = this.options;
    const { cas, gateway, gatewayName } = attach;
    const targets: Target[] = [];
    for (const { address, name, ca } of network.gateways.filter((each) => samePlmn(each.plmn, plmn))) {
      const own = ca === undefined ? ok(cas) : await readCas(ca);
      if (!own.ok) return own;
      targets.push({ gateway: splitAddress(address), cas: own.value, gatewayName: name ?? fqdn });
    }
    if (targets.length > 0) return ok(targets);
    const fallback = role === "home" && gateway ? ok([{ gateway, cas, gatewayName }]) : undefined;
    if (!dns)
      return (
        fallback ??
        fail("name-not-resolved", `${network.name} names none for ${fqdn}, and there is no DNS server to ask`)
      );

    const { device } = this.world;
    const found = await discoverGateway({
      dns,
      home: plmn,
      wApn: device.gateway === "pdg" ? device.apn : undefined,
    });
    if (!found.ok) return fallback ?? found;
    // TS 24.234 8.2.1.2, TS 24.302 7.2.1
    const hosts = found.value.addresses.filter((host) => isIP(host) === device.ipVersion);
    if (hosts.length === 0) return fail("name-not-resolved", `${fqdn} has no IPv${device.ipVersion} address`);
    const name = (role === "home" ? gatewayName : undefined) ?? fqdn;
    return ok(hosts.map((host) => ({ gateway: { ...gateway, host }, cas, gatewayName: name })));
  }

  async #keep(tunnel: Tunnel): Promise<boolean> {
    const moved = await tunnel.move(this.options.attach.localAddress);
    const clause = "TS 24.302 7.2.3";
    this.options.onStep(
      moved.ok
        ? { stage: "tunnel", clause, reason: "the tunnel is kept, and moved by MOBIKE" }
        : failedStep("tunnel", clause, "the tunnel can't be kept", moved),
    );
    // Its addresses must be free before the same gateway can give them again.
    if (!moved.ok) await tunnel.detach();
    return moved.ok;
  }

  /** Naming the addresses that the device has makes it a handover (TS 24.302 7.2.2). */
  #attach(target: Target, old: Tunnel | undefined): Promise<Result<Tunnel>> {
    const { device, handover } = this.world;
    const addresses = old ? addressesOf(old) : handover?.addresses;
    return this.device.attach({
      mobilityModes: indicatedModes(this.world),
      ...this.options.attach,
      ...target,
      apn: this.options.attach.apn ?? device.apn,
      ...(addresses && { requestedAddresses: addresses.map(addressOf) }),
    });
  }
}

export function indicatedModes({ device }: World): World["device"]["mobility"] {
  return device.staticMobility ? [] : device.mobility;
}

function addressesOf({ ipv4, ipv6 }: Tunnel): string[] {
  return [ipv4, ipv6].filter((address) => address !== undefined);
}

function nameOf({ gateway: { host, port, nattPort } }: Target): string {
  return joinAddress(host, nattPort ?? port ?? 500);
}

async function readCas(file: string): Promise<Result<X509Certificate[]>> {
  try {
    return ok(certificatesIn(await readFile(file)));
  } catch (error) {
    return fail("bad-world", `${file} gives no certificate: ${messageOf(error)}`);
  }
}
