import { join } from "node:path";
import { parseAllDocuments, stringify } from "yaml";
import { findProgram } from "../../../cli/src/lab/programs.ts";
import { ROOT } from "../../support/lab.ts";
import { run, type Finished } from "../../support/process.ts";
import { fromCondaForge } from "../peers/conda-forge.ts";

export const CHART = join(ROOT, "charts/wlancore");
let binary: string | Promise<string> | undefined;

/** With no cluster to find, whatever the machine's own kubeconfig says. */
export async function helm(args: string[], values: object = {}): Promise<Finished> {
  binary ??= findProgram("helm") ?? fromCondaForge("kubernetes-helm=4", "helm");
  return run(await binary, [...args, "--values", "-"], {
    input: stringify(values),
    env: { ...process.env, KUBECONFIG: "/dev/null" },
  });
}

export async function render(values: object = {}, chart = CHART): Promise<any[]> {
  const { code, stdout, stderr } = await helm(["template", "lab", chart], values);
  if (code !== 0) throw new Error(stderr);
  return parseAllDocuments(stdout).flatMap((document) => {
    if (document.errors.length > 0) throw document.errors[0];
    return document.toJS() ?? [];
  });
}
