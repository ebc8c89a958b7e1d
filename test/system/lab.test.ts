import { existsSync, mkdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { isAlive, pidOf } from "../../cli/src/lab/pids.ts";
import { Lab } from "#test/lab.ts";
import { hostAndPort, useLab } from "#test/local-lab.ts";
import { udpSocket } from "#test/udp.ts";

const lab = useLab({ flags: ["--demo"] });
const pids = (of: Lab) => of.status.processes.map(({ pid }: any) => pidOf(pid));

function another(): Lab {
  const other = new Lab();
  onTestFinished(() => other.close());
  return other;
}

test("the demo pings through a tunnel, and status names every process", () => {
  expect(lab.supervisor.stdout).toMatch(/ping 198\.18\.0\.1 through ESP: 3 of 3 replies/);
  expect(lab.supervisor.stdout).toContain(`${lab.status.endpoints.console}/#token=${lab.secrets.token}`);
  const names = ["aaa", "andsf", "console", "epdg", "hss-adapter", "nats", "postgres", "slf", "wag-filter"];
  expect(lab.status.processes.map(({ name }: any) => name).sort()).toEqual(names);
  expect(new Set(lab.status.processes.map(({ pid }: any) => pid)).size).toBe(names.length);
  expect(lab.status).toMatchObject({ ready: true, counts: { tunnels: 1 } });
  expect(readFileSync(lab.status.caCertificate, "utf8")).toContain("BEGIN CERTIFICATE");
  for (const file of ["secrets.json", "pki/ca.key", "run/aaa.json"])
    expect(statSync(join(lab.state, file)).mode & 0o077).toBe(0);
});

test("a second up on the folder is refused in one sentence", async () => {
  const { code, stderr } = await lab.cli("up");
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/^A lab is already running in .* another folder\.\n$/),
  ]);
  expect((await lab.cli("status")).code).toBe(0);
});

test("a configured port that is in use is refused in one sentence", async () => {
  const other = another();
  const { port } = (await udpSocket()).address();
  const { code, stderr } = await other.cli(
    "up",
    "--config",
    other.write("c.yaml", `epdg: { nattPort: ${port} }`),
  );
  expect([code, stderr]).toEqual([
    2,
    `Cannot listen on 127.0.0.1:${port}: it is in use; stop what holds it, or change epdg.nattPort.\n`,
  ]);
});

test("a bad config is refused with its line, before anything is made", async () => {
  const other = another();
  const { code, stderr } = await other.cli(
    "up",
    "--config",
    other.write("c.yaml", "epdg:\n  ikeProt: 500\n"),
  );
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/c\.yaml:2: epdg\.ikeProt: unknown key; the nearest known key is "ikePort"\.\n$/),
  ]);
  expect(existsSync(other.state)).toBe(false);
});

test("a second lab runs beside it, under a folder that only its owner may enter, and says which ports it took", async () => {
  const other = another();
  mkdirSync(join(other.folder, "private"), { mode: 0o700 });
  await other.start({
    env: { WLANCORE_STATE: join(other.folder, "private/lab") },
    config: { plmn: { mcc: "310", mnc: "410" } },
  });
  const { port } = hostAndPort(other.status.endpoints.ike);
  const said = new RegExp(`Port 500 (is in use|needs a privilege), so epdg.ikePort is ${port}`);
  // Port 500 is free for it only if something else held it when the first lab started.
  expect(port === 500 || said.test(other.supervisor.stdout)).toBe(true);
  const keys = ["--k", "11".repeat(16), "--op", "22".repeat(16)];
  await other.json("subscribers", "add", "310410000000001", ...keys);
  expect(await other.json("attach", "310410000000001", "--ping")).toMatchObject({ ok: true });
  // With no lab to ask, and only the one port that status names.
  const aim = ["--gateway", other.status.endpoints.ike, "--ca", other.status.caCertificate, "--apn", "ims"];
  expect(await lab.json("attach", "310410000000001", ...keys, ...aim, "--ping")).toMatchObject({
    ok: true,
    ping: { received: 3 },
  });
  expect(hostAndPort(other.status.endpoints.radius).port).not.toBe(
    hostAndPort(lab.status.endpoints.radius).port,
  );
});

test("a stop leaves no process, and the next start has the data, the CA and the SQN", async () => {
  const { imsi } = await lab.add();
  await lab.json("attach", imsi);
  const [{ sqn }, ca, before] = [
    await lab.json("subscribers", "show", imsi),
    readFileSync(lab.status.caCertificate),
    pids(lab),
  ];
  lab.status = await lab.json("status");
  before.push(...pids(lab));
  expect((await lab.stop("SIGINT")).code).toBe(0);
  expect(before.filter(isAlive)).toEqual([]);
  expect(await lab.cli("status", "--json")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('"ready": false'),
  });

  await lab.start({ flags: [] });
  expect(readFileSync(lab.status.caCertificate)).toEqual(ca);
  expect(await lab.json("attach", imsi, "--sqn", String(sqn))).toMatchObject({
    ok: true,
    resynchronized: false,
  });
});

test("a lab uses the Postgres and NATS of its config", async () => {
  // This lab's own services are frozen, and lend their storage to the other.
  const frozen = lab.status.processes.filter(({ metrics }: any) => metrics);
  const { postgres, nats } = lab.configOf("aaa");
  const { default: pg } = await import("pg");
  const client = new pg.Client(postgres.url);
  await client.connect();
  await client.query("create database other").finally(() => client.end());
  for (const { pid } of frozen) process.kill(pid, "SIGSTOP");
  onTestFinished(() => frozen.forEach(({ pid }: any) => process.kill(pid, "SIGCONT")));

  const other = await another().start({
    config: { nats, postgres: { url: postgres.url.replace(/postgres$/, "other") } },
  });
  expect(other.status.processes.map(({ name }: any) => name)).not.toContain("postgres");
  expect(await other.json("attach", (await other.add()).imsi, "--ping")).toMatchObject({ ok: true });
  await other.stop();
  const refused = await other.cli(
    "up",
    "--config",
    other.write("c.yaml", JSON.stringify({ nats, postgres: { url: postgres.url.replace("@", "x@") } })),
  );
  expect(refused).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^Postgres turned the connection down .*check postgres\.url\.\n$/),
  });
});
