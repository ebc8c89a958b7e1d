import { trace } from "@opentelemetry/api";
import { pino, type DestinationStream, type Logger } from "pino";

export type { Logger };

// A second line of defence: no caller hands a key to the log.
const SECRETS = ["k", "op", "opc", "ck", "ik", "msk", "xres", "credentials", "secret", "token", "password"];

export function createLogger(process: string, level: string, destination?: DestinationStream): Logger {
  return pino(
    {
      level,
      base: { process },
      formatters: { level: (label) => ({ level: label }) },
      redact: SECRETS.flatMap((name) => [name, `*.${name}`]),
      mixin: () => ({ traceId: trace.getActiveSpan()?.spanContext().traceId }),
    },
    destination,
  );
}
