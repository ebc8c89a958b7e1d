import { randomBytes, randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import type { Context } from "../context.ts";
import { Failure } from "../failure.ts";

const POLL_MS = 100;

/** Gives the processes that were restarted. */
async function askSupervisor({ state, url }: Context): Promise<string[]> {
  if (url) throw new Failure("This is for a lab; docs/deploy.md says how it is done in a deployed core.", 2);
  state.running();
  const id = randomUUID();
  state.writeJson("reload", id);
  const owner = state.owner();
  if (owner) process.kill(owner.pid, "SIGUSR2");
  for (;;) {
    await pause(POLL_MS);
    const { reload: outcome } = state.running();
    // A later request that overtook this one has read the same files.
    if (!outcome || outcome.requested !== state.readJson("reload")) continue;
    if (outcome.error) throw new Failure(outcome.error, 2, "bad-config");
    return outcome.restarted;
  }
}

export async function reload(context: Context): Promise<void> {
  context.answer({ restarted: await askSupervisor(context) }, ({ restarted }) =>
    restarted.length > 0 ? `Restarted ${restarted.join(", ")}.` : "Nothing has changed.",
  );
}

/** Every process learns the new key before any writes under it. The old one stays, to open what only expires. */
export async function rotateMasterKey(context: Context): Promise<void> {
  const { state } = context;
  // If an earlier rotation was cut short, this finishes it, so that nothing is left under the key that goes now.
  await askSupervisor(context);
  const secrets = state.secrets();
  const [old = ""] = secrets.masterKey.split(",");
  const fresh = randomBytes(32).toString("hex");
  for (const masterKey of [`${old},${fresh}`, `${fresh},${old}`]) {
    state.writeJson("secrets.json", { ...secrets, masterKey });
    await askSupervisor(context);
  }
  context.answer(
    { rotated: true },
    () => `The stored keys are under the new master key, in ${state.path("secrets.json")}.`,
  );
}
