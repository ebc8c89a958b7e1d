import { formatEndpoint } from "@wlancore/ip";
import { protos } from "@wlancore/protos";
import type { Context } from "./context.ts";
import { caCertificate } from "./ike-config.ts";
import { gatewayFqdn } from "./names.ts";

export function serveAdmin({
  platform,
  config,
  tunnels,
  datapath,
  transport,
  addresses,
  publicAddresses,
}: Context): void {
  const ca = caCertificate(config.epdg);
  platform.server.serve(protos.admin.v1.EpdgAdminService, {
    async DescribeTunnels({ ids }) {
      const held = ids.flatMap((id) => tunnels.byId.get(id) ?? []).filter(({ closed }) => !closed);
      const counters = await datapath.tunnelCounters(held.map(({ id }) => id));
      return {
        tunnels: held.map(({ id, session, maxChildSas, path, ikeSuite, imei, terms, carried }, i) => ({
          id,
          childSas: session.childCount,
          maxChildSas,
          deviceAddress: formatEndpoint(path.remote),
          ikeSuite,
          imei,
          chargingCharacteristics: terms.chargingCharacteristics,
          uplinkBytes: carried.bytesIn + (counters[i]?.bytesIn ?? 0),
          downlinkBytes: carried.bytesOut + (counters[i]?.bytesOut ?? 0),
        })),
      };
    },
    DescribeGateway: async ({ countAddresses }) => ({
      maxChildSas: config.epdg.maxChildSasPerIkeSa,
      addresses: [...publicAddresses],
      fqdn: gatewayFqdn(config),
      ikePort: transport.ikePort,
      nattPort: transport.nattPort,
      caCertificate: ca,
      tunnels: tunnels.established,
      halfOpen: tunnels.handshakes,
      leasedAddresses: countAddresses ? await addresses.count() : 0,
      ...(await datapath
        .status()
        .then(({ path, threads }) => ({ packetPath: path, packetThreads: threads }))),
    }),
  });
}

export function exposeMetrics({ platform: { metrics }, tunnels, datapath, admission, turns }: Context): void {
  metrics.gauge("tunnels", "Established IKE SAs.", () => tunnels.established);
  metrics.gauge("half_open_sas", "IKE SAs that are not established.", () => tunnels.handshakes);
  metrics.gauge("handshakes_waiting", "IKE_SA_INIT requests that wait for a place.", () => admission.waiting);
  metrics.gauge("steps_waiting", "Steps of authentications that wait for their turn.", () => turns.waiting);
  metrics.gauge("child_sas", "Child SAs, those being rekeyed included.", () => tunnels.espSpis.size);
  metrics.counterFrom("tunnel_bytes", "Inner octets carried.", ["direction"], async () => {
    const { bytesIn, bytesOut } = await datapath.status();
    return [
      [{ direction: "uplink" }, bytesIn],
      [{ direction: "downlink" }, bytesOut],
    ];
  });
  metrics.counterFrom("tunnel_packets", "Inner packets carried.", ["direction"], async () => {
    const { packetsIn, packetsOut } = await datapath.status();
    return [
      [{ direction: "uplink" }, packetsIn],
      [{ direction: "downlink" }, packetsOut],
    ];
  });
  metrics.counterFrom("packets_dropped", "Packets that the packet path dropped.", ["cause"], async () =>
    Object.entries((await datapath.status()).drops).map(([cause, count]) => [{ cause }, count]),
  );
}
