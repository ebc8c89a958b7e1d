import { expect, test } from "vitest";
import { until } from "../support/wait.ts";
import { Core, INSIDE } from "./core.ts";
import type { Tally } from "./flood-remote.ts";
import { FLOODS, startFlooder } from "./flooder.ts";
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

test("floods of IKE_SA_INIT get cookies and few SAs, while a tunnel carries packets and a phone attaches", async () => {
  const { network } = core;
  const [first, second] = [await core.phone(), await core.phone({}, network.devices[1])];
  const [resident, newcomer] = [await lab.add(), await lab.add()];
  await core.attach(first, resident);
  const flooder = await startFlooder(network);
  const metric = async (name: RegExp): Promise<number> =>
    Number(new RegExp(`^wlancore_${name.source} (.*)`, "m").exec(await lab.metrics("epdg"))?.[1] ?? 0);
  const during = async (kind: keyof typeof FLOODS, bites: () => Promise<unknown>): Promise<Tally> => {
    const flooding = flooder.flood({
      ...FLOODS[kind],
      gateway: network.core.ipv4,
      perSecond: 500,
      seconds: 60,
    });
    await until("the flood to meet its limit", bites, 40_000);
    const { log } = await core.attach(second, newcomer, { name: kind });
    expect(log).toContain("N(COOKIE)");
    expect((await ping(network.device, INSIDE.ipv4)).received).toBe(3);
    await first.rekeyChild("phone-1");
    await second.detach(kind);
    await flooder.stop();
    return flooding;
  };

  const beganMs = Date.now();
  const reachable = await during("reachable", () => metric(/flows_total.*cause="half-open-limit"\}/));
  // maxHalfOpenPerAddress, and as many again for each 10 s.
  expect(reachable.accepted).toBeGreaterThanOrEqual(100);
  expect(reachable.accepted).toBeLessThanOrEqual(100 * Math.ceil((Date.now() - beganMs) / 10_000));
  const forged = await during("forged", async () => (await flooder.progress()).cookies > 500);
  expect(forged.accepted).toBeLessThanOrEqual(64);
});
