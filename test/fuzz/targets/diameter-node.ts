// Covers: diameter-node
import { Duplex } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import { concat } from "@wlancore/bytes";
import {
  APPLICATION,
  COMMAND,
  decodeMessage,
  encodeMessage,
  MAX_MESSAGE_LENGTH,
  requestAvps,
  RESULT,
  type Avps,
  type Message,
} from "@wlancore/diameter";
import { DiameterNode } from "@wlancore/diameter-node";
import { Listener } from "../../../libs/diameter-node/src/listener.ts";
import { check, joined, partsOf, times, valueOf, withLength, type Family } from "../target.ts";

const PEER = { host: "peer.example", realm: "example" };
const ENDS = { localAddress: "127.0.0.1", localPort: 3868, remoteAddress: "127.0.0.1", remotePort: 4000 };
const DER = { "Session-Id": "s;1", "Auth-Request-Type": 3, "EAP-Payload": Buffer.of(2, 0, 0, 4) };

function request(id: number, command: number, avps: Avps): Buffer {
  const base = command !== COMMAND.DER;
  const kind = { application: base ? 0 : APPLICATION.swm, command };
  const flags = { request: true, proxiable: !base, error: false, retransmitted: false };
  return encodeMessage({
    ...kind,
    ...flags,
    hopByHop: id,
    endToEnd: id,
    avps: requestAvps(PEER, { ...kind, avps }),
  });
}

const CER = request(0, COMMAND.CER, {
  "Host-IP-Address": [Buffer.of(127, 0, 0, 1)],
  "Vendor-Id": 0,
  "Product-Name": "fuzz",
  "Auth-Application-Id": APPLICATION.swm,
});

let handled = 0;
const errors: unknown[] = [];
// One for all inputs, since its tables take long to make. It forgets a peer that a wildcard has admitted.
const node = new DiameterNode({
  host: "node.example",
  realm: "example",
  applications: [APPLICATION.swm],
  peers: [{ host: "*.example", address: ENDS.remoteAddress }],
  onError: (error) => errors.push(error),
}).handle(APPLICATION.swm, COMMAND.DER, async () => ({
  "Result-Code": RESULT.success,
  "Session-Timeout": ++handled,
}));
const { context, peers } = node["network"];
const listener = new Listener(context, false, (connection, cer) => peers.admit(connection, cer));

/** The node gets a stream in chunks, as from a socket. Gives how many requests reached its handler. */
async function serve(stream: Buffer, chunkLength: number): Promise<number> {
  const written: Buffer[] = [];
  handled = errors.length = 0;
  node["responder"]["stored"].clear();
  const socket = new Duplex({ read: () => {}, write: (chunk, _, done) => done(void written.push(chunk)) });
  Object.assign(socket, ENDS, { setNoDelay: () => {}, destroySoon: () => socket.destroy() });
  listener["server"].emit("connection", socket);
  for (let at = 0; at < stream.length && !socket.destroyed; at += chunkLength)
    socket.emit("data", stream.subarray(at, at + chunkLength));
  await turn();
  socket.destroy();
  await turn();

  if (errors.length > 0) throw errors[0];
  const [first]: (Message | undefined)[] = written.map((octets) => valueOf(decodeMessage(octets)));
  const admitted = first?.command === COMMAND.CER && first.avps["Result-Code"] === RESULT.success;
  check(node.status().length === 0, "a closed connection leaves no peer");
  check(handled === 0 || admitted, "only an admitted peer reaches a handler");
  return handled;
}

export const targets: Family["targets"] = {
  // The first octet gives the length of the chunks, and whether the messages keep their length fields.
  stream: {
    async seeds() {
      const der = request(1, COMMAND.DER, DER);
      check((await serve(concat(CER, der), 7)) === 1, "an honest peer is served");
      const later = [
        [der, der],
        [request(2, COMMAND.DER, { ...DER, "Destination-Realm": "other", "Route-Record": ["node.example"] })],
        [request(3, COMMAND.DER, { ...DER, "Destination-Host": PEER.host })],
        [request(4, COMMAND.DWR, {}), request(5, COMMAND.DPR, { "Disconnect-Cause": 2 })],
      ];
      return later.map((messages) => concat(Buffer.of(254), joined(CER, ...messages)));
    },
    run(input) {
      const [how = 0] = input;
      const parts = partsOf(input.subarray(1)).map((part) => (how & 1 ? part : withLength(part, 1, 3)));
      return serve(concat(...parts), 1 + how * 4);
    },
  },
};

function padded(length: number): Buffer {
  const empty = request(1, COMMAND.DER, { ...DER, Class: [Buffer.alloc(0)] });
  return request(1, COMMAND.DER, { ...DER, Class: [Buffer.alloc(length - empty.length)] });
}

export const dimensions: Family["dimensions"] = {
  "octets of a message on a Diameter connection, one at a time": {
    most: MAX_MESSAGE_LENGTH,
    usual: 6000,
    make: (n) =>
      concat(
        CER,
        n > MAX_MESSAGE_LENGTH ? withLength(Buffer.concat([padded(MAX_MESSAGE_LENGTH)], n), 1, 3) : padded(n),
      ),
    accepts: async (input) => (await serve(input, 1)) === 1,
  },
  "requests on a Diameter connection": {
    usual: 100,
    make: (n) => concat(CER, ...times(n, (i) => request(1 + i, COMMAND.DER, DER))),
    accepts: async (input) => (await serve(input, 65_536)) > 0,
  },
};
