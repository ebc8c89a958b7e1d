import type { IncomingMessage } from "node:http";
import { json } from "node:stream/consumers";
import type { Page, Problem } from "@wlancore/api";
import { refused } from "./failure.ts";
import { httpRequest } from "./http.ts";

const PAGE = 1000;

export type Query = Record<string, string | number | boolean | undefined>;

export interface Call {
  query?: Query;
  /** A buffer goes as it is, anything else as JSON. */
  body?: object;
  timeoutMs?: number;
  accept?: string;
}

/** The console's admin API. A refusal is thrown as a `Failure` with its cause. */
export class Client {
  constructor(
    readonly url: string,
    private readonly token: string,
  ) {}

  get<T>(path: string, query?: Query): Promise<T> {
    return this.call("GET", path, { query });
  }

  async call<T>(method: string, path: string, call: Call = {}): Promise<T> {
    const response = await this.send(method, path, call);
    return (await json(response).catch((error: unknown) => this.unavailable(error))) as T;
  }

  /** Every page. */
  async list<T>(path: string, query: Query = {}): Promise<T[]> {
    const items: T[] = [];
    for (let after: string | null | undefined; after !== null;) {
      const page: Page<T> = await this.get(path, { ...query, after, limit: PAGE });
      items.push(...page.items);
      after = page.next;
    }
    return items;
  }

  async send(
    method: string,
    path: string,
    { query = {}, body, accept = "*/*", timeoutMs = 290_000 }: Call,
  ): Promise<IncomingMessage> {
    const url = new URL(`${this.url.replace(/\/$/, "")}/api/v1${path}`);
    for (const [key, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(key, String(value));
    const raw = Buffer.isBuffer(body);
    const response = await httpRequest(
      url,
      {
        method,
        headers: {
          accept,
          authorization: `Bearer ${this.token.replace(/[^ -~]/g, "?")}`,
          ...(body && { "content-type": raw ? "application/octet-stream" : "application/json" }),
        },
        signal: AbortSignal.timeout(timeoutMs),
      },
      raw || !body ? body : JSON.stringify(body),
    ).catch((error: unknown) => this.unavailable(error));
    const { statusCode = 0 } = response;
    if (statusCode >= 200 && statusCode < 300) return response;
    const problem = (await json(response).catch(() => null)) as Partial<Problem> | null;
    const { cause = "console-unavailable", detail = `${url.origin} answered HTTP ${statusCode}` } =
      problem ?? {};
    throw refused({ cause, detail });
  }

  private unavailable(error: unknown): never {
    const { message, code, cause } = error as NodeJS.ErrnoException & { cause?: Error };
    const detail = `${new URL(this.url).origin}: ${cause?.message || message || code || "no answer"}`;
    throw refused({ cause: "console-unavailable", detail });
  }
}
