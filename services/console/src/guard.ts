// Who may call the admin API.
import { bearerCheck, Refusal, type Flows } from "@wlancore/platform";
import type { FastifyRequest } from "fastify";

export interface Tokens {
  admin: string;
  readOnly: string | undefined;
}

declare module "fastify" {
  interface FastifyContextConfig {
    /** What the read-only token may not get, though it changes nothing. */
    secret?: boolean;
  }
}

type Guard = (request: FastifyRequest) => Refusal | undefined;

export function showsSecrets({ query, routeOptions }: FastifyRequest): boolean {
  const { secrets } = query as { secrets?: unknown };
  return (
    routeOptions.config.secret === true || (secrets !== undefined && secrets !== false && secrets !== "false")
  );
}

export function changes({ method }: FastifyRequest): boolean {
  return method !== "GET" && method !== "HEAD";
}

/**
 * A browser adds no token by itself, but a proxy that signs people in may. Browsers send Sec-Fetch-Site only to HTTPS
 * and to localhost. Scripts send neither header.
 */
function fromAnotherSite({ headers: { origin, host, "sec-fetch-site": site } }: FastifyRequest): boolean {
  if (site !== undefined) return site !== "same-origin" && site !== "none";
  return origin !== undefined && !(URL.canParse(origin) && new URL(origin).host === host?.toLowerCase());
}

export function guardFor({ admin, readOnly }: Tokens, flows: Flows): Guard {
  const isAdmin = bearerCheck(admin);
  const isReader = readOnly ? bearerCheck(readOnly) : () => false;
  const judge: Guard = (request) => {
    const { authorization } = request.headers;
    const admitted = isAdmin(authorization);
    if (!admitted && !isReader(authorization))
      return new Refusal("wrong-credential", "the admin API needs `Authorization: Bearer TOKEN`");
    if (fromAnotherSite(request))
      return new Refusal("cross-site-request", "only the console's own page may call the admin API");
    if (admitted) return undefined;
    if (changes(request)) return new Refusal("read-only-token", "this token can't change anything");
    return showsSecrets(request) ? new Refusal("read-only-token", "this token can't see keys") : undefined;
  };
  return (request) => {
    const refusal = judge(request);
    if (!refusal) return undefined;
    const attributes = { address: request.ip, route: `${request.method} ${request.routeOptions.url ?? ""}` };
    flows.refuse("api-request", attributes, refusal.cause, refusal.message);
    return refusal;
  };
}
