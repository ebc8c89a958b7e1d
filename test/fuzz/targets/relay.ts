// Covers: epdg
import { createHmac, createSecretKey } from "node:crypto";
import { concat } from "@wlancore/bytes";
import { parseAddress } from "@wlancore/ip";
import { decodeFrame, encodeFrame, type Frame } from "../../../services/epdg/src/relay-frame.ts";
import { check, type Family } from "../target.ts";

const KEY = createSecretKey(Buffer.alloc(32, 1));
const MAC_LENGTH = 16;

const frame = (kind: Frame["kind"], address: string, length: number): Buffer =>
  encodeFrame(KEY, {
    kind,
    sender: 2,
    onIkePort: true,
    device: { address, port: 4500 },
    datagram: Buffer.alloc(length),
  });

export const targets: Family["targets"] = {
  // Behind the MAC.
  frame: {
    seeds: () =>
      [frame("esp", "192.0.2.1", 40), frame("to-device", "2001:db8::1", 40)].map((each) =>
        each.subarray(MAC_LENGTH),
      ),
    run(body) {
      check(!decodeFrame(KEY, body), "no frame opens without its MAC");
      const mac = createHmac("sha256", KEY).update(body).digest().subarray(0, MAC_LENGTH);
      const opened = decodeFrame(KEY, concat(mac, body));
      if (!opened) return;
      check(parseAddress(opened.device.address.split("%")[0]).ok, "the packet path is given an address");
      check(encodeFrame(KEY, opened).length === MAC_LENGTH + body.length, "all of a frame is read");
    },
  },
};

export const dimensions: Family["dimensions"] = {
  "octets in a frame between gateways": {
    usual: 1400,
    make: (n) => frame("esp", "192.0.2.1", n),
    accepts: (input) => decodeFrame(KEY, input) !== undefined,
  },
};
