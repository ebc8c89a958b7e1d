import { isOf, unwrap, type VendorAttribute } from "./attributes.ts";
import { Attr, type Definition } from "./dictionary.ts";
import { Code, type Message } from "./packet.ts";

const DEFINITIONS: readonly Definition<unknown>[] = Object.values(Attr);

/** Each is a secret, or lets one be guessed offline. */
const WITHHELD: readonly Definition<unknown>[] = [
  Attr.UserPassword,
  Attr.ChapPassword,
  Attr.TunnelPassword,
  Attr.EapMessage,
  Attr.MessageAuthenticator,
  Attr.MsMppeSendKey,
  Attr.MsMppeRecvKey,
];

export interface Description {
  /** Such as `Access-Request`. */
  readonly name: string;
  /** A line for each, such as `Session-Timeout = 3600`. */
  readonly attributes: string[];
}

/** For traces. Of a secret, and of an attribute that we don't know and so may be one, it gives only the length. */
export function describePacket({ code, attributes }: Message): Description {
  return { name: codeName(code), attributes: attributes.flatMap(unwrap).map(describeAttribute) };
}

export function codeName(code: number): string {
  const [key] = Object.entries(Code).find(([, value]) => value === code) ?? [];
  if (key === undefined) return `Code-${code}`;
  return key
    .replace(/(?<=.)[A-Z]/, "-$&")
    .replace("Coa", "CoA")
    .replace(/(Ack|Nak)$/, (word) => word.toUpperCase());
}

function describeAttribute(attribute: VendorAttribute): string {
  const { vendor, type, value } = attribute;
  const definition = DEFINITIONS.find((each) => isOf(each, attribute));
  const name = definition?.name ?? (vendor === undefined ? `Attribute-${type}` : `Vendor-${vendor}-${type}`);
  const decoded = definition && !WITHHELD.includes(definition) ? definition.format.decode(value) : undefined;
  if (decoded === undefined) return `${name} (${value.length} octets)`;
  return `${name} = ${Buffer.isBuffer(decoded) ? `0x${decoded.toString("hex")}` : JSON.stringify(decoded)}`;
}
