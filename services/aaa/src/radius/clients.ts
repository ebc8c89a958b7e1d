import { addressOf, contains, prefixOf } from "@wlancore/ip";
import type { ClientConfig } from "../config.ts";

/** The RADIUS clients of the config. The longest prefix that holds an address wins. */
export class Clients {
  private readonly ranges;

  constructor(clients: readonly ClientConfig[]) {
    this.ranges = clients
      .map((client) => ({ client, prefix: prefixOf(client.address) }))
      .sort((a, b) => b.prefix.length - a.prefix.length);
  }

  at(address: string): ClientConfig | undefined {
    const octets = addressOf(address);
    return this.ranges.find(({ prefix }) => contains(prefix, octets))?.client;
  }
}
