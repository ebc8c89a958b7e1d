import type * as Floods from "./flood-remote.ts";
import { loadIn, type Network } from "./peers/index.ts";
import type { Remote } from "./peers/remote.ts";

const RANGE = "100.64.0.0/22";
const addressAt = (index: number): string => `100.64.${index >> 8}.${index & 255}`;

/** Many that never answer, as if they were forged, and one that returns each cookie. */
export const FLOODS = {
  forged: { sources: Array.from({ length: 1000 }, (_, i) => addressAt(i + 2)), returnsCookies: false },
  reachable: { sources: [addressAt(1)], returnsCookies: true },
};

/** Gives the first device's namespace the addresses of `FLOODS`. */
export async function startFlooder({ core, device }: Network): Promise<Remote<typeof Floods>> {
  await device.ip(`route add local ${RANGE} dev lo`);
  await core.ip(`route add ${RANGE} via ${device.ipv4}`);
  return loadIn<typeof Floods>(device, new URL("./flood-remote.ts", import.meta.url));
}
