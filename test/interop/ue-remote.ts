// Our simulated device, as functions over plain data, for `loadIn`.
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { fromHex, type Result } from "@wlancore/bytes";
import { parseEspProposals, parseIkeProposals } from "@wlancore/transforms";
import { AccessPoint, Device, Engine } from "@wlancore/ue";
import type { AccessPointOptions, AttachOptions, EapOptions, Tunnel, WlanSession } from "@wlancore/ue";
import type { Subscriber } from "./peers/index.ts";

let device: Device;
let engine: Engine | undefined;
let accessPoint: AccessPoint | undefined;
let session: WlanSession;
const tunnels: Tunnel[] = [];

function valueOf<T>(result: Result<T>): T {
  if (!result.ok) throw new Error(result.detail);
  return result.value;
}

export async function reset() {
  await Promise.all(tunnels.splice(0).map((each) => each.detach()));
  accessPoint?.close();
}

export function insertCard({ imsi, k, opc }: Subscriber, sqn = 0) {
  device = new Device({
    imsi,
    sqn,
    credentials: { algorithm: "milenage", k: fromHex(k), opc: fromHex(opc) },
  });
}

export type Attach = Omit<AttachOptions, "cas"> & {
  ca?: string;
  ike?: string;
  esp?: string;
  shared?: boolean;
};

export async function attach({ ca, ike = "compatible", esp = "compatible", shared, ...options }: Attach) {
  const result = await device.attach({
    ...options,
    cas: ca ? [new X509Certificate(readFileSync(ca))] : [],
    ikeProposals: valueOf(parseIkeProposals(ike)),
    espProposals: valueOf(parseEspProposals(esp)),
    engine: shared ? (engine ??= new Engine()) : undefined,
  });
  if (!result.ok) return result;
  tunnels.push(result.value);
  const { ipv4, ipv6, dns, pcscf, initiatorSpi, espSuite, method, fast, resynchronized } = result.value;
  return { ok: true, ipv4, ipv6, dns, pcscf, initiatorSpi, espSuite, method, fast, resynchronized };
}

/** Calls a method of the newest tunnel, or reads a property. */
export function tunnel(name: keyof Tunnel, ...args: unknown[]): any {
  const newest: any = tunnels.at(-1);
  return typeof newest[name] === "function" ? newest[name](...args) : newest[name];
}

export function pingFromAll(address: string) {
  return Promise.all(tunnels.map((each) => each.ping(address)));
}

export async function authenticate({
  method,
  resultIndication,
  fast,
  ...options
}: AccessPointOptions & EapOptions) {
  accessPoint = new AccessPoint(options);
  const result = await device.authenticate({ accessPoint, method, resultIndication, fast });
  if (!result.ok) return result;
  session = result.value;
  return { ok: true, ...session, link: undefined, leave: undefined };
}

export async function account() {
  return [await session.startAccounting(), await session.updateAccounting(), await session.stopAccounting()];
}

export function listen(address: string) {
  return accessPoint?.listen({ address, port: 3799 }, () => {});
}
