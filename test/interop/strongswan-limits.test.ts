import { expect, test } from "vitest";
import { Core, INSIDE } from "./core.ts";
import { ping } from "./peers/index.ts";

const core = new Core({ devices: 2, epdg: { maxChildSasPerIkeSa: 2 } });
const { lab } = core;

test("with a limit of 2 the third child SA gets NO_ADDITIONAL_SAS, the first two carry traffic, and a rekey succeeds", async () => {
  const hosts = ["198.51.100.1", "198.51.100.2", "198.51.100.3"];
  await core.network.core.ip(...hosts.map((host) => `address add ${host} dev lo`));
  const [card, phone] = [await lab.add(), await core.phone()];
  const attempt = await phone.attach(core.connection(card, { children: hosts.map((host) => `${host}/32`) }));
  // strongSwan answers that notify by authenticating afresh, which the test must not mistake for the first IKE SA.
  expect(attempt.log).toMatch(/CREATE_CHILD_SA response \d+ \[ N\(NO_ADD_SAS\) \]/);
  await lab.flow(card.imsi, { name: "child-sa", cause: "child-sa-limit" });
  const pings = async () =>
    (await Promise.all(hosts.slice(0, 2).map((host) => ping(core.network.device, host)))).map(
      ({ received }) => received,
    );
  expect(await pings()).toEqual([3, 3]);
  await phone.rekeyChild("phone-1");
  await phone.rekeyIke("phone");
  expect(await pings()).toEqual([3, 3]);
  expect(await lab.json("sessions", "list", "--imsi", card.imsi)).toMatchObject([
    { childSas: 2, maxChildSas: 2, ipv4: attempt.ipv4 },
  ]);

  await phone.deleteChild("phone-2");
  expect((await phone.addChild("phone-3")).ok).toBe(true);
  expect((await ping(core.network.device, hosts[2])).received).toBe(3);
});

test("with a limit of 1 a second IKE SA makes the first receive a Delete", async () => {
  const card = await lab.add("--apn", "internet:1");
  const [first, second] = [await core.phone(), await core.phone({}, core.network.devices[1])];
  // Without INITIAL_CONTACT, so that it is the limit which ends the first.
  for (const phone of [first, second]) await core.attach(phone, card, { settings: { unique: "never" } });
  await first.waitForLog(/received DELETE for IKE_SA/);
  expect((await ping(core.network.devices[1], INSIDE.ipv4)).received).toBe(3);
  expect((await lab.cli("trace", card.imsi, "--name", "eviction")).stdout).toMatch(
    /Cause +ike-sa-limit[^]*--apn NAME:MAX_IKE_SAS/,
  );
});
