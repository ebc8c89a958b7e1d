import type { ServiceDefinition } from "@grpc/grpc-js";
import type { CoreConfig } from "./config/index.ts";
import { Refusal } from "./refusal.ts";
import type { RpcClients } from "./rpc-client.ts";
import type { Stub } from "./rpc-types.ts";

/** One stub for each HSS of the config, by the name that the SLF gives. */
export class HssStubs<D extends ServiceDefinition> {
  private readonly byName: Map<string, Stub<D>>;

  constructor(clients: RpcClients, service: { service: D }, { services }: CoreConfig, deadlineMs: number) {
    const options = { unavailable: "hss-unavailable", deadlineMs } as const;
    const targets = Object.entries(services.hss);
    this.byName = new Map(targets.map(([name, target]) => [name, clients.stub(service, target, options)]));
  }

  get all(): [name: string, stub: Stub<D>][] {
    return [...this.byName];
  }

  named(name: string): Stub<D> {
    const stub = this.byName.get(name);
    if (!stub)
      throw new Refusal("unknown-hss", `the SLF names the HSS "${name}", which the config does not have`);
    return stub;
  }
}
