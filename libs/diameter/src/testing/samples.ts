import { fromHex } from "@wlancore/bytes";
import {
  APPLICATION,
  COMMAND,
  DICTIONARY,
  type Avp,
  type AvpName,
  type Avps,
  type Header,
  type Message,
} from "../index.ts";

export function message(avps: Avps, header: Partial<Header> = {}): Message {
  const flags = { request: true, proxiable: true, error: false, retransmitted: false };
  return {
    application: APPLICATION.swm,
    command: COMMAND.DER,
    ...flags,
    hopByHop: 1,
    endToEnd: 2,
    avps,
    ...header,
  };
}

const SCALARS = {
  octets: fromHex("00ff80"),
  utf8: "text",
  identity: "host.example.org",
  u32: 1,
  enum: 1,
  u64: 2n ** 40n,
  address: Buffer.of(192, 0, 2, 7),
  time: new Date("2040-03-01T12:00:00Z"),
  avps: [{ code: 1, vendor: 0, mandatory: true, data: Buffer.from("user") }],
};

/** Those whose content has a form of its own. */
const SPECIAL: Partial<Record<AvpName, unknown>> = {
  "EAP-Payload": fromHex("0201000817020000"),
  "EAP-Reissued-Payload": fromHex("0101000c170500000d010000"),
  "NAS-IP-Address": SCALARS.address,
  "Framed-IP-Address": SCALARS.address,
  "Framed-IPv6-Prefix": fromHex("004020010db800000001"),
  "Visited-Network-Identifier": Buffer.from("mnc001.mcc001.3gppnetwork.org"),
  "Chargeable-User-Identity": Buffer.from("cui"),
  "Subscription-Id-Data": "001010000000001",
  "EAP-Key-Name": Buffer.from("name"),
  "3GPP-Charging-Characteristics": "0800",
};

/** A value for the AVP. A group has every member. */
export function sampleOf<N extends AvpName>(name: N): Avp<N> {
  return sample(name) as Avp<N>;
}

function sample(name: AvpName): unknown {
  const { type } = DICTIONARY[name];
  if (typeof type === "string") return SPECIAL[name] ?? SCALARS[type];
  return Object.fromEntries(
    Object.entries(type).map(([member, rule]) => {
      const value = sample(member as AvpName);
      return [member, rule === "*" ? [value, value] : value];
    }),
  );
}
