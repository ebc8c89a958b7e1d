import { existsSync } from "node:fs";
import { join } from "node:path";
import { caches, findProgram } from "../../../cli/src/lab/programs.ts";
import { must } from "./namespace.ts";

/** A program that Debian 12 lacks. @param spec such as `nodejs=24` */
export async function fromCondaForge(spec: string, program: string): Promise<string> {
  const prefix = join(caches()[0], spec.replace("=", "-"));
  const path = join(prefix, "bin", program);
  if (existsSync(path)) return path;
  if (!findProgram("micromamba"))
    throw new Error(`${spec} comes from conda-forge; put micromamba on the PATH`);
  const from = ["--override-channels", "--channel", "conda-forge"];
  await must("micromamba", ["create", "--yes", "--quiet", "--prefix", prefix, ...from, spec], {
    timeout: 300_000,
  });
  return path;
}
