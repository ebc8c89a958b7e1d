import { concat } from "@wlancore/bytes";
import dns from "dns-packet";
import { familyOf, formatAddress, type Address } from "./address.ts";

/** The addresses of a name, which comes in lower case and without a final dot. Nothing if it does not exist. */
export type Resolve = (name: string) => readonly Address[] | undefined;

const DNS_HEADER_LENGTH = 12;
const OPCODE_MASK = 0x7800;
const NXDOMAIN = 3;
const TTL_SECONDS = 60;
/** RFC 1035 4.2.1 */
const MAX_LENGTH = 512;

/** Answers a standard query for one name, with the A or AAAA records that fit. Nothing for anything else. */
export function answerDns(message: Buffer, resolve: Resolve): Buffer | undefined {
  const query = readQuery(message);
  const question = query?.questions?.[0];
  if (!query || !question) return undefined;
  const { name } = question;
  const addresses = resolve(name.toLowerCase());
  const answers = (addresses ?? [])
    .map((address) => ({ name, type: recordType(address), ttl: TTL_SECONDS, data: formatAddress(address) }))
    .filter(({ type }) => type === question.type);
  const recursion = (query.flags ?? 0) & dns.RECURSION_DESIRED;
  const flags = dns.AUTHORITATIVE_ANSWER | dns.RECURSION_AVAILABLE | recursion | (addresses ? 0 : NXDOMAIN);
  const response = { type: "response" as const, id: query.id, flags, questions: [question], answers };
  while (answers.length > 0 && dns.encodingLength(response) > MAX_LENGTH) answers.pop();
  return dns.encode(response);
}

function recordType(address: Address): "A" | "AAAA" {
  return familyOf(address) === 4 ? "A" : "AAAA";
}

function readQuery(message: Buffer): dns.Packet | undefined {
  if (message.length < DNS_HEADER_LENGTH || message.readUInt16BE(4) !== 1) return undefined;
  try {
    // With the other counts at zero, no record of a stranger's is parsed.
    const query = dns.decode(concat(message).fill(0, 6, DNS_HEADER_LENGTH));
    return query.type === "query" && ((query.flags ?? 0) & OPCODE_MASK) === 0 ? query : undefined;
  } catch {
    return undefined;
  }
}
