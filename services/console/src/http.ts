import { fileURLToPath } from "node:url";
import serveStatic from "@fastify/static";
import swagger from "@fastify/swagger";
import { identity, type Problem } from "@wlancore/api";
import { CAUSES, type Cause } from "@wlancore/causes";
import { bearerCheck, Refusal, type Platform } from "@wlancore/platform";
import { pathName } from "@wlancore/platform/config";
import fastify, {
  type FastifyError,
  type FastifyInstance,
  type RawServerDefault,
  type RawReplyDefaultExpression,
  type RawRequestDefaultExpression,
  type FastifyBaseLogger,
} from "fastify";
import {
  hasZodFastifySchemaValidationErrors,
  jsonSchemaTransform,
  serializerCompiler,
  validatorCompiler,
  type ZodTypeProvider,
} from "fastify-type-provider-zod";
import { guardFor, type Tokens } from "./guard.ts";

const API_PREFIX = "/api/v1";
/** Beside the bundle. */
const PAGE_FOLDER = fileURLToPath(new URL("web", import.meta.url));
const SECURITY_HEADERS = {
  // The UI library sets styles inline.
  "content-security-policy":
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
};

export type Api = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

const STATUS: Partial<Record<Cause, number>> = {
  "invalid-request": 400,
  "unknown-hss": 400,
  "bad-subscriber-file": 400,
  "bad-policy": 400,
  "outside-hss": 409,
  "subscriber-barred": 409,
  "subscription-expired": 409,
  "wrong-credential": 401,
  "read-only-token": 403,
  "cross-site-request": 403,
  "not-found": 404,
  "user-unknown": 404,
  "subscriber-exists": 409,
  "subscriber-changed": 409,
  overloaded: 503,
};

/** Every route under /api/v1 needs a token, and every error has the shape of `Problem`. */
export async function createHttp(
  tokens: Tokens,
  { log, flows }: Pick<Platform<unknown>, "log" | "flows">,
  addRoutes: (api: Api) => void,
): Promise<FastifyInstance> {
  const app = fastify({ forceCloseConnections: true, requestTimeout: 300_000 });
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler);
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const refusal = toRefusal(error);
    const { cause, stack } = refusal;
    if (cause === "internal-error")
      log.error({ stack }, `${request.method} ${request.routeOptions.url ?? ""} failed`);
    const problem = problemOf(refusal);
    return reply.status(STATUS[cause] ?? (cause.endsWith("-unavailable") ? 503 : 500)).send(problem);
  });
  app.setNotFoundHandler(() => {
    throw new Refusal("not-found", `there is no such route; ${API_PREFIX}/openapi.json lists them`);
  });
  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: { title: "wlancore admin API", version: "1" },
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
      security: [{ token: [] }],
    },
    transform: jsonSchemaTransform,
  });
  app.addHook("onRequest", (_, reply, next) => {
    void reply.headers(SECURITY_HEADERS);
    next();
  });
  await app.register(serveStatic, { root: PAGE_FOLDER, wildcard: false });
  app.addContentTypeParser("application/octet-stream", { parseAs: "buffer" }, (_, body, done) =>
    done(null, body),
  );
  const guard = guardFor(tokens, flows);
  const isAdmin = bearerCheck(tokens.admin);
  await app.register(
    (api, _, done) => {
      api.addHook("onRequest", (request, reply, next) => {
        void reply.header("cache-control", "no-store");
        next(guard(request));
      });
      api.get("/openapi.json", { schema: { hide: true } }, () => app.swagger());
      api.get(
        "/identity",
        { schema: { summary: "What this token may do", response: { 200: identity } } },
        ({ headers }) => ({
          role: isAdmin(headers.authorization) ? "admin" : "read-only",
        }),
      );
      addRoutes(api.withTypeProvider<ZodTypeProvider>());
      done();
    },
    { prefix: API_PREFIX },
  );
  return app;
}

export function problemOf({ cause, message }: Refusal): Problem {
  return { cause, detail: message, remedy: CAUSES[cause].remedy };
}

function toRefusal(error: FastifyError): Refusal {
  if (hasZodFastifySchemaValidationErrors(error)) {
    const findings = error.validation.slice(0, 10).map(({ instancePath, message }) => {
      const path = instancePath
        .split("/")
        .filter(Boolean)
        .map((key) => (/^\d+$/.test(key) ? Number(key) : key));
      return `${pathName(path)}: ${message ?? "not valid"}`;
    });
    return new Refusal("invalid-request", findings.join("; "));
  }
  // What fastify itself turns down: a body that is too large, or not JSON.
  if (error.statusCode !== undefined && error.statusCode < 500)
    return new Refusal("invalid-request", error.message);
  return Refusal.from(error);
}
