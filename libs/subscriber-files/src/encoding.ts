import iconv from "iconv-lite";
import { Fault } from "./report.ts";

const BYTE_ORDER_MARKS = {
  fffe0000: "utf-32le",
  "0000feff": "utf-32be",
  fffe: "utf-16le",
  feff: "utf-16be",
} as const;
const NOT_TEXT = {
  d0cf11e0: "is an .xls workbook, or one with a password; save it as .xlsx without one, or as CSV",
  "1f8b": "is compressed; unpack it",
  "53514c69746520666f726d6174": "is an SQLite database; import the output of `sqlite3 FILE .dump`",
};
const SNIFFED = 512;
/** Octets beyond ASCII in a file that is no Unicode. */
const MAX_GUESSED = 2_000_000;

function byLeadingOctets<T>(octets: Buffer, table: Record<string, T>): T | undefined {
  const start = octets.toString("hex", 0, 16);
  return Object.entries(table).find(([mark]) => start.startsWith(mark))?.[1];
}

/** These files are mostly ASCII, so every other octet of UTF-16 is zero. */
function unmarkedUtf16(octets: Buffer): "utf-16le" | "utf-16be" | undefined {
  const start = octets.subarray(0, SNIFFED);
  const zeroAt = (parity: number): boolean =>
    start.filter((octet, index) => octet === 0 && index % 2 === parity).length > start.length / 4;
  return zeroAt(1) ? "utf-16le" : zeroAt(0) ? "utf-16be" : undefined;
}

function utf8(octets: Buffer): string | undefined {
  const text = octets.toString();
  return text.includes("\uFFFD") && !Buffer.from(text).equals(octets) ? undefined : text;
}

function decode(octets: Buffer): { text: string; guessed: boolean } {
  const marked = byLeadingOctets(octets, BYTE_ORDER_MARKS) ?? unmarkedUtf16(octets);
  const whole = marked ? iconv.decode(octets, marked) : utf8(octets);
  if (whole !== undefined) return { text: whole, guessed: false };
  // Word by word, since a file that two programs have edited has both encodings.
  let high = 0;
  for (let at = 0; at < octets.length; at++) high += (octets[at] ?? 0) >> 7;
  if (high > MAX_GUESSED) throw new Fault("the file is not text in UTF-8 or UTF-16");
  const text = octets.toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
    const part = Buffer.from(run, "latin1");
    return utf8(part) ?? iconv.decode(part, "windows-1252");
  });
  return { text, guessed: true };
}

/** With `\n` for every line end. `guessed` is set when it is no Unicode, and taken for Windows-1252. */
export function textOf(octets: Buffer): { text: string; guessed: boolean } {
  const kind = byLeadingOctets(octets, NOT_TEXT);
  if (kind) throw new Fault(`the file ${kind}`);
  const { text, guessed } = decode(octets);
  // Files that were joined have byte-order marks inside, and DOS ends one with a control character.
  const lines = text.replace(/\r\n?/g, "\n").replace(/^\uFEFF+/gm, "");
  return { text: lines.endsWith("\x1a") ? lines.slice(0, -1) : lines, guessed };
}
