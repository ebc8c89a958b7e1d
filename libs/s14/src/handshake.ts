/** Reads the cleartext messages of a TLS 1.2 handshake off a socket, and not an octet more. */
import type { Socket } from "node:net";
import { EMPTY, Malformed, Reader, concat } from "@wlancore/bytes";

export const [CLIENT_HELLO, CLIENT_KEY_EXCHANGE] = [1, 16];
const HANDSHAKE = 22;
const MAX_HANDSHAKE_OCTETS = 16_384;
const MAX_HANDSHAKE_RECORDS = 64;

/** The next handshake message, and the records that it came in. */
export async function readHandshake(tcp: Socket, type: number): Promise<{ records: Buffer; body: Buffer }> {
  let [records, message] = [EMPTY, EMPTY];
  for (let count = 0; count < MAX_HANDSHAKE_RECORDS; count++) {
    const header = await readExactly(tcp, 5);
    const length = header.readUInt16BE(3);
    if (header[0] !== HANDSHAKE || length === 0 || message.length + length > MAX_HANDSHAKE_OCTETS) break;
    const fragment = await readExactly(tcp, length);
    [records, message] = [concat(records, header, fragment), concat(message, fragment)];
    if (message[0] !== type) break;
    if (message.length >= 4 && message.length >= 4 + message.readUIntBE(1, 3))
      return { records, body: message.subarray(4) };
  }
  throw new Malformed(
    type === CLIENT_HELLO ? "the device does not speak TLS" : "the device broke off the handshake",
  );
}

export function offeredSuites(hello: Buffer): Set<number> {
  const reader = new Reader(hello, "the ClientHello");
  reader.skip(2 + 32);
  reader.skip(reader.u8());
  return new Set(Array.from({ length: reader.u16() >> 1 }, () => reader.u16()));
}

async function readExactly(tcp: Socket, length: number): Promise<Buffer> {
  const octets = Buffer.alloc(length);
  for (let filled = 0; filled < length;) {
    // A part is taken too: while any is left in the stream, `readable` fires at once, and the wait would spin.
    const part = tcp.read(Math.min(length - filled, tcp.readableLength)) as Buffer | null;
    if (part) filled += part.copy(octets, filled);
    else if (tcp.readable) await readableOrClosed(tcp);
    else throw new Malformed("the device left during the handshake");
  }
  return octets;
}

function readableOrClosed(tcp: Socket): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      tcp.off("readable", wake).off("close", wake);
      resolve();
    };
    tcp.on("readable", wake).on("close", wake);
  });
}
