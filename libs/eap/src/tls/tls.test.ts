import { concat, u32, u8 } from "@wlancore/bytes";
import { expect, test } from "vitest";
import { EAP_TYPE, EapTlsServer, encodeEap, tlsPeer, type TlsServerOutput } from "../index.ts";
import { selfSigned } from "../testing/certificate.ts";
import { tlsClientEngine, tlsServerEngines } from "./node-engine.ts";

const names = Array.from({ length: 150 }, (_, index) => `name-${index}.aaa.example`);
const [own, other] = await Promise.all([selfSigned(names), selfSigned()]);
const newEngine = tlsServerEngines(own);
const SUCCESS = encodeEap({ code: "success", identifier: 0 });

async function run(engine = tlsClientEngine([own.ca], names[1])) {
  const [server, peer] = [new EapTlsServer(newEngine(), 255), tlsPeer("mac@sos.invalid", engine)];
  const requests: Buffer[] = [];
  const early: string[] = [];
  let output: TlsServerOutput = server.start();
  while (output.kind === "send") {
    requests.push(output.packet);
    early.push((await peer.handle(SUCCESS)).kind);
    const reply = await peer.handle(output.packet);
    if (reply.kind !== "send") throw new Error(JSON.stringify(reply));
    const [first, second] = await Promise.all([server.handle(reply.packet), server.handle(reply.packet)]);
    expect(second).toMatchObject({ cause: "eap-replayed" });
    output = first;
  }
  return { server: output, peer: "packet" in output && (await peer.handle(output.packet)), requests, early };
}

test("both ends derive one MSK, over fragments that fit the smallest MTU, and no early success counts", async () => {
  const { server, peer, requests, early } = await run();
  expect(server).toMatchObject({ kind: "accepted", msk: { length: 64 }, emsk: { length: 64 } });
  expect(peer).toEqual({ kind: "accepted", method: "tls", msk: "msk" in server && server.msk });
  expect(requests.map((packet) => packet[5])).toEqual([0x20, 0xc0, 0x40, 0x40, 0, 0]);
  expect(Math.max(...requests.map(({ length }) => length))).toBe(1020);
  expect(new Set(early)).toEqual(new Set(["discarded"]));
});

test.each([
  ["of another CA", () => tlsClientEngine([other.ca])],
  ["for another name", () => tlsClientEngine([own.ca], "other.example")],
  ["with no CA to check it by", () => tlsClientEngine([])],
])("a certificate %s fails at both ends", async (_, engine) => {
  const failed = { kind: "rejected", cause: "tls-handshake-failed" };
  expect(await run(engine())).toMatchObject({ server: failed, peer: failed });
});

const first = (length: number, part: number) => concat(u8(0xc0), u32(length), Buffer.alloc(part));
const next = (flags: number, part: number) => concat(u8(flags), Buffer.alloc(part));

test.each([
  ["no flags", [Buffer.alloc(0)], "malformed-eap"],
  ["a flight beyond the bound", [first(8193, 10)], "malformed-eap"],
  ["a first fragment without a length", [next(0x40, 10)], "malformed-eap"],
  ["more than was announced", [first(20, 10), next(0, 11)], "malformed-eap"],
  ["less than was announced", [first(20, 10), next(0, 9)], "malformed-eap"],
  ["a length that changes", [first(30, 10), first(40, 10)], "malformed-eap"],
  ["an empty fragment", [first(20, 10), next(0x40, 0)], "malformed-eap"],
  ["endless small fragments", [first(8000, 1), ...Array(48).fill(next(0x40, 1))], "unexpected-eap"],
  ["an acknowledgement in place of a ClientHello", [next(0, 0)], "tls-handshake-failed"],
  ["a record that is cut short", [Buffer.of(0, 22, 3, 3, 0, 9, 1)], "tls-handshake-failed"],
  [
    "a handshake message of no known type",
    [Buffer.of(0, 22, 3, 3, 0, 4, 99, 0, 0, 0), next(0, 0)],
    "tls-handshake-failed",
  ],
])("the server rejects %s", async (_, fragments, cause) => {
  const server = new EapTlsServer(newEngine(), 0);
  let output: TlsServerOutput = server.start();
  for (const data of fragments) {
    if (output.kind !== "send") break;
    output = await server.handle(
      encodeEap({ code: "response", identifier: output.packet[1], type: EAP_TYPE.tls, data }),
    );
  }
  expect(output).toMatchObject({ kind: "rejected", cause });
});

test("a Nak ends it", async () => {
  const server = new EapTlsServer(newEngine(), 0);
  server.start();
  const nak = encodeEap({ code: "response", identifier: 1, type: EAP_TYPE.nak, data: u8(23) });
  expect(await server.handle(nak)).toMatchObject({ cause: "no-eap-method", packet: Buffer.of(4, 1, 0, 4) });
});

test("a response of another type is discarded, and so is a Nak once TLS has begun", async () => {
  const server = new EapTlsServer(newEngine(), 0);
  const answer = (identifier: number, type: number, data: Buffer): Promise<TlsServerOutput> =>
    server.handle(encodeEap({ code: "response", identifier, type, data }));
  server.start();
  const outputs = [
    await answer(1, EAP_TYPE.md5, u8(0)),
    await answer(1, EAP_TYPE.tls, first(20, 10)),
    await answer(2, EAP_TYPE.nak, u8(23)),
  ];
  server.close();
  expect(outputs.map(({ kind }) => kind)).toEqual(["discarded", "send", "discarded"]);
});
