import { decoding, Malformed, type Result } from "@wlancore/bytes";
import { ENCRYPTIONS, GROUPS, INTEGRITIES, isAead, namesOf, PRFS } from "./tables.ts";
import type { Encryption, Group, Integrity, Prf } from "./tables.ts";

/** Every list is in order of preference. The ciphers are all AEADs, with no `integrity`, or none is. */
interface Proposal {
  readonly encryption: readonly Encryption[];
  readonly integrity: readonly Integrity[];
}

export interface IkeProposal extends Proposal {
  readonly prf: readonly Prf[];
  readonly group: readonly Group[];
}

export interface EspProposal extends Proposal {
  /** For CREATE_CHILD_SA; never empty. With "none" (transform ID 0), forward secrecy is optional. */
  readonly group: readonly (Group | "none")[];
  /** Never empty. */
  readonly esn: readonly boolean[];
}

export type ProposalCause = "bad-proposal";

export const PROFILE_NAMES = ["compatible", "modern"] as const;
export type ProfileName = (typeof PROFILE_NAMES)[number];

const ALIASES = new Map([
  ["aes", "aes128"],
  ["sha", "sha1"],
  ["sha2_256", "sha256"],
  ["sha2_384", "sha384"],
  ["sha2_512", "sha512"],
  ["curve25519", "x25519"],
  ["modpnone", "none"],
  ...[128, 192, 256].flatMap((bits): [string, string][] => [
    [`aes${bits}gcm`, `aes${bits}gcm16`],
    [`aes${bits}gcm64`, `aes${bits}gcm8`],
    [`aes${bits}gcm96`, `aes${bits}gcm12`],
    [`aes${bits}gcm128`, `aes${bits}gcm16`],
  ]),
]);

const AEADS = "aes128gcm16-aes256gcm16-aes192gcm16-chacha20poly1305";
const SHORT_TAGS = "aes128gcm12-aes256gcm12-aes192gcm12-aes128gcm8-aes256gcm8-aes192gcm8";
const CBC = "aes128-aes256-aes192-sha256-sha384-sha512-aesxcbc";
const STRONG_PRFS = "prfsha256-prfsha384-prfsha512-prfaesxcbc";
const STRONG_GROUPS = "x25519-ecp256-ecp384-ecp521-modp2048-modp3072-modp4096";
const ALL_GROUPS = `${STRONG_GROUPS}-modp1536-modp1024`;

/** `compatible` ends in the weak transforms that TS 33.234 6.5 and 6.6 make mandatory, and phones need. */
const PROFILES: Record<ProfileName, { ike: string[]; esp: string[] }> = {
  compatible: {
    ike: [`${AEADS}-${SHORT_TAGS}-${STRONG_PRFS}-prfsha1-${ALL_GROUPS}`, `${CBC}-3des-sha1-${ALL_GROUPS}`],
    esp: [`${AEADS}-${SHORT_TAGS}`, `${CBC}-3des-sha1`].map((it) => `${it}-none-${ALL_GROUPS}-noesn-esn`),
  },
  modern: {
    ike: [`${AEADS}-${STRONG_PRFS}-${STRONG_GROUPS}`, `${CBC}-${STRONG_GROUPS}`],
    esp: [AEADS, CBC].map((it) => `${it}-none-${STRONG_GROUPS}-noesn-esn`),
  },
};

export const IKE_PROFILES: Readonly<Record<ProfileName, readonly IkeProposal[]>> = {
  compatible: PROFILES.compatible.ike.map(parseIke),
  modern: PROFILES.modern.ike.map(parseIke),
};

export const ESP_PROFILES: Readonly<Record<ProfileName, readonly EspProposal[]>> = {
  compatible: PROFILES.compatible.esp.map(parseEsp),
  modern: PROFILES.modern.esp.map(parseEsp),
};

/** Reads a comma-separated list of profile names and proposals, such as `modern, aes128-sha1-modp768`. */
export function parseIkeProposals(text: string): Result<IkeProposal[], ProposalCause> {
  return parseList(text, IKE_PROFILES, parseIke);
}

/** Reads a comma-separated list of profile names and proposals, such as `aes128gcm16, aes128-sha256-esn`. */
export function parseEspProposals(text: string): Result<EspProposal[], ProposalCause> {
  return parseList(text, ESP_PROFILES, parseEsp);
}

