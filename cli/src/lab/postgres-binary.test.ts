import { execFileSync } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { installedPostgres, postgresBuild } from "./postgres-binary.ts";
import { findProgram } from "./programs.ts";

// Versions that no machine has, so that its own Postgres plays no part.
let folder: string;
vi.mock("./programs.ts", async (original) => ({
  ...(await original()),
  caches: () => [join(folder, "cache")],
}));
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "wlancore-"))));
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

function write(path: string, text: string): string {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text, { mode: 0o755 });
  return join(folder, path);
}

function build(bin: string, version: string): string {
  write(`${bin}/initdb`, "");
  return dirname(write(`${bin}/postgres`, `#!/bin/sh\necho "postgres (PostgreSQL) ${version}"`));
}

const quiet = () => undefined;

test("a new lab takes the first Postgres that is recent enough, and an old lab that of its data", () => {
  const bins = [build("a", "9.6.24"), build("b", "91.2 (Debian 91.2-1)"), build("c", "90.1")];
  vi.stubEnv("PATH", bins.join(":"));
  expect(installedPostgres(undefined)).toEqual({ bin: bins[1], major: 91, env: {} });
  expect(installedPostgres(90)?.bin).toBe(bins[2]);
  expect(installedPostgres(92)).toBeUndefined();
});

test("a link leads to its build, and a build that does not run is passed over", () => {
  const [broken, bin] = [build("broken", "90.1"), build("real", "90.1")];
  write("broken/postgres", "#!/bin/sh\nexit 127");
  symlinkSync(join(bin, "postgres"), join(folder, "postgres"));
  vi.stubEnv("PATH", `${broken}:${folder}`);
  expect(installedPostgres(90)?.bin).toBe(bin);
});

test("data of a version that can't be had is refused, with the remedy and the reason", async () => {
  vi.stubEnv("PATH", dirname(write("bin/micromamba", '#!/bin/sh\necho "not found: $*" >&2; exit 1')));
  await expect(postgresBuild(90, quiet)).rejects.toThrow(
    /needs Postgres 90.*on the PATH.*micromamba: not found: .*--override-channels --channel conda-forge postgresql=90$/,
  );
});

test("a cache that can't be read is passed over", () => {
  write("cache", "no folder");
  const bin = build("a", "90.1");
  vi.stubEnv("PATH", bin);
  expect(installedPostgres(90)?.bin).toBe(bin);
});

describe("with micromamba", () => {
  /** Like the real one, it turns down a prefix that holds something else. */
  function micromamba(status: number): void {
    const made = dirname(build("made/bin", "90.1"));
    const script = `#!/bin/sh\nPATH=/usr/bin:/bin\ntest ! -e "$5" && cp -r ${made} "$5" && exit ${status}`;
    vi.stubEnv("PATH", dirname(write("bin/micromamba", script)));
  }

  test("a fetch that fails halfway leaves nothing to be found", async () => {
    micromamba(1);
    await expect(postgresBuild(90, quiet)).rejects.toThrow(/needs Postgres 90/);
    expect(readdirSync(join(folder, "cache"))).toEqual([]);
  });

  test("two labs that fetch at once end with one build", async () => {
    micromamba(0);
    const [first, second] = await Promise.all([postgresBuild(90, quiet), postgresBuild(90, quiet)]);
    expect(second).toEqual(first);
    expect(readdirSync(join(folder, "cache"))).toEqual(["postgresql-90", expect.any(String)]);
  });

  test("a build in the cache that no longer runs is replaced", async () => {
    build("cache/postgresql-90/bin", "90.1");
    write("cache/postgresql-90/bin/postgres", "#!/bin/sh\nexit 127");
    micromamba(0);
    expect((await postgresBuild(90, quiet)).major).toBe(90);
  });
});

describe.skipIf(!findProgram("apt-get"))("with apt", () => {
  /** A repository in a folder, for a system on which nothing is installed. */
  function repository(packages: Record<string, string>): void {
    const entries = Object.entries(packages).map(([name, more]) => {
      const control = `Package: ${name}\nVersion: 1\nArchitecture: all\nMaintainer: none\nDescription: none\n${more}`;
      write(`${name}/DEBIAN/control`, control);
      execFileSync("chmod", ["-R", "755", name], { cwd: folder });
      execFileSync("dpkg-deb", ["--build", name, `${name}.deb`], { cwd: folder });
      const archive = readFileSync(join(folder, `${name}.deb`));
      const digest = execFileSync("sha256sum", { input: archive }).toString().slice(0, 64);
      return `${control}Filename: ${name}.deb\nSize: ${archive.length}\nSHA256: ${digest}\n`;
    });
    write("Packages", entries.join("\n"));
    const settings = {
      "Dir::Etc::SourceList": write("sources.list", `deb [trusted=yes] copy:${folder} ./`),
      "Dir::Etc::SourceParts": "/dev/null",
      "Dir::Etc::Parts": "/dev/null",
      "Dir::State::status": write("status", ""),
    };
    const lines = Object.entries(settings).map(([key, value]) => `${key} "${value}";\n`);
    vi.stubEnv("APT_CONFIG", write("apt.conf", lines.join("")));
  }

  test("the package is unpacked with the libraries that it lacks, but for the JIT's", async () => {
    build("postgresql-90/usr/lib/postgresql/90/bin", "90.1");
    for (const name of ["libpq5", "libllvm14"]) write(`${name}/usr/lib/any-linux-gnu/${name}.so`, "");
    repository({ "postgresql-90": "Depends: libpq5, libllvm14\n", libpq5: "", libllvm14: "" });
    const { bin, env } = await postgresBuild(90, quiet);
    expect(bin).toBe(realpathSync(join(folder, "cache/postgresql-90/usr/lib/postgresql/90/bin")));
    expect(readdirSync(env.LD_LIBRARY_PATH)).toEqual(["libpq5.so"]);
    expect(readdirSync(join(folder, "cache"))).toEqual(["postgresql-90", expect.any(String)]);
  });
});
