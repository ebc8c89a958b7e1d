import type { Namespace } from "./namespace.ts";
import { RADIUS_SECRET } from "./subscriber.ts";

const PORTS = { auth: 1812, status: 1812, acct: 1813, disconnect: 3799, coa: 3799 };

export interface RadclientOptions {
  server: string;
  port?: number;
  secret?: string;
  type: keyof typeof PORTS;
  /** By FreeRADIUS's names. `"Message-Authenticator": Buffer.of(0)` has it computed. */
  attributes: Record<string, string | number | Buffer>;
  timeoutSeconds?: number;
}

export interface RadclientResult {
  /** Such as `Accounting-Response`, if one came and verified. */
  response?: string;
  /** The response's, as radclient prints them, less the quotes. */
  attributes: Record<string, string>;
  log: string;
}

/** Sends one request, once, with FreeRADIUS's client. */
export async function radclient(namespace: Namespace, options: RadclientOptions): Promise<RadclientResult> {
  const { server, type, port = PORTS[type], secret = RADIUS_SECRET, timeoutSeconds = 3 } = options;
  const input = Object.entries(options.attributes)
    .map(
      ([name, value]) =>
        `${name} = ${Buffer.isBuffer(value) ? `0x${value.toString("hex")}` : JSON.stringify(value)}\n`,
    )
    .join("");
  const target = server.includes(":") ? ["-6", `[${server}]:${port}`] : [`${server}:${port}`];
  const args = ["-x", "-r1", `-t${timeoutSeconds}`, ...target, type, secret];
  const { stdout, stderr } = await namespace.run("radclient", args, { input });
  const log = stdout + stderr;
  if (!stdout.includes("Sent ")) throw new Error(`radclient sent nothing:\n${log}`);
  const [, response, body = ""] = /^Received (\S+) Id .*\n((?:\t.*\n)*)/m.exec(stdout) ?? [];
  const attributes = [...body.matchAll(/^\t(\S+) = "?(.*?)"?$/gm)].map(([, name, value]) => [name, value]);
  return { response, attributes: Object.fromEntries(attributes), log };
}
