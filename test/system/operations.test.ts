import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { AccountingRecord, Page } from "@wlancore/api";
import type { Tunnel } from "@wlancore/ue";
import type pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { stringify } from "yaml";
import { deviceOf, hostAndPort, LocalLab, must, useLab } from "#test/local-lab.ts";
import { relay, udpSocket } from "#test/udp.ts";
import { until } from "#test/wait.ts";

const twice = { replicas: 2 };
const config = {
  aaa: twice,
  epdg: twice,
  hssAdapter: twice,
  slf: twice,
  wagFilter: twice,
  console: twice,
  leases: { graceSeconds: 20 },
};
const lab = useLab({ config });
const carries = (tunnel: Tunnel) =>
  until("a ping", async () => (await tunnel.ping("198.18.0.1", { count: 1, timeoutMs: 300 })).ok, 40_000);

async function restart(name: string, signal: NodeJS.Signals): Promise<void> {
  const before = await lab.pid(name);
  process.kill(before, signal);
  await until(`another ${name}`, async () => (await lab.pid(name)) !== before);
  await lab.json("status", "--wait", "60");
}

/** As if the connection broke. Gives what ends that. */
async function failWrites(
  database: pg.Client,
  table: string,
  message: string,
  writes = "insert",
): Promise<() => Promise<unknown>> {
  await database.query(`
    create function fail() returns trigger language plpgsql
      as $$ begin raise exception '%', ${message} using errcode = 'connection_failure'; end $$;
    create trigger fail before ${writes} on ${table} for each row execute function fail()`);
  return () => database.query("drop function fail cascade");
}

async function reload(more: object) {
  lab.write("lab.yaml", stringify({ ...config, ...more }));
  return lab.cli("reload", "--json");
}

test("with two of every service, a trace is whole and both filters know the rule", async () => {
  const cards = await Promise.all(Array.from({ length: 6 }, () => lab.subscriber()));
  for (const [i, card] of cards.entries()) await lab.attach(card, lab.gateway(i % 2));
  for (const { imsi } of cards)
    await lab.flow(
      imsi,
      { name: "attach" },
      ({ spans }) => new Set(spans.map(({ service }: any) => service)).size === 5,
    );
  for (const name of ["wag-filter-1", "wag-filter-2"])
    await until(name, async () => (await lab.metrics(name)).includes("wlancore_filter_rules 6"));
});

test("a tunnel outlives its gateway's crash with no new authentication, and still counts against the limits", async () => {
  const card = await lab.subscriber({ maxChildSas: 2 });
  const tunnel = await lab.attach(card);
  must(await tunnel.addChildSa());
  const [{ sqn }, spis] = [await lab.show(card), tunnel.childSas.map(({ spiIn }) => spiIn)];
  await restart("epdg-1", "SIGKILL");
  await carries(tunnel);
  await until("new keys for every child SA", () =>
    tunnel.childSas.every(({ spiIn }) => !spis.includes(spiIn)),
  );
  expect([(await lab.show(card)).sqn, await tunnel.addChildSa()]).toMatchObject([
    sqn,
    { cause: "child-sa-limit" },
  ]);
  await lab.flow(card.imsi, { name: "restore" });
  await lab.attach(card, lab.gateway(1));
  await tunnel.closed;
});

test("new terms that a gateway could not store before its crash reach its successor", async () => {
  const [card, database] = [await lab.subscriber(), await lab.postgres()];
  const tunnel = await lab.attach(card);
  const hasNewTerms = async (): Promise<boolean> => (await lab.sessions(card))[0]?.maxChildSas === 9;
  const mend = await failWrites(database, "epdg.checkpoints", "'away'");
  await lab.update(card, { maxChildSas: 9 });
  await until("the new terms", hasNewTerms);
  await restart("epdg-1", "SIGKILL");
  await mend();
  await until("the new terms again", hasNewTerms, 60_000);
  await carries(tunnel);
}, 180_000);

test("behind a load balancer that keeps changing its mind, packets reach their owner and come back the same way", async () => {
  const replicas = [0, 1].map((i) => lab.gateway(i).gateway as { host: string; port: number });
  let chosen = 0;
  // As with a real one, a reply from another replica than the chosen one is not translated.
  const balancer = await relay(
    (index) => replicas[index === 1 ? (chosen = 1) : chosen],
    (port) => port === replicas[chosen].port,
  );
  const card = await lab.subscriber();
  const tunnel = await lab.attach(card, { gateway: { host: balancer.host, port: balancer.port } });
  must(await tunnel.ping("198.18.0.1"));
  must(await tunnel.rekeyIkeSa());
  expect(await lab.sessions(card)).toMatchObject([{ gateway: "epdg-1" }]);
  expect(await lab.metrics("epdg-2")).toMatch(/relayed_datagrams_total\{kind="esp"\} [1-9]/);

  chosen = 0;
  await carries(tunnel);
  chosen = 1;
  await restart("epdg-1", "SIGKILL");
  await carries(tunnel);

  const command = readFileSync(`/proc/${await lab.pid("epdg-2")}/cmdline`, "utf8").split("\0");
  const rpc = command[command.indexOf("--rpc") + 1];
  (await udpSocket()).send(Buffer.alloc(100), hostAndPort(rpc).port, "127.0.0.1");
  await until("the refusal", async () =>
    (await lab.metrics("epdg-2")).includes('cause="wrong-credential"} 1'),
  );
});

