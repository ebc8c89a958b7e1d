import { address, matching, port, replicas, section } from "@wlancore/platform/config";
import { z } from "zod";

export const wagFilterSection = section({
  replicas,
  /** Packets forwarded from these are filtered. With none, the rules are only kept. */
  interfaces: z
    .array(matching(/^[\w.-]{1,15}$/, "an interface name"))
    .max(64)
    .default([]),
  /** The network namespace that the interfaces are in, as `ip netns` names it. */
  netns: matching(/^\w[\w.-]{0,63}$/, "the name of a network namespace").optional(),
  /** The lab fills in its own gateways and their ports. */
  gateways: z.array(address).max(64).optional(),
  ikePorts: z.array(port).min(1).max(64).optional(),
  nattPorts: z.array(port).min(1).max(64).optional(),
  /** The DNS servers that an admitted device may ask. By default, the gateways' addresses. */
  dns: z.array(address).max(64).optional(),
  /** `everyone` is for a Wi-Fi network that does not authenticate against this core. */
  admit: z.enum(["wlan-sessions", "everyone"]).default("wlan-sessions"),
});

export type WagFilterConfig = z.output<typeof wagFilterSection>;
