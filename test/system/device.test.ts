// The command's device with another card, with none, or with stored identities.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { startModem } from "@wlancore/modem/testing";
import { expect, onTestFinished, test } from "vitest";
import { useLab } from "#test/local-lab.ts";

const lab = useLab({ config: { apns: [{ name: "internet" }, { name: "sos", emergency: "no-uicc" }] } });

test.each([
  ["card", []],
  ["phone", []],
  ["none", ["--csim"]],
] as const)("a SIM in a modem attaches, with EAP in: %s %j", async (eap, flags) => {
  const { imsi, k, opc } = await lab.subscriber();
  const modem = await startModem({
    imsi,
    eap,
    credentials: { algorithm: "milenage", k: Buffer.from(k, "hex"), opc: Buffer.from(opc, "hex") },
  });
  onTestFinished(() => modem.stop());
  expect(await lab.json("attach", "--modem", modem.path, "--ping", ...flags)).toMatchObject({
    ok: true,
    imsi,
  });
  if (eap === "none")
    expect((await lab.cli("attach", "--modem", modem.path)).stderr).toMatch(/modem-unsupported[^]*--csim/);
});

test("a barred card attaches only in an emergency", async () => {
  const { imsi } = await lab.subscriber({ barred: true, apns: [{ name: "internet" }] });
  expect((await lab.cli("attach", imsi)).stderr).toContain("subscriber-barred");
  expect(await lab.json("attach", imsi, "--emergency", "--ping")).toMatchObject({ ok: true, apn: "sos" });
});

test("a device with no card makes an emergency call", async () => {
  const result = await lab.json("attach", "--no-card", "--imei", "490154203237518", "--ping");
  expect(result).toMatchObject({ ok: true, apn: "sos" });
});

test.each([
  ["in a tunnel", []],
  ["on Wi-Fi", ["--wifi"]],
])("%s, stored identities hide the IMSI from run to run, and it can be withheld", async (_, flags) => {
  const { imsi } = await lab.subscriber();
  const file = join(lab.folder, `${imsi}.json`);
  const attach = ["attach", imsi, "--identities", file, ...flags];
  const stored = () => JSON.parse(readFileSync(file, "utf8"));

  expect(await lab.json(...attach)).toMatchObject({ fast: false, identity: expect.stringContaining(imsi) });
  expect(statSync(file).mode & 0o777).toBe(0o600);
  lab.write(`${imsi}.json`, JSON.stringify({ ...stored(), fast: undefined }));
  const { pseudonym } = stored();
  const hidden = await lab.json(...attach, "--withhold-imsi");
  expect(hidden.identity.split("@")[0]).toBe(pseudonym.username);

  const unknown = { ...pseudonym, username: `${pseudonym.username.slice(0, 2)}${"A".repeat(21)}` };
  lab.write(`${imsi}.json`, JSON.stringify({ ...stored(), fast: undefined, pseudonym: unknown }));
  const refused = await lab.cli(...attach, "--withhold-imsi", "--json");
  expect([refused.code, JSON.parse(refused.stdout).cause]).toEqual([1, "imsi-withheld"]);
  expect(stored().pseudonym).toEqual(unknown);
  expect((await lab.json(...attach)).ok).toBe(true);
  expect(stored().pseudonym).not.toEqual(unknown);
});

test("a stored re-authentication identity makes the next run a fast one", async () => {
  const { imsi } = await lab.subscriber();
  const attach = ["attach", imsi, "--wifi", "--identities", join(lab.folder, "fast.json")];
  expect((await lab.json(...attach)).fast).toBe(false);
  expect((await lab.json(...attach)).fast).toBe(true);
});

test("a run that ends leaves the identities that a later run has stored meanwhile", async () => {
  const { imsi } = await lab.subscriber();
  const attach = ["attach", imsi, "--wifi", "--identities", join(lab.folder, "held.json")];
  const held = lab.spawn(...attach, "--hold", "600");
  onTestFinished(async () => void (await held.stop()));
  await held.waitForLog(/was admitted/);
  expect((await lab.json(...attach)).fast).toBe(true);
  await held.stop();
  expect((await lab.json(...attach)).fast).toBe(true);
});

test("a file that holds no identities is refused, and left as it is", async () => {
  const file = lab.write("notes.txt", "my notes");
  const { code, stderr } = await lab.cli("attach", "001010000000001", "--identities", file);
  expect([code, readFileSync(file, "utf8")]).toEqual([2, "my notes"]);
  expect(stderr).toContain(`Cannot use ${file}`);
});
