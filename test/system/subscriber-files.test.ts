import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newCard, WLANCORE, type Card } from "#test/lab.ts";
import { useLab } from "#test/local-lab.ts";
import { run } from "#test/process.ts";

const lab = useLab({ config: { hssAdapter: { instances: ["main", "east"] } } });
const csv = (rows: (Card & { sqn?: number })[]) =>
  lab.write(
    "cards.csv",
    ["IMSI;Ki;OPc;SQN", ...rows.map(({ imsi, k, opc, sqn = 0 }) => [imsi, k, opc, sqn].join(";"))].join(
      "\r\n",
    ),
  );
const importing = (file: string, ...flags: string[]) => lab.json("subscribers", "import", file, ...flags);

async function clear(): Promise<void> {
  for (const { imsi } of await lab.json("subscribers", "list"))
    await lab.api("DELETE", `/subscribers/${imsi}`);
}

test("an import counts what it adds, updates and leaves, keeps what the file lacks, and never lowers an SQN", async () => {
  const [same, rekeyed, fresh] = [
    await lab.subscriber({ sqn: 640 }),
    await lab.subscriber({ sqn: 640, name: "kept", vlan: 9 }),
    newCard(),
  ];
  await lab.json("slf", "set", fresh.imsi, "east");
  const changed = { ...rekeyed, k: newCard().k };
  const file = csv([same, changed, { ...fresh, sqn: 96 }]);
  expect(await importing(file, "--dry-run")).toMatchObject({
    added: 1,
    updated: 1,
    unchanged: 1,
    dryRun: true,
  });
  expect((await lab.counts()).subscribers).toBe(2);
  expect(await importing(file)).toMatchObject({ added: 1, updated: 1, unchanged: 1 });
  expect(await importing(file)).toMatchObject({ added: 0, updated: 0, unchanged: 3 });
  expect(await lab.json("subscribers", "list", "--secrets")).toMatchObject([
    { sqn: 640 },
    { ...changed, sqn: 640, name: "kept", vlan: 9 },
    { ...fresh, sqn: 96, hss: "east" },
  ]);
  for (const card of [changed, fresh]) await lab.attach(card);
});

test("one bad row is named, and nothing is stored", async () => {
  const before = await lab.json("subscribers", "list");
  const { code, stderr } = await lab.cli(
    "subscribers",
    "import",
    csv([newCard(), { ...newCard(), imsi: "1.01E+12" }, { ...newCard(), k: "abcd" }]),
  );
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Nothing was stored[^]*3[^]*spreadsheet[^]*4/)]);
  expect((await lab.json("subscribers", "list")).length).toBe(before.length);
});

test("an import reaches live sessions, and reserves static addresses", async () => {
  const card = await lab.subscriber();
  const tunnel = await lab.attach(card);
  const apns = [{ name: "ims", ipv4: "198.19.3.3" }];
  await importing(lab.write("cards.json", JSON.stringify([{ ...card, apns }])));
  await tunnel.closed;
  expect((await lab.attach(card)).ipv4).toBe("198.19.3.3");
  expect((await lab.api("GET", "/events")).items).toContainEqual(
    expect.objectContaining({ event: expect.objectContaining({ addresses: ["198.19.3.3"] }) }),
  );
});

test.each(["csv", "json"])("an export as %s round-trips, and a name is no formula", async (format) => {
  await lab.empty();
  await lab.subscriber({
    name: "=1+1",
    sim: true,
    ssids: ["a,b"],
    apns: [{ name: "ims", maxIkeSas: 3, ipv6: "fd77:6c63:2:9::/64" }, { name: "*" }],
  });
  const before = await lab.json("subscribers", "export", "--secrets");
  const { stdout } = await lab.cli("subscribers", "export", "--secrets", "--format", format);
  if (format === "csv") expect(stdout).not.toMatch(/(^|,)"?=/m);
  await clear();
  expect(await importing(lab.write("export", stdout))).toMatchObject({ added: before.length });
  expect(await lab.json("subscribers", "export", "--secrets")).toEqual(before);
});

const samples = process.env.WLANCORE_SAMPLES;
test.skipIf(!samples)("each sample file imports to what expected.json says", async () => {
  const { subscribers, fieldsByFile } = JSON.parse(readFileSync(join(samples!, "expected.json"), "utf8"));
  expect(Object.keys(fieldsByFile)).toHaveLength(9);
  for (const [file, fields] of Object.entries<string[]>(fieldsByFile)) {
    await clear();
    expect(await importing(join(samples!, file)), file).toMatchObject({ added: subscribers.length });
    const expected = subscribers.map(({ imsi, k, opc, sqn, msisdn, apns }: any) => ({
      imsi,
      k,
      opc,
      sqn: fields.includes("sqn") ? parseInt(sqn, 16) : 0,
      msisdn: fields.includes("msisdn") ? msisdn : null,
      apns: (fields.includes("apns") ? apns : ["*"]).map((name: string) => ({ name })),
    }));
    expect((await lab.api("GET", "/subscribers?secrets=true")).items, file).toMatchObject(expected);
  }
});

test("generate goes on after its last IMSI, and takes none that exists", async () => {
  const { lastImsi } = await lab.json("subscribers", "generate", "12000");
  const { firstImsi } = await lab.json("subscribers", "generate", "2");
  expect(Number(firstImsi) - Number(lastImsi)).toBe(1);
  expect(await lab.json("attach", lastImsi)).toMatchObject({ ok: true });
  const { subscribers } = await lab.counts();
  expect((await lab.cli("subscribers", "generate", "9", "--first-imsi", firstImsi)).stderr).toContain(
    "subscriber-exists",
  );
  expect((await lab.counts()).subscribers).toBe(subscribers);
});

test("a file can come through a pipe", async () => {
  const input = readFileSync(csv([newCard()]), "utf8");
  const [node, script] = WLANCORE;
  const { stdout } = await run(node, [script, "subscribers", "import", "-", "--state", lab.state, "--json"], {
    input,
  });
  expect(JSON.parse(stdout)).toMatchObject({ added: 1 });
});
