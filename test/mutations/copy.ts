import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { ROOT } from "../support/lab.ts";
import { run } from "../support/process.ts";

const LEFT_OUT = [".git", ".cache/helm", ".wlancore", "node_modules"];
const TIMEOUT_MS = 600_000;

interface Report {
  testResults: { assertionResults: { fullName: string; status: string; failureMessages: string[] }[] }[];
}

export interface Outcome {
  passed: number;
  /** The first line of each failure. */
  failures: string[];
  log: string;
}

/** The workspace in a temporary folder. Links between its packages are relative, and so stay inside it. */
export class Copy {
  readonly folder = mkdtempSync(join(tmpdir(), "wlancore-mutant-"));

  constructor(private readonly signal: AbortSignal) {
    const filter = (path: string): boolean => !LEFT_OUT.includes(relative(ROOT, path));
    cpSync(ROOT, this.folder, { recursive: true, verbatimSymlinks: true, filter });
    symlinkSync(join(ROOT, "node_modules"), join(this.folder, "node_modules"));
  }

  write(file: string, text: string): void {
    writeFileSync(join(this.folder, file), text);
  }

  async build(): Promise<void> {
    const script = 'await (await import("./scripts/build.js")).bundle()';
    const { code, stderr } = await this.node("--input-type=module", "--eval", script);
    if (code !== 0) throw new Error(`The copy does not build:\n${stderr}`);
  }

  /** A test whose lab does not start counts as neither passed nor failed. */
  async test(file: string, names: string[]): Promise<Outcome[]> {
    const output = join(this.folder, "report.json");
    rmSync(output, { force: true });
    const pattern = names.map((name) => name.replace(/[^\w ]/g, "\\$&")).join("|");
    const flags = ["-t", pattern, "--reporter=default", "--reporter=json", `--outputFile.json=${output}`];
    const { stdout, stderr } = await this.node("node_modules/vitest/vitest.mjs", "run", file, ...flags);
    const report = existsSync(output) ? (JSON.parse(readFileSync(output, "utf8")) as Report) : undefined;
    const all = report?.testResults.flatMap(({ assertionResults }) => assertionResults) ?? [];
    return names.map((name) => {
      const having = (wanted: string): typeof all =>
        all.filter(({ fullName, status }) => fullName.includes(name) && status === wanted);
      const failures = having("failed").map(({ failureMessages: [first = ""] }) => first.split("\n")[0]);
      return { passed: having("passed").length, failures, log: stdout + stderr };
    });
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private node(...args: string[]): ReturnType<typeof run> {
    const options = { cwd: this.folder, timeout: TIMEOUT_MS, signal: this.signal };
    return run(process.execPath, args, { ...options, killSignal: "SIGINT" });
  }
}
