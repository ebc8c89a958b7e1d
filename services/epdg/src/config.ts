import {
  address,
  checkedBy,
  diameterNodeKeys,
  domainName,
  mapping,
  matching,
  oneOrMore,
  plmnDigits,
  port,
  replicas,
  seconds,
  section,
  text,
  whole,
  type CoreConfig,
} from "@wlancore/platform/config";
import { parseEndpoint } from "@wlancore/ip";
import { parseEspProposals, parseIkeProposals, PROFILE_NAMES } from "@wlancore/transforms";
import { z } from "zod";

export const IKE_PORTS = { ikePort: 500, nattPort: 4500 };

/** One string as in strongSwan, or a list of them. */
function suites(parse: Parameters<typeof checkedBy>[0]): z.ZodOptional<z.ZodType<string[]>> {
  return oneOrMore(checkedBy(parse)).optional();
}

const attributeNumbers = z.array(whole(1, 32_767)).max(16);

export const epdgSection = section({
  listen: oneOrMore(address).default(["127.0.0.1"]),
  /** Where devices reach the gateway, for DNS and the lab's certificate. By default, where it listens. */
  addresses: oneOrMore(address).optional(),
  ikePort: port.optional(),
  nattPort: port.optional(),
  replicas,
  /** The visited network that this gateway stands in. By default it is at home. */
  network: plmnDigits.optional(),
  fqdn: matching(/^[a-z\d]([a-z\d.-]{0,251}[a-z\d])?$/i, "a domain name").optional(),
  /** Paths of PEM files, but for the OCSP response, which is DER. */
  certificate: mapping({
    chain: text,
    key: text,
    ca: text.optional(),
    ocspResponse: text.optional(),
  }).optional(),

  /** An outside AAA server, in place of our aaa. */
  swm: mapping({
    diameter: mapping(diameterNodeKeys).refine(({ peers }) => peers.length > 0, "name a peer"),
    /** Destination-Realm and Destination-Host. */
    realm: domainName.optional(),
    host: domainName.optional(),
  }).optional(),
  s2b: section({
    listen: address.default("127.0.0.1"),
    /** Where PGWs reach the gateway. By default, where it listens. */
    address: address.optional(),
    controlPort: port.optional(),
    userPort: port.optional(),
    pmipPort: port.optional(),
    /** The operator's DNS servers, which know its PGWs. */
    dns: oneOrMore(checkedBy((value) => parseEndpoint(value, 53))).optional(),
    /** Well inside the 15.5 s for which a phone retransmits. */
    timeoutSeconds: whole(1, 12).default(6),
    echoSeconds: whole(1, 3600).default(60),
  }),
  /** For packets. With 0 they share the thread of IKE. The default goes by the number of cores. */
  packetThreads: whole(0, 16).optional(),

  maxChildSasPerIkeSa: whole(1, 1024).default(4),
  maxTunnels: whole(1, 10_000_000).default(200_000),
  maxHalfOpen: whole(1, 1_000_000).default(10_000),
  /** Those that have sent no IKE_AUTH yet, from one IPv4 address or IPv6 /64. */
  maxHalfOpenPerAddress: whole(1, 1_000_000).default(100),
  /** With this many half-open SAs, IKE_SA_INIT needs a cookie. */
  cookieThreshold: whole(0, 1_000_000).default(500),

  ikeProfile: z.enum(PROFILE_NAMES, "expected compatible or modern").default("compatible"),
  ike: suites(parseIkeProposals),
  esp: suites(parseEspProposals),
  eapOnly: z.enum(["never", "when-offered", "unless-certreq"]).default("when-offered"),
  initialContact: z.enum(["honour", "ignore"]).default("honour"),
  requestDeviceIdentity: z.boolean().default(false),
  mobike: z.boolean().default(true),
  returnRoutability: z.boolean().default(true),
  /** ESP as IP protocol 50 where there is no NAT. */
  plainEsp: z.boolean().default(false),
  fragmentSize: whole(576, 9000).default(1280),
  pcscfAttributes: mapping({ ipv4: attributeNumbers, ipv6: attributeNumbers }).optional(),
  /** Sent with a refusal that trying again soon won't mend. */
  backoffSeconds: seconds.optional(),

  handshakeSeconds: whole(1, 60).default(30),
  livenessSeconds: seconds.default(300),
  retransmitSeconds: z.array(z.number().min(0.05).max(60)).min(1).max(32).optional(),
  rekey: section({
    ikeSeconds: seconds.default(3 * 3600),
    childSeconds: seconds.default(3 * 3600),
    childBytes: whole(10_000, 1e15).optional(),
  }),
});

export type EpdgConfig = z.output<typeof epdgSection>;
export type Config = CoreConfig & { epdg: EpdgConfig };

export { gatewayFqdn, isWildcard, publicAddresses } from "./names.ts";
