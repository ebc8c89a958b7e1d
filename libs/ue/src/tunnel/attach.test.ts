import { peek } from "@wlancore/ike";
import { expect, test } from "vitest";
import { Device } from "../index.ts";
import { CARD, udpServer, valueOf } from "../testing/aaa.ts";

async function silentGateway() {
  const received: Buffer[] = [];
  const { address: host, port } = await udpServer((datagram) => void received.push(datagram));
  return { host, port, received };
}

test("a lone port is a NAT-T port, and silence there is a timeout", async () => {
  const { received, ...gateway } = await silentGateway();
  const result = await new Device(CARD).attach({ gateway, cas: [], timeoutMs: 200 });
  expect(received[0].readUInt32BE()).toBe(0);
  const { spiI } = valueOf(peek(received[0].subarray(4)));
  expect(result).toMatchObject({ cause: "handshake-timeout", initiatorSpi: spiI });
});

test("with two ports, IKE_SA_INIT goes to the first, without a marker", async () => {
  const [{ received, ...ike }, natT] = [await silentGateway(), await silentGateway()];
  await new Device(CARD).attach({ gateway: { ...ike, nattPort: natT.port }, cas: [], timeoutMs: 200 });
  expect(valueOf(peek(received[0])).exchange).toBe("IKE_SA_INIT");
  expect(natT.received).toEqual([]);
});

test.each([
  [{ gateway: { host: "" } }, "name-not-resolved"],
  [{ gateway: { host: "127.0.0.1", port: 0 } }, "no-route"],
  [{ gateway: { host: "127.0.0.1", port: 9 }, localAddress: "192.0.2.99" }, "address-not-local"],
])("nothing is sent with %j", async (options, cause) => {
  const result = await new Device(CARD).attach({ ...options, cas: [] });
  expect(result).toMatchObject({ cause });
  expect(result).not.toHaveProperty("initiatorSpi");
});
