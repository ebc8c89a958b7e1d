// Covers: subscriber-files
import { concat } from "@wlancore/bytes";
import { strToU8, unzipSync, zipSync } from "fflate";
import {
  MAX_FILE_SIZE,
  readSubscribers,
  writeSubscribers,
} from "../../../libs/subscriber-files/src/index.ts";
import { A, APN, B, OP, PLAIN, workbook } from "../../../libs/subscriber-files/src/testing/files.ts";
import { check, repeated, texts, times, type Dimension, type Family, type Target } from "../target.ts";

const HEADER = "imsi,k,opc\n";
const SHEET = "xl/worksheets/sheet1.xml";
const FULL = {
  ...A,
  name: 'Zoë "Z"',
  msisdn: "15550100",
  amf: "8000",
  sqn: 32,
  hss: "default",
  barred: false,
  ssids: ["one", "two"],
  apns: [{ name: "ims", maxIkeSas: 2, ipv4: "10.0.0.1", visitedGatewayAllowed: true }],
};
const SCHEMA = `CREATE TABLE subscriber (id INTEGER PRIMARY KEY, imsi VARCHAR(15), msisdn TEXT, nam_ps BOOLEAN); -- note
CREATE TABLE auc_3g (subscriber_id INTEGER, algo_id_3g INTEGER, k TEXT, op TEXT, opc TEXT, sqn INTEGER);\n`;

const cards = (count: number) => times(count, (i) => ({ ...A, imsi: `00101${String(i).padStart(10, "0")}` }));
const csvOf = (count: number) =>
  HEADER +
  cards(count)
    .map((card) => `${Object.values(card)}\n`)
    .join("");
const tableOf = (count: number) => [Object.keys(A), ...cards(count).map((card) => Object.values(card))];
const open5gs = ({ imsi, k, opc } = A) =>
  JSON.stringify({
    imsi,
    msisdn: ["15550100"],
    subscriber_status: 1,
    security: { k, opc, op: null, amf: "8000", sqn: { $numberLong: "97" } },
    slice: [{ default_indicator: true, session: [{ name: "internet", ue: { ipv4: "10.45.0.9" } }] }],
  });
const sqlOf = (count: number) =>
  SCHEMA +
  cards(count)
    .map(
      ({ imsi, k, opc }, id) =>
        `INSERT INTO subscriber VALUES(${id},'${imsi}',NULL,1);\nINSERT INTO "auc_3g" (subscriber_id, algo_id_3g, k, opc) VALUES (${id}, 5, '${k}', '${opc}');\n`,
    )
    .join("");

async function read(input: Buffer): Promise<void> {
  const result = await readSubscribers(input);
  const said = result.ok ? result.value.warnings.join() : result.detail;
  check(![A.k, A.opc, B.k, B.opc].some((key) => said.includes(key.slice(4, 28))), "no message holds a key");
}

const ofTexts = (seeds: () => Buffer[]): Target => ({
  seeds,
  run: read,
  maxLength: 32_768,
  largest: 200_000,
});

export const targets: Family["targets"] = {
  table: ofTexts(() => [
    ...texts(
      csvOf(2),
      writeSubscribers(
        [PLAIN, { ...PLAIN, ...FULL, ...B, apns: FULL.apns.map((apn) => ({ ...APN, ...apn })) }],
        "csv",
      ),
      `sep=;\r\nName;IMSI;Ki;OP;Barred\r\n"a;b";="${A.imsi}";0x${A.k};${OP.a};yes\r\n`,
      `# ue\nue1,mil,${A.imsi},${A.k},opc,${A.opc},8000,000000001234,7,dynamic\n`,
      `${A.imsi} ${A.k} ${A.opc} 8000 000000000020\n`,
    ),
    Buffer.from(`\ufeff${csvOf(1).replaceAll(",", "\t")}`, "utf16le"),
    Buffer.from(`name,${HEADER}Zoë,${Object.values(A)}\n`, "latin1"),
  ]),
  json: ofTexts(() =>
    texts(
      JSON.stringify([FULL, { ...B, algorithm: "tuak", opc: B.opc + B.k, tuak: { resBits: 64 } }]),
      JSON.stringify({ subscribers: [{ imsi: A.imsi, ki: A.k, op: OP.a, apns: "ims:2" }] }),
      `${open5gs(A)}\n${open5gs(B)}\n`,
    ),
  ),
  sql: ofTexts(() =>
    texts(sqlOf(2), `${sqlOf(1)}/* */ INSERT INTO subscriber_apn (subscriber_id, apn) VALUES (0, 'ims');`),
  ),
  archive: { seeds: () => [workbook(tableOf(2), [["note"]])], run: read },
  // Behind the compression.
  sheet: {
    largest: 200_000,
    seeds: () => [Buffer.from(unzipSync(workbook([...tableOf(1), [1010000000002, B.k, B.opc]]))[SHEET])],
    run: (input) => read(Buffer.from(zipSync({ ...EMPTY_WORKBOOK, [SHEET]: input }, { level: 0 }))),
  },
};

const EMPTY_WORKBOOK = unzipSync(workbook([]));

const accepts = async (input: Buffer) => (await readSubscribers(input)).ok;
const sized = (usual: number, make: (count: number) => string | Buffer): Dimension => ({
  usual,
  accepts,
  make: (count) => Buffer.from(make(count)),
});
/** A valid file, and then `count` marks. */
const marked = (most: number, start: string, mark: string, end = ""): Dimension => ({
  most,
  far: 2 * most,
  large: true,
  accepts,
  make: (count) => concat(Buffer.from(start), repeated(Buffer.from(mark), count), Buffer.from(end)),
});

export const dimensions: Family["dimensions"] = {
  "subscribers in a CSV file": sized(1000, csvOf),
  "subscribers in a JSON file": sized(1000, (count) => JSON.stringify(cards(count))),
  // From here on both sizes outlive the collector's young generation, and pay for being copied out of it.
  "subscribers in a large JSON file": sized(10_000, (count) => JSON.stringify(cards(count))),
  "subscribers in an SQL dump": sized(1000, sqlOf),
  "subscribers in a workbook": sized(300, (count) => workbook(tableOf(count))),
  "octets in a subscriber file": {
    most: MAX_FILE_SIZE,
    far: 2 * MAX_FILE_SIZE,
    large: true,
    accepts,
    make: (size) => (size > 1 ? Buffer.alloc(size) : Buffer.from(csvOf(1))),
  },
  "lines in a CSV file": marked(2_000_000, csvOf(1), "\n"),
  "values in a JSON file": marked(
    20_000_000,
    `[${JSON.stringify({ ...A, more: "" }).slice(0, -2)}`,
    ",",
    '"}]',
  ),
  "sheets in a workbook": { most: 16, accepts, make: (count) => workbook(...times(count, () => tableOf(1))) },
  "parts in a workbook": {
    most: 1000,
    far: 3000,
    accepts,
    make(count) {
      const more = times(count - 3, (i) => [`part${i}`, strToU8("")]);
      return Buffer.from(
        zipSync({ ...unzipSync(workbook(tableOf(1))), ...Object.fromEntries(more) }, { level: 0 }),
      );
    },
  },
};
