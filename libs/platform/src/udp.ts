import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { ConfigError, joinAddress } from "./config/index.ts";
import { messageOf } from "./refusal.ts";

const RECEIVE_BUFFER_BYTES = 4 << 20;

/** @param key the config key that holds the port */
export async function bindUdp(host: string, port: number, key: string): Promise<Socket> {
  const socket = createSocket({
    type: isIPv6(host) ? "udp6" : "udp4",
    ipv6Only: isIPv6(host),
    recvBufferSize: RECEIVE_BUFFER_BYTES,
  });
  try {
    await once(socket.bind(port, host), "listening");
  } catch (error) {
    socket.close();
    throw listenError(error, host, port, key);
  }
  // UDP promises nothing, so a failed send is one more lost datagram.
  return socket.on("error", () => undefined);
}

export function listenError(error: unknown, host: string, port: number, key: string): ConfigError {
  const advice: Record<string, string> = {
    EADDRINUSE: `it is in use; stop what holds it, or change ${key}`,
    EACCES: `a port below 1024 needs root or CAP_NET_BIND_SERVICE; run with that, or change ${key}`,
    EADDRNOTAVAIL: `this host has no such address; change ${key.replace(/\w+$/, "listen")}`,
  };
  const reason = advice[(error as NodeJS.ErrnoException).code ?? ""] ?? `${messageOf(error)}; check ${key}`;
  return new ConfigError(`Cannot listen on ${joinAddress(host, port)}: ${reason}.`);
}
