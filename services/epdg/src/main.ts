import { availableParallelism } from "node:os";
import { createDatapath, type Path } from "@wlancore/datapath";
import { openVault, runService, Turns, type Launch, type Platform, type Vault } from "@wlancore/platform";
import { Swm } from "./aaa/swm.ts";
import { AddressLeases } from "./address-leases.ts";
import { serveAdmin } from "./admin.ts";
import { Admission } from "./admission/admission.ts";
import { openApns } from "./apns.ts";
import { Checkpoints } from "./checkpoints.ts";
import type { Config } from "./config.ts";
import type { Context } from "./context.ts";
import { Gateway } from "./gateway.ts";
import { ikeSettings } from "./ike-config.ts";
import { serveInventory } from "./inventory.ts";
import { sweepLeftovers } from "./leftovers.ts";
import { exposeMetrics } from "./metrics.ts";
import { gatewayFqdn, isWildcard, publicAddresses } from "./names.ts";
import { startNat } from "./nat.ts";
import { followOrders } from "./orders.ts";
import { PrivateNetworks } from "./private-networks.ts";
import { Relay } from "./relay.ts";
import { Replicas } from "./replicas.ts";
import { Reports } from "./reports.ts";
import { restoreTunnels, resumeTunnels } from "./restore.ts";
import { S2b } from "./s2b/s2b.ts";
import { migrations, type Tables } from "./schema.ts";
import { Transport } from "./transport.ts";
import { TunnelTable } from "./tunnel-table.ts";

const REFRESH_MS = 500;

export function main(given: Config, launch: Launch): Promise<void> {
  // Replicas share a config, but on a node's own ports each has its node's address.
  const own = process.env.WLANCORE_EPDG_ADDRESS;
  const { addresses = own ? [own] : undefined, s2b } = given.epdg;
  const address = s2b.address ?? (isWildcard(s2b.listen) ? launch.advertise : undefined);
  const config = { ...given, epdg: { ...given.epdg, addresses, s2b: { ...s2b, address } } };
  const vault = openVault();
  const definition = { service: "epdg", schema: "epdg", migrations };
  return runService<Tables>(
    { ...definition, start: (platform) => start(platform, vault, config, launch) },
    config,
    launch,
  );
}

async function start(
  platform: Platform<Tables>,
  vault: Vault,
  config: Config,
  { signal, rpc }: Launch,
): Promise<void> {
  const { lifetime, log, metrics } = platform;
  const settings = ikeSettings(config, platform);
  const ike = (octets: Buffer, { local, peer }: Path, bare: boolean): void =>
    gateway.receive({ octets, local, remote: peer, natT: !bare });
  const datapath = createDatapath(
    "gateway",
    {
      ike,
      foreignEsp: (packet, path) => gateway.foreignEsp(packet, path),
      detoured: (datagram, path) => context.relay.toDevice(datagram, path),
      limitReached: (limit) => gateway.limitReached(limit),
      peerChanged: (tunnelId, path) => gateway.peerChanged(tunnelId, path),
      unknownSpi: (spi, path) => gateway.unknownSpi(spi, path),
      errorIndication: (tunnelId, localTeid) => gateway.errorIndication(tunnelId, localTeid),
      fault(cause, detail) {
        log.error({ cause }, `the packet path failed: ${detail}`);
        // Its tunnels went with it, and a successor restores them.
        if (cause === "thread-failed") process.exit(1);
      },
    },
    { threads: config.epdg.packetThreads ?? defaultThreads() },
  );
  lifetime.onStop(() => datapath.close());
  const transport = new Transport(config.epdg, datapath);

  const addresses = new AddressLeases(platform, config.leases.graceSeconds);
  const drops = metrics.counter("ike_dropped", "Datagrams that were ignored before they reached a tunnel.", [
    "cause",
  ]);
  const countDrop = (cause: string): void => drops.inc({ cause });
  const replicas = await Replicas.join(platform);
  datapath.ownSpis(replicas.own);
  await replicas.refresh();
  lifetime.every("finding the other gateways", REFRESH_MS, () => replicas.refresh());
  const shared = {
    config,
    platform,
    datapath,
    checkpoints: new Checkpoints(platform, vault),
    tunnels: new TunnelTable(),
  };
  const turns = new Turns("oldest");
  const context: Context = {
    ...shared,
    transport,
    addresses,
    apns: await openApns(config.apns, datapath),
    reports: new Reports(platform, addresses),
    turns,
    admission: new Admission(config.epdg.maxHalfOpenPerAddress, () => turns.waiting),
    privateNetworks: new PrivateNetworks(platform, config.apns, gatewayFqdn(config)),
    swm: config.epdg.swm && new Swm(platform, config, config.epdg.swm.diameter),
    s2b: config.apns.some(({ breakout }) => breakout === "s2b")
      ? new S2b(shared, await replicas.restartCounter())
      : undefined,
    publicAddresses: publicAddresses(config.epdg),
    replicas,
    relay: new Relay(platform, rpc, { replicas, datapath, transport, countDrop, ike }),
    countDrop,
  };
  const gateway = new Gateway(context, settings);
  await startNat(config.apns, platform);
  // Before the orders, which may be about these tunnels, and before the ports, at which their devices are knocking.
  const leftovers = await restoreTunnels(context, gateway.ike);
  serveAdmin(context);
  serveInventory(context);
  exposeMetrics(context);

  await context.swm?.start();
  await context.s2b?.listen();
  await transport.open();
  await context.relay.open();
  lifetime.onStop(async () => {
    if (signal.reason === "SIGINT") await gateway.shutDown();
    else await gateway.handOver();
    await context.reports.stop();
  });
  await followOrders(context);
  resumeTunnels(context);
  sweepLeftovers(context, leftovers);
  const { path, pathDetail, features, threads } = await datapath.status();
  if (path === "native") log.info({ features, threads }, "packets take the native path");
  if (path === "portable")
    log.info(`packets take the portable path, on node:dgram and node:crypto: ${pathDetail ?? ""}`);
}

/** On two cores a thread only takes time from the other services. */
function defaultThreads(): number {
  return Math.min(Math.floor(availableParallelism() / 4) * 2, 8);
}