test("under a load scenario, a rolling restart of every service loses no tunnel", async () => {
  await lab.empty();
  const scenario = `
phases: [{ kind: ramp, ues: 30, rate: 30 }, { kind: hold, seconds: 600 }]
device: { childRekeys: { everySeconds: 10 }, timeoutSeconds: 60 }
traffic: { ping: { everySeconds: 2 } }`;
  const tester = lab.spawn("load", lab.write("s.yaml", scenario), "--json");
  onTestFinished(async () => void (await tester.stop()));
  await until("the tunnels", async () => (await lab.counts()).tunnels === 30, 60_000);
  const ids = async () =>
    (await lab.api("GET", "/sessions")).items.map(({ id, childSas }: any) => [id, childSas]);
  const before = await ids();
  expect(JSON.parse((await reload({ log: { level: "debug" } })).stdout).restarted).toHaveLength(13);
  expect(await ids()).toEqual(before);
  const { established, verdict } = JSON.parse((await tester.stop("SIGINT")).stdout);
  expect([established, verdict.checks.find(({ name }: any) => name === "tunnels-survive")]).toMatchObject([
    30,
    { ok: true },
  ]);
  await lab.empty();
}, 180_000);

test("a reload that can't work changes nothing", async () => {
  const before = await lab.pid("aaa-1");
  expect(await reload({ epgd: {} })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("nearest known key"),
  });
  const ikePort = (await udpSocket()).address().port;
  expect(await reload({ epdg: { ikePort } })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("it is in use"),
  });
  expect(await lab.pid("aaa-1")).toBe(before);
});

test("APNs, RADIUS clients and the master key change under a tunnel, and then the old key opens nothing", async () => {
  const own = await new LocalLab().start();
  onTestFinished(() => own.close());
  const card = await own.subscriber();
  const tunnel = await own.attach(card);
  must(await tunnel.ping("198.18.0.1", { count: 1 }));
  const apns = ["internet", "ims", "corp"].map((name) => ({ name }));
  own.write(
    "lab.yaml",
    stringify({ apns, aaa: { radius: { clients: [{ address: "127.0.0.1", secret: "new" }] } } }),
  );
  const { masterKey: old } = own.secrets;
  expect(await own.json("rotate-master-key")).toEqual({ rotated: true });
  await carries(tunnel);
  await own.attach(card, { apn: "corp" });
  must(await deviceOf(card).authenticate({ ...own.radius(), secret: "new" }));
  expect((await own.sessions(card)).find(({ apn }) => apn === "internet").uplinkBytes).toBeGreaterThanOrEqual(
    2 * 84,
  );

  const withKey = (masterKey: string) =>
    writeFileSync(join(own.state, "secrets.json"), JSON.stringify({ ...own.secrets, masterKey }));
  const [fresh] = own.secrets.masterKey.split(",");
  await own.stop();
  withKey(old);
  expect((await own.cli("up")).stderr).toContain("wrong-master-key");
  withKey(fresh);
  await (await own.start()).attach(card);
}, 240_000);

test("after a restore no SQN repeats, and a damaged backup restores nothing", async () => {
  const card = await lab.subscriber({ name: "saved" });
  const device = deviceOf(card);
  const file = join(lab.folder, "core.backup");
  await lab.json("slf", "set", card.imsi, "main");
  lab.env.WLANCORE_BACKUP_PASSPHRASE = "right";
  expect(await lab.json("backup", file)).toMatchObject({ encrypted: true });
  for (let i = 0; i < 3; i++) must(await device.authenticate({ ...lab.radius(), fast: false }));
  await lab.json("subscribers", "delete", card.imsi);
  await lab.json("slf", "remove", card.imsi);

  expect((await lab.cli("restore", lab.write("cut.backup", readFileSync(file).subarray(0, -1)))).code).toBe(
    2,
  );
  lab.env.WLANCORE_BACKUP_PASSPHRASE = "wrong";
  expect(await lab.cli("restore", file)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not its passphrase"),
  });
  lab.env.WLANCORE_BACKUP_PASSPHRASE = "right";
  expect(await lab.json("restore", file)).toMatchObject({ added: 1 });
  expect([await lab.show(card), await lab.json("slf", "list")]).toMatchObject([
    { name: "saved" },
    { ranges: [{ first: card.imsi }] },
  ]);
  expect(must(await device.authenticate({ ...lab.radius(), fast: false })).resynchronized).toBe(false);
  await lab.json("subscribers", "delete", card.imsi);
});

