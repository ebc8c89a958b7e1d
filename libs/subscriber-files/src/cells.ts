/** How each field stands in a cell of a table, in both directions. */
import type { Subscriber } from "@wlancore/api";

/** What cannot be converted stays text, for the schema to refuse. */
export interface Kind {
  readonly read: (text: string) => unknown;
  /** What an empty cell means in our own export. */
  readonly blank?: null | readonly never[];
}

const FLAGS = new Map([
  ...["true", "yes", "y", "1", "wahr", "vrai"].map((word) => [word, true] as const),
  ...["false", "no", "n", "0", "falsch", "faux"].map((word) => [word, false] as const),
]);
const PLAIN_ITEM = /^[\w.*:-]+( [\w.*:-]+)*$/;
const NEEDS_MARK = /^[\s'"=+\-@＝＋－＠]|\s$/;

/** Also `1,000`, `1 000` and `7.0`. `1.000` could be either, and is not read. */
export function readCount(text: string): number | string {
  const grouped = /^\d{1,3}(?:([,'’\s])\d{3}(?:\1\d{3})*|(?:\.\d{3}){2,})$/.test(text);
  const digits = grouped ? text.replace(/\D/g, "") : text.replace(/[.,]0{1,2}$/, "");
  return /^\d+$/.test(digits) ? Number(digits) : text;
}

function listOf(separator: RegExp): Kind {
  const read = (text: string): unknown => {
    if (!text.startsWith("[")) return text.split(separator).filter(Boolean);
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  };
  return { read, blank: [] };
}

const given: Kind = { read: (text) => text };
const text: Kind = { ...given, blank: null };
const flag: Kind = { read: (word) => FLAGS.get(word.toLowerCase()) ?? word };
const count: Kind = { read: readCount, blank: null };
const time: Kind = {
  read: (value) => value.replace(/^([\d-]{10}) /, "$1T").replace(/([+-]\d\d)(\d\d)$/, "$1:$2"),
  blank: null,
};
const words = listOf(/[\s,;|]+/);

/** The columns of our own export, in its order. */
export const COLUMNS = {
  imsi: given,
  name: text,
  msisdn: text,
  algorithm: given,
  k: given,
  opc: given,
  sqn: given,
  apns: words,
  sim: flag,
  barred: flag,
  wlanAccessBarred: flag,
  ipAccessBarred: flag,
  roamingBarred: flag,
  visitedNetworks: words,
  ssids: listOf(/\s?\|\s?/),
  sessionTimeoutSeconds: count,
  validUntil: time,
  accessHours: words,
  maxWlanSessions: count,
  maxActiveApns: count,
  maxChildSas: count,
  chargingCharacteristics: text,
  filterId: text,
  vlan: count,
  resBits: { read: readCount },
  keccakIterations: { read: readCount },
} satisfies Record<
  Exclude<keyof Subscriber, "hss" | "registration" | "lastFailure" | "tuak"> | "resBits" | "keccakIterations",
  Kind
>;

/** Other files have these too. */
const OTHER_FIELDS = ["op", "opOrOpc", "opType", "amf"] as const;
export type Field = keyof typeof COLUMNS | (typeof OTHER_FIELDS)[number];
export const KINDS: Partial<Record<Field, Kind>> = COLUMNS;

const ALIASES: Partial<Record<Field, string[]>> = {
  k: ["ki", "key", "kki", "kikey", "authkey", "subscriberkey", "secretkey"],
  opc: ["topc", "opckey"],
  op: ["top", "opkey"],
  opOrOpc: ["opopc"],
  algorithm: ["auth", "algo"],
  apns: ["apn"],
  msisdn: ["phone", "phonenumber"],
  sqn: ["sequencenumber"],
};
const FIELDS = new Map(
  ([...Object.keys(COLUMNS), ...OTHER_FIELDS] as Field[]).flatMap((field) =>
    [field.toLowerCase(), ...(ALIASES[field] ?? [])].map((name) => [name, field] as const),
  ),
);
const NEVER_STORED =
  /^(|iccid|acc|(pin|puk|adm|kic|kid|kik)\d*|pinadm|smsp|mcc|mnc|qci|hss|registration|lastfailure|warnings)$/;

const simplified = (name: string): string => name.toLowerCase().replace(/\([^()]*\)|[^a-z\d]|hex$/g, "");

export const fieldNamed = (name: string): Field | undefined => FIELDS.get(simplified(name));

/** A name that nobody expects to be imported, such as a card's PIN. */
export const isNeverStored = (name: string): boolean => NEVER_STORED.test(simplified(name));

/** For a message: nothing long enough to be a key. */
export const quotedName = (name: string): string =>
  /^[\p{L}\p{N} _./()-]{1,24}$/u.test(name) ? `"${name}"` : "…";

export function writeList(items: readonly unknown[]): string {
  const plain = items.every((item) => typeof item === "string" && PLAIN_ITEM.test(item));
  return plain ? items.join("|") : JSON.stringify(items);
}

/**
 * An apostrophe keeps a spreadsheet from running text as a formula, and us from trimming it. One follows a
 * semicolon too, where the spreadsheets of many countries would split the line.
 */
export function markText(value: string): string {
  return (NEEDS_MARK.test(value) ? "'" : "") + value.replace(/;(?=[\s"]*['=+\-@])/g, ";'");
}

export function unmarkText(cell: string): string {
  if (!/['"]/.test(cell)) return cell.trim();
  const marked = cell.startsWith("'") && NEEDS_MARK.test(cell.slice(1));
  const value = marked ? cell.slice(1) : cell.trim().replace(/^=?"(.*)"$/, "$1");
  return value.replace(/;'(?=[\s"]*['=+\-@])/g, ";");
}
