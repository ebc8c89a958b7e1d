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
