import { randomBytes } from "node:crypto";
import type { Flows } from "@wlancore/platform";
import {
  Attr,
  attribute,
  Code,
  decodePacket,
  find,
  signRequest,
  type Attribute,
  type Packet,
} from "@wlancore/radius";
import { expect, test, vi } from "vitest";
import { Listener, type Reply } from "./listener.ts";

const PEER = { secret: "secret" };
const SOURCE = { address: "127.0.0.1", port: 1000 };

function listening(reply: Reply, sheds?: (packet: Packet) => boolean) {
  const handle = vi.fn(() => Promise.resolve(reply));
  const refuse = vi.fn<Flows["refuse"]>();
  const codes = [Code.AccessRequest, Code.DisconnectRequest, Code.CoaRequest];
  const listener = new Listener({ refuse }, { codes, peersAt: () => [PEER], sheds, handle }, SOURCE);
  return { listener, handle, causes: () => refuse.mock.calls.map(([, , cause]) => cause) };
}

function signed(code: number, ...attributes: Attribute[]): Buffer {
  const request = signRequest({ code, attributes }, 1, PEER.secret, randomBytes);
  return request.ok ? request.value.datagram : expect.unreachable();
}

function stamp(offSeconds: number): Attribute {
  return attribute(Attr.EventTimestamp, Math.floor(Date.now() / 1000) + offSeconds);
}

test("a copy is discarded while its request is in progress, and then gets the same answer (RFC 5080 2.2.2)", async () => {
  const { listener, handle } = listening({ code: Code.AccessReject, attributes: [] });
  const request = signed(Code.AccessRequest);
  const [first, early] = await Promise.all([
    listener.answer(request, SOURCE),
    listener.answer(request, SOURCE),
  ]);
  expect([first?.[0], early]).toEqual([Code.AccessReject, undefined]);
  expect(await listener.answer(request, SOURCE)).toEqual(first);
  expect(handle).toHaveBeenCalledOnce();
});

test.each([Code.DisconnectRequest, Code.CoaRequest])(
  "an order of code %d is carried out once, from whichever port, and only while it is current (RFC 5176 6.3)",
  async (code) => {
    const { listener, handle, causes } = listening({ code: code + 1, attributes: [] });
    for (const off of [-400, 400])
      expect(await listener.answer(signed(code, stamp(off)), SOURCE)).toBeUndefined();
    expect(causes()).toEqual(["radius-replayed", "radius-replayed"]);

    const order = signed(code, stamp(-200));
    for (const port of [1000, 1001])
      expect((await listener.answer(order, { ...SOURCE, port }))?.[0]).toBe(code + 1);
    expect(handle).toHaveBeenCalledOnce();
  },
);

test("the answer to a CoA has its State (RFC 5176 3.3)", async () => {
  const { listener } = listening({ code: Code.CoaNak, attributes: [] });
  const state = Buffer.from("state");
  const answer = await listener.answer(signed(Code.CoaRequest, attribute(Attr.State, state)), SOURCE);
  const packet = decodePacket(answer ?? expect.unreachable());
  expect(packet.ok && find(packet.value, Attr.State)).toEqual(state);
});

test("a crowded port drops new work, and still answers a repeat and the next round", async () => {
  let crowded = false;
  const reply = { code: Code.AccessChallenge, attributes: [] };
  const { listener, causes } = listening(reply, (packet) => crowded && !find(packet, Attr.State));
  const [first, next] = [
    signed(Code.AccessRequest),
    signed(Code.AccessRequest, attribute(Attr.State, Buffer.of(1))),
  ];
  const answer = await listener.answer(first, SOURCE);
  crowded = true;
  expect(await listener.answer(signed(Code.AccessRequest), SOURCE)).toBeUndefined();
  expect(await listener.answer(first, SOURCE)).toEqual(answer);
  expect((await listener.answer(next, SOURCE))?.[0]).toBe(Code.AccessChallenge);
  expect(causes()).toEqual(["overloaded"]);
});