export function formatProposals(proposals: readonly (IkeProposal | EspProposal)[]): string {
  return proposals.map((proposal) => wordsOf(proposal).join("-")).join(",");
}

/** Leaves out what parsing would fill in. */
function wordsOf(proposal: IkeProposal | EspProposal): string[] {
  const unless = (implied: readonly string[], words: readonly string[]): readonly string[] =>
    words.join() === implied.join() ? [] : words;
  const rest =
    "prf" in proposal
      ? [unless(impliedPrfs(proposal), proposal.prf), proposal.group]
      : [
          unless(["none"], proposal.group),
          unless(
            ["noesn"],
            proposal.esn.map((on) => (on ? "esn" : "noesn")),
          ),
        ];
  return [proposal.encryption, proposal.integrity, ...rest].flat();
}

function parseList<P>(
  text: string,
  profiles: Readonly<Record<ProfileName, readonly P[]>>,
  parse: (text: string) => P,
): Result<P[], ProposalCause> {
  return decoding("bad-proposal", () =>
    text.split(",").flatMap((part) => {
      const item = part.trim().toLowerCase();
      const profile = PROFILE_NAMES.find((name) => name === item);
      return profile ? profiles[profile] : [parse(item)];
    }),
  );
}

function parseIke(text: string): IkeProposal {
  const words = splitWords(text, "IKE", [...namesOf(PRFS), ...namesOf(GROUPS)]);
  const ciphers = parseCiphers(text, words);
  const named = pick(words, namesOf(PRFS));
  const prf = named.length > 0 ? named : impliedPrfs(ciphers);
  const group = pick(words, namesOf(GROUPS));
  if (ciphers.encryption.includes("null")) throw new Malformed(`"${text}": IKE must be encrypted`);
  if (prf.length === 0) throw new Malformed(`"${text}" needs a PRF, such as prfsha256`);
  if (group.length === 0) throw new Malformed(`"${text}" needs a group, such as x25519 or modp2048`);
  return { ...ciphers, prf, group };
}

function parseEsp(text: string): EspProposal {
  const groups = [...namesOf(GROUPS), "none" as const];
  const words = splitWords(text, "ESP", [...groups, "esn", "noesn"]);
  const group = pick(words, groups);
  const esn = pick(words, ["esn", "noesn"]).map((word) => word === "esn");
  return {
    ...parseCiphers(text, words),
    group: group.length > 0 ? group : ["none"],
    esn: esn.length > 0 ? esn : [false],
  };
}

function splitWords(text: string, protocol: string, further: readonly string[]): string[] {
  if (text === "") throw new Malformed(`an ${protocol} proposal is empty`);
  const known = [...namesOf(ENCRYPTIONS), ...namesOf(INTEGRITIES), ...further];
  const words = text.split("-").map((word) => ALIASES.get(word) ?? word);
  const unknown = words.find((word) => !known.includes(word));
  if (unknown === undefined) return [...new Set(words)];
  throw new Malformed(
    `"${unknown}" is no ${protocol} transform: name a profile (${PROFILE_NAMES.join(", ")}), ` +
      `or join some of these with "-": ${known.join(", ")}`,
  );
}

function parseCiphers(text: string, words: readonly string[]): Proposal {
  const encryption = pick(words, namesOf(ENCRYPTIONS));
  const integrity = pick(words, namesOf(INTEGRITIES));
  const aead = encryption.some(isAead);
  if (encryption.length === 0) throw new Malformed(`"${text}" needs a cipher, such as aes128gcm16`);
  if (aead && !encryption.every(isAead)) {
    throw new Malformed(`"${text}" mixes AEAD and other ciphers: put a comma between two proposals`);
  }
  if (aead && integrity.length > 0) throw new Malformed(`"${text}": an AEAD takes no integrity algorithm`);
  if (!aead && integrity.length === 0) {
    throw new Malformed(`"${text}" needs an integrity algorithm, such as sha256`);
  }
  return { encryption, integrity };
}

function impliedPrfs({ integrity }: Proposal): Prf[] {
  return integrity.map((name) => INTEGRITIES[name].prf);
}

function pick<Name extends string>(words: readonly string[], names: readonly Name[]): Name[] {
  return words.flatMap((word) => names.filter((name) => name === word));
}
