import { addressOf } from "@wlancore/ip";
import { bindUdp, events, type Platform } from "@wlancore/platform";
import { protos } from "@wlancore/protos";
import { Attr, Code, find, type Packet } from "@wlancore/radius";
import { RADIUS_PORTS, type ClientConfig, type HomeServerConfig } from "../config.ts";
import type { ForwardDiameter } from "../diameter/node.ts";
import { naiOf } from "../nai.ts";
import type { Tables } from "../schema.ts";
import type { Services } from "../services.ts";
import { Access } from "./access.ts";
import { Accounting } from "./accounting.ts";
import { Authentications } from "./authentications.ts";
import { Clients } from "./clients.ts";
import { serverOf } from "./home-server.ts";
import { Listener, type Port } from "./listener.ts";
import { Orders } from "./orders.ts";
import { ProxiedSessions } from "./proxied-sessions.ts";
import { Proxy } from "./proxy.ts";

import { textOf } from "./station.ts";

/** In flight. One to a dead access point takes ten seconds, and must not hold up the others. */
const MAX_ORDERS = 1000;
/** Steps that wait for a turn. Beyond them a first Access-Request is dropped, and its client sends it again. */
const MAX_WAITING = 128;
const PRUNE_MS = 60_000;

/** Wa over RADIUS: wires its parts together and opens its ports. */
export async function serveWa(
  platform: Platform<Tables>,
  services: Services,
  forwardDiameter: ForwardDiameter,
): Promise<void> {
  const { lifetime, flows } = platform;
  const { vault, registry, radius, realms, identities, links } = services;
  const config = services.config.aaa.radius;
  const clients = new Clients(config.clients ?? []);

  const orders = new Orders(platform, registry, clients, radius);
  await platform.bus.consume("aaa", events.accessPointOrder, (order) => orders.carryOut(order), MAX_ORDERS);
  lifetime.onStop(() => {
    orders.stop();
    radius.close();
  });

  const imsiOf = (packet: Packet): string | undefined => {
    const nai = naiOf(textOf(packet, Attr.UserName));
    return nai && identities.imsiOf(nai);
  };
  const proxied = new ProxiedSessions(platform, orders, links);
  const proxy = new Proxy(platform, services.config, radius, proxied);
  const access = new Access(platform, realms, new Authentications(platform, services), proxy, imsiOf);
  const accounting = new Accounting(platform, registry, vault, imsiOf);

  async function open<Peer extends { secret: string }>(
    key: keyof typeof RADIUS_PORTS,
    port: Port<Peer>,
  ): Promise<Listener<Peer>> {
    const local = { address: config.listen, port: config[key] ?? RADIUS_PORTS[key] };
    const listener = new Listener(flows, port, local);
    lifetime.onStop(listener.listen(await bindUdp(local.address, local.port, `aaa.radius.${key}`)));
    return listener;
  }
  const fromClients = { imsiOf, peersAt: (address: string) => [clients.at(address) ?? []].flat() };

  const accessPort = await open<ClientConfig>("port", {
    ...fromClients,
    codes: [Code.AccessRequest],
    status: Code.AccessAccept,
    sheds: (packet) =>
      services.turns.waiting >= MAX_WAITING &&
      packet.code === Code.AccessRequest &&
      !find(packet, Attr.State),
    handle: (incoming) => access.handle(incoming),
  });
  platform.server.serve(protos.wa.v1.WaService, {
    ForwardDiameter: forwardDiameter,
    Forward: async ({ datagram, sourceAddress, sourcePort }) => ({
      datagram: await accessPort.answer(datagram, { address: sourceAddress, port: sourcePort }),
    }),
  });

  await open<ClientConfig>("accountingPort", {
    ...fromClients,
    codes: [Code.AccountingRequest],
    status: Code.AccountingResponse,
    async handle(incoming) {
      const route = await realms.route(textOf(incoming.packet, Attr.UserName));
      return route.kind === "proxy" ? proxy.accounting(incoming, route) : accounting.handle(incoming);
    },
  });

  if (config.proxy.length === 0) return;
  lifetime.every("pruning proxied sessions", PRUNE_MS, () => proxied.prune());
  await open<HomeServerConfig>("disconnectPort", {
    codes: [Code.DisconnectRequest, Code.CoaRequest],
    peersAt: (address) =>
      config.proxy.filter((home) => addressOf(serverOf(home).address).equals(addressOf(address))),
    handle: (incoming) => proxied.carryBack(incoming),
  });
}