test("a gateway that is gone for good loses its tunnels, and tells their devices if it wakes up", async () => {
  await reload({ aaa: {}, hssAdapter: {}, slf: {}, wagFilter: {}, console: {}, leases: { graceSeconds: 2 } });
  lab.status = await lab.json("status", "--wait", "60");
  await lab.empty();
  const card = await lab.subscriber();
  const tunnel = await lab.attach(card, lab.gateway(1));
  const pid = await lab.pid("epdg-2");
  process.kill(pid, "SIGSTOP");
  onTestFinished(() => void process.kill(pid, "SIGCONT"));
  await lab.flow(card.imsi, { name: "release", cause: "gateway-lost" });
  await lab.empty();
  process.kill(pid, "SIGCONT");
  expect(await tunnel.closed).toMatchObject({ cause: "deleted-by-peer" });
}, 180_000);

test("if only another gateway misses it, its tunnels end all the same, each with one record", async () => {
  const card = await lab.subscriber();
  const tunnel = await lab.attach(card, lab.gateway(1));
  must(await tunnel.ping("198.18.0.1", { count: 1 }));
  const [database, pids] = [await lab.postgres(), [await lab.pid("aaa"), await lab.pid("epdg-2")]];
  const signal = (name: NodeJS.Signals): void => pids.forEach((pid) => process.kill(pid, name));
  signal("SIGSTOP");
  onTestFinished(() => signal("SIGCONT"));
  await until(
    "free addresses",
    async () => !(await database.query("select from epdg.addresses")).rowCount,
    60_000,
  );
  signal("SIGCONT");
  expect(await tunnel.closed).toMatchObject({ cause: "deleted-by-peer" });
  await lab.empty();
  const records = await until("what it carried", async () => {
    const { items } = (await lab.api("GET", `/accounting?imsi=${card.imsi}`)) as Page<AccountingRecord>;
    return items[0]?.uplinkBytes && items;
  });
  expect(records).toMatchObject([{ terminateCause: "gateway-lost", uplinkBytes: 84 }]);
}, 180_000);

test("an address that Postgres leases after the attach has given up is released", async () => {
  const [card, database] = [await lab.subscriber(), await lab.postgres()];
  const mend = await failWrites(database, "epdg.address_leases", "new.tunnel_id");
  expect(await lab.tryAttach(card)).toMatchObject({ cause: "network-failure" });
  await mend();
  const { detail } = await lab.flow(card.imsi, { name: "attach", cause: "database-unavailable" });
  await lab.empty();
  await database.query(
    `with late as (insert into epdg.addresses values ('198.18.9.9', 'late', 0, $1) returning address)
     insert into epdg.address_leases select $2, address, 'epdg-1' from late`,
    [card.imsi, /[\da-f-]{36}/.exec(detail ?? "")?.[0]],
  );
  await lab.empty();
});

test("a reservation that could not be taken back at the refusal goes once Postgres works", async () => {
  const [card, database] = [await lab.subscriber(), await lab.postgres()];
  const mend = await failWrites(database, "aaa.sessions", "'away'", "update or delete");
  expect((await deviceOf(card).authenticate(lab.radius())).ok).toBe(false);
  expect(await lab.counts()).toMatchObject({ wlanSessions: 1 });
  await mend();
  await lab.empty();
});

test("doctor passes a sound config, and says how to mend each finding", async () => {
  const doctor = (text: string) =>
    lab.cli("doctor", "--state", join(lab.folder, "new"), "--config", lab.write("d.yaml", text));
  expect(await doctor("")).toMatchObject({ code: 0, stdout: expect.stringMatching(/^ok +config/) });
  const { port } = (await udpSocket()).address();
  const { code, stdout } = await doctor(
    `epdg: { ikePort: ${port}, certificate: { chain: no.pem, key: no.key } }\nnats: { binary: ./none }`,
  );
  expect([code, stdout.match(/^error +\w+/gm)?.map((line) => line.slice(9))]).toEqual([
    1,
    ["nats", "ports", "certificate"],
  ]);
  const s2b = (pgw: string) => doctor(`apns: [{ name: ims, breakout: s2b, pgw: ${pgw} }]`);
  expect((await s2b("192.0.2.4")).stdout).toMatch(/^warning +s2b: epdg.s2b.listen is loopback/m);
  expect((await s2b("127.0.0.4")).stdout).toMatch(/^ok +s2b/m);
  expect((await doctor("epgd: {}")).code).toBe(2);
});
