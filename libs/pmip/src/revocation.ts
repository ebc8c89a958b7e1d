// What a Binding Revocation Indication asks of a MAG (RFC 5846 6.2.1 and 9.1).
import { concat, u16, u8 } from "@wlancore/bytes";
import type { PdnEndCause } from "@wlancore/pdn";
import { isForApn, type Binding } from "./binding.ts";
import { MH, naiOf, OPTION, valueOf, type Message } from "./message.ts";

export const INDICATION = 1;
const ACKNOWLEDGEMENT = 2;
const PROXY = 0x8000;
const IPV4_ONLY = 0x4000;
const GLOBAL = 0x2000;

const TRIGGER = { otherAccessType: 3, lastPerNode: 7, perPeerPolicy: 128, localPolicy: 129 };
const STATUS = {
  success: 0,
  noBinding: 128,
  ipv4OptionRequired: 129,
  identityRequired: 131,
  triggerNotSupported: 133,
  functionNotSupported: 134,
};

export interface Revocation {
  readonly status: number;
  readonly bindings: readonly Binding[];
  /** Only the IPv4 address is revoked. */
  readonly ipv4Only?: boolean;
}

/** @param held gives the sender's open bindings: those of one subscriber, or all */
export function revocationIn(indication: Message, held: (nai?: string) => Binding[]): Revocation {
  const [trigger, flags] = [indication.data.readUInt8(1), indication.data.readUInt16BE(4)];
  const nai = naiOf(indication);
  const refusal = (status: number): Revocation => ({ status, bindings: [] });
  const found = (bindings: Binding[], ipv4Only = false): Revocation =>
    bindings.length > 0 ? { status: STATUS.success, bindings, ipv4Only } : refusal(STATUS.noBinding);

  const global = trigger === TRIGGER.perPeerPolicy || trigger === TRIGGER.localPolicy;
  if (!global && trigger > TRIGGER.lastPerNode) return refusal(STATUS.triggerNotSupported);
  if (!(flags & PROXY) || global !== Boolean(flags & GLOBAL) || (global && flags & IPV4_ONLY))
    return refusal(STATUS.functionNotSupported);
  if (trigger === TRIGGER.perPeerPolicy) {
    const bare = indication.options.every((it) => it.type === OPTION.padN);
    return bare ? { status: STATUS.success, bindings: held() } : refusal(STATUS.functionNotSupported);
  }
  if (nai === undefined || (global && !nai.startsWith("@"))) return refusal(STATUS.identityRequired);
  if (global) return found(held().filter((it) => it.request.nai.toLowerCase().endsWith(nai.toLowerCase())));

  const ipv4 = valueOf(indication, OPTION.ipv4Request, 6)?.subarray(2);
  const prefix = valueOf(indication, OPTION.homeNetworkPrefix, 18)?.subarray(2, 10);
  if (flags & IPV4_ONLY && !ipv4) return refusal(STATUS.ipv4OptionRequired);
  const named = ({ request, granted }: Binding): boolean =>
    isForApn(indication, request.apn) && agrees(ipv4, granted?.ipv4) && agrees(prefix, granted?.ipv6);
  return found(held(nai).filter(named), Boolean(flags & IPV4_ONLY));
}

/** An address that is absent or all zeros names no binding in particular. */
function agrees(named: Buffer | undefined, held: Buffer | undefined): boolean {
  return !named?.some(Boolean) || (held?.subarray(0, named.length).equals(named) ?? false);
}

export function endingIn({ data }: Message): { cause: PdnEndCause; detail: string } {
  const trigger = data.readUInt8(1);
  const cause = trigger === TRIGGER.otherAccessType ? "pdn-moved-to-3gpp" : "pdn-revoked";
  return { cause, detail: `Binding Revocation Indication with trigger ${trigger}` };
}

export function revocationAck(indication: Message, status: number): Message {
  const flags = indication.data.readUInt16BE(4) & (PROXY | IPV4_ONLY | GLOBAL);
  const data = concat(u8(ACKNOWLEDGEMENT), u8(status), indication.data.subarray(2, 4), u16(flags));
  const options = indication.options.filter((it) => it.type === OPTION.mobileNodeId).slice(0, 1);
  return { type: MH.revocation, data, options };
}
