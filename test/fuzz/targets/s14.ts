// Covers: s14
import { once } from "node:events";
import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { connect } from "node:tls";
import { concat, u16, u32, unsigned } from "@wlancore/bytes";
import { btidOf, pskIdentity } from "@wlancore/gba";
import { decodeAck, decodeAndsfOption, encodeAndsfOption, encodeInform } from "../../../libs/s14/src/dhcp.ts";
import { TlsAcceptor } from "../../../libs/s14/src/tls.ts";
import { check, joined, partsOf, times, withLength, type Family } from "../target.ts";

const BLOCK = Buffer.alloc(16, 1);
const BTID = btidOf(BLOCK, "bsf.example");
const KEY = {
  imsi: "001010000000001",
  impi: "a@b",
  btid: BTID,
  rand: BLOCK,
  ks: concat(BLOCK, BLOCK),
  expiresAt: 8e15,
};
const acceptor = new TlsAcceptor({
  fqdn: "andsf.example",
  fetchKey: async (btid) => (btid === BTID ? KEY : undefined),
});

const record = (fragment: Buffer) => concat(Buffer.of(22, 3, 3), u16(fragment.length), fragment);

async function clientHello(): Promise<Buffer> {
  const wire: Duplex = new Duplex({
    read: () => {},
    write: (chunk, _, done) => (wire.emit("sent", chunk), done()),
  });
  const sent = once(wire, "sent");
  const options = { ciphers: "PSK-AES128-GCM-SHA256", maxVersion: "TLSv1.2" } as const;
  const client = connect({ socket: wire, ...options, pskCallback: () => ({ psk: BLOCK, identity: "" }) });
  const [hello] = await sent;
  client.on("error", () => {}).destroy();
  return hello;
}

function keyExchange(): Buffer {
  const identity = Buffer.from(pskIdentity(BTID));
  return concat(Buffer.of(16), unsigned(2 + identity.length, 3), u16(identity.length), identity);
}

/** A device sends `octets` and hangs up. Gives whether the server got as far as its B-TID. */
async function namesKey(octets: Buffer): Promise<boolean> {
  const tcp = new Duplex({ allowHalfOpen: false, read: () => {}, write: (_chunk, _, done) => done() });
  Object.assign(tcp, { bytesRead: octets.length, destroySoon: () => tcp.destroy() });
  tcp.push(octets);
  tcp.push(null);
  let named = false;
  const result = await acceptor.accept(tcp as Socket, () => (named = true));
  tcp.destroy();
  check(!result?.ok, "no handshake succeeds without a Finished");
  return named;
}

const HELLO = await clientHello();

export const targets: Family["targets"] = {
  // The records that we read before OpenSSL does.
  "tls-opening": {
    async seeds() {
      check(await namesKey(concat(HELLO, record(keyExchange()))), "an honest opening is read");
      const halves = [HELLO.subarray(5, 20), HELLO.subarray(20)].map(record);
      return [joined(HELLO, record(keyExchange())), joined(...halves, record(keyExchange()))];
    },
    run: (input) => namesKey(concat(...partsOf(input).map((part) => withLength(part, 3, 2, 5)))),
  },
  dhcp: {
    seeds() {
      const options = [
        encodeAndsfOption(4, ["192.0.2.1", "192.0.2.2"]),
        encodeAndsfOption(6, ["2001:db8::1"]),
      ];
      const fixed = encodeInform(1, "192.0.2.9").subarray(0, 236).fill(2, 0, 1);
      return [...options, concat(fixed, u32(0x63825363), Buffer.of(53, 1, 5, 0), options[0], Buffer.of(255))];
    },
    run: (input) => [decodeAck(1, input), decodeAndsfOption(4, input), decodeAndsfOption(6, input)],
  },
};

export const dimensions: Family["dimensions"] = {
  "TLS records in a handshake message on S14": {
    most: 64,
    far: 10_000,
    make(n) {
      const message = concat(keyExchange(), Buffer.alloc(n));
      message.writeUIntBE(message.length - 4, 1, 3);
      const rest = times(n - 1, (i) => record(message.subarray(message.length - n + 1 + i).subarray(0, 1)));
      return concat(HELLO, record(message.subarray(0, message.length - n + 1)), ...rest);
    },
    accepts: namesKey,
  },
  "octets in a handshake message on S14": {
    most: 16_384,
    make(n) {
      const message = withLength(Buffer.concat([keyExchange()], n), 1, 3, 4);
      return concat(
        HELLO,
        ...times(Math.ceil(n / 4096), (i) => record(message.subarray(4096 * i, 4096 * (i + 1)))),
      );
    },
    accepts: namesKey,
  },
};
