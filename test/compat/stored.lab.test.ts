// What users stored with each format opens, whole.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { Lab } from "#test/lab.ts";
import { FORMAT } from "../../cli/src/lab/format.ts";
import { installedPostgres } from "../../cli/src/lab/postgres-binary.ts";
import { PASSPHRASE, READINGS, SIM, store, unpack, USIM } from "./stored.ts";

beforeAll(async () => void (process.env.WLANCORE_STORE_FORMAT && (await store(FORMAT))), 600_000);

/** The version of Postgres that made each format's folder, which is the one to open it. */
const POSTGRES = [15];
const formats = Array.from({ length: FORMAT }, (_, index) => index + 1);
const openable = formats.filter((format) => process.env.CI ?? installedPostgres(POSTGRES[format - 1]));

for (const format of formats.filter((each) => !openable.includes(each)))
  test.skip(`format ${format} needs Postgres ${POSTGRES[format - 1]}`);

describe.each(openable)("format %d", (format) => {
  const lab = new Lab();
  const read = (name: string) => readFileSync(join(lab.folder, name), "utf8");
  const said = (command: string) => JSON.parse(read("readings.json"))[command];
  let ca: string;

  beforeAll(async () => {
    unpack(format, lab.folder);
    ca = read("state/ca.pem");
    await lab.start({ config: parse(read("lab.yaml")) });
  });
  afterAll(() => lab.close());

  test.each(READINGS)("%s says what it said then", async (command) => {
    const now = await lab.json(...command.split(" "));
    // Reading the keys is itself an entry, and the newest stand first.
    expect(command.startsWith("audit-log") ? now.slice(-said(command).length) : now).toMatchObject(
      said(command),
    );
  });

  test("its cards attach under the same CA, by the stored pseudonym, and with no SQN used again", async () => {
    const stored = JSON.parse(read("identities.json"));
    lab.write("identities.json", JSON.stringify({ ...stored, fast: undefined }));
    expect(read("state/ca.pem")).toBe(ca);
    const { sqn } = said(READINGS[0]).find(({ imsi }: { imsi: string }) => imsi === USIM);
    const flags = ["--ping", "--sqn", String(sqn), "--identities", "identities.json", "--withhold-imsi"];
    const attached = await lab.json("attach", USIM, ...flags);
    expect(attached).toMatchObject({ ok: true, apn: "ims", resynchronized: false });
    expect(attached.identity).toContain(stored.pseudonym.username);
    expect(await lab.json("attach", SIM, "--ping")).toMatchObject({ ok: true, method: "sim" });
  });

  test.each(["plain.backup", "sealed.backup"])("%s brings a subscriber back", async (file) => {
    const { k, opc, apns } = await lab.json("subscribers", "show", USIM, "--secrets");
    await lab.json("subscribers", "delete", USIM);
    lab.env.WLANCORE_BACKUP_PASSPHRASE = PASSPHRASE;
    expect(await lab.json("restore", file)).toMatchObject({
      added: 1,
      updated: said(READINGS[0]).length - 1,
    });
    expect(await lab.json("subscribers", "show", USIM, "--secrets")).toMatchObject({ k, opc, apns });
  });
});

test("a folder of a later format is refused, and left as it is", async () => {
  const lab = new Lab();
  onTestFinished(() => lab.close());
  const file = lab.write("format", String(FORMAT + 1));
  const { code, stderr } = await lab.cli("up", "--state", lab.folder);
  expect([code, readFileSync(file, "utf8")]).toEqual([1, String(FORMAT + 1)]);
  expect(stderr).toContain(`this release opens up to ${FORMAT}`);
  expect(readdirSync(lab.folder)).toEqual(["format"]);
});
