import type { Tunnel } from "@wlancore/ue";
import { expect, test } from "vitest";
import { hostAndPort, must, useLab } from "#test/local-lab.ts";
import { relay } from "#test/udp.ts";
import { until } from "#test/wait.ts";

const lab = useLab({
  config: {
    apns: [{ name: "internet" }, { name: "ims", maxChildSasPerIkeSa: 3 }, { name: "third" }],
    epdg: { replicas: 2, maxChildSasPerIkeSa: 2 },
    aaa: { replicas: 2 },
  },
});
const limited = (maxIkeSas: number) => lab.subscriber({ apns: [{ name: "*", maxIkeSas }] });

async function fill(tunnel: Tunnel): Promise<number> {
  let added = await tunnel.addChildSa();
  while (added.ok) added = await tunnel.addChildSa();
  expect(added.cause).toBe("child-sa-limit");
  return tunnel.childSas.length;
}

test("the child SA limit is the subscriber's, else the APN's, else the gateway's, and follows a change", async () => {
  const card = await lab.subscriber();
  const tunnel = await lab.attach(card);
  expect([await fill(tunnel), await fill(await lab.attach(card, { apn: "ims" }))]).toEqual([2, 3]);
  await lab.update(card, { maxChildSas: 5 });
  await until("the new limit", async () =>
    (await lab.sessions(card)).every(({ maxChildSas }) => maxChildSas === 5),
  );
  expect(await fill(tunnel)).toBe(5);
});

test("at the limit a rekey succeeds, the count survives an IKE rekey, and a delete frees a place", async () => {
  const card = await lab.subscriber();
  const tunnel = await lab.attach(card);
  await fill(tunnel);
  must(await tunnel.rekeyChildSa());
  must(await tunnel.rekeyIkeSa());
  expect(await fill(tunnel)).toBe(2);
  expect(await lab.sessions(card)).toMatchObject([{ childSas: 2, maxChildSas: 2 }]);
  must(await tunnel.deleteChildSa());
  must(await tunnel.addChildSa());
  must(await tunnel.ping("198.18.0.1"));
});

test("one IKE SA too many ends the oldest, on whichever gateway it is, and the traces are linked", async () => {
  const card = await limited(2);
  const [oldest, middle, newest] = [
    await lab.attach(card, lab.gateway(1)),
    await lab.attach(card),
    await lab.attach(card),
  ];
  expect(await oldest.closed).toMatchObject({ cause: "deleted-by-peer" });
  for (const tunnel of [middle, newest]) must(await tunnel.ping("198.18.0.1"));
  const eviction = await lab.flow(
    card.imsi,
    { name: "eviction", cause: "ike-sa-limit" },
    ({ caused, causedBy }) => caused.length > 0 && causedBy.name,
  );
  expect(eviction).toMatchObject({ causedBy: { name: "attach" }, caused: [{ name: "release" }] });
});

test.each([1, 3])(
  "50 attaches at once, over two gateways and two aaa replicas, leave exactly %d",
  async (limit) => {
    await lab.empty();
    const card = await limited(limit);
    const results = await Promise.all(
      Array.from({ length: 50 }, (_, i) => lab.tryAttach(card, lab.gateway(i % 2))),
    );
    const open = () => results.flatMap((result) => (result.ok && result.value.isOpen ? [result.value] : []));
    await until(
      "the evictions",
      async () => open().length === limit && (await lab.counts()).addresses === 2 * limit,
    );
    expect(await lab.counts()).toMatchObject({ grants: limit, tunnels: limit, filters: limit });
    expect((await lab.sessions(card)).map(({ ipv4 }) => ipv4).sort()).toEqual(
      open()
        .map(({ ipv4 }) => ipv4)
        .sort(),
    );
    for (const tunnel of open()) must(await tunnel.ping("198.18.0.1", { count: 1 }));
    for (const name of ["aaa-1", "aaa-2"]) expect(await lab.metrics(name)).toContain('method="Wm Commit"');
  },
);

test("an attach that fails, at its last AUTH too, evicts nothing", async () => {
  const card = await limited(1);
  const standing = await lab.attach(card);
  expect((await lab.tryAttach({ ...card, k: "00".repeat(16) })).ok).toBe(false);
  // The fourth request, message ID 3, is the last AUTH.
  const lossy = await relay((_, datagram) =>
    datagram.readUInt32BE(24) < 3 ? hostAndPort(lab.status.endpoints.ike) : undefined,
  );
  const attempt = lab.tryAttach(card, { gateway: lossy, timeoutMs: 4000 });
  await until("its grant", async () => (await lab.counts()).grants === 2);
  expect((await attempt).ok).toBe(false);
  must(await standing.ping("198.18.0.1"));
  expect(await lab.sessions(card)).toMatchObject([{ ipv4: standing.ipv4 }]);
  await lab.api("POST", "/sessions/abort", { imsi: card.imsi });
});

test("a tunnel that was just released costs no other its place", async () => {
  const card = await limited(2);
  const standing = await lab.attach(card);
  for (let i = 0; i < 5; i++) await (await lab.attach(card)).detach();
  expect(standing.isOpen).toBe(true);
});

test("one APN more than the subscription allows at once is refused with MAX_CONNECTION_REACHED", async () => {
  const card = await lab.subscriber({ maxActiveApns: 2 });
  const [first] = [await lab.attach(card), await lab.attach(card, { apn: "ims" })];
  expect(await lab.tryAttach(card, { apn: "third" })).toMatchObject({
    cause: "max-connections-reached",
    notifies: [{ type: 8193 }],
  });
  await first.detach();
  await lab.attach(card, { apn: "third" });
});

test("the load tester counts both limits, and leaves none of its subscribers", async () => {
  await lab.empty();
  const { subscribers } = await lab.counts();
  // So few that a slow machine, which has them all waiting at once, still serves each before it gives up.
  expect(await lab.json("load", "--ues", "40", "--child-sas", "3", "--rate", "25")).toMatchObject({
    attempted: 40,
    established: 40,
    failures: {},
    childSas: { established: 80, refused: 40 },
  });
  expect(await lab.json("load", "--ues", "40", "--ike-sas", "2", "--rate", "15")).toMatchObject({
    ikeSas: { evicted: 40 },
  });
  expect(await lab.counts()).toMatchObject({ subscribers, tunnels: 0, registrations: 0 });
}, 180_000);

test("a limit that the gateway does not enforce fails the verdict, and names the devices", async () => {
  const scenario = lab.write(
    "s.yaml",
    "phases: [{ kind: ramp, ues: 3 }]\ndevice: { childSas: 2 }\nlimits: { childSas: 1 }",
  );
  const { code, stdout } = await lab.cli(
    "load",
    scenario,
    "--report",
    "r.html",
    "--junit",
    "r.xml",
    "--output",
    "r.json",
  );
  expect([code, stdout]).toEqual([1, expect.stringMatching(/child-sa-limit[^]*001018\d{9}/)]);
  expect((await lab.cli("load", "compare", "r.json", "r.json")).stdout).toMatch(/verdict +FAILED +FAILED/);
});

test("Ctrl-C in a load test detaches every device, and still gives the result", async () => {
  const tester = lab.spawn("load", "--ues", "10", "--hold", "600", "--json");
  await until("the tunnels", async () => (await lab.counts()).tunnels === 10);
  expect(JSON.parse((await tester.stop("SIGINT")).stdout)).toMatchObject({
    interrupted: true,
    established: 10,
  });
  await lab.empty();
});
