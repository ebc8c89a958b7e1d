/** Finds a build of Postgres for the lab, or fetches the system's or conda-forge's. */
import { execFile, spawnSync } from "node:child_process";
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { chmod, mkdir, mkdtemp, rm, symlink } from "node:fs/promises";
import { basename, delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { Failure } from "../failure.ts";
import { Apt } from "./apt.ts";
import { caches, findProgram, findPrograms, lastWords } from "./programs.ts";

const OLDEST = 15;
/** That of the chart's image. */
const FROM_CONDA_FORGE = 17;
/** Not for `postgres` or `initdb`: Perl's modules, and the compiler of a JIT that is off. */
const UNUSED_LIBRARIES = /^lib(llvm|z3|perl)|-perl$/;

export interface PostgresBuild {
  /** The folder of `postgres` and `initdb`. */
  bin: string;
  major: number;
  env: Record<string, string>;
}

/** @param major that of a cluster which exists, since no other opens it */
export function installedPostgres(major: number | undefined): PostgresBuild | undefined {
  const roots = ["/", ...caches().flatMap((cache) => foldersIn(cache, /^postgresql-\d+$/))];
  const bins = roots.flatMap(binsUnder);
  for (const program of findPrograms("postgres", bins)) {
    const build = examine(dirname(realpathSync(program)));
    if (build && suits(build.major, major)) return build;
  }
  return undefined;
}

export function canFetchPostgres(): boolean {
  return Object.keys(FETCHERS).some((program) => findProgram(program));
}

export function missingPostgres(major: number | undefined): string {
  return major
    ? `The lab's data needs Postgres ${major}, and there is none; put that version on the PATH (conda-forge has postgresql=${major}).`
    : `There is no Postgres ${OLDEST} or later; put one on the PATH, or set postgres.url in the config.`;
}

export async function postgresBuild(
  major: number | undefined,
  tell: (text: string) => void,
): Promise<PostgresBuild> {
  let build = installedPostgres(major);
  const reasons: string[] = [];
  for (const [program, fetch] of Object.entries(FETCHERS)) {
    if (build || !findProgram(program)) continue;
    const [cache] = caches();
    tell(`Fetching Postgres with ${program} into ${cache}…`);
    await fetch(major, cache).catch((error: unknown) => reasons.push(`${program}: ${lastWords(error)}`));
    build = installedPostgres(major);
  }
  if (build) return build;
  throw new Failure([missingPostgres(major), ...reasons].join(" "));
}

const FETCHERS: Record<string, (major: number | undefined, cache: string) => Promise<void>> = {
  "apt-get": (major, cache) =>
    Apt.use(async (apt) => {
      const offered = major ? [`postgresql-${major}`] : await apt.dependencies("postgresql");
      const name = offered.find((each) => suits(Number(/^postgresql-(\d+)$/.exec(each)?.[1]), major));
      if (!name) throw new Error("it has no such version");
      const libraries = (await apt.missing(name)).filter(
        (each) => each.startsWith("lib") && !UNUSED_LIBRARIES.test(each),
      );
      await keep(cache, name, (root) => apt.unpack([name, ...libraries], root));
    }),

  micromamba: (major = FROM_CONDA_FORGE, cache) =>
    keep(cache, `postgresql-${major}`, (root) => {
      const what = ["--override-channels", "--channel", "conda-forge", `postgresql=${major}`];
      return promisify(execFile)("micromamba", ["create", "--yes", "--quiet", "--prefix", root, ...what], {
        timeout: 600_000,
      });
    }),
};

/**
 * A build gets its name only when it is whole, so that neither a fetch that is cut short nor a second lab's leaves
 * half of one to be found. The name is a link, since conda's builds can't be moved.
 */
async function keep(cache: string, name: string, fill: (root: string) => Promise<unknown>): Promise<void> {
  await mkdir(cache, { recursive: true });
  const folder = await mkdtemp(join(cache, `${name}.`));
  const link = join(cache, name);
  const publish = (): Promise<void> => symlink(join(basename(folder), name), link);
  const discard = (path: string): Promise<void> => rm(path, { recursive: true, force: true });
  try {
    await chmod(folder, 0o755);
    await fill(join(folder, name));
    await publish().catch(async (error: unknown) => {
      // Another lab was first, or else an upgrade of the system has taken the libraries of an earlier build.
      if (binsUnder(link).some((bin) => existsSync(bin) && examine(realpathSync(bin)))) throw error;
      await discard(link);
      await publish();
    });
  } catch (error) {
    await discard(folder);
    throw error;
  }
}

/** As conda, Debian and the project's own RPMs lay them out. */
function binsUnder(root: string): string[] {
  return [
    root,
    ...foldersIn(join(root, "usr/lib/postgresql"), /^\d+$/),
    ...foldersIn(join(root, "usr"), /^pgsql-\d+$/),
  ].map((home) => join(home, "bin"));
}

function suits(found: number, wanted: number | undefined): boolean {
  return wanted ? found === wanted : found >= OLDEST;
}

/** The newest first. One that is missing or closed has none. */
function foldersIn(parent: string, pattern: RegExp): string[] {
  try {
    return readdirSync(parent)
      .filter((name) => pattern.test(name))
      .sort((a, b) => b.localeCompare(a, "en", { numeric: true }))
      .map((name) => join(parent, name));
  } catch {
    return [];
  }
}

function examine(bin: string): PostgresBuild | undefined {
  if (!existsSync(join(bin, "initdb"))) return undefined;
  // Packages that were unpacked have the libraries that the system lacks beside them.
  const root = /^(.*\/postgresql-\d+)\/usr\/lib\/postgresql\//.exec(bin)?.[1];
  const libraries = root ? ["usr/lib", "lib"].flatMap((lib) => foldersIn(join(root, lib), /-linux-/)) : [];
  const env = { ...(libraries.length > 0 && { LD_LIBRARY_PATH: libraries.join(delimiter) }) };
  const { stdout } = spawnSync(join(bin, "postgres"), ["--version"], { env, timeout: 30_000 });
  const major = Number(/^postgres \(PostgreSQL\) (\d+)/.exec(String(stdout))?.[1]);
  return major ? { bin, major, env } : undefined;
}
