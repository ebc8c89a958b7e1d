// Each fault is provoked by strongSwan or eapol_test, and `trace` alone has to explain it.
import { createCipheriv } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { newCard, type Card } from "../support/lab.ts";
import { until } from "../support/wait.ts";
import { Core } from "./core.ts";
import { eapolTest, WRONG_KEY, type Connection } from "./peers/index.ts";

const core = new Core({ epdg: { ikeProfile: "modern", maxChildSasPerIkeSa: 1 } });
const { lab } = core;

async function explained(selector: string[], cause: string, evidence: RegExp, remedy: RegExp): Promise<void> {
  const text = await until(`a trace with ${cause}`, async () => {
    const { stdout } = await lab.cli("trace", ...selector, "--limit", "1");
    return new RegExp(`^Cause +${cause}$`, "m").test(stdout) && stdout.replace(/\n {5,}/g, " ");
  });
  expect(/^(Evidence|Meaning) .*(\nEvidence.*)?/m.exec(text)?.[0]).toMatch(evidence);
  expect(/^Remedy .*/m.exec(text)?.[0]).toMatch(remedy);
}

async function refused(card: Card, more?: Partial<Connection>): Promise<string[]> {
  const phone = await core.phone();
  expect((await phone.attach(core.connection(card, more))).ok).toBe(false);
  return [card.imsi, "--failed"];
}

test("a wrong K", async () => {
  await explained(
    await refused({ ...(await lab.add()), k: WRONG_KEY }),
    "autn-rejected",
    /K or OPc differs from ours$/,
    /show IMSI --secrets/,
  );
});

test("OP stored as OPc", async () => {
  const op = newCard().opc;
  const [card, other] = [newCard(), newCard()];
  for (const { imsi, k } of [card, other]) await lab.json("subscribers", "add", imsi, "--k", k, "--opc", op);
  const encrypted = createCipheriv("aes-128-ecb", Buffer.from(card.k, "hex"), null).update(op, "hex");
  const real = {
    ...card,
    opc: Buffer.from(encrypted.map((octet, i) => octet ^ Buffer.from(op, "hex")[i])).toString("hex"),
  };
  await explained(await refused(real), "autn-rejected", /this SIM's OPc looks like an OP/, /--op, not --opc/);
  await lab.json("subscribers", "update", card.imsi, "--op", op);
  expect(
    (await eapolTest(core.network.device, { ...real, method: "aka", server: core.network.core.ipv4 })).ok,
  ).toBe(true);
});

test("an unknown IMSI", async () => {
  await explained(await refused(newCard()), "user-unknown", /has no subscriber/, /subscribers add/);
});

test("a barred subscriber", async () => {
  const card = await lab.add("--barred");
  expect(
    (await eapolTest(core.network.device, { ...card, method: "aka", server: core.network.core.ipv4 }))
      .rejected,
  ).toBe(true);
  await explained([card.imsi], "subscriber-barred", /barred/, /--no-barred/);
});

test("an unsubscribed APN", async () => {
  await explained(
    await refused(await lab.add("--apn", "ims")),
    "apn-not-subscribed",
    /asked for internet; the subscription has ims/,
    /--apn NAME/,
  );
});

test("no IKE suite", async () => {
  await refused(await lab.add(), { ike: "3des-sha1-modp1024" });
  await explained(
    ["--address", core.network.device.ipv4],
    "no-ike-proposal",
    /3des.*modp1024.*aes128gcm16/,
    /epdg\.ike/,
  );
});

test("no ESP suite", async () => {
  const card = await lab.add();
  await refused(card, { esp: "3des-sha1" });
  await explained([card.imsi, "--failed"], "no-esp-proposal", /3des.*aes128gcm16/, /epdg\.esp/);
});

test("the child SA limit", async () => {
  await explained(
    await refused(await lab.add(), { children: 2 }),
    "child-sa-limit",
    /1/,
    /maxChildSasPerIkeSa/,
  );
});

test("the limit of active APNs", async () => {
  const [card, phone] = [await lab.add("--max-active-apns", "1"), await core.phone()];
  await core.attach(phone, card);
  expect((await phone.attach(core.connection(card, { name: "ims", apn: "ims" }))).ok).toBe(false);
  await explained(
    [card.imsi, "--failed"],
    "max-connections-reached",
    /allows 1 APNs? at once/,
    /--max-active-apns/,
  );
});

test("the IKE SA limit", async () => {
  const [card, phone] = [await lab.add(), await core.phone()];
  for (const name of ["first", "second"])
    await core.attach(phone, card, { name, settings: { unique: "never" } });
  await explained([card.imsi, "--name", "eviction"], "ike-sa-limit", /took the place/, /MAX_IKE_SAS/);
});

test("the HSS down", async () => {
  const card = await lab.add();
  const pid = await lab.pid("hss-adapter");
  process.kill(pid, "SIGSTOP");
  onTestFinished(() => void process.kill(pid, "SIGCONT"));
  await explained(
    await refused(card),
    "hss-unavailable",
    /no (answer|connection) within|Connection dropped/,
    /log of hss-adapter/,
  );
});
