import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { listenError } from "./config/index.ts";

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
