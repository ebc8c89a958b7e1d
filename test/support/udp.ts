import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { onTestFinished } from "vitest";

/** On loopback, and closed when the test ends. */
export async function udpSocket(address = "127.0.0.1"): Promise<Socket> {
  const socket = createSocket("udp4").bind(0, address);
  await once(socket, "listening");
  onTestFinished(() => void socket.close());
  return socket;
}

export async function freeUdpPort(): Promise<number> {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  await new Promise<void>((closed) => socket.close(closed));
  return port;
}

export async function exchange(
  socket: Socket,
  to: { host: string; port: number },
  datagram: Buffer,
): Promise<Buffer> {
  socket.send(datagram, to.port, to.host);
  return (await once(socket, "message"))[0];
}

export interface Relay {
  host: string;
  port: number;
  requests: Buffer[];
  answers: Buffer[];
}

/**
 * Stands between one client and a server, and records what passes.
 * @param route gives where the request with this index goes, or nothing to lose it
 * @param passes whether an answer from that port gets through
 */
export async function relay(
  route: (index: number, datagram: Buffer) => { host: string; port: number } | undefined,
  passes: (port: number) => boolean = () => true,
): Promise<Relay & { socket: Socket }> {
  const [front, socket] = [await udpSocket(), await udpSocket()];
  const [requests, answers]: Buffer[][] = [[], []];
  let client = 0;
  front.on("message", (datagram, from) => {
    client = from.port;
    const to = route(requests.push(datagram) - 1, datagram);
    if (to) socket.send(datagram, to.port, to.host);
  });
  socket.on("message", (datagram, from) => {
    if (!passes(from.port)) return;
    answers.push(datagram);
    front.send(datagram, client, "127.0.0.1");
  });
  return { host: "127.0.0.1", port: front.address().port, requests, answers, socket };
}
