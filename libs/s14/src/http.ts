import { once } from "node:events";
import { createServer, request, type IncomingMessage, type RequestOptions, type Server } from "node:http";
import type { OutgoingHttpHeaders } from "node:http";
import type { AddressInfo, Server as TcpServer, Socket } from "node:net";
import { endpointAddress, formatAddress, type Endpoint } from "@wlancore/ip";

const MAX_CONNECTIONS = 4096;
/** Of each kind: challenges, and sessions. */
export const MAX_PENDING = 10_000;
export const TIMEOUT_MS = 30_000;

export interface Answer {
  readonly status: number;
  readonly headers?: OutgoingHttpHeaders;
  readonly body?: Buffer | string;
}

export function refusal(status: number, cause: string): Answer {
  return { status, headers: { "content-type": "text/plain", connection: "close" }, body: `${cause}\n` };
}

export function httpServer(answer: (request: IncomingMessage) => Promise<Answer>): Server {
  const options = { requestTimeout: TIMEOUT_MS, headersTimeout: TIMEOUT_MS, keepAliveTimeout: TIMEOUT_MS };
  return createServer(options, (incoming, response) => {
    void answer(incoming)
      .catch(() => refusal(500, "internal-error"))
      .then(({ status, headers, body = "" }) => {
        const length = Buffer.byteLength(body);
        response
          .writeHead(status, { "cache-control": "no-store", "content-length": length, ...headers })
          .end(body);
      });
  });
}

export async function listen(server: TcpServer, { address, port }: Endpoint): Promise<Endpoint> {
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, address), "listening");
  // A failure to accept one connection leaves the port open.
  server.on("error", () => undefined);
  return { address, port: (server.address() as AddressInfo).port };
}

export function peerOf({ remoteAddress = "0.0.0.0", remotePort: port = 0 }: Socket): Endpoint {
  return { address: formatAddress(endpointAddress({ address: remoteAddress, port })), port };
}

/** Undefined if it is longer than the limit, or breaks off. */
export function readBody(message: IncomingMessage, limit: number): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let length = 0;
    message.on("data", (chunk: Buffer) =>
      (length += chunk.length) > limit ? resolve(undefined) : chunks.push(chunk),
    );
    message.on("end", () => resolve(Buffer.concat(chunks)));
    message.on("error", () => resolve(undefined));
  });
}

/** One request of a client. Throws if no whole answer comes. */
export async function send(
  options: RequestOptions,
  body: Buffer | undefined,
  limit: number,
): Promise<{ response: IncomingMessage; body: Buffer }> {
  const outgoing = request(options).on("error", () => undefined);
  const [response] = (await once(outgoing.end(body), "response")) as [IncomingMessage];
  const answer = await readBody(response, limit);
  if (answer) return { response, body: answer };
  outgoing.destroy();
  throw new Error(`the answer broke off, or is longer than ${limit} octets`);
}

/** An error's code, since its message may hold a URL and so a password. */
export function codeOf(error: unknown): string {
  const { code, cause, name, message } = error as Error & { code?: unknown };
  if (name === "AbortError" || name === "TimeoutError") return "no answer in time";
  return typeof code === "string" ? code : cause ? codeOf(cause) : message;
}
