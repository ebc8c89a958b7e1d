import { ok, type Result } from "@wlancore/bytes";
import type { Endpoint } from "@wlancore/ip";
import type { ListenCause } from "./api.ts";
import { RAW_PORT, type Protocol, type SocketKind } from "./port.ts";

/** The four ways to listen, which differ only in their kind of socket. */
export abstract class Listening {
  listen(local: Endpoint, bareIke = false): Promise<Result<Endpoint, ListenCause>> {
    return this.bind(local, { protocol: "esp", udp: true, bareIke });
  }

  listenGtp(local: Endpoint): Promise<Result<Endpoint, ListenCause>> {
    return this.bind(local, { protocol: "gtp", udp: true });
  }

  listenPlainEsp(address: string): Promise<Result<void, ListenCause>> {
    return this.bindRaw(address, "esp");
  }

  listenGre(address: string): Promise<Result<void, ListenCause>> {
    return this.bindRaw(address, "gre");
  }

  stopListening(local: Endpoint): void {
    this.unbind(local, "esp");
  }

  protected abstract unbind(local: Endpoint, protocol: Protocol): void;
  protected abstract bind(local: Endpoint, kind: SocketKind): Promise<Result<Endpoint, ListenCause>>;

  private async bindRaw(address: string, protocol: "esp" | "gre"): Promise<Result<void, ListenCause>> {
    const bound = await this.bind({ address, port: RAW_PORT }, { protocol, udp: false });
    return bound.ok ? ok(undefined) : bound;
  }
}
