import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readSubscribers } from "./index.ts";
import { A, B, OP, read, refusal, workbook } from "./testing/files.ts";

const [a, b] = [A, B].map((keys) => ({ ...keys, algorithm: "milenage" }));
const apn = (name: string, terms = {}) => ({ name, maxIkeSas: 1, visitedGatewayAllowed: false, ...terms });

const SRSRAN = `# Format: "Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc"
one,mil,${A.imsi},${A.k},op,${OP.a},8000,000000000100,7,dynamic
old,xor,001010000000009,${A.k},opc,${A.opc},9001,000000001234,7,dynamic
two,mil,${B.imsi},${B.k},opc,${B.opc},9001,ff0000000000,9,10.0.0.2
`;
const HOSTAPD = `# IMSI Ki OPc AMF SQN\n${A.imsi} ${A.k} ${A.opc} 8000 000000000100\n\n${B.imsi}  ${B.k} ${B.opc} 8000 000000000020 4\n`;
const OPEN5GS = [
  {
    imsi: A.imsi,
    msisdn: ["15555550100"],
    security: { k: A.k, op: OP.a, opc: null, sqn: { $numberLong: "8589934592" } },
    slice: [
      { session: [{ name: "ims" }, { name: "Internet" }] },
      { default_indicator: true, session: [{ name: "internet", ue: { ipv4: "10.45.0.9" } }] },
    ],
  },
  { imsi: B.imsi, security: { k: B.k, opc: B.opc }, pdn: [{ apn: "corp" }], subscriber_status: 1 },
];
const OSMO = `CREATE TABLE subscriber (
  id INTEGER PRIMARY KEY, -- it's (a comment); really
  imsi VARCHAR(15) NOT NULL, vlr_number VARCHAR(15), msisdn VARCHAR(15), nam_ps BOOLEAN DEFAULT 1);
INSERT INTO "subscriber" VALUES(3,'${A.imsi}','a,b','15555550100',1);
INSERT INTO subscriber VALUES(5,'${B.imsi}',replace('x'');\\n','\\n',char(10)),NULL,0),(6,'001010000000009',NULL,NULL,1);
CREATE TABLE IF NOT EXISTS auc_3g (subscriber_id INTEGER, algo_id_3g INTEGER, k TEXT, op TEXT, opc TEXT, sqn INTEGER);
INSERT INTO auc_3g (opc, k, algo_id_3g, subscriber_id) VALUES ('${B.opc}', '${B.k}', 5, 5);
INSERT INTO auc_3g VALUES(3,5,'${A.k}','${OP.a}',NULL,100);
CREATE TABLE subscriber_apn (subscriber_id INTEGER, apn VARCHAR(256));
INSERT INTO subscriber_apn VALUES(3,'ims');
`;

test("srsRAN: a hex SQN, OP or OPc, and a warning for what is not stored", async () => {
  expect(await read(SRSRAN)).toEqual({
    format: "srsran",
    subscribers: [
      { ...a, name: "one", sqn: 0x100 },
      { ...b, name: "two", sqn: 0xff0000000000 },
    ],
    warnings: [/^row 3: left out/, /^row 4: the static address/, /^row 4: the AMF/].map((it) =>
      expect.stringMatching(it),
    ),
  });
  expect(await refusal(SRSRAN.replace(",opc," + B.opc, ",top," + B.opc))).toMatch(/^row 4: the OP type/);
});

test("hostapd, whose first row is checked like any other", async () => {
  expect(await read(HOSTAPD)).toEqual({
    format: "hostapd",
    subscribers: [
      { ...a, sqn: 0x100 },
      { ...b, sqn: 0x20 },
    ],
    warnings: [expect.stringMatching(/^row 4: the RES length/)],
  });
  expect(await refusal(HOSTAPD.replace(`${A.k} ${A.opc}`, "abc"))).toMatch(/^row 2: K is too short/);
});

test("pySim without a header", async () => {
  expect(await read(`card,8988001010000000011,001,01,${A.imsi},e1ff,${A.k},${A.opc}\r\n`)).toEqual({
    format: "pysim",
    subscribers: [{ ...a, name: "card" }],
    warnings: [],
  });
});

test.each([
  ["an array", JSON.stringify(OPEN5GS)],
  ["lines", OPEN5GS.map((it) => JSON.stringify(it)).join("\r\n")],
  ["indented documents", OPEN5GS.map((it) => JSON.stringify(it, null, 2)).join("\n")],
])("Open5GS as %s", async (_, file) => {
  expect((await read(file)).subscribers).toEqual([
    { ...a, msisdn: "15555550100", sqn: 2 ** 33, apns: [apn("internet", { ipv4: "10.45.0.9" }), apn("ims")] },
    { ...b, sqn: 0, apns: [apn("corp")], barred: true },
  ]);
  expect(await refusal(file.replace(`"${B.k}"`, B.k))).toMatch(/^line \d+.*: the JSON is broken/);
});

test("OsmoHLR", async () => {
  expect(await read(OSMO)).toEqual({
    format: "osmo-hlr",
    subscribers: [
      { ...a, msisdn: "15555550100", sqn: 100, apns: [apn("ims")] },
      { ...b, barred: true },
    ],
    warnings: [expect.stringMatching(/^subscriber row 3: left out/)],
  });
  expect(await refusal(OSMO.slice(0, -8))).toMatch(/cut short/);
});

test("no damage to a file makes the reader throw", async () => {
  const sheet = workbook([["imsi", "k", "opc"], Object.values(A)]);
  const files = [SRSRAN, HOSTAPD, JSON.stringify(OPEN5GS), OSMO, sheet].map((file) => Buffer.from(file));
  const edits = fc.array(
    fc.tuple(fc.nat(), fc.constantFrom(...Buffer.from("\0\n \"'(),0;[]e{}\xff", "latin1"))),
  );
  const property = fc.asyncProperty(fc.constantFrom(...files), edits, async (file, changes) => {
    const damaged = Buffer.from(file);
    for (const [at, octet] of changes) damaged[at % damaged.length] = octet;
    const result = await readSubscribers(damaged);
    expect(JSON.stringify(result.ok ? result.value.warnings : result.detail)).not.toMatch(/[0-9a-f]{16}/);
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});

const samples = process.env.WLANCORE_SAMPLES;
if (samples) {
  const { subscribers, fieldsByFile } = JSON.parse(readFileSync(join(samples, "expected.json"), "utf8"));
  test.each(Object.entries<string[]>(fieldsByFile))("the sample %s", async (name, fields) => {
    const file = await read(readFileSync(join(samples, name)));
    const stored = ["imsi", "k", "opc", "sqn", "msisdn", "apns"];
    const pick = (subscriber: any, names: string[]) =>
      Object.fromEntries(names.map((it) => [it, subscriber[it]]));
    const found = file.subscribers.map((it) => ({
      ...it,
      sqn: it.sqn?.toString(16).padStart(12, "0"),
      apns: it.apns?.map((each) => each.name),
    }));
    const given = stored.filter((field) => fields.includes(field));
    expect(found.map((it) => pick(it, stored))).toEqual(subscribers.map((it: any) => pick(it, given)));
  });
} else {
  test.skip("the samples: WLANCORE_SAMPLES is unset", () => {});
}
