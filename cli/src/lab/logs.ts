import { appendFileSync, closeSync, fstatSync, mkdirSync, openSync, renameSync } from "node:fs";
import { printable } from "../output.ts";
import type { State } from "./state.ts";

/** Each process has this much, and as much again in NAME.log.1. */
const MAX_LOG_BYTES = 32 << 20;
const MAX_LINES_PER_SECOND = 50;
const SHOWN_FIELDS = ["imsi", "apn", "ipv4", "ipv6", "mac", "address", "cause"];

/** Keeps every line of every process in logs/, and shows people the ones that matter. */
export class Logs {
  private readonly files = new Map<string, { fd: number; bytes: number }>();
  private budget = { second: 0, left: 0 };

  constructor(
    private readonly state: State,
    private readonly show: (text: string) => void,
  ) {
    mkdirSync(state.path("logs"), { recursive: true, mode: 0o700 });
  }

  add(name: string, line: string): void {
    try {
      this.store(name, `${line}\n`);
    } catch {
      // A full disk must not stop the lab.
    }
    const second = Math.floor(Date.now() / 1000);
    if (second !== this.budget.second) this.budget = { second, left: MAX_LINES_PER_SECOND };
    const text = this.budget.left >= 0 ? forPeople(name, line) : undefined;
    if (text === undefined) return;
    const shown =
      this.budget.left-- > 0 ? text : `more lines than fit here are in ${this.state.path("logs")}`;
    this.note(name, shown);
  }

  note(name: string, text: string): void {
    this.show(`${new Date().toTimeString().slice(0, 8)} ${name.padEnd(11)} ${printable(text)}`);
  }

  private store(name: string, text: string): void {
    const path = this.state.path("logs", `${name}.log`);
    let file = this.files.get(name);
    if (!file) {
      const fd = openSync(path, "a", 0o600);
      this.files.set(name, (file = { fd, bytes: fstatSync(fd).size }));
    }
    appendFileSync(file.fd, text);
    if ((file.bytes += text.length) < MAX_LOG_BYTES) return;
    this.files.delete(name);
    closeSync(file.fd);
    renameSync(path, `${path}.1`);
  }
}

function forPeople(name: string, line: string): string | undefined {
  if (name === "postgres") return /PANIC|No space/.test(line) ? line : undefined;
  if (name === "nats") return /\[(ERR|FTL)\]/.test(line) ? line : undefined;
  try {
    const entry = JSON.parse(line) as Record<string, string | undefined>;
    if (entry.msg === "ready") return undefined;
    const fields = SHOWN_FIELDS.flatMap((key) => (entry[key] ? `${key}=${entry[key]}` : []));
    return [entry.level === "info" ? [] : entry.level?.toUpperCase(), entry.msg, fields].flat().join(" ");
  } catch {
    // A process's last words, which the supervisor reports with its end.
    return undefined;
  }
}
