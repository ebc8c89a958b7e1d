import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { isAlive, pidOf } from "../../cli/src/lab/pids.ts";
import type { CoreStatus } from "../../cli/src/lab/status.ts";
import type { Report } from "../chaos/report.ts";
import { Lab, newCard, ROOT } from "../support/lab.ts";
import { Background, run } from "../support/process.ts";
import { until } from "../support/wait.ts";
import { must } from "./peers/namespace.ts";

test("with each process killed, frozen or cut off in turn, tunnels carry on and every promise is kept", async () => {
  const chaos = new Background(process.execPath, [join(ROOT, "test/chaos/run.js"), "--short", "--json"]);
  onTestFinished(async () => void (await chaos.stop()));
  const { stdout, stderr } = await chaos.finished;
  expect(stdout, stderr).not.toBe("");
  const { findings, rows, counts } = JSON.parse(stdout) as Report;
  expect(findings).toEqual([]);
  expect(rows).toHaveLength(10);
  expect(rows.find(({ fault }) => fault.includes(","))?.refused).toBeGreaterThan(0);
  const idle = Object.keys(counts).filter((name) => counts[name] === 0);
  expect(idle.sort()).toEqual(["pings lost", "tunnels ended after the grace"]);
}, 600_000);

test("a full disk loses no subscriber, the lab recovers once there is room, and so does the next one after a kill -9", async () => {
  const lab = new Lab();
  const script =
    'mkdir "$0" && mount -t tmpfs -o size=256m,mode=755 none "$0" && echo mounted && exec sleep 900';
  const disk = join(lab.folder, "disk");
  const holder = new Background("unshare", ["--mount", "sh", "-c", script, disk]);
  onTestFinished(async () => {
    await lab.stop();
    await holder.stop();
    await lab.close();
  });
  await holder.waitForLog(/mounted/);
  const inside = ["--mount", `--target=${holder.child.pid}`];
  const fill = () =>
    run("nsenter", [...inside, "dd", "if=/dev/zero", `of=${disk}/filler`, "bs=64k", "count=4097"]);
  const makeRoom = () => must("nsenter", [...inside, "rm", `${disk}/filler`]);
  await lab.start({ prefix: ["nsenter", ...inside], env: { WLANCORE_STATE: join(disk, "lab") } });
  expect(existsSync(join(disk, "lab"))).toBe(false);

  const { imsi } = await lab.add();
  const acknowledged = [imsi];
  const add = async (): Promise<boolean> => {
    const card = newCard();
    const { code } = await lab.cli("subscribers", "add", card.imsi, "--k", card.k, "--opc", card.opc);
    if (code === 0) acknowledged.push(card.imsi);
    return code === 0;
  };
  const isWhole = async (): Promise<void> => {
    await until("an attach", async () => (await lab.cli("attach", imsi, "--ping")).code === 0, 90_000);
    // The release and the purge are events, so NATS works too.
    const isPurged = async () => (await lab.json("subscribers", "show", imsi)).registration === null;
    await until("its release", isPurged, 120_000).catch((error: unknown) =>
      expect.fail(`${String(error)}:\n${lab.supervisor.log.slice(-6000)}`),
    );
    const listed = (await lab.cli("subscribers", "list", "--json")).stdout;
    expect(acknowledged.filter((each) => !listed.includes(each))).toEqual([]);
  };

  await isWhole();
  expect((await fill()).stderr).toContain("No space left");
  await add();
  await until(
    "NATS or Postgres to run out of room",
    async () => {
      await lab.cli("attach", imsi);
      return /cause=(bus|database)-unavailable/.test(lab.supervisor.log);
    },
    90_000,
  );
  expect(await lab.cli("subscribers", "generate", "5000")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("database-unavailable"),
  });
  await add();
  await makeRoom();
  await until("a new subscriber", add, 90_000);
  await isWhole();

  await fill();
  await add();
  const { processes } = JSON.parse((await lab.cli("status", "--json")).stdout) as CoreStatus;
  const before = processes.map(({ pid }) => pidOf(pid));
  process.kill(await lab.pid("slf"), "SIGSTOP");
  await lab.stop("SIGKILL");
  await until("its processes to end", () => !before.some(isAlive), 90_000);
  await fill();
  expect(await lab.cli("up")).toMatchObject({ code: 1, stderr: expect.stringMatching(/no space left/i) });
  await makeRoom();
  // As a loss of power may leave them.
  for (const file of ["lock", "lab.json", "ports.json", "pki/epdg.json", "postgres/data/postmaster.pid"])
    await must("nsenter", [...inside, "truncate", "--size=0", join(disk, "lab", file)]);
  await lab.start();
  await isWhole();
}, 600_000);
