import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildAddon } from "../../../libs/datapath/native/build.js";
import type { Namespace } from "./namespace.ts";

export type Remote<Module> = {
  [Name in keyof Module]: Module[Name] extends (...args: infer Args) => infer Value
    ? (...args: Args) => Promise<Awaited<Value>>
    : never;
};

/**
 * Loads a module of ours in a namespace, which the test's own process can't enter, and calls its functions
 * there. Arguments and results must be plain data.
 */
export async function loadIn<Module>(namespace: Namespace, module: URL): Promise<Remote<Module>> {
  const folder = await namespace.folder("remote");
  const outfile = join(folder, "main.mjs");
  const contents = `
    import * as functions from ${JSON.stringify(fileURLToPath(module))};
    process.on("message", async ({ id, name, args }) => process.send({ id, value: await functions[name](...args) }));`;
  await build({
    stdin: { contents, resolveDir: folder },
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    // For the CommonJS packages in the bundle.
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
  });
  const fault = await buildAddon(join(folder, "datapath.node"));
  if (fault) throw new Error(fault);

  const host = namespace.spawn(process.execPath, [outfile], {
    stdio: ["pipe", "pipe", "pipe", "ipc"],
    serialization: "advanced",
  });
  const pending = new Map<number, (value: unknown) => void>();
  host.child.on("message", ({ id, value }: any) => pending.get(id)?.(value));
  const call = (name: string, args: unknown[]) =>
    new Promise((resolve, reject) => {
      const id = pending.size;
      pending.set(id, resolve);
      void host.finished.then(() => reject(new Error(`${name} ended its process:\n${host.log}`)));
      host.child.send({ id, name, args }, () => {});
    });
  // Without `then`, or it would be taken for a promise.
  return new Proxy({} as Remote<Module>, {
    get: (_, name: string) => (name === "then" ? undefined : (...args: unknown[]) => call(name, args)),
  });
}
