import { randomBytes } from "node:crypto";
import { createSocket } from "node:dgram";
import { addressOf } from "@wlancore/ip";
import { bindUdp, events, type Platform, type Vault } from "@wlancore/platform";
import { protos } from "@wlancore/protos";
import { Attr, Code, RadiusClient, type Packet } from "@wlancore/radius";
import { RADIUS_PORTS, type ClientConfig, type HomeServerConfig } from "../config.ts";
import type { EapServices } from "../eap/conversation.ts";
import type { Tables } from "../schema.ts";
import type { Registry } from "../sessions/registry.ts";
import type { WlanSessions } from "../sessions/wlan-sessions.ts";
import { Access } from "./access.ts";
import { Accounting } from "./accounting.ts";
import { Authentications } from "./authentications.ts";
import { Clients } from "./clients.ts";
import { Listener, type Port } from "./listener.ts";
import { Orders } from "./orders.ts";
import { ProxiedSessions } from "./proxied-sessions.ts";
import { Proxy, serverOf } from "./proxy.ts";
import { Realms } from "./realms.ts";
import { naiOf, textOf } from "./station.ts";

/** In flight. One to a dead access point takes ten seconds, and must not hold up the others. */
const MAX_ORDERS = 1000;
const PRUNE_MS = 60_000;

interface Services {
  eap: EapServices;
  vault: Vault;
  registry: Registry;
  sessions: WlanSessions;
}

/** Wa over RADIUS: wires its parts together and opens its ports. */
export async function serveWa(
  platform: Platform<Tables>,
  { eap, vault, registry, sessions }: Services,
): Promise<void> {
  const { lifetime, flows } = platform;
  const config = eap.config.aaa.radius;
  const clients = new Clients(config.clients ?? []);
  // Peers know us by the address that we listen on.
  const localAddress = addressOf(config.listen).some(Boolean) ? config.listen : undefined;
  const radius = new RadiusClient(
    { createSocket, setTimeout, clearTimeout, now: Date.now, random: randomBytes },
    { localAddress },
  );

  const orders = new Orders(platform, registry, clients, radius);
  await platform.bus.consume("aaa", events.accessPointOrder, (order) => orders.carryOut(order), MAX_ORDERS);
  lifetime.onStop(() => {
    orders.stop();
    radius.close();
  });

  const imsiOf = (packet: Packet): string | undefined => {
    const nai = naiOf(textOf(packet, Attr.UserName));
    return nai && eap.identities.imsiOf(nai);
  };
  const realms = new Realms(eap);
  const proxied = new ProxiedSessions(platform, orders);
  const proxy = new Proxy(platform, eap.config, radius, proxied);
  const access = new Access(
    platform,
    realms,
    new Authentications(platform, eap, sessions, vault),
    proxy,
    imsiOf,
  );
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
    handle: (incoming) => access.handle(incoming),
  });
  platform.server.serve(protos.wa.v1.WaService, {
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
