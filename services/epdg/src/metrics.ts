import type { Context } from "./context.ts";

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
