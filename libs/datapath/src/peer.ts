import { networkInterfaces } from "node:os";
import { formatAddress, parseAddress, type Endpoint } from "@wlancore/ip";

/** In a row of the addon's: port, scope, and an address of four words. */
const ENDPOINT_WORDS = 6;
const ADDRESS_AT = 8;

/** An endpoint, also as the addon's rows have it. */
export class Peer {
  /** The kernel has refused to segment datagrams for it, as when they exceed the path's MTU. */
  refusesGso = false;
  private form: { readonly family: number; readonly words: Int32Array } | undefined;

  constructor(readonly endpoint: Endpoint) {}

  /** 4 or 6, or 0 if it is no endpoint. */
  get family(): number {
    return (this.form ??= compile(this.endpoint)).family;
  }

  writeTo(rows: Int32Array, at: number): void {
    const { words } = (this.form ??= compile(this.endpoint));
    for (let i = 0; i < ENDPOINT_WORDS; i++) rows[at + i] = words[i] ?? 0;
  }

  isAt(rows: Int32Array, at: number): boolean {
    const { words } = (this.form ??= compile(this.endpoint));
    for (let i = 0; i < ENDPOINT_WORDS; i++) if (rows[at + i] !== words[i]) return false;
    return true;
  }
}

const scratch = new Int32Array(ENDPOINT_WORDS);
const scratchAddress = Buffer.from(scratch.buffer, ADDRESS_AT);

function compile({ address: text, port }: Endpoint): { family: number; words: Int32Array } {
  const [host = "", zone] = text.split("%");
  const address = parseAddress(host);
  scratch.fill(0).set([port, zone === undefined ? 0 : scopeOf(zone)]);
  if (address.ok) scratchAddress.set(address.value);
  const valid = address.ok && port === (port & 0xffff);
  return { family: valid ? (address.value.length === 4 ? 4 : 6) : 0, words: scratch.slice() };
}

function scopeOf(zone: string): number {
  return Number(zone) || (networkInterfaces()[zone]?.find(({ scopeid }) => scopeid)?.scopeid ?? 0);
}

/** The zone of a link-local address is given as a number. */
export function endpointAt(rows: Int32Array, at: number, family: number): Endpoint {
  scratch.set(rows.subarray(at, at + ENDPOINT_WORDS));
  const [port = 0, scope = 0] = scratch;
  const address = formatAddress(scratchAddress.subarray(0, family === 4 ? 4 : 16));
  return { address: scope ? `${address}%${scope}` : address, port };
}
