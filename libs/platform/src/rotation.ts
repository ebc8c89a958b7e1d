import type { Platform } from "./service.ts";
import type { Vault } from "./vault.ts";

const RESEAL_MS = 10_000;

/**
 * While there are two master keys, brings what is stored under the first: before the service is ready, and then
 * again and again for what a replica with the keys in the other order has written.
 *
 * @param reseal gives how many values it found
 */
export async function keepSealed<Tables>(
  { lifetime, log }: Platform<Tables>,
  vault: Vault,
  reseal: () => Promise<number>,
): Promise<void> {
  if (!vault.rotating) return;
  const round = async (): Promise<void> => {
    const count = await reseal();
    if (count > 0) log.info(`sealed ${count} keys anew, under the first master key`);
  };
  await round();
  lifetime.every("sealing keys anew", RESEAL_MS, round);
}
