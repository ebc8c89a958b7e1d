// Input that once made a parser throw, hang, run away with memory or break a promise, by family.
import { A } from "../../libs/subscriber-files/src/testing/files.ts";
import { times } from "./target.ts";

type Finding = [target: string, what: string, input: Buffer];

const inText = (findings: [target: string, what: string, text: string][]): Finding[] =>
  findings.map(([target, what, text]) => [target, what, Buffer.from(text)]);
const nested = (depth: number) => "[".repeat(depth) + "]".repeat(depth);
const sheet = (cell: string) =>
  `<worksheet><sheetData><row r="1">${cell}<v>1</v></c></row></sheetData></worksheet>`;
const open5gs = (imsi: string) => `{"security":{},"imsi":{"$numberLong":${imsi}}}`;

const DEEP_YAML: Parameters<typeof inText>[0] = [
  ["file", "thousands of nested sequences", `a:\n${"- ".repeat(8000)}x\nb: 1\n`],
  ["file", "a million open brackets", `a: ${"[".repeat(1e6)}`],
  ["file", "half a million values", `a: [${"a,".repeat(5e5)}]`],
];

export const FINDINGS: Partial<Record<string, () => Finding[]>> = {
  policies: () => inText(DEEP_YAML),
  relay: () =>
    inText([
      ["frame", "no address", "\x03\x02\x01\x11\x04\x01x"],
      ["frame", "an address that runs past the end", "\x03\x02\x01\x11\x04\x0b192.0.2.1"],
    ]),
  world: () => inText(DEEP_YAML),
  "subscriber-files": () =>
    inText([
      ["sheet", "an address with a tag in it", sheet('<c r="B><t>k</t>1">')],
      ["sheet", "an address behind another quotation mark", sheet(`<c r="'ZZZZZ1">`)],
      ["sheet", "a cell that only looks empty", sheet('<c r="ZZZ9999999" a="/>">')],
      ["sheet", "one cell far away", sheet('<c r="P1000000">').replace('"1"', '"1000000"')],
      ["json", "a wrapped number that is an object", open5gs('{"toString":1,"valueOf":1}')],
      ["json", "a wrapped number that is a deep array", open5gs(nested(50_000))],
      ["sql", "a text of millions of quotation marks", `INSERT INTO other VALUES ('${"''".repeat(8e6)}');`],
      [
        "sql",
        "many columns and many rows",
        `CREATE TABLE subscriber (${times(60_000, (i) => `c${i}`)}); INSERT INTO subscriber VALUES ${"(1),".repeat(60_000)}(1);`,
      ],
      [
        "table",
        "a long header and many rows",
        `imsi,k,opc${",".repeat(400_000)}\n${`${Object.values(A)}\n`.repeat(3000)}`,
      ],
    ]),
};
