import { joinAddress } from "./fields.ts";
import { ConfigError } from "./load.ts";

/** @param key the config key that holds the port */
export function listenError(error: unknown, host: string, port: number, key: string): ConfigError {
  const advice: Record<string, string> = {
    EADDRINUSE: `it is in use; stop what holds it, or change ${key}`,
    EACCES: `a port below 1024 needs root or CAP_NET_BIND_SERVICE; run with that, or change ${key}`,
    EADDRNOTAVAIL: `this host has no such address; change ${key.replace(/\w+$/, "listen")}`,
  };
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new ConfigError(
    `Cannot listen on ${joinAddress(host, port)}: ${advice[code] ?? `${message}; check ${key}`}.`,
  );
}
