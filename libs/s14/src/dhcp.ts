import { Malformed, Reader, concat, decoding, u16, u32, type Result } from "@wlancore/bytes";
import { addressOf, formatAddress, type Family } from "@wlancore/ip";

/** The ANDSF's addresses in DHCP (RFC 6153), and the DHCPINFORM that asks for them (RFC 2131 3.4). */

const ANDSF_OPTION = { 4: 142, 6: 143 } as const;
const ADDRESS_LENGTH = { 4: 4, 6: 16 } as const;
const [PAD, MESSAGE_TYPE, PARAMETER_REQUESTS, END] = [0, 53, 55, 255];
const [BOOTREQUEST, BOOTREPLY, DHCPACK, DHCPINFORM] = [1, 2, 5, 8];
const COOKIE = 0x63825363;
const [FIXED_LENGTH, MIN_LENGTH] = [236, 300];

/** The whole option, with its code and length. The addresses are of that family, the preferred first. */
export function encodeAndsfOption(family: Family, addresses: readonly string[]): Buffer {
  const value = concat(...addresses.map(addressOf));
  if (value.length !== addresses.length * ADDRESS_LENGTH[family] || (family === 4 && value.length > 255))
    throw new RangeError(`the option takes IPv${family} addresses, and at most 63 of IPv4`);
  const code = ANDSF_OPTION[family];
  return concat(family === 4 ? Buffer.of(code, value.length) : concat(u16(code), u16(value.length)), value);
}

/** The addresses in a message's options; none if it lacks that option. */
export function decodeAndsfOption(family: Family, options: Buffer): Result<string[], "malformed-dhcp"> {
  return decoding("malformed-dhcp", () => addressesIn(family, options));
}

function addressesIn(family: Family, options: Buffer): string[] {
  const reader = new Reader(optionValue(family, options, ANDSF_OPTION[family]), "the ANDSF option");
  const addresses = [];
  while (reader.remaining > 0) addresses.push(formatAddress(reader.take(ADDRESS_LENGTH[family])));
  return addresses;
}

/** The parts of a repeated option are joined (RFC 3396). */
function optionValue(family: Family, options: Buffer, wanted: number): Buffer {
  const reader = new Reader(options, "a DHCP option");
  const field = (): number => (family === 4 ? reader.u8() : reader.u16());
  const parts = [];
  while (reader.remaining > 0) {
    const code = field();
    if (family === 4 && code === END) break;
    if (family === 4 && code === PAD) continue;
    const value = reader.take(field());
    if (code === wanted) parts.push(value);
  }
  return Buffer.concat(parts);
}

export function encodeInform(xid: number, ownAddress: string): Buffer {
  const message = Buffer.alloc(MIN_LENGTH);
  const ethernet = [1, 6];
  message.set(concat(Buffer.of(BOOTREQUEST, ...ethernet, 0), u32(xid), u32(0), addressOf(ownAddress)));
  // A locally administered hardware address, since the socket does not tell the real one.
  message.set(concat(Buffer.of(2, 0), addressOf(ownAddress)), 28);
  const options = Buffer.of(MESSAGE_TYPE, 1, DHCPINFORM, PARAMETER_REQUESTS, 1, ANDSF_OPTION[4], END);
  message.set(concat(u32(COOKIE), options), FIXED_LENGTH);
  return message;
}

export function decodeAck(xid: number, message: Buffer): Result<string[], "malformed-dhcp"> {
  return decoding("malformed-dhcp", () => {
    const reader = new Reader(message, "the DHCP message");
    const fixed = reader.take(FIXED_LENGTH);
    const ours = fixed[0] === BOOTREPLY && fixed.readUInt32BE(4) === xid && reader.u32() === COOKIE;
    const options = reader.rest();
    if (!ours || optionValue(4, options, MESSAGE_TYPE)[0] !== DHCPACK)
      throw new Malformed("it is not our DHCPACK");
    return addressesIn(4, options);
  });
}
