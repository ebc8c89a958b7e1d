import type { IkeSpi } from "@wlancore/ike";
import type { Tunnel } from "./tunnel.ts";

/** The gateway's tunnels, by each thing that names one. Many devices may share an address and even a port. */
export class TunnelTable {
  /** Every tunnel, from its IKE_SA_INIT until it has said its last word. */
  readonly byId = new Map<string, Tunnel>();
  readonly bySpi = new Map<IkeSpi, Tunnel>();
  /** Those that were never established, by the initiator's SPI and endpoint. */
  readonly halfOpen = new Map<string, Tunnel>();
  /** Those of them that have ended, and only stay to repeat their refusal. Oldest first. */
  readonly lingering = new Set<Tunnel>();
  readonly espSpis = new Set<number>();
  /** Restored tunnels that wait for their rekey, by the SPIs of their dormant child SAs. */
  readonly dormant = new Map<number, Tunnel>();
  established = 0;
  /** The tunnel whose session is handling an input, and so may draw an SPI. */
  acting = "";
  private readonly dormantSpis = new Map<Tunnel, readonly number[]>();
  private readonly committed = new Map<string, Set<string>>();
  /** From the clock, so that a successor's are higher. */
  private commits = Date.now() * 1000;

  get handshakes(): number {
    return this.halfOpen.size - this.lingering.size;
  }

  /** Counts the tunnel as held from now, and gives what aaa needs to tell which others are gone. */
  hold(imsi: string, tunnelId: string): { sequence: number; heldTunnelIds: string[] } {
    const ids = this.committed.get(imsi) ?? new Set();
    this.committed.set(imsi, ids.add(tunnelId));
    return { sequence: ++this.commits, heldTunnelIds: [...ids] };
  }

  establish(handshake: string): void {
    this.halfOpen.delete(handshake);
    this.established++;
  }

  /** For one that a predecessor has established. */
  adopt({ imsi, id }: Tunnel): void {
    this.established++;
    this.hold(imsi, id);
  }

  sleep(tunnel: Tunnel, spis: readonly number[]): void {
    this.dormantSpis.set(tunnel, spis);
    for (const spi of spis) this.dormant.set(spi, tunnel);
  }

  wake(tunnel: Tunnel): void {
    for (const spi of this.dormantSpis.get(tunnel) ?? []) this.dormant.delete(spi);
    this.dormantSpis.delete(tunnel);
  }

  /** It counts no more, but is found until `remove`. */
  close(tunnel: Tunnel): void {
    this.wake(tunnel);
    const ids = this.committed.get(tunnel.imsi);
    ids?.delete(tunnel.id);
    if (ids?.size === 0) this.committed.delete(tunnel.imsi);
    if (tunnel.isEstablished) this.established--;
    else this.lingering.add(tunnel);
  }

  /** For a session that will not give them back by itself. */
  dropIkeSpis(tunnel: Tunnel): void {
    for (const { spiI, spiR } of tunnel.session.ikeKeys()) {
      for (const spi of [spiI, spiR]) if (this.bySpi.get(spi) === tunnel) this.bySpi.delete(spi);
    }
  }

  remove(tunnel: Tunnel, handshake: string): void {
    this.lingering.delete(tunnel);
    this.byId.delete(tunnel.id);
    if (this.halfOpen.get(handshake) === tunnel) this.halfOpen.delete(handshake);
  }
}
