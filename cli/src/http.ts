import type { IncomingMessage, OutgoingHttpHeaders, RequestOptions } from "node:http";

/** Not `fetch`, which takes longer to load than most commands take to run. */
export async function httpRequest(
  url: URL,
  options: Pick<RequestOptions, "method" | "signal"> & { headers?: OutgoingHttpHeaders },
  body?: Buffer | string,
): Promise<IncomingMessage> {
  const { request } = await (url.protocol === "https:" ? import("node:https") : import("node:http"));
  return new Promise((resolve, reject) => {
    const length = body === undefined ? {} : { "content-length": Buffer.byteLength(body) };
    request(url, { ...options, headers: { ...options.headers, ...length } }, resolve)
      .on("error", reject)
      .end(body);
  });
}
