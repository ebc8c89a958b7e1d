import { execFile } from "node:child_process";
import { chmod, mkdir, mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

/** The system's apt, with package lists of its own, so that it needs no root and changes nothing on the system. */
export class Apt {
  private constructor(readonly scratch: string) {}

  static async use<T>(work: (apt: Apt) => Promise<T>): Promise<T> {
    const apt = new Apt(await mkdtemp(join(tmpdir(), "wlancore-apt-")));
    try {
      await chmod(apt.scratch, 0o755);
      for (const folder of ["lists/partial", "cache"])
        await mkdir(join(apt.scratch, folder), { recursive: true });
      // One source that is away must not stop the others.
      await apt.ask("apt-get", "update").catch(() => undefined);
      return await work(apt);
    } finally {
      await rm(apt.scratch, { recursive: true, force: true });
    }
  }

  /** The packages that this one names itself. */
  async dependencies(name: string): Promise<string[]> {
    return names(await this.ask("apt-cache", "depends", name), /^ *Depends: (\S+)/gm);
  }

  /** The packages that an install would add to the system. */
  async missing(name: string): Promise<string[]> {
    const plan = await this.ask("apt-get", "install", "--simulate", "--no-install-recommends", name);
    return names(plan, /^Inst (\S+)/gm);
  }

  /** Their files alone: none of their scripts is run. */
  async unpack(packages: readonly string[], root: string): Promise<void> {
    await this.ask("apt-get", "download", ...packages);
    for (const archive of await readdir(this.scratch))
      if (archive.endsWith(".deb")) await this.run("dpkg", "-x", archive, root);
  }

  private ask(command: string, ...args: string[]): Promise<string> {
    const own = ["-o", `Dir::State::Lists=${this.scratch}/lists`, "-o", `Dir::Cache=${this.scratch}/cache`];
    return this.run(command, ...own, ...args);
  }

  private async run(command: string, ...args: string[]): Promise<string> {
    const options = { cwd: this.scratch, timeout: 300_000, env: { ...process.env, LC_ALL: "C" } };
    return (await promisify(execFile)(command, args, options)).stdout;
  }
}

function names(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].flatMap(([, name]) => name ?? []);
}
