import { dirname, resolve } from "node:path";
import { aaaSection } from "@wlancore/aaa/config";
import { consoleSection } from "@wlancore/console/config";
import { epdgSection } from "@wlancore/epdg/config";
import { hssAdapterSection } from "@wlancore/hss-adapter/config";
import { coreSections, loadConfig, mapping } from "@wlancore/platform/config";
import { slfSection } from "@wlancore/slf/config";
import { wagFilterSection } from "@wlancore/wag-filter/config";
import type { z } from "zod";

export const configSchema = mapping({
  ...coreSections,
  aaa: aaaSection,
  console: consoleSection,
  epdg: epdgSection,
  hssAdapter: hssAdapterSection,
  slf: slfSection,
  wagFilter: wagFilterSection,
});

export type Config = z.output<typeof configSchema>;

/** Paths in the file are relative to the file. */
export function readConfig(file: string | undefined): Config {
  const config = loadConfig(file, configSchema);
  const absolute = (path: string): string => resolve(dirname(file ?? "."), path);
  const { certificate } = config.epdg;
  for (const key of ["chain", "key", "ca", "ocspResponse"] as const) {
    if (certificate?.[key]) certificate[key] = absolute(certificate[key]);
  }
  for (const key of ["certificate", "key", "ca"] as const)
    if (config.tls) config.tls[key] = absolute(config.tls[key]);
  if (config.nats.ca) config.nats.ca = absolute(config.nats.ca);
  if (config.nats.binary?.includes("/")) config.nats.binary = absolute(config.nats.binary);
  return config;
}
