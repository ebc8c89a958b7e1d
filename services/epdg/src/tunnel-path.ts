/** Keeps a tunnel's packet path in step with its IKE session. */
import { isIPv6 } from "node:net";
import { childSaConfig, espPath } from "@wlancore/datapath";
import type { ChildSa, Path, ResponderOutput } from "@wlancore/ike";
import { endpointAddress, formatAddress, formatEndpoint, type Address } from "@wlancore/ip";
import type { Flow } from "@wlancore/platform";
import { formatSuite } from "@wlancore/transforms";
import type { Context } from "./context.ts";
import { HARD_LIMIT_FACTOR } from "./ike-config.ts";
import type { Tunnel } from "./tunnel.ts";

export interface InnerAddresses {
  ipv4?: Address;
  ipv6?: Address;
}

export interface OuterAddresses {
  deviceAddress: string;
  gatewayAddress: string;
}

type PathChange = Extract<
  ResponderOutput,
  { kind: "child-installed" | "child-switched" | "child-removed" | "moved" }
>;

export function openPath({ datapath, s2b }: Context, tunnel: Tunnel, inner: InnerAddresses): void {
  if (tunnel.closed) return;
  tunnel.inner = inner;
  const { id, apn, path } = tunnel;
  datapath.addTunnel({ id, breakout: apn, path: espPath(path), ...inner, bearers: s2b?.bearers(tunnel) });
}

export function changePath(
  context: Context,
  tunnel: Tunnel,
  change: PathChange,
  flow: Flow | undefined,
): void {
  const { datapath, tunnels } = context;
  switch (change.kind) {
    case "child-installed":
      flow?.set({ esp: formatSuite(change.child.suite) });
      return install(context, tunnel, change.child, change.replaces === undefined);
    case "child-switched":
      datapath.setSending(change.to, true);
      return datapath.setSending(change.from, false);
    case "child-removed":
      tunnels.espSpis.delete(change.spiIn);
      return datapath.removeChildSa(change.spiIn);
    case "moved":
      flow?.set({ before: formatEndpoint(tunnel.path.remote), address: formatEndpoint(change.path.remote) });
      return move(context, tunnel, change.path, change.encapsulated);
  }
}

function install(context: Context, tunnel: Tunnel, child: ChildSa, sending: boolean): void {
  const { datapath, tunnels, config } = context;
  // The device has moved to the NAT-T port since IKE_SA_INIT.
  if (!tunnel.isEstablished) move(context, tunnel, child.path);
  tunnels.wake(tunnel);
  tunnels.espSpis.add(child.spiIn);
  const softBytes = config.epdg.rekey.childBytes;
  const hardBytes = softBytes && Math.ceil(softBytes * HARD_LIMIT_FACTOR);
  datapath.addChildSa(tunnel.id, { ...childSaConfig(child, sending), softBytes, hardBytes });
}

function move(context: Context, tunnel: Tunnel, path: Path, encapsulated?: boolean): void {
  const { datapath, s2b, reports } = context;
  const [before, after] = [outerAddresses(context, tunnel.path), outerAddresses(context, path)];
  tunnel.path = path;
  datapath.moveTunnel(tunnel.id, espPath(path), encapsulated);
  s2b?.moved(tunnel);
  if (after.deviceAddress === before.deviceAddress && after.gatewayAddress === before.gatewayAddress) return;
  reports.moved({ tunnelId: tunnel.id, imsi: tunnel.imsi, moves: ++tunnel.moves, ...after });
}

export function outerAddresses({ publicAddresses }: Context, { local, remote }: Path): OuterAddresses {
  // Behind a wildcard or a NAT, the socket's own address is not what the device sent to.
  const gatewayAddress = publicAddresses.includes(local.address)
    ? undefined
    : publicAddresses.find((each) => isIPv6(each) === isIPv6(local.address));
  return {
    deviceAddress: formatAddress(endpointAddress(remote)),
    gatewayAddress: gatewayAddress ?? local.address,
  };
}
