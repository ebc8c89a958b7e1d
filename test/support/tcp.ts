import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Server, type Socket } from "node:net";

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

export async function freeTcpPort(): Promise<number> {
  const server = createServer();
  const port = await listen(server);
  await once(server.close(), "close");
  return port;
}

/** A way to a port on loopback that can fail without a word. */
export class TcpPath {
  port = 0;
  accepted = 0;
  /** Connections that were taken while the path was cut. */
  unanswered = 0;
  private readonly server = createServer((near) => this.accept(near));
  private readonly sockets = new Set<Socket>();
  private readonly pipes = new Map<Socket, Socket>();
  private isCut = false;

  private constructor(private readonly target: number) {}

  static async to(target: number): Promise<TcpPath> {
    const path = new TcpPath(target);
    path.port = await listen(path.server);
    return path;
  }

  /** The connections of now, and those made until `heal`, stay open and silent for good. */
  cut(): void {
    this.isCut = true;
    for (const [from, to] of this.pipes) from.unpipe(to).resume();
    this.pipes.clear();
  }

  heal(): void {
    this.isCut = false;
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private accept(near: Socket): void {
    this.keep(near);
    this.accepted++;
    if (this.isCut) return void this.unanswered++;
    const far = this.keep(connect(this.target, "127.0.0.1"));
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      this.pipes.set(from, from.pipe(to));
      from.on("close", () => this.pipes.delete(from) && to.end());
    }
  }

  private keep(socket: Socket): Socket {
    this.sockets.add(socket);
    return socket.setNoDelay(true).on("error", () => undefined);
  }
}
