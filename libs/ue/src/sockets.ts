import { createSocket, type Socket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { fail, messageOf, ok, type Result } from "@wlancore/bytes";
import { formatEndpoint, type Endpoint } from "@wlancore/ip";

/** By the system's resolver. An address stands for itself. */
export async function resolveHost(host: string): Promise<Result<string, "name-not-resolved">> {
  if (host === "") return fail("name-not-resolved", "no host was given");
  try {
    return ok((await lookup(host)).address);
  } catch (error) {
    return fail("name-not-resolved", `${host} has no address: ${messageOf(error)}`);
  }
}

export async function bindUdp(local: Endpoint): Promise<Result<Socket, "socket-failed">> {
  const socket = socketFor(local);
  try {
    await once(socket.bind(local.port, local.address), "listening");
  } catch (error) {
    socket.close();
    return fail("socket-failed", `could not listen on ${formatEndpoint(local)}: ${messageOf(error)}`);
  }
  // From here on an error is a lost datagram, which every protocol above expects.
  return ok(socket.on("error", () => undefined));
}

/** The address that this host would send from. Connecting a UDP socket sends nothing. */
export async function sourceAddressFor(remote: Endpoint): Promise<Result<string, "no-route">> {
  const socket = socketFor(remote);
  try {
    socket.connect(remote.port, remote.address);
    await once(socket, "connect");
    return ok(socket.address().address);
  } catch (error) {
    return fail("no-route", `${formatEndpoint(remote)} can't be reached from here: ${messageOf(error)}`);
  } finally {
    socket.close();
  }
}

function socketFor({ address }: Endpoint): Socket {
  return createSocket(isIPv6(address) ? "udp6" : "udp4");
}
