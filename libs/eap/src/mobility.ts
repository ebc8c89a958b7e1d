import type { MobilityMode } from "./types.ts";

interface Indication {
  readonly supported: readonly MobilityMode[];
  readonly preferred?: MobilityMode;
}

/** The values of AT_IPMS_IND, from 1 (TS 24.302 table 8.2.1.1). */
const INDICATIONS: readonly Indication[] = [
  { supported: ["dsmipv6"], preferred: "dsmipv6" },
  { supported: ["nbm"], preferred: "nbm" },
  { supported: ["mipv4"], preferred: "mipv4" },
  { supported: ["dsmipv6", "nbm"] },
  { supported: ["mipv4", "nbm"] },
  { supported: ["dsmipv6", "nbm"], preferred: "dsmipv6" },
  { supported: ["dsmipv6", "nbm"], preferred: "nbm" },
  { supported: ["mipv4", "nbm"], preferred: "mipv4" },
  { supported: ["mipv4", "nbm"], preferred: "nbm" },
  { supported: ["mipv4", "dsmipv6"], preferred: "mipv4" },
  { supported: ["mipv4", "dsmipv6"], preferred: "dsmipv6" },
  { supported: ["mipv4", "dsmipv6", "nbm"], preferred: "mipv4" },
  { supported: ["mipv4", "dsmipv6", "nbm"], preferred: "dsmipv6" },
  { supported: ["mipv4", "dsmipv6", "nbm"], preferred: "nbm" },
];

/** AT_IPMS_IND for a device's modes, best first. Undefined when it has none. */
export function indicateMobility(modes: readonly MobilityMode[]): number | undefined {
  const index = INDICATIONS.findIndex(
    ({ supported, preferred }) =>
      preferred === modes[0] &&
      supported.length === new Set(modes).size &&
      supported.every((mode) => modes.includes(mode)),
  );
  return index < 0 ? undefined : index + 1;
}

/**
 * The device's preference if the network has it, else the network's best that the device has. With none in
 * common the network still names its own, since an indication must be answered (TS 24.302 6.3.3).
 */
export function selectMobility(
  indication: number | undefined,
  offered: readonly MobilityMode[],
): MobilityMode | undefined {
  const device = INDICATIONS[(indication ?? 0) - 1];
  if (!device) return undefined;
  const common = offered.filter((mode) => device.supported.includes(mode));
  return common.find((mode) => mode === device.preferred) ?? common[0] ?? offered[0];
}
